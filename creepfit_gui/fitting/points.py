"""What a fit starts from: the selected and weighted points, and the parameters they allow."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.binning import bin_means, first_rows
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option
from creepfit_gui.core.outliers import find_outliers
from creepfit_gui.core.statistics import rms
from creepfit_gui.core.wording import listed
from creepfit_gui.fitting.settings import Constraint, FitSettings
from creepfit_gui.material.temperature import (
    count_of_ages,
    distinct_temperatures,
    parameters_with_law,
)
from creepfit_gui.mechanics.superposition import changes_of_load
from creepfit_gui.models.declaration import Aging, DataSummary, FirstLoad, Model, Parameter
from creepfit_gui.models.thermal import ThermalLaw

# Selecting, binning and weighting the readings

DENSE = 1000
"""The number of readings above which a curve is averaged into bins."""
BINS_PER_DECADE = 25
_FEWEST_PER_DECADE = 5


@dataclass(frozen=True, eq=False)
class Series:
    """The fitted points of one curve."""

    curve: Curve
    x: Array
    y: Array
    first: float
    """The first reading, from which the creep part is counted."""
    binned: bool = False
    outliers: tuple[tuple[float, float], ...] = ()
    """The duration and value of each outlier. A robust fit leaves them out of `x` and `y`."""
    last_read: float = 0.0
    """The duration of the last reading [d], which is later than the middle of its bin."""

    def where(self, keep: NDArray[np.bool_]) -> "Series":
        return replace(self, x=self.x[keep], y=self.y[keep])


@dataclass(frozen=True, eq=False)
class FittedPoints:
    """All fitted points. The weights are scaled so that the weighted data have the norm 1,
    which makes every later step independent of the units."""

    series: tuple[Series, ...]
    weights: Array
    relative: bool

    @cached_property
    def x(self) -> Array:
        return np.concatenate([series.x for series in self.series])

    @cached_property
    def y(self) -> Array:
        return np.concatenate([series.y for series in self.series])

    @cached_property
    def slices(self) -> list[slice]:
        ends = np.cumsum([series.x.size for series in self.series]).tolist()
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    def where(self, keep: NDArray[np.bool_]) -> "FittedPoints":
        """Some of the points, with the weights that they had."""
        kept = (s.where(keep[rows]) for s, rows in zip(self.series, self.slices, strict=True))
        return replace(self, series=tuple(s for s in kept if s.x.size), weights=self.weights[keep])


def kind_scales(series: Sequence[Series]) -> Array:
    """For each point, the RMS of the data of its kind: J and R can then be added up."""
    size = {
        kind: rms(np.concatenate([s.y for s in series if s.curve.kind == kind])) or 1.0
        for kind in {s.curve.kind for s in series}
    }
    return np.concatenate([np.full(s.x.size, size[s.curve.kind]) for s in series])


def in_range(curve: Curve, settings: FitSettings) -> NDArray[np.bool_]:
    """The readings that are neither left out nor outside the fit range."""
    keep, (shortest, longest) = ~curve.excluded, settings.fit_range
    if shortest:
        keep &= curve.duration >= shortest
    if longest is not None:
        keep &= curve.duration <= longest
    return keep


def outlier_rows(curve: Curve, settings: FitSettings) -> NDArray[np.intp]:
    """The rows of the curve's outliers, which are sought only among the readings in range."""
    rows = np.flatnonzero(in_range(curve, settings))
    return rows[find_outliers(curve.duration[rows], curve.value[rows], curve.load_steps)]


class _Selection(NamedTuple):
    x: Array
    y: Array
    binned: bool
    outliers: tuple[tuple[float, float], ...]
    last_read: float


def select(curves: Sequence[Curve], settings: FitSettings) -> list[Series]:
    """Each curve's points, in an order that does not depend on the order of the curves."""
    selected = []
    for curve in curves:
        found = _cached_selection(curve, settings)
        if found.x.size:
            selected.append(Series(curve, first=float(found.y[0]), **found._asdict()))
    return sorted(selected, key=_order)


def _order(series: Series) -> tuple[object, ...]:
    curve = series.curve
    return curve.kind, curve.age or 0, curve.temperature or 0, series.x[-1], series.y[-1]


