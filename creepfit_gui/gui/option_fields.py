"""Form fields for conditions. They follow from the table, so a new condition needs no code here."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit

from creepfit_gui.core.conditions import CONDITIONS, UNKNOWN, Condition, Conditions, ConditionValue
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import option, options_in
from creepfit_gui.gui.widgets import choose, combo, line_edit
from creepfit_gui.reading.notation.entry import parse_condition

_OTHER_FORMS = {
    "humidity": "Type “sealed” for concrete that does not dry.",
    "size": "For a wall that dries on both faces it is the thickness. You may also type "
    "“cylinder 150”, “100 x 100” or “V/S 38”.",
}


def member_conditions() -> list[str]:
    """The names of the conditions that the user may choose for a member."""
    return [name for name, condition in CONDITIONS.items() if condition.of_member]


class ConditionFields(QObject):
    """A field for each named condition, by default for all. An empty field states nothing.

    The owner places `fields` in its own form, or has `add_to` do it.
    """

    changed = Signal()
    """The user has finished an edit."""

    def __init__(
        self, parent: QObject, names: Sequence[str] | None = None, placeholder: str = "not stated"
    ) -> None:
        super().__init__(parent)
        self._placeholder = placeholder
        self._shown = UNKNOWN
        self.fields: dict[str, QLineEdit | QComboBox] = {
            name: self._field(CONDITIONS[name]) for name in (CONDITIONS if names is None else names)
        }

    def _field(self, condition: Condition) -> QLineEdit | QComboBox:
        meaning = condition.meaning[0].upper() + condition.meaning[1:]
        if condition.choices:
            choices = [(self._placeholder, None), *((word, word) for word in condition.choices)]
            box = combo(choices, self.changed.emit, condition.label)
            box.setToolTip(f"{meaning}.")
            return box
        field = line_edit(condition.label, self._placeholder)
        if condition.scale != 1:  # the meaning speaks of the number held, not of the one shown
            meaning = meaning.partition(",")[0]
        field.setToolTip(f"<p>{meaning}. {_OTHER_FORMS.get(condition.name, '')}</p>")
        field.editingFinished.connect(self._finished)
        return field

    def _finished(self) -> None:
        lines = (field for field in self.fields.values() if isinstance(field, QLineEdit))
        if any(line.isModified() for line in lines):
            self.changed.emit()

    def label(self, name: str) -> str:
        """With the unit of a bare number, as in "Size [mm]"."""
        condition = CONDITIONS[name]
        return f"{condition.label} [{condition.unit}]" if condition.unit else condition.label

    def add_to(self, form: QFormLayout) -> None:
        for name, field in self.fields.items():
            form.addRow(self.label(name), field)

    def set_conditions(self, conditions: Conditions) -> None:
        self._shown = conditions
        for name, field in self.fields.items():
            if isinstance(field, QComboBox):
                choose(field, conditions.get(name))
            else:
                field.setText(_text(CONDITIONS[name], conditions.get(name)))

    def set_defaults(self, defaults: Conditions) -> None:
        """Show in the empty fields what holds while they stay empty."""
        for name, field in self.fields.items():
            hint = _text(CONDITIONS[name], defaults.get(name), digits=4) or self._placeholder
            if isinstance(field, QComboBox):
                field.setItemText(0, f"({hint})" if name in defaults else hint)
            else:
                field.setPlaceholderText(hint)

    def conditions(self) -> Conditions:
        """Those last set, with the user's edits. What was not edited keeps every digit.

        Raises:
            InputError: If a field cannot be read. The message names it.
        """
        values: dict[str, object] = dict(self._shown)
        values |= {name: self._value(name) for name in self.fields}
        new_humidity = values.get("humidity") not in (None, self._shown.get("humidity"))
        if new_humidity and values.get("exposure") == self._shown.get("exposure"):
            values["exposure"] = None  # or "sealed" would discard the humidity just typed
        return Conditions(**values)

    def _value(self, name: str) -> ConditionValue | None:
        field, shown = self.fields[name], self._shown.get(name)
        if isinstance(field, QComboBox):
            return field.currentData()
        text = field.text().strip()
        if text == _text(CONDITIONS[name], shown):
            return shown
        try:
            return parse_condition(name, text) if text else None
        except InputError as problem:
            if options_in(problem.message):
                raise
            raise InputError(option(name) + ": " + problem.message) from None


def _text(condition: Condition, value: ConditionValue | None, digits: int = 10) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    number = condition.scale * value
    # A bare number up to 1 is read as a fraction, so a small percentage needs its sign.
    needs_unit = condition.scale != 1 and number <= 1
    return f"{number:.{digits}g} {condition.unit}" if needs_unit else f"{number:.{digits}g}"
