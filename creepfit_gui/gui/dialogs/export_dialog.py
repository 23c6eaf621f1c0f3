"""The export dialog: the choices, the text as it will be saved, and its curve over the model's."""

import html
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFontDatabase, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QSplitter,
    QTabWidget,
    QTextBrowser,
    QTreeView,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.charts.exported import export_drawing
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.labels import field_label
from creepfit_gui.core.messages import for_window, option
from creepfit_gui.core.units import DAYS_PER, MPA_PER
from creepfit_gui.core.wording import percent
from creepfit_gui.export.block import Block, export_block
from creepfit_gui.export.declaration import AgingSupport, Format
from creepfit_gui.export.material import wants_shrinkage
from creepfit_gui.export.options import DEFAULT_TOLERANCE, ExportOptions
from creepfit_gui.export.registry import FORMATS, formats_by_solver
from creepfit_gui.export.request import default_span, first_age, has_model
from creepfit_gui.export.text import identifier
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.gui.dialogs.prompts import choose_target
from creepfit_gui.gui.jobs import Jobs
from creepfit_gui.gui.option_fields import ConditionFields, member_conditions
from creepfit_gui.gui.plotting.figure import Figure
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import check_box, choose, combo, plain_label, silenced
from creepfit_gui.reading.notation.entry import parse_amount, parse_plain, parse_whole

_TYPING_PAUSE_MS = 120


