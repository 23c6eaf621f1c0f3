"""The account of a file, from the roles that its columns ended with."""

import math
from collections.abc import Sequence

from creepfit_gui.core.units import DAYS_PER, MPA_PER, UNIT_SPELLED
from creepfit_gui.reading.account import Account, ColumnAccount, TableAccount
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.fields import Field
from creepfit_gui.reading.notation.dates import SECONDS_PER_DAY
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.reduction.shrinkage import ShrinkageRecord
from creepfit_gui.reading.reduction.steps import Reduced
from creepfit_gui.reading.reduction.timing import Clock, days_per_unit

_MOST_LINES = 12
# A raw column is read as a strain or a stress, but its own role says more.
_RAW_ROLES = {
    (Role.STRAIN, "length"): Role.DISPLACEMENT,
    (Role.STRAIN, "signal"): Role.SIGNAL,
    (Role.STRAIN, "frequency"): Role.SIGNAL,
    (Role.STRESS, "force"): Role.FORCE,
}


def account_of(
    contexts: list[TableContext], curves: list[Reduced], shrinkage: list[ShrinkageRecord]
) -> Account:
    tables = [
        _table_account(
            context,
            [curve for curve in curves if curve.record.context is context],
            [curve for curve in shrinkage if curve.record.context is context],
        )
        for context in contexts
    ]
    record = (curves or shrinkage)[0].record
    loads = [record.series.load] if record.series.load else []
    return Account(
        tuple(tables), _time_unit(record.time_field), _stress_unit(record.series.gauges + loads)
    )


def column_accounts(context: TableContext) -> tuple[ColumnAccount, ...]:
    return tuple(map(_column_account, context.fields))


def _column_account(field: Field) -> ColumnAccount:
    heading = field.heading
    raw = _RAW_ROLES.get((field.role, heading.dimension))
    role = raw.value if raw else field.role_name
    return ColumnAccount(field.index + 1, heading.text, role, heading.unit_text, field.reason)


def _table_account(
    context: TableContext, curves: list[Reduced], shrinkage: list[ShrinkageRecord]
) -> TableAccount:
    lines = [curve.arithmetic for curve in curves]
    lines = list(dict.fromkeys(lines + [f"ε_sh = {curve.arithmetic}" for curve in shrinkage]))
    if lines[_MOST_LINES:]:
        lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES} more like these"]
    unloading = [time for curve in curves[:1] for time, share in curve.steps if not share]
    return TableAccount(
        place=context.place,
        sheet=context.table.sheet,
        format=context.table.format,
        first_row=context.table.first_row,
        columns=column_accounts(context),
        arithmetic=tuple(lines),
        loading_at=_as_written(curves[0], 0.0) if curves else None,
        unloading_at=_as_written(curves[0], unloading[0]) if unloading else None,
    )


def _as_written(curve: Reduced, duration: float) -> float:
    """A load duration [d] as the curve's time column counts."""
    if curve.timeline.clock is Clock.DATE:
        return curve.timeline.origin + duration * SECONDS_PER_DAY
    return float(f"{(curve.timeline.origin + duration) / days_per_unit(curve.record):.12g}")


def _time_unit(field: Field) -> str | None:
    unit = field.heading.unit
    if unit is None or field.role is Role.DATE:
        return None
    return next((key for key, days in DAYS_PER.items() if math.isclose(days, unit.factor)), None)


def _stress_unit(fields: Sequence[Field]) -> str | None:
    """The one that is spelled in the unit of the values, or else of the load."""
    for field in fields:
        text = plain_name(field.heading.unit_text).replace("^", "")
        spelled = [word for word, key in UNIT_SPELLED.items() if key in MPA_PER and word in text]
        if spelled:
            return UNIT_SPELLED[max(spelled, key=len)]
    return None
