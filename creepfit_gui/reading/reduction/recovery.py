"""A recovery that stands in a block of its own is the rest of the creep test before it."""

from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.remarks import Severity
from creepfit_gui.core.statistics import typical
from creepfit_gui.reading.notation.roles import RELAXING, Role
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.notices import name_rows
from creepfit_gui.reading.reduction.loads import NO_LOAD
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.tables.facts import Stated

_FROM_NOTHING = 0.1
"""An unloaded specimen's first reading is below this share of its last; a recovery's is not."""


def join_recoveries(records: list[Record]) -> list[Record]:
    """Also makes a companion of an unloaded record that is no recovery."""
    joined: list[Record] = []
    for record in records:
        creep = _creep_before(record, joined)
        if _is_companion(record):
            joined.append(replace(record, quantity=Role.COMPANION))
        elif creep is not None and _is_unloaded(record, creep):
            joined[joined.index(creep)] = _joined(creep, record)
        else:
            joined.append(record)
    return joined


def _creep_before(record: Record, earlier: list[Record]) -> Record | None:
    """The last test in the same columns, or else the last one."""
    if record.quantity in (*RELAXING, Role.COMPANION):
        return None
    tests = [
        other
        for other in earlier
        if other.quantity is record.quantity or _is_per_stress(record, other)
        if other.recovery_from is None and len(other.gauges) == len(record.gauges)
    ]
    same_columns = [t for t in tests if t.series.gauges[0].index == record.series.gauges[0].index]
    return (same_columns or tests)[-1] if tests else None


def _is_per_stress(recovery: Record, creep: Record) -> bool:
    """Whether the instrument gave a compliance under load, but only a strain after it."""
    logs_stress = creep.series.load is not None and creep.series.load.role is Role.STRESS
    return (recovery.quantity, creep.quantity) == (Role.STRAIN, Role.COMPLIANCE) and logs_stress


def _is_named_recovery(record: Record) -> bool:
    """A title such as "Creep and recovery" is about the whole test."""
    names = (*record.labels[:3], record.time_field.name)
    return any(mentions(Tag.RECOVERY, name) and not mentions(Tag.CREEP, name) for name in names)


def _is_unloaded(record: Record, creep: Record) -> bool:
    stated = record.context.table.facts.get(Stated.STRESS, [])
    if record.load is None and [fact.number for fact in stated] == [0]:
        return True
    if record.load is None or creep.load is None:
        return _is_named_recovery(record) and not _is_named_recovery(creep)
    return bool(np.abs(record.load[1:]).max(initial=0) < NO_LOAD * abs(typical(creep.load)))


def _is_companion(record: Record) -> bool:
    """A named specimen that is never loaded, and whose strain grows from nothing."""
    if record.quantity is not Role.STRAIN or record.load is None or record.load.any():
        return False
    if not record.labels.specimen or _is_named_recovery(record):
        return False
    value = record.in_order().gauges[0]
    return bool(abs(value[0]) <= _FROM_NOTHING * abs(value[-1]))


def _joined(creep: Record, recovery: Record) -> Record:
    creep, recovery = creep.in_order(), recovery.in_order()
    end = float(creep.time[-1])
    restarts = recovery.time[0] < end
    per_stress = (
        typical(creep.load) if _is_per_stress(recovery, creep) and creep.load is not None else 1
    )
    gauges = [
        np.concatenate([before, _continued(after / per_stress, before[-1])])
        for before, after in zip(creep.gauges, recovery.gauges, strict=True)
    ]
    recovery.note(
        "load steps",
        f"{name_rows(recovery.rows)} are the recovery of the test before them, and continue its "
        "curve. The load is taken off at its last reading.",
        Severity.INFORMATION,
    )
    return replace(
        creep,
        rows=np.concatenate([creep.rows, recovery.rows]),
        time=np.concatenate([creep.time, recovery.time + end if restarts else recovery.time]),
        gauges=gauges,
        load=None if creep.load is None else np.append(creep.load, np.zeros(recovery.time.size)),
        recovery_from=end,
    )


def _continued(after: Array, last: float) -> Array:
    """Some instruments go on with the strain, and others count what has come back."""
    if abs(after[-1]) <= abs(after[0]):
        return after
    return last - np.sign(last) * np.abs(after)
