"""What the commands that use a project share: which fit, and for which member."""

import argparse
import sys
from dataclasses import replace

from creepfit_gui.assessment.recommendation import recommend
from creepfit_gui.assessment.validation import validate
from creepfit_gui.cli.output import warn
from creepfit_gui.core.conditions import CONDITIONS, Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import flag
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.project.document import Project
from creepfit_gui.project.storage import open_project
from creepfit_gui.reading.option_table import parse_option


def add_project_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="a .creepfit file")
    parser.add_argument("--model", metavar="ID", help="which fit; by default the recommended one")


def add_member_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the member (by default the project's, or else the tests')")
    for name, condition in CONDITIONS.items():
        if condition.of_member:
            text = f"{condition.meaning}, as in {condition.example}".replace("%", "%%")
            group.add_argument(flag(name), metavar=condition.dimension.upper() or "WORD", help=text)


def opened_project(args: argparse.Namespace) -> Project:
    """With the member as the flags change it."""
    typed = {name: getattr(args, name, None) for name in CONDITIONS}
    changes = Conditions(**{name: parse_option(name, text) for name, text in typed.items() if text})
    project = open_project(args.project)
    warn(project.opening_notices)
    return replace(project, member=project.member.updated(changes))


def chosen_fit(project: Project, args: argparse.Namespace) -> FitResult:
    try:
        return project.result(args.model or _recommended_model(project))
    except InputError as problem:
        raise InputError(f"{args.project}: " + problem.message) from None


def _recommended_model(project: Project) -> str:
    fitted = [result for result in project.current_results() if not result.error]
    if not fitted and project.results:
        return project.results[0].model  # whose refusal says why it cannot be used
    if not fitted:
        raise InputError("The project has no fit. Open it, choose Fit all, and save it.")
    if len(fitted) == 1:
        return fitted[0].model
    advice = recommend([validate(result, project.target) for result in fitted])
    if advice.model is None:
        raise InputError(advice.reason + " Name one with --model.")
    print(f"Using {advice.model}, the recommended model.", file=sys.stderr)
    return advice.model
