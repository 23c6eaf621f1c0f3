"""TA Instruments TRIOS: settings, then for each [step] a title, names, units and readings."""

from collections.abc import Sequence

from creepfit_gui.reading.formats.declaration import FileFormat, Header, reading_after, value_of
from creepfit_gui.reading.notation.cells import Row
from creepfit_gui.reading.notation.rows import count_texts, is_blank, texts_of

_STEP = "[step]"
_POINT_COUNT = "Number of points"


def _is_step(row: Row) -> bool:
    return bool(row) and str(row[0]).lower() == _STEP


def _first_reading(rows: Sequence[Row]) -> int | None:
    start = reading_after(rows, lambda index: _is_step(rows[index]))
    # The export to a LIMS starts each reading with the words "Data point".
    labelled = next((n for n, row in enumerate(rows) if list(row[:1]) == ["Data point"]), None)
    return start if labelled is None else labelled


def _header(above: Sequence[Row], readings: Sequence[Row]) -> Header | None:
    steps = [index for index, row in enumerate(above) if _is_step(row)]
    rows = above[steps[-1] + 1 :] if steps else []
    rows = [row for row in rows if not is_blank(row) and row[0] != _POINT_COUNT]
    if len(rows) < 2 or count_texts(rows[-2]) < 2:
        return None
    # Of the settings only this one is about the test. A diameter there is that of the plates.
    sample = texts_of(value_of(above, "Sample name"))
    notes: list[Row] = [["Sample", sample[0]]] if sample else []
    titles = [[text for text in texts_of(row) if text][-1:] for row in rows[:-2]]
    return Header(names=texts_of(rows[-2]), units=texts_of(rows[-1]), notes=[*notes, *titles[:1]])


FORMAT = FileFormat(
    name="TA TRIOS", signature=r"\[[sS]tep\][,;\t]*$", first_reading=_first_reading, header=_header
)
