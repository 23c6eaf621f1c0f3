"""Readings that look like outliers beside a fit."""

import math

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Curve
from creepfit_gui.fitting.points import DENSE, average_in_bins, in_range, robust_deviation
from creepfit_gui.fitting.result import FitResult

_FEWEST_READINGS = 8
_SMALL_VALUE = 0.2
"""Below this share of the largest value, the noise is taken to fall no further."""
_LEAST_NOISE = 1e-3
_MARGIN = 2.5
"""Standard deviations beyond the largest residual that chance would give."""


def fit_at_readings(result: FitResult, curve: Curve) -> Array:
    """The fit at every reading; on a dense record, interpolated."""
    if curve.duration.size <= DENSE:
        return result.on_curve(curve, curve.duration)
    x = average_in_bins(curve.duration, curve.value, curve.load_steps)[0]
    x = np.concatenate([curve.duration[:1], x, curve.duration[-1:]])
    return np.interp(curve.duration, x, result.on_curve(curve, x))


def suspected_outliers(result: FitResult, curve: Curve, fitted: Array) -> NDArray[np.intp]:
    """The fitted readings that stand far off both the fit and their neighbours."""
    from scipy.ndimage import median_filter

    rows = np.flatnonzero(in_range(curve, result.settings))
    if rows.size < _FEWEST_READINGS or not np.isfinite(fitted).all():
        return rows[:0]
    size = np.maximum(np.abs(fitted[rows]), _SMALL_VALUE * np.abs(fitted).max() or 1.0)
    residual = (curve.value - fitted)[rows] / size
    # Differences between neighbours see the noise, but not the model's slow misfit.
    noise = max(robust_deviation(np.diff(residual)) / math.sqrt(2), _LEAST_NOISE)
    largest_by_chance = math.sqrt(2 * math.log(rows.size))
    limit = (largest_by_chance + _MARGIN) * noise
    local = residual - median_filter(residual, size=5, mode="mirror")
    return rows[(np.abs(local) > limit) & (np.abs(residual) > limit)]
