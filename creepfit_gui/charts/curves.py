"""Readings with the lines of the selected fits, and the residuals of the first."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from creepfit_gui.assessment.bands import band_on_curve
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
    Rule,
)
from creepfit_gui.charts.view import CreepMeasure, View
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.curves import Curve, Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.outliers import outliers_beside_fit
from creepfit_gui.fitting.fit import Tick
from creepfit_gui.fitting.points import DENSE, average_in_bins, in_range
from creepfit_gui.fitting.result import FitResult

NO_DATA = Drawing(message="There is no curve of creep or relaxation. Tick one in the data list.")
_MOST_BANDS = 6
_MOST_CHECKED = 100_000
"""The most readings that are checked for outliers. In a longer record no single one matters."""
_RESIDUAL_FLOOR = 0.05
"""The least denominator of a relative residual, as a share of the fit's peak. Without it the
residual would blow up near zero."""


@dataclass(frozen=True)
class Ordinate:
    """The quantity on the vertical axis. Creep is counted from each curve's first reading."""

    view: View
    kind: Kind

    @property
    def quantity(self) -> CreepMeasure:
        chosen = self.view.display.quantity
        if self.kind == "relaxation" or chosen is CreepMeasure.COMPLIANCE:
            return CreepMeasure.COMPLIANCE
        has_start = all(c.value[0] > 0 and not c.creep_only for c in self.view.curves("creep"))
        return chosen if has_start else CreepMeasure.COMPLIANCE

    def of(self, curve: Curve, values: Array) -> Array:
        factor, first = self.view.value_unit(self.kind)[0], curve.value[curve.excluded.argmin()]
        if self.quantity is CreepMeasure.SPECIFIC_CREEP:
            return (values - first) * factor
        if self.quantity is CreepMeasure.CREEP_COEFFICIENT:
            return values / first - 1
        return values * factor

    @property
    def axis(self) -> Axis:
        axis = self.view.value_axis(self.kind)
        if self.quantity is CreepMeasure.COMPLIANCE:
            return axis
        if self.quantity is CreepMeasure.SPECIFIC_CREEP:
            name = f"specific creep J − J₁ [{self.view.value_unit(self.kind)[1]}]"
        else:
            name = "creep coefficient J/J₁ − 1"
        label = name if self.view.loading in ("axial", None) else f"{self.view.loading} {name}"
        return replace(axis, label=label[0].upper() + label[1:])


