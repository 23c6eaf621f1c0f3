"""The ensemble of a fit: its draws, and the one rule that turns them into a 90 % interval.

A model's own draws assume that the model is right. So an interval also takes in a second source:

- On concrete, that is the reference: the model `forecast`, fitted to the same tests. It is
  calibrated on what measured curves went on to do, so its draws carry the uncertainty about the
  model. It counts less where a test was read, since the scatter shows the misfit there.
- On any other material it is the continuation of the curve, which `continuation` describes.

The interval is the narrowest that holds the fit's own value and the central 90 % of each source,
widened by the scatter of the readings.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import partial
from statistics import NormalDist

import numpy as np

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.cache import Cache
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.statistics import TAILS, Range, central_range
from creepfit_gui.fitting.fit import Tick, no_tick, refit
from creepfit_gui.fitting.forecast.draws import posterior_draws
from creepfit_gui.fitting.forecast.scope import why_not_concrete
from creepfit_gui.fitting.least_squares.bootstrap import SEED, bootstrap_draws
from creepfit_gui.fitting.points import select
from creepfit_gui.fitting.result import SAME_TIME, FitResult, State, Uncertainty
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.material import Material
from creepfit_gui.material.temperature import SAME_TEMPERATURE
from creepfit_gui.models.laws.forecast import FORECAST
from creepfit_gui.models.thermal_parameters import (
    CREEP_ACTIVATION,
    activation_parameter,
    hydration_parameter,
    reference_temperature,
)

Evaluator = Callable[[Material], Array]

USUAL_SCATTER = 0.02
"""The scatter of creep readings as a share of their value, where the data cannot show theirs."""
FEW_DRAWS = 100
"""The number of draws that are used where each is slow, as when J must be inverted to R."""
_DEVIATIONS = NormalDist().inv_cdf(TAILS[1])
_FULL_WEIGHT = 1.5
"""The factor beyond the durations of a test from which the reference counts in full."""
_ACTIVATION_DEVIATION = 0.3
"""The standard deviation of ln Q/R between concretes. It is a judgement."""


class Quantity(ABC):
    """Something that follows from a material, such as J or φ, and so has an interval."""

    material: Material
    """The fitted material, in the conditions that are asked for."""
    value: Array
    """What that material gives."""

    @abstractmethod
    def evaluator(self, fit: FitResult, best: Material) -> Evaluator:
        """The function that gives the quantity for the fit's draws, which lie near `best`."""

    @abstractmethod
    def is_slow(self, best: Material) -> bool:
        """Whether only FEW_DRAWS should be evaluated."""

    @abstractmethod
    def continued(self, scatter: float) -> Range | None:
        """The range that the continuation of the curve allows, if the quantity has one."""

    def material_of(self, fit: FitResult) -> Material:
        """Another fit's material in the same conditions."""
        return fit.material(self.material.conditions)

    def with_scatter(self, ends: Range, scatter: float) -> Range:
        """The range of the draws, widened by the relative scatter of the readings."""
        return widened(ends, scatter)

    def reference_weight(self, own: FitResult) -> Array | float:
        """How much the reference counts at each value, from 0 to 1."""
        return 1.0

    @property
    def key(self) -> Hashable | None:
        """A key for the quantity if the models of a comparison should share its reference range."""
        return None


