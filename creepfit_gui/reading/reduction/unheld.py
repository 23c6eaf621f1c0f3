"""Tests of strength and of fatigue, which log the same columns as one of creep."""

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.reading.columns.refusals import other_test
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.reduction.records import Record

_LONGEST = 1.0
"""[d]. A load that changes over a longer time is a history that creep can be fitted to."""
_FEWEST_READINGS = 5
_LEAST_CHANGE = 0.2
"""Of the peak."""
_RISING_UNTIL = 0.6
"""A load that still rises at this share of the test was never held."""
_MOSTLY = 0.7
_STILL = 0.002
"""A step below this share of the peak is none."""
_CYCLES = 3
_IN_BETWEEN = 0.12
"""A wave spends more than this share of its time in the middle third of its range; steps less."""


def refuse_if_not_held(record: Record, days: Array) -> None:
    field, load = record.series.load, record.load
    if field is None or load is None or field.chosen or field.role is Role.LOAD_SIGNAL:
        return
    if load.size < _FEWEST_READINGS or days[-1] - days[0] > _LONGEST:
        return
    if record.context.options.load_steps or np.ptp(load) <= _LEAST_CHANGE * np.abs(load).max():
        return
    if _is_a_wave(load):
        raise other_test(record.context, "a cyclic test", f"{field.title} swings to and fro")
    if _keeps_rising(np.abs(load), days):
        kind = "a test at a rising load, such as one of strength"
        raise other_test(record.context, kind, f"{field.title} is never held")


def _is_a_wave(load: Array) -> bool:
    thirds = np.digitize(load, np.linspace(load.min(), load.max(), 4)[1:3])
    ends = thirds[thirds != 1]
    swings = np.count_nonzero(np.diff(ends))
    is_moving = np.median(np.abs(np.diff(load))) * load.size > np.ptp(load) * swings / 4
    return bool(swings >= 2 * _CYCLES and np.mean(thirds == 1) > _IN_BETWEEN and is_moving)


def _keeps_rising(size: Array, days: Array) -> bool:
    peak = int(size.argmax())
    if peak < _FEWEST_READINGS - 1 or days[peak] - days[0] <= _RISING_UNTIL * (days[-1] - days[0]):
        return False
    steps = np.diff(np.interp(np.linspace(days[0], days[peak], 40), days, size))
    readings = np.diff(size[np.unique(np.linspace(0, peak, 40).astype(int))])
    return all(np.mean(rises > _STILL * size[peak]) > _MOSTLY for rises in (steps, readings))
