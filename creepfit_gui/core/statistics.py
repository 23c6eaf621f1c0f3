"""The level and the noise of readings, at a cost that does not grow with a logger's record."""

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
    """Of single readings, from second differences. Too few readings do not show it."""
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

Range = tuple[Array, Array]
"""The low and the high ends of some intervals."""


class Estimate(NamedTuple):
    """A value and its 90 % interval."""

    value: float
    low: float
    high: float


def central_range(draws: Array) -> Range:
    """The central 90 % of the draws, which run along the first axis.

    Draws that are not finite do not count, and the ends are NaN where none is. The quantiles are
    those of Harrell and Davis (1982), a weighted mean of the sorted draws. A plain percentile
    follows a single draw, and puts a kink into a band's edge wherever two draws cross.
    """
    from scipy.special import betainc

    usable = np.isfinite(draws).reshape(len(draws), -1)
    ordered = np.sort(np.where(usable, draws.reshape(usable.shape), np.nan), axis=0)
    counts = usable.sum(axis=0)
    ends = np.full((2, counts.size), np.nan)
    tails = np.array(TAILS)[:, None]
    for count in np.unique(counts[counts > 0]):
        ranks = np.linspace(0.0, 1.0, count + 1)
        weights = np.diff(betainc(tails * (count + 1), (1 - tails) * (count + 1), ranks))
        ends[:, counts == count] = weights @ ordered[:count, counts == count]
    return ends[0].reshape(draws.shape[1:]), ends[1].reshape(draws.shape[1:])
