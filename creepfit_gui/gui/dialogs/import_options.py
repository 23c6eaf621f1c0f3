"""The import dialog's form, with a field for each reading option."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.labels import choice_label, field_label
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import QuietComboBox, silenced, tooltip
from creepfit_gui.reading.notation.roles import role_choices
from creepfit_gui.reading.option_kinds import Group, ReadingOption
from creepfit_gui.reading.option_table import format_option, parse_option, reading_options
from creepfit_gui.reading.options import ReadOptions

_ONLY_FOR_TEXT = ("separator", "encoding")
_MOST_FOUND = 3


class ImportField:
    """An option's label and entry. It can stand on its tab, or under a question."""

    def __init__(self, known: ReadingOption, entry: QWidget, home: QGridLayout) -> None:
        self.known, self.entry = known, entry
        unit = f" [{known.unit}]" if known.unit else ""
        self.label = QLabel(field_label(known.name) + unit)
        self.label.setBuddy(entry)
        entry.setAccessibleName(field_label(known.name))
        for widget in (self.label, entry):
            widget.setToolTip(tooltip(known.meaning[:1].upper() + known.meaning[1:]))
        self._home = home, home.rowCount()
        self.go_home()

    def move_to(self, grid: QGridLayout, row: int) -> None:
        for column, widget in enumerate((self.label, self.entry)):
            grid.addWidget(widget, row, column)

    def go_home(self) -> None:
        self.move_to(*self._home)

    def set_visible(self, visible: bool) -> None:
        self.label.setVisible(visible)
        self.entry.setVisible(visible)

    def mark(self, *, is_asked: bool) -> None:
        style = f"QLabel {{ color: {current_theme().bad}; font-weight: bold }}"
        self.label.setStyleSheet(style if is_asked else "")
        self._hint("" if is_asked else self.known.default)

    def show_found(self, values: Sequence[object]) -> None:
        """While it is empty it shows what the curves have got from the file."""
        texts = list(dict.fromkeys(_brief(self.known.name, value) for value in values))
        if not texts:
            self._hint("not stated")
        elif not self.text:
            named = ", ".join(texts) if len(texts) <= _MOST_FOUND else f"{len(texts)} values"
            self._hint(f"as read: {named}")

    def _hint(self, text: str) -> None:
        line = self.entry.lineEdit() if isinstance(self.entry, QComboBox) else self.entry
        if isinstance(line, QLineEdit):
            line.setPlaceholderText(text)
        elif isinstance(self.entry, QComboBox):
            with silenced(self.entry):
                self.entry.setItemText(0, text or "(choose)")

    @property
    def text(self) -> str:
        if isinstance(self.entry, QLineEdit):
            return self.entry.text().strip()
        if isinstance(self.entry, QComboBox):
            box = self.entry
            return box.currentText().strip() if box.isEditable() else box.currentData()
        return ""

    def set_text(self, text: str) -> None:
        if isinstance(self.entry, QLineEdit):
            self.entry.setText(text)
        elif isinstance(self.entry, QComboBox) and self.entry.isEditable():
            self.entry.setCurrentText(text)
        elif isinstance(self.entry, QComboBox):
            self.entry.setCurrentIndex(self.entry.findData(text))


def field_grid(parent: QWidget | None = None) -> QGridLayout:
    grid = QGridLayout(parent)
    grid.setVerticalSpacing(4)
    grid.setColumnStretch(1, 1)
    return grid


