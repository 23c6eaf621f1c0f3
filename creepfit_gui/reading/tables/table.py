"""A table: headings, columns of cells, and what the lines around them state."""

from dataclasses import dataclass, field

import numpy as np

from creepfit_gui.reading.notation.cells import CellColumn, Row
from creepfit_gui.reading.notation.headings import Heading
from creepfit_gui.reading.notices import Rows
from creepfit_gui.reading.tables.facts import Facts


@dataclass(frozen=True, kw_only=True, eq=False)
class SheetTable:
    place: str
    """The file and sheet, as messages name them."""
    sheet: str
    label: str
    """The name of the sheet, or the title above one of several tables."""
    format: str
    """The instrument that wrote it, if that is known."""
    first_row: int
    headings: list[Heading]
    """Empty if there is no header."""
    columns: list[CellColumn]
    notes: list[Row]
    facts: Facts
    decimal: str | None
    separator: str
    """Empty in a workbook."""
    first_rows: list[Row]
    """The top of the sheet as it stands, for a preview."""
    other_rows: Rows = field(default_factory=lambda: np.empty(0, np.intp))
    """The positions of repeated headers and of an instrument's marks among the readings."""
    loading_time: float | None = None
    """When the load came by the first column, if the instrument's clock ran before that."""

    def __len__(self) -> int:
        return len(self.columns[0].numbers)
