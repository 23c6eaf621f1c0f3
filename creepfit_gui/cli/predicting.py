"""`creepfit predict`."""

import argparse

import numpy as np

from creepfit_gui.assessment.bands import band
from creepfit_gui.assessment.prediction import prediction
from creepfit_gui.assessment.shrinkage import MemberShrinkage, forecast_shrinkage, member_shrinkage
from creepfit_gui.cli.output import Columns, print_columns
from creepfit_gui.cli.saved_fit import add_member_options, chosen_fit, opened_project
from creepfit_gui.cli.shrinkage import shrinkage_columns
from creepfit_gui.cli.values import add_days
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.project.document import Project


def add_options(parser: argparse.ArgumentParser) -> None:
    add_days(parser, "--age", "age at loading")
    add_days(parser, "--at", "durations of load, or of drying", several=True, required=True)
    quantity = parser.add_mutually_exclusive_group()
    quantity.add_argument("--relaxation", action="store_true", help="give R instead of J")
    quantity.add_argument("--shrinkage", action="store_true", help="give shrinkage instead of J")
    parser.add_argument("--band", action="store_true", help="add the 90 %% band")
    add_member_options(parser)


def run(args: argparse.Namespace) -> int:
    project = opened_project(args)
    if args.shrinkage:
        shrinkage = _shrinkage(project, args)
        columns = shrinkage_columns(shrinkage, args.at, with_band=args.band)
        cautions = list(shrinkage.cautions)
        if args.age is not None:
            cautions.append("Shrinkage counts from --drying-age, so --age is not used.")
    else:
        columns, cautions = _response(project, args)
    print_columns(columns, cautions, as_json=args.json)
    return 0


def _response(project: Project, args: argparse.Namespace) -> tuple[Columns, list[str]]:
    result, x = chosen_fit(project, args), np.array(args.at)
    kind: Kind = "relaxation" if args.relaxation else "creep"
    values, cautions = prediction(result, x, args.age, args.relaxation, project.member)
    heading = "R [MPa]" if args.relaxation else "J [1/MPa]"
    columns = {"duration": ("load duration [d]", x), "value": (heading, values)}
    if args.band:
        low, high = band(result, x, args.age, kind, project.member)
        columns |= {"low": ("5 %", low), "high": ("95 %", high)}
    return columns, cautions


def _shrinkage(project: Project, args: argparse.Namespace) -> MemberShrinkage:
    if project.curves:
        return member_shrinkage(chosen_fit(project, args), project.member)
    if not project.shrinkage:
        raise InputError(f"{args.project} has no data in use.")
    tests = project.shrinkage_tests()
    return forecast_shrinkage(tests, project.member, args.model)
