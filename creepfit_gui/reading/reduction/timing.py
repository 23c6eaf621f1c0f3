"""When the load came and went, on the clock that a record was kept by."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.statistics import scatter
from creepfit_gui.reading.notation.dates import SECONDS_PER_DAY, date_text
from creepfit_gui.reading.notation.names import plain_name
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.tags import Tag
from creepfit_gui.reading.reduction.records import Record

_YOUNG = 3.0
"""[d]. At a lower age, a first reading after a day or two looks like an age but seldom is one."""
_SOON, _SOON_DAYS, _SOON_SHARE = 0.5, 1.0, 0.1
"""Ages start soon after loading: within half that age, and within a day or a tenth of it."""
_LATE = 1.5
"""Times that start at this many times the age at loading are durations."""
_ONE_MOMENT = 60.0  # s
_CROWDED = 0.1
"""The first readings are crowded if they span less than this share of the first time,"""
_EARLY_TRAVEL = 0.05
"""and yet cover this share of the whole curve,"""
_NOISES = 10
"""which is this many times their scatter."""


class Clock(Enum):
    """What a record's times count."""

    DURATION = "duration"
    AGE = "age"
    DATE = "date"
    DRYING = "drying"


@dataclass(frozen=True)
class Timeline:
    clock: Clock
    origin: float
    """The moment of loading on that clock."""
    age: float | None

    def durations(self, time: Array) -> Array:
        if self.clock is Clock.DATE:
            return (time - self.origin) / SECONDS_PER_DAY
        if not self.origin:
            return time
        # 28 d as 672 h, converted, may miss 28 by a rounding error.
        duration = time - self.origin
        duration[np.abs(duration) < 1e-12 * abs(self.origin)] = 0
        return duration


def meaning_of_time(records: list[Record]) -> Clock:
    """Whether the columns headed only "time" hold the load duration or the age."""
    options = records[0].context.options
    if options.time_is:
        return Clock(options.time_is)
    plain = [r for r in records if r.time_field.role is Role.TIME and r.quantity != Role.COMPANION]
    aged = [record for record in plain if record.age is not None]
    if not aged or options.loading_time is not None:
        return Clock.DURATION
    ages = np.array([record.age for record in aged])
    firsts = np.array([record.time.min() for record in aged])
    lasts = np.array([record.time.max() for record in aged])
    if (firsts < np.where(ages < _YOUNG, ages, _SOON * ages)).any() or (lasts <= ages).any():
        return Clock.DURATION
    return _age_or_duration(aged[0], ages, firsts)


def _age_or_duration(record: Record, ages: Array, firsts: Array) -> Clock:
    """For times that start near the age at loading."""
    title = record.time_field.title
    are_several = len(set(ages)) > 1 and len(set(firsts)) > 1
    soon = np.minimum(_SOON * ages, np.maximum(_SOON_DAYS, _SOON_SHARE * ages))
    start_at_loading = ((firsts >= ages) & (firsts - ages <= soon)).all()
    is_symbol = plain_name(record.time_field.name) == "t" and record.context.options.age is None
    if start_at_loading and (are_several or (is_symbol and ages[0] >= _YOUNG)):
        record.note(
            "times",
            f"{title} starts at the age at loading and was read as the age of the concrete. If it "
            "is the load duration, give " + option("time_is", "duration") + ".",
        )
        return Clock.AGE
    if not are_several and (ages[0] < _YOUNG or firsts[0] > _LATE * ages[0]):
        record.note(
            "times",
            f"{title} was read as the load duration. If it is the age of the concrete, give "
            + option("time_is", "age")
            + ".",
        )
        return Clock.DURATION
    raise record.question(
        f"{title} starts at {firsts[0]:g} d, and loading was at {ages[0]:g} d, so it could be the "
        "age of the concrete or the load duration. Give "
        + option("time_is", "age")
        + " or "
        + option("time_is", "duration")
        + ".",
        "time_is",
    )


def clock_of(record: Record, plain_time: Clock) -> Clock:
    """`plain_time` is what a column headed only "time" counts."""
    field, given = record.time_field, record.context.options.time_is
    if field.role is Role.DATE:
        return Clock.DATE
    if field.role is Role.DURATION and field.mentions(Tag.SINCE_DRYING):
        return Clock.DRYING
    if given:
        return Clock(given)
    return plain_time if field.role is Role.TIME else Clock(field.role.value)


def days_per_unit(record: Record) -> float:
    """Of the numbers in its time column. Hours and minutes count in seconds."""
    field = record.time_field
    if field.column.clock_parts:
        is_minutes = field.column.clock_parts == 2 and field.heading.unit_text.startswith("m")
        return 1 / SECONDS_PER_DAY / (60 if is_minutes else 1)
    return field.heading.unit.factor if field.heading.unit else 1.0


def find_timeline(record: Record, clock: Clock, seen: float | None) -> Timeline:
    """`seen` is the time of the first reading under load, if earlier ones show that it came."""
    loaded = _loading_date(record, seen) if clock is Clock.DATE else record.dates.loaded
    age = _age_by_dates(record, loaded)
    if clock is Clock.DATE and loaded is not None:
        return Timeline(clock, loaded, age)
    given = record.context.options.loading_time
    moment = None if given is None else given * days_per_unit(record)
    if clock is Clock.AGE:
        origin = next((time for time in (moment, age, seen) if time is not None), None)
        if origin is None:
            raise record.question(
                f"{record.time_field.title} is the age of the concrete, so the age at loading is "
                "needed. Give "
                + option("age")
                + ", or "
                + option("time_is", "duration")
                + " if it counts from loading.",
                "age",
            )
        return Timeline(clock, origin, origin)
    drying_age = record.conditions.drying_age
    if moment is None and clock is Clock.DRYING and age is not None and drying_age is not None:
        moment = age - drying_age
    return Timeline(clock, _start_of_durations(record, seen) if moment is None else moment, age)


