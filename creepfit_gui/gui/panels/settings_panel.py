"""The panel of the settings that apply to every model's fit. Times are in the display's unit."""

from collections.abc import Callable, Mapping
from enum import StrEnum

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import Option
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.fitting.settings import PRESETS, SETTING_OPTIONS, FitSettings
from creepfit_gui.gui.option_fields import OptionField
from creepfit_gui.gui.widgets import (
    choose,
    combo,
    line_edit,
    number_text,
    plain_label,
    row,
    silenced,
)
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.reading.notation.entry import parse_amounts, parse_optional


class _Times(StrEnum):
    """How the times of a chain are chosen."""

    GRID = "Evenly in log time"
    TERMS = "A number of free times"
    TOLERANCE = "The fewest for a tolerance"
    LIST = "As listed"


_OPTION_OF = {
    _Times.GRID: SETTING_OPTIONS["per_decade"],
    _Times.TERMS: SETTING_OPTIONS["terms"],
    _Times.TOLERANCE: SETTING_OPTIONS["tolerance"],
    _Times.LIST: SETTING_OPTIONS["times"],
}
_OF_TIMES = ("time_range", *(known.name for known in _OPTION_OF.values()))
"""The options that set a chain's times. They exclude each other, so they share their fields."""
_FIRST_ENTRIES = {_Times.TERMS: "4", _Times.TOLERANCE: "1", _Times.LIST: "0.1; 1; 10; 100"}
_Changes = Mapping[str, object]


class SettingsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._shown: object = None
        self.fields: dict[str, OptionField] = {}
        self.form = QFormLayout(self)
        for name, known in SETTING_OPTIONS.items():
            if name == "fit_range":
                self._add_range()
            elif name == "times":
                self._add_times()
            elif name not in _OF_TIMES:
                self._add_option(known)
        self._hint = plain_label()
        self._hint.setEnabled(False)
        self.form.addRow(self._hint)
        workspace.settled.connect(self.refresh)
        self.refresh()

    def _add_option(self, known: Option) -> None:
        field = self.fields[known.name] = OptionField(known, self)
        field.finished.connect(lambda: self._change(lambda: {known.name: field.value()}))
        field.add_to(self.form)

    def _add_range(self) -> None:
        self.from_field = self._field("Fit from", "first", self._typed_range)
        self.to_field = self._field("Fit to", "last", self._typed_range)
        self._range_label = plain_label(wrap=False)
        self.form.addRow(self._range_label, row(self.from_field, "to", self.to_field))

    def _add_times(self) -> None:
        self._mode_label, self._span_label = plain_label(wrap=False), plain_label(wrap=False)
        self.mode_box = combo([(mode, mode.value) for mode in _Times], self._set_mode, "Times τ")
        self.form.addRow("Times τ", self.mode_box)
        self.mode_field = self._field("Times τ", "1", self._typed_times)
        self.form.addRow(self._mode_label, self.mode_field)
        self.shortest_field = self._field("Shortest τ", "from data", self._typed_times)
        self.longest_field = self._field("Longest τ", "from data", self._typed_times)
        self._span = row(self.shortest_field, "to", self.longest_field)
        self.form.addRow(self._span_label, self._span)

    def _field(self, name: str, hint: str, typed: Callable[[], _Changes]) -> QLineEdit:
        field = line_edit(name, hint)
        field.editingFinished.connect(lambda: self._change(typed) if field.isModified() else None)
        return field

    @property
    def _unit_days(self) -> float:
        return DAYS_PER[self.workspace.display.time_unit]

    def _time_text(self, days: float | None) -> str:
        return number_text(None if days is None else days / self._unit_days)

    def refresh(self) -> None:
        settings, unit = self.workspace.project.settings, self.workspace.display.time_unit
        if (settings, unit) == self._shown:
            return
        self._shown = (settings, unit)
        for name, field in self.fields.items():
            with silenced(field):
                field.set_value(getattr(settings, name))
        self._range_label.setText(f"Durations [{unit}]")
        self.from_field.setText(self._time_text(settings.fit_range[0]))
        self.to_field.setText(self._time_text(settings.fit_range[1]))
        self._show_times(settings, unit)
        self.fields["elastic"].entry.setEnabled(settings.preset is None)
        usual = "To give a curve a weight, double-click it in the data list."
        self._hint.setText(f"{PRESETS[settings.preset].about}." if settings.preset else usual)

    def _show_times(self, settings: FitSettings, unit: str) -> None:
        if settings.terms:
            mode, text = _Times.TERMS, str(settings.terms)
        elif settings.tolerance:
            mode, text = _Times.TOLERANCE, number_text(100 * settings.tolerance)
        elif settings.times:
            mode, text = _Times.LIST, "; ".join(map(self._time_text, settings.times))
        else:
            mode, text = _Times.GRID, number_text(settings.per_decade)
        choose(self.mode_box, mode)
        self._mode_label.setText(_OPTION_OF[mode].title_with_unit.replace("[d]", f"[{unit}]"))
        self.mode_field.setText(text)
        self._span_label.setText(f"Range of τ [{unit}]")
        self.form.setRowVisible(self._span, mode is _Times.GRID)
        self.shortest_field.setText(self._time_text(settings.grid.shortest))
        self.longest_field.setText(self._time_text(settings.grid.longest))
        for widget in (self.mode_box, self.mode_field, self.shortest_field, self.longest_field):
            widget.setEnabled(settings.preset is None)

    def _change(self, changes: Callable[[], _Changes]) -> None:
        try:
            self.workspace.edit_settings("Change the settings", **changes())
        except InputError as problem:
            self.workspace.complained.emit(problem.message)
        self._shown = None
        self.refresh()

    def _days(self, field: QLineEdit) -> float | None:
        return parse_optional("duration", field.text(), bare=self._unit_days)

    def _typed_range(self) -> _Changes:
        return {"fit_range": (self._days(self.from_field), self._days(self.to_field))}

    def _set_mode(self) -> None:
        self.mode_field.setText(_FIRST_ENTRIES.get(self.mode_box.currentData(), ""))
        self._change(self._typed_times)

    def _typed_times(self) -> _Changes:
        mode, text = _Times(self.mode_box.currentData()), self.mode_field.text().strip()
        changes: dict[str, object] = dict.fromkeys(_OF_TIMES)
        if mode is _Times.GRID:
            changes["time_range"] = self._days(self.shortest_field), self._days(self.longest_field)
        if mode is _Times.LIST:
            changes["times"] = parse_amounts("duration", text, bare=self._unit_days)
        elif text:
            changes[_OPTION_OF[mode].name] = _OPTION_OF[mode].parse(text, in_field=True)
        return changes
