"""The 90 % band of J or R, and fits that follow one of its ends for a sensitivity run.

The band is the range in which nine of ten further readings are expected.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.ensemble import (
    Ensemble,
    Evaluator,
    Quantity,
    continuation,
    weight_beyond_tests,
    widened,
)
from creepfit_gui.assessment.prediction import checked_durations, checked_response
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Curve, Kind
from creepfit_gui.core.remarks import information
from creepfit_gui.core.statistics import Range
from creepfit_gui.core.wording import percent
from creepfit_gui.fitting.fit import Tick, fit_model, no_tick
from creepfit_gui.fitting.points import select
from creepfit_gui.fitting.result import FitResult, under_load_of
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.material import Material
from creepfit_gui.material.temperature import terms_at
from creepfit_gui.mechanics.chain_fitting import error_scale, log_grid
from creepfit_gui.mechanics.inversion import invert
from creepfit_gui.mechanics.nonnegative import solve_nonnegative
from creepfit_gui.models.declaration import Points

_MOST_DURATIONS = 200
"""The most durations at which a band is computed. With more, its offsets are interpolated."""


def band(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    kind: Kind = "creep",
    conditions: Conditions = UNKNOWN,
    tick: Tick = no_tick,
) -> Range:
    """The low and the high J [1/MPa] or R [MPa] of a member after the load durations [d]."""
    x, age = checked_durations(duration), result.coverage.age_or_tested(age)
    member = result.material(conditions).conditions
    return _band(_ConstantLoad(result, lambda fit: fit.material(member), kind, x, age), tick)


def band_on_curve(result: FitResult, curve: Curve, x: Array, tick: Tick = no_tick) -> Range:
    """The band for this curve's test, with its load steps, at the rising durations `x`."""
    if curve.load_steps or curve.creep_only:
        return Ensemble(result, tick).interval(_LoadOfTest(result, curve, x))
    timed = result.true_durations(curve, x)
    response = _ConstantLoad(
        result, lambda fit: fit.material_of(curve), curve.kind, timed, curve.age
    )
    return _band(response, tick)


def _band(response: "_ConstantLoad", tick: Tick) -> Range:
    ensemble, x = Ensemble(response.result, tick), response.x
    if x.size <= _MOST_DURATIONS:
        return ensemble.interval(response)
    coarse = replace(response, x=_nodes(x))
    ends = ensemble.interval(coarse)
    low, high = (response.value + np.interp(x, coarse.x, end - coarse.value) for end in ends)
    return low, high


@dataclass(eq=False)
class _ConstantLoad(Quantity):
    """J or R after the durations `x` under a constant load."""

    result: FitResult
    in_conditions: Callable[[FitResult], Material]
    kind: Kind
    x: Array
    age: float | None

    def __post_init__(self) -> None:
        self.material = self.material_of(self.result)
        self.value = checked_response(self.result, self.material, self.kind, self.x, self.age)
        self._age = self.material.checked_age(self.age)

    def material_of(self, fit: FitResult) -> Material:
        return self.in_conditions(fit)

    def evaluator(self, fit: FitResult, best: Material) -> Evaluator:
        x = self.x
        if best.model.asymptotic_spring and not self.material.model.asymptotic_spring:
            # An ordinary spring stands for the first reading, far above an asymptotic one.
            x = np.where(x > 0, x, fit.zero_duration)
        return quick_response(best, self.kind, x, self._age)

    def is_slow(self, best: Material) -> bool:
        return self.kind != best.model.kind

    def reference_weight(self, own: FitResult) -> Array:
        return weight_beyond_tests(own, self.material, self.kind, self.x, self._age)

    def continued(self, scatter: float) -> Range:
        edges = continuation(self.result, self.material, self.kind, self.x, self.age)
        return widened(edges, scatter)

    @property
    def key(self) -> Hashable:
        spring = self.material.model.asymptotic_spring
        return self.kind, self._age, self.x.shape, self.x.tobytes(), spring


@dataclass(eq=False)
class _LoadOfTest(Quantity):
    """The readings of a test that has load steps, or that leaves out the elastic part."""

    result: FitResult
    curve: Curve
    x: Array

    def __post_init__(self) -> None:
        self.material = self.material_of(self.result)
        self.value = self.result.on_curve(self.curve, self.x)

    def material_of(self, fit: FitResult) -> Material:
        return fit.material_of(self.curve)

    def evaluator(self, fit: FitResult, best: Material) -> Evaluator:
        return under_load_of(self.curve, fit.true_durations(self.curve, self.x), rough=True)

    def is_slow(self, best: Material) -> bool:
        return bool(self.curve.load_steps)

    def reference_weight(self, own: FitResult) -> float:
        fitted = select(own.curves, own.settings)
        is_within_test = any(s.curve is self.curve and self.x.max() <= s.last_read for s in fitted)
        return 0.0 if is_within_test else 1.0

    def continued(self, scatter: float) -> Range | None:
        curve = self.curve
        if curve.load_steps:
            return None
        edges = continuation(self.result, self.material, curve.kind, self.x, curve.age)
        return widened(edges, scatter)


def _nodes(x: Array) -> Array:
    """Fewer durations over the same range, equally spaced in log time."""
    if not x.any():
        return np.zeros(1)
    return np.union1d(np.geomspace(x[x > 0].min(), x.max(), _MOST_DURATIONS - 1), x.min())


