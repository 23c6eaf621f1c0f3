"""From a lab's file to curves: tables, the roles of their columns, records, and their reduction."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Remark
from creepfit_gui.reading import limits
from creepfit_gui.reading.account import Account
from creepfit_gui.reading.accounting import account_of
from creepfit_gui.reading.columns.context import OtherTest, TableContext, Unrecognised
from creepfit_gui.reading.columns.selection import open_table
from creepfit_gui.reading.formats.workbooks import lacks_stored_values
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notices import Notices, name_rows
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.reduction import physics
from creepfit_gui.reading.reduction.extraction import read_records
from creepfit_gui.reading.reduction.naming import curve_names, shrinkage_names
from creepfit_gui.reading.reduction.plausibility import note_implausible_readings
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.recovery import join_recoveries
from creepfit_gui.reading.reduction.shrinkage import ShrinkageRecord, shrinkage_of
from creepfit_gui.reading.reduction.steps import Reduced, reduce_record
from creepfit_gui.reading.reduction.thinning import binned, mean_of_specimens
from creepfit_gui.reading.reduction.timing import meaning_of_time
from creepfit_gui.reading.source import Source
from creepfit_gui.reading.tables.facts import Stated
from creepfit_gui.reading.tables.splitting import Progress, read_tables
from creepfit_gui.reading.tables.table import SheetTable

_PARSING_SHARE = 0.85
_NOT_COMPUTED = (
    "has formulas without stored values, as a script writes them. Open it in a spreadsheet, let "
    "it calculate, and save it."
)


@dataclass(frozen=True)
class FileContents:
    curves: tuple[Curve, ...]
    """Empty for a file of shrinkage alone."""
    remarks: tuple[Remark, ...]
    shrinkage: tuple[ShrinkageCurve, ...] = ()
    account: Account = field(default_factory=Account)


def read_source(source: Source, progress: Callable[[float], None] | None = None) -> FileContents:
    """Raises `Question` if an option must settle a doubt, and `InputError` for other faults.

    `progress` is called with the share done, and may raise `Cancelled`.
    """
    notices = Notices()
    has_bare_formulas = lacks_stored_values(source)
    if has_bare_formulas:
        notices.add("sheets", f"{source.name} {_NOT_COMPUTED} Their cells were read as empty.")
    try:
        # Absurd numbers may overflow; the reduction refuses whatever is not finite.
        with np.errstate(all="ignore"):
            return _read(source, notices, progress or (lambda _: None))
    except InputError as error:
        if has_bare_formulas:
            error.args = (f"{source.name} {_NOT_COMPUTED} As it is: " + error.message,)
        raise


def _read(source: Source, notices: Notices, report: Progress) -> FileContents:
    options = source.options
    tables = read_tables(source, notices, lambda share: report(_PARSING_SHARE * share))
    each = _unless_stated_per_table(options, tables, notices)
    contexts = [open_table(table, own, notices) for table, own in zip(tables, each, strict=True)]
    records = join_recoveries(_records(source, contexts))
    tests = [record for record in records if record.quantity is not Role.COMPANION]
    companions = [record for record in records if record.quantity is Role.COMPANION]
    plain_time = meaning_of_time(records)
    curves, refusals = [], []
    for index, record in enumerate(tests):
        report(_PARSING_SHARE + (1 - _PARSING_SHARE) * index / len(tests))
        try:
            curves.append(reduce_record(record, plain_time, tests, companions))
        except OtherTest as refusal:
            refusals.append((record.context, refusal))
    _leave_out(refusals, has_others=bool(curves))
    if not curves:
        physics.check_lone_companions(companions)
    physics.check_durations(curves)
    physics.check_elastic_parts(curves)
    for curve in curves:
        physics.check_curve(curve)
        note_implausible_readings(curve)
    shrinkage = shrinkage_of(companions, curves, plain_time)
    account = account_of(contexts, curves, shrinkage)
    if options.average == "specimens":
        curves = mean_of_specimens(curves)
    if options.bins:
        curves = [binned(curve, options.bins) for curve in curves]
    stem = PurePath(source.name).stem
    contents = FileContents(
        tuple(map(_curve, curves, curve_names(curves, stem))),
        notices.remarks(),
        tuple(
            map(_shrinkage, shrinkage, shrinkage_names(shrinkage, "companion" if curves else stem))
        ),
        account,
    )
    report(1.0)
    return contents


def _records(source: Source, contexts: list[TableContext]) -> list[Record]:
    records: list[Record] = []
    refusals: list[tuple[TableContext, InputError]] = []
    for context in contexts:
        try:
            records += read_records(context)
        except (Unrecognised, OtherTest) as refusal:
            refusals.append((context, refusal))
            for column in context.fields:
                column.drop("its table was left out")
        if len(records) > limits.CURVES:
            raise InputError(
                f"{source.name} holds more than {limits.CURVES:,} curves. Split it, or choose "
                "some of its sheets with " + option("sheets") + "."
            )
    _leave_out(refusals, has_others=bool(records))
    return records


def _leave_out(refusals: Sequence[tuple[TableContext, InputError]], *, has_others: bool) -> None:
    """Tables that are no test stop the reading only if the file holds nothing else."""
    if refusals and not has_others:
        raise refusals[0][1]
    for context, refusal in refusals:
        if isinstance(refusal, OtherTest):
            cause = f"it holds {refusal.kind}"
        else:
            cause = "no time and measured value were recognised in it"
        context.note(
            "sheets", f"the table at row {context.table.first_row} was left out, because {cause}."
        )


def _unless_stated_per_table(
    options: ReadOptions, tables: list[SheetTable], notices: Notices
) -> list[ReadOptions]:
    """One age option must not overrule sheets that each state their own."""
    each = [options] * len(tables)
    needs_unit = (Stated.STRESS, Stated.STRAIN, "modulus", "strength", "size")
    for name in (Stated.AGE, Stated.STRESS, Stated.STRAIN, Stated.CAST, Stated.LOADED, *CONDITIONS):
        stated = [table.facts.get(name, []) for table in tables]
        distinct = {(facts[0].value, str(facts[0].number)) for facts in stated if facts}
        if options.get(name) is None or len(distinct) < 2:
            continue
        for index, facts in enumerate(stated):
            if len(facts) == 1 and (facts[0].unit or name not in needs_unit):
                each[index] = each[index].changed(**{name: None})
                notices.add(
                    "options",
                    f"{tables[index].place} states '{facts[0].text}', so " + option(name) + " is "
                    "not used there.",
                )
    return each


def _curve(curve: Reduced, name: str) -> Curve:
    record = curve.record
    try:
        return Curve(
            name,
            curve.kind,
            curve.duration,
            curve.value,
            age=curve.age,
            load_steps=curve.steps,
            creep_only=curve.creep_only,
            source=record.place,
            loading=record.series.loading,
            conditions=record.conditions,
        )
    except InputError as error:
        raise InputError(f"{record.place}, {name_rows(curve.rows)}: " + error.message) from None


def _shrinkage(curve: ShrinkageRecord, name: str) -> ShrinkageCurve:
    place = curve.record.place
    try:
        return ShrinkageCurve(
            name, curve.duration, curve.strain, curve.conditions, curve.start, place
        )
    except InputError as error:
        raise InputError(f"{place}, {name_rows(curve.record.rows)}: " + error.message) from None
