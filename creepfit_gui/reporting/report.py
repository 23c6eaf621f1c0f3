"""Composing the report as plain values. Printing needs Qt, and is in `gui.files.report_writer`."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import count

from creepfit_gui.assessment.design_values import DesignRow, DesignValues
from creepfit_gui.assessment.remarks import remarks_on
from creepfit_gui.assessment.shrinkage import shrinkage_table
from creepfit_gui.charts.answer import answer
from creepfit_gui.charts.forecast import Extras, forecast_drawing
from creepfit_gui.charts.shrinkage import shrinkage_drawing, shrinkage_sentence
from creepfit_gui.charts.view import View
from creepfit_gui.core.conditions import CONDITIONS, shared_conditions
from creepfit_gui.core.remarks import Remark, caution, warnings_among
from creepfit_gui.core.tables import RowStyle, Table
from creepfit_gui.core.wording import counted, duration_text, listed, percent
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Project
from creepfit_gui.reporting.context import Progress, ReportContext, ReportRequest, report_context
from creepfit_gui.reporting.elements import (
    AnswerBox,
    Element,
    Facts,
    Paragraph,
    Plot,
    PrintedTable,
    Report,
    SectionHeading,
    Signatures,
    Title,
    bullets_of,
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
from creepfit_gui.reporting.markup import printed_table
from creepfit_gui.reporting.result_tables import design_table
from creepfit_gui.version import __version__


def compose_report(project: Project, request: ReportRequest, progress: Progress) -> Report:
    """The report: the answer, then the evidence, and last what it takes to repeat the work."""
    context = report_context(project, request, progress)
    title = project.title_block.title or request.name
    first_page, warnings = front_page(context, title)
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

    return Report(title, project.title_block.author, numbered(first_page), numbered(body), warnings)


# The page that an engineer signs: the material, the forecast, design values and cautions.

_MOST_NAMED = 4
"""The most ages or climates that are listed one by one. More are only summarized."""


def front_page(context: ReportContext, title: str) -> tuple[list[Element], tuple[Remark, ...]]:
    """The page's elements, and the warnings that stand among them."""
    written = context.project.title_block
    byline = [written.author, date.today().isoformat(), f"creepfit {__version__}"]
    elements: list[Element] = [Title(title, " · ".join(filter(None, byline)))]
    of_the_answer: Sequence[Remark]
    if context.model.elastic_only:
        elements.append(_facts(context))
        of_the_answer = [
            caution("no-creep", "This model describes the modulus at loading, and no creep.")
        ]
    else:
        short = answer(context.view, context.tick)
        elements += [AnswerBox(short.text), _facts(context), _forecast(context)]
        elements += _design_section(context)
        of_the_answer = short.remarks
    warnings = _warnings(context, of_the_answer)
    cautions = bullets_of(remark.labelled for remark in warnings)
    elements += [Paragraph("Cautions", "lead-in"), *(cautions or [Paragraph("None.")])]
    if written.remarks:
        elements += [Paragraph("Remarks", "lead-in"), Paragraph(written.remarks)]
    return [*elements, Signatures(written.author)], warnings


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
    """Phrases for the conditions that set the tests apart, and then for those that they share."""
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
    """The member's conditions in words: those chosen, those from the tests, and those assumed."""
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


def _warnings(context: ReportContext, of_the_answer: Sequence[Remark]) -> tuple[Remark, ...]:
    """The warnings on whatever could make the first page's numbers wrong, the gravest first."""
    found = [*_not_measured(context), *_not_recommended(context)]
    if isinstance(context.design, DesignValues):
        found += context.design.remarks
    found += [*of_the_answer, *remarks_on(context.result)]
    if count := len(warnings_among(context.project.remarks_on_files)):
        text = f"“How the data were read” has {counted(count, 'caution')} on the files."
        found.append(caution("cautions-on-files", text))
    return warnings_among(found)


def _not_measured(context: ReportContext) -> list[Remark]:
    sources = [dataset.source for dataset in context.project.datasets if dataset.source]
    names = [s.name for s in sources if re.search(r"(?i)\bnot measured", opening_comment(s))]
    text = f"The readings in {listed(names)} are not measured."
    return [caution("not-measured", text)] if names else []


def _not_recommended(context: ReportContext) -> list[Remark]:
    advice, model = context.recommendation, context.result.model
    if advice.model == model:
        return []
    text = advice.reason
    if advice.model is not None:
        verdict = f" ({advice.verdicts[model]})" if model in advice.verdicts else ""
        other = find_model(advice.model).name
        text = f"This model is not the recommended one{verdict}. That is {other}."
    return [caution("not-recommended", text)]


# The member in numbers: its design values and its shrinkage.


def _design_section(context: ReportContext) -> list[Element]:
    """The design values for the age at which the member is loaded."""
    values, view = context.design, context.view
    if not isinstance(values, DesignValues):
        return [Paragraph("Design values", "lead-in"), Paragraph("There are none. " + values)]
    loaded = f" for loading at {view.age:.4g} d" if view.age else ""
    meanings = "; ".join(f"{c.title} is {c.meaning}" for c in design_table(values).columns[-3:])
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


def _design_table(view: View, values: DesignValues, rows: Sequence[DesignRow]) -> PrintedTable:
    """A table of these rows, with the design life in bold. The member's own age needs no column."""
    table, life = design_table(values, view.unit), view.project.target.design_life
    names_age = any(row.age != view.age for row in rows)
    shown = Table(
        table.columns if names_age else table.columns[1:],
        rows,
        lambda row: RowStyle.STRONG if row.duration == life else RowStyle.PLAIN,
    )
    return printed_table(shown, lambda heading: heading.replace(" [", "\n["))


def shrinkage_section(context: ReportContext) -> list[Element]:
    member, life = context.shrinkage, context.project.target.design_life
    if member is None:
        return []
    basis = "fitted to the tests" if member.is_measured else "as a prediction without tests"
    elements: list[Element] = [
        SectionHeading("Shrinkage"),
        Paragraph(f"{shrinkage_sentence(member, life)} The law is {member.name}, {basis}."),
        printed_table(shrinkage_table(member, life)),
        Paragraph(
            "The columns marked × are factors on a law's own prediction. Half-time and Member are "
            "for the member, after the design life; Unfitted is what the law predicts without the "
            "tests. Shortening is negative.",
            "note",
        ),
    ]
    caption = f"Shrinkage by {member.name}, with its 90 % band."
    return [*elements, Plot(shrinkage_drawing(context.view, member), caption, least=240, most=360)]
