"""A file before any question about it is answered: its first rows, their roles, its raw columns."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import InputError
from creepfit_gui.reading.account import ColumnAccount
from creepfit_gui.reading.accounting import column_accounts
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.dating import Calendar
from creepfit_gui.reading.columns.fields import Field, with_role
from creepfit_gui.reading.columns.selection import open_table, select_series
from creepfit_gui.reading.formats.text_files import TextSheet
from creepfit_gui.reading.formats.workbooks import Workbook, is_workbook
from creepfit_gui.reading.notation.headings import parse_heading
from creepfit_gui.reading.notation.roles import QUANTITIES, TIMES, Role
from creepfit_gui.reading.notation.rows import texts_of
from creepfit_gui.reading.notices import Notices
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.raw_columns import RawColumn, RawColumns
from creepfit_gui.reading.reduction.extraction import read_records
from creepfit_gui.reading.reduction.recovery import join_recoveries
from creepfit_gui.reading.reduction.timing import days_per_unit
from creepfit_gui.reading.source import Source
from creepfit_gui.reading.tables.blocks import split_blocks
from creepfit_gui.reading.tables.splitting import PREVIEW_ROWS, Sheet, read_sheet
from creepfit_gui.reading.tables.table import SheetTable


@dataclass(frozen=True)
class Preview:
    sheets: tuple[str, ...] = ()
    """Empty for a text file."""
    chosen_sheets: tuple[str, ...] = ()
    sheet: str = ""
    rows: list[list[str]] = field(default_factory=list)
    first_row: int | None = None
    """The first row of readings, counted from 1."""
    columns: tuple[ColumnAccount, ...] = ()


def preview(source: Source, sheet_name: str = "") -> Preview:
    """Shows the named sheet, or else the first one with readings."""
    book = Workbook(source) if is_workbook(source) else None
    shown = Preview()
    if book:
        wanted = [name for name in source.options.sheets if name in book.names]
        visible = [name for name in book.names if name not in book.hidden]
        shown = Preview(tuple(book.names), tuple(wanted or visible))
    for name in [sheet_name] if sheet_name or not book else shown.chosen_sheets:
        sheet: Sheet = book.sheet(name) if book else TextSheet(source, Notices())
        if table := read_sheet(source, sheet, progress=None):
            rows = list(map(texts_of, table.first_rows))
            columns = _with_given_units(_examined(table, source.options)[0])
            return replace(shown, sheet=name, rows=rows, first_row=table.first_row, columns=columns)
        if not shown.rows:
            shown = replace(shown, sheet=name, rows=list(map(texts_of, sheet.head[:PREVIEW_ROWS])))
    return shown


def split_entry(entry: str) -> tuple[str, str]:
    """The key of `role_choices` and the unit that an entry of the option `columns` gives."""
    heading = parse_heading(entry)
    if not heading.meanings:
        return "", heading.unit_text
    meaning = heading.meanings[0]
    return meaning.condition.replace("_", "-") or meaning.role.value, heading.unit_text


def raw_columns(source: Source, sheet_name: str = "") -> RawColumns | None:
    """The whole columns of the sheet that `preview` shows, or None if it has no readings."""
    name = preview(source, sheet_name).sheet
    sheet: Sheet = Workbook(source).sheet(name) if name else TextSheet(source, Notices())
    table = read_sheet(source, sheet, lambda _: None)
    if table is None:
        return None
    context, time = _examined(table, source.options)
    numeric = [column for column in context.fields if column.probe().size]
    time = time or next(iter(with_role(context.fields, *TIMES) or filter(_rises, numeric)), None)
    if time is None:
        clock = RawColumn(None, "row", "", np.arange(len(table), dtype=float) + table.first_row)
    else:
        clock = _raw(time, _with_recoveries(_moments(context, time), table, sheet, source.options))
    others = [_raw(column, column.column.numbers) for column in numeric if column is not time]
    return RawColumns(clock, tuple(others), is_date=time is not None and time.role is Role.DATE)


def _examined(table: SheetTable, options: ReadOptions) -> tuple[TableContext, Field | None]:
    """The roles as far as they can be settled, and the time column if that is one of them."""
    with np.errstate(all="ignore"):
        try:
            context = open_table(table, options, Notices())
        except InputError:
            context = open_table(table, options.changed(columns=None), Notices())
        with suppress(InputError):
            return context, select_series(context)[0].time
    return context, None


def _with_given_units(context: TableContext) -> tuple[ColumnAccount, ...]:
    given = dict.fromkeys(TIMES[:3], context.options.time_unit)
    given |= dict.fromkeys((*QUANTITIES, Role.COMPANION), context.options.value_unit)
    return tuple(
        replace(account, unit=account.unit or given.get(column.role) or "")
        for account, column in zip(column_accounts(context), context.fields, strict=True)
    )


def _rises(column: Field) -> bool:
    steps = np.diff(column.probe())
    return bool((steps >= 0).all() and steps.any())


def _moments(context: TableContext, time: Field) -> Array:
    stamps = time.column.stamps
    if time.role is not Role.DATE:
        return time.column.numbers if stamps is None else stamps[0]
    of_day = [f for f in with_role(context.fields, Role.TIME) if f.column.clock_parts]
    try:
        return Calendar(context).seconds(time, *of_day[:1])
    except InputError:
        undoubted = replace(context, options=context.options.changed(date_order="dmy"))
        return Calendar(undoubted).seconds(time, *of_day[:1])


def _with_recoveries(times: Array, table: SheetTable, sheet: Sheet, options: ReadOptions) -> Array:
    """A recovery's own clock starts again, so it is put after its creep test, as in the curve."""
    if not (np.diff(times[~np.isnan(times)]) < 0).any():
        return times
    times = times.copy()
    with suppress(InputError), np.errstate(all="ignore"):
        contexts = [open_table(b, options, Notices()) for b in split_blocks(table, sheet.format)]
        for record in join_recoveries([r for context in contexts for r in read_records(context)]):
            if record.recovery_from is not None and record.time_field.role is not Role.DATE:
                times[record.rows - table.first_row] = record.time / days_per_unit(record)
    return times


def _raw(column: Field, values: Array) -> RawColumn:
    unit_text = "s" if column.column.clock_parts else column.heading.unit_text
    return RawColumn(column.index, column.name, unit_text, values)
