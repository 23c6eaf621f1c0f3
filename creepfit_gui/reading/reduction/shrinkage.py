"""Unloaded specimens as data of their own, from companions or from a file of shrinkage."""

from dataclasses import dataclass, replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.messages import option
from creepfit_gui.reading.notation.dates import SECONDS_PER_DAY
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.reduction.companions import readings_of, timeline_for
from creepfit_gui.reading.reduction.compliance import TracedValues
from creepfit_gui.reading.reduction.gauges import gauges_text
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.steps import Reduced
from creepfit_gui.reading.reduction.timing import Clock, Timeline, clock_of

_LARGEST_FIRST_STEP = 0.5
"""Readings count from zero if the first is at most this share of the furthest."""


@dataclass(frozen=True)
class ShrinkageRecord:
    """A shrinkage curve that has no name yet."""

    record: Record
    duration: Array
    strain: Array
    start: float | None
    conditions: Conditions
    arithmetic: str


def shrinkage_of(
    companions: list[Record], curves: list[Reduced], plain_time: Clock
) -> list[ShrinkageRecord]:
    """Shortening is negative, whichever way the file counts it."""
    owners = [_owner(companion, curves) for companion in companions]
    found = [_as_written(c, owner, plain_time) for c, owner in zip(companions, owners, strict=True)]
    if not found or not _shortens_upwards(found, owners):
        return found
    if not curves and found[0].record.context.options.sign is None:
        found[0].record.note(
            "signs",
            "the shrinkage is positive; its sign was reversed, since shortening is negative here. "
            "If the specimen swelled, give " + option("sign", "keep") + ".",
        )
    return [_reversed(shrunk) for shrunk in found]


def _owner(companion: Record, curves: list[Reduced]) -> Reduced | None:
    """The curve that it belongs to, or one from the same rows."""
    owners = [curve for curve in curves if companion in curve.companions]
    beside = [
        c for c in curves if c.record.context is companion.context and c.record.age == companion.age
    ]
    return next(iter(owners or beside), None)


def _as_written(companion: Record, owner: Reduced | None, plain_time: Clock) -> ShrinkageRecord:
    clock = clock_of(companion, plain_time)
    time, strain = readings_of(companion)
    timeline = timeline_for(companion, clock, owner.record, owner.timeline) if owner else None
    if clock is Clock.DRYING or (timeline is None and _counts_from_drying(companion, clock)):
        duration, zero_age = time, None
    elif timeline:
        duration, zero_age = timeline.durations(time), timeline.age
    else:
        duration, zero_age = _from_its_own_clock(companion, clock, time)
    if timeline and zero_age is None and clock is not Clock.DRYING:
        companion.note(
            "shrinkage",
            "the companion's shrinkage is taken to count from the start of drying. If it counts "
            "from loading, give " + option("age") + ".",
        )
    worked = TracedValues(strain, gauges_text(companion))
    first = float(duration[0])
    began = companion.conditions.drying_age if zero_age is None else zero_age
    # Without a reading at the zero of its clock, a small first strain has grown since then.
    has_own_zero = abs(strain[0]) > _LARGEST_FIRST_STEP * np.abs(strain).max()
    if first <= 0 or (has_own_zero and began is not None):
        duration = duration - first
        if first and began is not None:
            zero_age = max(began + first, 0.0)
        if strain[0]:
            worked = TracedValues(strain - strain[0], f"{worked.text} − its first reading")
    worked = worked.scaled(companion.scale)
    conditions = _conditions(companion, owner)
    return ShrinkageRecord(companion, duration, worked.value, zero_age, conditions, worked.text)


def _counts_from_drying(companion: Record, clock: Clock) -> bool:
    """A plain time in a file of shrinkage does, but not a "time under load"."""
    return clock is Clock.DURATION and not companion.time_field.mentions(Tag.LOADING_AGE)


def _from_its_own_clock(companion: Record, clock: Clock, time: Array) -> tuple[Array, float | None]:
    """The durations, and the age at which they are zero."""
    if clock is Clock.DURATION:
        return time, companion.age
    if clock is Clock.AGE:
        began = min(companion.conditions.number("drying_age", np.inf), float(time[0]))
        return Timeline(clock, began, began).durations(time), began
    cast = companion.dates.cast
    age = None if cast is None else (time[0] - cast) / SECONDS_PER_DAY
    return (time - time[0]) / SECONDS_PER_DAY, age


def _conditions(companion: Record, owner: Reduced | None) -> Conditions:
    """A companion is kept like its specimen."""
    if owner is None or companion not in owner.companions:
        return companion.conditions
    return Conditions(**dict(owner.record.conditions) | dict(companion.conditions))


def _shortens_upwards(found: list[ShrinkageRecord], owners: list[Reduced | None]) -> bool:
    """The specimen that moves most has shrunk, unless it was kept wet or is said to swell."""
    largest, owner = max(zip(found, owners, strict=True), key=lambda p: np.abs(p[0].strain).max())
    options = largest.record.context.options
    if owner is None and options.sign:
        return options.sign == "flip"
    is_wet = largest.conditions.is_drying is False and not largest.conditions.is_sealed
    if not (is_wet or largest.record.series.gauges[0].mentions(Tag.SWELLING)):
        return bool(largest.strain[np.abs(largest.strain).argmax()] > 0)
    if owner is None or owner.record.quantity is not Role.STRAIN:
        return False
    return owner.shortens_upwards != (options.companion == "add")


def _reversed(shrunk: ShrinkageRecord) -> ShrinkageRecord:
    worked = TracedValues(shrunk.strain, shrunk.arithmetic).negated()
    return replace(shrunk, strain=worked.value, arithmetic=worked.text)
