"""The virtual test: preset load histories to try a fit on, and the plot of the response."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from creepfit_gui.assessment.prediction import run_history
from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.charts.drawing import Axis, Chart, Drawing, Ink, LegendKey, Line, Mark
from creepfit_gui.charts.view import NO_FIT, View
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.messages import joined
from creepfit_gui.core.remarks import Remark, gravest_first, information
from creepfit_gui.material.history import History
from creepfit_gui.material.simulation import Response

_MOST_POINTS = 6000
_USUAL_STRAIN = 3e-4
_USUAL_EXPANSION = 1e-5
"""The coefficient of thermal expansion of concrete, per kelvin (EN 1992-1-1, 3.1.3)."""
_COOLING = 15.0
"""The drop in temperature [K] of the restrained bar that cools."""
_NAMES = {
    "axial": ("Stress", "Strain"),
    "shear": ("Shear stress", "Shear strain γ"),
    "bulk": ("Mean stress", "Volume strain"),
}
_PART_NAMES = {
    "elastic": "elastic",
    "delayed": "delayed",
    "flow": "flow",
    "drying": "drying creep",
    "thermal": "thermal",
    "shrinkage": "shrinkage",
}


def _ages(view: View, shares: Array | list[float], start: float | None = None) -> Array:
    """The ages of a preset's rows: `start`, or the age at loading, plus `shares` of a span.

    The span is the length of the tests, rounded down to one digit in the unit that is shown.
    """
    longest = view.instant(view.shown[0].coverage.longest) * (1 + 1e-9)
    digit = 10.0 ** math.floor(math.log10(longest))
    span = longest // digit * digit / view.instant(1.0)
    return (start or view.age or 0.0) + span * np.array(shares)


def _stress_history(view: View, shares: Array | list[float], levels: list[float]) -> History:
    result = view.shown[0]
    compliance = float(view.material(result).compliance(result.coverage.shortest, view.age))
    factor = view.unit("MPa")[0]
    peak = float(f"{_USUAL_STRAIN / compliance * factor:.1g}") / factor if compliance > 0 else 1.0
    return History.of(_ages(view, shares), stress=peak * np.array(levels))


def creep_and_recovery(view: View) -> History:
    return _stress_history(view, [0, 0.5, 0.5, 1], [1, 1, 0, 0])


def _ramp(view: View) -> History:
    return _stress_history(view, [0, 0.4, 1], [0, 1, 1])


def _cycles(view: View) -> History:
    return _stress_history(view, np.linspace(0, 1, 11), [k % 2 for k in range(11)])


def _relaxation(view: View) -> History:
    result, (start, end) = view.shown[0], _ages(view, [0, 1])
    if view.material(result).compliance(0.0, view.age) > 0:
        return History.of([start, end], strain=[_USUAL_STRAIN] * 2)
    # With no elastic part a jump would take an infinite stress.
    ages = [start, start + result.coverage.shortest, end]
    return History.of(ages, strain=[0, _USUAL_STRAIN, _USUAL_STRAIN])


def _cooling_bar(view: View) -> History:
    warm = view.material(view.shown[0]).temperature
    temperatures = [warm, warm - _COOLING, warm - _COOLING]
    held = History.of(_ages(view, [0, 0.1, 1]), strain=np.zeros(3), temperature=temperatures)
    return held.imposing(expansion=_USUAL_EXPANSION)


def _drying_bar(view: View) -> History:
    drying = member_shrinkage(view.shown[0], view.conditions).drying
    ages = _ages(view, [0, 1], start=drying.start if drying else None)
    return History.of(ages, strain=np.zeros(2)).imposing(shrinks=True)


PRESETS: dict[str, Callable[[View], History]] = {
    "Creep and recovery": creep_and_recovery,
    "Relaxation": _relaxation,
    "Ramp": _ramp,
    "Cycles": _cycles,
    "Restrained bar that cools": _cooling_bar,
    "Restrained bar that dries": _drying_bar,
}
"""The preset histories by name. Each is on the scale of the first selected fit's tests."""


