"""A report's subject: one fit, validated and with its band, among the others of its project."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from creepfit_gui.assessment.design_values import DesignValues
from creepfit_gui.assessment.ensemble import with_draws
from creepfit_gui.assessment.recommendation import Recommendation, recommend
from creepfit_gui.assessment.shrinkage import MemberShrinkage
from creepfit_gui.assessment.validation import validate
from creepfit_gui.charts.forecast import design_values_in
from creepfit_gui.charts.shrinkage import shrinkage_in
from creepfit_gui.charts.view import Display, View, display_for
from creepfit_gui.core.errors import InputError
from creepfit_gui.export.block import Block, export_block
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.models.declaration import Model
from creepfit_gui.project.document import Project

Progress = Callable[[float | None], None]
"""A callback that takes the share done, if that is known, and may raise to cancel."""

Part = TypeVar("Part")

_USUAL_FORMATS = {"creep": "moose-kelvin", "relaxation": "moose-maxwell"}


@dataclass(frozen=True, kw_only=True)
class ReportRequest:
    """The user's choices for a report."""

    name: str
    """The project's name, which is the title if the user gave none."""
    model: str | None = None
    """The id of the model to report on; by default the recommended one."""
    format: str | None = None
    """The id of the solver block's format; by default a MOOSE chain."""
    options: ExportOptions = field(default_factory=ExportOptions)
    display: Display | None = None
    """The units to show; by default those of the first file."""


@dataclass(frozen=True, eq=False)
class ReportContext:
    """The results that the sections of a report are written from."""

    view: View
    recommendation: Recommendation
    design: DesignValues | str
    """The design values, or the reason why there are none."""
    shrinkage: MemberShrinkage | None
    block: Block | str
    """The solver block, or the reason why there is none."""
    tick: Callable[[], None]
    """A callback for slow work to call now and then. It may raise to cancel."""

    @property
    def project(self) -> Project:
        return self.view.project

    @property
    def result(self) -> FitResult:
        return self.view.shown[0]

    @property
    def model(self) -> Model:
        return self.result.law


def report_context(project: Project, request: ReportRequest, progress: Progress) -> ReportContext:
    def tick() -> None:
        progress(None)

    for result in project.results:
        if result.model in project.compared and project.is_stale(result):
            project.result(result.model)  # refuses, and says what to do
    project = project.with_results(
        validate(result, project.target, tick) for result in project.current_results()
    )
    fitted = [result for result in project.current_results() if not result.error]
    if not fitted:
        raise InputError("The project has no fit to report on. Fit a model first.")
    advice = recommend(project.current_results())
    chosen = project.result(request.model or advice.model or fitted[0].model)
    project = project.with_results([with_draws(chosen, progress)])
    plausible = tuple(map(project.result, advice.plausible))
    view = View(
        project, request.display or display_for(project), (project.result(chosen.model),), plausible
    )
    block = partial(_block, view, request)
    return ReportContext(
        view=view,
        recommendation=advice,
        design=_or_why_not(partial(design_values_in, view, tick)),
        shrinkage=shrinkage_in(view),
        # A format that the user asked for must work. The usual one may be left out.
        block=block() if request.format else _or_why_not(block),
        tick=tick,
    )


def _or_why_not(work: Callable[[], Part]) -> Part | str:
    try:
        return work()
    except InputError as problem:
        return problem.message


def _block(view: View, request: ReportRequest) -> Block:
    result, project = view.shown[0], view.project
    options = request.options.for_project(project.member, project.target.design_life)
    if options.age is None:
        options = replace(options, age=view.age)
    format = request.format or _USUAL_FORMATS[result.law.kind]
    return export_block(result, format, options)
