"""MTS 793: blocks of a title, names, units and readings, after the operator's entries."""

import re
from collections.abc import Sequence

from creepfit_gui.reading.formats.declaration import FileFormat, Header, is_reading, units_row
from creepfit_gui.reading.notation.cells import Row
from creepfit_gui.reading.notation.rows import filled_width, is_blank, is_units, texts_of

_ENTRY_CELLS = 3
"""A key, a value and a unit. The title of a block has more: it carries the time and the date."""


def _first_reading(rows: Sequence[Row]) -> int | None:
    found = (n for n in range(2, len(rows)) if is_reading(rows[n]) and is_units(rows[n - 1]))
    return next(found, None)


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    units = units_row(above)
    if units is None:
        return None
    entries = [row for row in above[: units - 1] if filled_width(row) <= _ENTRY_CELLS]
    return Header(
        # "Ch 1" is the actuator, so it does not make a gauge of a column.
        names=[re.sub(r"^Ch ?1 ", "", name) for name in texts_of(above[units - 1])],
        units=texts_of(above[units]),
        notes=[row for row in entries if not is_blank(row) and not str(row[0]).startswith("MTS")],
    )


FORMAT = FileFormat(
    name="MTS", signature=r"\AMTS793\|", first_reading=_first_reading, header=_header
)
