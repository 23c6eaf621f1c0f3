"""The member's creep up to the design life: the plots of the forecast and of the design values."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from creepfit_gui.assessment.bands import band_on_curve
from creepfit_gui.assessment.design_values import DesignValues, creep_coefficients, design_values
from creepfit_gui.assessment.longer_test import longer_test
from creepfit_gui.assessment.moduli import Convention, EurocodeModulus, static_duration
from creepfit_gui.charts.curves import line_durations
from creepfit_gui.charts.drawing import (
    Axis,
    Band,
    Chart,
    Drawing,
    Ink,
    Label,
    LegendEntry,
    LegendKey,
    Line,
    Mark,
    Markers,
    Rule,
    Shade,
)
from creepfit_gui.charts.inks import age_name
from creepfit_gui.charts.view import NO_FIT, View
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Curve, Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import joined
from creepfit_gui.core.numbers import interval_text, rounded, unit_text
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.core.wording import duration_text, listed
from creepfit_gui.fitting.fit import Tick
from creepfit_gui.fitting.forecast.draws import prior_of
from creepfit_gui.fitting.points import in_range
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.mechanics.chain_fitting import log_grid
from creepfit_gui.models.thermal import ThermalLaw

# The member's response over its life, in the quantity and the units that are shown.

_USUAL_DURATIONS = (28.0, DAYS_PER["year"], 10 * DAYS_PER["year"])
_MOST_AGES = 6


@dataclass(frozen=True)
class MemberResponse:
    """The member's J, R or φ for a load from `age` on, in the view's conditions and units."""

    view: View
    kind: Kind
    age: float | None
    as_coefficient: bool = False
    """Whether φ is given in place of J."""

    @property
    def symbol(self) -> str:
        return "φ" if self.as_coefficient else self.view.value_name(self.kind).split()[-1]

    @property
    def unit(self) -> str:
        return "" if self.as_coefficient else self.view.value_unit(self.kind)[1]

    @property
    def axis(self) -> Axis:
        if not self.as_coefficient:
            return self.view.value_axis(self.kind)
        name = "creep coefficient φ"
        if self.view.loading not in ("axial", None):
            name = f"{self.view.loading} {name}"
        if self.view.display.convention is Convention.EUROCODE:
            name += ", Eurocode"
        return Axis(
            name[0].upper() + name[1:],
            "log" if self.view.display.log_values else "linear",
            includes=(0.0,),
        )

    def shown(self, result: FitResult, values: Array) -> Array:
        """Convert J [1/MPa] or R [MPa] for display. φ counts from the fit's J at loading."""
        if not self.as_coefficient:
            return values * self.view.value_unit(self.kind)[0]
        elastic = float(self.view.material(result).compliance(static_duration(result), self.age))
        if self.view.display.convention is Convention.EUROCODE:
            material = result.material(self.view.conditions)
            return (values - elastic) * EurocodeModulus.of(result).modulus(material)
        return values / elastic - 1

    def line(self, result: FitResult, x: Array) -> Array:
        return self.shown(result, self._response(result, x))

    def without_drying(self, result: FitResult, x: Array) -> Array | None:
        """The elastic part plus the basic creep; None unless the member has drying creep."""
        material = self.view.material(result)
        if self.kind != "creep" or not material.conditions.is_drying:
            return None
        drying = material.drying_part(x, self.age)
        return self.shown(result, self._response(result, x) - drying) if drying.any() else None

    def band(self, result: FitResult, x: Array, tick: Tick) -> tuple[Array, Array]:
        view = self.view
        if self.as_coefficient:
            conditions, convention = view.material(result).conditions, view.display.convention
            return creep_coefficients(result, self.age, x, conditions, convention, tick)[1:]
        low, high = band_on_curve(result, self._test(result), x, tick)
        return self.shown(result, low), self.shown(result, high)

    def _response(self, result: FitResult, x: Array) -> Array:
        return result.on_curve(self._test(result), x)

    def _test(self, result: FitResult) -> Curve:
        """A constant load on the member, as a curve to evaluate a fit on."""
        return Curve(
            "member",
            self.kind,
            [1.0],
            [1.0],
            self.age,
            creep_only=result.coverage.creep_only and self.kind == "creep",
            conditions=self.view.material(result).conditions,
        )


