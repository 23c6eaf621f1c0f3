"""Load steps from a logged stress, which has the noise of a load cell on it."""

from dataclasses import dataclass

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import option
from creepfit_gui.core.statistics import typical
from creepfit_gui.core.wording import percent
from creepfit_gui.reading import limits
from creepfit_gui.reading.columns.fields import columns_option
from creepfit_gui.reading.reduction.records import Record

NO_LOAD = 0.05
"""Changes smaller than this share of the highest load are noise, or the drift of the rig."""
RAMP_DAYS = 1 / 24
_RAMP_SHARE = 0.01
"""A load that is reached within RAMP_DAYS and this share of the test was put on at once."""
_NOISES = 7
_SEATING_LOAD = 0.1
"""Of the greatest load."""
_SEATING_SHARE = 0.05
"""Of the test's length."""


@dataclass(frozen=True)
class Plateau:
    start: int
    """The position of its first reading."""
    level: float


def find_plateaus(record: Record) -> list[Plateau]:
    """Stretches of steady load, for readings in order of time. A slow ramp becomes stairs."""
    load, field = record.load, record.series.load
    if load is None or field is None:
        return []
    low, high = float(load.min()), float(load.max())
    peak = max(-low, high)
    tolerance = NO_LOAD * peak
    if high - low <= tolerance:
        return [Plateau(0, typical(load))]
    if load.size > 20:
        noise = typical(np.abs(np.diff(load[:100_000])))
        tolerance = min(max(tolerance, _NOISES * noise), 4 * tolerance)
    plateaus: list[Plateau] = []
    start = 0
    while start < load.size:
        stop = first_beyond(load, start, load[start], tolerance)
        level = typical(load[start:stop])
        level = 0.0 if abs(level) < 0.4 * NO_LOAD * peak else level
        if plateaus and abs(level - plateaus[-1].level) <= 0.8 * tolerance:
            start = plateaus.pop().start
            level = typical(load[start:stop]) if level else 0.0
        plateaus.append(Plateau(start, level))
        start = stop
        if len(plateaus) > limits.LOAD_STEPS:
            raise record.question(
                f"the load changes more than {limits.LOAD_STEPS:,} times. Ignore its column with "
                + columns_option(record.context.options, {field: "ignore"})
                + ", and give "
                + option("stress")
                + " and "
                + option("load_steps")
                + ".",
                "columns",
            )
    return plateaus


def first_beyond(load: Array, start: int, level: float, tolerance: float) -> int:
    """The first position from `start` on that is so far from `level`, or else the size."""
    size = 64
    while start < load.size:
        beyond = np.abs(load[start : start + size] - level) > tolerance
        if beyond.any():
            return start + int(beyond.argmax())
        start, size = start + size, 2 * size
    return load.size


def without_seating_load(record: Record, plateaus: list[Plateau], days: Array) -> list[Plateau]:
    """Gauges are often zeroed under a small load that seats the specimen. Loads count from it."""
    if len(plateaus) < 2 or not plateaus[0].level:
        return plateaus
    seat, peak = plateaus[0].level, max((plateau.level for plateau in plateaus), key=abs)
    is_brief = days[plateaus[1].start] - days[0] <= _SEATING_SHARE * (days[-1] - days[0])
    if not (is_brief and 0 < seat / peak <= _SEATING_LOAD and plateaus[1].start > 1):
        return plateaus
    record.note(
        "load steps",
        f"the first load, {percent(seat / peak)} of the greatest, is taken to seat the specimen. "
        "Loads and strains count from it.",
    )
    return [
        Plateau(
            plateau.start, plateau.level - seat if plateau.level / peak > _SEATING_LOAD else 0.0
        )
        for plateau in plateaus
    ]


def first_held(plateaus: list[Plateau], days: Array) -> int:
    """Which plateau is the first load that was held, after a quick ramp or trial loads."""
    first = next((n for n, plateau in enumerate(plateaus) if plateau.level), 0)
    longest_ramp = min(RAMP_DAYS, _RAMP_SHARE * (days[-1] - days[plateaus[first].start]))
    held = first
    for later in range(first + 1, len(plateaus)):
        if days[plateaus[later].start] - days[plateaus[first].start] > longest_ramp:
            break
        if plateaus[later].level / plateaus[held].level > 1 + NO_LOAD / 2:
            held = later
    return held


def load_steps(plateaus: list[Plateau], duration: Array) -> tuple[tuple[float, float], ...]:
    """The steps relative to the first plateau, in the form that `Curve` takes."""
    steps = {0.0: 1.0}
    for plateau in plateaus[1:]:
        start = _step_time(duration, plateau.start)
        if start > 0:
            steps[start] = plateau.level / plateaus[0].level + 0.0
    return tuple(steps.items()) if len(steps) > 1 else ()


def _step_time(duration: Array, first: int) -> float:
    """When the load changed, between two readings. Labs read most often just after a change."""
    before, after = float(duration[first - 1]), float(duration[first])
    gap = after - before
    if gap == 0:
        return before
    earlier = before - duration[first - 2] if first > 1 else np.inf
    later = duration[first + 1] - after if first + 1 < duration.size else np.inf
    if gap >= 0.5 * earlier and later < 0.5 * gap:
        return after - 1e-9 * gap
    # The last of several readings at a step would count as taken after it.
    return before + 1e-9 * gap if earlier == 0 else before
