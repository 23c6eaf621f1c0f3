"""HBM catman, exported as ASCII: counts, then names, units and settings for each channel."""

import re
from collections.abc import Sequence

from creepfit_gui.reading.formats.declaration import FileFormat, Header, is_reading
from creepfit_gui.reading.notation.cells import Row, cell_text, parse_number, split_amount
from creepfit_gui.reading.notation.dates import SECONDS_PER_DAY
from creepfit_gui.reading.notation.rows import filled_width, is_blank, texts_of

_COUNTS = ("CHANNELS", "SEPARATOR", "MAXLINES")


def _names_row(rows: Sequence[Row]) -> int | None:
    counts = [n for n, row in enumerate(rows[:20]) if row and cell_text(row[0]).startswith(_COUNTS)]
    below = range(counts[-1] + 1, len(rows)) if counts else ()
    return next((index for index in below if not is_blank(rows[index])), None)


def _first_reading(rows: Sequence[Row]) -> int | None:
    """Some settings are plain numbers too, so only an empty row tells where they end."""
    names = _names_row(rows) or 0
    readings = [n for n in range(names + 1, min(names + 200, len(rows))) if is_reading(rows[n])]
    after_gap = [index for index in readings if is_blank(rows[index - 1])]
    return next(iter(after_gap or readings), None)


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    top = _names_row(above)
    if top is None or top + 1 >= len(above):
        return None
    names = texts_of(above[top][: filled_width(above[top])])
    return Header(
        # As in "Time  1 - default sample rate".
        names=[re.sub(r"\s+\d+ - .*(?:rate|takt)\w*$", "", name, flags=re.I) for name in names],
        units=texts_of(above[top + 1]),
        interval=_interval(above[top + 2 :]),
    )


def _interval(settings: Sequence[Row]) -> float | None:
    for row in settings:
        stated = re.fullmatch(r"dt ?= ?(.*)", cell_text(row[0])) if row else None
        if stated and (amount := split_amount(stated[1])) and amount[1].dimension == "time":
            digits, unit = amount
            return unit.to_base(parse_number(digits.replace(",", "."))) * SECONDS_PER_DAY
    return None


FORMAT = FileFormat(
    name="HBM catman",
    signature=r"\AHBM_CATMAN_DATAFILE",
    first_reading=_first_reading,
    header=_header,
)