def has_coefficient(view: View, result: FitResult, age: float | None) -> bool:
    """Whether the fit has a creep coefficient φ, which needs an elastic part."""
    elastic = view.material(result).compliance(static_duration(result), age)
    return bool(not result.coverage.creep_only and np.isfinite(elastic) and elastic > 0)


def usual_durations(view: View) -> tuple[float, ...]:
    """The default load durations [d] of the design values, up to the design life.

    A test without ages may have lasted minutes, so it gets 1, 10 and 100 times its own length.
    """
    life, usual = view.project.target.design_life, list(_USUAL_DURATIONS)
    if view.shown and not view.shown[0].coverage.ages:
        usual = [view.shown[0].coverage.longest * 10**decades for decades in range(3)]
    return (*(days for days in usual if days < life), life)


def design_values_in(view: View, tick: Tick) -> DesignValues:
    """The first shown fit's design values, for the member's loading ages or else tested ones."""
    result, target, display = view.shown[0], view.project.target, view.display
    tested = result.coverage.ages
    sampled_ages = tested[:: math.ceil(len(tested) / _MOST_AGES) or 1]
    ages = sorted(target.design_ages or filter(None, {*sampled_ages, view.age}))
    durations = sorted(set(display.durations)) or usual_durations(view)
    return design_values(result, ages, durations, view.conditions, display.convention, tick)


# The forecast: the member's creep up to the design life, with its band, beside the tests.

_PER_DECADE = 8
_WHISKER_STEP = 0.035
"""The distance between the bars of the longer tests, as a share of the time axis."""


@dataclass(frozen=True, kw_only=True)
class Extras:
    """The optional parts of the forecast's plot."""

    coefficient: bool = False
    """Whether φ is shown in place of J, where the fit has an elastic part."""
    prior: bool = False
    other_models: bool = False
    longer_test: bool = False


PLAIN = Extras()


def forecast_drawing(
    view: View, kind: Kind, age: float | None, tick: Tick | None = None, extras: Extras = PLAIN
) -> Drawing:
    """The plot of the forecast. Parts that need draws are slow, and appear only with a `tick`."""
    if not view.shown:
        return NO_FIT
    result = view.shown[0]
    as_coefficient = extras.coefficient and kind == "creep" and has_coefficient(view, result, age)
    forecast = _Forecast(MemberResponse(view, kind, age, as_coefficient), result)
    band = forecast.add_band(tick) if tick and not view.project.is_stale(result) else None
    if tick and extras.prior:
        forecast.add_prior(tick)
    forecast.add_models((*view.shown, *view.plausible) if extras.other_models else view.shown)
    forecast.add_tests()
    forecast.add_member(band)
    if band and extras.longer_test:
        forecast.add_longer_test(band)
    return forecast.drawing()


def forecast_fit(view: View) -> FitResult | None:
    """The project's current fit of the model that has a prior."""
    results = view.project.current_results()
    return next((r for r in results if r.law.has_prior and not r.error), None)


