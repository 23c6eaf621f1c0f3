"""The settings that apply to every model's fit. Times are in the display's unit."""

from collections.abc import Callable, Mapping
from enum import StrEnum

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.labels import choice_label, field_label
from creepfit_gui.core.units import DAYS_PER
from creepfit_gui.fitting.settings import CHOICES, PRESETS, FitSettings
from creepfit_gui.gui.widgets import (
    check_box,
    choose,
    combo,
    line_edit,
    number_text,
    plain_label,
    row,
    silenced,
)
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.models.declaration import TimeGrid
from creepfit_gui.reading.notation.entry import parse_amounts, parse_optional, parse_whole


class _Times(StrEnum):
    """How the times of a chain are chosen."""

    GRID = "Evenly in log time"
    TERMS = "A number of free times"
    TOLERANCE = "The fewest for a tolerance"
    LIST = "As listed"


_TIMES_LABELS = {
    _Times.GRID: "Per decade",
    _Times.TERMS: "Terms",
    _Times.TOLERANCE: "Tolerance [%]",
    _Times.LIST: "Times [{unit}]",
}
_FIRST_ENTRIES = {_Times.TERMS: "4", _Times.TOLERANCE: "1", _Times.LIST: "0.1; 1; 10; 100"}
_OPTIONS = {"temperature": "thermal"}
"""What messages call a setting, where that is not its own name."""
_Changes = Mapping[str, object]


class SettingsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._shown: object = None
        self.boxes: dict[str, QComboBox] = {}
        self.ticks: dict[str, QCheckBox] = {}
        self.form = form = QFormLayout(self)
        self._choice("preset", [("none", None), *((name, name) for name in PRESETS)])
        self._choice("weights")
        self._tick("robust", "Outliers count for less (Cauchy loss)")
        self._tick("binning", "Average a dense record into bins that are equal in log time")
        self.from_field = self._field("Fit from", "first", self._typed_range)
        self.to_field = self._field("Fit to", "last", self._typed_range)
        self._range_label, self._mode_label, self._span_label = (
            plain_label(wrap=False) for _ in range(3)
        )
        form.addRow(self._range_label, row(self.from_field, "to", self.to_field))
        self.mode_box = combo([(mode, mode.value) for mode in _Times], self._set_mode, "Times τ")
        form.addRow("Times τ", self.mode_box)
        self.mode_field = self._field("Times τ", "1", self._typed_times)
        form.addRow(self._mode_label, self.mode_field)
        self.shortest_field = self._field("Shortest τ", "from data", self._typed_times)
        self.longest_field = self._field("Longest τ", "from data", self._typed_times)
        self._span = row(self.shortest_field, "to", self.longest_field)
        form.addRow(self._span_label, self._span)
        self._choice("elastic")
        self._choice("temperature")
        self._hint = plain_label()
        self._hint.setEnabled(False)
        form.addRow(self._hint)
        workspace.settled.connect(self.refresh)
        self.refresh()

    def _choice(self, name: str, choices: list[tuple[str, str | None]] | None = None) -> None:
        def chosen() -> None:
            self._change(lambda: {name: self.boxes[name].currentData()})

        label = field_label(_OPTIONS.get(name, name))
        choices = choices or [(choice_label(_OPTIONS.get(name, name), c), c) for c in CHOICES[name]]
        self.boxes[name] = combo(choices, chosen, label)
        self.form.addRow(label, self.boxes[name])

    def _tick(self, name: str, meaning: str) -> None:
        self.ticks[name] = check_box(field_label(name), meaning)
        self.ticks[name].toggled.connect(lambda on: self._change(lambda: {name: on}))
        self.form.addRow("", self.ticks[name])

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
        for name, box in self.boxes.items():
            choose(box, getattr(settings, name))
        for name, tick in self.ticks.items():
            with silenced(tick):
                tick.setChecked(getattr(settings, name))
        self._range_label.setText(f"Durations [{unit}]")
        self.from_field.setText(self._time_text(settings.from_duration))
        self.to_field.setText(self._time_text(settings.to_duration))
        self._show_times(settings, unit)
        self.boxes["elastic"].setEnabled(settings.preset is None)
        usual = "To give a curve a weight, double-click it in the data list."
        self._hint.setText(f"{PRESETS[settings.preset].about}." if settings.preset else usual)

    def _show_times(self, settings: FitSettings, unit: str) -> None:
        if settings.terms:
            mode, text = _Times.TERMS, str(settings.terms)
        elif settings.tolerance:
            mode, text = _Times.TOLERANCE, number_text(100 * settings.tolerance)
        elif settings.grid.times:
            mode, text = _Times.LIST, "; ".join(map(self._time_text, settings.grid.times))
        else:
            mode, text = _Times.GRID, number_text(settings.grid.per_decade)
        choose(self.mode_box, mode)
        self._mode_label.setText(_TIMES_LABELS[mode].format(unit=unit))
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
        return {
            "from_duration": self._days(self.from_field),
            "to_duration": self._days(self.to_field),
        }

    def _set_mode(self) -> None:
        self.mode_field.setText(_FIRST_ENTRIES.get(self.mode_box.currentData(), ""))
        self._change(self._typed_times)

    def _typed_times(self) -> _Changes:
        mode, text = _Times(self.mode_box.currentData()), self.mode_field.text().strip()
        usual = {"grid": TimeGrid(), "terms": None, "tolerance": None}
        if mode is _Times.GRID:
            grid = TimeGrid(
                shortest=self._days(self.shortest_field),
                longest=self._days(self.longest_field),
                per_decade=parse_whole(text) if text else None,
            )
            return usual | {"grid": grid}
        if mode is _Times.TERMS:
            return usual | {"terms": parse_whole(text) if text else None}
        if mode is _Times.TOLERANCE:
            return usual | {"tolerance": parse_optional("number", text, bare=0.01)}
        return usual | {"grid": TimeGrid(parse_amounts("duration", text, bare=self._unit_days))}
