"""The import dialog's form, with a field for each reading option."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QTabWidget,
    QWidget,
)

from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.options import Option
from creepfit_gui.gui.option_fields import OptionField, brief_text
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import check_state, silenced
from creepfit_gui.reading.notation.roles import role_choices
from creepfit_gui.reading.options import Group, ReadOptions, reading_options

_ONLY_FOR_TEXT = ("separator", "encoding")
_MOST_FOUND = 3


class ImportField(OptionField):
    """A reading option's field. It can stand on its tab, or under a question."""

    def __init__(self, known: Option, home: QGridLayout, entry: QWidget | None = None) -> None:
        super().__init__(known, home, entry)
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
        self.set_hint("" if is_asked else self.option.unset)

    def show_found(self, values: Sequence[object]) -> None:
        """Show, as the empty field's hint, the values that the curves have got from the file."""
        texts = list(dict.fromkeys(brief_text(self.option, value) for value in values))
        if not texts:
            self.set_hint("not stated")
        elif not self.text:
            named = ", ".join(texts) if len(texts) <= _MOST_FOUND else f"{len(texts)} values"
            self.set_hint(f"as read: {named}")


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
            if known.group == group and name != "columns":  # those have a list of their own
                entry = self.sheet_list if name == "sheets" else None
                self.fields[name] = ImportField(_with_role_labels(known), grid, entry)
                self.fields[name].edited.connect(self.changed)
        grid.setRowStretch(grid.rowCount(), 1)
        area = QScrollArea(widgetResizable=True)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setWidget(page)
        self.addTab(area, "&" + group.value.capitalize())

    def take(self, options: ReadOptions) -> None:
        for name in self.fields.keys() - {"sheets"}:
            self.set_value(name, options.get(name))

    def set_value(self, name: str, value: object) -> None:
        if name == "sheets":
            self._tick_only(value if isinstance(value, list | tuple) else ())
            return
        self.fields[name].set_value(value)

    def options(self, columns: tuple[str, ...]) -> ReadOptions:
        """The options as entered. A field that cannot be read raises a Question that names it."""
        if self.sheet_list.count() and not self._ticked():
            raise Question("Tick at least one sheet.", "sheets")
        values: dict[str, Any] = {"columns": columns, "sheets": self._sheets}
        for name in (name for name in self.fields if name != "sheets"):
            try:
                values[name] = self.fields[name].value()
                ReadOptions(**{name: values[name]})
            except InputError as error:
                raise Question(error.message, name) from None
        return ReadOptions(**values)

    def show_found(self, found: Mapping[str, Sequence[object]]) -> None:
        for name, values in found.items():
            self.fields[name].show_found(values)

    def show_sheets(self, names: tuple[str, ...], chosen: tuple[str, ...]) -> None:
        if self.sheet_list.count() or not names:
            return
        for name in names:
            item = QListWidgetItem(name)
            item.setCheckState(check_state(name in chosen))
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
            item.setCheckState(check_state(item.text() in names))

    def _tick_sheets(self) -> None:
        self._sheets = self._ticked()
        self.changed.emit()


def _with_role_labels(known: Option) -> Option:
    """The option, with a quantity called what the list of columns calls it."""
    if known.name != "quantity":
        return known
    roles = role_choices()
    choices = {word: roles[word].label if word in roles else word for word in known.kind.choices}
    return replace(known, kind=replace(known.kind, choices=choices))
