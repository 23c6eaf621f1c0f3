"""Fitting the forecast: what the tests add to its prior, the estimate, and the remarks on it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.binning import bin_means, first_rows
from creepfit_gui.core.conditions import SATURATED
from creepfit_gui.core.curves import STATIC_DURATION, Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark, caution, serious
from creepfit_gui.core.statistics import rms
from creepfit_gui.core.wording import percent
from creepfit_gui.fitting.forecast import constants as fixed
from creepfit_gui.fitting.forecast.constants import CALIBRATED, Constants
from creepfit_gui.fitting.forecast.posterior import (
    READINGS_PER_DECADE,
    Inference,
    Posterior,
    thinned,
)
from creepfit_gui.fitting.forecast.prior import ELASTIC, LogNormal, PriorInputs, prior_of_parameters
from creepfit_gui.fitting.forecast.scope import why_not_concrete
from creepfit_gui.fitting.least_squares.solver import usual_delay
from creepfit_gui.fitting.points import FittedPoints, constrained, list_parameters
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.material import Material
from creepfit_gui.models.concrete import Drying
from creepfit_gui.models.declaration import DataSummary, Parameter, Values
from creepfit_gui.models.eurocode import secant_modulus
from creepfit_gui.models.laws.forecast import (
    FORECAST,
    REFERENCE_AGE,
    dried_share,
    reference_drying,
)


@dataclass(frozen=True, eq=False)
class ForecastFit:
    """A fitted forecast, with the readings and the posterior from which draws are made."""

    inference: Inference
    prior_inputs: PriorInputs
    posterior: Posterior
    declared: tuple[Parameter, ...]
    creep_only: bool
    """Whether the material lacks an elastic part, because nothing in the data gives one."""
    remarks: tuple[Remark, ...]

    @property
    def values(self) -> dict[str, float]:
        return self.posterior.values | dict.fromkeys(ELASTIC if self.creep_only else (), 0.0)

    @property
    def freedom(self) -> float:
        return self.posterior.freedom


def estimate(
    points: FittedPoints,
    summary: DataSummary,
    settings: FitSettings,
    shrinkage: Sequence[ShrinkageCurve] = (),
    tick: Callable[[], None] = lambda: None,
    constants: Constants = CALIBRATED,
) -> ForecastFit:
    """Find the posterior mode. If a parameter crosses a bound, fix it there and fit again."""
    declared = tuple(_parameters(summary, settings))
    series = [thinned(s) for s in points.series]
    inference = Inference(series, declared, usual_delay(summary))
    prior_inputs = prior_inputs_of(inference, shrinkage, constants)
    if not math.isfinite(prior_inputs.elastic.median):
        raise InputError("No reading is above zero. Check the sign and the column of the values.")
    while True:
        prior = prior_of_parameters(inference.parameters, prior_inputs, constants)
        posterior = inference.solve(prior, constants, tick)
        bounded = tuple(_within_bounds(p, posterior.values[p.name]) for p in inference.parameters)
        if bounded == inference.parameters:
            break
        inference = Inference(series, bounded, inference.delay)
    curves = [s.curve for s in series]
    all_specific = all(curve.creep_only for curve in curves)
    # Another material would contradict the prior too, and is the better explanation.
    objection = _not_concrete(inference) or _contradiction(inference, posterior)
    remarks = [objection] if objection else []
    if all_specific and states_stiffness(curves):
        remarks.append(
            caution(
                "estimated-modulus",
                "The data have no elastic part: it is estimated from the strength or modulus.",
            )
        )
    if settings.thermal == "interpolate" and len(summary.temperatures) > 1:
        remarks.append(
            caution(
                "no-interpolation",
                "The forecast does not interpolate temperatures: it uses activation energies.",
            )
        )
    creep_only = all_specific and not states_stiffness(curves)
    return ForecastFit(inference, prior_inputs, posterior, declared, creep_only, tuple(remarks))


def _parameters(summary: DataSummary, settings: FitSettings) -> list[Parameter]:
    if settings.thermal != "ignore":
        settings = replace(settings, thermal="activation")
    parameters = list_parameters(FORECAST, summary, settings)
    return constrained(parameters, settings.of_model(FORECAST.id).constraints)


def _within_bounds(parameter: Parameter, value: float) -> Parameter:
    """The parameter, fixed on the bound that `value` has crossed, if any."""
    if parameter.fixed or parameter.lower <= value <= parameter.upper:
        return parameter
    return replace(parameter, fixed=True, value=min(max(value, parameter.lower), parameter.upper))


# What the strength, the modulus, the size and measured shrinkage add to the prior.

_MODULUS_DEVIATION = 0.1
_MODULUS_FROM_STRENGTH_DEVIATION = 0.2
_UNKNOWN_MODULUS_DEVIATION = 0.3
_READINGS_DEVIATION = 1.0
"""The standard deviation of ln a₀ guessed from readings: so wide that it only starts the search."""
_SHRINKAGE_LINK = 0.5
"""The standard deviation of the log ratio of the half-times of shrinkage and of drying creep."""
_SHRINKAGE_MISFIT = 0.03
"""The misfit that any simple law leaves in shrinkage, as a share of the last reading."""


def prior_inputs_of(
    inference: Inference, shrinkage: Sequence[ShrinkageCurve], constants: Constants
) -> PriorInputs:
    settings = {p.name: p.value for p in inference.parameters}
    curves = [s.curve for s in inference.series]
    prior_inputs = PriorInputs(
        elastic=LogNormal(1.0, 0.0),
        half_time=_half_time(settings, shrinkage),
        dryness=(SATURATED - settings["h_ref"]) / (SATURATED - Drying.humidity),
        strength=_stated_strength(curves) or fixed.USUAL_STRENGTH,
    )
    unfixed = [p if p.role == "setting" else replace(p, fixed=False) for p in inference.parameters]
    typical = settings | prior_of_parameters(unfixed, prior_inputs, constants).medians()
    return replace(prior_inputs, elastic=_elastic(inference, typical))


def states_stiffness(curves: Sequence[Curve]) -> bool:
    return any(curve.conditions.modulus or curve.conditions.strength for curve in curves)


def _stated_strength(curves: Sequence[Curve]) -> float | None:
    stated = [curve.conditions.strength for curve in curves if curve.conditions.strength]
    return float(np.mean(stated)) if stated else None


def _elastic(inference: Inference, typical: Values) -> LogNormal:
    """The prior of a₀, from the best source at hand. `typical` is a usual concrete with a₀ = 1."""
    curves = [s.curve for s in inference.series]

    def from_modulus(modulus: float, age: float | None) -> float:
        usual = Material(FORECAST, typical).kernel(STATIC_DURATION, age or REFERENCE_AGE)
        return 1 / (modulus * float(usual))

    stated = [from_modulus(c.conditions.modulus, c.age) for c in curves if c.conditions.modulus]
    if stated:
        return LogNormal(float(np.median(stated)), _MODULUS_DEVIATION)
    strength = _stated_strength(curves)
    if strength is None and not all(curve.creep_only for curve in curves):
        return LogNormal(_from_readings(inference, typical), _READINGS_DEVIATION)
    modulus = secant_modulus(strength or fixed.USUAL_STRENGTH)
    deviation = _MODULUS_FROM_STRENGTH_DEVIATION if strength else _UNKNOWN_MODULUS_DEVIATION
    return LogNormal(from_modulus(modulus, REFERENCE_AGE), deviation)


def _from_readings(inference: Inference, typical: Values) -> float:
    """The a₀ with which the usual concrete meets the first readings."""
    inference.response.anchor(typical)
    usual = inference.response.predict(typical).values
    ratios = []
    for noise in inference.noises:
        series = noise.series
        usable = np.flatnonzero((series.y > 0) & (usual[noise.rows] > 0))[:3]
        if not series.curve.creep_only:
            ratio = series.y[usable] / usual[noise.rows][usable]
            ratios += (ratio if series.curve.kind == "creep" else 1 / ratio).tolist()
    return float(np.median(ratios)) if ratios else math.nan


def _half_time(settings: Values, shrinkage: Sequence[ShrinkageCurve]) -> LogNormal:
    """The prior of the half-time of drying [d], from the size and from the course of any measured
    drying shrinkage. That goes with √F, where F is `dried_share`."""
    from_size = LogNormal(
        fixed.HALF_TIME * (settings["D_ref"] / Drying.size) ** 2, fixed.HALF_TIME_DEVIATION
    )
    drying = [curve for curve in shrinkage if curve.conditions.is_drying is not False]
    if not drying:
        return from_size
    # The shrinkage's own half-time lies about that of creep, which lies about the prior's.
    variance = from_size.deviation**2 + _SHRINKAGE_LINK**2
    offsets = np.linspace(-5, 5, 201) * math.sqrt(variance)
    half_times = from_size.median * np.exp(offsets)
    misfit = np.mean([_shrinkage_misfit(curve, half_times, settings) for curve in drying], axis=0)
    cost = misfit + offsets**2 / variance
    chances = np.exp((cost.min() - cost) / 2)
    mean = np.average(offsets, weights=chances)
    own_variance = np.average((offsets - mean) ** 2, weights=chances)
    gain = from_size.deviation**2 / variance
    deviation = math.sqrt(gain * _SHRINKAGE_LINK**2 + gain**2 * own_variance)
    return LogNormal(from_size.median * math.exp(gain * mean), deviation)


def _shrinkage_misfit(curve: ShrinkageCurve, half_times: Array, settings: Values) -> Array:
    """χ² for each half-time at the reference size, with the final shrinkage free."""
    bins = first_rows(curve.duration, READINGS_PER_DECADE)
    duration, strain = bin_means(curve.duration, curve.strain, bins)
    if strain.size < 3 or strain[-1] >= 0:
        return np.zeros(half_times.size)
    drying = reference_drying(settings).under(curve.conditions)
    own = half_times[:, None] * (drying.size / settings["D_ref"]) ** 2
    before = 0.0 if curve.start is None else curve.start - drying.start
    course = np.sqrt(dried_share(np.maximum(before + np.append(0.0, duration), 0.0), own))
    course = course[:, 1:] - course[:, :1]
    if not course.any():
        return np.zeros(half_times.size)
    final = course @ strain / (course**2).sum(axis=1)
    squares = ((final[:, None] * course - strain) ** 2).mean(axis=1)
    # Neighbouring readings share their errors: a curve counts as three independent ones.
    return 3 * squares / max((_SHRINKAGE_MISFIT * strain[-1]) ** 2, squares.min())


# What speaks against a forecast: another material, or unheard-of creep.

_UNUSUAL = 3.1
"""The number of standard deviations that one concrete in a thousand exceeds."""
_WIDE_SCATTER = 0.05


def _not_concrete(inference: Inference) -> Remark | None:
    reason = why_not_concrete([series.curve for series in inference.series])
    if reason is None:
        return None
    return serious(
        "not-concrete",
        f"This does not look like concrete: {reason}. The prior knows only concrete, so do not use "
        "this fit beyond the data. If it is concrete, check the units.",
    )


def _misfit(inference: Inference, posterior: Posterior) -> float:
    """The relative RMS error without each curve's worst reading, which may be an outlier."""
    fitted = inference.response.predict(posterior.values).values
    errors = []
    for noise in inference.noises:
        if not noise.replicates:
            size = np.abs(fitted[noise.rows])
            size += posterior.values["a0"] if noise.series.curve.creep_only else 0.0
            error = np.abs(noise.series.y - fitted[noise.rows]) / rms(size)
            errors += np.sort(error[~noise.is_untimed])[:-1].tolist()
    return rms(np.array(errors))


def _contradiction(inference: Inference, posterior: Posterior) -> Remark | None:
    misfit = max(posterior.scatter, _misfit(inference, posterior))
    if misfit > _WIDE_SCATTER:
        how = f"they stray from any such law by {percent(misfit)}"
    elif posterior.prior_chi_square > _largest_usual_chi_square(posterior.freedom):
        how = "they creep unlike the concretes that it was calibrated on"
    else:
        return None
    return serious(
        "contradicts-prior",
        f"The data contradict the prior: {how}. The band may be too narrow. Check the units, the "
        "ages at loading, and that shrinkage was subtracted.",
    )


def _largest_usual_chi_square(freedom: float) -> float:
    """A quantile of χ², in the approximation of Wilson and Hilferty."""
    freedom = max(freedom, 1.0)
    variance = 2 / (9 * freedom)
    return freedom * (1 - variance + _UNUSUAL * math.sqrt(variance)) ** 3
