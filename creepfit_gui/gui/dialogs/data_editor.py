"""The dialogs in which readings and their conditions are edited."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFormLayout,
    QGridLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.charts.readings import MICRO, SHRINKAGE_LABEL, draw_readings, shown_as
from creepfit_gui.core.arrays import Array
from creepfit_gui.core.conditions import Conditions, shared_conditions
from creepfit_gui.core.curves import Curve, Loading, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import field_label, for_window
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.core.wording import counted
from creepfit_gui.gui.option_fields import ConditionFields
from creepfit_gui.gui.plotting.figure import Figure
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import (
    Index,
    check_state,
    choose,
    combo,
    copy_rows,
    ok_and_cancel,
    plain_label,
    row,
)
from creepfit_gui.reading.notation.entry import (
    format_load_steps,
    parse_amount,
    parse_load_steps,
    parse_pasted,
    parse_plain,
)

# A table of readings that is edited like a spreadsheet.

ItemRole = Qt.ItemDataRole
_USED = 2


@dataclass(frozen=True, eq=False)
class Readings:
    duration: Array
    value: Array
    excluded: NDArray[np.bool_] | None = None
    """A flag for each reading that is left out; None if they cannot be left out one by one."""


@dataclass(frozen=True)
class ReadingUnits:
    """How readings are shown: the values' heading and factor, and the unit of the durations."""

    label: str
    factor: float
    time_unit: str = "d"


class ReadingsModel(QAbstractTableModel):
    """The table model of durations and values in base units. NaN marks a cell still empty."""

    edited = Signal()
    refused = Signal(str)

    def __init__(self, readings: Readings, shown: ReadingUnits, parent: QWidget) -> None:
        super().__init__(parent)
        self.numbers = np.column_stack([readings.duration, readings.value])
        self._factors = np.array([1 / DAYS_PER[shown.time_unit], shown.factor])
        self._titles = [f"Duration [{shown.time_unit}]", shown.label]
        if readings.excluded is None:
            self.excluded = np.zeros(readings.duration.size, dtype=bool)
        else:
            self.excluded = readings.excluded.copy()
            self._titles.append("Used")

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.excluded)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if role != ItemRole.DisplayRole:
            return None
        return self._titles[section] if orientation == Qt.Orientation.Horizontal else section + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        flag = Qt.ItemFlag
        own = flag.ItemIsUserCheckable if index.column() == _USED else flag.ItemIsEditable
        return flag.ItemIsEnabled | flag.ItemIsSelectable | own

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> object:
        row, column = index.row(), index.column()
        if column == _USED:
            state = check_state(not self.excluded[row])
            return state if role == ItemRole.CheckStateRole else None
        if role in (ItemRole.DisplayRole, ItemRole.EditRole):
            number = self.numbers[row, column] * self._factors[column]
            digits = 12 if role == ItemRole.EditRole else 7
            return "" if np.isnan(number) else f"{number:.{digits}g}"
        if role == ItemRole.ForegroundRole and self.excluded[row]:
            return QColor(current_theme().faint)
        if role == ItemRole.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def setData(self, index: Index, value: Any, role: int = ItemRole.EditRole) -> bool:
        row, column = index.row(), index.column()
        if column == _USED:
            self.excluded[row] = Qt.CheckState(value) != Qt.CheckState.Checked
        elif value != self.data(index, ItemRole.EditRole):
            try:
                self.numbers[row, column] = self._parsed(value, column)
            except InputError as error:
                self.refused.emit(f"Row {row + 1}: " + error.message)
                return False
        self._announce(row, row)
        return True

    def _parsed(self, text: str, column: int) -> float:
        if column == 0:
            return parse_amount("duration", text, bare=1 / self._factors[0])
        return parse_plain(text) / self._factors[1]

    def _announce(self, first: int, last: int) -> None:
        self.dataChanged.emit(self.index(first, 0), self.index(last, self.columnCount() - 1))
        self.edited.emit()

    def insert(self, row: int, count: int = 1) -> None:
        self.beginInsertRows(QModelIndex(), row, row + count - 1)
        self.numbers = np.vstack(
            [self.numbers[:row], np.full((count, 2), np.nan), self.numbers[row:]]
        )
        self.excluded = np.concatenate(
            [self.excluded[:row], np.zeros(count, bool), self.excluded[row:]]
        )
        self.endInsertRows()

    def delete(self, rows: np.ndarray) -> None:
        self.beginResetModel()
        self.numbers, self.excluded = self.numbers[~rows], self.excluded[~rows]
        self.endResetModel()
        self.edited.emit()

    def toggle(self, rows: np.ndarray) -> None:
        self.excluded[rows] = not self.excluded[rows].all()
        self._announce(0, self.rowCount() - 1)

    def paste(self, text: str, row: int, column: int) -> None:
        """Paste over the cells from here on, as in a spreadsheet, adding rows as needed."""
        block = parse_pasted(text)
        count, width = block.shape
        if width > 2:
            raise InputError(f"The clipboard has {width} columns. Copy a duration and a value.")
        first = 0 if width == 2 else min(column, 1)
        columns = slice(first, first + width)
        if row + count > self.rowCount():
            self.insert(self.rowCount(), row + count - self.rowCount())
        self.numbers[row : row + count, columns] = block / self._factors[columns]
        self._announce(row, row + count - 1)

    def shown_numbers(self, rows: np.ndarray) -> list[list[float]]:
        """The rows in the units shown, without the last digits that converting them adds."""
        shown = (self.numbers[rows] * self._factors).tolist()
        return [[float(f"{number:.12g}") for number in row] for row in shown]


