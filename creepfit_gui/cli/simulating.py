"""`creepfit simulate`."""

import argparse

from creepfit_gui.assessment.virtual_test import run_history
from creepfit_gui.cli.output import print_columns
from creepfit_gui.cli.saved_fit import add_member_options, chosen_fit, opened_project
from creepfit_gui.core.errors import InputError
from creepfit_gui.material.history import History
from creepfit_gui.reading.history_files import read_history
from creepfit_gui.reading.source import load_source

_UNITS = {"age": "d", "stress": "MPa"}
"""The other columns are strains."""


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--history", required=True, metavar="FILE", help="age, and stress or strain"
    )
    parser.add_argument(
        "--expansion", type=float, metavar="PER_KELVIN", help="add thermal strain, as in 1e-5"
    )
    parser.add_argument("--shrinkage", action="store_true", help="add the member's shrinkage")
    add_member_options(parser)


def run(args: argparse.Namespace) -> int:
    project = opened_project(args)
    result, rows = chosen_fit(project, args), read_history(load_source(args.history))
    try:
        history = History.of(**rows).imposing(expansion=args.expansion, shrinks=args.shrinkage)
        response, cautions = run_history(result, history, project.member)
    except InputError as problem:
        raise InputError(f"{args.history}: " + problem.message) from None
    columns = {
        name: (f"{name} [{_UNITS.get(name, '-')}]", values)
        for name, values in response.columns.items()
    }
    print_columns(columns, cautions, as_json=args.json)
    return 0
