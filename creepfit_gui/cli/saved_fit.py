"""The commands that use a saved fit: `predict`, `design`, `simulate`, `export` and `report`."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from creepfit_gui.assessment.bands import band
from creepfit_gui.assessment.design_values import design_values
from creepfit_gui.assessment.moduli import Convention
from creepfit_gui.assessment.prediction import prediction, run_history
from creepfit_gui.assessment.recommendation import recommend
from creepfit_gui.assessment.shrinkage import forecast_shrinkage, member_shrinkage
from creepfit_gui.assessment.validation import validate
from creepfit_gui.cli.flags import add_days, add_flags, values_from
from creepfit_gui.cli.output import print_json, print_numbers, print_remarks, remarks_json
from creepfit_gui.cli.system import qt_problem
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.remarks import Remark, caution, information, serious_among, warnings_among
from creepfit_gui.core.statistics import Range
from creepfit_gui.core.tables import Table
from creepfit_gui.export.block import Block, export_block, refuse_data_file
from creepfit_gui.export.options import EXPORT_OPTIONS, ExportOptions
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.material.history import History
from creepfit_gui.project.document import Project, TitleBlock
from creepfit_gui.project.storage import open_project
from creepfit_gui.reading.history_files import read_history
from creepfit_gui.reading.option_kinds import member_options
from creepfit_gui.reading.source import load_source
from creepfit_gui.reporting.context import ReportRequest
from creepfit_gui.reporting.result_tables import design_table, response_table


def add_project_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="A .creepfit file.")
    parser.add_argument("--model", metavar="ID", help="Which fit. Default: the recommended one.")
    group = parser.add_argument_group("the member (by default the project's, or else the tests')")
    add_flags(group, (replace(known, unset="") for known in member_options().values()))


def _opened_project(args: argparse.Namespace) -> Project:
    """The project, with its member as the flags change it."""
    changes = Conditions(**values_from(args, member_options()))
    project = open_project(args.project)
    return replace(project, member=project.member.updated(changes))


def _chosen_fit(project: Project, args: argparse.Namespace) -> FitResult:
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


# creepfit predict


def add_predict_flags(parser: argparse.ArgumentParser) -> None:
    add_days(parser, "--age", "The age at loading.")
    add_days(parser, "--at", "Durations of load, or of drying.", several=True, required=True)
    quantity = parser.add_mutually_exclusive_group()
    quantity.add_argument("--relaxation", action="store_true", help="Give R instead of J.")
    quantity.add_argument("--shrinkage", action="store_true", help="Give shrinkage instead of J.")
    parser.add_argument("--band", action="store_true", help="Add the 90 %% band.")


def run_predict(args: argparse.Namespace) -> int:
    predict = _predicted_shrinkage if args.shrinkage else _predicted_response
    print_numbers(*predict(_opened_project(args), args), as_json=args.json)
    return 0


def _predicted_response(
    project: Project, args: argparse.Namespace
) -> tuple[Table[int], Sequence[Remark]]:
    result, x = _chosen_fit(project, args), np.array(args.at)
    kind: Kind = "relaxation" if args.relaxation else "creep"
    values, remarks = prediction(result, x, args.age, kind, project.member)
    symbol, unit = ("R", "MPa") if args.relaxation else ("J", "1/MPa")
    columns = [("duration", "load duration", "d", x), ("value", symbol, unit, values)]
    if args.band:
        columns += _band_columns(band(result, x, args.age, kind, project.member))
    return Table.of_arrays(*columns), remarks


def _predicted_shrinkage(
    project: Project, args: argparse.Namespace
) -> tuple[Table[int], Sequence[Remark]]:
    if project.curves:
        member = member_shrinkage(_chosen_fit(project, args), project.member)
    elif project.shrinkage:
        member = forecast_shrinkage(project.shrinkage_tests(), project.member, args.model)
    else:
        raise InputError(f"{args.project} has no data in use.")
    ages, remarks = member.ages_after(args.at), list(member.remarks)
    columns = [
        ("duration", "drying duration", "d", np.array(args.at)),
        ("value", "shrinkage", "-", member.strain(ages)),
        ("autogenous", "autogenous part", "", member.autogenous_part(ages)),
        ("drying", "drying part", "", member.drying_part(ages)),
        ("since_casting", "since casting", "", member.strain(ages, since=0.0)),
    ]
    if args.band:
        columns += _band_columns(member.band(ages))
    if args.age is not None:
        text = "Shrinkage counts from --drying-age, so --age is not used."
        remarks.append(caution("age-not-used", text))
    return Table.of_arrays(*columns), remarks


def _band_columns(ends: Range) -> list[tuple[str, str, str, Array]]:
    return [("low", "5 %", "", ends[0]), ("high", "95 %", "", ends[1])]


# creepfit design


def add_design_flags(parser: argparse.ArgumentParser) -> None:
    add_days(parser, "--age", "Ages at loading. Default: the project's.", several=True)
    add_days(parser, "--at", "Load durations. Default: the design life.", several=True)
    parser.add_argument(
        "--convention",
        choices=[convention.value for convention in Convention],
        default=Convention.AT_LOADING.value,
        help="Whether φ refers to the modulus at loading, or to the Eurocode's 1.05 E(28 d).",
    )


def run_design(args: argparse.Namespace) -> int:
    project = _opened_project(args)
    result = _chosen_fit(project, args)
    ages = args.age or project.target.design_ages
    durations = args.at or [project.target.design_life]
    values = design_values(result, ages, durations, project.member, args.convention)
    print_remarks(values.remarks)
    if args.json:
        document = {
            "model": result.model,
            "convention": values.convention,
            "definition": values.definition,
            "reference_modulus": values.reference_modulus,
            "conditions": dict(values.conditions),
            "rows": design_table(values).records(),
        }
        print_json(document | remarks_json(values.remarks))
    else:
        print(f"{result.law.name}, for {values.conditions.describe()}")
        print(values.definition, end="\n\n")
        print(design_table(values).plain_text())
    return 0


# creepfit simulate


def add_simulate_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--history", required=True, metavar="FILE", help="A table of age, and stress or strain.")
    add("--expansion", type=float, metavar="PER_KELVIN", help="Add thermal strain, as in 1e-5.")
    add("--shrinkage", action="store_true", help="Add the member's shrinkage.")


def run_simulate(args: argparse.Namespace) -> int:
    project = _opened_project(args)
    result, rows = _chosen_fit(project, args), read_history(load_source(args.history))
    try:
        history = History.of(**rows).imposing(expansion=args.expansion, shrinks=args.shrinkage)
        response, remarks = run_history(result, history, project.member)
    except InputError as problem:
        raise InputError(f"{args.history}: " + problem.message) from None
    print_numbers(response_table(response), remarks, as_json=args.json)
    return 0


# creepfit export


def add_export_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--to", required=True, metavar="FORMAT", help=f"One of {', '.join(FORMATS)}.")
    add("-o", "--output", metavar="FILE", help="Write to this file. A table may go to .xlsx.")
    add_flags(parser, EXPORT_OPTIONS.values())


def run_export(args: argparse.Namespace) -> int:
    project = _opened_project(args)
    return export_fit(project, _chosen_fit(project, args), args)


def export_fit(project: Project, result: FitResult, args: argparse.Namespace) -> int:
    to_file = args.output not in (None, "-")
    if to_file:
        _refuse_sources(Path(args.output), project)
    options = ExportOptions.of(**values_from(args, EXPORT_OPTIONS))
    options = options.for_project(project.member, project.target.design_life)
    block = export_block(result, args.to, options)
    written = block.save(args.output) if to_file else []
    for path in written[1:]:
        print(f"Also wrote {path}.", file=sys.stderr)
    if args.json:
        print_json(_block_json(block, written))
    elif not to_file:
        sys.stdout.write(block.text + _companion_as_comment(block))
    print_remarks(warnings_among(block.remarks))
    if block.better is not None:
        print_remarks([information("better-format", str(block.better))])
    return 0


def _block_json(block: Block, written: list[Path]) -> dict[str, object]:
    return {
        "format": block.format,
        "text": block.text,
        "error": block.error,
        "companion": block.companion._asdict() if block.companion else None,
        "files": list(map(str, written)),
        **remarks_json(block.remarks),
    }


def _refuse_sources(path: Path, project: Project) -> None:
    """Raise an InputError if `path` is one of the project's data files. That includes files that
    the fit left out, and files that were renamed since."""
    sources = [dataset.source for dataset in project.datasets if dataset.source]
    with suppress(OSError):
        if path.is_file() and path.read_bytes() in [source.content for source in sources]:
            raise InputError(f"{path} holds this project's data. Export to another name.")
    names = [entry.curve.source for entry in project.entries]
    refuse_data_file(path, [*names, *(source.name for source in sources)])


def _companion_as_comment(block: Block) -> str:
    """The companion file as comments, since standard output must stay one valid input file."""
    if block.companion is None:
        return ""
    name, source = block.companion
    lines = [f"{name} follows as a comment; -o FILE writes it as a file.", *source.splitlines()]
    return "".join(f"{FORMATS[block.format].comment} {line}".rstrip() + "\n" for line in lines)


# creepfit report


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help="The report, as .pdf or .html.")
    add("--to", metavar="FORMAT", help="The format of the solver block.")
    add_days(parser, "--age", "The loading age of the first page and of the block.")
    for entry in fields(TitleBlock):
        add(f"--{entry.name}", metavar="TEXT", help="For the first page.")


def run_report(args: argparse.Namespace) -> int:
    project = _opened_project(args)
    typed = {entry.name: getattr(args, entry.name) for entry in fields(TitleBlock)}
    given = {name: text for name, text in typed.items() if text is not None}
    project = replace(project, title_block=replace(project.title_block, **given))
    if problem := qt_problem(window=False):
        raise InputError(problem)
    from creepfit_gui.gui.files.report_writer import write_report_now

    options = ExportOptions(age=args.age)
    request = ReportRequest(
        name=Path(args.project).stem, model=args.model, format=args.to, options=options
    )
    report = write_report_now(project, request, Path(args.output))
    print_remarks(serious_among(report.warnings))
    return 0
