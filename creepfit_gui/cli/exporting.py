"""`creepfit export`."""

import argparse
import sys
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

from creepfit_gui.cli.output import warn
from creepfit_gui.cli.values import add_days
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.units import DAYS_PER, MPA_PER
from creepfit_gui.export.block import Block, export_block, refuse_data_file
from creepfit_gui.export.options import DEFAULT_TOLERANCE, ExportOptions
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.project.document import Project


def add_export_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--to", required=True, metavar="FORMAT", help=", ".join(FORMATS))
    add("-o", "--output", metavar="FILE", help="write to this file; tables also to .xlsx")
    add_days(parser, "--age", "age at loading, which is the age when the simulation starts")
    add_days(parser, "--from-duration", "shortest load duration; by default that of the tests")
    add_days(parser, "--to-duration", "longest load duration; by default the design life")
    add("--stress-unit", metavar="UNIT", help=f"{', '.join(MPA_PER)}; default MPa")
    add("--time-unit", metavar="UNIT", help=f"{', '.join(DAYS_PER)}; default d. Flags stay in days")
    add("--poisson", type=float, metavar="RATIO", help="Poisson ratio; default 0.2")
    add(
        "--tolerance",
        type=float,
        metavar="ERROR",
        help=f"a chain gets the fewest units within this; default {DEFAULT_TOLERANCE:g}",
    )
    add("--band", choices=("low", "high"), help="that end of the 90 %% band, for a sensitivity run")
    add(
        "--shrinkage",
        action=argparse.BooleanOptionalAction,
        help="write the member's shrinkage; by default if it was measured or the member dries",
    )
    add("--expansion", type=float, metavar="PER_K", help="thermal strain per kelvin, as in 1e-5")
    add(
        "--match",
        choices=("creep", "relaxation"),
        help="what a chain follows of an aging model; by default what was measured",
    )
    add(
        "--constant-bulk",
        action="store_true",
        help="keep the bulk modulus constant instead of the Poisson ratio",
    )
    add(
        "--no-native",
        dest="native",
        action="store_false",
        help="convert even if OOFEM or OpenSees has its own version of the model",
    )
    add("--name", help="the material's name in the solver")
    add("--number", type=int, metavar="N", help="the material's number in the solver")
    add("--note", metavar="TEXT", help="a remark for the header")
    add("--deck", action="store_true", help="write a one-element test with its expected result")


def run(project: Project, result: FitResult, args: argparse.Namespace) -> int:
    to_file = args.output not in (None, "-")
    if to_file:
        _refuse_sources(Path(args.output), project)
    names = [field.name for field in fields(ExportOptions) if field.name in args]
    options = ExportOptions.of(**{name: getattr(args, name) for name in names})
    options = options.for_project(project.member, project.target.design_life)
    block = export_block(result, args.to, options)
    if to_file:
        for path in block.save(args.output)[1:]:
            print(f"Also wrote {path}.", file=sys.stderr)
    else:
        sys.stdout.write(block.text + _companion_as_comment(block))
    warn(block.warnings)
    if block.better is not None:
        print(f"note: {block.better}", file=sys.stderr)
    return 0


def _refuse_sources(path: Path, project: Project) -> None:
    """Also those that the fit left out, and those that were renamed since."""
    sources = [dataset.source for dataset in project.datasets if dataset.source]
    with suppress(OSError):
        if path.is_file() and path.read_bytes() in [source.content for source in sources]:
            raise InputError(f"{path} holds this project's data. Export to another name.")
    names = [entry.curve.source for entry in project.entries]
    refuse_data_file(path, [*names, *(source.name for source in sources)])


def _companion_as_comment(block: Block) -> str:
    """Standard output is one file, and it must stay valid input."""
    if block.companion is None:
        return ""
    name, source = block.companion
    lines = [f"{name} follows as a comment; -o FILE writes it as a file.", *source.splitlines()]
    return "".join(f"{FORMATS[block.format].comment} {line}".rstrip() + "\n" for line in lines)
