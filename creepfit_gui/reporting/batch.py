"""Fit each of many files by itself, on all cores."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from creepfit_gui.assessment.recommendation import recommend
from creepfit_gui.assessment.remarks import remarks_on
from creepfit_gui.assessment.validation import validate
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import joined
from creepfit_gui.core.remarks import Remark, gravest_first, remark_texts, serious_among
from creepfit_gui.core.tables import Column, Table
from creepfit_gui.fitting.fit import compare
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.project.document import Dataset, Project
from creepfit_gui.project.storage import SUFFIX, save_with_backup
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source
from creepfit_gui.reporting.result_tables import MODEL_NAME, figure_columns
from creepfit_gui.reporting.workers import Lost, in_processes

Prepare = Callable[[Sequence[Curve]], Project]
"""A function that gives a file's curves their settings and models, as a project without data. It
must pickle."""


@dataclass(frozen=True)
class BatchTask:
    """One file of a batch, and how to read, fit and save it."""

    path: Path
    options: ReadOptions
    prepare: Prepare
    validate: bool = False
    save_as: Path | None = None


@dataclass(frozen=True, eq=False)
class BatchOutcome:
    """The fits to one file of a batch, or the error that stopped them."""

    path: Path
    results: tuple[FitResult, ...] = ()
    recommended: str | None = None
    remarks: tuple[Remark, ...] = ()
    """The remarks on the file. Each result has its own remarks besides."""
    error: str | None = None


def same_settings(template: Project, curves: Sequence[Curve]) -> Project:
    """The template, whatever the curves. With `template` bound, this is a `Prepare`."""
    return template


def project_paths(paths: Sequence[Path], folder: Path) -> list[Path]:
    """The path of each file's project. Files with the same name get different paths."""
    targets: dict[str, Path] = {}
    for path in paths:
        name, count = path.stem, 1
        while name.casefold() in targets:
            count += 1
            name = f"{path.stem} ({count})"
        targets[name.casefold()] = folder / f"{name}{SUFFIX}"
    return list(targets.values())


def _fit_file(task: BatchTask) -> BatchOutcome:
    try:
        return _outcome(task)
    except InputError as problem:
        return BatchOutcome(task.path, error=problem.message)
    except Exception as failure:  # one file must not stop the rest, whatever is wrong with it
        return BatchOutcome(task.path, error=f"{task.path.name}: the fit failed with {failure!r}.")


def _outcome(task: BatchTask) -> BatchOutcome:
    source = load_source(task.path, task.options)
    contents = read_source(source)
    if not contents.curves:
        raise InputError(
            f"{source.name} holds only shrinkage, and a batch fits each file by itself. "
            "Open it together with its creep tests."
        )
    project = task.prepare(contents.curves).with_dataset(Dataset.read(contents, source))
    fits = compare(project.curves, project.compared, project.settings, shrinkage=project.shrinkage)
    results = [validate(fit, project.target) if task.validate else fit for fit in fits]
    remarks = list(contents.remarks)
    if task.save_as:
        remarks += save_with_backup(project.with_results(results), task.save_as)
    return BatchOutcome(
        task.path,
        results=tuple(replace(result, curves=()) for result in results),  # not to send them back
        recommended=recommend(results).model if task.validate else None,
        remarks=gravest_first(remarks),
    )


def run_batch(
    tasks: Sequence[BatchTask], progress: Callable[[float], None], workers: int | None = None
) -> list[BatchOutcome]:
    """Fit the files and return the outcomes in task order. `progress` may raise to cancel."""
    done: dict[int, BatchOutcome] = {}

    def tick() -> None:
        progress(len(done) / len(tasks))

    processes = workers or os.cpu_count() or 1
    for index, outcome in in_processes(_fit_file, tasks, processes, tick):
        if not isinstance(outcome, Lost):
            done[index] = outcome
    # A process that ran out of memory beside the others may have enough alone.
    lost = [index for index in range(len(tasks)) if index not in done]
    for place, outcome in in_processes(_fit_file, [tasks[index] for index in lost], 1, tick):
        path = tasks[lost[place]].path
        if isinstance(outcome, Lost):
            reason = f"{path.name}: its process ended early, perhaps for lack of memory."
            outcome = BatchOutcome(path, error=reason)
        done[lost[place]] = outcome
    return [done[index] for index in range(len(tasks))]


class BatchRow(NamedTuple):
    """One model's fit to one file; or the file alone, if it failed."""

    outcome: BatchOutcome
    result: FitResult | None


def summary_table(outcomes: Sequence[BatchOutcome]) -> Table[BatchRow]:
    """The summary of a batch, with a row for each file and model."""
    names = Counter(outcome.path.name for outcome in outcomes)

    def file_name(row: BatchRow) -> str:
        path = row.outcome.path
        return path.name if names[path.name] == 1 else str(path)

    results = [result for outcome in outcomes for result in outcome.results]
    of_results = map(_for_rows, [MODEL_NAME, *figure_columns(results)])
    rows = [BatchRow(o, result) for o in outcomes for result in o.results or [None]]
    return Table([Column("File", file_name), *of_results, Column("Remark", _remark)], rows)


def _for_rows(column: Column[FitResult]) -> Column[Any]:
    def value(row: Any) -> object:
        return column.value(row.result) if row.result else None

    return replace(column, value=value)


def _remark(row: BatchRow) -> str:
    """The row's last cell. What concerns the whole file stands in its first row."""
    outcome, result = row
    if result is None:
        return outcome.error or ""
    sentences = [result.error] if result.error else []
    sentences += [remark.labelled for remark in serious_among(remarks_on(result))]
    if result.model == outcome.recommended:
        sentences.append("Recommended.")
    if result is outcome.results[0]:
        sentences += remark_texts(outcome.remarks)
    return joined(" ", sentences)
