"""The formats that are known, with the general one last."""

import re
from collections.abc import Sequence

from creepfit_gui.reading.formats import general
from creepfit_gui.reading.formats.declaration import SIGNATURE_LINES, FileFormat
from creepfit_gui.reading.formats.instruments import (
    catman,
    instron,
    labview,
    mts,
    q800,
    toa5,
    trios,
    webplotdigitizer,
)

FORMATS: list[FileFormat] = [
    toa5.FORMAT,
    catman.FORMAT,
    labview.FORMAT,
    mts.FORMAT,
    q800.FORMAT,
    trios.FORMAT,
    instron.FORMAT,
    webplotdigitizer.FORMAT,
    general.FORMAT,
]


def format_of(lines: Sequence[str]) -> FileFormat:
    """The first format whose signature is among these lines, with their quotes removed."""
    top = "\n".join(line[:500].replace('"', "") for line in lines[:SIGNATURE_LINES])
    return next(known for known in FORMATS if re.search(f"(?m)^(?:{known.signature})", top))
