"""Timing, child processes, and the optional measured data."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


class Missing(Exception):
    """A benchmark cannot run here."""


def measured(name: str) -> Path:
    path = Path(os.environ.get("CREEPFIT_TEST_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.is_file():
        raise Missing(f"it needs {name} from the optional test data")
    return path


def side_by_side(*jobs: Callable[[], object], rounds: int = 5) -> list[float]:
    """The median seconds of each job. They take turns, after one run each to warm up."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds + 1):
        for job, record in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            record.append(time.perf_counter() - start)
    return [statistics.median(record[1:]) for record in times]


def run_python(code: str, *arguments: object) -> str:
    """What the code prints, in a new process with preferences of its own."""
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-c", code, *map(str, arguments)]
        environment = os.environ | {"CREEPFIT_HOME": home}
        return subprocess.run(
            command, env=environment, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True
        ).stdout


def report(job: str, figure: str, target: str, met: bool) -> None:
    print(f"{'met   ' if met else 'MISSED'}  {job}: {figure} (target: {target})", flush=True)