class ExportDialog(QDialog):
    """`block` is None while it is being computed or cannot be made, and then nothing can be
    copied or saved. `format` and `options` are the last choices that were valid."""

    def __init__(
        self,
        result: FitResult,
        parent: QWidget | None = None,
        format: str | None = None,
        options: ExportOptions | None = None,
    ) -> None:
        self.block: Block | None = None
        self.problem = ""
        super().__init__(parent)
        self._fit = result
        self.setWindowTitle(f"Export {result.material().model.name}")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.form = ExportForm(result, format, options or ExportOptions())
        self.format_box = self.form.format_box
        self.format, self.options = self.format_box.format.id, self.form.options()
        self.text_view, self.companion_view = _code_view("Text"), _code_view("Second file")
        self.files = QTabWidget(tabBarAutoHide=True, documentMode=True)
        self.files.addTab(self.text_view, "Material")
        self.figure = Figure()
        self.messages = QTextBrowser(openLinks=False)
        self.messages.setAccessibleName("Warnings and notes")
        self.status = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.better_button = QPushButton(autoDefault=False)
        self.better_button.clicked.connect(self._take_better_format)
        self._lay_out()

        self._jobs = Jobs(self)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._convert)
        self.form.changed.connect(self._choices_changed)
        self._choices_changed()

    def _lay_out(self) -> None:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy_button = buttons.addButton("&Copy", QDialogButtonBox.ButtonRole.ActionRole)
        self.save_button = buttons.addButton("&Save…", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.setDefault(True)
        self.copy_button.clicked.connect(self.copy)
        self.save_button.clicked.connect(self._ask_and_save)
        buttons.rejected.connect(self.reject)
        evidence = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        evidence.addWidget(self.figure)
        evidence.addWidget(self.messages)
        evidence.setSizes([440, 190])
        self.figure.setMinimumSize(300, 220)
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.files)
        panes.addWidget(evidence)
        panes.setSizes([600, 400])
        top, middle, bottom, whole = QHBoxLayout(), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        label = QLabel("&Format")
        label.setBuddy(self.format_box)
        top.addWidget(label)
        top.addWidget(self.format_box)
        top.addWidget(self.form.standing, 1)
        top.addWidget(self.better_button)
        middle.addWidget(self.form)
        middle.addWidget(panes, 1)
        bottom.addWidget(self.status, 1)
        bottom.addWidget(buttons)
        whole.addLayout(top)
        whole.addLayout(middle, 1)
        whole.addLayout(bottom)
        room = self.screen().availableGeometry()
        self.resize(min(1400, room.width() - 40), min(720, room.height() - 80))

    def copy(self) -> None:
        """The file that is showing."""
        if self.block is not None:
            second = self.block.companion if self.files.currentIndex() else None
            QApplication.clipboard().setText(second[1] if second else self.block.text)
            self.status.setText("Copied.")

    def save_to(self, path: str | Path) -> None:
        if self.block is None:
            return
        try:
            names = " and ".join(file.name for file in self.block.save(path))
        except InputError as problem:
            self.status.setText("Not saved.")
            self._show_messages(problem.message)
        else:
            self.status.setText(f"Saved {names}.")
            self._show_messages()

    def done(self, outcome: int) -> None:
        self._pause.stop()
        self._jobs.cancel()
        super().done(outcome)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and (self.block or self.problem):
            self._show_messages()

    def _ask_and_save(self) -> None:
        format = FORMATS[self.format]
        kinds = {format.suffix: format.name}
        if format.workbook:
            kinds[".xlsx"] = "Excel workbook"
        stem = identifier(self.options.name)
        if self.options.band is not None:
            stem += f"_{self.options.band}"
        if path := choose_target(self, "Save", stem, kinds):
            self.save_to(path)

    def _choices_changed(self) -> None:
        self._jobs.cancel()
        self._pause.stop()
        self._set_block(None)
        self.format = self.format_box.format.id
        try:
            self.options = self.form.options()
        except InputError as problem:
            self._failed(problem.message)
            return
        self.status.setText("Converting…")
        self._pause.start()

    def _convert(self) -> None:
        fit, format, options = self._fit, self.format, self.options
        self._jobs.start(
            "export",
            lambda job: export_block(fit, format, options, job),
            self._converted,
            self._failed,
        )

    def _set_block(self, block: Block | None, problem: str = "") -> None:
        self.block, self.problem = block, problem
        for widget in (self.copy_button, self.save_button, self.files):
            widget.setEnabled(block is not None)
        better = block.better if block else None
        self.better_button.setVisible(better is not None)
        if better is not None:
            self.better_button.setText(f"&Use {FORMATS[better.id].name}")
            self.better_button.setToolTip(better.loss)

    def _take_better_format(self) -> None:
        if self.block is not None and self.block.better is not None:
            self.format_box.choose(self.block.better.id)

    def _converted(self, block: Block) -> None:
        self._set_block(block)
        place = self.text_view.verticalScrollBar().value()
        self.text_view.setPlainText(block.text)
        self.text_view.verticalScrollBar().setValue(place)
        if block.companion:
            self.companion_view.setPlainText(block.companion[1])
            if self.files.count() == 1:
                self.files.addTab(self.companion_view, block.companion[0])
        else:
            self.files.removeTab(1)
        self.figure.draw(export_drawing(block.comparison, self.options, self._fit))
        self.status.clear()
        self._show_messages()

    def _failed(self, problem: str) -> None:
        self._set_block(None, problem)
        self.text_view.clear()
        self.files.removeTab(1)
        self.figure.draw(Drawing(message="Nothing to export with these choices."))
        self.status.clear()
        self._show_messages()

    def _show_messages(self, failure: str = "") -> None:
        theme, block = current_theme(), self.block
        paragraphs = [(theme.bad, failure or self.problem)]
        if block is not None:
            verdict = theme.good if block.error <= block.error_limit else theme.bad
            paragraphs.append((verdict, f"Largest error, read back: {percent(block.error)}"))
            if block.better is not None:
                offer = f"“{FORMATS[block.better.id].name}” carries the whole material."
                paragraphs.append((theme.caution, f"{block.better.loss} {offer}"))
            paragraphs += [(theme.caution, "Warning: " + warning) for warning in block.warnings]
            paragraphs += [(theme.text, note) for note in block.notes]
        self.messages.setHtml(
            "".join(
                f'<p style="color:{colour}; margin:3px 0">{_rich(text)}</p>'
                for colour, text in paragraphs
                if text
            )
        )


def _rich(message: str) -> str:
    return html.escape(for_window(message)).replace(" %", "&nbsp;%")


