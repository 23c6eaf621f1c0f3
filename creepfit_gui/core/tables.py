"""Tables of declared columns, for the terminal, JSON, spreadsheets, the window and the report."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Generic, TypeVar

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.atomic_files import write_atomically
from creepfit_gui.core.numbers import interval_text, rounded
from creepfit_gui.core.options import for_command_line, for_window
from creepfit_gui.core.spreadsheets import Cell, table_writer
from creepfit_gui.core.statistics import Estimate

Item = TypeVar("Item")
Wording = Callable[[str], str]
"""A function that words the options in a message, as `for_window` and `for_command_line` do."""

NOTHING = "–"
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*(e[-+]?\d+)?")
_ENDS = ("5 %", "95 %")


class RowStyle(StrEnum):
    PLAIN = "plain"
    STRONG = "strong"
    FAINT = "faint"


def digits(count: int) -> Callable[[float], str]:
    """The format with so many significant digits."""
    return lambda number: f"{number:.{count}g}"


def decimals(count: int) -> Callable[[float], str]:
    """The format with so many decimals, or with one digit where those would not show a number."""
    return lambda x: f"{x:.{count}f}" if 10.0**-count <= abs(x) < 1e8 else f"{x:.1g}"


@dataclass(frozen=True)
class Column(Generic[Item]):
    """One column: what it holds for each item, and how that is shown."""

    title: str
    """The heading without its unit. It is empty for a column that only JSON has."""
    value: Callable[[Item], Any]
    """The function that gives an item's text, None, Estimate, or number in days and MPa."""
    _: KW_ONLY
    key: str = ""
    """The column's name in JSON, which has the values unscaled. An empty key leaves it out."""
    unit: str = ""
    scale: float = 1.0
    """The factor that turns a value into the number that is shown in `unit`."""
    format: Callable[[float], str] = digits(5)
    spelled: Callable[[Any], str] | None = None
    """A format that gives each value its own unit, as in "50 years", for the window and report."""
    meaning: str = ""
    has_interval: bool = False
    """Whether the values are Estimates."""
    is_optional: bool = False
    """Whether the column is left out when no item has anything in it."""

    @property
    def heading(self) -> str:
        return f"{self.title} [{self.unit}]" if self.unit else self.title

    def shown(self, item: Item) -> Any:
        """The value in the column's unit."""
        value = self.value(item)
        if isinstance(value, Estimate):
            return Estimate(*(self.scale * number for number in value))
        return self.scale * value if isinstance(value, float) else value

    def text(self, item: Item) -> str:
        """The cell as text. A message keeps its options."""
        return self._as_text(self.shown(item))

    def _as_text(self, shown: Any) -> str:
        if shown is None:
            return NOTHING
        if isinstance(shown, float):
            return self.format(shown)
        return shown if isinstance(shown, str) else str(shown)

    def lines(self, item: Item) -> list[str]:
        """The value, the low end and the high end as text. Without an interval all are alike."""
        shown = self.shown(item)
        return [
            self._as_text(part) for part in (shown if isinstance(shown, Estimate) else [shown] * 3)
        ]

    @property
    def heading_to_read(self) -> str:
        return self.title if self.spelled else self.heading

    def text_to_read(self, item: Item) -> tuple[str, str]:
        """The cell for the window and the report: its text, and its interval if it has one."""
        if self.spelled:
            return self.spelled(self.value(item)), ""
        if isinstance(shown := self.shown(item), Estimate):
            return rounded(shown.value), interval_text(shown)
        return self.text(item), ""


@dataclass(frozen=True)
class Table(Generic[Item]):
    """A table with a row for each item."""

    columns: Sequence[Column[Item]]
    items: Sequence[Item]
    style: Callable[[Item], RowStyle] = lambda item: RowStyle.PLAIN

    @staticmethod
    def of_arrays(*columns: tuple[str, str, str, Array]) -> "Table[int]":
        """A table of numbers. Each column is given by its key, title, unit and values."""
        declared: list[Column[int]] = [
            Column(title, values.tolist().__getitem__, key=key, unit=unit, format=digits(7))
            for key, title, unit, values in columns
        ]
        return Table(declared, range(len(columns[0][3])))

    @cached_property
    def shown_columns(self) -> list[Column[Item]]:
        """The columns that people see."""
        return [
            column
            for column in self.columns
            if column.title
            and not (column.is_optional and all(column.value(i) in (None, "") for i in self.items))
        ]

    def is_numeric(self, column: Column[Item]) -> bool:
        """Whether the column holds only numbers, which are aligned to the right."""
        if column.has_interval or column.spelled:
            return column.has_interval
        return all(
            text == NOTHING or _NUMBER.fullmatch(text) for text in map(column.text, self.items)
        )

    def records(self) -> list[dict[str, Any]]:
        """The rows for JSON. The ends of any intervals stand under the key "intervals"."""
        records = []
        for item in self.items:
            values = {column.key: column.value(item) for column in self.columns if column.key}
            estimates = {key: v for key, v in values.items() if isinstance(v, Estimate)}
            values |= {key: estimate.value for key, estimate in estimates.items()}
            if estimates:
                values["intervals"] = {key: (e.low, e.high) for key, e in estimates.items()}
            records.append(values)
        return records

    def arrays(self) -> dict[str, list[Any]]:
        """The columns for JSON."""
        return {c.key: list(map(c.value, self.items)) for c in self.columns if c.key}

    def plain_text(self) -> str:
        """Aligned columns for a terminal. A row with intervals takes three lines."""
        columns = self.shown_columns
        first_estimate = next((k for k, c in enumerate(columns) if c.has_interval), None)
        lines = 1 if first_estimate is None else 3
        blocks = []
        for k, column in enumerate(columns):
            if k == first_estimate:
                blocks.append(_aligned(["", *("value", *_ENDS) * len(self.items)], right=False))
            texts = [text for item in self.items for text in column.lines(item)[:lines]]
            is_right = self.is_numeric(replace(column, spelled=None))
            blocks.append(_aligned([column.heading, *map(for_command_line, texts)], right=is_right))
        return "\n".join("  ".join(cells).rstrip() for cells in zip(*blocks, strict=True))

    def sheet(self, worded: Wording = for_window) -> list[list[Cell]]:
        """The headings and rows for a spreadsheet, with all digits. An interval adds two cells."""
        rows: list[list[Cell]] = [[] for _ in range(len(self.items) + 1)]
        for column in self.shown_columns:
            rows[0].append(column.heading)
            if column.has_interval:
                rows[0] += [f"{column.title} {end}" for end in _ENDS]
            for row, shown in zip(rows[1:], map(column.shown, self.items), strict=True):
                if column.has_interval:
                    row += shown or (None, None, None)
                else:
                    row.append(worded(shown) if isinstance(shown, str) else shown)
        return rows

    def save(self, path: str | os.PathLike[str], worded: Wording = for_window) -> None:
        """Write the table as the kind of file that the name's ending asks for."""
        write_atomically(path, table_writer(path)(self.sheet(worded)))


def message_table(text: str) -> Table[None]:
    """A table that holds only a message, to copy or save in place of one that is not there."""
    return Table([Column(text, lambda _: None)], [])


def _aligned(texts: list[str], *, right: bool) -> list[str]:
    width = max(map(len, texts))
    return [text.rjust(width) if right else text.ljust(width) for text in texts]
