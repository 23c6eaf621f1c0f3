"""Keys and values that stand to the right of the readings, past an empty column."""

from collections.abc import Sequence
from dataclasses import replace

from creepfit_gui.reading.notation.cells import Row
from creepfit_gui.reading.notation.rows import filled_width
from creepfit_gui.reading.tables.notes import find_facts
from creepfit_gui.reading.tables.table import SheetTable

_WIDEST = 3
"""A key, a value and a unit."""


def with_facts_beside(table: SheetTable, top: Sequence[Row]) -> SheetTable:
    """`top` holds the first rows of the sheet. The table loses those columns."""
    width = max(map(filled_width, top), default=0)
    for first in range(max(width - _WIDEST, 3), min(width, len(table.columns))):
        gap, keys = table.columns[first - 1], table.columns[first]
        if keys.texts is None or keys.readable().any() or gap.filled().any():
            continue
        if facts := find_facts([row[first:] for row in top], table.decimal):
            return replace(
                table,
                headings=table.headings[: first - 1],
                columns=table.columns[: first - 1],
                facts=facts | table.facts,
            )
    return table
