"""New, Open and Save, with a prompt before any work is lost; autosave and crash recovery."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from threading import Lock

from PySide6.QtCore import QEventLoop, QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from creepfit_gui.core.atomic_files import write_atomically
from creepfit_gui.core.errors import InputError
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.dialogs.prompts import home_folder
from creepfit_gui.gui.jobs import wait_for_imports
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.project.document import Project
from creepfit_gui.project.storage import SUFFIX, open_project, save_project, to_bytes

_MOST_RECENT = 10


def recent_files() -> list[Path]:
    names = str(prompts.preferences().value("recent", "")).split("\n")
    return [Path(name) for name in names if name]


def remember_file(path: Path) -> None:
    prompts.remember_folder(path.resolve())
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    prompts.preferences().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))


def _open_at_once(path: Path) -> Project:
    """Open a project on the UI thread. Checking its fits may import scipy."""
    wait_for_imports()
    return open_project(path)


class ProjectFiles(QObject):
    saved = Signal(str)
    """Emitted with a message about saving, for the progress line."""
    noticed = Signal(object)
    """Emitted with the remarks on a project that was opened."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self.autosaver = Autosaver(workspace)

    @property
    def name(self) -> str:
        if self._workspace.path:
            return self._workspace.path.stem
        sources = [dataset.source for dataset in self._workspace.project.datasets if dataset.source]
        return Path(sources[0].name).stem if sources else "Untitled"

    def may_leave(self) -> bool:
        """Offer to save any changes, and return whether the open project may be closed.

        It may if it is saved, or if the user has given it up.
        """
        self._finish_saving()
        if not self._workspace.is_modified:
            return True
        answer = prompts.ask(
            self._window, f"Save the changes to {self.name}?", "Save", "Don't save", "Cancel"
        )
        if not answer:
            return answer is not None
        self.save()
        self._finish_saving()
        return self._workspace.inputs_are_saved

    def new(self) -> None:
        if self.may_leave():
            self._workspace.open(Project(), None)

    def open(self, path: Path) -> None:
        def opened(project: Project) -> None:
            if self.may_leave():
                # The answer may have saved to this very file.
                same = self._workspace.path and self._workspace.path.resolve() == path.resolve()
                self._take(_open_at_once(path) if same else project, path)
                remember_file(path)

        self._finish_saving()  # it may be this very file
        self._workspace.jobs.start(
            "open", lambda _: open_project(path), opened, self._tell, label=f"Opening {path.name}"
        )

    def _take(self, project: Project, path: Path) -> None:
        """Show an opened project. It counts as unsaved if opening brought it up to date."""
        self._workspace.open(project, path, saved=not project.remarks_on_opening)
        self.noticed.emit(project.remarks_on_opening)

    def save(self) -> None:
        if self._workspace.path:
            self._save_to(self._workspace.path)
        else:
            self.save_as()

    def save_as(self) -> None:
        kinds = {SUFFIX: "Project"}
        if path := prompts.choose_target(self._window, "Save the project", self.name, kinds):
            self._save_to(path)

    def _save_to(self, path: Path) -> None:
        """Save in a job that has no label, so it cannot be cancelled. Work may go on meanwhile."""
        self._finish_saving()  # or the older of two saves might be written last
        project = self._workspace.project

        def done(_: None) -> None:
            self._workspace.mark_saved(project, path)
            remember_file(path)
            self.saved.emit(f"Saved {path.name}")

        def failed(problem: str) -> None:
            self.saved.emit("Not saved")
            self._tell(problem)

        self.saved.emit(f"Saving {path.name}…")
        self._workspace.jobs.start("save", lambda _: save_project(project, path), done, failed)

    def _finish_saving(self) -> None:
        """Wait for a running save. The window is still painted, but takes no input."""
        flags = QEventLoop.ProcessEventsFlag
        while self._workspace.jobs.running("save"):
            QApplication.processEvents(flags.ExcludeUserInputEvents | flags.WaitForMoreEvents)

    def offer_recovery(self) -> None:
        for autosave in abandoned():
            name = autosave.origin.name if autosave.origin else "an untitled project"
            text = (
                f"creepfit did not close properly. There is unsaved work on {name} "
                f"from {autosave.saved_at:%Y-%m-%d %H:%M}."
            )
            answer = prompts.ask(self._window, text, "Recover", "Delete it", "Ask me later")
            if answer is False:
                autosave.remove()
            elif answer:
                try:
                    self._workspace.open(_open_at_once(autosave.path), autosave.origin, saved=False)
                except InputError as problem:
                    self._tell(problem.message)
                    continue
                self._workspace.fit_all()  # it may have been saved in the middle of the fits
                if self.autosaver.save_now():
                    autosave.remove()
                return

    def _tell(self, problem: str) -> None:
        prompts.tell(self._window, problem)


