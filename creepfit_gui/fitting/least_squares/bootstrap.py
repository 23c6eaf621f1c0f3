"""The uncertainty of a least-squares fit, by a seeded bootstrap."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.statistics import rms
from creepfit_gui.fitting.least_squares.amplitudes import Problem
from creepfit_gui.fitting.least_squares.identifiability import linearise
from creepfit_gui.fitting.least_squares.search import free_shapes, from_unit, slope, to_unit
from creepfit_gui.fitting.least_squares.solver import robust_readings, with_delay
from creepfit_gui.fitting.points import FittedPoints, prepare
from creepfit_gui.fitting.result import FitResult, Uncertainty
from creepfit_gui.fitting.settings import effective_settings
from creepfit_gui.mechanics.nonnegative import solve_nonnegative
from creepfit_gui.models.declaration import Values

# The noise of the readings, as the residuals of a fit show it
#
# Residuals along a creep curve are correlated over long stretches. Resampling them one by one would
# give bands far too narrow, and their own correlation understates the truth because the fit has
# absorbed the slowest errors. So the noise is modelled as first-order autoregressive along each
# curve, and its correlation, size and growth with the value are inferred by restricted likelihood.

_CORRELATIONS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.875, 0.925, 0.96)
_CORRELATION_PRIOR = np.gradient(np.arcsin(_CORRELATIONS))  # the reference prior, 1/√(1 − ρ²)
_GROWTHS = (0.0, 0.5, 1.0)
"""The powers of the value with which noise may grow: constant, in between, or proportional."""


@dataclass(frozen=True, eq=False)
class _Case:
    """One candidate noise model, with the logarithm of its unnormalised posterior probability."""

    correlation: float
    scale: Array
    """The standard deviation of the noise at each point, apart from a common factor."""
    unexplained: float
    """The norm of the residual, once scaled and made white."""
    log_chance: float


class Noise:
    """The posterior of the noise model, in weighted units.

    `directions` are the orthonormal changes of the data that the fit would follow.
    """

    def __init__(self, readings: FittedPoints, residual: Array, directions: Array) -> None:
        self._follows = np.ones(residual.size, dtype=bool)
        self._follows[[rows.start for rows in readings.slices]] = False
        self._freedom = residual.size - directions.shape[1]
        size = np.maximum(np.abs(readings.y * readings.weights + residual), 1e-12)
        size = np.maximum(size, 1e-3 * size.max())
        table = np.column_stack([directions, residual])
        self._cases = [
            self._case(table, size**growth, correlation, prior)
            for growth in _GROWTHS
            for correlation, prior in zip(_CORRELATIONS, _CORRELATION_PRIOR, strict=True)
        ]

    def _case(self, table: Array, scale: Array, correlation: float, prior: float) -> _Case:
        scaled = table / scale[:, None]
        carried = correlation * self._follows[:, None] * np.roll(scaled, 1, axis=0)
        gain = np.where(self._follows, 1 / math.sqrt(1 - correlation**2), 1.0)
        triangle = np.linalg.qr((scaled - carried) * gain[:, None], mode="r")
        *fitted, unexplained = np.maximum(np.abs(np.diag(triangle)), 1e-300)
        likelihood = np.log(gain / scale).sum() - np.log(fitted).sum()
        likelihood -= self._freedom * math.log(unexplained)
        return _Case(correlation, scale, unexplained, likelihood + math.log(prior))

    def draws(self, count: int, rng: np.random.Generator) -> Array:
        """Simulated noise, a row for each draw. Each has its own correlation, size and growth."""
        log_chances = np.array([case.log_chance for case in self._cases])
        chances = np.exp(log_chances - log_chances.max())
        chosen = [
            self._cases[k] for k in rng.choice(chances.size, count, p=chances / chances.sum())
        ]
        correlation = np.array([case.correlation for case in chosen])
        fresh = np.sqrt(1 - correlation**2)
        noise = rng.standard_normal((self._follows.size, count))
        for k in np.flatnonzero(self._follows):
            noise[k] = correlation * noise[k - 1] + fresh * noise[k]
        scales = np.array([case.scale * case.unexplained for case in chosen])
        return noise.T * scales / np.sqrt(rng.chisquare(self._freedom, (count, 1)))


# Quick refits

_SHARES_OF_THE_STEP = (1.0, 0.4, 0.0)
"""The shares of the step that are tried, until the refit is closer to its data than the fit is."""


class Refitter:
    """Quick refits to data that differ from the fitted curves by noise alone.

    One Gauss–Newton step moves the shapes, and the amplitudes are then solved for those shapes. So
    each refit is a material that fits its data, at a small part of the cost of a search.
    """

    def __init__(self, problem: Problem, values: Values) -> None:
        self._problem, self._values = problem, values
        self._residual = problem.residual(values)
        self._points = problem.readings.x.size
        self._shapes = [shape for shape in free_shapes(problem) if not shape.step]
        self._units = np.array([to_unit(shape, values[shape.name]) for shape in self._shapes])
        if self._shapes:
            self._linearise()

    def _linearise(self) -> None:
        """Factorise the fit's Jacobian. The unknowns are the free amplitudes and then the shapes,
        all counted from their lower bounds."""
        problem, values = self._problem, self._values
        free = [k for k, p in enumerate(problem.linear) if not p.fixed]
        slopes = [slope(problem, shape, values, self._residual) for shape in self._shapes]
        jacobian = np.column_stack([problem.jacobian(values)[:, free], *slopes])
        typical = math.sqrt(self._residual @ self._residual / self._residual.size)
        priors = np.diag(
            [
                typical * (p.upper - p.lower) / p.prior_deviation if p.prior_deviation else 0.0
                for p in self._shapes
            ]
        )
        jacobian = np.vstack([jacobian, np.pad(priors, ((0, 0), (len(free), 0)))])
        rotation, self._triangle = np.linalg.qr(jacobian)
        self._onto_triangle = rotation[: self._points].T
        amplitudes = [values[p.name] - p.lower for p in problem.linear if not p.fixed]
        self._fitted = self._triangle @ np.concatenate([amplitudes, self._units - 1])

    def refit(self, noise: Array) -> dict[str, float]:
        """The values that fit the fit itself plus this weighted noise."""
        problem = self._problem.with_offset(self._residual[: self._points] + noise)
        if not self._shapes:
            return problem.improve(self._values).values
        moved = solve_nonnegative(self._triangle, self._fitted + self._onto_triangle @ noise)
        step = np.minimum(1 + moved[-len(self._shapes) :], 2) - self._units
        penalties = self._residual[self._points :]
        unmoved = noise @ noise + penalties @ penalties
        for share in _SHARES_OF_THE_STEP:
            units = zip(self._shapes, (self._units + share * step).tolist(), strict=True)
            shapes = {shape.name: from_unit(shape, unit) for shape, unit in units}
            solution = problem.improve({**self._values, **shapes})
            if solution.cost <= unmoved:
                break
        return solution.values


# The bootstrap

DRAWS = 200
SEED = 1977
_FEWEST_RESIDUALS = 3
_SMALL_VALUE = 0.2
"""The share of a curve's largest value below which a reading's scatter is taken to fall no further,
unless the weights are relative."""


def bootstrap_draws(result: FitResult, progress: Callable[[float], None]) -> Uncertainty:
    """Refits of the result to its own curves plus noise like that of its residuals."""
    problem, values = _problem_of(result), result.parameters
    names = tuple(p.name for p in result.declared if not p.fixed)
    readings, points = problem.readings, problem.readings.x.size
    residual = problem.residual(values)
    directions = linearise(problem, values, residual).directions()
    spare = points - directions.shape[1]
    scatter = _relative_misfit(readings, residual[:points])
    is_too_few = spare < _FEWEST_RESIDUALS or (result.n_parameters or 0) >= residual.size
    if is_too_few or not names:
        no_draws = np.zeros((0, len(names)))
        return Uncertainty(names, no_draws, scatter)
    noises = Noise(readings, residual[:points], directions).draws(
        DRAWS, np.random.default_rng(SEED)
    )
    refitter, rows = Refitter(problem, values), []
    for done, noise in enumerate(noises):
        progress(done / DRAWS)
        with np.errstate(all="ignore"):  # a trial far from the data may overflow, and loses
            found = refitter.refit(noise)
        rows.append([found[name] for name in names])
    scatter *= float(np.sqrt(points / spare))
    return Uncertainty(names, np.array(rows), scatter)


def _problem_of(result: FitResult) -> Problem:
    model = result.law
    readings, _ = prepare(model, result.curves, effective_settings(result.settings, model))
    readings = with_delay(readings, result.zero_duration)
    problem = Problem(model, result.declared, readings)
    if not result.settings.robust:
        return problem
    reweighted = robust_readings(readings, problem.residual(result.parameters)[: readings.x.size])
    return Problem(model, result.declared, reweighted, problem.design)


def _relative_misfit(readings: FittedPoints, residual: Array) -> float:
    sizes = []
    for series in readings.series:
        size = np.abs(series.y)
        least = (
            size[size > 0].min(initial=np.inf) if readings.relative else _SMALL_VALUE * size.max()
        )
        sizes.append(np.maximum(size, least or np.inf))
    return rms(residual / readings.weights / np.concatenate(sizes))
