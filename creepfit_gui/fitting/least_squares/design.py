"""The design matrix, which leads from a model's terms to its prediction at the fitted points.

A point is a sum of step responses: one for a constant load, more with load steps. Where the curve
is of the kind that the model declares, that sum is linear in the amplitudes. A curve of the other
kind needs the kernel inverted.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.fitting.points import FittedPoints, Series
from creepfit_gui.material.material import ANY_AGE
from creepfit_gui.material.temperature import terms_at
from creepfit_gui.mechanics.chain_fitting import log_grid
from creepfit_gui.mechanics.inversion import Collocation
from creepfit_gui.mechanics.superposition import (
    MANY_STEPS,
    LoadChange,
    SampledSuperposition,
    changes_of_load,
)
from creepfit_gui.models.declaration import Columns, Model, Points, Values

_NODES_PER_DECADE = 5


@dataclass(frozen=True, eq=False)
class _StepResponse:
    """The step response after the durations `x`, which adds to the fitted points `rows`."""

    curve: Curve
    rows: slice
    x: Array
    age: float
    weight: float | Array
    """A factor, or a matrix with a column for each duration."""

    def weighted(self, table: Array) -> Array:
        """Turn a table with a row for each duration into one with a row for each fitted point."""
        return self.weight * table if isinstance(self.weight, float) else self.weight @ table


@dataclass(frozen=True, eq=False)
class _Inverted:
    """A response that is interpolated from a collocation grid."""

    grid: Collocation
    points: slice
    rows: slice
    interpolation: Array


class _PointGroup(NamedTuple):
    """Points at which the terms are evaluated, and their place among all such points."""

    place: slice
    x: Array
    age: Array
    first_loading: Array


def _joined(groups: list[_PointGroup], conditions: Conditions) -> Points:
    return Points(
        x=np.concatenate([group.x for group in groups]),
        age=np.concatenate([group.age for group in groups]),
        conditions=conditions,
        first_loading=np.concatenate([group.first_loading for group in groups]),
    )


def _age(curve: Curve) -> float:
    return curve.age or ANY_AGE


def _step_responses(series: Series, rows: slice, changes: list[LoadChange]) -> list[_StepResponse]:
    curve, responses = series.curve, []
    for start, size, first_row in changes:
        felt, x = slice(rows.start + first_row, rows.stop), series.x[first_row:] - start
        responses.append(_StepResponse(curve, felt, x, _age(curve) + start, size))
        if curve.creep_only:
            responses.append(
                _StepResponse(curve, felt, np.zeros(x.size), _age(curve) + start, -size)
            )
    return responses


def _sampled_responses(
    series: Series, rows: slice, changes: list[LoadChange]
) -> list[_StepResponse]:
    curve = series.curve
    sampled = SampledSuperposition(series.x, _age(curve), changes, curve.creep_only)
    return [
        _StepResponse(curve, rows, sampled.durations, age, sampled.matrix_at(k))
        for k, age in enumerate(sampled.ages.tolist())
    ]


class Design:
    """The map from a model's terms to its prediction at the fitted points.

    `terms` evaluates the model, `project` applies the load histories, and `predict` takes that with
    the coefficients z of the terms.
    """

    def __init__(self, model: Model, readings: FittedPoints) -> None:
        self._model = model
        self._count = readings.x.size
        self._groups: dict[Conditions, list[_PointGroup]] = {}
        self._size = 0
        self._direct: list[tuple[_StepResponse, slice]] = []
        self._inverted: list[_Inverted] = []
        self._reciprocal: list[tuple[slice, slice]] = []
        for series, rows in zip(readings.series, readings.slices, strict=True):
            self._take(series, rows)
        self.is_linear = not self._inverted
        self._one_to_one = self.is_linear and not any(
            s.curve.load_steps or s.curve.creep_only for s in readings.series
        )
        # The model is evaluated once for each set of conditions, however the curves are ordered.
        self._points = [_joined(groups, conditions) for conditions, groups in self._groups.items()]
        places = [group.place for groups in self._groups.values() for group in groups]
        self._order = np.argsort(np.concatenate([np.arange(p.start, p.stop) for p in places]))

    def _take(self, series: Series, rows: slice) -> None:
        curve = series.curve
        changes = changes_of_load(series.x, curve.load_steps)
        listed = _sampled_responses if len(changes) > MANY_STEPS else _step_responses
        responses = listed(series, rows, changes)
        if curve.kind == self._model.kind:
            self._direct += [(r, self._add(curve, r.x, r.age)) for r in responses]
            return
        if curve.creep_only:
            raise InputError(
                f"'{curve.name}' has no elastic part, which a relaxation model needs. "
                "Give the modulus when reading it (" + option("modulus") + ")."
            )
        for response in responses:
            self._invert(response)
        for first in _step_responses(series, rows, changes[:1]):
            self._reciprocal.append((first.rows, self._add(curve, first.x, first.age)))

    def _add(self, curve: Curve, x: Array, age: float | Array) -> slice:
        ages, first_loading = np.broadcast_to(age, x.shape), np.full(x.shape, _age(curve))
        place = slice(self._size, self._size + x.size)
        group = _PointGroup(place, x, ages, first_loading)
        self._groups.setdefault(curve.conditions, []).append(group)
        self._size = place.stop
        return place

    def terms(self, values: Values) -> Columns:
        """The function that each amplitude multiplies, at all the points."""
        parts = [terms_at(self._model, values, points).all() for points in self._points]
        if len(parts) == 1:
            return parts[0]
        return {
            name: np.concatenate([part[name] for part in parts])[self._order] for name in parts[0]
        }

    def _invert(self, response: _StepResponse) -> None:
        from scipy.interpolate import CubicSpline

        loaded = response.x > 0
        if not loaded.all():
            self._add_grid(response, np.zeros(1), (~loaded[:, None]).astype(float))
        if loaded.any():
            x = response.x[loaded]
            nodes = log_grid(x.min() / 100, x.max(), _NODES_PER_DECADE)
            weights = np.zeros((loaded.size, nodes.size))
            weights[loaded] = CubicSpline(np.log(nodes), np.eye(nodes.size))(np.log(x))
            self._add_grid(response, nodes, weights)

    def _add_grid(self, response: _StepResponse, nodes: Array, weights: Array) -> None:
        grid = Collocation(nodes)
        points = self._add(response.curve, grid.elapsed, response.age + grid.start)
        self._inverted.append(_Inverted(grid, points, response.rows, response.weighted(weights)))

    def project(self, columns: Array) -> list[Array]:
        """The linear part's matrix, then the step means of each inverted response."""
        if self._one_to_one:
            return [columns]
        direct = np.zeros((self._count, columns.shape[1]))
        for response, points in self._direct:
            direct[response.rows] += response.weighted(columns[points])
        return [direct] + [part.grid.step_means(columns[part.points]) for part in self._inverted]

    def predict(self, projected: list[Array], z: Array) -> Array:
        prediction = projected[0] @ z
        for part, means in zip(self._inverted, projected[1:], strict=True):
            prediction[part.rows] += part.interpolation @ part.grid.solve(means @ z)
        return prediction

    def jacobian(self, projected: list[Array], z: Array) -> Array:
        if self.is_linear:
            return projected[0]
        jacobian = projected[0].copy()
        for part, means in zip(self._inverted, projected[1:], strict=True):
            jacobian[part.rows] += part.interpolation @ part.grid.sensitivity(means @ z, means)
        return jacobian

    def linear_start(
        self, columns: Array, projected: list[Array], readings: FittedPoints
    ) -> tuple[Array, Array]:
        """A weighted linear problem near the real one: J·R ≈ 1 where the kernel is inverted."""
        matrix = projected[0] * readings.weights[:, None]
        target = readings.y * readings.weights
        for rows, points in self._reciprocal:
            matrix[rows] = columns[points] * (target[rows] * readings.y[rows])[:, None]
            target[rows] = np.maximum(target[rows], 0.0)
        return matrix, target