def line_durations(curve: Curve, count: int = 120) -> Array:
    """Durations that draw a smooth line over a curve's readings, through every load step."""
    x = curve.duration
    if x[-1] <= 0:
        return x[:1]
    shortest = x[np.searchsorted(x, 0, side="right")]
    starts = [start for start, _ in curve.load_steps[1:] if start < x[-1]]
    parts = [x[:1], np.geomspace(shortest, x[-1], count), np.array(starts)]
    after_step = np.geomspace(1e-5, 1, max(count // (1 + len(starts)), 3))
    for start, end in zip(starts, [*starts[1:], x[-1]], strict=False):
        parts.append(start + (end - start) * after_step)
    return np.unique(np.concatenate(parts))


def reading_marks(ordinate: Ordinate, curve: Curve, *, clickable: bool = False) -> list[Mark]:
    """The markers of a curve's readings. Readings that are not fitted are hollow."""
    view = ordinate.view
    used = in_range(curve, view.project.settings)
    x, y = view.time_of(curve, curve.duration), ordinate.of(curve, curve.value)
    points = Markers(x, y, view.inks[curve], curve.name, key=curve if clickable else None)
    if used.all():
        return [points]
    return [
        replace(points, x=x[used], y=y[used]),
        replace(points, x=x[~used], y=y[~used], hollow=True),
    ]


def fitted_line(ordinate: Ordinate, result: FitResult, curve: Curve, ink: Ink) -> list[Mark]:
    """The line of a fit along a curve; none if the fit is stale and cannot describe the curve."""
    x = line_durations(curve)
    try:
        values = result.on_curve(curve, x, rough=x.size > curve.duration.size)
    except InputError:
        return []
    return [Line(ordinate.view.time_of(curve, x), ordinate.of(curve, values), ink)]


def curves_drawing(view: View, kind: Kind, tick: Tick | None = None) -> Drawing:
    """The readings and fits above the residuals. Bands are slow, and drawn only with a `tick`."""
    curves, ordinate = view.curves(kind), Ordinate(view, kind)
    if not curves:
        return NO_DATA
    marks: list[Mark] = []
    for curve in curves:
        marks += reading_marks(ordinate, curve, clickable=True)
        for result in view.shown:
            ink = replace(view.inks[curve], dash=view.dash(result))
            marks += fitted_line(ordinate, result, curve, ink)
    bands = _bands(ordinate, tick) if tick else []
    residuals, suspects = _misfits(ordinate)
    legend: list[LegendEntry] = [
        *(
            LegendKey(view.name(result), Ink(dash=view.dash(result)), "line")
            for result in view.shown
        ),
        *view.inks.curve_keys(curves),
    ]
    if bands:
        legend.append(LegendKey("90 % band", Ink(), "band"))
    if suspects:
        legend.append(LegendKey("suspected outlier", Ink(), "hollow"))
    time = view.test_axis
    charts = (
        Chart((*bands, *marks, *suspects), replace(time, label=""), ordinate.axis, height=6),
        Chart((Rule(y=0), *residuals), time, Axis("Res. [%]", includes=(-0.1, 0.1))),
    )
    return Drawing(charts, tuple(legend))


def _bands(ordinate: Ordinate, tick: Tick) -> list[Mark]:
    view, curves = ordinate.view, ordinate.view.curves(ordinate.kind)
    if not view.shown or view.project.is_stale(view.shown[0]) or len(curves) > _MOST_BANDS:
        return []
    bands: list[Mark] = []
    for curve in curves:
        x = line_durations(curve, 40)
        low, high = (
            ordinate.of(curve, end) for end in band_on_curve(view.shown[0], curve, x, tick)
        )
        bands.append(Band(view.time_of(curve, x), low, high, view.inks[curve]))
    return bands


def _misfits(ordinate: Ordinate) -> tuple[list[Mark], list[Mark]]:
    """The residuals of the first fit, and rings around the readings that look like outliers."""
    view = ordinate.view
    residuals: list[Mark] = []
    suspects: list[Mark] = []
    for result, curve in product(view.shown[:1], view.curves(ordinate.kind)):
        try:
            fitted = fit_at_readings(result, curve)
        except InputError:
            continue
        residuals.append(_residuals(view, result, curve, fitted))
        if view.project.is_stale(result) or curve.duration.size > _MOST_CHECKED:
            continue
        rows = outliers_beside_fit(curve.value, fitted, in_range(curve, result.settings))
        if rows.size:
            x, y = view.time_of(curve, curve.duration[rows]), ordinate.of(curve, curve.value[rows])
            suspects.append(
                Markers(x, y, name="Suspected outlier", hollow=True, size=15, key=curve)
            )
    return residuals, suspects


def _residuals(view: View, result: FitResult, curve: Curve, fitted: Array) -> Markers:
    """The markers of the relative residuals, (data − fit)/fit, in %."""
    used = in_range(curve, view.project.settings)
    if result.law.elastic_only:
        used = used & (curve.duration == 0)
    nears_zero = curve.value.min() <= 0 or curve.load_steps
    floor = _RESIDUAL_FLOOR * np.abs(fitted).max() if nears_zero else 1e-300
    residual = 100 * (curve.value - fitted) / np.maximum(np.abs(fitted), floor or 1.0)
    x = view.time_of(curve, curve.duration)
    if not used.all():  # a million readings are not copied for nothing
        x, residual = x[used], residual[used]
    return Markers(x, residual, view.inks[curve], curve.name, size=6)


def fit_at_readings(result: FitResult, curve: Curve) -> Array:
    """The fit at every reading; on a dense record, interpolated."""
    if curve.duration.size <= DENSE:
        return result.on_curve(curve, curve.duration)
    x = average_in_bins(curve.duration, curve.value, curve.load_steps)[0]
    x = np.concatenate([curve.duration[:1], x, curve.duration[-1:]])
    return np.interp(curve.duration, x, result.on_curve(curve, x))