def _code_view(name: str) -> QPlainTextEdit:
    view = QPlainTextEdit(readOnly=True)
    view.setAccessibleName(name)
    view.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return view


# The choices of the export dialog.

_PER_CENT, _MICRO = 0.01, 1e-6
_LEAST_EXPANSION = 0.01
"""[1e-6/K]; a smaller number was meant per kelvin."""


@dataclass(frozen=True)
class _Number:
    parse: Callable[[str], float]
    unit: str = ""
    size: float = 1.0
    """Of the unit that it is shown in."""
    tip: str = ""


def _parse_expansion(text: str) -> float:
    number = parse_plain(text)
    if 0 < abs(number) < _LEAST_EXPANSION:
        raise InputError(f"'{text}' is too small. The field counts in 10⁻⁶/K: about 10.")
    return number * _MICRO


_days = partial(parse_amount, "duration")
_NUMBERS = {
    "age": _Number(_days, "d", tip="In a solver that ages, also the age when the run starts"),
    "from_duration": _Number(_days, "d", tip="Creep that is over by then counts as elastic"),
    "to_duration": _Number(_days, "d", tip="By default the design life. You may type “100 years”."),
    "tolerance": _Number(
        partial(parse_amount, "number", bare=_PER_CENT),
        "%",
        _PER_CENT,
        "The chain gets the fewest units that stay within this error",
    ),
    "poisson": _Number(parse_plain),
    "expansion": _Number(_parse_expansion, "10⁻⁶/K", _MICRO, "About 10 for concrete"),
    "number": _Number(parse_whole),
}
_SWITCH_TIPS = {
    "shrinkage": "The member's mean shrinkage, from the start of the run on",
    "native": "The solver has a version of this model. Clear this to convert it like any other.",
    "constant_bulk": "Only shear creeps. Otherwise the Poisson ratio is constant, as for concrete.",
    "deck": "A complete input file, with the result to expect",
}
_CHOICES: dict[str, list[tuple[str, str | None]]] = {
    "stress_unit": [(unit, unit) for unit in MPA_PER],
    "time_unit": [(unit, unit) for unit in DAYS_PER],
    "match": [("as measured", None), ("creep", "creep"), ("relaxation", "relaxation")],
    "band": [("best estimate", None), ("low creep", "low"), ("high creep", "high")],
}
_CHOICE_TIPS = {
    "match": "A chain that does not age cannot have both the creep and the relaxation of an aging "
    "model.\nChoose creep for held loads, and relaxation for imposed deformations.",
    "band": "An end of the 90 % band of creep and shrinkage, for a sensitivity run",
}
_ORDER = (
    *("stress_unit", "time_unit", "age", "from_duration", "to_duration", "match", "tolerance"),
    *("band", "poisson", "expansion", "name", "number", "note"),
    *_SWITCH_TIPS,
)


