"""A record against load duration: its readings before loading, on the ramp, and its load steps."""

from dataclasses import dataclass

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import option
from creepfit_gui.core.remarks import Severity
from creepfit_gui.core.wording import counted
from creepfit_gui.reading.notation.dates import SECONDS_PER_DAY
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notices import Rows, name_rows
from creepfit_gui.reading.reduction import loads
from creepfit_gui.reading.reduction.onset import Onset, logged_onset, shown_onset
from creepfit_gui.reading.reduction.records import Record
from creepfit_gui.reading.reduction.timing import (
    Clock,
    Timeline,
    clock_of,
    find_timeline,
    unloading_moment,
)
from creepfit_gui.reading.reduction.unheld import refuse_if_not_held

Steps = tuple[tuple[float, float], ...]
_CLEAR_JUMP = 0.1
"""Of the range of the readings."""
_SHORTEST_TEST = 3  # readings
_LISTED_STEPS = 8


@dataclass(frozen=True, kw_only=True)
class Phases:
    record: Record
    """In order of time."""
    timeline: Timeline
    duration: Array
    """Of every reading, negative before loading."""
    unloaded: int
    """The count of readings without any load."""
    start: int
    """The position of the first reading under the full load."""
    level: float | None
    """The first load that the load column shows to be held."""
    steps: Steps


def find_phases(record: Record, plain_time: Clock) -> Phases:
    """`plain_time` is what a column headed only "time" counts."""
    record = _in_order(record)
    clock = clock_of(record, plain_time)
    days = record.time / SECONDS_PER_DAY if clock is Clock.DATE else record.time
    refuse_if_not_held(record, days)
    plateaus = loads.without_seating_load(record, loads.find_plateaus(record), days)
    held = loads.first_held(plateaus, days) if plateaus else 0
    if record.load is not None and len(plateaus) > 1:
        onset = logged_onset(record.load, plateaus, held)
    else:
        onset = shown_onset(record, days)
    timeline = find_timeline(record, clock, float(record.time[onset.held]) if onset else None)
    duration = timeline.durations(record.time)
    unloaded, start = _rows_before_load(record, onset, _rows_before_moment(record, duration))
    _note_early_rows(record, timeline, unloaded, start)
    return Phases(
        record=record,
        timeline=timeline,
        duration=duration,
        unloaded=unloaded,
        start=start,
        level=plateaus[held].level if plateaus else None,
        steps=_load_steps(record, timeline, duration, plateaus[held:]),
    )


def _in_order(record: Record) -> Record:
    time = record.time
    falls = np.flatnonzero(time[1:] < time[:-1]) + 1
    if not falls.size:
        return record
    if not (time[1:] > time[:-1]).any():
        return record.take(slice(None, None, -1))
    lengths = np.diff(falls, prepend=0, append=time.size)
    goes_back_to_its_start = (time[falls] <= time[np.append(0, falls[:-1]) + 1]).all()
    if lengths.min() >= _SHORTEST_TEST and goes_back_to_its_start:
        record.note(
            "times",
            f"the time starts again in {name_rows(record.rows[falls])}, but nothing tells the "
            "tests apart, so they form one curve. Add a specimen column, or name it with "
            + option("columns")
            + ".",
        )
    return record.in_order()


def _rows_before_moment(record: Record, duration: Array) -> int:
    """With a gauge's reading just before loading, if the one just after has the same time."""
    row, value = int(np.searchsorted(duration, 0)), record.gauges[0]
    if record.quantity is not Role.STRAIN or record.context.options.zero or row + 2 >= value.size:
        return row
    if not duration[row] == duration[row + 1] == 0 < duration[row + 2]:
        return row
    share = (value[row + 1] - value[row]) / (value[-1] - value[row])
    return row + 1 if _CLEAR_JUMP < share <= 1 else row


