"""The open project, its undo history, and the work that keeps its results up to date."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from creepfit_gui.assessment.ensemble import Ensemble, with_draws
from creepfit_gui.assessment.recommendation import Recommendation, recommend
from creepfit_gui.assessment.validation import validate
from creepfit_gui.charts.compare import SameCurves, repeated_models
from creepfit_gui.charts.view import Display, View, display_for
from creepfit_gui.fitting.fit import compare
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import ModelSettings
from creepfit_gui.gui.jobs import Job, Jobs, has_just_redrawn, workers_paused
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Project
from creepfit_gui.reading.source import Source

_PAUSE_AFTER_EDIT = 40
"""The delay [ms] before a refit, so that the edit is drawn before the refit takes the processor."""
_GATHERING = 120
"""The time [ms] within which arriving fits are gathered, to be shown together."""


class _Edit(QUndoCommand):
    """An undo step. It swaps whole projects, so undoing an edit also brings back the old fits."""

    def __init__(self, text: str, swap: Callable[[Project], Project], project: Project) -> None:
        super().__init__(text.replace("&", "&&"))
        self._swap, self._other = swap, project

    def redo(self) -> None:
        self._other = self._swap(self._other)

    def undo(self) -> None:
        self.redo()


class Workspace(QObject):
    """The state that all panels share: the project, the selection, the display and the jobs."""

    changed = Signal()
    """Emitted when something on show has changed. Several changes in a row are announced once."""
    settled = Signal()
    """Emitted a moment after `changed`, for panels that should let the plot be painted first."""
    details_due = Signal()
    """Emitted a moment after `settled`, so that the panels do not add up to one stall."""
    edited = Signal()
    complained = Signal(object)
    """Emitted with the reason when an entry was refused, or a fit or an autosave failed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self.display = Display()
        self.recommendation: Recommendation | None = None
        self.undo_stack = QUndoStack(self)
        self.jobs = Jobs(self)
        self._saved: Project | None = self.project
        self._picked: tuple[str, ...] = ()
        self.last_recommended: str | None = None
        self._refitting = True
        self._paused = False
        self._drawn_for = ""
        self._announcer = Announcer(
            self.changed.emit, self.settled.emit, self.details_due.emit, self
        )
        self._resume = QTimer(self, singleShot=True)
        self._resume.timeout.connect(self._work)

    def edit(self, text: str, project: Project) -> None:
        """Replace the project in an undo step named `text`, if its inputs differ."""
        if project.inputs != self.project.inputs:
            self.undo_stack.push(_Edit(text, self._swap, project))

    def _swap(self, project: Project) -> Project:
        old, self.project = self.project, project
        if project.datasets and _first_file(project) is not _first_file(old):
            self.display = display_for(project, self.display.stress_unit)
        if _needs_same_work(project, old):
            self.project = project.with_results(old.current_results())
            self._announcer.announce()
        else:
            self._restart(refit=True)
        self.edited.emit()
        return old

    def open(self, project: Project, path: Path | None, saved: bool = True) -> None:
        """Replace the project and clear the undo history.

        Stale results stay as they were saved until the user edits or asks for a fit.
        """
        self.jobs.cancel("load", "history")
        self.undo_stack.clear()
        self.project, self.path, self._picked = project, path, ()
        self._saved, self.last_recommended = project if saved else None, None
        self.display = display_for(project, self.display.stress_unit)
        self._restart(refit=False)
        self.edited.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        self.path, self._saved = path, project
        self._announcer.announce()

    @property
    def inputs_are_saved(self) -> bool:
        return self._saved is not None and self._saved.inputs == self.project.inputs

    @property
    def is_modified(self) -> bool:
        if self._saved is None or not self.inputs_are_saved:
            return True
        return len(self.project.current_results()) > len(self._saved.current_results())

    def fit_all(self) -> None:
        self._restart(refit=True)

    def cancel(self) -> None:
        self._paused = True
        self._resume.stop()
        self.jobs.cancel(*(job.key for job in self.jobs.visible()), "fit")
        self._announcer.announce()

    @property
    def is_working(self) -> bool:
        """Whether fits or their validation are under way."""
        return self.jobs.running("fit") or self._resume.isActive()

    @property
    def is_busy(self) -> bool:
        return self.is_working or self.jobs.running() or self._announcer.is_busy

    def redraw(self) -> None:
        self._announcer.announce()

    def set_display(self, display: Display) -> None:
        self.display = display
        self._announcer.announce()

    def select(self, models: Sequence[str]) -> None:
        self._picked = tuple(models)
        self._announcer.announce()
        self._sample_for_bands()

    @property
    def selected(self) -> tuple[str, ...]:
        return selection(self.project, self._picked, self.last_recommended)

    @property
    def selection_is_settled(self) -> bool:
        """Whether the selected model is settled enough to work out an answer for it.

        While the models are being compared, only two selections are: the user's own, and the model
        with a prior, which is as a rule the one recommended for concrete.
        """
        has_prior = [find_model(id).has_prior for id in self.selected] == [True]
        return bool(self._picked or self.recommendation) or has_prior

    @property
    def first_selected(self) -> FitResult | None:
        """The fit that details are shown for. It may be stale, or have failed."""
        return self.project.find(next(iter(self.selected), None))

    @property
    def model_settings(self) -> ModelSettings:
        return self.project.settings.of_model(next(iter(self.selected), ""))

    def edit_model(
        self, text: str, own: ModelSettings, values: Mapping[str, float] | None = None
    ) -> None:
        """Give the first selected model new settings.

        Typed `values` are drawn at once, as a stale result, while the other parameters are
        refitted.
        """
        result = self.first_selected
        if result is None:
            return
        changed = replace(
            self.project, settings=self.project.settings.with_model(result.model, own)
        )
        if values and changed.is_stale(result):
            changed = changed.with_results([replace(result.with_values(values), uncertainty=None)])
        self.select(self.selected)  # the selection must not follow a new recommendation
        self.edit(text, changed)

    @property
    def same_curves(self) -> SameCurves:
        return self.recommendation.same_curves if self.recommendation else ()

    def view(self) -> View:
        """A snapshot of what the charts need: project, display, selected and plausible fits."""

        def fitted(ids: Sequence[str]) -> tuple[FitResult, ...]:
            return tuple(r for r in map(self.project.find, ids) if r and not r.error)

        advice, twins = self.recommendation, repeated_models(self.same_curves)
        plausible = [id for id in advice.plausible if id not in twins] if advice else []
        return View(self.project, self.display, fitted(self.selected), fitted(plausible))

    def _restart(self, refit: bool) -> None:
        self.jobs.cancel("fit", "bands", "other bands")
        self.recommendation, self._refitting, self._paused = None, refit, False
        self._resume.start(_PAUSE_AFTER_EDIT)
        self._announcer.announce()

    def _work(self) -> None:
        """Start what is missing: plain fits first, then their validation and the bands."""
        project = self.project
        if self._paused or not project.curves:
            return
        current = {result.model: result for result in project.current_results()}
        missing = [id for id in project.compared if id not in current and self._refitting]
        missing.sort(key=lambda id: id not in self._picked)
        if missing:
            self._start("fit", partial(fit_missing, project, missing), self._fitted, "Fitting")
            return
        if self.recommendation is None and current:
            self._start("fit", partial(validate_all, project), self._validated, "Validating")
        self._sample_for_bands()

    def _sample_for_bands(self) -> None:
        """Start the random draws for the first selected fit's bands, if it needs them."""
        shown = self.first_selected
        if shown is None or shown.error or shown.uncertainty or self.project.is_stale(shown):
            self.jobs.cancel("bands")
            return
        is_under_way = self.jobs.running("bands") and self._drawn_for == shown.model
        if self.selection_is_settled and not is_under_way:
            self._drawn_for, label = shown.model, f"Bands for {shown.law.name}"
            self._start("bands", partial(with_draws, shown), self._take_draws, label)

    def _take_draws(self, drawn: FitResult) -> None:
        """Store only the draws, since the fit may have been validated meanwhile."""
        known = self.project.result(drawn.model)
        self.project = self.project.with_results([replace(known, uncertainty=drawn.uncertainty)])
        self._announcer.announce()

    def _start(
        self, key: str, work: Callable[[Job], object], done: Callable[..., None], label: str
    ) -> None:
        self.jobs.start(key, work, done, self.complained.emit, self._take, label)

    def _take(self, result: FitResult) -> None:
        known = self.project.find(result.model)
        if known and known.parameters is result.parameters:  # its draws may have come meanwhile
            result = replace(result, uncertainty=known.uncertainty)
        self.project = self.project.with_results([result])
        is_awaited = self.selection_is_settled and result.model in self.selected
        self._announcer.announce(0 if is_awaited else _GATHERING)

    def _fitted(self, _: None) -> None:
        self._announcer.announce()
        self._resume.start(0)

    def _validated(self, recommendation: Recommendation) -> None:
        self.recommendation, self.last_recommended = recommendation, recommendation.model
        self._fitted(None)
        work = partial(prepare_bands, self.project)
        self.jobs.start("other bands", work, lambda _: None, lambda _: None, after="answer")

    def edit_settings(self, text: str, **changes: object) -> None:
        settings = replace(self.project.settings, **changes)  # type: ignore[arg-type]
        self.edit(text, replace(self.project, settings=settings))


