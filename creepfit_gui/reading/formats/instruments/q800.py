"""TA Instruments Q800: a Sig line names each column, and StartOfData ends the header."""

import re
from collections.abc import Sequence

from creepfit_gui.reading.formats.declaration import FileFormat, Header, reading_after, value_of
from creepfit_gui.reading.notation.cells import Row, parse_number
from creepfit_gui.reading.notation.rows import texts_of

_SOAKED_INTERVALS = 10
"""A first time of more sampling intervals than this includes the wait for the temperature."""


def _first_reading(rows: Sequence[Row]) -> int | None:
    return reading_after(rows, lambda index: list(rows[index][:1]) == ["StartOfData"])


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    lines = [" ".join(texts_of(row)).strip() for row in above]
    signals = [found for line in lines if (found := re.fullmatch(r"Sig(\d+)\s+(.*)", line))]
    if not signals:
        return None
    sample = " ".join(texts_of(value_of(above, "Sample"))).strip()
    return Header(
        names=[signal[2] for signal in sorted(signals, key=lambda signal: int(signal[1]))],
        notes=[["Sample", sample]] if sample else [],
        loading_time=_loading_time(readings),
    )


def _loading_time(readings: Sequence[Row]) -> float | None:
    """Time counts from the start of the method. The first reading is one interval after loading."""
    times = [parse_number(str(row[0]).replace(",", ".")) for row in readings if row]
    times = [time for time in times if time >= 0]
    if len(times) < 2 or not 0 < _SOAKED_INTERVALS * (times[1] - times[0]) < times[0]:
        return None
    return round(2 * times[0] - times[1], 9)


FORMAT = FileFormat(
    name="TA Q800",
    signature=r"Sig1[,;\t ]|StartOfData",
    first_reading=_first_reading,
    header=_header,
    has_marker_rows=True,
)
