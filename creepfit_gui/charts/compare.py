"""The plots that compare models: each over the readings, and their hold-out refits."""

import math
from collections.abc import Sequence
from dataclasses import replace

from creepfit_gui.charts.curves import NO_DATA, Ordinate, fitted_line
from creepfit_gui.charts.drawing import Chart, Drawing, Ink, LegendKey, Line, Mark, Markers
from creepfit_gui.charts.view import NO_FIT, View
from creepfit_gui.core.curves import Curve, Kind
from creepfit_gui.core.messages import joined
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.core.wording import listed, percent
from creepfit_gui.fitting.points import DENSE, average_in_bins, in_range
from creepfit_gui.fitting.result import FitResult, HeldOut
from creepfit_gui.models.registry import find_model

# Every model over the readings, each in a panel of its own.

SameCurves = tuple[tuple[str, ...], ...]
"""Groups of models that give the same curve. The first of each group stands for it."""


def repeated_models(same_curves: SameCurves) -> set[str]:
    """The ids of the models whose curve another model already stands for."""
    return {id for group in same_curves for id in group[1:]}


def compared_results(view: View, same_curves: SameCurves = ()) -> list[FitResult]:
    left_out = repeated_models(same_curves)
    return [
        result
        for result in view.project.results
        if result.model in view.project.compared and result.model not in left_out
        if not result.error and not result.law.elastic_only
    ]


def compare_drawing(
    view: View, kind: Kind, most_columns: int, same_curves: SameCurves = ()
) -> Drawing:
    curves, ordinate = view.curves(kind), Ordinate(view, kind)
    results = compared_results(view, same_curves)
    if not curves:
        return NO_DATA
    if not results:
        return Drawing(message="No model has been fitted.")
    rows = max(round(math.sqrt(len(results) / 1.6)), math.ceil(len(results) / most_columns))
    columns = math.ceil(len(results) / rows)
    readings = [_readings(ordinate, curve) for curve in curves]
    charts = []
    for result in results:
        marks: list[Mark] = [*readings]
        for curve in curves:
            marks += fitted_line(ordinate, result, curve, replace(view.inks[curve], width=1.5))
        title = view.name(result)
        if not view.project.is_stale(result):
            title += f"  {percent(result.rel_rms)}"
        charts.append(Chart(tuple(marks), view.test_axis, ordinate.axis, title))
    return Drawing(
        tuple(charts),
        tuple(view.inks.curve_keys(curves)),
        columns=columns,
        share_y=True,
        caption=" ".join(map(same_curve_sentence, same_curves)),
    )


def same_curve_sentence(group: tuple[str, ...]) -> str:
    first, *others = (find_model(id).name for id in group)
    verb = "gives" if len(others) == 1 else "give"
    return f"With these data {listed(others)} {verb} the same curve as {first}."


def _readings(ordinate: Ordinate, curve: Curve) -> Markers:
    view = ordinate.view
    used = in_range(curve, view.project.settings)
    x, y = curve.duration[used], curve.value[used]
    if x.size > DENSE:
        x, y = average_in_bins(x, y, curve.load_steps)
    return Markers(view.time(x), ordinate.of(curve, y), view.inks[curve], curve.name, size=5)


# Hold-out refits: their predictions for the readings that they did not see.


def holdout_drawing(view: View, kind: Kind) -> Drawing:
    if not view.shown:
        return NO_FIT
    result = view.shown[0]
    validation = None if view.project.is_stale(result) else result.validation
    if validation is None:
        return Drawing(message="The hold-out refits have not run yet.")
    axes = view.test_axis, view.value_axis(kind)
    charts = []
    if validation.by_time:
        held = _with_curves(view, kind, validation.by_time)
        marks = [_seen(view, *pair) for pair in held] + _predictions(view, held)
        title = f"Later times held out: {percent(result.holdout_time)}"
        charts.append(Chart(tuple(marks), *axes, title))
    if validation.by_age:
        marks = _predictions(view, _with_curves(view, kind, validation.by_age))
        title = f"Each age held out in turn: {percent(result.holdout_age)}"
        charts.append(Chart(tuple(marks), *axes, title))
    if not charts:
        return Drawing(
            message=joined(" ", remark_texts(validation.remarks))
            or "There is too little to hold out."
        )
    legend = (
        LegendKey(f"{view.name(result)}, refitted", Ink(), "line"),
        LegendKey("seen", Ink(), "marker"),
        LegendKey("held out", Ink(), "hollow"),
        *view.inks.curve_keys(view.curves(kind)),
    )
    return Drawing(tuple(charts), legend, columns=len(charts), share_y=True)


def _with_curves(
    view: View, kind: Kind, held_out: Sequence[HeldOut]
) -> list[tuple[Curve, HeldOut]]:
    curves = {curve.name: curve for curve in view.curves(kind)}
    return [(curves[h.name], h) for h in held_out if h.name in curves and h.kind == kind]


def _seen(view: View, curve: Curve, held: HeldOut) -> Mark:
    """The fitted readings before the first that was held out."""
    seen = (curve.duration < held.duration.min()) & in_range(curve, view.project.settings)
    values = curve.value[seen] * view.value_unit(curve.kind)[0]
    return Markers(view.time(curve.duration[seen]), values, view.inks[curve], curve.name)


def _predictions(view: View, held_out: Sequence[tuple[Curve, HeldOut]]) -> list[Mark]:
    marks: list[Mark] = []
    for curve, held in held_out:
        x, factor, ink = view.time(held.duration), view.value_unit(curve.kind)[0], view.inks[curve]
        marks.append(Markers(x, held.measured * factor, ink, held.name, hollow=True))
        marks.append(Line(x, held.predicted * factor, ink))
    return marks