class ExportForm(QTabWidget):
    """Shows only the choices that mean something for this fit in this format. The owner places
    `format_box` and `standing`."""

    changed = Signal()

    def __init__(self, result: FitResult, format: str | None, options: ExportOptions) -> None:
        super().__init__(documentMode=True)
        self._fit, self._given = result, options
        self._shrinkage = options.shrinkage
        self.format_box, self.standing = FormatBox(format), plain_label()
        self.boxes = {name: self._box(name) for name in _CHOICES}
        self.texts = {name: QLineEdit(getattr(options, name)) for name in ("name", "note")}
        self.switches = {name: self._switch(name) for name in _SWITCH_TIPS}
        self._age_box = self._tested_ages()
        self.numbers = {name: self._number_field(name) for name in _NUMBERS}
        self.member = ConditionFields(self, member_conditions(), placeholder="as tested")
        self.member.set_conditions(options.member)
        self.member.set_defaults(result.material().conditions)
        self._widgets: dict[str, QWidget] = {
            **self.boxes,
            **self.texts,
            **self.switches,
            **self.numbers,
            "age": self._age_box,
        }
        self._lay_out()
        self._show_what_applies()
        self._connect()

    def _box(self, name: str) -> QComboBox:
        box = combo(_CHOICES[name], self._edited, field_label(name))
        box.setToolTip(_CHOICE_TIPS.get(name, ""))
        choose(box, getattr(self._given, name))
        return box

    def _switch(self, name: str) -> QCheckBox:
        checked = bool(getattr(self._given, name))
        return check_box(field_label(name), _SWITCH_TIPS[name], checked=checked)

    def _tested_ages(self) -> QComboBox:
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setCompleter(None)  # type: ignore[arg-type]  # or typing 2 would give 28
        box.addItems([f"{age:.10g}" for age in self._fit.coverage.ages])
        return box

    def _number_field(self, name: str) -> QLineEdit:
        shortest, longest = default_span(self._fit, self._given.design_life)
        defaults = {
            "age": first_age(self._fit),
            "from_duration": shortest,
            "to_duration": longest,
            "tolerance": DEFAULT_TOLERANCE,
            "poisson": ExportOptions.poisson,
            "number": ExportOptions.number,
        }
        field = self._age_box.findChildren(QLineEdit)[0] if name == "age" else QLineEdit()
        number, value = _NUMBERS[name], getattr(self._given, name)
        field.setToolTip(number.tip)
        hint = f"{defaults[name] / number.size:.6g}" if name in defaults else "off"
        field.setPlaceholderText(hint)
        field.setText("" if value is None else f"{value / number.size:.10g}")
        return field

    def _lay_out(self) -> None:
        options_page, member_page = QWidget(), QWidget()
        self._rows, member_rows = QFormLayout(options_page), QFormLayout(member_page)
        for name in _ORDER:
            unit = _NUMBERS[name].unit if name in _NUMBERS else ""
            label = f"{field_label(name)} [{unit}]" if unit else field_label(name)
            if name in self.switches:
                self._rows.addRow(self.switches[name])
            else:
                self._rows.addRow(label, self._widgets[name])
        self.member.add_to(member_rows)
        member_rows.addRow(plain_label("A change here holds for this export only."))
        for rows in (self._rows, member_rows):
            rows.setContentsMargins(0, 8, 4, 0)
        self.addTab(options_page, "&Options")
        self.addTab(member_page, "&Member")
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 48)

    def _connect(self) -> None:
        self.format_box.currentIndexChanged.connect(self._edited)
        self.member.changed.connect(self._edited)
        for field in (*self.numbers.values(), *self.texts.values(), *self.member.fields.values()):
            if isinstance(field, QLineEdit):
                field.textChanged.connect(self._edited)
        self.switches["shrinkage"].toggled.connect(self._choose_shrinkage)
        for switch in self.switches.values():
            switch.toggled.connect(self._edited)

    def options(self) -> ExportOptions:
        """Hidden fields have their defaults.

        Raises:
            InputError: If a field cannot be read. The message names it.
        """
        shown = [name for name in _ORDER if not self._widgets[name].isHidden()]
        chosen = {name: self._value(name) for name in shown}
        is_frozen = (
            self.format_box.format.aging is AgingSupport.LOST and self._fit.material().is_aging
        )
        if is_frozen and chosen.get("age") is None:
            chosen["age"] = first_age(self._fit)
        chosen["shrinkage"] = self._shrinkage
        options = ExportOptions.of(design_life=self._given.design_life, **chosen)
        return replace(options, member=self.member.conditions())

    def _value(self, name: str) -> Any:
        if name in self.boxes:
            return self.boxes[name].currentData()
        if name in self.switches:
            return self.switches[name].isChecked()
        if name in self.texts:
            return self.texts[name].text().strip() or None
        text = self.numbers[name].text().strip()
        try:
            return _NUMBERS[name].parse(text) if text else None
        except InputError as problem:
            raise InputError(option(name) + ": " + problem.message) from None

    def _choose_shrinkage(self, wanted: bool) -> None:
        self._shrinkage = wanted

    def _edited(self) -> None:
        self._show_what_applies()
        self.changed.emit()

    def _deciding_options(self) -> ExportOptions:
        """Those on which it depends which of the others apply."""
        try:
            options = ExportOptions.of(
                age=self._value("age"),
                time_unit=self._value("time_unit"),
                shrinkage=self._shrinkage,
            )
            return replace(options, member=self.member.conditions())
        except InputError:
            return ExportOptions(shrinkage=self._shrinkage)  # the dialog is reporting that field

    def _show_what_applies(self) -> None:
        format, options = self.format_box.format, self._deciding_options()
        material, shrinks = self._fit.material(options.member), wants_shrinkage(self._fit, options)
        choice_of_law = has_model(material, format, options, options.age or first_age(self._fit))
        own_law = choice_of_law and self.switches["native"].isChecked()
        aging = AgingSupport.OWN_LAW if own_law else format.aging
        has_two_forms = aging is AgingSupport.COMPLETE or (material.is_aging and not own_law)
        shown = {name: name in format.takes for name in ("number", "constant_bulk", "deck")} | {
            "time_unit": format.time_unit is None,
            "age": material.is_aging or aging is AgingSupport.OWN_LAW or shrinks,
            "match": "match" in format.takes and has_two_forms,
            "tolerance": "tolerance" in format.takes and not own_law,
            "poisson": "poisson" in format.takes or self._fit.coverage.loading != "axial",
            "expansion": "expansion" in format.takes,
            "shrinkage": "shrinkage" in format.takes or shrinks,
            "native": choice_of_law,
        }
        for name, visible in shown.items():
            self._rows.setRowVisible(self._widgets[name], visible)
        with silenced(self.switches["shrinkage"]):
            self.switches["shrinkage"].setChecked(shrinks)
        fate = f"It {aging.value}." if material.is_aging else "The fit does not age."
        self.standing.setText(f"{fate} {format.standing}")


