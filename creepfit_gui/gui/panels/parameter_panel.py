"""The panel of the selected model: its sketch, its parameters, their constraints, and remarks."""

import html
import math
import re
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QKeySequence,
    QPainter,
    QResizeEvent,
    QShortcut,
    QShowEvent,
    QTextDocument,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QFormLayout,
    QFrame,
    QLabel,
    QPushButton,
    QScrollArea,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.assessment.remarks import remarks_on
from creepfit_gui.charts.parameters import (
    ParameterCell,
    ParameterGroup,
    Tone,
    curve_error_group,
    moduli_group,
    parameter_groups,
)
from creepfit_gui.charts.view import View
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_window
from creepfit_gui.core.tables import Table, message_table
from creepfit_gui.fitting.points import constrained
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.fitting.settings import Constraint, ModelSettings
from creepfit_gui.gui.plotting.sketch import Sketch, as_fitted
from creepfit_gui.gui.theme import Theme, current_theme
from creepfit_gui.gui.widgets import (
    FoldingSection,
    Index,
    check_box,
    choose,
    combo,
    copy_table,
    line_edit,
    number_text,
    remarks_html,
    rich_label,
    row,
    silenced,
    unbroken,
)
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.models.declaration import Model, Parameter
from creepfit_gui.reading.notation.entry import parse_amount, parse_plain
from creepfit_gui.reporting.result_tables import parameter_table

# The table of a `ParameterGroup`, which is as high as its rows.

_ROOT = QModelIndex()
_SHORT_MEANING = 22
"""The most characters that a parameter's meaning may have to stay on the parameter's line."""
_PADDING = 4
"""The padding in pixels on each side of a cell's text."""


@lru_cache(maxsize=600)
def _document(entry: ParameterCell, theme: Theme, font: str, width: int) -> QTextDocument:
    """A cell's text, typeset for this width. With a negative width it does not wrap."""
    colour = theme.faint if entry.tone is Tone.FAINT else theme.text
    text = f"<b>{entry.text}</b>" if entry.tone is Tone.STRONG else entry.text
    if entry.aside:
        text += "&nbsp; " if text else ""
        text += f'<font color="{theme.faint}">{html.escape(entry.aside)}</font>'
    document, face = QTextDocument(), QFont()
    face.fromString(font)
    document.setDefaultFont(face)
    document.setDocumentMargin(0)
    document.setDefaultStyleSheet("i { font-family: serif; font-size: large }")
    document.setHtml(f'<font color="{colour}">{text}</font>')
    document.setTextWidth(width)
    return document


def _lines(row: tuple[ParameterCell, ...]) -> list[tuple[ParameterCell, ...]]:
    """The table lines for one row. A long meaning gets a line of its own, under the numbers."""
    first, *rest = row
    if not first.text or len(first.aside) <= _SHORT_MEANING:
        return [row]
    return [(replace(first, aside=""), *rest), (ParameterCell("", aside=first.aside),)]


class _GroupCells(QAbstractTableModel):
    typed = Signal(str, str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: tuple[tuple[ParameterCell, ...], ...] = ()

    def show(self, rows: tuple[tuple[ParameterCell, ...], ...]) -> None:
        """Replace the rows. If the new ones have the same shape, the current cell is kept."""
        if list(map(len, rows)) == list(map(len, self.rows)):
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(rows[0]) - 1))
        else:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()

    def entry(self, index: Index) -> ParameterCell:
        row = self.rows[index.row()]
        return row[index.column()] if index.column() < len(row) else ParameterCell("")

    def is_continued(self, index: Index) -> bool:
        """Whether the next line holds this row's meaning."""
        return any(len(row) == 1 for row in self.rows[index.row() + 1 : index.row() + 2])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows[0]) if self.rows else 0

    def flags(self, index: Index) -> Qt.ItemFlag:
        entry = self.entry(index)
        if not entry.parameter:
            return Qt.ItemFlag.NoItemFlags
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if entry.is_number else flags

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return self.entry(index).text
        return None

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        entry = self.entry(index)
        if value != entry.text:  # opening an editor and leaving it fixes nothing
            self.typed.emit(entry.parameter, value)
        return True


