"""Measured shrinkage with its fitted law, beside the forecast for the member."""

from dataclasses import replace

import numpy as np

from creepfit_gui.assessment.shrinkage import (
    MemberShrinkage,
    forecast_shrinkage,
    member_shrinkage,
    shrinkage_applies,
)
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
from creepfit_gui.charts.readings import MICRO
from creepfit_gui.charts.view import View
from creepfit_gui.core.messages import joined
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.core.wording import duration_text, percent
from creepfit_gui.fitting.shrinkage import ShrinkageFit
from creepfit_gui.mechanics.chain_fitting import log_grid

NO_SHRINKAGE = Drawing(
    message="No shrinkage was measured, and nothing says that the member is of concrete and "
    "dries. Open a file of shrinkage or of unloaded companions, or give the member's humidity."
)
_STRAIN_AXIS = Axis("Shrinkage [10⁻⁶]", includes=(0.0,))
_MEMBER = Ink(width=2.2)
_AUTOGENOUS = Ink(dash=1, width=1.2)
_OTHER_LAW = Ink(dash=2, width=1.6)


def shrinkage_in(view: View) -> MemberShrinkage | None:
    """The member's shrinkage, or None where there is nothing to say. It needs no fit of creep."""
    project = view.project
    if view.shown:
        # A stale fit holds older shrinkage readings than the project's, which are the ones shown.
        result = replace(view.shown[0], shrinkage=project.shrinkage)
        applies = shrinkage_applies(result, project.member)
        return member_shrinkage(result, project.member) if applies else None
    if not (project.shrinkage or project.member.is_drying):
        return None
    tests = project.shrinkage_tests()
    return forecast_shrinkage(tests, project.member)


def shrinkage_drawing(
    view: View, member: MemberShrinkage, other: ShrinkageFit | None = None
) -> Drawing:
    """The plots of the tests and the member. `other` is a law to draw beside the forecast's."""
    fit = member.fit
    charts = [_member_chart(view, member, other)]
    legend: list[LegendEntry] = [
        LegendKey(specimen.curve.name, view.shrinkage_inks[specimen.curve], "marker")
        for specimen in fit.tests.specimens
    ]
    if fit.tests.specimens:
        charts.insert(0, _tests_chart(view, fit, other))
    legend += [LegendKey(member.name, _MEMBER, "line"), LegendKey("90 % band", _MEMBER, "band")]
    if _has_two_parts(member):
        legend.append(LegendKey("its autogenous part", _AUTOGENOUS, "line"))
    if other:
        legend.append(LegendKey(other.law.name, _OTHER_LAW, "line"))
    answer = shrinkage_sentence(member, view.project.target.design_life)
    return Drawing(
        tuple(charts),
        tuple(legend),
        columns=len(charts),
        share_x=False,
        share_y=True,
        caption=joined(" ", [answer, *remark_texts(member.remarks)]),
    )


def shrinkage_sentence(member: MemberShrinkage, design_life: float) -> str:
    age = member.start + design_life
    low, high = member.band(age)
    strain, low_end, high_end = (
        str(round(MICRO * float(value))).replace("-", "−")
        for value in (member.strain(age), low, high)
    )
    return (
        f"After {duration_text(design_life)}: {strain} × 10⁻⁶ ({high_end} to {low_end}), "
        f"counted from the age of {member.start:.4g} d."
    )


def _has_two_parts(member: MemberShrinkage) -> bool:
    return member.drying is not None and member.fit.law.autogenous is not None


def _tests_chart(view: View, fit: ShrinkageFit, other: ShrinkageFit | None) -> Chart:
    marks: list[Mark] = [Rule(y=0.0)]
    for specimen in fit.tests.specimens:
        curve, ink = specimen.curve, view.shrinkage_inks[specimen.curve]
        times, readings, wrong = view.time(curve.duration), MICRO * curve.strain, specimen.outliers
        marks.append(Markers(np.delete(times, wrong), np.delete(readings, wrong), ink, curve.name))
        if wrong.size:
            marks.append(Markers(times[wrong], readings[wrong], ink, curve.name, hollow=True))
        x = log_grid(specimen.duration[0], curve.duration[-1], 20)
        marks.append(Line(view.time(x), MICRO * fit.on_specimen(specimen, x), Ink(), fit.law.name))
        if other:
            strain = MICRO * other.on_specimen(specimen, x)
            marks.append(Line(view.time(x), strain, _OTHER_LAW, other.law.name))
    title = f"Tests: error {percent(fit.rel_rms)}"
    return Chart(tuple(marks), view.time_axis("Time since the first reading"), _STRAIN_AXIS, title)


def _member_chart(view: View, member: MemberShrinkage, other: ShrinkageFit | None) -> Chart:
    life = view.project.target.design_life
    days = log_grid(min(0.1, life / 100), life, 15)
    ages, x = member.start + days, view.time(days)
    low, high = member.band(ages)
    marks: list[Mark] = [Rule(y=0.0), Band(x, MICRO * low, MICRO * high, _MEMBER)]
    if _has_two_parts(member):
        marks.append(Line(x, MICRO * member.autogenous_part(ages), _AUTOGENOUS, "autogenous"))
    if other:
        strain = MICRO * member.by_fit(other).strain(ages)
        marks.append(Line(x, strain, _OTHER_LAW, other.law.name))
    marks.append(Line(x, MICRO * member.strain(ages), _MEMBER, member.name))
    drying = member.drying
    climate = member.climate.without("drying_age")
    time_name = "Drying duration" if drying else f"Time since the age of {member.start:.4g} d"
    return Chart(
        tuple(marks), view.time_axis(time_name), _STRAIN_AXIS, f"Member: {climate.describe()}"
    )
