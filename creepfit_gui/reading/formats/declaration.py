"""What a format declares: how to know it, where its readings start, and what heads them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from creepfit_gui.reading.notation.cells import CellKind, Row, cell_kind
from creepfit_gui.reading.notation.rows import count_numbers, count_texts, is_blank, is_units

SIGNATURE_LINES = 400


@dataclass(frozen=True, kw_only=True)
class Header:
    """The rows above an instrument's readings, in the words of a general table."""

    names: list[str]
    units: list[str] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)
    """The lines that may state something about the test. An instrument's settings stay out."""
    interval: float | None = None
    """The seconds between readings, if the file may have no column of times."""
    loading_time: float | None = None
    """When the load came, if the first column counts from something earlier."""


@dataclass(frozen=True, kw_only=True)
class FileFormat:
    name: str
    signature: str
    """A regular expression that one of the first lines matches, from its start."""
    first_reading: Callable[[Sequence[Row]], int | None]
    """The index of the first row of readings, if there is one."""
    header: Callable[[Sequence[Row], Sequence[Row]], Header | None]
    """From the rows above a block and its first readings. None leaves them to the general rules."""
    has_marker_rows: bool = False
    """A row with a negative first cell marks an event, and is no reading."""


def is_reading(row: Row) -> bool:
    return count_numbers(row) >= 2 and cell_kind(row[0]) is not CellKind.TEXT


def reading_after(rows: Sequence[Row], is_last_above: Callable[[int], bool]) -> int | None:
    """The first row of readings below the first row that `is_last_above` picks by its index."""
    above = next((index for index in range(len(rows)) if is_last_above(index)), len(rows))
    return next((index for index in range(above + 1, len(rows)) if is_reading(rows[index])), None)


def units_row(rows: Sequence[Row]) -> int | None:
    """The last row of units under a row of names."""
    found = [
        index
        for index in range(1, len(rows))
        if is_units(rows[index]) and not count_numbers(rows[index]) and count_texts(rows[index - 1])
    ]
    return found[-1] if found else None


def value_of(rows: Sequence[Row], key: str) -> Row:
    """The cells after `key` in the last row that starts with it."""
    return next((row[1:] for row in reversed(rows) if not is_blank(row) and row[0] == key), [])
