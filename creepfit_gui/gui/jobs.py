"""Jobs that run off the UI thread, with progress and cancelling.

A Qt object that is destroyed off its own thread crashes the program, and Python destroys an object
wherever its last reference goes. So a worker owns nothing: its task, with all that the task's
functions refer to, is held for it, and is let go on the UI thread after the worker has ended.
"""

import gc
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal

from creepfit_gui.core.errors import Cancelled, InputError

IMPORTS = "imports"
"""The key of the job that loads the heavy libraries. Every later job waits for it: two threads
that enter scipy at once can each be handed the other's half-imported module."""

_way_is_clear = threading.Event()
_way_is_clear.set()
_LONGEST_WAIT = 0.1
"""The longest time [s] that a worker pauses at one call, whatever the UI thread does."""


_REST = 0.004
"""The pause [s] after a redraw. It is enough for input that has queued up to be handled."""
_last_redraw = [0.0]


def has_just_redrawn() -> bool:
    """Whether a redraw has only just ended.

    Work that can wait should then do so, or it and the redraw would add up to one stall.
    """
    return time.perf_counter() < _last_redraw[0] + _REST


@contextmanager
def workers_paused() -> Iterator[None]:
    """Pause the workers at their next progress call, while the UI thread redraws.

    Qt gives up the interpreter lock hundreds of times in a redraw, and would have to wait for a
    worker each time.
    """
    was_clear = _way_is_clear.is_set()
    _way_is_clear.clear()
    try:
        yield
    finally:
        _last_redraw[0] = time.perf_counter()
        if was_clear:
            _way_is_clear.set()


class _News(Enum):
    PARTIAL = auto()
    DONE = auto()
    FAILED = auto()


class Job:
    """The progress callback through which a worker reports to the window.

    Each call raises Cancelled once the job is no longer wanted.
    """

    def __init__(self, key: str, label: str) -> None:
        self.key, self.label = key, label
        self.fraction: float | None = None
        self.cancelled = threading.Event()

    def __call__(self, fraction: float | None = None, label: str | None = None) -> None:
        if not _way_is_clear.is_set():
            _way_is_clear.wait(_LONGEST_WAIT)
        if self.cancelled.is_set():
            raise Cancelled
        self.fraction = self.fraction if fraction is None else fraction
        self.label = label or self.label

    def partial(self, value: object) -> None:
        """Send an intermediate result to the job's `on_partial`, on the UI thread."""
        self()
        _courier().send(self, _News.PARTIAL, value)


@dataclass(eq=False)
class _Task:
    """A job with its work, callbacks and thread, kept alive until the worker has ended."""

    job: Job
    owner: "Jobs"
    work: Callable[[Job], Any]
    on_done: Callable[[Any], None]
    on_error: Callable[[str], None] | None
    on_partial: Callable[[Any], None] | None
    thread: threading.Thread


class _Courier(QObject):
    """Carries results and failures from workers to the UI thread. It outlives every window."""

    _sent = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tasks: dict[Job, _Task] = {}
        self._news: SimpleQueue[tuple[Job, _News, object]] = SimpleQueue()
        self._sent.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def send(self, job: Job, news: _News, value: object) -> None:
        self._news.put((job, news, value))
        with suppress(RuntimeError):  # Python is shutting down
            self._sent.emit()

    def _deliver(self) -> None:
        job, news, value = self._news.get_nowait()
        task = self.tasks[job]
        if news is not _News.PARTIAL:
            task.thread.join()  # sending this was the last thing that it did
            del self.tasks[job]
        if not job.cancelled.is_set():
            task.owner.receive(task, news, value)


@cache
def _courier() -> _Courier:
    return _Courier()


def _run(work: Callable[[Job], Any], job: Job, first: list[threading.Thread]) -> None:
    for thread in first:
        thread.join()
    try:
        job()
        _courier().send(job, _News.DONE, work(job))
    except Exception as failure:
        _courier().send(job, _News.FAILED, failure)


class Jobs(QObject):
    """Runs one job per key: starting another cancels the first, whose results never arrive.

    Callbacks run on the UI thread. `on_error` gets the message of an InputError; any other
    exception is raised again on the UI thread, where the application reports it.
    """

    changed = Signal()
    """Emitted when a job has started or ended."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        running: dict[str, Job] = {}
        self._running = running

        def abandon() -> None:
            for job in running.values():
                job.cancelled.set()

        self.destroyed.connect(abandon)

    def start(
        self,
        key: str,
        work: Callable[[Job], Any],
        on_done: Callable[[Any], None],
        on_error: Callable[[str], None] | None = None,
        on_partial: Callable[[Any], None] | None = None,
        label: str = "",
        *,
        after: str | None = None,
    ) -> None:
        """Run `work` on a new thread, cancelling the job that has the same key.

        A job with a label is shown to the user, who may cancel it. Running jobs whose keys start
        with `after` finish first, since threads share one interpreter.
        """
        if key in self._running:
            self._running[key].cancelled.set()
        job = self._running[key] = Job(key, label)
        collect_on_this_thread()
        tasks = _courier().tasks
        awaited = (IMPORTS, after) if after else (IMPORTS,)
        first = [tasks[other].thread for other in tasks if other.key.startswith(awaited)]
        thread = threading.Thread(target=_run, args=(work, job, first), name=key, daemon=True)
        tasks[job] = _Task(job, self, work, on_done, on_error, on_partial, thread)
        thread.start()
        self.changed.emit()

    def cancel(self, *keys: str) -> None:
        """Cancel the jobs with these keys, or all jobs if no key is given."""
        for key in keys or tuple(self._running):
            if key in self._running:
                self._running.pop(key).cancelled.set()
        self.changed.emit()

    def running(self, key: str | None = None) -> bool:
        return bool(self._running) if key is None else key in self._running

    def visible(self) -> list[Job]:
        """The running jobs that have a label, and so are shown to the user."""
        return [job for job in self._running.values() if job.label]

    def receive(self, task: _Task, news: _News, value: Any) -> None:
        if news is _News.PARTIAL:
            if task.on_partial:
                task.on_partial(value)
            return
        del self._running[task.job.key]
        try:
            if news is _News.DONE:
                task.on_done(value)
            elif isinstance(value, InputError) and task.on_error:
                task.on_error(value.message)
            elif not isinstance(value, Cancelled):
                raise value
        finally:
            self.changed.emit()


def wait_for_imports() -> None:
    """Wait for the import job. Call this before UI-thread work that may import heavy libraries."""
    for job, task in list(_courier().tasks.items()):
        if job.key == IMPORTS:
            task.thread.join()


def wait_for_threads(seconds: float) -> None:
    """Give cancelled jobs time to stop, so that none runs while Python shuts down."""
    deadline = time.monotonic() + seconds
    for task in list(_courier().tasks.values()):
        task.thread.join(max(deadline - time.monotonic(), 0))


def collect_on_this_thread() -> None:
    """Run garbage collection from a timer on this thread, and turn the automatic one off.

    Python's cycle collector would otherwise run on whichever thread allocates.
    """
    if not gc.isenabled():
        return
    gc.disable()
    timer = QTimer(QCoreApplication.instance(), interval=1000)
    timer.timeout.connect(lambda: gc.collect(1 if gc.get_count()[2] < 60 else 2))
    timer.start()
