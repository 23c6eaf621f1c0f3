"""The Design values tab: a table for each loading age and duration."""

import html
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QPushButton,
    QVBoxLayout,
)

from creepfit_gui.assessment.design_values import DesignValues
from creepfit_gui.assessment.moduli import Convention
from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.charts.forecast import design_drawing, design_values_in, usual_durations
from creepfit_gui.charts.view import NO_FIT, View, climate_words
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_window
from creepfit_gui.core.tables import Table, message_table
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.core.wording import duration_text
from creepfit_gui.gui.dialogs.prompts import save_table_as
from creepfit_gui.gui.jobs import Job
from creepfit_gui.gui.tabs.base import Page
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import (
    CompactTable,
    choose,
    combo,
    copy_table,
    line_edit,
    remarks_html,
    rich_label,
    row,
)
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.reading.notation.entry import parse_amounts
from creepfit_gui.reporting.result_tables import design_table

_CONVENTIONS = {
    Convention.AT_LOADING: "the modulus at loading",
    Convention.EUROCODE: "1.05 E(28 d), as in the Eurocode",
}


_ROOM_FOR_FIGURE = 230
"""The spare height in pixels, including the controls, that is needed to show the figure."""


class DesignValuesTab(Page):
    title = "Design values"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.values: DesignValues | None = None
        self._asked: object = None
        self.convention_box = combo(
            [(text, convention.value) for convention, text in _CONVENTIONS.items()],
            lambda: self.set_display(convention=Convention(self.convention_box.currentData())),
            "The modulus that φ refers to, here, in the forecast and in the report",
        )
        self.durations_field = line_edit("Load durations", width=320)
        self.durations_field.setMinimumWidth(120)
        self.durations_field.setToolTip("A list, such as 28; 1 year; 100 years")
        self.durations_field.editingFinished.connect(self._take_durations)
        self.copy_button, self.save_button = QPushButton("Copy"), QPushButton("Save…")
        self.copy_button.clicked.connect(lambda: copy_table(self.content()))
        self.save_button.clicked.connect(
            lambda: save_table_as(self, self.content(), "design values")
        )
        self.heading, self.notes = rich_label(), rich_label()
        self.table = CompactTable("Design values", self.content)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        controls = row("φ refers to", self.convention_box, "Durations", self.durations_field, None)
        controls.setStretchFactor(self.durations_field, 10)
        controls.addWidget(self.copy_button)
        controls.addWidget(self.save_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 3, 4, 2)
        layout.addLayout(controls)
        layout.addWidget(self.heading)
        layout.addWidget(self.table, 100)
        layout.addWidget(self.notes)
        layout.addLayout(self.body, 1)
        layout.addStretch()
        workspace.changed.connect(self.refresh)

    def content(self) -> Table[Any]:
        if self.values is None:
            return message_table("There are no current design values.")
        return design_table(self.values, self.workspace.view().unit)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        view = self.workspace.view()
        question = (view.project.inputs, view.shown[:1], view.display, current_theme())
        if question == self._asked or not self.isVisible():
            return
        self._asked = question
        self._show_choices(view)
        self.workspace.jobs.cancel("design values")
        if not view.shown:
            self._explain(NO_FIT.message)
        elif view.project.is_stale(view.shown[0]):
            self._explain(
                "The fit is stale. Its design values follow once it has been fitted again."
            )
        else:
            self._set_values(None)
            self.heading.setText("Working out the design values…")
            work = partial(_worked_out, view)
            self.workspace.jobs.start("design values", work, self._fill, self._explain)

    def _show_choices(self, view: View) -> None:
        choose(self.convention_box, view.display.convention)
        usual = usual_durations(view)
        self.durations_field.setPlaceholderText("; ".join(map(duration_text, usual)))
        if not view.display.durations and not self.durations_field.isModified():
            self.durations_field.clear()

    def _take_durations(self) -> None:
        field, bare = self.durations_field, DAYS_PER[self.workspace.display.time_unit]
        if not field.isModified():
            return
        field.setModified(False)
        try:
            self.set_display(durations=parse_amounts("duration", field.text(), bare=bare))
        except InputError as problem:
            self.workspace.complained.emit(problem.message)

    def _set_values(self, values: DesignValues | None) -> None:
        """Set the current values. With None, the last table stays in grey until the next comes."""
        self.values = values
        for widget in (self.table, self.heading, self.notes, self.copy_button, self.save_button):
            widget.setEnabled(values is not None)

    def _explain(self, problem: str) -> None:
        self._set_values(None)
        self.heading.setText(html.escape(for_window(problem)))
        self.table.hide()
        self.notes.clear()
        self.figure.draw(Drawing())
        self._make_room()

    def _fill(self, found: tuple[View, DesignValues, Drawing]) -> None:
        view, values, drawing = found
        self._set_values(values)
        member = climate_words(values.conditions) or "as tested"
        self.heading.setText(
            f"By <b>{html.escape(view.name(view.shown[0]))}</b>, for the member: "
            f"{html.escape(member)}. Each value is followed by its 90 % interval."
        )
        definition = f'<p style="margin:2px 0">{html.escape(values.definition)}</p>'
        self.notes.setText(definition + remarks_html(values.remarks))
        self._fill_table(view, values)
        self.figure.draw(drawing)
        self._make_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room()

    def _make_room(self) -> None:
        """Show the figure only if the table leaves enough height for it."""
        texts = sum(label.heightForWidth(self.width()) for label in (self.heading, self.notes))
        spare = self.height() - self.table.maximumHeight() - texts
        if self.isVisible():
            self.figure.setVisible(self.table.isVisible() and spare > _ROOM_FOR_FIGURE)

    def _fill_table(self, view: View, values: DesignValues) -> None:
        table, answered = self.table, (view.age, view.project.target.design_life)
        table.show_table(design_table(values, view.unit, answered))
        bar = table.horizontalScrollBar().sizeHint().height()
        header = table.horizontalHeader().sizeHint().height()
        table.setMaximumHeight(header + table.verticalHeader().length() + bar + 4)
        table.show()


def _worked_out(view: View, job: Job) -> tuple[View, DesignValues, Drawing]:
    values = design_values_in(view, job)
    return view, values, design_drawing(view, values)