class Ensemble:
    """The draws of a fit and of its reference. They are made once, and kept in the fit's cache."""

    def __init__(self, result: FitResult, tick: Tick = no_tick) -> None:
        self._result, self._tick = result, tick

    def interval(self, quantity: Quantity) -> Range:
        """The low and the high end of the quantity's 90 % interval."""
        value, (own, *references) = quantity.value, self.sources(quantity.material)
        ranges = [(value, value), self._range_of_draws(own, quantity)]
        for reference in references:
            weight = quantity.reference_weight(own)
            if np.any(weight):
                low, high = self._range_of_reference(reference, quantity)
                ranges.append((value + weight * (low - value), value + weight * (high - value)))
        if not self.knows_concrete and (continued := quantity.continued(_scatter_of(own))):
            ranges.append(continued)
        lows, highs = zip(*ranges, strict=True)
        return np.fmin.reduce(np.array(lows)), np.fmax.reduce(np.array(highs))

    def sources(self, member: Material) -> tuple[FitResult, ...]:
        """The fits whose draws make up an interval: the model's own, and then any reference."""
        own = with_draws(self._result, lambda _: self._tick())
        reference = own if own.law.has_prior else self.reference()
        if reference is not None and _is_at_untested_temperature(reference, member):
            return own, _with_usual_heat(reference)
        return (own,) if reference is None or reference is own else (own, reference)

    @property
    def knows_concrete(self) -> bool:
        """Whether a prior for concrete is among the sources."""
        return self._result.law.has_prior or self.reference() is not None

    def reference(self) -> FitResult | None:
        """The forecast for the same readings, with its draws; None if they are not of concrete.

        It takes over which readings are fitted, but nothing else that the user chose for the model.
        """
        result, own = self._result, self._result.settings
        if not result.curves:
            return None
        settings = FitSettings(robust=own.robust, fit_range=own.fit_range, thermal=own.thermal)
        inputs = (result.curves, result.shrinkage, settings)
        reference = result.cache.get("reference", inputs, lambda: self._fit_reference(settings))
        # From a strength, the forecast adds an elastic part that the other model's curve lacks.
        is_alike = reference and reference.coverage.creep_only == result.coverage.creep_only
        return reference if is_alike else None

    def _fit_reference(self, settings: FitSettings) -> FitResult | None:
        curves, shrinkage = self._result.curves, self._result.shrinkage
        if why_not_concrete(curves):
            return None
        try:
            return with_draws(refit(curves, FORECAST.id, settings, self._tick, shrinkage))
        except InputError:
            return None

    def _range_of_reference(self, reference: FitResult, quantity: Quantity) -> Range:
        compute = partial(self._range_of_draws, reference, quantity)
        if quantity.key is None:
            return compute()
        conditions = quantity.material_of(reference).conditions
        return reference.cache.get((quantity.key, conditions), None, compute)

    def _range_of_draws(self, fit: FitResult, quantity: Quantity) -> Range:
        best = quantity.material_of(fit)
        evaluate = quantity.evaluator(fit, best)
        materials = self._drawn(fit, best, FEW_DRAWS if quantity.is_slow(best) else None)
        with np.errstate(all="ignore"):  # a draw may lack the spring that the quantity needs
            samples = np.array([evaluate(material) for material in materials])
        return quantity.with_scatter(central_range(samples), _scatter_of(fit))

    def _drawn(self, fit: FitResult, best: Material, most: int | None) -> Iterator[Material]:
        if fit.uncertainty is None or not fit.has_draws:
            yield best
            return
        for row in fit.uncertainty.draws[:most].tolist():
            self._tick()
            values = {**best.values, **dict(zip(fit.uncertainty.names, row, strict=True))}
            yield Material(best.model, values, best.conditions)


def with_draws(result: FitResult, progress: Callable[[float], None] = lambda _: None) -> FitResult:
    """The result with its uncertainty: draws from its posterior, or else from a bootstrap."""
    if result.uncertainty is not None or not result.curves:
        return result

    def draw() -> Uncertainty:
        if result.law.has_prior:
            return posterior_draws(result)
        return bootstrap_draws(result, progress)

    inputs = (result.parameters, result.curves, result.shrinkage, result.settings)
    return replace(result, uncertainty=result.cache.get(("draws", result.model), inputs, draw))


def parameter_intervals(result: FitResult) -> dict[str, tuple[float, float]]:
    """The central 90 % of each parameter that the data determine; empty before there are draws."""
    if result.uncertainty is None or not result.has_draws:
        return {}
    # Plain quantiles let an interval end exactly on a parameter's bound.
    low, high = np.quantile(result.uncertainty.draws, TAILS, axis=0).tolist()
    return {
        name: (low[k], high[k])
        for k, name in enumerate(result.uncertainty.names)
        if result.status_of(name).state in (State.FREE, State.ON_BOUND)
    }


def _scatter_of(fit: FitResult) -> float:
    scatter = fit.uncertainty.scatter if fit.uncertainty else 0.0
    return scatter if fit.has_draws else max(scatter, USUAL_SCATTER)


def widened(ends: Range, scatter: float) -> Range:
    """The range, widened in quadrature by a relative standard deviation."""
    low, high = ends
    is_positive = low > 0
    with np.errstate(all="ignore"):  # the branch that is not taken
        # In logarithms a positive quantity stays positive, however wide its range.
        half_width = np.log(high / low) / 2
        factor = np.exp(np.hypot(half_width, _DEVIATIONS * scatter) - half_width)
    return np.where(is_positive, low / factor, low), np.where(is_positive, high * factor, high)