class ReadingsTable(QWidget):
    def __init__(self, readings: Readings, shown: ReadingUnits) -> None:
        super().__init__()
        self.shown = shown
        self.model = ReadingsModel(readings, shown, self)
        self.table = self._build_table()
        self.buttons: dict[str, QPushButton] = {}
        keys = QKeySequence.StandardKey
        self._add_button("&Add", self._add)
        self._add_button("&Delete", self._delete)
        if readings.excluded is not None:
            self._add_button("&Leave out or use", self._toggle)
        self._add_button("&Paste", self._paste)
        for key, action in (
            (QKeySequence("Ins"), self._add),
            (QKeySequence(keys.Delete), self._delete),
            (QKeySequence(keys.Paste), self._paste),
            (QKeySequence(keys.Copy), self._copy),
        ):
            QShortcut(key, self.table, action, context=Qt.ShortcutContext.WidgetShortcut)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table)
        layout.addLayout(row(*self.buttons.values()))

    def _add_button(self, label: str, action: Callable[[], None]) -> None:
        button = self.buttons[label.replace("&", "")] = QPushButton(label, autoDefault=False)
        button.clicked.connect(action)

    def _build_table(self) -> QTableView:
        table = QTableView()
        table.setAlternatingRowColors(True)
        table.setTabKeyNavigation(False)
        table.setModel(self.model)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        if self.model.columnCount() > _USED:
            header.setSectionResizeMode(_USED, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(_USED, self.fontMetrics().horizontalAdvance("Used") + 24)
        # To paint itself, a header that follows the selection asks every row if it is selected.
        header.setSelectionModel(QItemSelectionModel(self.model, self))
        return table

    def readings(self, *, finished: bool) -> Readings:
        """The readings of the full rows. A half-filled row is an error only if `finished`."""
        duration, value = self.model.numbers.T
        no_duration, no_value = np.isnan(duration), np.isnan(value)
        faults = {"has a negative duration": duration < 0}
        if finished:
            faults["needs both a duration and a value"] = no_duration != no_value
        for fault, rows in faults.items():
            if rows.any():
                if finished:
                    self.table.setCurrentIndex(self.model.index(int(rows.argmax()), 0))
                raise InputError(f"Row {rows.argmax() + 1} {fault}. Correct it, or delete it.")
        full = ~(no_duration | no_value)
        return Readings(duration[full], value[full], self.model.excluded[full])

    def _selected(self) -> np.ndarray:
        rows = np.zeros(self.model.rowCount(), dtype=bool)
        selection = self.table.selectionModel().selection()
        for part in map(selection.at, range(selection.count())):
            rows[part.top() : part.bottom() + 1] = True
        return rows

    def _add(self) -> None:
        selected = np.flatnonzero(self._selected())
        row = int(selected[-1]) + 1 if selected.size else self.model.rowCount()
        self.model.insert(row)
        self.table.setCurrentIndex(self.model.index(row, 0))
        self.table.setFocus()
        self.table.edit(self.model.index(row, 0))

    def _delete(self) -> None:
        rows = self._selected()
        if rows.any():
            self.model.delete(rows)
            row = min(int(rows.argmax()), self.model.rowCount() - 1)
            self.table.setCurrentIndex(self.model.index(row, 0))

    def _toggle(self) -> None:
        if (rows := self._selected()).any():
            self.model.toggle(rows)

    def _copy(self) -> None:
        copy_rows(self.model.shown_numbers(self._selected()))

    def _paste(self) -> None:
        rows = self._selected()
        row = int(rows.argmax()) if rows.any() else len(rows)
        try:
            self.model.paste(
                QApplication.clipboard().text(), row, max(self.table.currentIndex().column(), 0)
            )
        except InputError as error:
            self.model.refused.emit(error.message)


# The dialogs.

Edited = TypeVar("Edited", Curve, ShrinkageCurve)


class _ExactField(QLineEdit):
    """A text field whose value keeps every digit unless it is edited."""

    def __init__(self, label: str, value: Any, parse: Callable[[str], Any], empty: Any) -> None:
        super().__init__(_text_of(value))
        self.label = label
        self._initial_text, self._initial = self.text(), value
        self._parse, self._empty = parse, empty

    def value(self) -> Any:
        text = self.text().strip()
        if text == self._initial_text:
            return self._initial
        try:
            return self._parse(text) if text else self._empty
        except InputError as error:
            name = self.label.replace("&", "").partition(" [")[0]
            raise InputError(f"{name}: " + error.message) from None


def _text_of(value: str | float | tuple[tuple[float, float], ...] | None) -> str:
    if isinstance(value, tuple):
        return format_load_steps(value)
    return f"{value:.10g}" if isinstance(value, int | float) else value or ""


def _complaint_label() -> QLabel:
    label = plain_label()
    label.setStyleSheet(f"color: {current_theme().bad}")
    return label


class _Editor(QDialog, Generic[Edited]):
    """The base of the dialogs that edit one curve. After OK, `curve` is the edited curve."""

    def __init__(self, curve: Edited, readings: ReadingsTable, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.curve: Edited = curve
        self.setWindowTitle(f"Edit {curve.name}")
        self.readings = readings
        self.fields: dict[str, _ExactField] = {}
        self.conditions = ConditionFields(self)
        self.conditions.set_conditions(curve.conditions)
        self.figure = Figure()
        self.message = _complaint_label()
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._redraw)
        readings.model.edited.connect(self._pause.start)
        readings.model.refused.connect(self._refuse)
        self.conditions.changed.connect(self._pause.start)
        self._form, of_conditions = QFormLayout(), QFormLayout()
        for form in (self._form, of_conditions):
            form.setHorizontalSpacing(8)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(14)
        grid.addWidget(readings, 0, 0, 2, 1)
        grid.addLayout(self._form, 0, 1)
        self._add_entry("name", "&Name", str, empty="")
        self._add_own_fields()
        grid.addLayout(of_conditions, 0, 2)
        self.conditions.add_to(of_conditions)
        grid.addWidget(self.figure, 1, 1, 1, 2)
        grid.addWidget(self.message, 2, 0, 1, 2)
        grid.addWidget(ok_and_cancel(self), 2, 2)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(2, 1)
        self.resize(1060, min(660, self.screen().availableSize().height() - 70))
        self._draw(curve)

    def _add_own_fields(self) -> None:
        raise NotImplementedError

    def _with(self, readings: Readings, changes: dict[str, Any]) -> Edited:
        raise NotImplementedError

    def _draw(self, curve: Edited) -> None:
        if isinstance(curve, Curve):
            drawing = draw_readings([curve], time_unit=self.readings.shown.time_unit)
        else:
            drawing = draw_readings([], [curve])
        self.figure.draw(replace(drawing, legend=()))

    def _add_entry(
        self, name: str, label: str, parse: Callable[[str], Any], empty: Any, hint: str = ""
    ) -> None:
        entry = self.fields[name] = _ExactField(label, getattr(self.curve, name), parse, empty)
        entry.setPlaceholderText(hint)
        entry.textChanged.connect(self.readings.model.edited)
        self._form.addRow(label, entry)

    def _edited(self, *, finished: bool) -> Edited:
        changes = {name: entry.value() for name, entry in self.fields.items()}
        if not changes["name"]:
            raise InputError("Give the curve a name.")
        changes["conditions"] = self.conditions.conditions()
        return self._with(self.readings.readings(finished=finished), changes)

    def _refuse(self, message: str) -> None:
        self._pause.stop()
        self.message.setText(for_window(message))

    def _redraw(self) -> None:
        try:
            self._draw(self._edited(finished=False))
            self.message.clear()
        except InputError as error:
            self._refuse(error.message)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # In the table, Enter ends a cell as in a spreadsheet; it must not close the dialog.
        focus = self.focusWidget()
        in_table = focus is not None and self.readings.table.isAncestorOf(focus)
        if not (in_table and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def accept(self) -> None:
        try:
            self.curve = self._edited(finished=True)
        except InputError as error:
            self._refuse(error.message)
        else:
            super().accept()


class DataEditor(_Editor[Curve]):
    def __init__(self, curve: Curve, parent: QWidget | None = None, time_unit: str = "d") -> None:
        readings = Readings(curve.duration, curve.value, curve.excluded)
        super().__init__(
            curve, ReadingsTable(readings, ReadingUnits(*shown_as(curve), time_unit)), parent
        )

    def _add_own_fields(self) -> None:
        age = partial(parse_amount, "age")
        self._add_entry("age", "A&ge at loading [d]", age, empty=None, hint="not stated")
        self.loading_box = combo(
            [(loading, loading) for loading in get_args(Loading)],
            self._pause.start,
            "Which modulus the test measures",
        )
        choose(self.loading_box, self.curve.loading)
        self._form.addRow(field_label("loading"), self.loading_box)
        steps = "constant, or as in 0:1, 100:0"
        self._add_entry("load_steps", "Load &steps [d:share]", parse_load_steps, (), hint=steps)
        self._add_entry("weight", "&Weight in the fit", parse_plain, empty=1.0, hint="1")

    def _with(self, readings: Readings, changes: dict[str, Any]) -> Curve:
        loading = self.loading_box.currentData()
        return replace(self.curve, **vars(readings), **changes, loading=loading)


class ShrinkageEditor(_Editor[ShrinkageCurve]):
    def __init__(self, curve: ShrinkageCurve, parent: QWidget | None = None) -> None:
        table = ReadingsTable(
            Readings(curve.duration, curve.strain), ReadingUnits(SHRINKAGE_LABEL, MICRO)
        )
        super().__init__(curve, table, parent)

    def _add_own_fields(self) -> None:
        age = partial(parse_amount, "age")
        self._add_entry("start", "A&ge at duration 0 [d]", age, empty=None, hint="the drying age")
        self._form.addRow(plain_label("Shortening is negative."))

    def _with(self, readings: Readings, changes: dict[str, Any]) -> ShrinkageCurve:
        return replace(self.curve, duration=readings.duration, strain=readings.value, **changes)


class ConditionsDialog(QDialog):
    """Edits the conditions of several curves at once. After OK, `applied` gives each its own."""

    def __init__(self, each: Sequence[Conditions], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Conditions of {counted(len(each), 'curve')}")
        self._shared = self._entered = shared_conditions(each)
        self.conditions = ConditionFields(self, placeholder="as they are")
        self.conditions.set_conditions(self._shared)
        self.message = _complaint_label()
        form = QFormLayout()
        self.conditions.add_to(form)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label("What you change here is set for all of them."))
        layout.addLayout(form)
        layout.addWidget(self.message)
        layout.addWidget(ok_and_cancel(self))

    def applied(self, conditions: Conditions) -> Conditions:
        """One curve's conditions, with only those changed or cleared in the dialog replaced."""
        shared, entered = self._shared, self._entered
        cleared = [name for name in shared if name not in entered]
        changed = [name for name in entered if entered[name] != shared.get(name)]
        return conditions.without(*cleared).updated(entered.only(changed))

    def accept(self) -> None:
        try:
            self._entered = self.conditions.conditions()
        except InputError as error:
            self.message.setText(for_window(error.message))
        else:
            super().accept()
