"""Tests that stand one below the other, each under its own title or header."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from creepfit_gui.reading.formats.declaration import FileFormat
from creepfit_gui.reading.formats.separators import regroup
from creepfit_gui.reading.notation.cells import CellKind, Row, cell_kind
from creepfit_gui.reading.notation.headings import Heading
from creepfit_gui.reading.notation.rows import count_numbers, filled_width, is_blank, texts_of
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.tables.facts import Facts, Stated
from creepfit_gui.reading.tables.headers import instrument_headings, split_header
from creepfit_gui.reading.tables.notes import find_facts
from creepfit_gui.reading.tables.table import SheetTable

_LONGEST_GAP = 200
_MOST_GAPS = 20_000
_LEAST_FILLED = 0.25
"""A column with numbers in more than this share of the rows holds readings."""
_OF_ONE_BLOCK = (Stated.AGE, Stated.SPECIMEN)


@dataclass(frozen=True)
class _Gap:
    """Rows of words between two stretches of readings."""

    start: int
    stop: int
    headings: list[Heading]
    """Empty unless they hold a header."""
    notes: list[Row]
    facts: Facts


def split_blocks(table: SheetTable, format: FileFormat) -> Iterator[SheetTable]:
    numeric = _columns_of_readings(table)
    if len(numeric) < 2:
        yield table
        return
    block, begin, other_rows = table, 0, [table.other_rows]
    for gap in _gaps(table, numeric, format):
        if gap.stop == len(table):
            block = replace(block, facts=gap.facts | block.facts)
        elif _starts_a_block(gap, block, table, numeric):
            yield _cut(block, np.concatenate(other_rows), begin, gap.start)
            facts = _inherited_facts(table) | gap.facts
            headings = gap.headings or block.headings
            block = replace(table, headings=headings, notes=gap.notes, facts=facts)
            begin = gap.stop
        elif gap.headings:
            other_rows.append(np.arange(gap.start, gap.stop))
    if begin:
        yield _cut(replace(block, loading_time=None), np.concatenate(other_rows), begin, len(table))
    else:
        yield replace(block, other_rows=np.concatenate(other_rows))


def _columns_of_readings(table: SheetTable) -> list[int]:
    """None of them, if no cell holds the words that would part two blocks."""
    if all(column.texts is None for column in table.columns):
        return []
    shares = [column.readable().mean() for column in table.columns]
    return [index for index, share in enumerate(shares) if share > _LEAST_FILLED]


def _gaps(table: SheetTable, numeric: list[int], format: FileFormat) -> Iterator[_Gap]:
    counts = sum(table.columns[index].readable().astype(np.int16) for index in numeric)
    is_reading = counts >= np.int16(2)
    if (texts := table.columns[numeric[0]].texts) is not None:
        is_reading &= texts == ""
    edges = np.flatnonzero(np.diff(is_reading, prepend=True, append=True))
    for start, stop in edges.reshape(-1, 2)[:_MOST_GAPS].tolist():
        if start == 0 or stop - start > _LONGEST_GAP:
            continue
        rows = [_cells(table, row) for row in range(start, stop)]
        if any(cell_kind(cell) in (CellKind.TEXT, CellKind.AMOUNT) for row in rows for cell in row):
            headings, notes = _header_in(rows, table, stop, format)
            yield _Gap(start, stop, headings, notes, find_facts(notes, table.decimal))


def _header_in(
    rows: list[Row], table: SheetTable, stop: int, format: FileFormat
) -> tuple[list[Heading], list[Row]]:
    if stop == len(table):
        return [], rows
    readings = [_cells(table, stop)]
    if header := format.header(rows, readings):
        return instrument_headings(header), header.notes
    if table.separator == " ":
        filled = [[cell for cell in readings[0] if cell != ""] or [""]]
        rows = [regroup(" ".join(texts_of(row)), filled) for row in rows]
    headings, notes = split_header(rows, readings)
    if sum(bool(heading.role) for heading in headings) < 2:
        return [], [row for row in rows if not is_blank(row)]
    return headings, notes


def _starts_a_block(gap: _Gap, block: SheetTable, table: SheetTable, numeric: list[int]) -> bool:
    if gap.headings and _names(gap.headings) != _names(block.headings):
        return True
    if Stated.AGE in gap.facts:
        return True
    is_titled = bool(gap.headings) or not any(count_numbers(row) > 1 for row in gap.notes)
    if is_titled and mentions(Tag.RECOVERY, _title(gap.notes)):
        return True
    return is_titled and _restarts(table, numeric, gap)


def _names(headings: list[Heading]) -> list[str]:
    return [heading.text for heading in headings if heading.text]


def _inherited_facts(table: SheetTable) -> Facts:
    """An age right above the first block holds for that alone; one further up holds for all."""
    facts = {name: some for name, some in table.facts.items() if name not in _OF_ONE_BLOCK}
    has_own_title = Stated.AGE in find_facts(table.notes[-1:], table.decimal)
    if Stated.AGE in table.facts and not has_own_title:
        facts[Stated.AGE] = table.facts[Stated.AGE]
    if table.format and Stated.SPECIMEN in table.facts:
        facts[Stated.SPECIMEN] = table.facts[Stated.SPECIMEN]
    return facts


def _cells(table: SheetTable, row: int) -> Row:
    cells = [column.cell(row) for column in table.columns]
    for index, column in enumerate(table.columns):
        if column.stamps is not None and not column.clock_parts:
            day_first, month_first = column.stamps[:, row]
            if day_first == month_first:
                cells[index] = str(np.datetime64(int(day_first), "s"))
    return cells[: filled_width(cells)]


def _restarts(table: SheetTable, numeric: list[int], gap: _Gap) -> bool:
    """Whether the time goes back across the gap; without a name, the first column that changes."""
    clocks = [n for n, heading in enumerate(table.headings) if heading.dimension == "time"]
    went_back = {}
    for index in numeric:
        column = table.columns[index]
        values = column.numbers if column.stamps is None else column.stamps[0]
        last = values[gap.start - 1]
        if trend := last - values[max(gap.start - 2, 0)]:
            went_back[index] = bool(np.sign(trend) * (values[gap.stop] - last) < 0)
    timed = [went_back[index] for index in clocks if index in went_back]
    return any(timed) if timed else next(iter(went_back.values()), False)


def _title(notes: list[Row]) -> str:
    return " ".join(texts_of(notes[-1])).strip("# ")[:40] if notes else ""


def _cut(block: SheetTable, other_rows: np.ndarray, start: int, stop: int) -> SheetTable:
    """`block` still has the columns of the whole sheet."""
    return replace(
        block,
        label=_title(block.notes) or block.label,
        first_row=block.first_row + start,
        columns=[column[start:stop] for column in block.columns],
        other_rows=other_rows[(other_rows >= start) & (other_rows < stop)] - start,
    )