def _rows_before_load(record: Record, onset: Onset | None, by_clock: int) -> tuple[int, int]:
    """The counts of readings without any load, and of those without the full load."""
    if record.context.options.zero == "first":
        return 1, max(by_clock, onset.held if onset else 1)
    if onset is None or (not onset.is_logged and _clock_is_trusted(record, onset, by_clock)):
        return by_clock, by_clock
    return onset.unloaded, max(by_clock, onset.held)


def _clock_is_trusted(record: Record, onset: Onset, row: int) -> bool:
    """Over the shape of the readings: if the user says so, or the strain jumps there too."""
    options, value = record.context.options, record.gauges[0]
    if row == 0:
        return options.loading_time is not None or (options.zero == "none" and onset.held == 1)
    if row == value.size or record.quantity is not Role.STRAIN:
        return False
    step, after = np.abs(np.diff(value[[row - 1, row, min(row + 1, value.size - 1)]]))
    is_clear = step > _CLEAR_JUMP * (np.nanmax(value) - np.nanmin(value))
    return bool(is_clear and after < step / 2 and onset.held == onset.unloaded)


def _note_early_rows(record: Record, timeline: Timeline, unloaded: int, start: int) -> None:
    is_by_age = timeline.clock is Clock.AGE
    when = f"before loading at {timeline.origin:g} d." if is_by_age else "before loading."
    hint = (
        f" The {record.time_field.title} was read as the age of the concrete; if it is the load "
        "duration, give " + option("time_is", "duration") + "."
    )
    if start >= record.rows.size:
        moment = "loaded" if timeline.clock is Clock.DATE else "loading_time"
        remedy = hint if is_by_age else " Check the times and " + option(moment) + "."
        raise Question(
            f"{record.place}, {name_rows(record.rows)}: every reading is {when}" + remedy,
            "time_is" if is_by_age else moment,
        )
    # Gauges are often read long before loading, but nothing is read at the age zero.
    is_a_gauge = record.quantity is Role.STRAIN and record.time[0] > 0
    if is_by_age and record.time[0] < timeline.origin / 2 and not is_a_gauge:
        _note_left_out(record, record.rows[:unloaded], when + hint, Severity.CAUTION)
    else:
        _note_left_out(record, record.rows[:unloaded], when)
    _note_left_out(record, record.rows[unloaded:start], "before the load was fully on.")


def _note_left_out(
    record: Record, rows: Rows, when: str, severity: Severity = Severity.INFORMATION
) -> None:
    if rows.size:
        text = f"{counted(rows.size, 'row')} left out of the curve ({name_rows(rows)}): read "
        record.note("early readings", text + when, severity)


def _load_steps(
    record: Record, timeline: Timeline, duration: Array, plateaus: list[loads.Plateau]
) -> Steps:
    if given := record.context.options.load_steps:
        return given
    logged = loads.load_steps(plateaus, duration)
    moment = unloading_moment(record, timeline)
    if moment is not None:
        off = float(timeline.durations(np.array([moment]))[0])
        if off <= 0:
            name = "unloaded" if timeline.clock is Clock.DATE else "unloading_time"
            text = "the load cannot come off before it is put on. Check " + option(name) + "."
            raise record.question(text, name)
        return _unloaded_at(off, logged) if off < duration[-1] else logged
    if logged:
        shown = [f"{time:.6g}:{share:.3g}" for time, share in logged[:_LISTED_STEPS]]
        if logged[_LISTED_STEPS:]:
            shown.append("…")
        record.note(
            "load steps",
            f"the load changes, and was read as the steps {','.join(shown)} (days:share of the "
            "first load). To correct them, give " + option("load_steps") + ".",
            Severity.INFORMATION,
        )
    return logged


def _unloaded_at(duration: float, logged: Steps) -> Steps:
    """The moment replaces the unloading that a load column shows, and all after it."""
    off = next((time for time, share in logged if not share), np.inf)
    earlier = [step for step in logged if step[0] < min(duration, off)]
    return (*(earlier or [(0.0, 1.0)]), (duration, 0.0))
