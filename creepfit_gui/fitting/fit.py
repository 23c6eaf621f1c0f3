"""Fit one model, or compare several."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.cache import Cache
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import gravest_first
from creepfit_gui.core.statistics import rms
from creepfit_gui.fitting.forecast.estimate import estimate
from creepfit_gui.fitting.forecast.scope import why_not_concrete
from creepfit_gui.fitting.least_squares.amplitudes import Problem
from creepfit_gui.fitting.least_squares.identifiability import diagnose, linearise
from creepfit_gui.fitting.least_squares.solver import (
    exact_prediction,
    solve_with_delay,
    usual_delay,
    with_delay,
)
from creepfit_gui.fitting.points import FittedPoints, Series, first_loads, kind_scales, prepare
from creepfit_gui.fitting.remarks import data_remarks, least_squares_remarks
from creepfit_gui.fitting.result import Coverage, FitResult, State, Status
from creepfit_gui.fitting.settings import PRESETS, FitSettings, effective_settings
from creepfit_gui.fitting.shrinkage import shared_half_time
from creepfit_gui.material.temperature import distinct_temperatures
from creepfit_gui.models.declaration import DataSummary
from creepfit_gui.models.elastic import elastic_by_age
from creepfit_gui.models.registry import MODELS, find_model

Tick = Callable[[], None]
"""A callback that is called often during long work. It may raise Cancelled."""

_FINE_SPECTRUM = "spectrum"
"""The model that is added for relaxation without an age. One relaxation time for each factor of ten
in time follows such curves only to a few per cent."""
_MOST_DECADES = 10.0


def no_tick() -> None:
    """Do nothing. This is the `Tick` for work that nobody can cancel."""


def default_models(curves: Sequence[Curve], settings: FitSettings) -> list[str]:
    """The models compared when the user names none."""
    chosen = list(PRESETS[settings.preset].models) if settings.preset else _usual_models(curves)
    return [id for id in chosen if not MODELS[id].elastic_only or _shows_aging(curves)]


def _shows_aging(curves: Sequence[Curve]) -> bool:
    """Whether two loading ages have an elastic reading."""
    creep = [curve for curve in curves if curve.kind == "creep"]
    return len(elastic_by_age(first_loads(creep))) > 1


def _usual_models(curves: Sequence[Curve]) -> list[str]:
    kinds = {curve.kind for curve in curves} or {"creep"}
    chosen = [id for id, model in MODELS.items() if kinds & set(model.default_for)]
    if "creep" not in kinds and any(curve.age is None for curve in curves):
        chosen = [id for id in chosen if not MODELS[id].needs_age]
        if _suits_a_fine_spectrum(curves):
            chosen.append(_FINE_SPECTRUM)
    if why_not_concrete(curves):
        return [id for id in chosen if not MODELS[id].has_prior]
    if any(curve.conditions.is_drying for curve in curves):
        chosen += [id for id in MODELS if MODELS[id].default_for_drying and id not in chosen]
    return chosen


def _suits_a_fine_spectrum(curves: Sequence[Curve]) -> bool:
    """Whether the tests are at one temperature and span few enough factors of ten in time. A master
    curve, or tests that are shifted into one, would need too many nodes."""
    temperatures = distinct_temperatures(
        [c.temperature for c in curves if c.temperature is not None]
    )
    durations = np.concatenate([curve.duration[curve.duration > 0] for curve in curves])
    if len(temperatures) > 1 or not durations.size:
        return False
    return bool(np.ptp(np.log10(durations)) <= _MOST_DECADES)


def compare(
    curves: Sequence[Curve],
    models: Sequence[str],
    settings: FitSettings,
    tick: Tick = no_tick,
    shrinkage: Sequence[ShrinkageCurve] = (),
) -> Iterator[FitResult]:
    """Yield each model's result as it is ready. One that cannot be fitted carries the reason."""
    cache = Cache()
    for id in [find_model(id).id for id in models]:
        try:
            yield replace(fit_model(curves, id, settings, tick, shrinkage), cache=cache)
        except InputError as problem:
            yield FitResult(
                id,
                error=problem.message,
                curves=tuple(curves),
                shrinkage=tuple(shrinkage),
                settings=settings.only_for(id),
            )


def fit_model(
    curves: Sequence[Curve],
    id: str,
    settings: FitSettings,
    tick: Tick = no_tick,
    shrinkage: Sequence[ShrinkageCurve] = (),
) -> FitResult:
    """Fit one model. Unlike `refit`, refuse a constraint on a parameter that the fit lacks."""
    result = refit(curves, id, settings, tick, shrinkage)
    for name in settings.of_model(id).constraints:
        if name not in result.parameters:
            raise InputError(
                f"It has no parameter '{name}' with these data and settings. Remove that "
                f"constraint; the parameters are {', '.join(result.parameters)}."
            )
    return result