def quick_response(best: Material, kind: Kind, x: Array, age: float) -> Evaluator:
    """A quick function for J or R of materials near `best`. Where an aging kernel must be inverted,
    a coarse inversion will do, less its error for `best`."""
    if kind == best.model.kind:
        return lambda material: material.kernel(x, age)
    if not best.is_aging:
        return lambda material: material.response(kind, x, age, rough=True)

    def coarse(material: Material) -> Array:
        return invert(material.first_loaded_at(age).kernel, x, age, per_decade=1)

    error = coarse(best) - best.response(kind, x, age, rough=True)
    return lambda material: coarse(material) - error


# A fit that runs along the low or the high end of a band, for a sensitivity run.

End = Literal["low", "high"]
"""An end of the band of creep. The high end is the softer material, so it has the low R."""

CLOSE_ENOUGH = 0.03
"""The relative error within which a model must follow the end, or a freer one takes its place."""
_LATER_AGES = (3.0, 10.0, 100.0)
"""Multiples of the age at loading, at which stress may change later."""
_WEIGHT_OF_LATER_AGES = 0.2
_PULL = 0.01
"""The weight of a pull towards the fitted amplitudes. It settles those that the end leaves open."""


@dataclass(frozen=True, eq=False)
class _Edge:
    """One end of the band of a result."""

    result: FitResult
    end: End
    conditions: Conditions
    x: Array
    tick: Tick

    def at(self, kind: Kind, age: float | None) -> Array:
        low, high = band(self.result, self.x, age, kind, self.conditions, self.tick)
        return high if (self.end == "high") == (kind == "creep") else low


def band_end(
    result: FitResult,
    end: End,
    conditions: Conditions,
    age: float | None,
    span: tuple[float, float],
    tick: Tick = no_tick,
) -> FitResult:
    """A result whose material in these conditions follows that end of the band, for loading at
    `age` and the durations in `span` [d]. Its one remark says so, and how closely."""
    member = result.material(conditions).conditions
    edge = _Edge(result, end, member, log_grid(*span, 6), tick)
    age = result.coverage.age_or_tested(age)
    errors: dict[FitResult, float] = {}
    for candidate in _candidates(edge, age):
        material = candidate.material(member)
        wanted = edge.at(material.model.kind, age)
        misfit = material.response(material.model.kind, edge.x, age) - wanted
        errors[candidate] = float(np.abs(misfit / error_scale(wanted)).max())
        if errors[candidate] <= CLOSE_ENOUGH:
            break
    best = min(errors, key=errors.__getitem__)
    note = (
        f"For a sensitivity run only. This is the {end} end of the 90 % band of creep, within "
        f"{percent(errors[best])}."
    )
    if best.model != result.model:
        note += f" {result.law.name} cannot follow it, so {best.law.name} describes it."
    return replace(
        result,
        model=best.model,
        parameters=best.parameters,
        declared=best.declared,
        coverage=replace(result.coverage, conditions=best.coverage.conditions),
        status={},
        correlated=(),
        validation=None,
        uncertainty=None,
        fit_remarks=(information("band-end", note),),
    )


def _candidates(edge: _Edge, age: float | None) -> Iterator[FitResult]:
    """Fits along the end. The model itself is first, so that a solver's own law can take it."""
    ensemble = Ensemble(edge.result, edge.tick)
    for fit in ensemble.sources(edge.result.material(edge.conditions)):
        yield _with_amplitudes_along(edge, fit, age)
    if not ensemble.knows_concrete:
        kind = edge.result.material().model.kind
        curve = Curve("end", kind, edge.x, edge.at(kind, age), age)
        settings = FitSettings(weights="relative", per_decade=2)
        yield fit_model([curve], "burgers" if kind == "creep" else "maxwell-chain", settings)


def _with_amplitudes_along(edge: _Edge, fit: FitResult, age: float | None) -> FitResult:
    """The fit with its shapes kept and its amplitudes refitted to the end of the band."""
    material = fit.material(edge.conditions)
    weights = {material.checked_age(age): 1.0}
    if age is not None and material.is_aging:
        weights |= {factor * age: _WEIGHT_OF_LATER_AGES for factor in _LATER_AGES}
    wanted = [edge.at(material.model.kind, at) for at in weights]
    scales = [w / error_scale(row) for w, row in zip(weights.values(), wanted, strict=True)]
    x, ages = (grid.ravel() for grid in np.meshgrid(edge.x, list(weights)))
    columns = terms_at(material.model, fit.parameters, Points(x, ages, material.conditions)).all()
    switched_off = {p.name for p in fit.declared if p.fixed and not fit.parameters[p.name]}
    names = [name for name, column in columns.items() if column.any() and name not in switched_off]
    matrix = np.column_stack([columns[name] for name in names]) * np.concatenate(scales)[:, None]
    pulls = _PULL * np.abs(matrix).max(axis=0)
    fitted = np.array([fit.parameters[name] for name in names])
    target = np.concatenate([np.concatenate(wanted) * np.concatenate(scales), pulls * fitted])
    amplitudes = solve_nonnegative(np.vstack([matrix, np.diag(pulls)]), target)
    return fit.with_values(dict(zip(names, amplitudes.tolist(), strict=True)))
