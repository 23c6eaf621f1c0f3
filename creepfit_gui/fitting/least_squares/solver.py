"""Separable least squares for every model without a prior, and the loops around it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import ROOM_TEMPERATURE
from creepfit_gui.core.statistics import robust_deviation
from creepfit_gui.fitting.least_squares.amplitudes import Problem, Solution
from creepfit_gui.fitting.least_squares.design import Design
from creepfit_gui.fitting.least_squares.identifiability import linearise
from creepfit_gui.fitting.least_squares.search import TimePlacer, refine, search
from creepfit_gui.fitting.points import FittedPoints, constrained, elastic_reading, list_parameters
from creepfit_gui.fitting.result import delayed, under_load_of
from creepfit_gui.fitting.settings import Constraint, FitSettings
from creepfit_gui.material.material import Material
from creepfit_gui.material.temperature import has_values_by_age, thermal_law
from creepfit_gui.models.declaration import DataSummary, Model, Parameter, TimeGrid, Values, series
from creepfit_gui.models.thermal_parameters import CREEP_ACTIVATION, HYDRATION_ACTIVATION

_CAUCHY = 2.385
"""The scale of the robust loss, in standard deviations. It is 95 % efficient on normal noise."""
_NEGLIGIBLE = 1e-8
_REGRIDS = 2


Builder = Callable[[list[Parameter]], Problem]
Solved = tuple[Problem, Solution]


def solve(
    model: Model,
    readings: FittedPoints,
    summary: DataSummary,
    settings: FitSettings,
    tick: Callable[[], None],
) -> Solved:
    """The best values, and the problem that they solve."""
    constraints = dict(settings.of_model(model.id).constraints)
    design = Design(model, readings)

    def build(parameters: list[Parameter]) -> Problem:
        return Problem(model, constrained(parameters, constraints), readings, design, tick)

    parameters = list_parameters(model, summary, settings)
    if has_values_by_age(parameters) and any(p.name == HYDRATION_ACTIVATION for p in parameters):
        # Such values stand at equivalent ages, so the law of temperature must be known first.
        _, smooth = solve(model, readings, _with_smooth_aging(model, summary), settings, tick)
        constraints |= {
            name: Constraint(value=smooth.values[name])
            for name in (CREEP_ACTIVATION, HYDRATION_ACTIVATION)
        }
        parameters = list_parameters(model, summary, settings, thermal_law(model, smooth.values))
    problem = build(parameters)
    solved = problem, search(problem, _usual_values(problem))
    solved = _with_shifted_times(solved, build, summary, settings)
    if (settings.terms or settings.tolerance) and any(p.role == "time" for p in problem.parameters):
        solved = _with_free_times(solved, build, summary, settings)
    problem, solution = solved[0], _smoothed(*solved)
    if settings.robust:
        problem, solution = _robust(problem, solution)
    if not design.is_linear:
        solution = _corrected(problem, solution)
    return problem, _zero_negligible(problem, solution)


def _with_smooth_aging(model: Model, summary: DataSummary) -> DataSummary:
    usual = {option.name: option.choices[0] for option in model.options}
    return replace(summary, elastic="series", options=usual)


def _with_shifted_times(
    solved: Solved, build: Builder, summary: DataSummary, settings: FitSettings
) -> Solved:
    """Refit with times that cover the durations as the fitted law of temperature shifts them."""
    problem, solution = solved
    for _ in range(_REGRIDS):
        law = thermal_law(problem.model, solution.values)
        if not law.shifts_time or problem.model.own_temperature:
            break
        shifted = build(list_parameters(problem.model, summary, settings, law))
        if series(_usual_values(shifted), "tau") == series(solution.values, "tau"):
            break
        trial = search(shifted, _usual_values(shifted))
        if trial.cost >= solution.cost:
            break
        problem, solution = shifted, trial
    return problem, solution


def _with_free_times(
    solved: Solved, build: Builder, summary: DataSummary, settings: FitSettings
) -> Solved:
    model = solved[0].model
    law = thermal_law(model, solved[1].values)
    speeds = law.creep_speed(summary.temperatures or (ROOM_TEMPERATURE,))
    span = (summary.shortest * speeds.min(), summary.longest * speeds.max())

    def with_times(times: Array, *, free: bool) -> Problem:
        chosen = replace(summary, grid=TimeGrid(tuple(times.tolist())))
        reach = {"lower": span[0] / 1e3, "upper": span[1] * 1e3, "fixed": not free}
        listed = list_parameters(model, chosen, settings, law)
        return build([replace(p, **reach) if p.role == "time" else p for p in listed])

    return TimePlacer(with_times, span).place(settings.terms, settings.tolerance)


def _usual_values(problem: Problem) -> dict[str, float]:
    return {p.name: p.value for p in problem.parameters}


def _smoothed(problem: Problem, solution: Solution) -> Solution:
    """The solution for the penalty weight with the least generalised cross-validation error."""
    points = problem.readings.x.size

    def score(trial: Solution) -> float:
        freedom = linearise(problem, trial.values, trial.residual).degrees_of_freedom()
        misfit = trial.residual[:points]
        # The usual factor 1.4 guards against the undersmoothing that plain GCV is prone to.
        return float(misfit @ misfit) / max(points - 1.4 * freedom, 1e-3) ** 2

    for p in problem.parameters:
        if p.role == "smoothing" and not p.fixed:
            weights = {min(max(weight, p.lower), p.upper) for weight in p.scan}
            trials = (problem.solve({**solution.values, p.name: w}) for w in sorted(weights))
            chosen = min(trials, key=score)
            solution = refine(problem, chosen.values, chosen)
    return solution


def robust_readings(plain: FittedPoints, residual: Array) -> FittedPoints:
    """The points reweighted for the Cauchy loss, scaled by the median residual to be unit-free."""
    scale = max(robust_deviation(residual), 1e-12)
    return replace(plain, weights=plain.weights / np.sqrt(1 + (residual / (_CAUCHY * scale)) ** 2))


def _robust(problem: Problem, solution: Solution) -> tuple[Problem, Solution]:
    plain = problem.readings
    for _ in range(8):
        residual = solution.residual[: plain.x.size] / problem.readings.weights * plain.weights
        readings = robust_readings(plain, residual)
        problem = Problem(problem.model, problem.parameters, readings, problem.design, problem.tick)
        problem.start_from(solution.values)
        solution = refine(problem, solution.values, tolerance=1e-6)
    return problem, solution


def exact_prediction(model: Model, values: Values, readings: FittedPoints) -> Array:
    """The fit at the points, with the kernel inverted at full accuracy."""
    predictions = []
    for s in readings.series:
        material = Material(model, values, s.curve.conditions)
        predictions.append(under_load_of(s.curve, s.x)(material))
    return np.concatenate(predictions)


def _corrected(problem: Problem, solution: Solution) -> Solution:
    """Refit with the error of the coarse inversion taken off (defect correction)."""
    readings = problem.readings
    for _ in range(2):
        exact = exact_prediction(problem.model, solution.values, readings)
        if not np.isfinite(exact).all():
            break
        coarse = solution.residual[: exact.size] / readings.weights + readings.y
        problem.correction = problem.correction + exact - coarse
        problem.start_from(solution.values)
        solution = refine(problem, solution.values)
    return solution


def _zero_negligible(problem: Problem, solution: Solution) -> Solution:
    """Set to zero each amplitude that is only rounding noise."""
    sizes = np.linalg.norm(problem.jacobian(solution.values), axis=0)
    dust = {
        p.name: 0.0
        for p, size in zip(problem.linear, sizes, strict=True)
        if not (p.fixed or p.lower) and 0 < size * solution.values[p.name] < _NEGLIGIBLE
    }
    if not dust:
        return solution
    values = solution.values | dust
    return Solution(values, problem.residual(values))


# The delay: when the readings "at duration 0" were taken
#
# That was seconds or minutes after loading. An ordinary spring absorbs the difference. An
# asymptotic one, the limit of instant loading, is far stiffer than such a reading, which would bias
# the whole fit if it counted as taken at 0. So the delay is one more unknown, shared by all curves.

LONGEST_DELAY = 0.01
USUAL_DELAY = 0.002
"""The longest and the usual delay [d]."""
_BEFORE_THE_NEXT = 0.9
"""The longest delay as a share of the shortest other duration."""
_RANGE = 1e3
"""The ratio of the longest delay searched to the shortest, which is about a second."""
_LEAST_SPRING = 0.25
"""The share of the smallest reading at duration 0 that the spring keeps, or creep could take its
place. Model B3 has 0.6 at 28 d, and about this for concrete of one day."""


def with_delay(readings: FittedPoints, delay: float) -> FittedPoints:
    if not delay:
        return readings
    series = tuple(replace(s, x=delayed(s.curve, s.x, delay)) for s in readings.series)
    return replace(readings, series=series)


def usual_delay(summary: DataSummary) -> float:
    """The delay [d] for a fit that does not estimate it, but allows for it in its noise."""
    return min(USUAL_DELAY, summary.shortest / 2)


def solve_with_delay(
    model: Model,
    readings: FittedPoints,
    summary: DataSummary,
    settings: FitSettings,
    tick: Callable[[], None],
) -> tuple[float, Solved]:
    """The delay [d] of the readings at duration 0, and the fit, never worse than with none."""
    fits = {0.0: solve(model, readings, summary, settings, tick)}
    elastic = filter(None, (elastic_reading(s.curve) for s in readings.series))
    bounded = replace(summary, least_spring=_LEAST_SPRING * min(elastic, default=0.0))
    if delay := _likely_delay(model, readings, bounded, settings, tick):
        fits[delay] = solve(model, with_delay(readings, delay), bounded, settings, tick)
    best = min(fits, key=lambda delay: fits[delay][1].cost)
    return best, fits[best]


def _likely_delay(
    model: Model,
    readings: FittedPoints,
    summary: DataSummary,
    settings: FitSettings,
    tick: Callable[[], None],
) -> float:
    """The delay [d] at which a fit to the other readings comes closest to the untimed ones. It is 0
    for an ordinary spring, and for computed curves, which do start at the spring."""
    from scipy.optimize import minimize_scalar

    if not model.asymptotic_spring:
        return 0.0
    latest = min(LONGEST_DELAY, _BEFORE_THE_NEXT * summary.shortest)
    is_timed = with_delay(readings, latest).x == readings.x
    if is_timed.all():
        return 0.0
    values = solve(model, readings.where(is_timed), summary, settings, tick)[1].values

    def cost(delay: float) -> float:
        tick()
        misfit = exact_prediction(model, values, with_delay(readings, delay)) - readings.y
        return float(np.nan_to_num(np.linalg.norm(misfit * readings.weights), nan=np.inf))

    closest = minimize_scalar(
        lambda log_delay: cost(math.exp(log_delay)),
        bounds=(math.log(latest / _RANGE), math.log(latest)),
        options={"xatol": 0.02},
    )
    return 0.0 if cost(0.0) < closest.fun else math.exp(closest.x)
