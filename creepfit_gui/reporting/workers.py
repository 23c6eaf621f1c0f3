"""Worker processes, which can be stopped at once and whose crash harms nothing else."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Generic, TypeVar

Given = TypeVar("Given")
Made = TypeVar("Made")

_MOST_PROCESSES = 61
"""The most worker processes. Windows cannot wait for more at once."""
_POLL_SECONDS = 0.1
"""The longest wait [s] between two chances to cancel."""


@dataclass(frozen=True)
class Lost:
    """A placeholder for the result of a process that ended before it answered."""


class _Worker(Generic[Given, Made]):
    def __init__(self, work: Callable[[Given], Made]) -> None:
        # Forking would copy the window's threads and locks.
        context = multiprocessing.get_context("spawn")
        self.line, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, far_end), daemon=True)
        self._process.start()
        far_end.close()

    def give(self, item: Given) -> None:
        with suppress(ConnectionError):  # the process is gone, which `take` will find
            self.line.send(item)

    def take(self) -> Made | Lost:
        try:
            answer = self.line.recv()
        except (EOFError, OSError):
            return Lost()
        if isinstance(answer, Exception):
            raise answer
        return answer

    def stop(self) -> None:
        self._process.terminate()
        self._process.join()
        self.line.close()


def _serve(work: Callable[[Given], Made], line: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which stops this
    with suppress(EOFError, ConnectionError):  # the parent is gone
        while True:
            item = line.recv()
            try:
                answer: Made | Exception = work(item)
            except Exception as failure:
                answer = failure
            line.send(answer)


def in_processes(
    work: Callable[[Given], Made], items: Sequence[Given], processes: int, tick: Callable[[], None]
) -> Iterator[tuple[int, Made | Lost]]:
    """Yields the index of each item and what `work` made of it, as they finish.

    `work`, the items and the results must pickle. What `work` raises is raised here. `tick` is
    called while waiting, and may raise to stop all processes.
    """
    waiting = deque(range(len(items)))
    workers: list[_Worker[Given, Made]] = []
    busy: dict[_Worker[Given, Made], int] = {}
    try:
        while waiting or busy:
            while len(workers) < min(processes, _MOST_PROCESSES, len(waiting) + len(busy)):
                workers.append(_Worker(work))
            for worker in workers:
                if waiting and worker not in busy:
                    busy[worker] = waiting.popleft()
                    worker.give(items[busy[worker]])
            ready = wait([worker.line for worker in busy], _POLL_SECONDS)
            for worker in [worker for worker in busy if worker.line in ready]:
                result = worker.take()
                if isinstance(result, Lost):
                    workers.remove(worker)
                    worker.stop()
                yield busy.pop(worker), result
            tick()
    finally:
        for worker in workers:
            worker.stop()
