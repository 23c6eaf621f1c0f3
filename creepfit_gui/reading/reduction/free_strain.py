"""Taking off what the specimen would have shrunk without load: by a companion, or by a code."""

from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Severity, remark_texts
from creepfit_gui.core.statistics import typical
from creepfit_gui.core.wording import listed
from creepfit_gui.models.shrinkage import ShrinkageStandIn
from creepfit_gui.reading.notation.roles import STRAINS, Role
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.notices import name_rows
from creepfit_gui.reading.reduction import companions as pairing
from creepfit_gui.reading.reduction.compliance import TracedValues
from creepfit_gui.reading.reduction.gauges import gauges_text
from creepfit_gui.reading.reduction.phases import Phases
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.timing import Clock, clock_of
from creepfit_gui.reading.tables.facts import Stated

_NOTABLE = 0.05
"""A companion's strain matters from this share of the loaded specimen's on."""
_REACH = 1.2
"""A companion's last reading stands for load durations up to this many times its own."""


def companions_to_subtract(
    record: Record, tests: list[Record], companions: list[Record]
) -> list[Record]:
    """None from a quantity that is free of shrinkage already."""
    given, value = record.context.options.companion, record.series.gauges[0]
    if not companions or given == "ignore":
        return []
    is_total = record.quantity is Role.STRAIN and not value.mentions(Tag.NET)
    if is_total and not given:
        _ask_if_taken_off(record)
    if is_total or (given and record.quantity in STRAINS):
        return pairing.companions_of(record, tests, companions)
    text = f"the shrinkage is not subtracted, as {value.title} is taken to be free of it."
    if record.quantity in STRAINS:
        text += " If it is not, give " + option("companion", "subtract") + "."
    record.note("companions", text)
    return []


def _ask_if_taken_off(record: Record) -> None:
    if stated := record.context.table.facts.get(Stated.SHRINKAGE_TAKEN_OFF):
        raise record.question(
            f"it says '{stated[0].text}'. If {record.series.gauges[0].title} is free of shrinkage "
            "already, give "
            + option("companion", "ignore")
            + "; if not, give "
            + option("companion", "subtract")
            + ".",
            "companion",
        )


def less_companions(
    worked: TracedValues, phases: Phases, companions: list[Record], plain_time: Clock
) -> TracedValues:
    """`worked` still has the readings before loading."""
    record, value, zero = phases.record, worked.value, max(phases.unloaded - 1, 0)
    given = record.context.options.companion
    free = np.mean([_at_readings(other, phases, plain_time) for other in companions], axis=0)
    loaded = typical(value[phases.start :]) - (value[zero] if phases.unloaded else 0)
    if given is None and (free[-1] - free[zero]) / loaded < -_NOTABLE:
        raise record.question(
            "the companion moves against the loaded specimen. If it swelled, or the load is "
            "tension, give " + option("companion", "subtract") + "; if it is written with the "
            "other sign, give " + option("companion", "add") + ".",
            "companion",
        )
    text = f"the unloaded companion was {'added' if given == 'add' else 'subtracted'}."
    starts_earlier = not phases.unloaded and abs(free[0]) > _NOTABLE * abs(loaded)
    is_older = starts_earlier and not given and _are_older(companions, phases, plain_time)
    if given == "since-loading" or is_older:
        free = free - free[zero]
        text += (
            " Only its change since loading counts. If it has the same zero as the "
            "loaded specimen, "
            "give " + option("companion", "subtract") + "."
        )
    elif starts_earlier:
        text += (
            f" It starts at {1e6 * free[0]:.4g} µm/m, and was taken to have the same zero as the "
            "loaded specimen. If that was zeroed at loading, give "
            + option("companion", "since-loading")
            + "."
        )
    is_assumed = starts_earlier and given != "since-loading"
    record.note("companions", text, Severity.CAUTION if is_assumed else Severity.INFORMATION)
    names = [_name(companion, record) for companion in companions]
    name = names[0] if len(names) == 1 else f"mean of {listed(names)}"
    if given == "add":
        return TracedValues(value + free, f"{worked.text} + {name}")
    return TracedValues(value - free, f"{worked.text} − {name}")


