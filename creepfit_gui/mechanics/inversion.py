"""Conversion of creep to relaxation and back, with aging, and the aging coefficient χ.

R(·, t') is the stress history that keeps ∫ J(t − s, s) dσ(s) at one, and J is the strain history
that does the same with R in the integral, so one solver serves both directions.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.mechanics.chain_fitting import log_grid

Kernel = Callable[[Array, Array], Array]
"""J or R as a function of load duration and age at loading."""

_GAUSS_2 = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
# The newest step ends where a power-law kernel has an infinite slope, which holds the
# trapezoidal rule to first order. Gauss points in the cube root of the duration restore second.
_ROOT, _ROOT_WEIGHTS = np.polynomial.legendre.leggauss(5)
_GRADED = ((_ROOT + 1) / 2) ** 3
_GRADED_WEIGHTS = 1.5 * _ROOT_WEIGHTS * ((_ROOT + 1) / 2) ** 2

HEAD_START = 1e-3
"""The grid's first node as a share of the shortest duration, so early that the effect of its first
jump has died away."""
_OVERRUN = 1.3
"""The grid's last node as a multiple of the longest duration. A spline is poorest at its end."""
_NEARLY_FLOW = 0.8
"""The exponent of a kernel's growth with duration above which it is nearly a dashpot."""
_LEAST_CREEP = 0.02
"""The least φ for which χ is given. Below it, χ is the difference of two large numbers, and mostly
their error."""


class Collocation:
    """The integral equation on a grid of durations, for a history that is linear between nodes.

    Evaluate the kernel at (`elapsed`, t' + `start`) and pass the values through `step_means`.
    A step marked in `abrupt` takes its whole change at its start.
    """

    def __init__(self, nodes: Array, abrupt: NDArray[np.bool_] | None = None) -> None:
        self.nodes = nodes
        count = nodes.size
        index = np.arange(count)
        row, step = np.tril_indices(count, -1)
        row, step = row[step > 0], step[step > 0]
        width = np.diff(nodes, prepend=0.0)
        gradual = np.ones((count, 1), dtype=bool) if abrupt is None else ~abrupt[:, None]
        older = nodes[step - 1, None] + width[step, None] * _GAUSS_2 * gradual[step]
        newest = width[1:, None] * np.where(gradual[1:], _GRADED, 1.0)
        self.start = np.concatenate(
            [np.zeros(count), older.ravel(), (nodes[1:, None] - newest).ravel()]
        )
        self.elapsed = np.concatenate([nodes, (nodes[row, None] - older).ravel(), newest.ravel()])
        self._older_end = count + older.size
        self._rows = np.concatenate([index, row, index[1:]])
        self._steps = np.concatenate([np.zeros(count, dtype=int), step, index[1:]])
        self._order = np.argsort(self._rows, kind="stable")
        self._rows, self._steps = self._rows[self._order], self._steps[self._order]
        self._row_starts = np.searchsorted(self._rows, index)

    def step_means(self, kernel: Array) -> Array:
        """The mean of the kernel over each step, seen from each later node. Keeps extra axes."""
        count, end = self.nodes.size, self._older_end
        older = (kernel[count:end:2] + kernel[count + 1 : end : 2]) / 2
        newest = kernel[end:].reshape(count - 1, _GRADED.size, *kernel.shape[1:])
        graded = np.tensordot(_GRADED_WEIGHTS, newest, axes=(0, 1))
        return np.concatenate([kernel[:count], older, graded])[self._order]

    def solve(self, means: Array) -> Array:
        """The history at the nodes."""
        return self._solve(means, np.ones(self.nodes.size)).cumsum()

    def sensitivity(self, means: Array, basis_means: Array) -> Array:
        """The derivative of the history by z, for a kernel whose means are `basis_means` @ z."""
        increments = self._solve(means, np.ones(self.nodes.size))
        driven = np.add.reduceat(basis_means * increments[self._steps, None], self._row_starts)
        return -self._solve(means, driven).cumsum(axis=0)

    def _solve(self, means: Array, right: Array) -> Array:
        from scipy.linalg import solve_triangular

        matrix = np.zeros((self.nodes.size, self.nodes.size))
        matrix[self._rows, self._steps] = means
        if not (matrix.diagonal() > 0).all():
            return np.full(right.shape, np.nan)
        return solve_triangular(matrix, right, lower=True, check_finite=False)


