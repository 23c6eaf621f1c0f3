"""The plot of an exported material's curves over the model's, and of the error between them."""

from itertools import count

import numpy as np

from creepfit_gui.charts.drawing import (
    Axis,
    Chart,
    Drawing,
    Ink,
    LegendKey,
    Line,
    Mark,
    Markers,
    Rule,
    Shade,
)
from creepfit_gui.charts.inks import Inks, age_name
from creepfit_gui.core.numbers import power_of_ten
from creepfit_gui.export.declaration import NOTABLE_ERROR, SYMBOL
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.review import Comparison
from creepfit_gui.export.text import Units
from creepfit_gui.fitting.result import FitResult

_MOST_CURVES = 4
_MARKERS = 18


def export_drawing(comparison: Comparison, options: ExportOptions, result: FitResult) -> Drawing:
    units = Units(options.stress_unit, options.time_unit)
    x, (scale, unit) = comparison.durations / units.days, _scale_and_unit(comparison, units)
    curves: list[Mark] = []
    errors: list[Mark] = [Rule(y=0.0)]
    legend = [LegendKey("model", shows="line"), LegendKey("exported text", shows="hollow")]
    marked = np.unique(np.linspace(0, x.size - 1, _MARKERS, dtype=int))
    for row, ink in _shown(comparison, result).items():
        name = age_name(comparison.ages[row])
        curves.append(Line(x, comparison.model[row] * scale, ink, name))
        curves.append(
            Markers(x[marked], comparison.block[row, marked] * scale, ink, name, hollow=True)
        )
        errors.append(Line(x, 100 * comparison.errors[row], ink, name))
        if len(comparison.ages) > 1:
            legend.append(LegendKey(name, ink, "line"))
    if not result.coverage.covers_duration(comparison.durations[-1]):
        for marks in (curves, errors):
            marks.insert(0, Shade(result.coverage.longest / units.days, None))
        legend.append(LegendKey("beyond the data", shows="shade"))
    time, limit = Axis(f"Load duration [{units.time}]", "log"), 100 * NOTABLE_ERROR
    values = Axis(f"{SYMBOL[comparison.kind]} [{unit}]")
    return Drawing(
        (
            Chart(tuple(curves), Axis("", "log"), values, height=3),
            Chart(tuple(errors), time, Axis("Error [%]", includes=(-limit, limit)), height=2),
        ),
        tuple(legend),
    )


def _scale_and_unit(comparison: Comparison, units: Units) -> tuple[float, str]:
    """The solver's unit, with a power of ten that keeps the numbers on the axis short."""
    scale = units.scale_of(comparison.kind)
    exponent = 3 * int(np.floor(np.log10(np.abs(comparison.model).max() * scale) / 3))
    if 0 <= exponent <= 3:
        return scale, units.unit_of(comparison.kind)
    joint = "/" if comparison.kind == "creep" else " "
    return scale / 10.0**exponent, f"{power_of_ten(exponent)}{joint}{units.stress}"


def _shown(comparison: Comparison, result: FitResult) -> dict[int, Ink]:
    """The rows to draw, among them the worst. A tested age keeps its colour."""
    ages, tested = comparison.ages, result.coverage.ages
    worst = int(np.abs(comparison.errors).max(axis=1).argmax())
    preferred = [0, worst, *(row for row, age in enumerate(ages) if age in tested), len(ages) - 1]
    rows = sorted(list(dict.fromkeys(preferred))[:_MOST_CURVES])
    inks, spare_colours = Inks(result.curves), count(len(tested))
    shown = {}
    for row in rows:
        if result.curves and ages[row] in tested:
            shown[row] = inks.of_age(ages[row])
        else:
            colour = next(spare_colours)
            shown[row] = Ink(colour, marker=colour)
    return shown
