"""The Virtual test tab: a history, typed in or read from a file, and the response to it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QHeaderView, QMenu, QPushButton

from creepfit_gui.assessment.prediction import run_history
from creepfit_gui.charts.view import NO_FIT, View
from creepfit_gui.charts.virtual_test import PRESETS, creep_and_recovery, response_drawing
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_window
from creepfit_gui.core.tables import Table, message_table
from creepfit_gui.export.options import EXPORT_OPTIONS
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.tabs.base import Builder, ChartTab
from creepfit_gui.gui.widgets import CompactTable, check_box, line_edit, number_text, silenced
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.material.history import History
from creepfit_gui.reading.notation.entry import parse_optional
from creepfit_gui.reading.source import load_source
from creepfit_gui.reporting.result_tables import response_table

_EXPANSION = EXPORT_OPTIONS["expansion"]


class VirtualTestTab(ChartTab):
    title = "Virtual test"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._shown: tuple[View, History] | None = None
        self._default: tuple[object, History] | None = None
        self.history_menu = QMenu(self)
        for name, preset in PRESETS.items():
            self.history_menu.addAction(name, partial(self._use_preset, preset))
        self.history_menu.addSeparator()
        self.history_menu.addAction("From a file…", self._read_file)
        history_button = QPushButton("History")
        history_button.setMenu(self.history_menu)
        self.expansion_field = line_edit(_EXPANSION.title, "off", width=50)
        self.expansion_field.setToolTip(
            "Thermal strain per kelvin, from the first row's temperature on; about 10 for concrete"
        )
        self.expansion_field.editingFinished.connect(lambda: self._change(self._with_expansion))
        self.shrinkage_box = check_box("Shrinkage", "The member's shrinkage, from the first row on")
        self.shrinkage_box.toggled.connect(lambda _: self._change(self._with_shrinkage))
        self.parts_box = check_box("Parts", "Split the strain into its parts", checked=True)
        self.log_time_box = check_box("Log time")
        for box in (self.parts_box, self.log_time_box):
            box.toggled.connect(self.refresh)
        self.table = HistoryTable(self.response_table)
        self.table.itemChanged.connect(lambda _: self._change(self.table.typed_history))
        self.body.addWidget(self.table)
        self.set_controls(
            history_button,
            self.conditions_box,
            _EXPANSION.title_with_unit,
            self.expansion_field,
            self.shrinkage_box,
            None,
            self.parts_box,
            self.log_time_box,
        )

    def prepare(self, view: View) -> tuple[object, Builder]:
        history = view.project.history or self._default_history(view)
        if history is None:
            self._shown = None
            return None, lambda _: NO_FIT
        if self._shown is None or history is not self._shown[1]:
            self._show_imposed(history)
        self._shown = view, history
        self.table.show_history(view, history)
        parts, log_time = self.parts_box.isChecked(), self.log_time_box.isChecked()
        drawing = partial(response_drawing, view, history, parts=parts, log_time=log_time)
        return (history, parts, log_time), drawing

    def _default_history(self, view: View) -> History | None:
        """A creep and recovery history that stays the same as the user goes through the models."""
        if not view.shown:
            return None
        scale = (view.shown[0].coverage, view.age, view.display.stress_unit)
        if self._default is None or self._default[0] != scale:
            self._default = scale, creep_and_recovery(view)
        return self._default[1]

    def _show_imposed(self, history: History) -> None:
        with silenced(self.expansion_field, self.shrinkage_box):
            self.expansion_field.setText(_EXPANSION.field_text(history.expansion or None))
            self.shrinkage_box.setChecked(history.shrinks)

    def _with_expansion(self, history: History) -> History:
        text = self.expansion_field.text().strip()
        if text == _EXPANSION.field_text(history.expansion or None):
            return history
        typed = _EXPANSION.checked(_EXPANSION.parse(text, in_field=True)) if text else None
        return history.imposing(expansion=typed, shrinks=history.shrinks)

    def _with_shrinkage(self, history: History) -> History:
        return replace(history, shrinks=self.shrinkage_box.isChecked())

    def _change(self, edited: Callable[[History], History]) -> None:
        """Take over an edit, or say what is wrong with it and show the history as it was."""
        if self._shown is None:
            return
        before = self._shown[1]
        try:
            history = edited(before)
        except InputError as problem:
            self.workspace.complained.emit(for_window(problem.message))
            self.table.list_rows(before)
            self._show_imposed(before)
            return
        if history is not before:
            self._use(history)

    def _use(self, history: History) -> None:
        self.workspace.edit("Change the history", replace(self.workspace.project, history=history))

    def _use_preset(self, preset: Callable[[View], History]) -> None:
        if self._shown is None or not self._shown[0].shown:
            return
        try:
            self._use(preset(self._shown[0]))
        except InputError as problem:
            self.workspace.complained.emit(for_window(problem.message))

    def _read_file(self) -> None:
        from creepfit_gui.reading.history_files import read_history

        paths = prompts.choose_files(self, "Read a history")
        if not paths:
            return
        before = self._shown[1] if self._shown else None

        def read(_: object) -> History:
            history = History.of(**read_history(load_source(paths[0])))
            if before is None:
                return history
            return history.imposing(expansion=before.expansion, shrinks=before.shrinks)

        self.workspace.jobs.start(
            "history",
            read,
            self._use,
            lambda problem: prompts.tell(self, problem),
            label="Reading the history",
        )

    def response_table(self) -> Table[Any]:
        """The history's rows with the first selected fit's response."""
        if self._shown is None or not self.figure.drawing.charts:
            return message_table("There is no response to this history.")
        view, history = self._shown
        if self.workspace.project.is_stale(view.shown[0]):
            return message_table("The fit is stale. Choose Fit all (F5), and copy again.")
        return response_table(run_history(view.shown[0], history, view.conditions)[0])


# The editable table of a load history.

_MOST_ROWS = 300
"""The most rows that are listed. A longer history, from a file, is cut off and cannot be edited."""


@dataclass(frozen=True)
class _HistoryColumn:
    heading: str
    kind: str
    """The kind of quantity, as `parse_optional` takes it."""
    factor: float = 1.0
    """The factor from the stored number to the one shown."""


def _columns(view: View, history: History) -> tuple[_HistoryColumn, ...]:
    (per_day, time_unit), (per_mpa, stress_unit) = view.unit("d"), view.unit("MPa")
    stress = _HistoryColumn(f"Stress\n[{stress_unit}]", "stress", per_mpa)
    return (
        _HistoryColumn(f"{'Time' if view.age is None else 'Age'}\n[{time_unit}]", "age", per_day),
        stress if history.is_stress else _HistoryColumn("Strain\n[10⁻⁶]", "strain", 1e6),
        _HistoryColumn("T\n[°C]", "temperature"),
        _HistoryColumn("RH\n[%]", "number", 100.0),
    )


class HistoryTable(CompactTable):
    def __init__(self, copied: Callable[[], Table[Any]]) -> None:
        super().__init__("Load history", copied)
        self._columns: tuple[_HistoryColumn, ...] = ()
        self._listed: History | None = None
        self._typed: History | None = None
        self.setToolTip(
            "Linear between rows; a repeated age is a jump. Type in the last row to add one, and "
            "clear an age to remove its row. An empty cell repeats the one above. Ctrl+C copies "
            "the history with the response."
        )
        self.setShowGrid(True)
        self.setFixedWidth(220)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def show_history(self, view: View, history: History) -> None:
        columns = _columns(view, history)
        is_typing = history is self._typed and (self.hasFocus() or self.is_editing)
        if is_typing and columns == self._columns:
            # Sorting now would move the row from under the cursor.
            self._add_spare_row()
        elif history is not self._listed or columns != self._columns:
            self._columns = columns
            self.list_rows(history)

    def list_rows(self, history: History) -> None:
        self._listed, count = history, history.age.size
        held = (history.age, history.load, history.temperature, history.humidity)
        with silenced(self):
            self.set_headings([column.heading for column in self._columns])
            self.setRowCount(min(count + 1, _MOST_ROWS))
            for k, (column, values) in enumerate(zip(self._columns, held, strict=True)):
                for row in range(self.rowCount()):
                    text = ""
                    if values is not None and row < count:
                        text = number_text(values[row] * column.factor)
                    self.cell(row, k, text, right=True, editable=count < _MOST_ROWS)

    def typed_history(self, before: History) -> History:
        """The history `before`, with the rows that the table now holds."""
        rows = [self._typed_row(row) for row in range(self.rowCount())]
        # A stable sort lets a row be added anywhere, and keeps the order within a jump.
        rows = sorted((row for row in rows if row[0] is not None), key=lambda row: row[0] or 0.0)
        age, load, temperature, humidity = (
            _filled([row[k] for row in rows]) for k in range(len(self._columns))
        )
        if age is None or load is None:
            raise InputError("A history needs at least one row with an age and a load.")
        stress, strain = (load, None) if before.is_stress else (None, load)
        typed = History.of(age, stress, strain, temperature, humidity)
        self._typed = typed.imposing(expansion=before.expansion, shrinks=before.shrinks)
        return self._typed

    def _typed_row(self, row: int) -> list[float | None]:
        items = (self.item(row, k) for k in range(len(self._columns)))
        return [
            parse_optional(column.kind, item.text(), bare=1 / column.factor) if item else None
            for column, item in zip(self._columns, items, strict=True)
        ]

    def _add_spare_row(self) -> None:
        self._listed, rows = None, self.rowCount()
        if (last := self.item(rows - 1, 0)) and last.text():
            with silenced(self):
                self.setRowCount(rows + 1)
                for k in range(self.columnCount()):
                    self.cell(rows, k, "", right=True, editable=True)


def _filled(cells: list[float | None]) -> Array | None:
    """A column in which each empty cell repeats the one above it; None if all are empty."""
    typed = [cell for cell in cells if cell is not None]
    if not typed:
        return None
    column = [typed[0]]
    for cell in cells:
        column.append(column[-1] if cell is None else cell)
    return np.array(column[1:])
