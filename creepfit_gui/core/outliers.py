"""Outliers: single readings that no material can have given, as after a slipped decimal point.

There are three rules, from the strictest to the most sensitive:

- `find_outliers` judges a reading by its neighbours alone. A robust fit leaves these out, so every
  model is judged on the same readings.
- `first_reading_is_off` and `last_reading_leaps` let the file reader point out a suspect end of a
  curve. They leave nothing out.
- `outliers_beside_fit` also uses a fit. The plot of the residuals circles these.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.statistics import robust_deviation, scatter

_FEWEST_READINGS = 5
_LEAST_SHARE = 0.15
"""The share of its neighbours' value by which an outlier is off, at the least."""
_ROUGHNESS_MULTIPLE = 10.0
"""The multiple of the curve's usual roughness by which an outlier is also off, at the least."""
_LEAP = 5.0
"""The multiple of the earlier rate above which a last reading that doubles the curve is an
outlier."""


def find_outliers(
    duration: Array,
    value: Array,
    steps: Sequence[tuple[float, float]] = (),
    least_jump: float = 0.0,
) -> NDArray[np.intp]:
    """The rows of the outliers in a curve with rising durations.

    Each load step is looked at alone. A reading within `least_jump` of its neighbour is no outlier.
    """
    ends = np.searchsorted(duration, [start for start, _ in steps[1:]], side="right").tolist()
    found = [np.zeros(0, dtype=np.intp)]
    for first, end in pairwise([0, *ends, duration.size]):
        if end - first >= _FEWEST_READINGS:
            step = slice(first, end)
            is_last_step = end == duration.size
            found.append(first + _in_one_step(duration[step], value[step], is_last_step))
    rows = np.concatenate(found)
    neighbours = np.where(rows == 0, 1, rows - 1)
    return rows[np.abs(value[rows] - value[neighbours]) > least_jump]


def _in_one_step(x: Array, y: Array, is_last_step: bool) -> NDArray[np.intp]:
    noise = _ROUGHNESS_MULTIPLE * float(np.median(np.abs(np.diff(y, 2)))) / 2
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


# The ends of a curve, which have a neighbour on one side only

NOTABLE_NOISES = 8
"""The number of standard deviations of the readings beyond which a change is not noise."""


def first_reading_is_off(value: Array, *, rises: bool) -> bool:
    """Whether the first reading is far from the curve, which as a whole `rises` or falls."""
    value = value[:50]
    rise = (value[1] - value[0]) * (1 if rises else -1)
    scale, noise = max(abs(value[1]), abs(value[0])), scatter(value[1:])
    goes_back = rise < -max(0.1 * scale, 5 * noise)
    leaps = rise > max(0.6 * scale, 4 * abs(value[3] - value[1]), NOTABLE_NOISES * noise)
    second_is_off = abs(value[2] - value[0]) < abs(value[2] - value[1])
    return bool(goes_back or leaps) and not second_is_off


def last_reading_leaps(duration: Array, value: Array) -> bool:
    """Whether a rising curve ends in a spike. Unlike one within the curve, no fall reveals it."""
    x, y = duration[-3:], value[-3:]
    is_faster = (y[2] - y[1]) * (x[1] - x[0]) > 2 * (y[1] - y[0]) * (x[2] - x[1])
    return bool(is_faster and y[2] > 1.5 * value[:-1].max() > 0)


# Outliers beside a fit

_FEWEST_RESIDUALS = 8
_SMALL_VALUE = 0.2
"""The share of the largest value below which the noise is taken to fall no further."""
_LEAST_NOISE = 1e-3
_MARGIN = 2.5
"""The margin, in standard deviations, beyond the largest residual that chance would give."""


def outliers_beside_fit(value: Array, fitted: Array, used: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The rows of the `used` readings that stand far off both the fit and their neighbours."""
    from scipy.ndimage import median_filter

    rows = np.flatnonzero(used)
    if rows.size < _FEWEST_RESIDUALS or not np.isfinite(fitted).all():
        return rows[:0]
    size = np.maximum(np.abs(fitted[rows]), _SMALL_VALUE * np.abs(fitted).max() or 1.0)
    residual = (value - fitted)[rows] / size
    # Differences between neighbours see the noise, but not the model's slow misfit.
    noise = max(robust_deviation(np.diff(residual)) / math.sqrt(2), _LEAST_NOISE)
    largest_by_chance = math.sqrt(2 * math.log(rows.size))
    limit = (largest_by_chance + _MARGIN) * noise
    local = residual - median_filter(residual, size=5, mode="mirror")
    return rows[(np.abs(local) > limit) & (np.abs(residual) > limit)]
