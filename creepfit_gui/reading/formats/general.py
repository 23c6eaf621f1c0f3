"""A table of no known instrument: where its readings start, and whether it lies on its side."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import filterfalse, islice, zip_longest

from creepfit_gui.reading.formats.declaration import FileFormat
from creepfit_gui.reading.notation.cells import CellKind, Row, cell_kind, cell_text, parse_number
from creepfit_gui.reading.notation.headings import parse_heading
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES
from creepfit_gui.reading.notation.rows import (
    count_numbers,
    count_texts,
    is_blank,
    is_comment,
    is_units,
    names_a_time,
)

_PROBED_ROWS = 120
_HEADER_ROWS = 3
"""How far above or below a row its header is looked for."""
_MOST_TURNED_ROWS = 200


def find_first_reading(rows: Sequence[Row]) -> int | None:
    numeric = (n for n, row in enumerate(rows) if count_numbers(row) >= 2 and not is_comment(row))
    candidates = list(islice(numeric, _PROBED_ROWS))
    top = _Top(rows, _numeric_columns([rows[index] for index in candidates]))
    if len(top.numeric) < 2:
        return None
    start = next((index for index in candidates if top.starts_readings(index)), None)
    return None if start is None else top.with_faulty_readings_above(start)


def _numeric_columns(rows: Sequence[Row]) -> dict[int, CellKind]:
    """The kind of cell, number or amount, in each column that holds readings."""
    counts: dict[int, Counter[CellKind]] = {}
    for row in rows:
        for index, cell in enumerate(row):
            if (kind := cell_kind(cell)) is not CellKind.EMPTY:
                counts.setdefault(index, Counter())[kind] += 1
    kinds = {
        index: max((CellKind.NUMBER, CellKind.AMOUNT, CellKind.TEXT), key=count.__getitem__)
        for index, count in sorted(counts.items())
    }
    return {index: kind for index, kind in kinds.items() if kind is not CellKind.TEXT}


class _Top:
    """The first rows of a sheet, judged against the columns that hold numbers further down."""

    def __init__(self, rows: Sequence[Row], numeric: dict[int, CellKind]) -> None:
        self.rows, self.numeric = rows, numeric

    def starts_readings(self, index: int) -> bool:
        return not (
            self._is_header(index)
            or len(self._misfits(self.rows[index])) > 1
            or self._is_specimen_data(index)
        )

    def with_faulty_readings_above(self, start: int) -> int:
        """Readings with a gap or a slip in them belong to the table too."""
        for index in range(start - 1, -1, -1):
            row = self.rows[index]
            if is_blank(row):
                continue
            fits = any(cell_kind(row[i]) is self.numeric[i] for i in self.numeric if i < len(row))
            if not fits or is_comment(row) or self._is_header(index) or is_units(row):
                break
            start = index
        return start

    def _misfits(self, row: Row) -> list[str]:
        cells = [(row[index], kind) for index, kind in self.numeric.items() if index < len(row)]
        return [
            str(cell)
            for cell, kind in cells
            if cell_kind(cell) not in (CellKind.EMPTY, CellKind.NUMBER, kind)
        ]

    def _above(self, index: int) -> Sequence[Row]:
        return self.rows[max(index - _HEADER_ROWS, 0) : index]

    def _is_header(self, index: int) -> bool:
        row, first = self.rows[index], min(self.numeric)
        starts_with_number = first < len(row) and cell_kind(row[first]) is CellKind.NUMBER
        if starts_with_number and any(map(names_a_time, self._above(index))) and not is_units(row):
            return False
        texts = [text for text in self._misfits(row) if cell_kind(text) is CellKind.TEXT]
        if any(parse_heading(text).role or parse_heading(text).unit for text in texts):
            return True
        if self._is_row_of_ages(index):
            return True
        # "about 3" is a slip in a reading; a word without digits may be an unknown name.
        is_worded = any(not re.search(r"\d", text) for text in texts)
        return is_worded and not any(map(_holds_only_names, self._above(index)))

    def _is_specimen_data(self, index: int) -> bool:
        """A small table of sizes or results may stand above the real header."""
        below = self.rows[index + 1 : index + 1 + _HEADER_ROWS]
        has_header_below = any(names_a_time(row) for row in below if count_numbers(row) < 2)
        return has_header_below and not any(map(names_a_time, self.rows[:index]))

    def _is_row_of_ages(self, index: int) -> bool:
        """Whether a row like ",7,28,90" heads the columns, or is a reading without its time."""
        row, first = self.rows[index], min(self.numeric)
        if first >= len(row) or row[first] != "" or count_numbers(row) < 2:
            return False
        ages = [parse_number(cell) for cell in row if cell_kind(cell) is CellKind.NUMBER]
        if ages != sorted(ages) or any(not age > 0 for age in ages):
            return False
        above = next((row for row in reversed(self.rows[:index]) if not is_blank(row)), [])
        names = {above[column] for column in self.numeric if column < len(above)} - {""}
        return len(names) < len(self.numeric)


def _holds_only_names(row: Row) -> bool:
    return count_texts(row) >= 2 and not count_numbers(row)


def turned(rows: Sequence[Row]) -> list[Row] | None:
    """If the times run along a row, the table with its rows made columns."""
    top = next((index for index, row in enumerate(rows) if count_numbers(row) >= 2), len(rows))
    body = list(islice(filterfalse(is_blank, rows[top:]), _MOST_TURNED_ROWS + 1))
    if not 2 <= len(body) <= _MOST_TURNED_ROWS:
        return None
    if any(cell_kind(row[0]) not in (CellKind.TEXT, CellKind.AMOUNT) for row in body):
        return None
    heads = [parse_heading(cell_text(row[0])) for row in body]
    all_known = all(head.role or "age" in head.conditions for head in heads)
    has_value = any(head.role in QUANTITIES or "age" in head.conditions for head in heads)
    if not (all_known and has_value and heads[0].role in TIMES and count_numbers(body[0]) >= 3):
        return None
    return [*filterfalse(is_blank, rows[:top]), *map(list, zip_longest(*body, fillvalue=""))]


FORMAT = FileFormat(
    name="", signature="", first_reading=find_first_reading, header=lambda above, readings: None
)
