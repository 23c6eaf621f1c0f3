"""The changes of load in a test, and their superposition at a cost that is linear in their number.

Summing the response to every step at every later reading costs the product of the two numbers. For
many steps, the response is instead sampled on a grid of durations and ages. Between the ages it is
a spline. Along the duration it is a sum of exponentials, each of which carries all earlier steps
forward in one number (as in Bažant and Wu 1973).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.mechanics.chain_fitting import log_grid

Steps = Sequence[tuple[float, float]]
"""The load steps of a test, as pairs of the duration [d] and the level that holds from then on."""

MANY_STEPS = 30
"""The number of changes of load above which `SampledSuperposition` replaces the direct sum."""
_TIMES_PER_DECADE = 5
_SAMPLES_PER_DECADE = 8
_AGES_PER_DECADE = 7
_SPLINE_DEGREE = 5


class LoadChange(NamedTuple):
    start: float
    """The duration [d] at which the load changes."""
    size: float
    first_row: int
    """The row of the first reading that the change affects."""


def changes_of_load(x: Array, steps: Steps) -> list[LoadChange]:
    """The changes of load that affect a reading at any of the rising durations `x`.

    A reading at the very duration of a later step counts as taken before it, unless it is the last
    of several there.
    """
    if not steps:
        return [LoadChange(start=0.0, size=1.0, first_row=0)] if x.size else []
    starts, levels = np.array(steps, dtype=float).T
    at, after = (np.searchsorted(x, starts, side=side) for side in ("left", "right"))
    first_rows = np.where(after - at > 1, after - 1, after)
    first_rows[0] = 0
    sizes = np.diff(levels, prepend=0.0)
    changes = map(LoadChange, starts.tolist(), sizes.tolist(), first_rows.tolist())
    return [change for change in changes if change.size and change.first_row < x.size]


class Superposition:
    """The sum of a step response over the changes of load, at the rising durations `x`. With
    `creep_only`, each step's response at duration 0 is left out."""

    def __init__(self, x: Array, age: float, steps: Steps, creep_only: bool = False) -> None:
        self._x, self._age, self._creep_only = x, age, creep_only
        self._changes = changes_of_load(x, steps)
        self._sampled = None
        if len(self._changes) > MANY_STEPS:
            self._sampled = SampledSuperposition(x, age, self._changes, creep_only)

    def __call__(self, response: Callable[[Array, float], Array]) -> Array:
        """The summed response at `x`. `response` gives J or R for durations and a loading age."""
        if sampled := self._sampled:
            samples = [response(sampled.durations, age) for age in sampled.ages]
            return sampled.apply(np.concatenate(samples))
        total = np.zeros(self._x.size)
        for start, size, first_row in self._changes:
            total[first_row:] += size * response(self._x[first_row:] - start, self._age + start)
            if self._creep_only:
                total[first_row:] -= size * response(np.zeros(1), self._age + start)
        return total


class SampledSuperposition:
    """The superposition of many changes of load, as a linear map of samples of the step response.

    Give `apply` the step response at `durations`, for each of `ages` in turn.
    """

    def __init__(
        self, x: Array, age: float, changes: Sequence[LoadChange], creep_only: bool
    ) -> None:
        starts = np.array([change.start for change in changes])
        first_rows = [change.first_row for change in changes]
        latest = np.searchsorted(first_rows, np.arange(x.size), side="right") - 1
        elapsed = x - starts[np.maximum(latest, 0)]
        gaps = np.concatenate([elapsed, np.diff(starts)])
        shortest, longest = gaps[gaps > 0].min(), x[-1] - starts[0]
        self.durations = np.append(0.0, log_grid(shortest / 2, longest * 2, _SAMPLES_PER_DECADE))
        self._rates = np.append(0.0, 1 / log_grid(shortest / 4, longest * 10, _TIMES_PER_DECADE))
        self.ages, shares = _age_shares(age + starts)
        self._to_series = np.linalg.pinv(np.exp(-np.outer(self.durations[1:], self._rates)), 1e-11)
        self._series = np.zeros((x.size, self.ages.size, self._rates.size))
        self._instant = np.zeros((x.size, self.ages.size))
        self._carry(x, changes, shares, creep_only)

    def _carry(
        self, x: Array, changes: Sequence[LoadChange], shares: Array, creep_only: bool
    ) -> None:
        """Fill in the weight of each exponential, and of the response at duration 0."""
        carried, load, previous = np.zeros(self._series.shape[1:]), np.zeros(self.ages.size), 0.0
        ends = [change.first_row for change in changes[1:]] + [x.size]
        for change, share, end in zip(changes, shares, ends, strict=True):
            added = change.size * share
            earlier = carried * np.exp(-self._rates * (change.start - previous))
            carried, load, previous = earlier + added[:, None], load + added, change.start
            rows = slice(change.first_row, end)
            elapsed = x[rows] - change.start
            self._series[rows] = carried * np.exp(-np.outer(elapsed, self._rates))[:, None, :]
            at_once = change.first_row + np.flatnonzero(elapsed == 0)
            self._series[at_once], self._instant[at_once] = earlier, added
            if creep_only:
                self._instant[rows] -= load

    def apply(self, samples: Array) -> Array:
        """The response at the readings. Axes of `samples` after the first are kept."""
        table = samples.reshape(self.ages.size, self.durations.size, -1)
        coefficients = (self._to_series @ table[:, 1:]).reshape(-1, table.shape[2])
        total = self._series.reshape(len(self._series), -1) @ coefficients
        total += self._instant @ table[:, 0]
        return total.reshape(-1, *samples.shape[1:])

    def matrix_at(self, index: int) -> Array:
        """The matrix by which `apply` multiplies the samples of one age."""
        return np.column_stack([self._instant[:, index], self._series[:, index] @ self._to_series])


def _age_shares(ages: Array) -> tuple[Array, Array]:
    """Nodes over the rising ages, and for each age the weights that interpolate between them."""
    from scipy.interpolate import make_interp_spline

    count = int(_AGES_PER_DECADE * np.log10(ages[-1] / ages[0])) + _SPLINE_DEGREE + 1
    nodes = np.geomspace(ages[0], max(ages[-1], 1.01 * ages[0]), count)
    spline = make_interp_spline(np.log(nodes), np.eye(count), _SPLINE_DEGREE)
    return nodes, spline(np.log(ages))
