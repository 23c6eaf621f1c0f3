"""LabVIEW measurement files (.lvm): tagged rows, then a row of names that starts with X_Value."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from creepfit_gui.reading.formats.declaration import FileFormat, Header, reading_after, value_of
from creepfit_gui.reading.notation.cells import Row, parse_number
from creepfit_gui.reading.notation.headings import parse_heading
from creepfit_gui.reading.notation.rows import texts_of

_X = "X_Value"


def _first_reading(rows: Sequence[Row]) -> int | None:
    return reading_after(rows, lambda index: list(rows[index][:1]) == [_X])


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    channels = texts_of(value_of(above, _X))
    if not channels:
        return None
    # Each tag has its values under the channels that they belong to.
    labels = texts_of(value_of(above, "Y_Unit_Label"))
    pairs = list(zip_longest(channels, labels[: len(channels)], fillvalue=""))
    x_name = _first(above, "X_Dimension") or "Time"
    step = parse_number(_first(above, "Delta_X").replace(",", "."))
    return Header(
        names=[x_name, *(x_name if name == _X else _name(name, unit) for name, unit in pairs)],
        units=["", *("" if name == _X else _unit(name, unit) for name, unit in pairs)],
        # A note yields to the option, for those who feed in hours and leave the label.
        notes=[[f"Time unit: {_first(above, 'X_Unit_Label') or 's'}"]],
        interval=step if step > 0 else None,
    )


def _first(rows: Sequence[Row], tag: str) -> str:
    return next(iter(texts_of(value_of(rows, tag))), "")


def _name(name: str, unit: str) -> str:
    """A channel that nobody named is known by its unit."""
    is_unnamed = re.fullmatch(r"(Untitled|Unbenannt|Sans titre)\W*(\d*)", name)
    return f"Strain {is_unnamed[2]}" if is_unnamed and unit.lower() == "strain" else name


def _unit(name: str, unit: str) -> str:
    """The label is often left at its default when a unit is typed into the name."""
    return "" if parse_heading(name).unit else unit


FORMAT = FileFormat(
    name="LabVIEW",
    signature=r"\ALabVIEW Measurement",
    first_reading=_first_reading,
    header=_header,
)
