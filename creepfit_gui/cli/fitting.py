"""The commands `creepfit fit` and `creepfit batch`."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from creepfit_gui.assessment.ensemble import parameter_intervals, with_draws
from creepfit_gui.assessment.recommendation import Recommendation, recommend
from creepfit_gui.assessment.remarks import remarks_on
from creepfit_gui.assessment.shrinkage import MemberShrinkage, forecast_shrinkage, shrinkage_table
from creepfit_gui.assessment.validation import validate
from creepfit_gui.charts.shrinkage import shrinkage_sentence
from creepfit_gui.cli.flags import add_flags, sources_from, values_from
from creepfit_gui.cli.output import print_json, print_remarks, progress_bar, remarks_json
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_command_line
from creepfit_gui.core.remarks import Remark, caution, information, naming_subjects
from creepfit_gui.core.spreadsheets import table_writer
from creepfit_gui.core.tables import Column, Table
from creepfit_gui.fitting.fit import compare
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Dataset, Project
from creepfit_gui.project.planning import FIT_OPTIONS, FitChoices
from creepfit_gui.project.storage import is_project_path, save_with_backup
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source
from creepfit_gui.reporting.batch import (
    BatchOutcome,
    BatchTask,
    project_paths,
    run_batch,
    summary_table,
)
from creepfit_gui.reporting.result_tables import comparison_table, figure_columns, parameter_table

_MODEL_ID: Column[FitResult] = Column("Model", lambda result: result.model, key="model")
_TOLD_BY_THE_TABLE = ("poor-fit", "correlated")
"""The codes of the remarks that a mere list of the models' errors can do without."""


def _add_shared_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("fitting")
    group.add_argument(
        "--model",
        action="append",
        metavar="ID",
        help="A model to fit; repeat it for several. 'creepfit models' lists them.",
    )
    add_flags(group, FIT_OPTIONS.values())
    group.add_argument("--curve-weights", metavar="LIST", help="A weight for each curve.")
    group.add_argument(
        "--validate",
        action="store_true",
        help="Add hold-out errors, physical checks and a recommendation.",
    )


def _choices(args: argparse.Namespace) -> FitChoices:
    return FitChoices.of(args.model, values_from(args, FIT_OPTIONS))


def _result_json(result: FitResult, *, with_intervals: bool = False) -> dict[str, object]:
    derived = {} if result.error else result.material().derived()
    (row,) = Table([_MODEL_ID, *figure_columns([result])], [result]).records()
    row |= {
        "parameters": {
            **result.parameters,
            **{name: value for name, (value, _) in derived.items()},
        },
        "status": dict(result.status),
        "curve_errors": dict(result.curve_errors),
        **remarks_json(remarks_on(result)),
        "error": result.error,
    }
    if result.validation:
        row["failed_checks"] = [
            asdict(finding) | {"check": finding.check.description, "code": finding.check}
            for finding in result.validation.findings
        ]
    if with_intervals and result.uncertainty:
        row["intervals"] = parameter_intervals(result)
    return row


def _remarks_on_all(results: Sequence[FitResult]) -> list[Remark]:
    """The remarks of several fits together. One that is not about them all names its models."""
    found = naming_subjects([(fit.model, remarks_on(fit)) for fit in results if not fit.error])
    return [remark for remark in found if remark.code not in _TOLD_BY_THE_TABLE]


# creepfit fit


def add_fit_flags(parser: argparse.ArgumentParser) -> None:
    _add_shared_flags(parser)
    parser.add_argument(
        "--intervals", action="store_true", help="Add the 90 %% intervals of the parameters."
    )
    parser.add_argument("--save", metavar="NAME.creepfit", help="Save the project.")


def run_fit(args: argparse.Namespace) -> int:
    project = _load(args)
    remarks = list(project.remarks_on_files)
    results = _fit(project, args) if project.curves else []
    advice = recommend(results) if args.validate and results else None
    shrinkage = _fit_shrinkage(project, remarks)
    if args.save:
        remarks += save_with_backup(project.with_results(results), args.save)
    life, detailed = project.target.design_life, _detailed(results, advice, args)
    on_detailed = [remark for result in detailed for remark in remarks_on(result)]
    if args.json:
        document = _advice_json(advice) if advice else {}
        document["results"] = [_result_json(r, with_intervals=args.intervals) for r in results]
        while_fitting = [remark for result in results for remark in result.fit_remarks]
        document |= remarks_json([*remarks, *on_detailed, *while_fitting])
        if shrinkage:
            document["shrinkage"] = _shrinkage_json(shrinkage, life)
        print_json(document)
        return 0
    print_remarks(remarks)
    if results:
        _print_comparison(
            results, advice, detailed, on_detailed if detailed else _remarks_on_all(results)
        )
    if shrinkage:
        print(f"\nShrinkage ({shrinkage.climate.describe()})")
        print(shrinkage_table(shrinkage, life).plain_text())
        print(shrinkage_sentence(shrinkage, life))
        print_remarks(shrinkage.remarks)
    return 0


def _load(args: argparse.Namespace) -> Project:
    project = Project()
    for path, options in sources_from(args):
        if is_project_path(path):
            raise InputError(
                f"{path} is a project. Open it with 'creepfit {path}', or name data files."
            )
        source = load_source(path, options)
        project = project.with_dataset(Dataset.read(read_source(source), source))
    if args.curve_weights:
        project = _weighted(project, args.curve_weights)
    return replace(_choices(args).plan(project.curves), datasets=project.datasets)


