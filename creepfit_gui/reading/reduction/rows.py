"""Which rows of a series hold a reading. The others are reported by their numbers."""

import numpy as np
from numpy.typing import NDArray

from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import Question
from creepfit_gui.core.messages import option
from creepfit_gui.core.wording import counted
from creepfit_gui.reading.columns.context import TableContext
from creepfit_gui.reading.columns.error_values import is_error_value
from creepfit_gui.reading.columns.fields import Field
from creepfit_gui.reading.notation.cells import cell_text
from creepfit_gui.reading.notation.roles import Role
from creepfit_gui.reading.notation.tags import Tag, mentions
from creepfit_gui.reading.notices import Rows, name_rows

Mask = NDArray[np.bool_]
_FOOT_ROWS = 12
_TOLERATED_FAULTS = 12


def note_skipped(context: TableContext, positions: Rows, reason: str) -> None:
    rows = name_rows(positions + context.table.first_row)
    context.note("skipped rows", f"{counted(positions.size, 'row')} skipped ({rows}): {reason}.")


def candidate_rows(context: TableContext) -> Mask:
    """All but repeated headers, and the totals and means at the foot."""
    table = context.table
    start, summaries = max(len(table) - _FOOT_ROWS, 0), set()
    for index, column in enumerate(table.columns):
        texts = [] if column.texts is None else list(column.texts[start:])
        for row, text in enumerate(texts, start):
            is_label = text and texts.count(text) == 1 and mentions(Tag.SUMMARY, text)
            if is_label and all(other.cell(row) == "" for other in table.columns[:index]):
                summaries.add(row)
    positions = np.array(sorted(summaries), dtype=np.intp)
    if summaries:
        note_skipped(context, positions, "a total or a mean, not a reading")
    candidates = np.ones(len(table), dtype=bool)
    candidates[positions] = candidates[table.other_rows] = False
    return candidates


def usable_rows(
    context: TableContext,
    candidates: Mask,
    needed: list[tuple[Field, Array]],
    begun_by: list[Field],
) -> Mask:
    """The rows in which every needed cell can be read.

    An empty cell is reported only if one of `begun_by` is filled: a ragged column simply ends.
    """
    usable = candidates.copy()
    for field, numbers in needed:
        bad = np.flatnonzero(usable & ~np.isfinite(numbers))
        if not bad.size:
            continue
        usable[bad] = False
        is_filled = field.column.filled()[bad]
        if is_filled.any():
            _report_unreadable(context, field, bad[is_filled], int(np.isfinite(numbers).sum()))
        is_begun = np.any([other.column.filled()[bad] for other in begun_by], axis=0)
        if (gaps := bad[~is_filled & is_begun]).size:
            note_skipped(context, gaps, f"{field.title} is empty")
    return usable


def _report_unreadable(context: TableContext, field: Field, positions: Rows, readable: int) -> None:
    text = cell_text(field.column.cell(int(positions[0])))[:40]
    if is_error_value(text):
        note_skipped(context, positions, f"{text} in {field.title} is a logger's error value")
        return
    kind = "date" if field.role is Role.DATE else "number"
    note_skipped(
        context, positions, f"{repr(text) if text else 'a cell'} in {field.title} is not a {kind}"
    )
    if positions.size > max(_TOLERATED_FAULTS, readable):
        raise Question(
            f"{context.place}: most cells of {field.title} cannot be read, such as {text!r} in row "
            f"{context.table.first_row + positions[0]}. Correct them, or choose another column "
            "with " + option("columns") + ".",
            "columns",
        )