def _cached_selection(curve: Curve, settings: FitSettings) -> _Selection:
    """The curve's points, cached: every model asks for the same, and a logger gives millions."""
    choices = (settings.fit_range, settings.binning, settings.robust)
    return curve.cache.get("selection", choices, lambda: _selection(curve, settings))


def _selection(curve: Curve, settings: FitSettings) -> _Selection:
    x, y = curve.duration, curve.value
    keep, rows = in_range(curve, settings), outlier_rows(curve, settings)
    outliers = tuple(zip(x[rows].tolist(), y[rows].tolist(), strict=True))
    if settings.robust:
        keep[rows] = False
    if not keep.all():
        x, y = x[keep], y[keep]
    readings, last_read = x.size, float(x.max(initial=0.0))
    if settings.binning and readings > DENSE:
        x, y = average_in_bins(x, y, curve.load_steps)
    return _Selection(x, y, x.size < readings, outliers, last_read)


def average_in_bins(
    x: Array, y: Array, steps: Sequence[tuple[float, float]]
) -> tuple[Array, Array]:
    """The means in bins of log time. Many load steps get fewer bins each, to limit the total."""
    per_decade = int(np.clip(DENSE // max(len(steps), 1), _FEWEST_PER_DECADE, BINS_PER_DECADE))
    return bin_means(x, y, first_rows(x, per_decade, steps))


def weigh(series: Sequence[Series], weights: str) -> FittedPoints:
    """The points with their weights. `weights` is "uniform", "relative" or "auto"."""
    series = [s for s in series if s.x.size]
    if not series:
        raise InputError("No readings are left to fit. Include more, or widen the fit range.")
    y = np.concatenate([s.y for s in series])
    if not (y > 0).any():
        raise InputError("No reading is above zero. Check the sign and the column of the values.")
    scales = kind_scales(series)
    magnitude = np.concatenate([_magnitudes(s) for s in series]) / scales
    # A curve from zero spans any number of orders of magnitude, and the lowest are noise.
    from_zero = any(s.x[0] == 0 and s.y[0] <= 0 for s in series)
    wide = magnitude.max() > 100 * magnitude.min() and not from_zero
    relative = weights == "relative" or (weights == "auto" and wide)
    factors = 1 / (scales * magnitude if relative else scales)
    factors *= np.concatenate([np.full(s.x.size, np.sqrt(s.curve.weight)) for s in series])
    return FittedPoints(tuple(series), factors / np.linalg.norm(factors * y), relative)


def _magnitudes(series: Series) -> Array:
    """What relative weights divide by. Readings lost in noise must not outweigh all others."""
    y = series.y
    positive = y[y > 0]
    smallest = positive.min() if positive.size else np.abs(y).max() or np.inf
    floor = max(smallest, -3 * y.min())  # a negative reading shows how large the noise is
    if series.curve.load_steps:
        floor = max(floor, 0.02 * y.max())  # an unloaded specimen may recover to nothing
    return np.maximum(np.abs(y), floor)


# The points and the data summary for one model


def fitted_series(model: Model, curves: Sequence[Curve], settings: FitSettings) -> list[Series]:
    """The points that count for this model."""
    series = select(curves, settings)
    if model.elastic_only:
        series = [s.where(s.x == 0) for s in series if _has_elastic_reading(s)]
        if len({s.curve.age for s in series}) < 2:
            raise InputError("It needs readings at duration 0 for two or more loading ages.")
    elif settings.elastic == "measured":
        series = [s.where(s.x > 0) for s in series]
    overruled = settings.overruled_conditions(model)
    return [_without(s, overruled) for s in series if s.x.size]


def _without(series: Series, conditions: Sequence[str]) -> Series:
    curve = series.curve
    if not curve.conditions.only(conditions):
        return series
    return replace(series, curve=replace(curve, conditions=curve.conditions.without(*conditions)))


def _has_elastic_reading(series: Series) -> bool:
    curve = series.curve
    return curve.kind == "creep" and not curve.creep_only and series.x[0] == 0 and series.y[0] > 0


def elastic_reading(curve: Curve) -> float | None:
    """The compliance [1/MPa] at x = 0, if that was read."""
    level = curve.load_steps[0][1] if curve.load_steps else 1.0
    at_once = curve.value[(curve.duration == 0) & ~curve.excluded]
    if curve.creep_only or not at_once.size or not at_once[0] * level > 0:
        return None
    value = float(at_once.mean()) / level
    return value if curve.kind == "creep" else 1 / value


def first_loads(curves: Sequence[Curve]) -> tuple[FirstLoad, ...]:
    return tuple(
        FirstLoad(rounded_age(curve.age), curve.conditions, elastic_reading(curve))
        for curve in curves
        if curve.age is not None
    )


def rounded_age(age: float) -> float:
    """The age to 12 digits, so that the same age read in hours and in days counts as one."""
    return float(f"{age:.12g}")


def prepare(
    model: Model, curves: Sequence[Curve], settings: FitSettings
) -> tuple[FittedPoints, DataSummary]:
    """The points that this model fits, and the summary from which it lists its parameters."""
    readings = weigh(fitted_series(model, curves, settings), settings.weights)
    used = [s.curve for s in readings.series]
    require_one_loading(used)
    _require_ages(model, used)
    _require_whole_climate(model, used)
    shows_creep = bool(readings.x.any())
    if not shows_creep and not model.elastic_only:
        raise InputError("It needs readings after the moment of loading.")
    humidities = [curve.humidity for curve in used if curve.humidity is not None]
    has_ages = all(curve.age is not None for curve in used)
    summary = DataSummary(
        ages=tuple(sorted({rounded_age(c.age or 0.0) for c in used})) if has_ages else (),
        shortest=_shortest(readings.series) if shows_creep else 1.0,
        longest=float(readings.x.max()) if shows_creep else 1.0,
        grid=settings.grid,
        elastic=settings.elastic,
        first_loads=first_loads(used),
        temperatures=_temperatures(used, settings),
        humidity=float(np.mean(humidities)) if humidities else None,
        options=_options(model, settings),
        conditions=tuple(dict.fromkeys(curve.conditions for curve in used)),
        last_load_change=max(map(_age_at_last_change, readings.series)),
    )
    return readings, summary


def _shortest(series: Sequence[Series]) -> float:
    """The least positive time from a change of load to a reading [d]."""
    gaps = []
    for s in series:
        starts = np.array([start for start, _, _ in changes_of_load(s.x, s.curve.load_steps)])
        following = np.searchsorted(s.x, starts, side="right")
        is_read = following < s.x.size
        gaps.append(s.x[following[is_read]] - starts[is_read])
    return float(np.concatenate(gaps).min())


def _age_at_last_change(series: Series) -> float:
    """The age [d] at the last change of load, or zero if the load never changes once it is on."""
    changes = changes_of_load(series.x, series.curve.load_steps)
    last = changes[-1].start if changes else 0.0
    return (series.curve.age or 0.0) + last if last else 0.0


def require_one_loading(curves: Sequence[Curve]) -> None:
    """Refuse a mix of shear, bulk and axial tests, which measure different moduli."""
    examples = {curve.loading: curve.name for curve in reversed(curves)}
    if len(examples) > 1:
        named = listed([f"'{name}' is {loading}" for loading, name in sorted(examples.items())])
        raise InputError(
            f"The curves measure different moduli, which cannot be fitted as one: {named}. "
            "Fit one kind at a time: leave the other curves out, or read the file with "
            + option("loading", max(examples))
            + "."
        )


def _require_ages(model: Model, curves: Sequence[Curve]) -> None:
    ageless = [curve.name for curve in curves if curve.age is None]
    if ageless and model.aging != Aging.NO and (model.needs_age or len(ageless) < len(curves)):
        raise InputError(
            f"It needs the age at loading, which '{ageless[0]}' lacks (" + option("age") + ")."
        )


def _require_whole_climate(model: Model, curves: Sequence[Curve]) -> None:
    """Refuse a climate that only some curves state, if the model's rates follow the climate. Such a
    model has no setting to stand in for it, and any assumed value would be a guess."""
    if not model.own_temperature:
        return
    unstated = {
        "temperature": [c.name for c in curves if c.temperature is None],
        "humidity": [c.name for c in curves if c.humidity is None and not c.conditions.is_sealed],
    }
    for condition, lacking in unstated.items():
        if 0 < len(lacking) < len(curves):
            raise InputError(
                f"It depends on the {condition}, which '{lacking[0]}' lacks ("
                + option(condition)
                + ")."
            )


def _temperatures(curves: Sequence[Curve], settings: FitSettings) -> tuple[float, ...]:
    known = [curve.temperature for curve in curves if curve.temperature is not None]
    tested = distinct_temperatures(known)
    if len(tested) > 1 and settings.thermal == "ignore":
        return (float(np.mean(tested)),)
    if len(tested) > 1 and len(known) < len(curves):
        name = next(curve.name for curve in curves if curve.temperature is None)
        raise InputError(
            f"The other curves differ in temperature, and '{name}' has none. Give "
            + option("temperature")
            + "."
        )
    return tested


def _options(model: Model, settings: FitSettings) -> dict[str, str]:
    options = {choice.name: choice.choices[0] for choice in model.options}
    options |= settings.of_model(model.id).options
    for choice in model.options:
        if options[choice.name] not in choice.choices:
            raise InputError(f"The option '{choice.name}' takes {' or '.join(choice.choices)}.")
    return options


# The parameters that the data allow, and the user's constraints on them

_JUST_ABOVE_ZERO = 1e-100
"""The size below which a lower bound only says that a setting is positive."""


def list_parameters(
    model: Model, summary: DataSummary, settings: FitSettings, expected: ThermalLaw | None = None
) -> list[Parameter]:
    """The model's parameters for these data, before the user's constraints. Its times cover the
    durations as the `expected` law of temperature would shift them."""
    parameters = parameters_with_law(model, summary, settings.thermal, expected)
    ages = count_of_ages(model, summary)
    return [_for_ages(parameter, ages) for parameter in parameters]


def _for_ages(parameter: Parameter, ages: int) -> Parameter:
    if parameter.ages_needed > ages:
        parameter = replace(parameter, fixed=True)
    # Three ages tell how aging goes on, so no prior is needed.
    if parameter.prior_deviation and ages > 2:
        parameter = replace(parameter, prior_deviation=0.0)
    return parameter


def constrained(
    parameters: Sequence[Parameter], constraints: Mapping[str, Constraint]
) -> list[Parameter]:
    return [_constrain(p, constraints[p.name]) if p.name in constraints else p for p in parameters]


def _constrain(parameter: Parameter, constraint: Constraint) -> Parameter:
    for given in (constraint.value, constraint.lower, constraint.upper):
        if given is not None:
            _require_possible(parameter, given)
    if constraint.value is None:
        return _bounded(parameter, constraint)
    if math.isinf(constraint.value):
        raise InputError(f"{parameter.name} must be a finite number.")
    return replace(parameter, value=constraint.value, fixed=True, ages_needed=0)


def _require_possible(parameter: Parameter, given: float) -> None:
    """Refuse a value or bound that the parameter cannot take. A shape parameter may be fixed or
    bounded outside the range searched by default, but not below 0."""
    least, most = (
        (parameter.lower, parameter.upper) if parameter.role == "setting" else (0, math.inf)
    )
    is_positive = parameter.log or (parameter.role == "shape" and parameter.lower > 0)
    if least <= given <= most and (given > 0 or not is_positive):
        return
    allowed = "above 0" if is_positive or 0 < least < _JUST_ABOVE_ZERO else f"at least {least:g}"
    if most < math.inf:
        allowed += f" and at most {most:g}"
    raise InputError(f"{parameter.name} cannot be {given:g}: it must be {allowed}.")


def _bounded(parameter: Parameter, constraint: Constraint) -> Parameter:
    name = parameter.name
    if parameter.role == "setting":
        raise InputError(f"{name} is not fitted, so it takes a value and no bounds.")
    lower = parameter.lower if constraint.lower is None else constraint.lower
    upper = parameter.upper
    if constraint.upper is not None and constraint.upper < math.inf:
        upper = constraint.upper
    if lower > upper or math.isinf(lower):
        raise InputError(f"The bounds of {name} are {lower:g} to {upper:g}. Put the lower first.")
    return replace(
        parameter,
        value=min(max(parameter.value, lower), upper),
        lower=lower,
        upper=upper,
        fixed=lower == upper,
        step=constraint.step,
        ages_needed=0,
    )
