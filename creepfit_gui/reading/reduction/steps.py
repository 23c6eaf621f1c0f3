"""The steps from a record to a curve: clock, gauges, companion, zero, sign and load."""

from dataclasses import dataclass, replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Severity
from creepfit_gui.core.statistics import typical
from creepfit_gui.reading.notation.roles import RELAXING, Role
from creepfit_gui.reading.notices import Rows
from creepfit_gui.reading.reduction.compliance import TracedValues, as_function
from creepfit_gui.reading.reduction.free_strain import (
    companions_to_subtract,
    less_code_shrinkage,
    less_companions,
    while_companions_last,
)
from creepfit_gui.reading.reduction.gauges import gauges_text, mean_of_gauges
from creepfit_gui.reading.reduction.held_load import HeldLoad, held_load
from creepfit_gui.reading.reduction.phases import Phases, Steps, find_phases
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.timing import (
    Clock,
    Timeline,
)

_ABSURD = 1e100


@dataclass(frozen=True, kw_only=True)
class Reduced:
    """A curve in order of time that still knows its rows and has no name yet."""

    record: Record
    timeline: Timeline
    rows: Rows
    duration: Array
    value: Array
    steps: Steps
    creep_only: bool
    arithmetic: str
    stress: float | None
    """What was held, if it is known [MPa]."""
    companions: list[Record]
    shortens_upwards: bool
    """Its readings rise under load, so in compression a positive strain is a shortening."""

    @property
    def kind(self) -> Kind:
        return "relaxation" if self.record.quantity in RELAXING else "creep"

    @property
    def age(self) -> float | None:
        return self.timeline.age


def reduce_record(
    record: Record, plain_time: Clock, tests: list[Record], companions: list[Record]
) -> Reduced:
    """`tests` are all the loaded records of the file, and `companions` the unloaded ones."""
    own = companions_to_subtract(record, tests, companions)
    phases = find_phases(record, plain_time)
    if own:
        phases = while_companions_last(phases, own, plain_time)
    record, start = phases.record, phases.start
    worked = TracedValues(mean_of_gauges(record, phases.unloaded), gauges_text(record))
    if own:
        worked = less_companions(worked, phases, own, plain_time)
    worked = _from_zero(worked, phases)
    worked = replace(worked, value=worked.value[start:]).scaled(record.scale)
    rises = typical(worked.value) >= 0
    worked = _signed(worked, record, rises=rises)
    if record.context.options.shrinkage:
        worked = less_code_shrinkage(worked, phases, own)
    load = held_load(record, phases.level)
    worked = as_function(record, worked, load, phases.timeline.age)
    if not (np.abs(worked.value).max() < _ABSURD and phases.duration[-1] < _ABSURD):
        text = "a reading gives no finite value. Check the readings and the units."
        raise record.question(text, "columns")
    return Reduced(
        record=record,
        timeline=phases.timeline,
        rows=record.rows[start:],
        duration=phases.duration[start:],
        value=worked.value,
        steps=phases.steps,
        creep_only=worked.creep_only,
        arithmetic=f"{_symbol(record, worked)} = {worked.text}",
        stress=_stress(phases, load),
        companions=own,
        shortens_upwards=rises,
    )


def _from_zero(worked: TracedValues, phases: Phases) -> TracedValues:
    record, given = phases.record, phases.record.context.options.zero
    is_raw = record.quantity in (Role.STRAIN, Role.STRESS)
    if not phases.unloaded or given == "none" or not (is_raw or given):
        return worked
    row, zero = record.rows[phases.unloaded - 1], worked.value[phases.unloaded - 1]
    if not zero:
        return worked
    record.note(
        "zero readings",
        f"row {row}, the last before loading, is taken as zero. To keep the readings as they are, "
        "give " + option("zero", "none") + ".",
        Severity.INFORMATION,
    )
    return TracedValues(worked.value - zero, f"{worked.text} − the same in row {row}")


def _signed(worked: TracedValues, record: Record, *, rises: bool) -> TracedValues:
    given = record.context.options.sign
    if given == "keep" or (rises and given is None):
        return worked
    if given is None:
        text = "the readings are negative; their sign was reversed ("
        record.note("signs", text + option("sign", "keep") + " stops that).", Severity.INFORMATION)
    return worked.negated()


def _symbol(record: Record, worked: TracedValues) -> str:
    if record.quantity in RELAXING:
        return {"axial": "R", "shear": "G", "bulk": "K"}[record.series.loading]
    return "C" if worked.creep_only else "J"


def _stress(phases: Phases, load: HeldLoad | None) -> float | None:
    field = phases.record.series.load
    if load and phases.record.quantity not in RELAXING:
        return load.size
    return abs(phases.level) if phases.level and field and field.role is Role.STRESS else None
