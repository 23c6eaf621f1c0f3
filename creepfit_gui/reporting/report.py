"""The report as plain values. Printing it needs Qt, and is left to `gui.files.report_writer`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import count

from creepfit_gui.assessment.design_values import DesignRow, DesignValues
from creepfit_gui.assessment.recommendation import POOR
from creepfit_gui.assessment.shrinkage import shrinkage_table
from creepfit_gui.charts.answer import answer
from creepfit_gui.charts.forecast import Extras, forecast_drawing
from creepfit_gui.charts.numbers import interval_text, rounded
from creepfit_gui.charts.shrinkage import shrinkage_drawing, shrinkage_sentence
from creepfit_gui.charts.view import View
from creepfit_gui.core.conditions import CONDITIONS, shared_conditions
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.core.wording import counted, duration_text, listed, percent
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Project
from creepfit_gui.reporting.context import Progress, ReportContext, ReportRequest, report_context
from creepfit_gui.reporting.elements import (
    AnswerBox,
    Element,
    Facts,
    Paragraph,
    Plot,
    Report,
    Row,
    SectionHeading,
    Signatures,
    Table,
    Title,
    bullets_of,
    table_of,
)
from creepfit_gui.reporting.evidence import (
    choice_section,
    data_section,
    fit_section,
    model_section,
    opening_comment,
    settings_section,
    solver_section,
)
from creepfit_gui.reporting.markup import with_aside
from creepfit_gui.reporting.result_tables import design_columns, fit_cautions
from creepfit_gui.version import __version__


def compose_report(project: Project, request: ReportRequest, progress: Progress) -> Report:
    """The answer comes first, the evidence next, and what it takes to repeat the work last."""
    context = report_context(project, request, progress)
    title = project.title_block.title or request.name
    first_page = front_page(context, title)
    body = [
        *fit_section(context),
        *other_ages(context),
        *shrinkage_section(context),
        *choice_section(context),
        *model_section(context),
        *data_section(context),
        *settings_section(context),
        *solver_section(context),
    ]
    numbers = count(1)

    def numbered(elements: list[Element]) -> tuple[Element, ...]:
        drawn = [e for e in elements if not isinstance(e, Plot) or e.drawing.charts]
        return tuple(
            replace(e, caption=f"Figure {next(numbers)}. " + e.caption)
            if isinstance(e, Plot)
            else e
            for e in drawn
        )

    return Report(title, project.title_block.author, numbered(first_page), numbered(body))


# The page that an engineer signs: the material, the forecast, design values and cautions.

_MOST_NAMED = 4
"""Of more ages or climates, only the range or the number is given."""


def front_page(context: ReportContext, title: str) -> list[Element]:
    written = context.project.title_block
    byline = [written.author, date.today().isoformat(), f"creepfit {__version__}"]
    elements: list[Element] = [Title(title, " · ".join(filter(None, byline)))]
    of_the_answer: Sequence[str]
    if context.model.elastic_only:
        elements.append(_facts(context))
        of_the_answer = ["This model describes the modulus at loading, and no creep."]
    else:
        short = answer(context.view, context.tick)
        elements += [AnswerBox(short.text), _facts(context), _forecast(context)]
        elements += _design_section(context)
        of_the_answer = short.cautions
    cautions = bullets_of(_cautions(context, of_the_answer))
    elements += [Paragraph("Cautions", "lead-in"), *(cautions or [Paragraph("None.")])]
    if written.remarks:
        elements += [Paragraph("Remarks", "lead-in"), Paragraph(written.remarks)]
    return [*elements, Signatures(written.author)]


def _facts(context: ReportContext) -> Facts:
    return Facts(
        (("Material", _material(context)), ("Tests", _tests(context)), ("Member", _member(context)))
    )


def _material(context: ReportContext) -> str:
    result = context.result
    role = ", the recommended one," if result.model == context.recommendation.model else ""
    text = f"The model “{context.model.name}”{role} has an RMS error of {percent(result.rel_rms)}"
    own = result.coverage.usual.without(*_of_member())
    return _as_sentences([own.describe(), text])


def _tests(context: ReportContext) -> str:
    project, coverage = context.project, context.result.coverage
    loading = "" if coverage.loading == "axial" else f"{coverage.loading} "
    kinds = [
        counted(len(context.view.curves(kind)), f"{loading}{kind} curve")
        for kind in context.view.kinds
    ]
    phrases = [listed(kinds)]
    ages = [f"{age:.4g}" for age in coverage.ages]
    if ages:
        named = listed(ages) if len(ages) <= _MOST_NAMED else f"{ages[0]} to {ages[-1]}"
        phrases.append(f"loaded at {named} d")
    phrases.append(f"up to {duration_text(coverage.longest)} under load")
    sentences = [", ".join(phrases), *_tested_climates(context)]
    if project.shrinkage:
        sentences.append(counted(len(project.shrinkage), "shrinkage curve"))
    return _as_sentences(sentences)


def _tested_climates(context: ReportContext) -> list[str]:
    """What sets the tests apart, and then what they share."""
    each = [curve.conditions.only(_of_member()) for curve in context.project.curves]
    shared = shared_conditions(each)
    distinct = list(dict.fromkeys(own.without(*shared).describe() or "not stated" for own in each))
    if len(distinct) == 1:
        return [shared.describe()]
    apart = "; ".join(distinct)
    if len(distinct) > _MOST_NAMED:
        low, high = context.result.coverage.temperature_range
        apart = f"from {low:.4g} to {high:.4g} °C" if high > low else "in various conditions"
    return [apart, f"all with {shared.describe()}" if shared else ""]


def _member(context: ReportContext) -> str:
    """What the user chose, what was taken over from the tests, and what is only assumed."""
    chosen = context.project.member
    in_force = context.view.material(context.result).conditions.only(_of_member())
    others = in_force.without(*chosen)
    tested = others.only([name for curve in context.project.curves for name in curve.conditions])
    assumed = others.without(*tested)
    sentences = [chosen.describe() or "none was given"]
    if tested:
        sentences.append(f"from the tests: {tested.describe()}")
    if assumed:
        sentences.append(f"assumed: {assumed.describe()}")
    return _as_sentences(sentences)


def _as_sentences(phrases: Sequence[str]) -> str:
    return " ".join(f"{phrase[0].upper()}{phrase[1:]}." for phrase in phrases if phrase)


def _of_member() -> list[str]:
    return [name for name, condition in CONDITIONS.items() if condition.of_member]


def _forecast(context: ReportContext) -> Plot:
    view = context.view
    drawing = forecast_drawing(
        view, view.kinds[0], view.age, context.tick, Extras(coefficient=True)
    )
    return Plot(drawing, "The forecast with its 90 % band, beside the tests.", least=200, most=480)


def _cautions(context: ReportContext, of_the_answer: Sequence[str]) -> list[str]:
    """Whatever could make the numbers above wrong, the gravest first."""
    found = [*_not_measured(context), *_not_recommended(context), *_poor(context.result)]
    if isinstance(context.design, DesignValues):
        found += context.design.cautions
    found += [*of_the_answer, *fit_cautions(context.result)]
    if notices := sum(len(dataset.notices) for dataset in context.project.datasets):
        found.append(f"“How the data were read” has {counted(notices, 'notice')} on the files.")
    return found


def _not_measured(context: ReportContext) -> list[str]:
    sources = [dataset.source for dataset in context.project.datasets if dataset.source]
    names = [s.name for s in sources if re.search(r"(?i)\bnot measured", opening_comment(s))]
    return [f"The readings in {listed(names)} are not measured."] if names else []


def _poor(result: FitResult) -> list[str]:
    if (result.rel_rms or 0.0) > POOR:
        return [
            f"The fit is poor, at {percent(result.rel_rms)}. Check that the curves are of one "
            "material, and that each has its own conditions."
        ]
    if (result.holdout_time or 0.0) > POOR:
        missed = percent(result.holdout_time)
        return [f"Refitted without the tests' last decade, the model missed it by {missed}."]
    return []


def _not_recommended(context: ReportContext) -> list[str]:
    advice, model = context.recommendation, context.result.model
    if advice.model is None:
        return [advice.reason]
    if advice.model == model:
        return []
    verdict = f" ({advice.verdicts[model]})" if model in advice.verdicts else ""
    return [
        f"This model is not the recommended one{verdict}. That is {find_model(advice.model).name}."
    ]


# The member in numbers: its design values and its shrinkage.


def _design_section(context: ReportContext) -> list[Element]:
    """For the age at which the member is loaded."""
    values, view = context.design, context.view
    if not isinstance(values, DesignValues):
        return [Paragraph("Design values", "lead-in"), Paragraph("There are none. " + values)]
    loaded = f" for loading at {view.age:.4g} d" if view.age else ""
    meanings = "; ".join(f"{c.symbol} is {c.meaning}" for c in design_columns(values)[-3:])
    return [
        Paragraph(f"Design values{loaded}, with their 90 % intervals", "lead-in"),
        _design_table(view, values, [row for row in values.rows if row.age == view.age]),
        Paragraph(f"{values.definition} {meanings}.", "note"),
    ]


def other_ages(context: ReportContext) -> list[Element]:
    values, view = context.design, context.view
    if not isinstance(values, DesignValues) or context.model.elastic_only:
        return []
    rows = [row for row in values.rows if row.age != view.age]
    if not rows:
        return []
    return [
        SectionHeading("Design values for other ages at loading"),
        _design_table(view, values, rows),
    ]


def _design_table(view: View, values: DesignValues, rows: Sequence[DesignRow]) -> Table:
    """The row of the design life stands out."""
    columns, life = design_columns(values), view.project.target.design_life
    names_age = any(row.age != view.age for row in rows)
    headings = [
        "Under load",
        *(column.heading(view.unit).replace(" [", "\n[") for column in columns),
    ]
    lines = []
    for row in rows:
        cells = [duration_text(row.duration)]
        cells += [_with_interval(column.shown(row, view.unit)) for column in columns]
        if names_age:
            cells.insert(0, f"{row.age:.4g} d")
        lines.append(Row(tuple(cells), "strong" if row.duration == life else "plain"))
    if names_age:
        headings.insert(0, "Loaded at")
    to_the_right = [False] * (len(headings) - len(columns)) + [True] * len(columns)
    return Table(tuple(headings), tuple(lines), tuple(to_the_right))


def _with_interval(estimate: Estimate | None) -> str:
    if estimate is None:
        return "–"
    return with_aside(rounded(estimate.value), interval_text(estimate), separator="<br>")


def shrinkage_section(context: ReportContext) -> list[Element]:
    member, life = context.shrinkage, context.project.target.design_life
    if member is None:
        return []
    basis = "fitted to the tests" if member.is_measured else "as a prediction without tests"
    elements: list[Element] = [
        SectionHeading("Shrinkage"),
        Paragraph(f"{shrinkage_sentence(member, life)} The law is {member.name}, {basis}."),
        table_of([list(row) for row in shrinkage_table(member, life)]),
        Paragraph(
            "The factors × scale a law's own prediction. Half-time and Member are for the member, "
            "after the design life; Unfitted is what the law predicts without the tests. "
            "Shortening is negative.",
            "note",
        ),
    ]
    caption = f"Shrinkage by {member.name}, with its 90 % band."
    return [*elements, Plot(shrinkage_drawing(context.view, member), caption, least=240, most=360)]