class _RichText(QStyledItemDelegate):
    def __init__(self, cells: _GroupCells, parent: QWidget) -> None:
        super().__init__(parent)
        self._cells = cells

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        entry, box = self._cells.entry(index), option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, option.palette.highlight())
        room = box.width() - 2 * _PADDING
        text = _document(
            entry, current_theme(), option.font.toString(), room if entry.aside else -1
        )
        indent = room - text.idealWidth() if entry.is_number else 0
        painter.save()
        if not self._cells.is_continued(index):
            painter.setPen(QColor(current_theme().grid))
            painter.drawLine(box.bottomLeft(), box.bottomRight())
        is_meaning = len(self._cells.rows[index.row()]) == 1  # it keeps close to the line above
        above = 0 if is_meaning else (box.height() - text.size().height()) / 2
        painter.translate(box.left() + _PADDING + indent, box.top() + above)
        text.drawContents(painter)
        painter.restore()


class GroupTable(QTableView):
    """The table of a group of parameters. It emits a typed value, and itself changes nothing."""

    chosen = Signal(str)
    """Emitted with the name of the parameter in the current cell."""

    def __init__(self) -> None:
        super().__init__(showGrid=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._cells = _GroupCells(self)
        self.typed = self._cells.typed
        self.setModel(self._cells)
        self.setItemDelegate(_RichText(self._cells, self))
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.hide()
            header.setMinimumSectionSize(4)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.selectionModel().currentChanged.connect(self._report_choice)
        self.clicked.connect(self._go_to_value)

    def show_group(self, group: ParameterGroup) -> None:
        self.setAccessibleName(group.title)
        rows = tuple(line for row in group.rows for line in _lines(row))
        if group.headings:
            pairs = zip(group.headings, rows[0], strict=True)
            rows = (
                tuple(ParameterCell(text, Tone.FAINT, below.is_number) for text, below in pairs),
                *rows,
            )
        if rows != self._cells.rows:
            self._cells.show(rows)
            self._fit_to_rows()

    def value_index(self, parameter: str) -> QModelIndex | None:
        for line, entries in enumerate(self._cells.rows):
            for column, entry in enumerate(entries):
                if entry.is_number and entry.parameter == parameter:
                    return self._cells.index(line, column)
        return None

    @property
    def is_editing(self) -> bool:
        return self.state() == QAbstractItemView.State.EditingState

    def _go_to_value(self, index: QModelIndex) -> None:
        """Move to the parameter's value, so that typing works after a click anywhere on it."""
        parameter = self._cells.entry(index).parameter
        if parameter and (value := self.value_index(parameter)) is not None:
            self.setCurrentIndex(value)

    def _report_choice(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self._cells.entry(index).parameter)

    def _fit_to_rows(self) -> None:
        rows, theme, font = self._cells.rows, current_theme(), self.font().toString()
        if not rows:
            return
        widths = self._column_widths()
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        self.clearSpans()
        for k, cells in enumerate(rows):
            is_meaning = len(cells) == 1
            if is_meaning:
                self.setSpan(k, 0, 1, len(widths))
            room = (sum(widths) if is_meaning else widths[0]) - 2 * _PADDING
            first = _document(cells[0], theme, font, room if cells[0].aside else -1)
            self.setRowHeight(k, math.ceil(first.size().height()) + (5 if is_meaning else 3))
        bar = self.horizontalScrollBar().sizeHint().height() if sum(widths) > self.width() else 0
        self.setFixedHeight(self.verticalHeader().length() + bar)

    def _column_widths(self) -> list[int]:
        """The column widths in pixels. No number is cut; meanings wrap in the width left."""
        rows = [row for row in self._cells.rows if len(row) > 1]
        theme, font = current_theme(), self.font().toString()
        widths = [
            math.ceil(max(_document(entry, theme, font, -1).idealWidth() for entry in column))
            + 2 * _PADDING
            for column in zip(*rows, strict=True)
        ]
        if any(row[0].aside for row in rows):
            return [max(self.width() - sum(widths[1:]), 90), *widths[1:]]
        spare = max(self.width() - sum(widths), 0) // len(widths)
        return [width + spare for width in widths]

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_to_rows()


# Fixing and bounding one parameter of the selected model.

_HINT = "Type a value to fix it, or select one to bound it."


class ConstraintEditor(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._name = ""
        self.detail = QLabel(_HINT, wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.fix_box = check_box("Fix", "Hold the parameter at its value")
        self.fix_box.toggled.connect(self._fix)
        self.lower_field, self.upper_field = line_edit("Lower bound"), line_edit("Upper bound")
        for field in (self.lower_field, self.upper_field):
            field.editingFinished.connect(self._bound)
        self.reset_button = QPushButton("Reset")
        self.reset_button.setToolTip("Drop this model's fixed values, bounds and options")
        self.reset_button.clicked.connect(self._reset)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 2, 4, 2)
        layout.addWidget(self.detail)
        layout.addLayout(
            row(self.fix_box, "Min", self.lower_field, "Max", self.upper_field, self.reset_button)
        )

    def choose(self, name: str) -> None:
        self._name = name
        self.refresh()

    def refresh(self) -> None:
        result, own = self.workspace.first_selected, self.workspace.model_settings
        p = _declared(result, self._name)
        self.reset_button.setEnabled(own != ModelSettings())
        for widget in (self.fix_box, self.lower_field, self.upper_field):
            widget.setEnabled(p is not None and p.role != "setting")
        if result is None or p is None:
            self.detail.setText(_HINT)
            self._show_bounds(Constraint(), Constraint(), 1.0)
            return
        facts = "; ".join(filter(None, (p.meaning, result.status.get(p.name))))
        self.detail.setText(f"{p.typeset} ({html.escape(p.name)}): {html.escape(facts)}")
        constraint = own.constraints.get(p.name)
        with silenced(self.fix_box):
            self.fix_box.setChecked(p.fixed if constraint is None else constraint.value is not None)
        usual = Constraint() if p.role == "setting" else Constraint(lower=p.lower, upper=p.upper)
        self._show_bounds(constraint or Constraint(), usual, self._factor(p))

    def _show_bounds(self, own: Constraint, usual: Constraint, factor: float) -> None:
        def text(bound: float | None) -> str:
            return number_text(None if bound is None else bound * factor)

        for field, typed, declared in (
            (self.lower_field, own.lower, usual.lower),
            (self.upper_field, own.upper, usual.upper),
        ):
            field.setPlaceholderText(text(declared))
            if not field.isModified():
                field.setText(text(typed))

    def take_value(self, name: str, text: str) -> None:
        """Fix the parameter at the typed value, or free it if the text is empty."""
        if p := _declared(self.workspace.first_selected, name):
            try:
                self._constrain(p, replace(self._constraint(p), value=self._parsed(p, text)))
            except InputError as problem:
                self.workspace.complained.emit(problem.message)

    def _fix(self, fixed: bool) -> None:
        result = self.workspace.first_selected
        if result and (p := _declared(result, self._name)):
            value = result.parameters[p.name] if fixed else None
            try:
                self._constrain(p, replace(self._constraint(p), value=value))
            except InputError as problem:
                self.workspace.complained.emit(problem.message)
                self.refresh()

    def _bound(self) -> None:
        p = _declared(self.workspace.first_selected, self._name)
        fields = (self.lower_field, self.upper_field)
        if p is None or not any(field.isModified() for field in fields):
            return
        try:
            lower, upper = (self._parsed(p, field.text()) for field in fields)
            self._constrain(p, Constraint(lower=lower, upper=upper))
        except InputError as problem:
            self.workspace.complained.emit(problem.message)
        for field in fields:
            field.setModified(False)
        self.refresh()

    def _reset(self) -> None:
        self.workspace.edit_model("Reset the model", ModelSettings())

    def _factor(self, p: Parameter) -> float:
        return self.workspace.view().unit(p.unit)[0]

    def _parsed(self, p: Parameter, text: str) -> float | None:
        if not text.strip():
            return None
        if p.unit == "d":
            return parse_amount("duration", text, bare=1 / self._factor(p))
        return parse_plain(text) / self._factor(p)

    def _constraint(self, p: Parameter) -> Constraint:
        return self.workspace.model_settings.constraints.get(p.name, Constraint())

    def _constrain(self, p: Parameter, constraint: Constraint) -> None:
        own = self.workspace.model_settings
        constraints = {**own.constraints, p.name: constraint}
        if constraint == Constraint() and p.role == "setting":
            del constraints[p.name]
        else:
            constrained([p], {p.name: constraint})  # refuses a bad one before it is applied
        values = {} if constraint.value is None else {p.name: constraint.value}
        self.workspace.edit_model(f"Change {p.name}", replace(own, constraints=constraints), values)


def _declared(result: FitResult | None, name: str) -> Parameter | None:
    return next((p for p in result.declared if p.name == name), None) if result else None


# The selected model: its sketch and formula, its parameters, its errors and its warnings.

_NOTATION = (
    "t′ is the age at loading, x = t − t′ the load duration, and K = 1 − exp(−x/τ). "
    "Powers and logarithms take times in days, whatever unit is shown."
)


class _GroupSection(FoldingSection):
    def __init__(self, group: ParameterGroup) -> None:
        self.caption, self.table = rich_label(), GroupTable()
        self.caption.setEnabled(False)
        super().__init__(group.title, self.caption, self.table, is_open=not group.folded)
        self._group = group
        self.toggled.connect(lambda _: self.show_group(self._group))

    def show_group(self, group: ParameterGroup) -> None:
        self._group = group
        self.set_summary(str(len(group.rows)) if group.folded else "")
        self.caption.setText(group.caption)
        self.caption.setVisible(bool(group.caption))
        if self.is_open:
            self.table.show_group(group)


class ParameterPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._model: Model | None = None
        self._moduli: ParameterGroup | None = None
        self._shown: object = None
        self.heading, self.sketch, self.formula = rich_label(), Sketch(), rich_label()
        self.formula.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.option_boxes: dict[str, QComboBox] = {}
        self._options = QFormLayout()
        self.sections: dict[str, _GroupSection] = {}
        self._groups = QVBoxLayout()
        self.notes, self.about = rich_label(), rich_label()
        self._notes_section = FoldingSection("Checks and remarks", self.notes)
        self.editor = ConstraintEditor(workspace)

        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(6, 6, 4, 4)
        for widget in (self.heading, self.sketch, self.formula):
            column.addWidget(widget)
        column.addLayout(self._options)
        column.addLayout(self._groups)
        column.addWidget(self._notes_section)
        column.addWidget(FoldingSection("About the model", self.about))
        column.addStretch()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(content)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroller, 1)
        layout.addWidget(self.editor)
        workspace.details_due.connect(self.refresh)

    def content(self) -> Table[Any]:
        result = self.workspace.first_selected
        if result is None or result.error or self.workspace.project.is_stale(result):
            return message_table("There is no current fit.")
        return parameter_table(result)

    def value_cell(self, parameter: str) -> tuple[GroupTable, QModelIndex]:
        for section in self.sections.values():
            if (index := section.table.value_index(parameter)) is not None:
                return section.table, index
        raise KeyError(parameter)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        view, result = self.workspace.view(), self.workspace.first_selected
        key = (result, view.project.inputs, view.display, current_theme())
        editing = any(section.table.is_editing for section in self.sections.values())
        if key == self._shown or editing or not self.isVisible():
            return
        model = result.law if result else None
        if model is not self._model:
            self._show_model(model)
            self.workspace.redraw()  # the fit follows in the next turn: both would be a stall
            return
        self._shown = key
        self.sketch.show_model(as_fitted(result) if result else None)
        for name, box in self.option_boxes.items():
            choose(box, self.workspace.model_settings.options.get(name))
        self.workspace.jobs.cancel("moduli")
        if result is None or result.error:
            self._show_groups([])
        else:
            self._show_fit(view, result)
        self.notes.setText(_notes(view, result) if result else "")
        self._notes_section.setVisible(bool(self.notes.text()))
        self.editor.refresh()

    def _show_model(self, model: Model | None) -> None:
        self._model, self._moduli, self.option_boxes = model, None, {}
        while self._options.rowCount():
            self._options.removeRow(0)
        self._shown = None
        self._show_groups([])
        self.notes.clear()
        self.sketch.show_model(model)
        self.editor.choose("")
        if model is None:
            for label in (self.heading, self.formula, self.about):
                label.clear()
            return
        self.heading.setText(f"<big><b>{html.escape(model.name)}</b></big>")
        terms = re.sub(r"(?<![+=,;]) ", "&nbsp;", model.formula)  # lines end between terms only
        self.formula.setText(f'<big style="font-family:serif">{terms}</big>')
        self.about.setText(_paragraph(f"{model.about} {model.source}.") + _paragraph(_NOTATION))
        for option in model.options:
            box = combo([(c, c) for c in option.choices], self._choose_options, option.meaning)
            self.option_boxes[option.name] = box
            self._options.addRow(option.name.capitalize(), box)

    def _show_fit(self, view: View, result: FitResult) -> None:
        """Show the fit's parameter tables, and start the job that works out its moduli.

        The moduli need the fit's draws. The last ones stay in their place meanwhile, faded.
        """
        groups = [*parameter_groups(view, result), curve_error_group(result)]

        def show(moduli: ParameterGroup | None) -> None:
            self._moduli = moduli
            self._show_groups([moduli, *groups] if moduli and moduli.rows else groups)

        show(self._moduli and self._moduli.faded())
        if result.uncertainty is not None and not view.project.is_stale(result):
            work = partial(moduli_group, view, result)
            self.workspace.jobs.start("moduli", work, show, lambda _: show(None), after="draw")

    def _show_groups(self, groups: list[ParameterGroup]) -> None:
        """Show a section for each group. One that stays keeps its fold and its current cell."""
        for title in self.sections.keys() - {group.title for group in groups}:
            gone = self.sections.pop(title)
            self._groups.removeWidget(gone)
            gone.hide()
            gone.deleteLater()
        for place, group in enumerate(groups):
            if group.title not in self.sections:
                self.sections[group.title] = self._new_section(group)
                self._groups.insertWidget(place, self.sections[group.title])
            self.sections[group.title].show_group(group)

    def _new_section(self, group: ParameterGroup) -> _GroupSection:
        section = _GroupSection(group)
        table = section.table
        table.typed.connect(self.editor.take_value)
        table.chosen.connect(partial(self._choose, table))
        table.itemDelegate().closeEditor.connect(self.workspace.redraw)
        copy = QShortcut(QKeySequence.StandardKey.Copy, table)
        copy.setContext(Qt.ShortcutContext.WidgetShortcut)
        copy.activated.connect(lambda: copy_table(self.content()))
        return section

    def _choose(self, table: GroupTable, parameter: str) -> None:
        for section in self.sections.values():
            if section.table is not table:
                section.table.selectionModel().clear()
        self.editor.choose(parameter)

    def _choose_options(self) -> None:
        options = {name: box.currentData() for name, box in self.option_boxes.items()}
        own = replace(self.workspace.model_settings, options=options)
        self.workspace.edit_model("Change an option", own)


def _paragraph(text: str, colour: str = "") -> str:
    style = f"color:{colour}; " if colour else ""
    return f'<p style="{style}margin:0 0 5px">{html.escape(unbroken(for_window(text)))}</p>'


def _notes(view: View, result: FitResult) -> str:
    theme = current_theme()
    if view.project.is_stale(result):
        return _paragraph("Stale: the data or settings have changed since this fit.", theme.caution)
    if result.error:
        return _paragraph("Not fitted. " + result.error, theme.bad)
    return remarks_html(remarks_on(result))