def _first_file(project: Project) -> Source | None:
    return project.datasets[0].source if project.datasets else None


def _needs_same_work(one: Project, other: Project) -> bool:
    """Whether the fits and their validation hold for both."""
    return all(
        getattr(one, name) == getattr(other, name)
        for name in ("datasets", "settings", "target", "models")
    )


# The selection of the fits on show.


def selection(
    project: Project, picked: tuple[str, ...], recommended: str | None
) -> tuple[str, ...]:
    """The ids of the models on show.

    They are the user's choice, or else the recommended model, or else the likeliest to become it.
    """
    if still_compared := tuple(id for id in picked if id in project.compared):
        return still_compared
    # The recommendation outlasts an edit, or the plot would jump to another model and back.
    if recommended and recommended in project.compared:
        return (recommended,)
    listed = [r for r in project.results if r.model in project.compared]
    fitted = [r for r in listed if not (r.error or r.law.elastic_only)]
    best = min(
        fitted, key=lambda r: (project.is_stale(r), not r.law.has_prior, r.rel_rms), default=None
    )
    return (best.model,) if best else tuple(r.model for r in listed[:1])


# The work on a snapshot of the project. Each result is handed over as soon as it is ready.


def fit_missing(project: Project, models: list[str], job: Job) -> None:
    for k, id in enumerate(models):
        job(k / len(models), f"Fitting {find_model(id).name}")
        job.partial(next(compare(project.curves, [id], project.settings, job, project.shrinkage)))


