"""The argument parser with all the commands, and the command `creepfit models`."""

import argparse
import html
import re
from collections.abc import Callable
from operator import attrgetter
from typing import NoReturn

from creepfit_gui.cli.fitting import add_batch_flags, add_fit_flags, run_batch_command, run_fit
from creepfit_gui.cli.flags import add_file_flags, add_json_flag
from creepfit_gui.cli.inspection import run_inspect
from creepfit_gui.cli.output import print_json
from creepfit_gui.cli.saved_fit import (
    add_design_flags,
    add_export_flags,
    add_predict_flags,
    add_project_flags,
    add_report_flags,
    add_simulate_flags,
    run_design,
    run_export,
    run_predict,
    run_report,
    run_simulate,
)
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.tables import Column, Table
from creepfit_gui.models.declaration import Model
from creepfit_gui.models.registry import MODELS
from creepfit_gui.version import __version__

AddFlags = Callable[[argparse.ArgumentParser], None]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def build_parser() -> argparse.ArgumentParser:
    # Abbreviations would stop working as soon as another flag began the same way.
    parser = _Parser(
        prog="creepfit",
        usage="creepfit [FILE ...]\n       creepfit COMMAND ...",
        description="Identify creep models of aging concrete. Without a command, open the window.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"creepfit {__version__}")
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, prog="creepfit"
    )

    def command(
        name: str, text: str, run: Callable[[argparse.Namespace], int], *options: AddFlags
    ) -> None:
        own = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        own.set_defaults(run=run)
        for add in options:
            add(own)

    of_files = (add_file_flags, add_json_flag)
    command("inspect", "show how files are understood", run_inspect, *of_files)
    command("fit", "fit and compare models", run_fit, *of_files, add_fit_flags)
    command("batch", "fit each file by itself", run_batch_command, *of_files, add_batch_flags)

    of_a_fit = (add_project_flags, add_json_flag)
    command("predict", "give J, R or shrinkage", run_predict, *of_a_fit, add_predict_flags)
    command("design", "give E, φ and χ", run_design, *of_a_fit, add_design_flags)
    command("simulate", "run a load history", run_simulate, *of_a_fit, add_simulate_flags)
    command("export", "write a solver block", run_export, *of_a_fit, add_export_flags)
    command("report", "write a report", run_report, add_project_flags, add_report_flags)
    command("models", "list the models", _run_models, add_json_flag)
    return parser


def run_command(arguments: list[str]) -> int:
    args = build_parser().parse_args(arguments)
    return int(args.run(args))


def _run_models(args: argparse.Namespace) -> int:
    columns: list[Column[Model]] = [
        Column("Model", lambda m: m.id, key="id"),
        *(
            Column("", attrgetter(key), key=key)
            for key in ("name", "family", "kind", "deformation")
        ),
        Column("Aging", lambda m: m.aging, key="aging"),
        Column("Recovery", lambda m: m.recovery, key="recovery"),
        Column("", lambda m: m.source, key="source"),
        Column("Default for", lambda m: ", ".join(m.default_for)),
        Column("Formula", lambda m: _as_plain_text(m.formula), key="formula"),
        Column("", lambda m: bool(m.default_for), key="default"),
        Column("", lambda m: {own.name: own.choices for own in m.options}, key="options"),
    ]
    table = Table(columns, list(MODELS.values()))
    if args.json:
        print_json({"models": table.records()})
    else:
        print(table.plain_text())
    return 0


def _as_plain_text(formula: str) -> str:
    marked = formula.replace("<sup>", "^").replace("<sub>", "_")
    return html.unescape(re.sub("<[^>]+>", "", marked))
