"""The range in which nine of ten further readings are expected, with the doubt about the model.

Where a test was read, it is the model's own 90 % band with the scatter of the readings. Elsewhere
it also holds that of a second witness: the `forecast` model on concrete, or else the continuation
of the curve.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from creepfit_gui.assessment.continuation import continuation
from creepfit_gui.assessment.prediction import checked_durations, checked_response
from creepfit_gui.assessment.witnesses import reference_weight, witnesses
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Curve, Kind
from creepfit_gui.fitting.fit import Tick, no_tick
from creepfit_gui.fitting.least_squares.bootstrap import LEVEL, PERCENTILES
from creepfit_gui.fitting.points import select
from creepfit_gui.fitting.result import FitResult, under_load_of
from creepfit_gui.material.material import Material
from creepfit_gui.mechanics.inversion import invert

Range = tuple[Array, Array]
Quantity = Callable[[Material], Array]

USUAL_SCATTER = 0.02
"""Of creep readings, as a share of their value. It stands in where the data cannot show theirs."""
INVERTED_DRAWS = 100
"""So many draws are used where each needs J inverted to R, or the reverse."""
_MOST_DURATIONS = 200
"""Between so many, the distance of the ends from the fit is interpolated."""
_DEVIATIONS = NormalDist().inv_cdf(0.5 + LEVEL / 2)


def band(
    result: FitResult,
    duration: ArrayLike,
    age: float | None = None,
    kind: Kind = "creep",
    conditions: Conditions = UNKNOWN,
    tick: Tick = no_tick,
) -> Range:
    """The low and the high J [1/MPa] or R [MPa] after the load durations [d]."""
    x, age = checked_durations(duration), result.coverage.age_or_tested(age)
    member = result.material(conditions).conditions
    return _band(result, lambda fit: fit.material(member), kind, x, age, tick)


def band_on_curve(result: FitResult, curve: Curve, x: Array, tick: Tick = no_tick) -> Range:
    """For this curve's test, with its load steps, at the rising durations `x`."""
    timed = result.true_durations(curve, x)
    if not (curve.load_steps or curve.creep_only):
        return _band(result, lambda fit: fit.material_of(curve), curve.kind, timed, curve.age, tick)
    value = result.on_curve(curve, x)
    ranges = [(value, value)]
    panel = witnesses(result, result.material_of(curve), tick)
    fitted = select(result.curves, result.settings)
    is_within_test = any(s.curve is curve and x.max() <= s.last_read for s in fitted)
    for fit in (panel.own,) if is_within_test else panel.fits:
        ranges.append(with_scatter(fit, *_spread_on_curve(fit, curve, x, tick)))
    if not (panel.knows_concrete or curve.load_steps):
        edges = continuation(result, result.material_of(curve), curve.kind, x, curve.age)
        ranges.append(with_scatter(panel.own, *edges))
    return hull(ranges)


def _spread_on_curve(fit: FitResult, curve: Curve, x: Array, tick: Tick) -> Range:
    best = fit.material_of(curve)
    response = under_load_of(curve, fit.true_durations(curve, x), rough=True)
    most = INVERTED_DRAWS if curve.load_steps else None
    return spread(fit, best, response, tick, most)


def _band(
    result: FitResult,
    material_of: Callable[[FitResult], Material],
    kind: Kind,
    x: Array,
    age: float | None,
    tick: Tick,
) -> Range:
    material = material_of(result)
    value = checked_response(result, material, kind, x, age)
    if x.size > _MOST_DURATIONS:
        nodes = _nodes(x)
        at_nodes = material.response(kind, nodes, age)
        ends = _band(result, material_of, kind, nodes, age, tick)
        low, high = (value + np.interp(x, nodes, end - at_nodes) for end in ends)
        return low, high
    panel, at = witnesses(result, material, tick), material.checked_age(age)
    ranges = [(value, value), _range_of(panel.own, material, kind, x, at, tick)]
    if panel.reference is not None:
        # An ordinary spring stands for the first reading, which an asymptotic one lies far below.
        first = 0.0 if material.model.asymptotic_spring else panel.reference.zero_duration
        timed = tuple(np.where(x > 0, x, first).ravel().tolist())
        conditions = material_of(panel.reference).conditions
        low, high = _range_of_reference(panel.reference, conditions, kind, timed, at)
        say = reference_weight(panel.own, material, kind, x, at)
        ranges.append(faded(value, (low.reshape(x.shape), high.reshape(x.shape)), say))
    if not panel.knows_concrete:
        ranges.append(with_scatter(panel.own, *continuation(result, material, kind, x, age)))
    return hull(ranges)