def invert(
    kernel: Kernel, x: ArrayLike, age: float, per_decade: int = 6, restart: float = 0.0
) -> Array:
    """R(x, age) from J, or J from R. NaN where the kernel is not positive.

    Solved on a grid and on one twice as fine, then extrapolated to zero step (Richardson).
    Where a new process such as drying sets in at the duration `restart`, the grid starts afresh.
    """
    from scipy.interpolate import CubicSpline

    x = np.asarray(x, dtype=float)
    instant = float(kernel(np.zeros(1), np.array([age]))[0])
    result = np.full(x.shape, 1 / instant if instant > 0 else np.nan)
    if not (x > 0).any():
        return result
    stages = _stages(x[x > 0], age, per_decade, restart)
    coarse = np.concatenate([stage.start + stage.coarse for stage in stages])
    fine = np.concatenate([stage.start + stage.fine for stage in stages])
    on_coarse, on_fine = (_solved(kernel, age, grid) for grid in _grids(kernel, age, coarse, fine))
    if not (np.isfinite(on_coarse).all() and np.isfinite(on_fine).all()):
        return np.full(x.shape, np.nan)
    for stage in stages:
        rough, better = on_coarse[: stage.coarse.size], on_fine[: stage.fine.size]
        on_coarse, on_fine = on_coarse[rough.size :], on_fine[better.size :]
        correction = CubicSpline(np.log(stage.coarse), (better[::2] - rough) / 3)
        later = x > stage.start
        at = np.log(np.clip(x[later] - stage.start, stage.coarse[0], stage.coarse[-1]))
        result[later] = CubicSpline(np.log(stage.fine), better)(at) + correction(at)
    return result


class _Stage(NamedTuple):
    """Nodes that are geometric in the time since `start`."""

    start: float
    coarse: Array

    @property
    def fine(self) -> Array:
        return np.geomspace(self.coarse[0], self.coarse[-1], 2 * self.coarse.size - 1)


def _stages(x: Array, age: float, per_decade: int, restart: float) -> list[_Stage]:
    first, last = min(x.min(), age), x.max()
    if not 0 < restart < last:
        return [_Stage(0.0, log_grid(first * HEAD_START, last * _OVERRUN, per_decade))]
    # After the restart the history bends like a square root, with no jump that must die away.
    soonest = restart * HEAD_START**2
    return [
        _Stage(0.0, log_grid(min(first, restart) * HEAD_START, restart, per_decade)),
        _Stage(restart, log_grid(soonest, last * _OVERRUN, per_decade)),
    ]


def _grids(kernel: Kernel, age: float, coarse: Array, fine: Array) -> list[Collocation]:
    """The coarse and the fine grid, with abrupt steps where the kernel is nearly a bare dashpot.

    There a piecewise linear history oscillates without end, like the trapezoidal rule on a stiff
    equation. Abrupt steps damp that.
    """
    along = kernel(coarse, np.full(coarse.size, age))
    abrupt = np.append(False, along[1:] > along[:-1] * (coarse[1:] / coarse[:-1]) ** _NEARLY_FLOW)
    step_of_node = np.searchsorted(coarse, fine * (1 - 1e-12))
    return [Collocation(coarse, abrupt), Collocation(fine, abrupt[step_of_node])]


def _solved(kernel: Kernel, age: float, grid: Collocation) -> Array:
    return grid.solve(grid.step_means(kernel(grid.elapsed, age + grid.start)))


def aging_coefficient(compliance: Array, relaxation: Array, instant: float) -> Array:
    """χ of the age-adjusted effective modulus (Trost, Bažant): E/(E − R) − 1/φ.

    `instant` is the compliance 1/E that counts as elastic, and φ = E·J − 1. NaN where there is
    too little creep to tell.
    """
    phi = compliance / instant - 1
    relaxed = 1 - relaxation * instant
    usable = (phi > _LEAST_CREEP) & (relaxed > 0)
    return np.where(usable, 1 / np.where(usable, relaxed, 1) - 1 / np.where(usable, phi, 1), np.nan)