# Autosave, and the offer of unsaved work after a crash.
#
# Each running window holds a lock beside its autosave, so a file without a live lock is one that
# its window never got to remove.

DELAY = 2000
"""The time in milliseconds from a change to its autosave."""


@dataclass(frozen=True)
class Autosave:
    """An autosave file, and the lock that its window holds while it runs."""

    path: Path
    lock: QLockFile

    @staticmethod
    def at(path: Path) -> "Autosave":
        lock = QLockFile(str(path.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # only the death of its process frees a lock, not its age
        return Autosave(path, lock)

    @property
    def origin(self) -> Path | None:
        """The project file that the work belongs to."""
        with suppress(OSError, ValueError):
            name = self.path.with_suffix(".origin").read_text("utf-8")
            return Path(name) if name else None
        return None

    @property
    def saved_at(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    def remove(self) -> None:
        for path in (self.path, self.path.with_suffix(".origin")):
            with suppress(OSError):
                path.unlink()


def abandoned() -> list[Autosave]:
    """Autosaves that no running window owns, newest first. They are locked until dropped."""
    found = [Autosave.at(path) for path in (home_folder() / "recovery").glob(f"*{SUFFIX}")]
    return sorted((a for a in found if a.lock.tryLock(0)), key=lambda a: a.saved_at, reverse=True)


class Autosaver(QObject):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._own = Autosave.at(home_folder() / "recovery" / f"{uuid.uuid4().hex}{SUFFIX}")
        self._written: Project | None = None
        self._writing = Lock()
        self._timer = QTimer(self, singleShot=True, interval=DELAY)
        self._timer.timeout.connect(self._save_in_background)
        workspace.changed.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._workspace.is_modified:
            self.discard()
        elif self._is_behind() and not self._timer.isActive():
            self._timer.start()

    def _is_behind(self) -> bool:
        """Whether the inputs have changed, or fits were added, since the last autosave.

        Draws and validation are found again without the user, so they are not worth a save.
        """
        project, written = self._workspace.project, self._written
        if written is None or written.inputs != project.inputs:
            return True
        return len(project.current_results()) > len(written.current_results())

    def _claim(self) -> tuple[Project, Path | None]:
        with suppress(OSError):  # the write then fails, and says why
            self._own.path.parent.mkdir(parents=True, exist_ok=True)
        if not self._own.lock.isLocked():
            self._own.lock.tryLock(0)
        self._written = self._workspace.project
        return self._written, self._workspace.path

    def _write(self, project: Project, origin: Path | None) -> None:
        content = to_bytes(project)
        with self._writing:
            if self._written is project:  # else it was saved, discarded or superseded meanwhile
                write_atomically(
                    self._own.path.with_suffix(".origin"),
                    str(origin or "").encode(errors="replace"),
                )
                write_atomically(self._own.path, content)

    def _save_in_background(self) -> None:
        work = self._claim()
        self._workspace.jobs.start(
            "autosave",
            lambda _: self._write(*work),
            lambda _: None,
            lambda problem: self._workspace.complained.emit(f"Autosave failed. {problem}"),
            after="draw",
        )

    def save_now(self) -> bool:
        """Autosave at once, and return whether unsaved work, if any, is now on disk."""
        try:
            if self._workspace.is_modified:
                self._write(*self._claim())
        except (InputError, ValueError, TypeError):
            return False
        return True

    def discard(self) -> None:
        self._timer.stop()
        if self._written is not None:
            with self._writing:
                self._written = None
                self._own.remove()
            self._own.lock.unlock()
