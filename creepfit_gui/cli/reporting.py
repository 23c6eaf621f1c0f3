"""`creepfit report`."""

import argparse
from dataclasses import fields, replace
from pathlib import Path

from creepfit_gui.cli.display import require_qt
from creepfit_gui.cli.saved_fit import add_member_options, opened_project
from creepfit_gui.cli.values import add_days
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.project.document import TitleBlock
from creepfit_gui.reporting.context import ReportRequest


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help=".pdf or .html")
    parser.add_argument("--to", metavar="FORMAT", help="the format of the solver block")
    add_days(parser, "--age", "loading age of the first page and of the block")
    for field in fields(TitleBlock):
        parser.add_argument(f"--{field.name}", metavar="TEXT", help="for the first page")
    add_member_options(parser)


def run(args: argparse.Namespace) -> int:
    project = opened_project(args)
    typed = {field.name: getattr(args, field.name) for field in fields(TitleBlock)}
    given = {name: text for name, text in typed.items() if text is not None}
    project = replace(project, title_block=replace(project.title_block, **given))
    require_qt(window=False)
    from creepfit_gui.gui.files.report_writer import write_report_now

    options = ExportOptions(age=args.age)
    request = ReportRequest(
        name=Path(args.project).stem, model=args.model, format=args.to, options=options
    )
    write_report_now(project, request, Path(args.output))
    return 0
