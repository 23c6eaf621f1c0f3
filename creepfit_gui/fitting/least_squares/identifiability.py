"""Which parameters the data determine, from the linearised fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.fitting.least_squares.amplitudes import Problem
from creepfit_gui.fitting.least_squares.search import free_shapes, slope
from creepfit_gui.fitting.result import State, Status
from creepfit_gui.models.declaration import Parameter, Values

STRONG_CORRELATION = 0.98
_SINGULAR = 1e-6
"""The norm below which a combination of the Jacobian's unit columns counts as changing nothing."""
_INVOLVED = 0.01
"""The least share by which a parameter takes part in such a combination."""


@dataclass(frozen=True, eq=False)
class Linearised:
    """The fit's Jacobian for the parameters off their bounds, with columns of norm 1."""

    names: list[str]
    jacobian: Array
    idle: list[str]
    """Free parameters that change nothing."""
    points: int

    @cached_property
    def decomposition(self) -> tuple[Array, Array, Array]:
        """The Jacobian's left singular vectors, its singular values and its right vectors."""
        return np.linalg.svd(self.jacobian, full_matrices=False)

    def _hat_root(self) -> Array:
        left, singular, _ = self.decomposition
        return left[: self.points, singular > _SINGULAR]

    def degrees_of_freedom(self) -> float:
        """The trace of the hat matrix; penalties make it less than the rank."""
        return float(np.sum(self._hat_root() ** 2))

    def directions(self) -> Array:
        """Orthonormal changes of the data that the fit would follow."""
        left, singular, _ = np.linalg.svd(self._hat_root(), full_matrices=False)
        return left[:, singular**2 > 0.5]


def _on_bound(parameter: Parameter, values: Values) -> bool:
    value = values[parameter.name]
    return value <= parameter.lower * (1 + 1e-9) or value >= parameter.upper * (1 - 1e-9)


def linearise(problem: Problem, values: Values, residual: Array) -> Linearised:
    by_linear = problem.jacobian(values)[:-1]  # less the tie-breaker
    columns = {p: by_linear[:, k] for k, p in enumerate(problem.linear) if not p.fixed}
    idle = [p.name for p, column in columns.items() if not column.any()]
    for shape in free_shapes(problem):
        columns[shape] = slope(problem, shape, values, residual)[:-1]
        if np.abs(columns[shape]).max() < 1e-8:
            idle.append(shape.name)
    active = [p for p in columns if p.name not in idle and not _on_bound(p, values)]
    factors = [p for p in active if p.role == "factor"]
    if factors:  # their common scale is set by the normalisation, not by the data
        active.remove(max(factors, key=lambda p: values[p.name]))

    def unit_columns(parameters: list[Parameter]) -> Array:
        matrix = np.array([columns[p] for p in parameters]).reshape(-1, len(by_linear)).T
        return matrix / np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)

    # The tie-breaker may have put an amplitude on zero although the others could trade with it.
    # It then counts as active, so that all of them are reported as not determined.
    resting = [p for p in columns if p.sparing and p.name not in idle and p not in active]
    if resting and active:
        spanning, candidates = unit_columns(active), unit_columns(resting)
        left = candidates - spanning @ np.linalg.lstsq(spanning, candidates)[0]
        active += [p for p, rest in zip(resting, left.T, strict=True) if rest @ rest < 1e-20]
    return Linearised([p.name for p in active], unit_columns(active), idle, problem.readings.x.size)


Correlations = tuple[tuple[str, str, float], ...]


def diagnose(
    problem: Problem, values: Values, linear: Linearised, free_count: int
) -> tuple[dict[str, str], Correlations]:
    """The status of the parameters that have one, and the strongly correlated pairs."""
    if free_count > linear.jacobian.shape[0]:
        too_many = f"{free_count} parameters on {linear.points} readings"
        reasons = {p.name: too_many for p in problem.parameters if not p.fixed}
        correlated: Correlations = ()
    else:
        redundant, correlated = _dependencies(linear)
        reasons = dict.fromkeys(linear.idle, "it has no effect on these data")
        reasons |= dict.fromkeys(redundant, "other parameters can make up for any change")
    statuses = {p.name: _status(p, values, reasons.get(p.name)) for p in problem.parameters}
    texts = {name: str(status) for name, status in statuses.items() if status.state != State.FREE}
    return texts, correlated


def _dependencies(linear: Linearised) -> tuple[list[str], Correlations]:
    """The parameters that others can replace, and the strongly correlated pairs of the rest."""
    if not linear.names:
        return [], ()
    _, singular, right = linear.decomposition
    determined = singular > _SINGULAR
    redundant = np.abs(right[~determined]).max(axis=0, initial=0.0) > _INVOLVED
    root = right[determined].T / singular[determined]  # of the covariance
    root /= np.maximum(np.linalg.norm(root, axis=1), 1e-300)[:, None]
    correlation = np.triu(root @ root.T, 1) * np.outer(~redundant, ~redundant)
    pairs = tuple(
        (linear.names[i], linear.names[j], float(correlation[i, j]))
        for i, j in np.argwhere(np.abs(correlation) > STRONG_CORRELATION)
    )
    return np.array(linear.names)[redundant].tolist(), pairs


def _status(parameter: Parameter, values: Values, why_open: str | None) -> Status:
    if parameter.fixed and parameter.ages_needed:
        return Status(State.NOT_DETERMINED, "it needs tests at two loading ages")
    if parameter.fixed:
        return Status(State.FIXED)
    if why_open:
        return Status(State.NOT_DETERMINED, why_open)
    if parameter.role != "smoothing" and _on_bound(parameter, values):
        return Status(State.ON_BOUND)
    return Status(State.FREE)