def validate_all(project: Project, job: Job) -> Recommendation:
    results = project.current_results()
    for k, result in enumerate(results):
        if result.validation is None or result.validation.target != project.target:
            job(k / len(results), f"Validating {result.law.name}")
            results[k] = validate(result, project.target, job)
            job.partial(results[k])
    return recommend(results)


def prepare_bands(project: Project, job: Job) -> None:
    """Make the draws of every fit while the window is idle, so that no selection waits for them."""
    fitted = [result for result in project.current_results() if not result.error]
    # The more parameters a model has, the longer its draws take.
    for result in sorted(fitted, key=lambda result: -(result.n_parameters or 0)):
        Ensemble(result, job).sources(result.material())


# Announcing changes to the window.

_BETWEEN_TURNS = 15
"""The pause [ms] between two turns of an announcement."""


class Announcer(QObject):
    """Tells the window of a change in three turns, so that it answers the user in between.

    The plot comes first, then the panels, then their details. Changes in a row are told once.
    """

    def __init__(
        self,
        plot: Callable[[], None],
        panels: Callable[[], None],
        details: Callable[[], None],
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._plot, self._later = plot, (panels, details)
        self._due: list[Callable[[], None]] = []
        self._first = QTimer(self, singleShot=True)
        self._first.timeout.connect(self._begin)
        self._next = QTimer(self, singleShot=True, interval=_BETWEEN_TURNS)
        self._next.timeout.connect(self._go_on)

    def announce(self, within: int = 0) -> None:
        """Announce a change, at the latest after `within` milliseconds."""
        if not 0 <= self._first.remainingTime() <= within:
            self._first.start(within)

    @property
    def is_busy(self) -> bool:
        return self._first.isActive() or bool(self._due)

    def _begin(self) -> None:
        with workers_paused():
            self._plot()
        self._due = list(self._later)
        if not self._next.isActive():
            self._next.start()

    def _go_on(self) -> None:
        plot_is_due = self._first.remainingTime() == 0
        if not (plot_is_due or has_just_redrawn()):
            with workers_paused():
                self._due.pop(0)()
        if self._due:
            self._next.start()
