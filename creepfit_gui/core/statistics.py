"""Statistics of readings (their level and noise) and of random draws (their 90 % intervals).

`typical` and `scatter` use about 20 000 readings at most, so a logger's record costs no more.
"""

from typing import NamedTuple

import numpy as np

from creepfit_gui.core.arrays import Array

_FEWEST_FOR_SCATTER = 12
_SELECTED = 20_000


def even_selection(numbers: Array) -> Array:
    """Every n-th number, about 20 000 at most. Arrays of one length give the same rows."""
    return numbers[:: numbers.size // _SELECTED + 1]


def typical(numbers: Array) -> float:
    """The median of an even selection."""
    return float(np.median(even_selection(numbers)))


def scatter(value: Array) -> float:
    """The standard deviation of single readings, estimated from second differences.

    The result is 0 if there are too few readings to show it.
    """
    if value.size < _FEWEST_FOR_SCATTER:
        return 0.0
    bends = np.abs(np.diff(value[:_SELECTED], 2))
    # The median of their size is 0.6745 √6 standard deviations.
    return float(np.median(bends[~np.isnan(bends)])) / 1.65 if (bends >= 0).any() else 0.0


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values)))) if values.size else 0.0


def robust_deviation(residual: Array) -> float:
    """The standard deviation of normal noise, from its median size."""
    return 1.4826 * float(np.median(np.abs(residual)))


# Intervals

LEVEL = 0.90
"""The share of the cases that every interval and band of the program is meant to hold."""
TAILS = (0.5 - LEVEL / 2, 0.5 + LEVEL / 2)
_NEAR_LEVELS = np.linspace(-0.03, 0.03, 13)
"""Offsets from a tail's level. They leave out the outermost 2 % of draws, which may be extreme."""
_NEAR_WEIGHTS = 0.04 - np.abs(_NEAR_LEVELS)

Range = tuple[Array, Array]
"""The low and the high ends of some intervals."""


class Estimate(NamedTuple):
    """A value and its 90 % interval."""

    value: float
    low: float
    high: float


def central_range(draws: Array) -> Range:
    """The central 90 % of the draws, which run along the first axis.

    Draws that are not finite do not count, and the ends are NaN where none is. Each end is a
    weighted mean of the quantiles around it. A single quantile follows a single draw, and would
    put a kink into a band's edge wherever two draws cross.
    """
    usable = np.isfinite(draws)
    some = usable.any(axis=0)
    filled = np.where(usable, draws, np.where(some, np.nan, 0.0))
    quantile = np.quantile if usable.all() else np.nanquantile  # the latter is slow
    around_ends = quantile(filled, np.add.outer(_NEAR_LEVELS, TAILS), axis=0)
    low, high = np.average(around_ends, axis=0, weights=_NEAR_WEIGHTS)
    return np.where(some, low, np.nan), np.where(some, high, np.nan)
