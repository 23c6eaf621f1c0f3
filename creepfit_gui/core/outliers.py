"""Single readings that no material can have given, such as one with a slipped decimal point.

They are found from their neighbours alone, so that every model is judged on the same readings.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array

_FEWEST_READINGS = 5
_LEAST_SHARE = 0.15
"""An outlier is off by more than this share of its neighbours,"""
_LEAST_NOISES = 10.0
"""and by more than this many times the usual roughness of the curve."""
_LEAP = 5.0
"""A last reading is an outlier if it doubles the curve at this many times the rate before it."""


def find_outliers(
    duration: Array, value: Array, steps: Sequence[tuple[float, float]] = ()
) -> NDArray[np.intp]:
    """Their rows, in a curve with rising durations. Each load step is looked at alone."""
    ends = np.searchsorted(duration, [start for start, _ in steps[1:]], side="right").tolist()
    found = [np.zeros(0, dtype=np.intp)]
    for first, end in pairwise([0, *ends, duration.size]):
        if end - first >= _FEWEST_READINGS:
            rows = slice(first, end)
            is_last_step = end == duration.size
            found.append(first + _in_one_step(duration[rows], value[rows], is_last_step))
    return np.concatenate(found)


def _in_one_step(x: Array, y: Array, is_last_step: bool) -> NDArray[np.intp]:
    noise = _LEAST_NOISES * float(np.median(np.abs(np.diff(y, 2)))) / 2
    before, after = y[:-2], y[2:]
    beyond = np.maximum(y[1:-1] - np.maximum(before, after), np.minimum(before, after) - y[1:-1])
    # The neighbours must agree with each other, or the reading next to an outlier would be one.
    limit = np.maximum(np.abs(after - before), _LEAST_SHARE * np.abs(before + after) / 2)
    is_outlier = np.zeros(y.size, dtype=bool)
    is_outlier[1:-1] = beyond > np.maximum(limit, noise)
    trend = np.sign(np.median(np.diff(y)))
    if not is_outlier[1:3].any():
        is_outlier[0] = _is_against(trend, y[1] - y[0], y[1], noise)
    # Before a further step, the last reading may already feel it.
    if is_last_step and not is_outlier[-3:].any():
        is_outlier[-1] = _is_against(trend, y[-1] - y[-2], y[-2], noise) or _leaps(x, y, noise)
    return np.flatnonzero(is_outlier)


def _is_against(trend: float, change: float, neighbour: float, noise: float) -> bool:
    return -trend * change > max(_LEAST_SHARE * abs(neighbour), noise)


def _leaps(x: Array, y: Array, noise: float) -> bool:
    change, earlier = abs(y[-1] - y[-2]), abs(y[-2] - y[-4])
    is_faster = change * (x[-2] - x[-4]) > _LEAP * earlier * (x[-1] - x[-2])
    return is_faster and change > max(abs(y[-2]), noise)