@dataclass
class _Forecast:
    """The builder of the forecast's marks, legend and caption, from the back to the front."""

    response: MemberResponse
    result: FitResult
    marks: list[Mark] = field(default_factory=list)
    legend: list[LegendEntry] = field(default_factory=list)
    sentences: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.view = view = self.response.view
        coverage, self.life = self.result.coverage, view.project.target.design_life
        static = static_duration(self.result) if self.response.as_coefficient else 0.0
        first = static or coverage.shortest
        grid = log_grid(min(first, self.life), max(self.life, coverage.longest), _PER_DECADE)
        self.x = np.union1d(grid[~np.isclose(grid, self.life)], [self.life])
        self.at_life = int(np.searchsorted(self.x, self.life))
        self.values = self.response.line(self.result, self.x)
        self.tests = self._tests_of_nearest_age()
        self.own_tests = [curve for curve in self.tests if self._is_the_member(curve)]
        self.ink = view.inks[self.own_tests[0]] if self.own_tests else view.inks.spare
        # Without aging, a test at another temperature shows the member's response shifted in time.
        self.shift_law = None if view.material(self.result).is_aging else view.shift_law

    def _tests_of_nearest_age(self) -> list[Curve]:
        curves, age = self.view.curves(self.response.kind), self.response.age
        ages = [curve.age for curve in curves if curve.age]
        if age is None or not ages:
            return curves
        nearest = min(ages, key=lambda tested: abs(math.log(tested / age)))
        return [curve for curve in curves if math.isclose(curve.age or 0, nearest, rel_tol=0.01)]

    def _is_the_member(self, curve: Curve) -> bool:
        age = self.response.age
        same_age = age is None or math.isclose(curve.age or age, age, rel_tol=0.01)
        return same_age and self.view.in_climate(curve)

    def _line(self, values: Array, ink: Ink, name: str) -> Line:
        return Line(self.view.time(self.x), values, ink, name)

    def add_band(self, tick: Tick) -> Estimate:
        """Add the 90 % band, and return the value and its interval at the design life."""
        low, high = self.response.band(self.result, self.x, tick)
        self.marks.append(Band(self.view.time(self.x), low, high, self.ink))
        self.legend.append(LegendKey("90 % band", self.ink, "band"))
        return Estimate(*(float(values[self.at_life]) for values in (self.values, low, high)))

    def add_prior(self, tick: Tick) -> None:
        if (fit := forecast_fit(self.view)) is None:
            return
        prior, middle, edge = prior_of(fit), Ink(dash=4, width=1.2), Ink(dash=2, width=1.0)
        self.marks.append(self._line(self.response.line(prior, self.x), middle, "prior"))
        self.marks += [self._line(end, edge, "") for end in self.response.band(prior, self.x, tick)]
        self.legend += [
            LegendKey("prior", middle, "line"),
            LegendKey("90 % of concretes", edge, "line"),
        ]

    def add_models(self, results: tuple[FitResult, ...]) -> None:
        response, view = self.response, self.view
        for other in {r.model: r for r in results if r.model != self.result.model}.values():
            if response.age is None and other.material().is_aging:
                continue
            if response.as_coefficient and not has_coefficient(view, other, response.age):
                continue
            ink = Ink(dash=view.dash(other), width=1.2)
            self.marks.append(self._line(response.line(other, self.x), ink, view.name(other)))
            self.legend.append(LegendKey(view.name(other), ink, "line"))

    def add_tests(self) -> None:
        """Add the readings of the tests, and a thin fitted line for each that is not the member.

        A test with load steps would not compare with a constant load, so it ends at its first step.
        """
        for curve in self.tests:
            if self.shift_law and not curve.load_steps:
                self._add_shifted(curve, self.shift_law)
                continue
            own = replace(self.response, age=curve.age or self.response.age)
            own = replace(own, view=replace(self.view, test=curve.conditions))
            end = curve.load_steps[1][0] if len(curve.load_steps) > 1 else math.inf
            used = in_range(curve, self.view.project.settings) & (curve.duration < end)
            used &= curve.duration >= (self.x[0] if own.as_coefficient else 0)
            ink = self.view.inks[curve]
            if curve not in self.own_tests:
                x = line_durations(curve, 60)
                x = x[(x >= self.x[0]) & (x < end)]
                fitted = own.line(self.result, x)
                self.marks.append(Line(self.view.time(x), fitted, replace(ink, width=1.0)))
            values = own.shown(self.result, curve.value[used])
            self.marks.append(
                Markers(self.view.time(curve.duration[used]), values, ink, curve.name)
            )
        self.legend += self.view.inks.curve_keys(self.tests)

    def _add_shifted(self, curve: Curve, law: ThermalLaw) -> None:
        view = self.view
        own, member = self.result.material_of(curve), view.material(self.result)
        x = curve.duration * law.creep_speed(own.temperature) / law.creep_speed(member.temperature)
        used = in_range(curve, view.project.settings) & (x >= self.x[0]) & (x <= self.x[-1])
        values = self.response.shown(self.result, curve.value[used])
        self.marks.append(Markers(view.time(x[used]), values, view.inks[curve], curve.name))

    def add_member(self, band: Estimate | None) -> None:
        response, name = self.response, self.view.name(self.result)
        value, life = float(self.values[self.at_life]), self.view.instant(self.life)
        sentence = f"After {duration_text(self.life)}, {response.symbol} = {rounded(value)}"
        sentence += unit_text(response.unit) + (f" ({interval_text(band)})" if band else "")
        keys = [LegendKey(name, self.ink, "line")]
        basic = response.without_drying(self.result, self.x)
        if basic is not None:
            dashed = replace(self.ink, dash=1, width=1.3)
            self.marks.append(self._line(basic, dashed, "without drying"))
            keys.append(LegendKey("its basic creep", dashed, "line"))
            drying = value - float(basic[self.at_life])
            sentence += f", of which drying creep is {rounded(drying, value)}"
        self.marks += [
            self._line(self.values, replace(self.ink, width=2.2), name),
            Rule(x=life),
            Label(life, None, duration_text(self.life)),
        ]
        self.legend[:0] = keys
        self.sentences.append(f"{sentence}.")

    def add_longer_test(self, band: Estimate) -> None:
        """Add bars beside the design life that show how narrow longer tests would make the band."""
        response, view, fit = self.response, self.view, forecast_fit(self.view)
        if fit is None or self.result.model != fit.model:
            return
        try:
            found = longer_test(
                self.result, self.life, response.age, view.conditions, response.kind
            )
        except InputError:
            return  # not concrete, so nothing is known of what more readings would tell
        shares = [later.half_width / found.now.half_width for later in found.later]
        for k, (later, share) in enumerate(zip(found.later, shares, strict=True), 1):
            x = view.instant(self._beside_the_end(k))
            low, high = (band.value + share * (end - band.value) for end in (band.low, band.high))
            self.marks.append(
                Line(np.full(2, x), np.array([low, high]), replace(self.ink, width=4))
            )
            self.marks.append(Label(x, low, f"+{later.months}"))
        self.legend.append(LegendKey("band after more months", replace(self.ink, width=4), "bar"))
        months = listed([str(later.months) for later in found.later], "or")
        gains = listed([f"{100 * (1 - share):.0f}" for share in shares], "or")
        self.sentences.append(f"Testing {months} more months would narrow the band by {gains} %.")

    def _beside_the_end(self, steps: int) -> float:
        first, last = float(self.x[0]), float(self.x[-1])
        if self.view.display.time_scale == "linear":
            return last * (1 + steps * _WHISKER_STEP)
        return last * (last / first) ** (steps * _WHISKER_STEP)

    def drawing(self) -> Drawing:
        view, result, age = self.view, self.result, self.response.age
        marks, legend, title = self.marks, self.legend, view.title(age)
        if self.shift_law:
            self.sentences.append("The readings are shifted to this temperature by the fitted law.")
        elif self.own_tests:
            end = max(float(curve.duration[-1]) for curve in self.own_tests)
            marks = [Shade(view.instant(end), None), *marks]
            legend = [*legend, LegendKey("beyond the data", shows="shade")]
        else:
            title = f"{title} (not tested)".strip()
        if result.validation and result.validation.levels_off:
            self.sentences.append(result.validation.levels_off.text)
        chart = Chart(tuple(marks), view.time_axis(), self.response.axis, title)
        return Drawing((chart,), tuple(legend), caption=joined(" ", self.sentences))


