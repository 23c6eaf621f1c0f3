"""The fits whose doubt makes up a band: the model's own, and on concrete that of `forecast`.

A model's own draws assume that it is right. On concrete, `forecast` has been calibrated on what
measured curves went on to do, so its draws for the same tests carry the doubt about the model.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary, ref

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve, Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.fitting.fit import Tick, refit
from creepfit_gui.fitting.forecast.scope import why_not_concrete
from creepfit_gui.fitting.least_squares.bootstrap import SEED, bootstrap
from creepfit_gui.fitting.points import select
from creepfit_gui.fitting.result import FitResult, Uncertainty
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.material import Material
from creepfit_gui.material.temperature import SAME_TEMPERATURE
from creepfit_gui.models.laws.forecast import FORECAST
from creepfit_gui.models.thermal_parameters import (
    activation_parameter,
    hydration_parameter,
    reference_temperature,
)

_FULL_SAY = 1.5
"""This factor beyond the durations of a test, the reference counts in full."""
_SPREAD_OF_ACTIVATION = 0.3
"""The standard deviation of ln Q/R between concretes. It is a judgement."""

_uncertainties: WeakKeyDictionary[FitResult, Uncertainty | None] = WeakKeyDictionary()
_references: WeakKeyDictionary[Curve, tuple[object, FitResult | None]] = WeakKeyDictionary()
"""By the first curve, the last one made: every model of a comparison asks for the same."""


@dataclass(frozen=True)
class Witnesses:
    """Both fits have their uncertainty."""

    own: FitResult
    reference: FitResult | None
    """None where it would be the own fit again, and for what is not known to be concrete."""

    @property
    def fits(self) -> tuple[FitResult, ...]:
        return (self.own,) if self.reference is None else (self.own, self.reference)

    @property
    def knows_concrete(self) -> bool:
        """If not, the curve may go anywhere that its continuation allows."""
        return any(fit.model == FORECAST.id for fit in self.fits)


def witnesses(result: FitResult, member: Material, tick: Tick) -> Witnesses:
    """For the conditions of `member`."""
    own = with_uncertainty(result, lambda _: tick())
    if result.model == FORECAST.id:
        return Witnesses(own, _with_usual_heat(own) if _is_blind_to_heat(own, member) else None)
    reference = _reference(result, tick) if result.curves else None
    if reference is not None and _is_blind_to_heat(reference, member):
        reference = _with_usual_heat(reference)
    return Witnesses(own, reference)


def _is_blind_to_heat(fit: FitResult, member: Material) -> bool:
    """Whether the member is at another temperature than the only one tested."""
    low, high = fit.coverage.temperature_range
    return low == high and abs(member.temperature - low) > SAME_TEMPERATURE


def _with_usual_heat(fit: FitResult) -> FitResult:
    """With the activation energies of other concretes, and cured as the tests were."""
    tested = fit.coverage.temperature_range[0]
    creep = activation_parameter("Uc")
    added = (creep, hydration_parameter(), reference_temperature([tested]))
    uncertainty = fit.uncertainty
    if uncertainty is not None:
        deviations = np.random.default_rng(SEED).standard_normal(len(uncertainty.draws))
        drawn = creep.value * np.exp(_SPREAD_OF_ACTIVATION * deviations)
        names, draws = (*uncertainty.names, creep.name), np.column_stack([uncertainty.draws, drawn])
        uncertainty = replace(uncertainty, names=names, draws=draws)
    cured = Conditions(curing_temperature=tested)
    tests = tuple(cured.updated(conditions) for conditions in fit.coverage.conditions)
    return replace(
        fit.with_values({parameter.name: parameter.value for parameter in added}),
        declared=(*fit.declared, *added),
        coverage=replace(fit.coverage, conditions=tests),
        uncertainty=uncertainty,
        curves=(),
        shrinkage=(),
    )


def with_uncertainty(result: FitResult, progress: Callable[[float], None]) -> FitResult:
    """As `bootstrap`, but only once for each result."""
    if result.uncertainty is not None or not result.curves:
        return result
    if result not in _uncertainties:
        _uncertainties[result] = bootstrap(result, progress).uncertainty
    return replace(result, uncertainty=_uncertainties[result])


def _reference(result: FitResult, tick: Tick) -> FitResult | None:
    """`forecast` on the same readings, without what the user chose for the other model."""
    own = result.settings
    settings = FitSettings(
        robust=own.robust,
        from_duration=own.from_duration,
        to_duration=own.to_duration,
        temperature=own.temperature,
    )
    inputs = (settings, *map(ref, result.curves), *map(ref, result.shrinkage))
    known = _references.get(result.curves[0])
    if known is None or known[0] != inputs:
        known = _references[result.curves[0]] = (inputs, _fit_reference(result, settings, tick))
    reference = known[1]
    # From a strength, the forecast adds an elastic part that the other model's curve lacks.
    is_alike = reference is not None and reference.coverage.creep_only == result.coverage.creep_only
    return reference if is_alike else None


def _fit_reference(result: FitResult, settings: FitSettings, tick: Tick) -> FitResult | None:
    if why_not_concrete(result.curves):
        return None
    try:
        fitted = refit(result.curves, FORECAST.id, settings, tick, result.shrinkage)
        drawn = bootstrap(fitted, lambda _: tick())
    except InputError:
        return None
    return replace(drawn, curves=(), shrinkage=())  # or the cache would keep its own key alive


def reference_weight(
    own: FitResult, material: Material, kind: Kind, x: Array, age: float | None
) -> Array:
    """From 0 where a test of this kind, age and climate was read, since the model's own scatter
    tells its misfit there, to 1 a little way outside its durations."""
    say = np.ones(x.shape)
    if own.uncertainty is None or not own.uncertainty.draws.size:
        return say
    for series in select(own.curves, own.settings):
        curve, read = series.curve, series.x[series.x > 0]
        is_same_age = curve.age is not None and math.isclose(curve.age, age or 0.0, rel_tol=1e-3)
        is_same_test = is_same_age and curve.kind == kind and not curve.load_steps
        climate = own.material_of(curve).conditions
        if is_same_test and read.size and not climate.differences(material.conditions):
            with np.errstate(divide="ignore", over="ignore"):
                outside = np.maximum(x / series.last_read, read[0] / x)
            say = np.minimum(say, np.clip(np.log(outside) / math.log(_FULL_SAY), 0.0, 1.0))
    return say
