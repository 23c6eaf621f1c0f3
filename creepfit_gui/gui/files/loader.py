"""The loading of chosen, dropped or pasted data, with a question only where one is needed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import joined
from creepfit_gui.core.options import for_window
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.files.project_files import ProjectFiles, remember_file
from creepfit_gui.gui.jobs import Job
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.project.document import Dataset, Project
from creepfit_gui.project.samples import SAMPLES, sample_path
from creepfit_gui.project.storage import SUFFIX, is_project_path
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.source import Source, expand_paths, load_source

_MOST_PROBLEMS = 5
"""The most failed files that a message names. Its details name the rest."""


@dataclass(frozen=True, eq=False)
class _Item:
    """A queued file. `ask` forces the import dialog, and `instead_of` is a dataset to replace."""

    what: Path | Source
    options: ReadOptions | None = None
    ask: bool = False
    instead_of: Dataset | None = None

    def source(self) -> Source:
        source = self.what if isinstance(self.what, Source) else load_source(self.what)
        return replace(source, options=self.options or source.options)


@dataclass
class _LoadedFiles:
    """What one run through the queue achieved, up to the first question."""

    taken: int = 0
    read: list[tuple[Dataset, Dataset | None]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    with_question: tuple[Source, _Item] | None = None


def _read(items: list[_Item], job: Job) -> _LoadedFiles:
    from creepfit_gui.reading.reader import read_source

    progress = _LoadedFiles()

    def report(share_of_file: float) -> None:
        job((progress.taken - 1 + share_of_file) / len(items))

    for item in items:
        job(progress.taken / len(items), f"Reading {item.what.name}")
        progress.taken += 1
        try:
            source = item.source()
            contents = None if item.ask else read_source(source, report)
        except Question:
            contents = None
        except InputError as problem:
            progress.problems.append(problem.message)
            continue
        if contents is None:
            progress.with_question = (source, item)
            break
        progress.read.append((Dataset.read(contents, source), item.instead_of))
    return progress


class Loader(QObject):
    """Reads queued files in a job, and opens the import dialog for those that raise a question."""

    loaded = Signal(object)
    """Emitted with the remarks on the files just read."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._queue: list[_Item] = []
        self._asking = False

    def load(self, things: Sequence[Path | Source], ask: bool = False) -> None:
        items = []
        for thing in things:
            try:
                found = [thing] if isinstance(thing, Source) else expand_paths([thing])
                items += [_Item(what, ask=ask) for what in found]
            except InputError as problem:
                prompts.tell(self._window, problem.message)
        self._add(items)

    def reread(self, dataset: Dataset) -> None:
        if dataset.source:
            self._add([_Item(dataset.source, ask=True, instead_of=dataset)])

    def show_account(self, dataset: Dataset) -> None:
        """Show how the dataset's file was read, with the offer to read it again."""
        from creepfit_gui.gui.dialogs.import_dialog import AccountDialog

        dialog = AccountDialog(dataset, self._window)
        if dialog.exec():
            self.reread(dataset)
        dialog.deleteLater()

    def _add(self, items: list[_Item]) -> None:
        busy = self._asking or self._workspace.jobs.running("load")
        self._queue = [*self._queue, *items] if busy else items  # else what is left was cancelled
        if not busy:
            self._next()

    def _next(self) -> None:
        if items := list(self._queue):
            self._workspace.jobs.start(
                "load", lambda job: _read(items, job), self._done, label="Reading"
            )

    def _done(self, progress: _LoadedFiles) -> None:
        del self._queue[: progress.taken]
        self._insert(progress.read)
        self._asking = True
        try:
            if problems := progress.problems:
                told, rest = problems[:_MOST_PROBLEMS], problems[_MOST_PROBLEMS:]
                prompts.tell(self._window, joined("\n\n", told), "\n".join(map(for_window, rest)))
            if progress.with_question:
                self._ask(*progress.with_question)
        finally:
            self._asking = False
        self._next()

    def _insert(self, read: list[tuple[Dataset, Dataset | None]]) -> None:
        project = self._workspace.project
        for dataset, instead_of in read:
            project = project.with_dataset(dataset, instead_of)
        self._workspace.edit("Read data", project)
        if read:
            self.loaded.emit([remark for dataset, _ in read for remark in dataset.remarks])

    def _ask(self, source: Source, item: _Item) -> None:
        from creepfit_gui.gui.dialogs.import_dialog import ImportDialog

        dialog = ImportDialog(source, len(self._queue), self._window)
        if dialog.exec():
            if dialog.apply_to_remaining:
                self._queue = [
                    replace(i, options=dialog.source.options, ask=False) for i in self._queue
                ]
            if dialog.contents:
                self._insert([(Dataset.read(dialog.contents, dialog.source), item.instead_of)])
        dialog.deleteLater()


# The ways in: a file chooser, a drop, a paste or a sample.

_MOST_REMEMBERED = 3
"""The most files, of those opened together, that join the recent files.

The limit keeps a folder from flushing that list.
"""


class Opener:
    """Hands what the user chooses, drops or pastes to the loader or to the project files."""

    def __init__(
        self, workspace: Workspace, files: ProjectFiles, loader: Loader, window: QWidget
    ) -> None:
        self._workspace, self._files, self._loader, self._window = workspace, files, loader, window

    def open(self, paths: Sequence[Path]) -> None:
        """Open these files. A project replaces the open one; data files are added to it."""
        projects = [path for path in paths if is_project_path(path)]
        if projects and len(paths) > 1:
            prompts.tell(
                self._window, "Open one project at a time, and add data files to it afterwards."
            )
        elif projects:
            self._files.open(projects[0])
        else:
            for path in paths[:_MOST_REMEMBERED]:
                remember_file(path)
            self._loader.load(paths)

    def open_sample(self, path: Path) -> None:
        """Open a sample as a new project, to keep computed data out of a fit to measurements."""
        if self._holds_only_a_sample() or self._files.may_leave():
            self._workspace.open(Project(), None)
            self._loader.load([path])

    def _holds_only_a_sample(self) -> bool:
        workspace = self._workspace
        untouched = workspace.path is None and workspace.undo_stack.count() == 1
        return untouched and all(_is_sample(data.source) for data in workspace.project.datasets)

    def choose_files(self) -> None:
        patterns = f"{prompts.DATA_FILES} *{SUFFIX}"
        self.open(prompts.choose_files(self._window, "Open data or a project", patterns))

    def choose_folder(self) -> None:
        self.open(prompts.choose_folder(self._window, "Open a folder"))

    def choose_and_ask(self) -> None:
        self._loader.load(prompts.choose_files(self._window, "Import"), ask=True)

    def paste(self) -> None:
        if not self.take(QApplication.clipboard().mimeData()):
            prompts.tell(
                self._window, "There are no cells on the clipboard. Copy a table with its headings."
            )

    def take(self, data: QMimeData | None) -> bool:
        """Open what was dropped or pasted, and return whether it held files or cells."""
        if data is None:
            return False
        if paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
            self.open(paths)
            return True
        if data.text().strip():
            self._loader.load([Source("Pasted cells", data.text().encode("utf-8", "replace"))])
            return True
        return False


def _is_sample(source: Source | None) -> bool:
    if source is None or source.name not in SAMPLES:
        return False
    return source.content == sample_path(source.name).read_bytes()
