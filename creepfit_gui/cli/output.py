"""Printing: results go to standard output, and everything else to standard error."""

import json
import math
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from creepfit_gui.core.options import for_command_line
from creepfit_gui.core.remarks import Remark, gravest_first, remark_texts, warnings_among
from creepfit_gui.core.tables import Table


def print_remarks(remarks: Iterable[Remark], file: TextIO | None = None) -> None:
    """Print a line for each remark, the gravest first; by default to standard error."""
    for remark in gravest_first(remarks):
        kind = "warning" if remark.is_warning else "note"
        print(f"{kind}: {for_command_line(remark.labelled)}", file=file or sys.stderr)


def remarks_json(remarks: Iterable[Remark]) -> dict[str, object]:
    """The JSON keys "remarks", with all remarks, and "warnings", with the graver ones' texts."""
    remarks = gravest_first(remarks)
    return {
        "warnings": remark_texts(warnings_among(remarks)),
        "remarks": [{"code": r.code, "severity": r.severity, "text": r.text} for r in remarks],
    }


def print_numbers(table: Table[int], remarks: Sequence[Remark], *, as_json: bool) -> None:
    """Print a table of numbers with its remarks. JSON has a list for each column."""
    print_remarks(remarks)
    if as_json:
        print_json(table.arrays() | remarks_json(remarks))
    else:
        print(table.plain_text())


def print_json(document: object) -> None:
    print(json.dumps(_for_json(document), allow_nan=False))


def _for_json(value: Any) -> Any:
    """The value made ready for JSON: messages name flags, and inf and NaN become None."""
    if isinstance(value, str):
        return for_command_line(value)
    if isinstance(value, dict):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def progress_bar(fraction: float) -> None:
    """Draw a progress bar if standard error is a terminal, and wipe it when it is full."""
    if sys.stderr.isatty():
        bar = f"[{'#' * int(30 * fraction):30}] {100 * fraction:3.0f} %"
        print(
            "\r" + (bar if fraction < 1 else " " * len(bar) + "\r"),
            end="",
            file=sys.stderr,
            flush=True,
        )
