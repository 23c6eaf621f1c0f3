"""Form fields for options and conditions, built from their declarations."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLabel, QLineEdit, QWidget

from creepfit_gui.core.conditions import CONDITIONS, UNKNOWN, Conditions
from creepfit_gui.core.options import Option
from creepfit_gui.gui.widgets import QuietComboBox, set_choices, silenced, tooltip
from creepfit_gui.reading.option_kinds import condition_option


class OptionField(QObject):
    """An option's label and entry: a tick box, a list to choose from, or a line to type in."""

    edited = Signal()
    """Emitted when the entry has changed, perhaps by a single key."""
    finished = Signal()
    """Emitted when the user has made a choice, or has finished typing."""

    def __init__(self, known: Option, parent: QObject, entry: QWidget | None = None) -> None:
        super().__init__(parent)
        self.option = known
        self.entry = entry or self._entry()
        self.label = QLabel("" if known.kind.is_switch else known.title_with_unit)
        self.label.setBuddy(self.entry)
        self.entry.setAccessibleName(known.title)
        for widget in (self.label, self.entry):
            widget.setToolTip(tooltip(known.explanation(known.kind.typed_as)))
        self._given: tuple[str, object] = ("", None)
        """The text and the value that were last set, so that an untouched field loses no digit."""
        self.set_hint(known.unset)

    def _entry(self) -> QWidget:
        kind = self.option.kind
        if kind.is_switch:
            tick = QCheckBox(self.option.title)
            tick.toggled.connect(self.edited)
            tick.toggled.connect(self.finished)
            return tick
        if kind.choices:
            choices = [(label, word) for word, label in kind.choices.items()]
            unset = [("", "")] if self.option.default is None else []
            box = QuietComboBox(editable=False)
            set_choices(box, [*unset, *choices])
            box.currentIndexChanged.connect(self.edited)
            box.currentIndexChanged.connect(self.finished)
            return box
        if kind.suggestions:
            box = QuietComboBox(editable=True)
            box.addItems(["", *kind.suggestions])
            box.currentTextChanged.connect(self.edited)
            return box
        line = QLineEdit()
        line.textChanged.connect(self.edited)
        line.editingFinished.connect(self._finish_typing)
        return line

    @property
    def line(self) -> QLineEdit | None:
        """The line in which the user types, if the entry has one."""
        line = self.entry.lineEdit() if isinstance(self.entry, QComboBox) else self.entry
        return line if isinstance(line, QLineEdit) else None

    def _finish_typing(self) -> None:
        if self.line and self.line.isModified():
            self.finished.emit()

    def add_to(self, form: QFormLayout) -> None:
        if self.option.kind.is_switch:
            form.addRow(self.entry)
        else:
            form.addRow(self.label, self.entry)

    def set_hint(self, text: str) -> None:
        """Set the text that an empty field shows, to say which value then applies."""
        if self.line:
            self.line.setPlaceholderText(text)
        elif isinstance(self.entry, QComboBox) and self.option.default is None:
            with silenced(self.entry):
                self.entry.setItemText(0, text or "(choose)")

    @property
    def text(self) -> str:
        """What is typed, or the word that is chosen."""
        if self.line:
            return self.line.text().strip()
        return self.entry.currentData() or "" if isinstance(self.entry, QComboBox) else ""

    def set_text(self, text: str) -> None:
        if self.line:
            self.line.setText(text)
        elif isinstance(self.entry, QComboBox):
            self.entry.setCurrentIndex(self.entry.findData(text))

    def set_value(self, value: object) -> None:
        if isinstance(self.entry, QCheckBox):
            self.entry.setChecked(bool(value))
        else:
            self._given = self.option.field_text(value), value
            self.set_text(self._given[0])

    def value(self) -> Any:
        """The field's value; None if it is empty.

        Raises:
            InputError: If the text cannot be read. The message names the field.
        """
        if isinstance(self.entry, QCheckBox):
            return self.entry.isChecked()
        if self.text == self._given[0]:
            return self._given[1]
        return self.option.parse(self.text, in_field=True) if self.text else None


class ConditionFields(QObject):
    """A field for each named condition, by default for all. An empty field states nothing."""

    changed = Signal()
    """Emitted when the user has finished an edit."""

    def __init__(
        self, parent: QObject, names: Iterable[str] | None = None, placeholder: str = "not stated"
    ) -> None:
        super().__init__(parent)
        self._placeholder = placeholder
        self._shown = UNKNOWN
        self.fields = {
            name: OptionField(condition_option(CONDITIONS[name], placeholder), self)
            for name in (CONDITIONS if names is None else names)
        }
        for field in self.fields.values():
            field.finished.connect(self.changed)

    def add_to(self, form: QFormLayout) -> None:
        for field in self.fields.values():
            field.add_to(form)

    def set_conditions(self, conditions: Conditions) -> None:
        self._shown = conditions
        with silenced(self):
            for name, field in self.fields.items():
                field.set_value(conditions.get(name))

    def set_defaults(self, defaults: Conditions) -> None:
        """Show in the empty fields the defaults that apply while they stay empty."""
        for name, field in self.fields.items():
            hint = brief_text(field.option, defaults.get(name))
            field.set_hint(f"({hint})" if hint and not field.line else hint or self._placeholder)

    def conditions(self) -> Conditions:
        """The conditions that were last set, with the user's edits.

        Raises:
            InputError: If a field cannot be read. The message names it.
        """
        values: dict[str, object] = dict(self._shown)
        values |= {name: field.value() for name, field in self.fields.items()}
        new_humidity = values.get("humidity") not in (None, self._shown.get("humidity"))
        if new_humidity and values.get("exposure") == self._shown.get("exposure"):
            values["exposure"] = None  # or "sealed" would discard the humidity just typed
        return Conditions(**values)


def brief_text(known: Option, value: object) -> str:
    """The text of a value, rounded to four significant digits, for a hint."""
    return known.field_text(float(f"{value:.4g}") if isinstance(value, float) else value)
