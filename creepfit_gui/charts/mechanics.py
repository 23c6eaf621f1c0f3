"""The plots of what follows from a fit: its spectra, complex modulus and relaxation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from creepfit_gui.assessment.bands import band
from creepfit_gui.assessment.moduli import static_duration
from creepfit_gui.charts.curves import Ordinate, reading_marks
from creepfit_gui.charts.drawing import (
    Axis,
    Band,
    Chart,
    Drawing,
    Ink,
    LegendEntry,
    LegendKey,
    Line,
    Mark,
    Markers,
    Shade,
    Stems,
)
from creepfit_gui.charts.view import NO_FIT, View
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import MODULUS_SYMBOLS
from creepfit_gui.core.wording import percent
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.chains import (
    DiscreteSpectrum,
    aging_coefficient,
    complex_modulus_of,
    constituent_spectrum,
    continuous_spectrum,
    discrete_spectrum,
)
from creepfit_gui.material.material import NO_CONVERSION
from creepfit_gui.mechanics.chain_fitting import Form, log_grid

_MOST_AGES = 6
_POINTS_PER_DECADE = 14
_LEAST_SHARE = 1e-6
"""The least share of a spectrum's peak that is drawn on a log axis, where its tails would fall away
without end."""
_CHI_FROM = 100.0
"""The duration from which χ is drawn, as a multiple of the duration that counts as elastic."""
_BEYOND = LegendKey("beyond the data", shows="shade")


def spectrum_drawing(view: View, form: Form, age: float | None, order: int) -> Drawing:
    if not view.shown:
        return NO_FIT
    result = view.shown[0]
    if form == "maxwell":
        result.require_elastic_part(NO_CONVERSION)
    material, ink = view.material(result), view.age_ink(age)
    factor, unit = view.value_unit("creep" if form == "kelvin" else "relaxation")
    shortest, longest = _tested_durations(view, result)
    tau = log_grid(shortest / 10, longest * 30, _POINTS_PER_DECADE)
    units = discrete_spectrum(material, form, (tau[0], tau[-1]), age)
    exactness = f"within {percent(units.error)}" if units.error else "exact"

    def line(spectrum: Array, ink: Ink) -> Line:
        if view.display.log_values:
            spectrum = np.where(spectrum > _LEAST_SHARE * spectrum.max(), spectrum, np.nan)
        return Line(view.time(tau), spectrum * factor, ink)

    marks: list[Mark] = [
        Shade(None, view.instant(shortest)),
        Shade(view.instant(longest), None),
        *_unit_marks(view, units, tau, factor),
        line(continuous_spectrum(material, form, tau, age, order), ink),
    ]
    legend = [
        LegendKey(f"{view.name(result)}, continuous (order {order})", ink, "line"),
        LegendKey(f"{form.capitalize()} units per Δ ln τ, {exactness}", Ink(), "marker"),
    ]
    constituent = constituent_spectrum(material, tau, order) if form == "kelvin" else None
    if constituent is not None:
        marks.append(line(constituent, Ink(dash=1)))
        legend.append(LegendKey("non-aging constituent", Ink(dash=1), "line"))
    name, symbol = ("Retardation", "L") if form == "kelvin" else ("Relaxation", "H")
    x = view.time_axis(f"{name} time τ", "log")
    y = Axis(f"{name} spectrum {symbol} [{unit}]", view.value_axis("creep").scale, includes=(0.0,))
    return Drawing((Chart(tuple(marks), x, y, view.title(age)),), (*legend, _BEYOND))


def _unit_marks(view: View, units: DiscreteSpectrum, tau: Array, factor: float) -> list[Mark]:
    inside = (units.times >= tau[0] / 1.01) & (units.times <= tau[-1] * 1.01)
    x, heights = view.time(units.times[inside]), units.densities[inside] * factor
    return [Stems(x, heights, Ink(width=1.2)), Markers(x, heights, Ink(), "Unit")]


def complex_modulus_drawing(view: View, age: float | None, *, polar: bool = False) -> Drawing:
    """Storage and loss modulus; or, if `polar`, the magnitude and tan δ."""
    if not view.shown:
        return NO_FIT
    result = view.shown[0]
    result.require_elastic_part(NO_CONVERSION)
    shortest, longest = _tested_durations(view, result)
    periods = log_grid(shortest / 10, longest * 10, _POINTS_PER_DECADE)[::-1]
    modulus = complex_modulus_of(view.material(result), 1 / periods, age)
    factor, unit = view.value_unit("relaxation")
    symbol, scale = MODULUS_SYMBOLS[view.loading or "axial"], view.value_axis("relaxation").scale
    if polar:
        upper = Axis(f"Magnitude |{symbol}*| [{unit}]", scale), modulus.magnitude * factor
        lower = Axis("Loss factor tan δ", scale), modulus.loss_factor
    else:
        upper = Axis(f"Storage {symbol}′ [{unit}]", scale), modulus.storage * factor
        lower = Axis(f"Loss {symbol}″ [{unit}]", scale), modulus.loss * factor
    ink = view.age_ink(age)
    shades = Shade(None, 1 / view.instant(longest)), Shade(1 / view.instant(shortest), None)

    def chart(x: Axis, y: Axis, values: Array, title: str = "") -> Chart:
        return Chart((*shades, Line(1 / view.time(periods), values, ink)), x, y, title)

    frequency = Axis(f"Angular frequency ω [rad/{view.display.time_unit}]", "log")
    charts = chart(replace(frequency, label=""), *upper, view.title(age)), chart(frequency, *lower)
    return Drawing(charts, (LegendKey(view.name(result), ink, "line"), _BEYOND))


def relaxation_drawing(view: View, tick: Callable[[], None] | None = None) -> Drawing:
    """The plot of the relaxation modulus R above the aging coefficient χ.

    With a `tick`, which may cancel the work, the bands are drawn too.
    """
    if not view.shown:
        return NO_FIT
    first = view.shown[0]
    first.require_elastic_part(NO_CONVERSION)
    tested = view.shown_ages()
    ages = tested[:: math.ceil(len(tested) / _MOST_AGES)]
    shortest, longest = _tested_durations(view, first)
    # Cold tests reach durations far too short to be of interest here.
    shortest = max(shortest, min(first.coverage.shortest, longest / 1000))
    x = log_grid(shortest, max(view.project.target.design_life, longest), 10)
    static = static_duration(first)
    lines = [_relaxation_lines(view, r, age, x, static) for age in ages for r in view.shown]
    if not any(np.isfinite(modulus.y).any() for modulus, _ in lines):
        return Drawing(message="This fit has no elastic part, so its relaxation is not defined.")
    bands = _relaxation_bands(view, ages, x, tick) if tick else []
    beyond = Shade(view.instant(longest), None)
    moduli: list[Mark] = [beyond, *bands, *(modulus for modulus, _ in lines)]
    for curve in filter(view.in_climate, view.curves("relaxation")):
        moduli += reading_marks(Ordinate(view, "relaxation"), curve)

    legend: list[LegendEntry] = [
        LegendKey(view.name(r), Ink(dash=view.dash(r)), "line") for r in view.shown
    ]
    legend += view.age_keys(ages)
    if bands:
        legend.append(LegendKey("90 % band", Ink(), "band"))
    time, symbol = view.time_axis(), view.value_name("relaxation").split()[-1]
    y = replace(view.value_axis("relaxation"), label=f"{symbol} [{view.unit('MPa')[1]}]")
    charts = (
        Chart(tuple(moduli), replace(time, label=""), y, view.title(None), height=3),
        Chart((beyond, *(chi for _, chi in lines)), time, Axis("χ", includes=(0.5, 1)), height=2),
    )
    caption = (
        "χ is the aging coefficient of the age-adjusted effective modulus E/(1 + χφ), with E "
        f"taken after {view.instant(static):.3g} {view.display.time_unit} under load."
    )
    return Drawing(charts, (*legend, _BEYOND), caption=caption)


def _relaxation_lines(
    view: View, result: FitResult, age: float | None, x: Array, static: float
) -> tuple[Line, Line]:
    """The lines of R and of χ for one fit and one loading age."""
    material, ink = view.material(result), replace(view.age_ink(age), dash=view.dash(result))
    relaxation = material.relaxation(x, age) * view.unit("MPa")[0]
    chi = np.where(x > _CHI_FROM * static, aging_coefficient(material, x, age, static), np.nan)
    return Line(view.time(x), relaxation, ink), Line(view.time(x), chi, ink)


def _relaxation_bands(
    view: View, ages: Sequence[float | None], x: Array, tick: Callable[[], None]
) -> list[Band]:
    result, factor = view.shown[0], view.unit("MPa")[0]
    if view.project.is_stale(result):
        return []
    bands = []
    for age in ages:
        low, high = band(result, x, age, "relaxation", view.conditions, tick)
        bands.append(Band(view.time(x), low * factor, high * factor, view.age_ink(age)))
    return bands


def _tested_durations(view: View, result: FitResult) -> tuple[float, float]:
    """The durations [d] that the tests cover, as the shown temperature shifts them.

    With aging they do not shift: a hot test does not show what an older, cooler concrete does.
    """
    coverage, material = result.coverage, view.material(result)
    if material.is_aging:
        return coverage.shortest, coverage.longest
    tested = coverage.temperatures or (material.temperature,)
    shifts = material.thermal_law.creep_speed(tested) / material.creep_speed
    return coverage.shortest * float(shifts.min()), coverage.longest * float(shifts.max())