class OptionsForm(QTabWidget):
    changed = Signal()
    sheet_picked = Signal(str)

    def __init__(self, options: ReadOptions, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.fields: dict[str, ImportField] = {}
        self._sheets = options.sheets
        self._exact: dict[str, tuple[str, object]] = {}
        """The text and the value of each field that was not typed, so that no digit is lost."""
        self.sheet_list = QListWidget()
        self.sheet_list.setMaximumHeight(6 * self.fontMetrics().height())
        self.sheet_list.currentTextChanged.connect(self.sheet_picked)
        self.sheet_list.itemChanged.connect(self._tick_sheets)
        for group in Group:
            self._add_tab(group)
        self.fields["sheets"].set_visible(False)
        with silenced(self):
            self.take(options)

    def _add_tab(self, group: Group) -> None:
        page = QWidget()
        grid = field_grid(page)
        for name, known in reading_options().items():
            if known.group is group and name != "columns":  # those have a list of their own
                self.fields[name] = ImportField(known, self._entry(known), grid)
        grid.setRowStretch(grid.rowCount(), 1)
        area = QScrollArea(widgetResizable=True)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setWidget(page)
        self.addTab(area, "&" + group.value.capitalize())

    def _entry(self, known: ReadingOption) -> QWidget:
        if known.name == "sheets":
            return self.sheet_list
        if not (known.choices or known.suggestions):
            line = QLineEdit(placeholderText=known.default)
            line.textChanged.connect(self.changed)
            return line
        box = QuietComboBox(editable=not known.choices)
        if hinted := box.lineEdit():
            hinted.setPlaceholderText(known.default)
            box.addItems(["", *known.suggestions])
        else:
            box.addItem(known.default, "")
            for choice in known.choices:
                box.addItem(_choice_text(known.name, choice), choice)
        box.currentTextChanged.connect(self.changed)
        return box

    def take(self, options: ReadOptions) -> None:
        for name in self.fields.keys() - {"sheets"}:
            self.set_value(name, options.get(name))

    def set_value(self, name: str, value: object) -> None:
        if name == "sheets":
            self._tick_only(value if isinstance(value, list | tuple) else ())
            return
        text = format_option(name, value)
        self._exact[name] = text, value
        self.fields[name].set_text(text)

    def options(self, columns: tuple[str, ...]) -> ReadOptions:
        """Raises a Question that names the field that cannot be read."""
        if self.sheet_list.count() and not self._ticked():
            raise Question("Tick at least one sheet.", "sheets")
        values: dict[str, Any] = {"columns": columns, "sheets": self._sheets}
        for name in (name for name in self.fields if name != "sheets"):
            try:
                values[name] = self._value(name)
                ReadOptions(**{name: values[name]})
            except InputError as error:
                raise Question(error.message, name) from None
        return ReadOptions(**values)

    def _value(self, name: str) -> object:
        text = self.fields[name].text
        exact_text, exact_value = self._exact[name]
        if text == exact_text:
            return exact_value
        return parse_option(name, text, as_shown=True) if text else None

    def show_found(self, found: Mapping[str, Sequence[object]]) -> None:
        for name, values in found.items():
            self.fields[name].show_found(values)

    def show_sheets(self, names: tuple[str, ...], chosen: tuple[str, ...]) -> None:
        if self.sheet_list.count() or not names:
            return
        for name in names:
            item = QListWidgetItem(name)
            item.setCheckState(Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
            self.sheet_list.addItem(item)
        self.fields["sheets"].set_visible(True)
        for name in _ONLY_FOR_TEXT:
            self.fields[name].set_visible(False)

    def _items(self) -> list[QListWidgetItem]:
        return [self.sheet_list.item(row) for row in range(self.sheet_list.count())]

    def _ticked(self) -> tuple[str, ...]:
        return tuple(i.text() for i in self._items() if i.checkState() == Qt.CheckState.Checked)

    def _tick_only(self, names: Collection[str]) -> None:
        for item in self._items():
            wanted = item.text() in names
            item.setCheckState(Qt.CheckState.Checked if wanted else Qt.CheckState.Unchecked)

    def _tick_sheets(self) -> None:
        self._sheets = self._ticked()
        self.changed.emit()


def _brief(name: str, value: object) -> str:
    return format_option(name, float(f"{value:.4g}") if isinstance(value, float) else value)


def _choice_text(name: str, choice: str) -> str:
    if name == "quantity" and choice in role_choices():
        return role_choices()[choice].label
    return choice_label(name, choice)
