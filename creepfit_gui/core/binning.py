"""Bins of readings, of equal width in the log of the time since the last change of load."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array

_OFFSET = 0.4321
"""The shift of the bins' edges, as a share of a bin. It keeps round durations off the edges, where
rounding would decide their bin."""


def first_rows(
    duration: Array, per_decade: int, steps: Sequence[tuple[float, float]] = ()
) -> NDArray[np.intp]:
    """The first row of each bin of the rising `duration`. No bin reaches across a load step.

    Readings at duration 0 share a bin. Those at a later step stay single, since only their order
    tells "before" from "after".
    """
    starts = [start for start, _ in steps] or [0.0]
    firsts = [np.zeros(1, dtype=np.intp)]
    for start, end in pairwise([*starts, np.inf]):
        at_step = int(np.searchsorted(duration, start, side="left"))
        after_step = int(np.searchsorted(duration, start, side="right"))
        next_step = int(np.searchsorted(duration, end, side="left"))
        firsts.append(np.arange(at_step if start else after_step, after_step + 1))
        if after_step < next_step:
            low, high = per_decade * np.log10(duration[[after_step, next_step - 1]] - start)
            edges = start + 10 ** ((np.arange(np.floor(low), high + 1) - _OFFSET) / per_decade)
            firsts.append(np.clip(np.searchsorted(duration, edges), after_step, next_step))
    rows = np.unique(np.concatenate(firsts))
    return rows[rows < duration.size]


def bin_means(duration: Array, value: Array, firsts: NDArray[np.intp]) -> tuple[Array, Array]:
    """The mean duration and value of the bins that start at the rows `firsts`."""
    counts = np.diff(firsts, append=duration.size)
    mean_duration = np.add.reduceat(duration, firsts) / counts
    # The mean of equal durations must be that duration, not its neighbour in floating point.
    mean_duration = np.clip(mean_duration, duration[firsts], duration[firsts + counts - 1])
    return mean_duration, np.add.reduceat(value, firsts) / counts
