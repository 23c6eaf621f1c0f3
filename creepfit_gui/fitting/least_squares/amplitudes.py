"""The inner problem: the best amplitudes for given shape parameters."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.fitting.least_squares.design import Design
from creepfit_gui.fitting.points import FittedPoints
from creepfit_gui.material.temperature import penalties_at
from creepfit_gui.mechanics.nonnegative import solve_nonnegative
from creepfit_gui.models.declaration import Model, Parameter, Values

_ALTERNATIONS = 12
_POLISHED_STARTS = 3
_MOST_STEPS = 150
_FEW_STEPS = 2
_TIE_BREAK = 1e-5
"""The weight of a penalty that picks, of equally good fits, the one that ages least. It is too
small to change the error. With more aging terms than ages there are many such fits, and some
explode just below the youngest age."""
_UNREACHABLE = 1e3
"""The residual of values for which the model gives no finite answer; the data have norm 1."""


@dataclass(frozen=True, eq=False)
class Solution:
    values: dict[str, float]
    residual: Array
    """The weighted fit − data, then the penalties, and last the tie-breaker."""

    @property
    def cost(self) -> float:
        return float(self.residual @ self.residual)


class Problem:
    """One model, its parameters and the points to fit.

    The unknowns θ are the amplitudes, then the factors of a product model. The prediction is
    linear in z: the amplitudes, then every amplitude times every factor.
    """

    def __init__(
        self,
        model: Model,
        parameters: Sequence[Parameter],
        readings: FittedPoints,
        design: Design | None = None,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self.model, self.parameters, self.readings = model, tuple(parameters), readings
        self.design = design or Design(model, readings)
        self.tick = tick
        self.correction: Array | float = 0.0
        """A term added to the prediction, which cancels the error of the coarse inversion."""
        amplitudes = [p for p in parameters if p.role == "amplitude"]
        factors = [p for p in parameters if p.role == "factor"]
        self.linear = amplitudes + factors
        self._names = [p.name for p in self.linear]
        self._split = len(amplitudes)
        self._is_factor = np.arange(len(self.linear)) >= self._split
        self._free = np.array([not p.fixed for p in self.linear])
        self._lower = np.array([p.value if p.fixed else p.lower for p in self.linear])
        self._upper = np.array([p.upper for p in self.linear])
        self._bounded = bool(np.isfinite(self._upper).any())
        self._sparing = np.array([p.sparing for p in amplitudes], dtype=float)
        self.is_linear = self.design.is_linear and not factors
        self._target = readings.weights * readings.y
        self._last: Array | None = None
        self._shape_names = [p.name for p in parameters if p.role not in ("amplitude", "factor")]
        self._last_matrices: dict[tuple[float, ...], tuple[Array, list[Array], Array]] = {}

    def solve(self, values: Values, *, thorough: bool = True) -> Solution:
        """The best amplitudes for the shapes in `values`. Without `thorough`, an iterative solve
        starts only from the last solution."""
        self.tick()
        columns, projected, penalty = self._matrices(values)
        if self.is_linear:
            matrix = np.concatenate([projected[0] * self.readings.weights[:, None], penalty])
            target = np.concatenate([self._target, np.zeros(len(penalty))])
            theta = self._least_squares(matrix, target, self._lower, self._free)
            return self._solution(values, theta, matrix @ theta - target)
        starts = [] if self._last is None else [self._last]
        if thorough or not starts:
            starts += self._starts(columns, projected, penalty)
        theta, residual = min(
            (self._polish(start, projected, penalty) for start in starts),
            key=lambda found: found[1] @ found[1],
        )
        self._last = self._normalised(theta)
        return self._solution(values, self._last, residual)

    def with_offset(self, offset: Array) -> "Problem":
        """The same problem, for weighted data that are `offset` higher."""
        shifted = copy(self)
        shifted._target = self._target + offset
        return shifted

    def improve(self, values: Values) -> Solution:
        """The amplitudes for these shapes; where that needs iterations, only the first few."""
        if self.is_linear:
            return self.solve(values)
        _, projected, penalty = self._matrices(values)
        theta, residual = self._polish(self._theta(values), projected, penalty, _FEW_STEPS)
        return self._solution(values, self._normalised(theta), residual)

    def start_from(self, values: Values) -> None:
        self._last = self._theta(values)

    def residual(self, values: Values) -> Array:
        """The residual at exactly these values, without solving for the amplitudes."""
        return self._residual(self._theta(values), *self._matrices(values)[1:])

    def jacobian(self, values: Values) -> Array:
        """d residual / d θ."""
        return self._jacobian(self._theta(values), *self._matrices(values)[1:])

    def _matrices(self, values: Values) -> tuple[Array, list[Array], Array]:
        """The terms, their projection onto the points, and the penalty rows. They depend on the
        shapes alone, so the last ones are kept for refits to share."""
        shapes = tuple(values[name] for name in self._shape_names)
        if shapes not in self._last_matrices:
            columns = self._columns(values)
            matrices = columns, self.design.project(columns), self._penalty(values, columns)
            self._last_matrices.clear()
            self._last_matrices[shapes] = matrices
        return self._last_matrices[shapes]

    def _theta(self, values: Values) -> Array:
        return np.array([values[name] for name in self._names])

    def _solution(self, values: Values, theta: Array, residual: Array) -> Solution:
        return Solution({**values, **dict(zip(self._names, theta.tolist(), strict=True))}, residual)

    def _columns(self, values: Values) -> Array:
        def stacked(factors: Values) -> Array:
            terms = self.design.terms({**values, **factors})
            return np.array([terms[name] for name in self._names[: self._split]]).T

        off = dict.fromkeys(self._names[self._split :], 0.0)
        plain = stacked(off)
        by_factor = [stacked(off | {name: 1.0}) - plain for name in off]
        return np.hstack([plain, *by_factor]) if by_factor else plain

    @cached_property
    def _amplitude_weights(self) -> tuple[Array, Array]:
        """Rising durations, and the weight that an amplitude has at each."""
        x, y, weights = self.readings.x, self.readings.y, self.readings.weights
        # A weight on R applies to an amplitude of J through dR = −R² dJ, and the other way round.
        other = np.concatenate(
            [np.full(s.x.size, s.curve.kind != self.model.kind) for s in self.readings.series]
        )
        order = np.argsort(x, kind="stable")
        return x[order], np.where(other, weights * y * y, weights)[order]

    def _penalty(self, values: Values, columns: Array) -> Array:
        """The penalty matrix, which acts on z: the model's penalties, then the tie-breaker."""
        penalties = penalties_at(self.model, values)
        matrix = np.zeros((len(penalties) + 1, columns.shape[1]))
        durations, weights = self._amplitude_weights
        if penalties:
            scales = np.interp([penalty.duration for penalty in penalties], durations, weights)
            index = {name: k for k, name in enumerate(self._names)}
            for row, penalty in enumerate(penalties):
                for name, coefficient in penalty.coefficients.items():
                    matrix[row, index[name]] = coefficient * scales[row]
        matrix[-1, : self._split] = self._sparing
        if columns.shape[1] > self._split:
            # The first factor does not age, so its columns give each unit's size at age 0.
            sizes = np.abs(columns[:, self._split : 2 * self._split]).max(axis=0)
            matrix[-1, self._split :] = np.tile(sizes, columns.shape[1] // self._split - 1)
        matrix[-1] *= _TIE_BREAK * weights[-1]
        return matrix

    def _least_squares(self, matrix: Array, target: Array, base: Array, free: np.ndarray) -> Array:
        """θ with the entries `free` solved within their bounds, and the others as in `base`."""
        theta = np.where(free, self._lower, base)
        room = (self._upper - self._lower)[free] if self._bounded else None
        theta[free] += solve_nonnegative(matrix[:, free], target - matrix @ theta, room)
        return theta

    def _expand(self, theta: Array) -> Array:
        """The vector z for the unknowns θ."""
        return np.outer(np.append(1.0, theta[self._split :]), theta[: self._split]).ravel()

    def _contract(self, matrix: Array, theta: Array) -> Array:
        """A derivative with respect to z as one with respect to θ."""
        blocks = matrix.reshape(matrix.shape[0], -1, self._split)
        by_amplitude = np.append(1.0, theta[self._split :]) @ blocks
        return np.hstack([by_amplitude, blocks[:, 1:] @ theta[: self._split]])

    def _residual(self, theta: Array, projected: list[Array], penalty: Array) -> Array:
        z = self._expand(theta)
        prediction = self.design.predict(projected, z) + self.correction
        residual = np.append(self.readings.weights * prediction - self._target, penalty @ z)
        return np.clip(np.nan_to_num(residual, nan=_UNREACHABLE), -_UNREACHABLE, _UNREACHABLE)

    def _jacobian(self, theta: Array, projected: list[Array], penalty: Array) -> Array:
        by_z = self.design.jacobian(projected, self._expand(theta))
        by_z = np.vstack([by_z * self.readings.weights[:, None], penalty])
        return np.nan_to_num(self._contract(by_z, theta), nan=0.0, posinf=0.0, neginf=0.0)

    def _starts(self, columns: Array, projected: list[Array], penalty: Array) -> list[Array]:
        matrix, target = self.design.linear_start(columns, projected, self.readings)
        if not self._is_factor.any():
            target = np.pad(target, (0, len(penalty)))
            theta = self._least_squares(
                np.vstack([matrix, penalty]), target, self._lower, self._free
            )
            return [self._invertible(theta, matrix, projected, penalty)]
        free_factors = np.flatnonzero(self._free & self._is_factor)
        found = []
        for chosen in (free_factors, *free_factors[:, None]):
            theta = self._lower.copy()
            theta[chosen] = np.clip(1.0, self._lower[chosen], self._upper[chosen])
            found.append(self._alternate(theta, matrix, target))
        found.sort(key=lambda theta: float(np.linalg.norm(matrix @ self._expand(theta) - target)))
        return [self._invertible(t, matrix, projected, penalty) for t in found[:_POLISHED_STARTS]]

    def _invertible(
        self, theta: Array, matrix: Array, projected: list[Array], penalty: Array
    ) -> Array:
        """θ, with empty amplitudes raised a little if the kernel starts at 0 (no inverse)."""
        if np.abs(self._residual(theta, projected, penalty)).max() < _UNREACHABLE:
            return theta
        norms = np.linalg.norm(self._contract(matrix, theta), axis=0)
        little = np.divide(1e-3, norms, out=np.zeros(norms.size), where=norms > 0)
        return np.where(self._free, np.minimum(np.maximum(theta, little), self._upper), theta)

    def _alternate(self, theta: Array, matrix: Array, target: Array) -> Array:
        """Solve for the amplitudes with the factors held, then for the factors with the
        amplitudes that they multiply held, and so on. Either step is linear."""
        # An amplitude that factors multiply has no column of its own.
        multiplied = ~matrix[:, : self._split].any(axis=0)
        multiplied = np.append(multiplied, np.zeros(theta.size - self._split, dtype=bool))
        for turn in range(2 * _ALTERNATIONS + 1):
            held = multiplied if turn % 2 else self._is_factor
            jacobian = self._contract(matrix, theta)
            jacobian[:, held] = 0.0
            solved = self._least_squares(jacobian, target, theta, self._free & ~held)
            if not solved[self._is_factor].any():
                break
            theta = solved
        return theta

    def _polish(
        self, theta: Array, projected: list[Array], penalty: Array, steps: int = _MOST_STEPS
    ) -> tuple[Array, Array]:
        """Refine θ by Levenberg–Marquardt steps, each solved within the bounds.

        scipy's least_squares stays strictly inside its bounds. Most amplitudes end exactly on zero,
        which it would only approach, many times more slowly.
        """
        residual = self._residual(theta, projected, penalty)
        damping = 1e-6
        for _ in range(steps):
            self.tick()
            cost = float(residual @ residual)
            jacobian = self._jacobian(theta, projected, penalty)
            norms = np.linalg.norm(jacobian, axis=0)
            moving = self._free & (norms > 0)
            while damping < 1e3:
                matrix = np.vstack([jacobian, np.diag(damping * norms)])
                target = np.append(jacobian @ theta - residual, damping * norms * theta)
                trial = self._least_squares(matrix, target, theta, moving)
                trial_residual = self._residual(trial, projected, penalty)
                if trial_residual @ trial_residual <= cost * (1 + 1e-12):
                    break
                damping *= 5
            else:
                break
            theta, residual, damping = trial, trial_residual, max(damping / 5, 1e-7)
            if cost - residual @ residual < 1e-9 * cost + 1e-22:
                break
        return theta, residual

    def _normalised(self, theta: Array) -> Array:
        """Scale the factors to a sum of 1, unless a constraint of the user's sets their scale."""
        total = theta[self._is_factor].sum()
        times = {p.name for p in self.parameters if p.role == "time"}
        partners = np.array([p.belongs_to in times for p in self.linear])
        involved = partners | self._is_factor
        if not total or self._lower[involved].any() or np.isfinite(self._upper[involved]).any():
            return theta
        return np.where(self._is_factor, theta / total, np.where(partners, theta * total, theta))
