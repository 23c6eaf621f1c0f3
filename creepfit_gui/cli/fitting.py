"""`creepfit fit`."""

import argparse
from dataclasses import replace

from creepfit_gui.assessment.ensemble import with_draws
from creepfit_gui.assessment.recommendation import Recommendation, recommend
from creepfit_gui.assessment.shrinkage import MemberShrinkage, forecast_shrinkage
from creepfit_gui.assessment.validation import validate
from creepfit_gui.cli.comparison import print_comparison, result_json
from creepfit_gui.cli.fit_options import add_fit_options, choices_from
from creepfit_gui.cli.output import print_json, progress_bar, warn
from creepfit_gui.cli.reading import sources_from
from creepfit_gui.cli.shrinkage import shrinkage_json, shrinkage_text
from creepfit_gui.core.errors import InputError
from creepfit_gui.fitting.fit import compare
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.models.registry import find_model
from creepfit_gui.project.document import Dataset, Project
from creepfit_gui.project.storage import is_project_path, save_with_backup
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import load_source


def add_options(parser: argparse.ArgumentParser) -> None:
    add_fit_options(parser)
    parser.add_argument(
        "--intervals", action="store_true", help="90 %% intervals of the parameters"
    )
    parser.add_argument("--save", metavar="NAME.creepfit", help="save the project")


def run(args: argparse.Namespace) -> int:
    project = _load(args)
    notices = [notice for dataset in project.datasets for notice in dataset.notices]
    results = _fit(project, args) if project.curves else []
    advice = recommend(results) if args.validate and results else None
    shrinkage = _fit_shrinkage(project, notices)
    if args.save and (backup := save_with_backup(project.with_results(results), args.save)):
        notices.append(f"{args.save} held other data, and is kept as {backup.name}.")
    life = project.target.design_life
    if args.json:
        document = _as_json(results, advice, notices, with_intervals=args.intervals)
        if shrinkage:
            document["shrinkage"] = shrinkage_json(shrinkage, life)
        print_json(document)
        return 0
    warn(notices)
    if results:
        print_comparison(results, advice, all_parameters=args.intervals)
    if shrinkage:
        print(f"\n{shrinkage_text(shrinkage, life)}")
        warn(shrinkage.cautions)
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
    return replace(choices_from(args).plan(project.curves), datasets=project.datasets)


def _weighted(project: Project, weights: list[float]) -> Project:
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


def _fit_shrinkage(project: Project, notices: list[str]) -> MemberShrinkage | None:
    """For the specimens themselves. Beside creep tests, a failure here is only a notice."""
    if not project.shrinkage:
        return None
    try:
        tests = project.shrinkage_tests()
        return forecast_shrinkage(tests)
    except InputError as problem:
        if not project.curves:
            raise
        notices.append("The shrinkage was not fitted. " + problem.message)
        return None


def _as_json(
    results: list[FitResult],
    advice: Recommendation | None,
    notices: list[str],
    *,
    with_intervals: bool,
) -> dict[str, object]:
    document: dict[str, object] = {}
    if advice:
        document |= {
            "recommended": advice.model,
            "closest": advice.closest,
            "reason": advice.reason,
        }
    notes = dict.fromkeys(note for result in results for note in result.notes)
    document["results"] = [result_json(r, with_intervals=with_intervals) for r in results]
    document["warnings"] = [*notices, *notes]
    return document