def _range_of(
    fit: FitResult, best: Material, kind: Kind, x: Array, age: float, tick: Tick
) -> Range:
    most = None if kind == best.model.kind else INVERTED_DRAWS
    return with_scatter(fit, *spread(fit, best, quick_response(best, kind, x, age), tick, most))


@lru_cache(maxsize=64)
def _range_of_reference(
    fit: FitResult, conditions: Conditions, kind: Kind, x: tuple[float, ...], age: float
) -> Range:
    """Cached, as every model of a comparison asks for the same."""
    best = replace(fit.material(), conditions=conditions)
    return _range_of(fit, best, kind, np.array(x), age, no_tick)


def _nodes(x: Array) -> Array:
    """Fewer durations over the same range, equally spaced in log time."""
    if not x.any():
        return np.zeros(1)
    return np.union1d(np.geomspace(x[x > 0].min(), x.max(), _MOST_DURATIONS - 1), x.min())


def quick_response(best: Material, kind: Kind, x: Array, age: float) -> Quantity:
    """J or R of materials near `best`. A coarse inversion will do, less its error for `best`."""
    if kind == best.model.kind:
        return lambda material: material.kernel(x, age)
    if not best.is_aging:
        return lambda material: material.response(kind, x, age, rough=True)

    def coarse(material: Material) -> Array:
        return invert(material.first_loaded_at(age).kernel, x, age, per_decade=1)

    error = coarse(best) - best.response(kind, x, age, rough=True)
    return lambda material: coarse(material) - error


def spread(
    fit: FitResult, best: Material, quantity: Quantity, tick: Tick, most: int | None = None
) -> Range:
    """The central 90 % of a quantity over the fit's draws, or over the first `most` of them."""
    with np.errstate(all="ignore"):  # a draw may lack the spring that the quantity needs
        samples = np.array([quantity(material) for material in _drawn(fit, best, tick, most)])
    usable = np.isfinite(samples)
    if usable.all():
        low, high = np.percentile(samples, PERCENTILES, axis=0)
        return low, high
    some = usable.any(axis=0)
    filled = np.where(some, np.where(usable, samples, np.nan), 0.0)
    low, high = np.where(some, np.nanpercentile(filled, PERCENTILES, axis=0), np.nan)
    return low, high


def _drawn(fit: FitResult, best: Material, tick: Tick, most: int | None) -> Iterator[Material]:
    if fit.uncertainty is None or not fit.uncertainty.draws.size:
        yield best
        return
    for row in fit.uncertainty.draws[:most].tolist():
        tick()
        values = {**best.values, **dict(zip(fit.uncertainty.names, row, strict=True))}
        yield Material(best.model, values, best.conditions)


def with_scatter(fit: FitResult, low: Array, high: Array) -> Range:
    """The range, widened in quadrature by the scatter of readings about the fit."""
    scatter = fit.uncertainty.scatter if fit.uncertainty else 0.0
    if fit.uncertainty is None or not fit.uncertainty.draws.size:
        scatter = max(scatter, USUAL_SCATTER)
    is_positive = low > 0
    with np.errstate(all="ignore"):  # the branch that is not taken
        # In logarithms a positive quantity stays positive, however wide its range.
        half_width = np.log(high / low) / 2
        factor = np.exp(np.hypot(half_width, _DEVIATIONS * scatter) - half_width)
    return np.where(is_positive, low / factor, low), np.where(is_positive, high * factor, high)


def faded(value: Array, ends: Range, share: Array) -> Range:
    """The range, drawn in towards the value so that this share of it is left."""
    return value + share * (ends[0] - value), value + share * (ends[1] - value)


def hull(ranges: list[Range]) -> Range:
    """The narrowest range that holds them all. Those that are NaN do not count."""
    lows, highs = zip(*ranges, strict=True)
    return np.fmin.reduce(np.array(lows)), np.fmax.reduce(np.array(highs))