def weight_beyond_tests(
    own: FitResult, material: Material, kind: Kind, x: Array, age: float
) -> Array:
    """The reference's weight after the durations `x`.

    It is 0 where a test of this kind, age and climate was read, and rises to 1 a little way
    outside that test's durations.
    """
    weight = np.ones(x.shape)
    if not own.has_draws:
        return weight
    for series in select(own.curves, own.settings):
        curve, read = series.curve, series.x[series.x > 0]
        is_same_age = curve.age is not None and math.isclose(curve.age, age, rel_tol=SAME_TIME)
        is_same_test = is_same_age and curve.kind == kind and not curve.load_steps
        climate = own.material_of(curve).conditions
        if is_same_test and read.size and not climate.differences(material.conditions):
            with np.errstate(divide="ignore", over="ignore"):
                outside = np.maximum(x / series.last_read, read[0] / x)
            weight = np.minimum(weight, np.clip(np.log(outside) / math.log(_FULL_WEIGHT), 0.0, 1.0))
    return weight


def _is_at_untested_temperature(fit: FitResult, member: Material) -> bool:
    """Whether the member is at another temperature than the only one tested."""
    low, high = fit.coverage.temperature_range
    return low == high and abs(member.temperature - low) > SAME_TEMPERATURE


def _with_usual_heat(fit: FitResult) -> FitResult:
    """The fit with the activation energies of other concretes, cured as its tests were."""
    tested = fit.coverage.temperature_range[0]
    creep = activation_parameter(CREEP_ACTIVATION)
    added = (creep, hydration_parameter(), reference_temperature([tested]))
    uncertainty = fit.uncertainty
    if uncertainty is not None:
        deviations = np.random.default_rng(SEED).standard_normal(len(uncertainty.draws))
        drawn = creep.value * np.exp(_ACTIVATION_DEVIATION * deviations)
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
        cache=Cache(),
    )


# The continuation: how far a curve may stray beyond its test, if the material is unknown
#
# In log–log axes, the curve leaves the test with the slope s of its last factor of ten in time.
# Each edge goes on with a slope of its own: the slow one falls from s and the fast one rises, by a
# constant factor with each factor of ten in time. docs/methods.md says how well that holds on
# measured curves.

_SLOW_START, _SLOW_PER_DECADE = 0.7, 0.3
_FAST_START, _FAST_PER_DECADE = 1.3, 2.5
_STEEPEST: dict[Kind, float] = {"creep": 1.0, "relaxation": 4.0}
"""The steepest log–log slopes. Creep is at most steady flow; relaxation may end exponentially."""
_STEP = 0.05
"""The step in log₁₀ of the duration with which the slopes are integrated."""


def continuation(
    result: FitResult, material: Material, kind: Kind, x: Array, age: float | None
) -> tuple[Array, Array]:
    """The lowest and the highest J or R after the durations `x`; NaN within the tests."""
    reach = _reach(result, material)
    before, last = material.response(kind, [reach / 10, reach], age, rough=True)
    beyond = x > reach
    if not (beyond.any() and before > 0 and last > 0):
        return np.full(x.shape, np.nan), np.full(x.shape, np.nan)
    slope = abs(math.log10(last / before))
    decades = np.log10(np.where(beyond, x, np.nan) / reach)
    nodes = np.arange(0.0, np.nanmax(decades) + 2 * _STEP, _STEP)
    middles = nodes[1:] - _STEP / 2
    edges = []
    for start, growth in ((_SLOW_START, _SLOW_PER_DECADE), (_FAST_START, _FAST_PER_DECADE)):
        slopes = np.minimum(slope * start * growth ** np.minimum(middles, 30), _STEEPEST[kind])
        change = np.interp(decades, nodes, np.append(0.0, np.cumsum(slopes) * _STEP))
        edges.append(last * 10.0 ** (change if kind == "creep" else -change))
    return np.minimum(*edges), np.maximum(*edges)


def _reach(result: FitResult, material: Material) -> float:
    """The longest duration that the tests show at the material's temperature [d]. A warmer test
    shows more than its own length."""
    coverage = result.coverage
    warmest = float(material.thermal_law.creep_speed(coverage.temperature_range[1]))
    return coverage.longest * warmest / material.creep_speed