# The list of formats, by solver, with what each does with the aging.

_COLUMNS = 3
"""The name, the aging, and the id by which headers and the command line know the format."""


class FormatBox(QComboBox):
    """Each entry's data is the id of its format. The solvers' names cannot be chosen."""

    def __init__(self, current: str | None) -> None:
        super().__init__()
        self.setAccessibleName("Format")
        rows = QStandardItemModel(0, _COLUMNS, self)
        for solver, formats in formats_by_solver().items():
            rows.appendRow(_heading(solver))
            for format in formats:
                rows.appendRow(_entry(format))
        self.setModel(rows)
        self.setView(_columns())
        self.setMaxVisibleItems(rows.rowCount())
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choose(current if current in FORMATS else next(iter(FORMATS)))

    @property
    def format(self) -> Format:
        return FORMATS[self.currentData()]

    def choose(self, id: str | None) -> None:
        self.setCurrentIndex(self.findData(id))

    def showPopup(self) -> None:
        view = self.view()
        widths = sum(map(view.sizeHintForColumn, range(_COLUMNS)))
        view.setMinimumWidth(widths + 4 * self.fontMetrics().height())
        super().showPopup()


def _heading(solver: str) -> list[QStandardItem]:
    cells = [QStandardItem(solver), QStandardItem(), QStandardItem()]
    font = cells[0].font()
    font.setBold(True)
    cells[0].setFont(font)
    for cell in cells:
        cell.setFlags(Qt.ItemFlag.NoItemFlags)
    return cells


def _entry(format: Format) -> list[QStandardItem]:
    name, aging = QStandardItem(format.name), QStandardItem(format.aging.value)
    name.setData(format.id, Qt.ItemDataRole.UserRole)
    theme = current_theme()
    colours = {AgingSupport.COMPLETE: theme.good, AgingSupport.LOST: theme.caution}
    if format.aging in colours:
        aging.setForeground(QColor(colours[format.aging]))
    id = QStandardItem(format.id)
    id.setForeground(QColor(theme.faint))
    return [name, aging, id]


def _columns() -> QTreeView:
    view = QTreeView(rootIsDecorated=False, headerHidden=True, allColumnsShowFocus=True)
    view.setStyleSheet("QTreeView::item { padding: 2px 4px; }")
    view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    return view