def _are_older(companions: list[Record], phases: Phases, plain_time: Clock) -> bool:
    """Whether they were read before the specimen was, or are named as counting from earlier."""

    def is_named_so(record: Record) -> bool:
        gauge = record.series.gauges[0]
        return gauge.mentions(Tag.SINCE_EARLIER) or record.time_field.mentions(Tag.SINCE_DRYING)

    if is_named_so(phases.record):
        return False
    return all(
        is_named_so(companion) or _durations(companion, phases, plain_time)[0] < 0
        for companion in companions
    )


def while_companions_last(phases: Phases, companions: list[Record], plain_time: Clock) -> Phases:
    """Long after a companion's last reading, the shrinkage to take off is not known."""
    record = phases.record
    end = min(_durations(companion, phases, plain_time)[-1] for companion in companions)
    count = int(np.searchsorted(phases.duration, _REACH * end, side="right"))
    if record.context.options.companion or not phases.start < count < phases.duration.size:
        return phases
    shrunk = max(np.ptp(pairing.readings_of(companion)[1]) for companion in companions)
    if not shrunk > _NOTABLE * np.ptp(record.gauges[0][~np.isnan(record.gauges[0])]):
        return phases
    record.note(
        "companions",
        f"the companion ends at {end:g} d, so {name_rows(record.rows[count:])} cannot be corrected "
        "and are left out. To use its last reading there, give "
        + option("companion", "subtract")
        + ".",
    )
    return replace(phases, record=record.take(slice(count)), duration=phases.duration[:count])


def _name(companion: Record, test: Record) -> str:
    if companion.labels.specimen != test.labels.specimen and companion.labels.specimen:
        return companion.labels.specimen
    if companion.context is test.context:
        return gauges_text(companion)
    return f"{gauges_text(companion)} of {companion.labels.table or 'the companion'}"


def _durations(companion: Record, phases: Phases, plain_time: Clock) -> Array:
    """Of the companion's readings in order, since the specimen was loaded."""
    clock = clock_of(companion, plain_time)
    timeline = pairing.timeline_for(companion, clock, phases.record, phases.timeline)
    if timeline is None:
        raise pairing.unmatched_clocks(companion, clock)
    return timeline.durations(companion.in_order().time)


def _at_readings(companion: Record, phases: Phases, plain_time: Clock) -> Array:
    """The companion's strain when the loaded specimen was read."""
    record, duration = phases.record, phases.duration
    times, strain = _durations(companion, phases, plain_time), pairing.readings_of(companion)[1]
    if np.array_equal(times, duration):
        return strain
    outside = np.flatnonzero((duration < times[0]) | (duration > times[-1]))
    if (outside := outside[outside >= phases.unloaded - 1]).size:
        record.note(
            "companions",
            f"the companion was not read around {name_rows(record.rows[outside])}; its nearest "
            "reading is used there.",
        )
    return np.interp(duration, times, strain)


def less_code_shrinkage(
    worked: TracedValues, phases: Phases, companions: list[Record]
) -> TracedValues:
    """`worked` has only the readings under load, and is positive."""
    record, age = phases.record, phases.timeline.age
    leave_out = "Leave out " + option("shrinkage")
    if record.quantity not in (Role.STRAIN, Role.CREEP_STRAIN):
        text = "shrinkage can be taken only from a strain. " + leave_out + "."
        raise record.question(text, "shrinkage")
    if companions:
        text = "shrinkage would be taken off twice. " + leave_out + ", or give "
        raise record.question(text + option("companion", "ignore") + ".", "shrinkage")
    if age is None:
        raise record.question("shrinkage depends on the age. Give " + option("age") + ".", "age")
    law = ShrinkageStandIn.parse(record.context.options.shrinkage or "")
    shortening = law.shortening(age + np.append(0, phases.duration[phases.start :]))
    since_loading = shortening[1:] - shortening[0]
    text = (
        f"shrinkage of up to {1e6 * since_loading[-1]:.3g} µm/m was taken off, for a load in "
        "compression. It is the prediction of CEB 1990, not measured."
    )
    record.note("shrinkage", " ".join([text, *remark_texts(law.remarks())]))
    return TracedValues(worked.value - since_loading, f"{worked.text} − shrinkage by CEB 1990")
