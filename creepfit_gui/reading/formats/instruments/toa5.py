"""Campbell Scientific loggers: a row each for the station, names, units and processing."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from creepfit_gui.reading.formats.declaration import FileFormat, Header
from creepfit_gui.reading.notation.cells import Row
from creepfit_gui.reading.notation.rows import texts_of

_HEADER_ROWS = 4
_PSEUDO_UNITS = ("TS", "RN")
_VALUES = ("", "smp", "avg")
"""A sample, or the mean of an interval. Other processing gives extremes, scatter or their times."""


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    if len(above) < _HEADER_ROWS:
        return None
    names, units, processing = map(texts_of, above[-3:])
    columns = list(zip_longest(names, units, processing, fillvalue=""))[: len(names)]
    read_in = {unit for _, unit, kind in columns if kind.lower() in _VALUES}
    return Header(
        names=[_name(name, kind, is_alone=unit not in read_in) for name, unit, kind in columns],
        units=["" if unit in _PSEUDO_UNITS else unit for unit in units],
    )


def _name(name: str, kind: str, *, is_alone: bool) -> str:
    """An extreme stands in for a reading only if nothing else has its unit."""
    if kind.lower() in _VALUES:
        return re.sub(rf"_{kind}(?=\(|$)", "", name) if kind else name
    return name if is_alone and kind.lower() in ("min", "max") else f"{name} (scatter)"


FORMAT = FileFormat(
    name="Campbell TOA5",
    signature=r"\ATOA5[,;\t]",
    first_reading=lambda rows: _HEADER_ROWS,
    header=_header,
)
