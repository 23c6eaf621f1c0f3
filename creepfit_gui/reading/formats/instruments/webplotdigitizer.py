"""WebPlotDigitizer's export of all data sets: a row of their names over pairs of X and Y."""

from collections.abc import Sequence

from creepfit_gui.reading.formats.declaration import FileFormat, Header, reading_after
from creepfit_gui.reading.notation.cells import Row
from creepfit_gui.reading.notation.rows import filled_width, texts_of


def _is_axes(row: Row) -> bool:
    return [text.upper() for text in texts_of(row[:2])] == ["X", "Y"]


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    axes = next((index for index, row in enumerate(above) if _is_axes(row)), 0)
    if not axes or any(above[axes - 1][1::2]):
        return None
    pairs = filled_width(above[axes]) // 2
    data_sets = [*texts_of(above[axes - 1])[::2], *[""] * pairs][:pairs]
    return Header(
        names=[name for data_set in data_sets for name in ("time", data_set or "Y")],
        notes=list(above[: axes if pairs == 1 else axes - 1]),
    )


FORMAT = FileFormat(
    name="WebPlotDigitizer",
    signature=r".+\n[Xx]([,;\t])[Yy](?:\1[Xx]\1[Yy])*\1?$",
    first_reading=lambda rows: reading_after(rows, lambda index: _is_axes(rows[index])),
    header=_header,
)
