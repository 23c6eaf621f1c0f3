"""Instron Bluehill: properties and a table of results, then names and units in round brackets."""

import re
from collections.abc import Sequence

from creepfit_gui.reading.formats.declaration import FileFormat, Header, is_reading, units_row
from creepfit_gui.reading.notation.cells import CellKind, Row, cell_kind
from creepfit_gui.reading.notation.rows import is_blank, is_units, names_a_time, texts_of

_BRACKETED_UNITS = r"[,;\t]?(?:\([^)\n]*\)[,;\t]?){3,}$"


def _first_reading(rows: Sequence[Row]) -> int | None:
    """The table of results looks like readings too, and may list a time, so it has few rows."""
    starts = [
        index
        for index in range(2, len(rows) - 1)
        if is_units(rows[index - 1]) and names_a_time(rows[index - 2]) and is_reading(rows[index])
    ]
    is_results = [
        any("Results Table" in texts_of(row)[0] for row in _title(rows, n)) for n in starts
    ]
    return next((n for n, results in zip(starts, is_results, strict=True) if not results), None)


def _title(rows: Sequence[Row], start: int) -> list[Row]:
    return [row for row in rows[max(start - 3, 0) : start - 2] if row]


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    units = units_row(above)
    if units is None:
        return None
    return Header(
        names=texts_of(above[units - 1]),
        units=[unit.strip("()") for unit in texts_of(above[units])],
        notes=[_property(row) for row in above[: units - 1] if _is_property(row)],
    )


def _is_property(row: Row) -> bool:
    return not is_blank(row) and cell_kind(row[0]) is CellKind.TEXT


def _property(row: Row) -> Row:
    """Without its section, as in "Specimen properties : Width"."""
    key, *value = texts_of(row)
    return [re.sub(r"^[^:]* : ", "", key), *value]


FORMAT = FileFormat(
    name="Instron Bluehill",
    signature=r"Results Table \d|Specimen properties ?:"
    rf"|[,;\t]?Time[,;\t](?:Extension|Displacement)[,;\t].*\n{_BRACKETED_UNITS}",
    first_reading=_first_reading,
    header=_header,
)
