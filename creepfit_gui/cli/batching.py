"""`creepfit batch`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from creepfit_gui.cli.comparison import result_json
from creepfit_gui.cli.fit_options import add_fit_options, choices_from
from creepfit_gui.cli.output import print_json, progress_bar, warn
from creepfit_gui.cli.reading import sources_from
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import for_command_line
from creepfit_gui.reporting.batch import (
    BatchOutcome,
    BatchTask,
    project_paths,
    run_batch,
    summary_table,
)
from creepfit_gui.reporting.result_tables import plain_text, save_table, table_writer


def add_options(parser: argparse.ArgumentParser) -> None:
    add_fit_options(parser)
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="save the summary: .csv, .xlsx, .tex"
    )
    parser.add_argument("--save-in", metavar="FOLDER", help="save a project for each file")
    parser.add_argument("--jobs", type=int, metavar="N", help="processes; by default one per core")


def run(args: argparse.Namespace) -> int:
    """Exits with 1 if some files failed, and with 2 if all did."""
    outcomes = run_batch(_tasks(args), progress_bar, args.jobs)
    if args.json:
        print_json({"files": [_as_json(outcome) for outcome in outcomes]})
    else:
        print(plain_text(summary_table(outcomes, rounded=True, worded=for_command_line)))
    if args.output:
        save_table(summary_table(outcomes, worded=for_command_line), args.output)
    failures = [outcome.error for outcome in outcomes if outcome.error]
    warn(failures)
    if len(failures) == len(outcomes):
        return 2
    return 1 if failures else 0


def _tasks(args: argparse.Namespace) -> list[BatchTask]:
    """A mistake in the options is reported once, before any work."""
    if args.curve_weights:
        raise InputError("--curve-weights is for 'creepfit fit': a batch's files differ in curves.")
    if args.jobs is not None and args.jobs < 1:
        raise InputError("--jobs must be 1 or more.")
    choices, sources = choices_from(args), sources_from(args)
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


def _as_json(outcome: BatchOutcome) -> dict[str, object]:
    return {
        "file": str(outcome.path),
        "results": [result_json(result) for result in outcome.results],
        "recommended": outcome.recommended,
        "warnings": outcome.notices,
        "error": outcome.error,
    }