def refit(
    curves: Sequence[Curve],
    id: str,
    settings: FitSettings,
    tick: Tick,
    shrinkage: Sequence[ShrinkageCurve] = (),
) -> FitResult:
    """Fit one model to what may be part of the data, and so lack some constrained parameters."""
    model = find_model(id)
    effective, remarks = shared_half_time(
        model, curves, shrinkage, effective_settings(settings, model)
    )
    readings, summary = prepare(model, curves, effective)
    unfitted = FitResult(
        model=id,
        coverage=_coverage(summary, readings.series),
        curves=tuple(curves),
        shrinkage=tuple(shrinkage),
        settings=settings.only_for(id),
    )
    try:
        with np.errstate(all="ignore"):  # a trial far from the data may overflow, and loses
            method = _by_prior if model.has_prior else _by_least_squares
            result = method(unfitted, readings, summary, effective, tick)
    except InputError:
        raise
    except (ValueError, ArithmeticError) as failure:
        raise InputError(
            f"Its terms are not finite on these data ({failure}). Check the units and any "
            "fixed values."
        ) from failure
    remarks += [*result.fit_remarks, *data_remarks(result, readings)]
    return replace(result, fit_remarks=gravest_first(remarks))


def _coverage(summary: DataSummary, series: Sequence[Series]) -> Coverage:
    return Coverage(
        ages=summary.ages,
        shortest=summary.shortest,
        longest=max([summary.longest, *(s.last_read for s in series if s.binned)]),
        temperatures=summary.temperatures,
        humidity=summary.humidity,
        creep_only=all(s.curve.creep_only for s in series),
        conditions=summary.conditions,
        loading=series[0].curve.loading,
    )


def _by_least_squares(
    unfitted: FitResult,
    readings: FittedPoints,
    summary: DataSummary,
    settings: FitSettings,
    tick: Tick,
) -> FitResult:
    model = unfitted.law
    delay, (problem, solution) = solve_with_delay(model, readings, summary, settings, tick)
    readings = with_delay(readings, delay)
    linear = linearise(problem, solution.values, solution.residual)
    if problem.design.is_linear:
        misfit = solution.residual[: readings.x.size] / problem.readings.weights
    else:
        misfit = exact_prediction(model, solution.values, readings) - readings.y
    count = _free_count(problem)
    status, correlated = diagnose(problem, solution.values, linear, count)
    result = replace(
        unfitted,
        parameters=solution.values,
        n_parameters=count,
        declared=problem.parameters,
        status=status,
        correlated=correlated,
        zero_duration=delay,
    )
    freedom = linear.degrees_of_freedom() + (1 if delay else 0)
    remarks = least_squares_remarks(result, readings, summary, settings, math.sqrt(solution.cost))
    return replace(_with_errors(result, readings, misfit, freedom), fit_remarks=tuple(remarks))


def _by_prior(
    unfitted: FitResult,
    readings: FittedPoints,
    summary: DataSummary,
    settings: FitSettings,
    tick: Tick,
) -> FitResult:
    found = estimate(readings, summary, settings, unfitted.shrinkage, tick)
    delay = usual_delay(summary)
    readings = with_delay(readings, delay)
    result = replace(
        unfitted,
        parameters=found.values,
        n_parameters=round(found.freedom),
        declared=found.declared,
        status={p.name: str(Status(State.FIXED)) for p in found.declared if p.fixed},
        coverage=replace(unfitted.coverage, creep_only=found.creep_only),
        zero_duration=delay,
        fit_remarks=found.remarks,
    )
    misfit = exact_prediction(result.law, found.values, readings) - readings.y
    return _with_errors(result, readings, misfit, found.freedom)


def _free_count(problem: Problem) -> int:
    free = [p for p in problem.parameters if not p.fixed and p.role != "smoothing"]
    # A product has one free scale between its amplitudes and its factors.
    is_product = any(p.role == "factor" for p in free)
    return len(free) - 1 if is_product else len(free)


def _with_errors(
    result: FitResult, readings: FittedPoints, misfit: Array, freedom: float
) -> FitResult:
    """The result with the errors of docs/methods.md. `misfit` is fit − data, unweighted."""
    if not np.isfinite(misfit).all():
        raise InputError("Its best fit has no elastic part, so it cannot describe these data.")
    scales = kind_scales(readings.series)
    creep = np.concatenate([s.y - s.first for s in readings.series])
    return replace(
        result,
        rel_rms=rms(misfit / scales),
        rel_rms_creep=rms(misfit / scales) / rms(creep / scales) if creep.any() else None,
        max_error=max([float(np.abs(misfit / scales).max()), *_set_aside(result, readings)]),
        aicc=_aicc(misfit * readings.weights, freedom),
        curve_errors=tuple(
            (s.curve.name, rms(misfit[rows]) / (rms(s.y) or scales[rows][0]))
            for s, rows in zip(readings.series, readings.slices, strict=True)
        ),
    )


def _set_aside(result: FitResult, readings: FittedPoints) -> Iterator[float]:
    """The errors of the outliers that a robust fit leaves out. They count in `max_error`."""
    scales = kind_scales(readings.series)
    for s, rows in zip(readings.series, readings.slices, strict=True):
        if s.outliers and result.settings.robust:
            x, y = np.array(s.outliers).T
            yield float(np.abs(result.on_curve(s.curve, x) - y).max() / scales[rows][0])


def _aicc(residual: Array, freedom: float) -> float | None:
    """AICc = n ln(RSS/n) + 2k + 2k(k + 1)/(n − k − 1), where k also counts the variance."""
    n, k = residual.size, freedom + 1
    if n - k - 1 < 0.5:
        return None
    return n * math.log(max(float(residual @ residual), 1e-28) / n) + 2 * k * n / (n - k - 1)