def _weighted(project: Project, text: str) -> Project:
    try:
        weights = [float(number) for number in text.split(",")]
    except ValueError:
        raise InputError(f"--curve-weights: '{text}' is not a list such as 1,2,1.") from None
    if len(weights) != len(project.entries):
        raise InputError(
            f"--curve-weights has {len(weights)} numbers for {len(project.entries)} curves. "
            "Give one for each, in the order of 'inspect'."
        )
    return project.with_entries(
        {
            entry.curve: replace(entry, curve=replace(entry.curve, weight=weight))
            for entry, weight in zip(project.entries, weights, strict=True)
        }
    )


def _fit(project: Project, args: argparse.Namespace) -> list[FitResult]:
    results, models = [], project.models or project.compared
    for result in compare(project.curves, models, project.settings, shrinkage=project.shrinkage):
        if args.validate:
            result = validate(result, project.target)
        if args.intervals and not result.error:
            result = with_draws(result)
        results.append(result)
        progress_bar(len(results) / len(models))
    if all(result.error for result in results):
        failure = f"{', '.join(args.files)}: {find_model(results[0].model).name} cannot be fitted. "
        raise InputError(failure + (results[0].error or ""))
    return results


def _fit_shrinkage(project: Project, remarks: list[Remark]) -> MemberShrinkage | None:
    """The specimens' own shrinkage. Beside creep tests, a failure only adds to the `remarks`."""
    if not project.shrinkage:
        return None
    try:
        return forecast_shrinkage(project.shrinkage_tests())
    except InputError as problem:
        if not project.curves:
            raise
        text = "The shrinkage was not fitted. " + problem.message
        remarks.append(caution("shrinkage-not-used", text))
        return None


def _detailed(
    results: Sequence[FitResult], advice: Recommendation | None, args: argparse.Namespace
) -> list[FitResult]:
    """The fits whose parameters are printed."""
    fitted = [result for result in results if not result.error]
    if args.intervals or len(fitted) == 1:
        return fitted
    return [result for result in fitted if advice and result.model == advice.model]


def _print_comparison(
    results: Sequence[FitResult],
    advice: Recommendation | None,
    detailed: Sequence[FitResult],
    remarks: list[Remark],
) -> None:
    print(comparison_table(results, advice, first=_MODEL_ID).plain_text())
    if advice:
        print(f"\nRecommended: {advice.model or 'none'}. {for_command_line(advice.reason)}")
    for result in detailed:
        print(f"\n{result.law.name}\n{parameter_table(result).plain_text()}")
    if sum(not result.error for result in results) > 1 and not advice:
        text = "The closest fit is often not the best predictor: add --validate."
        remarks = [*remarks, information("not-validated", text)]
    if remarks:
        print()
        print_remarks(remarks, sys.stdout)


def _advice_json(advice: Recommendation) -> dict[str, object]:
    return {"recommended": advice.model, "closest": advice.closest, "reason": advice.reason}


def _shrinkage_json(member: MemberShrinkage, design_life: float) -> dict[str, object]:
    age = member.start + design_life
    low, high = member.band(age)
    return {
        "law": member.fit.law.id,
        "rel_rms": member.fit.rel_rms,
        "conditions": dict(member.climate),
        "duration": design_life,
        "value": float(member.strain(age)),
        "low": float(low),
        "high": float(high),
        "laws": shrinkage_table(member, design_life).records(),
        **remarks_json(member.remarks),
    }


# creepfit batch


def add_batch_flags(parser: argparse.ArgumentParser) -> None:
    _add_shared_flags(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", help="Save the summary as .csv, .xlsx or .tex.")
    add("--save-in", metavar="FOLDER", help="Save a project for each file in this folder.")
    add("--jobs", type=int, metavar="N", help="The number of processes. Default: one per core.")


def run_batch_command(args: argparse.Namespace) -> int:
    """Fit each file by itself. The status is 1 if some files failed, and 2 if all did."""
    outcomes = run_batch(_tasks(args), progress_bar, args.jobs)
    summary = summary_table(outcomes)
    if args.json:
        print_json({"files": [_outcome_json(outcome) for outcome in outcomes]})
    else:
        print(summary.plain_text())
    if args.output:
        summary.save(args.output, for_command_line)
    failures = [caution("file-failed", outcome.error) for outcome in outcomes if outcome.error]
    print_remarks(failures)
    if len(failures) == len(outcomes):
        return 2
    return 1 if failures else 0


def _tasks(args: argparse.Namespace) -> list[BatchTask]:
    """A task for each file. A mistake in the options is reported here, once, before any work."""
    if args.curve_weights:
        raise InputError("--curve-weights is for 'creepfit fit': a batch's files differ in curves.")
    if args.jobs is not None and args.jobs < 1:
        raise InputError("--jobs must be 1 or more.")
    choices, sources = _choices(args), sources_from(args)
    choices.plan(())
    paths = [path for path, _ in sources]
    if args.output:
        table_writer(args.output)
        if Path(args.output).resolve() in [path.resolve() for path in paths]:
            raise InputError(
                f"{args.output} is one of the files to fit. Save the summary elsewhere."
            )
    targets: Sequence[Path | None] = [None] * len(paths)
    if args.save_in:
        if not Path(args.save_in).is_dir():
            raise InputError(f"{args.save_in} is not a folder. Create it first.")
        targets = project_paths(paths, Path(args.save_in))
    return [
        BatchTask(path, options, choices.plan, validate=args.validate, save_as=target)
        for (path, options), target in zip(sources, targets, strict=True)
    ]


def _outcome_json(outcome: BatchOutcome) -> dict[str, object]:
    return {
        "file": str(outcome.path),
        "results": [_result_json(result) for result in outcome.results],
        "recommended": outcome.recommended,
        **remarks_json(outcome.remarks),
        "error": outcome.error,
    }
