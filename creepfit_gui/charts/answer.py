"""The answer in one line: creep and shrinkage at the design life, and what they rest on."""

from dataclasses import dataclass

import numpy as np

from creepfit_gui.assessment.moduli import Convention
from creepfit_gui.assessment.remarks import Action, Use, remarks_on
from creepfit_gui.assessment.shrinkage import MemberShrinkage
from creepfit_gui.charts.forecast import MemberResponse, has_coefficient
from creepfit_gui.charts.shrinkage import shrinkage_in
from creepfit_gui.charts.view import View, climate_words
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.numbers import interval_text, rounded, unit_text
from creepfit_gui.core.remarks import Remark, gravest_first
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.core.wording import duration_text
from creepfit_gui.fitting.fit import Tick, no_tick
from creepfit_gui.fitting.result import FitResult


@dataclass(frozen=True)
class AnswerValue:
    """One number of the answer, with its interval and its unit."""

    name: str
    """The name, with any sign that joins it to the number, as in "φ ="."""
    estimate: Estimate
    unit: str = ""

    @property
    def statement(self) -> str:
        return f"{self.name} {rounded(self.estimate.value)}{unit_text(self.unit)}"

    @property
    def interval(self) -> str:
        return interval_text(self.estimate)


@dataclass(frozen=True)
class Answer:
    """The values at the design life, the case that they hold for, and the remarks on them."""

    case: str
    """The case in words, as in "Loaded at 28 d, after 50 years"."""
    figures: tuple[AnswerValue, ...]
    model: str
    """The name of the model of creep, or of the law of shrinkage where there is none."""
    evidence: str
    """The length of the tests in words, as in "from 174 d tested"."""
    remarks: tuple[Remark, ...]

    @property
    def text(self) -> str:
        figures = ", ".join(f"{figure.statement} ({figure.interval})" for figure in self.figures)
        return f"{self.case}: {figures}. {self.model}, {self.evidence}."


def answer(view: View, tick: Tick = no_tick) -> Answer:
    """The answer for the member, from the first fit shown, with 90 % intervals.

    Raises:
        InputError: If there is neither a fit of creep nor measured shrinkage.
    """
    life, shrinkage = view.project.target.design_life, shrinkage_in(view)
    figures = [] if shrinkage is None else [_shrinkage(shrinkage, life)]
    after = f"after {duration_text(life)}"
    if view.shown and not view.shown[0].law.elastic_only:
        result = view.shown[0]
        figures.insert(0, _creep(view, result, tick))
        use = Use(
            member=view.conditions,
            ages=() if view.age is None else (view.age,),
            longest=life,
            action=Action.of(_kind(view)),
            convention=view.display.convention if _gives_coefficient(view) else None,
            shrinkage=shrinkage,
        )
        remarks = remarks_on(result, use)
        model, longest = result.law.name, result.coverage.longest
        case = ", ".join(filter(None, (view.title(view.age), after)))
    elif shrinkage and view.project.shrinkage:
        model, case = (
            shrinkage.name,
            ", ".join(filter(None, (climate_words(shrinkage.climate), after))),
        )
        remarks = gravest_first(shrinkage.remarks)
        longest = max(float(curve.duration[-1]) for curve in view.project.shrinkage)
    else:
        raise InputError("Select a model of creep in the table.")
    evidence = f"from {duration_text(longest)} tested"
    return Answer(case[0].upper() + case[1:], tuple(figures), model, evidence, remarks)


def _kind(view: View) -> Kind:
    """The kind of response to answer with.

    Concrete is designed with φ, however it was tested. A fit with loading ages counts as concrete.
    """
    return "creep" if "creep" in view.kinds or view.shown[0].coverage.ages else "relaxation"


def _gives_coefficient(view: View) -> bool:
    return _kind(view) == "creep" and has_coefficient(view, view.shown[0], view.age)


def _creep(view: View, result: FitResult, tick: Tick) -> AnswerValue:
    kind, x = _kind(view), np.array([view.project.target.design_life])
    as_coefficient = _gives_coefficient(view)
    response = MemberResponse(view, kind, view.age, as_coefficient)
    values = (response.line(result, x), *response.band(result, x, tick))
    if result.coverage.creep_only:
        name = "specific creep"
    elif as_coefficient and view.display.convention is Convention.EUROCODE:
        name = "Eurocode φ ="
    elif as_coefficient and view.loading != "axial":
        name = f"{view.loading} φ ="
    else:
        name = f"{response.symbol} ="
    return AnswerValue(name, Estimate(*(float(value[0]) for value in values)), response.unit)


def _shrinkage(member: MemberShrinkage, life: float) -> AnswerValue:
    age = member.start + life
    strains = (member.strain(age), *member.band(age))
    return AnswerValue("shrinkage", Estimate(*(1e6 * float(strain) for strain in strains)), "10⁻⁶")