@dataclass(frozen=True)
class _Lines:
    """The time axis of one response, thinned for drawing its columns as lines."""

    x: Array
    rows: np.ndarray

    @staticmethod
    def of(view: View, response: Response, origin: float) -> "_Lines":
        count = response.age.size
        rows = np.unique(np.linspace(0, count - 1, min(count, _MOST_POINTS)).astype(int))
        return _Lines(view.time(response.age[rows] - origin), rows)

    def line(self, values: Array, ink: Ink) -> Line:
        """The line of one column, which starts at zero, the unloaded state."""
        return Line(np.append(self.x[0], self.x), np.append(0.0, values[self.rows]), ink)


def response_drawing(
    view: View, history: History, tick: Callable[[], None], *, parts: bool, log_time: bool
) -> Drawing:
    """The plot of each selected fit's response, above the stress or strain that is imposed.

    `parts` splits the first fit's strain into its parts.
    """
    if not view.shown:
        return NO_FIT
    factor, unit = view.unit("MPa")
    origin = float(history.age[0]) if log_time else 0.0
    runs = [
        run_history(result, history, view.conditions, every_step=True, progress=lambda _: tick())
        for result in view.shown
    ]
    first, remarks = runs[0]
    strains, part_keys = _parts(_Lines.of(view, first, origin), first) if parts else ([], [])
    stresses: list[Mark] = []
    legend = []
    for result, (response, _) in zip(view.shown, runs, strict=True):
        lines, ink = _Lines.of(view, response, origin), Ink(dash=view.dash(result), width=2.0)
        strains.append(lines.line(1e6 * response.strain, ink))
        stresses.append(lines.line(factor * response.stress, ink))
        legend.append(LegendKey(view.name(result), ink, "line"))

    time = _time_axis(view, log_time)
    unlabelled = replace(time, label="")
    stress_name, strain_name = _NAMES[view.shown[0].coverage.loading]
    strain = Chart(tuple(strains), unlabelled, Axis(f"{strain_name} [10⁻⁶]"), height=3)
    stress = Chart(tuple(stresses), unlabelled, Axis(f"{stress_name} [{unit}]"), height=3)
    charts = [strain, replace(stress, height=2)] if history.is_stress else [stress, strain]
    if history.temperature is not None and np.ptp(history.temperature) > 0:
        charts.append(_temperature_chart(view, history.age - origin, history.temperature, time))
    charts[-1] = replace(charts[-1], x=time)
    remarks = gravest_first([*remarks, *_explanations(view, history)])
    caption = joined(" ", (remark.labelled for remark in remarks))
    return Drawing(tuple(charts), (*legend, *part_keys), caption=caption)


def _time_axis(view: View, log_time: bool) -> Axis:
    if log_time:
        return view.time_axis("Time since the first row", "log1p")
    return view.time_axis("Time" if view.age is None else "Age", "linear")


def _parts(lines: _Lines, response: Response) -> tuple[list[Mark], list[LegendKey]]:
    """The lines and legend keys of the parts of the strain.

    The parts add up to the strain, so drying creep is taken out of the delayed part.
    """
    columns = response.columns
    columns["delayed"] = response.delayed - columns.get("drying", 0.0)
    marks: list[Mark] = []
    keys = []
    for colour, (name, label) in enumerate(_PART_NAMES.items()):
        if name in columns and columns[name].any():
            marks.append(lines.line(1e6 * columns[name], Ink(colour, width=1.5)))
            keys.append(LegendKey(label, Ink(colour), "line"))
    return marks, keys


def _temperature_chart(view: View, age: Array, temperature: Array, time: Axis) -> Chart:
    # Rows alone would draw a ramp as a straight line on a log axis too.
    rows = np.arange(age.size)
    between = np.union1d(rows, np.linspace(0, age.size - 1, _MOST_POINTS))
    x, y = np.interp(between, rows, age), np.interp(between, rows, temperature)
    return Chart((Line(view.time(x), y),), time, Axis("T [°C]"), height=2)


def _explanations(view: View, history: History) -> Iterator[Remark]:
    if view.climate() and not history.mean_climate:
        yield information("conditions", f"Conditions: {view.climate()}.")
    if not history.is_stress and (history.expansion or history.shrinks):
        text = "Tension is positive. The bar is linear viscoelastic: it never cracks."
        yield information("no-cracking", text)