# The design values of φ, with their intervals, on the curves that they are read from.


def design_drawing(view: View, values: DesignValues) -> Drawing:
    result, durations = view.shown[0], [row.duration for row in values.rows]
    first = max(min(durations) / 100, static_duration(result)) or result.coverage.shortest
    x = log_grid(first, max(*durations, 10 * first), _PER_DECADE)
    ages = list(dict.fromkeys(row.age for row in values.rows))
    marks: list[Mark] = []
    legend = []
    for k, age in enumerate(ages):
        response = MemberResponse(view, "creep", age, as_coefficient=True)
        is_tested = age is None or age in result.coverage.ages
        ink = view.age_ink(age) if is_tested else replace(view.inks.spare, marker=k, dash=k)
        marks.append(Line(view.time(x), response.line(result, x), ink))
        legend.append(LegendKey(age_name(age), ink))
        for row in (row for row in values.rows if row.age == age):
            at, (phi, low, high) = view.instant(row.duration), row.creep_coefficient
            marks.append(Line(np.full(2, at), np.array([low, high]), replace(ink, dash=0, width=1)))
            marks.append(Markers(np.array([at]), np.array([phi]), ink, age_name(age)))
    legend.append(LegendKey("90 % interval", Ink(width=1), "bar"))
    return Drawing(
        (Chart(tuple(marks), view.time_axis(scale="log"), response.axis),), tuple(legend)
    )