def _age_by_dates(record: Record, loaded: float | None) -> float | None:
    if record.dates.cast is None or loaded is None:
        return record.age
    between = (loaded - record.dates.cast) / SECONDS_PER_DAY
    if between <= 0:
        raise record.question(
            "the date of loading is not after the date of casting. Give "
            + option("cast")
            + " and "
            + option("loaded")
            + ", or check "
            + option("date_order")
            + ".",
            "cast",
        )
    if record.age is not None and abs(record.age - between) > 1:
        record.note(
            "times",
            f"the dates make the age at loading {between:.4g} d, but the stated {record.age:g} d "
            "is used.",
        )
    return between if record.age is None else record.age


def _start_of_durations(record: Record, seen: float | None) -> float:
    """A logger may have been started before the load came."""
    unloaded_late = seen is not None and record.time[record.time < seen].max(initial=0) > 0
    if (origin := _by_dates_beside(record)) is not None:
        evidence = "the dates put the loading"
    elif seen is not None and unloaded_late:
        origin, evidence = seen, "the load comes"
    elif (origin := _by_instrument(record)) is not None:
        evidence = "the instrument's clock includes the wait before loading, which is put"
    elif (origin := _by_crowded_start(record)) is not None:
        evidence = "the first readings change as they do just after loading, which is put"
    else:
        return 0.0
    unit = days_per_unit(record)
    unit_text = "s" if record.time_field.column.clock_parts else record.time_field.heading.unit_text
    record.note(
        "times",
        f"{evidence} at {origin / unit:.6g} {unit_text}; durations are counted from there. To set "
        "another moment, give " + option("loading_time") + ".",
    )
    return origin


def _by_dates_beside(record: Record) -> float | None:
    loaded, start, field = record.dates.loaded, record.dates.clock_start, record.time_field
    may_run_early = field.role is Role.TIME or "elapsed" in plain_name(field.name)
    if loaded is None or start is None or not may_run_early or not loaded % SECONDS_PER_DAY:
        return None
    return (loaded - start) / SECONDS_PER_DAY if abs(loaded - start) > _ONE_MOMENT else None


def _by_instrument(record: Record) -> float | None:
    moment = record.context.table.loading_time
    return None if moment is None or record.time_field.index else moment * days_per_unit(record)


def _by_crowded_start(record: Record) -> float | None:
    """No material creeps much between the times 5.01 and 5.1, unless it was loaded at about 5."""
    time, value = record.time, record.gauges[0]
    is_plain = record.time_field.role is Role.TIME and not record.context.options.time_is
    if not is_plain or time.size < 6 or not 0 < time[3] - time[0] < _CROWDED * time[0]:
        return None
    steps = np.diff(value[:4]) / (value[-1] - value[0])
    spreads_out = time[-1] - time[-2] > 10 * (time[1] - time[0]) > 0
    is_clear = (steps > 0).all() and abs(value[3] - value[0]) > _NOISES * scatter(value)
    if not (spreads_out and is_clear and steps.sum() > _EARLY_TRAVEL):
        return None
    return float(2 * time[0] - time[1])


def _loading_date(record: Record, seen: float | None) -> float:
    loaded, cast = record.dates.loaded, record.dates.cast
    if loaded is not None and (record.context.options.loaded or loaded % SECONDS_PER_DAY):
        return loaded
    if seen is not None and (loaded is None or 0 <= seen - loaded < SECONDS_PER_DAY):
        record.note(
            "times",
            f"the load comes at {date_text(seen)}; durations are counted from there. To set "
            "another moment, give " + option("loaded") + ".",
        )
        return seen
    if loaded is None and cast is not None and record.age is not None:
        loaded = cast + record.age * SECONDS_PER_DAY
    if loaded is None:
        raise record.question(
            f"{record.time_field.title} holds dates, so the moment of loading is needed. If it was "
            "at the first reading, give " + option("loaded", date_text(record.time[0])) + ".",
            "loaded",
        )
    that_day = record.time[(record.time >= loaded) & (record.time < loaded + SECONDS_PER_DAY)]
    if that_day.size and that_day[0] > loaded and not loaded % SECONDS_PER_DAY:
        raise record.question(
            "the date of loading has no time of day, but the readings have. If it was at the first "
            "of that day, give " + option("loaded", date_text(that_day[0])) + ".",
            "loaded",
        )
    return loaded


def unloading_moment(record: Record, timeline: Timeline) -> float | None:
    """On the record's clock, if an option, a line or a block of recovery gives it."""
    given, dates = record.context.options.unloading_time, record.dates
    if timeline.clock is Clock.DATE:
        return dates.unloaded or record.recovery_from
    if given is not None:
        return given * days_per_unit(record)
    if dates.unloaded is not None and dates.loaded is not None:
        return timeline.origin + (dates.unloaded - dates.loaded) / SECONDS_PER_DAY
    return record.recovery_from
