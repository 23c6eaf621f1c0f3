"""From a file to its tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import option
from creepfit_gui.core.wording import listed
from creepfit_gui.reading import limits
from creepfit_gui.reading.formats import general
from creepfit_gui.reading.formats.declaration import FileFormat, Header
from creepfit_gui.reading.formats.text_files import TextSheet
from creepfit_gui.reading.formats.workbooks import Workbook, is_workbook
from creepfit_gui.reading.notation.cells import (
    AmbiguousNumber,
    CellColumn,
    Row,
    decimal_mark,
    parse_rows,
)
from creepfit_gui.reading.notation.headings import parse_heading
from creepfit_gui.reading.notation.roles import TIMES
from creepfit_gui.reading.notation.rows import count_numbers, is_blank, is_units, names_a_time
from creepfit_gui.reading.notices import Notices
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.source import Source
from creepfit_gui.reading.tables.beside import with_facts_beside
from creepfit_gui.reading.tables.blocks import split_blocks
from creepfit_gui.reading.tables.facts import Facts, Stated
from creepfit_gui.reading.tables.headers import instrument_headings, split_header
from creepfit_gui.reading.tables.notes import file_name_facts, find_facts, label_facts
from creepfit_gui.reading.tables.table import SheetTable

PREVIEW_ROWS = 200
_SHOWN_READINGS = 20
Progress = Callable[[float], None]


class Sheet(Protocol):
    name: str
    separator: str
    format: FileFormat
    head: list[Row]
    """The first rows."""

    def rows_above(self, start: int) -> list[Row]: ...

    def sample(self, start: int) -> Sequence[Row]: ...

    def columns(self, start: int, decimal: str | None, progress: Progress) -> list[CellColumn]: ...


@dataclass
class _Turned:
    name: str
    separator: str
    head: list[Row]
    format: FileFormat = general.FORMAT

    def rows_above(self, start: int) -> list[Row]:
        return self.head[:start]

    def sample(self, start: int) -> Sequence[Row]:
        return self.head[start:]

    def columns(self, start: int, decimal: str | None, progress: Progress) -> list[CellColumn]:
        return parse_rows(self.head[start:], decimal)


def read_tables(source: Source, notices: Notices, progress: Progress) -> list[SheetTable]:
    """The tables of every chosen sheet."""
    limits.check_file_size(source.name, len(source.content))
    book = Workbook(source) if is_workbook(source) else None
    names = book.chosen() if book else [""]
    if book and not source.options.sheets:
        for name in book.hidden:
            notices.add("sheets", f"{source.name}: the hidden sheet '{name}' was left out.")
    tables: list[SheetTable] = []
    shared: Facts = {}
    for index, name in enumerate(names):
        sheet: Sheet = book.sheet(name) if book else TextSheet(source, notices)

        def report(share: float, done: int = index) -> None:
            progress((done + share) / len(names))

        report(0.0)
        if table := read_sheet(source, sheet, report):
            tables += split_blocks(table, sheet.format)
        elif book and not all(map(is_blank, sheet.head)):
            shared |= _facts_of_cover_sheet(source, sheet, notices)
    if not tables:
        raise _no_readings(source)
    return [replace(table, facts=shared | table.facts) for table in tables]


def _facts_of_cover_sheet(source: Source, sheet: Sheet, notices: Notices) -> Facts:
    """What a sheet without readings states once holds for the tables that do not say otherwise."""
    found = find_facts(sheet.head[:PREVIEW_ROWS], None)
    facts = {name: some for name, some in found.items() if len(some) == 1}
    facts.pop(Stated.SPECIMEN, None)
    if facts:
        stated = listed([f"'{fact.text}'" for (fact,) in facts.values()])
        outcome = f"it states {stated} for the other sheets"
    else:
        outcome = "it was left out"
    notices.add("sheets", f"{source.name}: sheet '{sheet.name}' has no readings; {outcome}.")
    return facts


def _no_readings(source: Source) -> InputError:
    first_row = source.options.first_row
    rows = f"rows from {first_row:,} on" if first_row else f"first {limits.HEAD_ROWS:,} rows"
    return InputError(
        f"{source.name} has no readings: none of its {rows} holds a time and a value. Put each "
        "in a column of its own, or check "
        + option("separator")
        + " and "
        + option("first_row")
        + "."
    )


def read_sheet(source: Source, sheet: Sheet, progress: Progress | None) -> SheetTable | None:
    """The table on a sheet. Without `progress`, only its first rows, for a preview."""
    options = source.options
    place = f"{source.name}, sheet '{sheet.name}'" if sheet.name else source.name
    if not options.first_row and (rows := general.turned(sheet.head)):
        sheet = _Turned(sheet.name, sheet.separator, rows)
        place += " (its columns counted as rows)"
    start = _first_reading(sheet, options)
    if start is None or not any(count_numbers(row) >= 2 for row in sheet.head[start:]):
        return None
    given_mark = {"point": ".", "comma": ","}.get(options.decimal or "")
    decimal = given_mark or decimal_mark(sheet.sample(start), sheet.separator)
    try:
        if progress is None:
            columns = parse_rows(sheet.head[start : start + PREVIEW_ROWS], decimal or ".")
        else:
            columns = sheet.columns(start, decimal, progress)
    except AmbiguousNumber as doubt:
        raise _which_decimal_mark(place, sheet, str(doubt)) from None
    above, readings = sheet.rows_above(start), sheet.head[start : start + _SHOWN_READINGS]
    header = sheet.format.header(above, readings)
    if header:
        headings, notes = instrument_headings(header), header.notes
    else:
        headings, notes = split_header(_ends_of(above), readings)
    table = SheetTable(
        place=place,
        sheet=sheet.name,
        label=sheet.name,
        format=sheet.format.name if header else "",
        first_row=start + 1,
        headings=headings,
        columns=columns,
        notes=notes,
        facts=file_name_facts(source.name) | label_facts(sheet.name) | find_facts(notes, decimal),
        decimal=decimal,
        separator=sheet.separator,
        first_rows=[*above, *sheet.head[start : start + PREVIEW_ROWS]],
    )
    if header:
        return _as_instrument_means(table, sheet.format, header)
    return with_facts_beside(table, sheet.head[: start + _SHOWN_READINGS])


def _ends_of(preamble: list[Row]) -> list[Row]:
    """What a very long preamble says about the test stands at its top or its foot."""
    half = limits.HEAD_ROWS // 2
    return preamble[:half] + preamble[half:][-half:]


def _first_reading(sheet: Sheet, options: ReadOptions) -> int | None:
    if not options.first_row:
        start = sheet.format.first_reading(sheet.head)
        return general.find_first_reading(sheet.head) if start is None else start
    start = options.first_row - 1
    # The row that was given may be the header itself.
    for is_header in (names_a_time, is_units):
        row = sheet.head[start] if start < len(sheet.head) else []
        if is_header(row) and count_numbers(row) < 2:
            start += 1
    return start


def _which_decimal_mark(place: str, sheet: Sheet, text: str) -> Question:
    found = [n for n, row in enumerate(sheet.head, 1) if any(text in str(cell) for cell in row)]
    if found:
        place += f", row {found[0]}"
    return Question(
        f"{place}: '{text}' could be {text.replace(',', '.')} or {text[:-4]}{text[-3:]}. Say which "
        "mark is the decimal one with "
        + option("decimal", "point")
        + " or "
        + option("decimal", "comma")
        + ".",
        "decimal",
    )


def _as_instrument_means(table: SheetTable, format: FileFormat, header: Header) -> SheetTable:
    table = replace(table, loading_time=header.loading_time)
    if format.has_marker_rows:
        table = replace(table, other_rows=np.flatnonzero(table.columns[0].numbers < 0))
    return _with_counted_time(table, header.interval) if header.interval else table


def _with_counted_time(table: SheetTable, interval: float) -> SheetTable:
    """Where the file has no times, count them from the interval between its readings."""
    pairs = list(zip(table.headings, table.columns, strict=False))
    clocks = [index for index, (heading, _) in enumerate(pairs) if heading.role in TIMES]
    if any(np.isfinite(table.columns[index].numbers[:2]).any() for index in clocks):
        return table
    if any(table.columns[index].stamps is not None for index in clocks):
        return table
    is_reading = np.any([np.isfinite(column.numbers) for _, column in pairs], axis=0)
    if (texts := table.columns[0].texts) is not None:
        is_reading &= texts == ""
    seconds = np.where(is_reading, interval * (np.cumsum(is_reading) - 1), np.nan)
    index = clocks[0] if clocks else len(pairs)
    counted = parse_heading(f"Time, counted in steps of {interval:g} [s]")
    pairs[index : index + 1] = [(counted, CellColumn(seconds, texts))]
    return replace(table, headings=[pair[0] for pair in pairs], columns=[pair[1] for pair in pairs])
