"""Printing: results on standard output, everything else on standard error."""

import json
import math
import sys
from collections.abc import Iterable
from typing import Any


def print_json(document: object) -> None:
    print(json.dumps(_finite(document), allow_nan=False))


def _finite(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"warning: {message}", file=sys.stderr)


def progress_bar(fraction: float) -> None:
    """Drawn on a terminal only, and wiped when full."""
    if sys.stderr.isatty():
        bar = f"[{'#' * int(30 * fraction):30}] {100 * fraction:3.0f} %"
        print(
            "\r" + (bar if fraction < 1 else " " * len(bar) + "\r"),
            end="",
            file=sys.stderr,
            flush=True,
        )
