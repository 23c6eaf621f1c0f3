"""The export dialog: the choices, the text as it will be saved, and its curve over the model's."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFontDatabase, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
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
from creepfit_gui.core.options import Option, for_window
from creepfit_gui.core.wording import percent
from creepfit_gui.export.block import Block, export_block
from creepfit_gui.export.declaration import AgingSupport, Format
from creepfit_gui.export.material import wants_shrinkage
from creepfit_gui.export.options import DEFAULT_TOLERANCE, EXPORT_OPTIONS, ExportOptions
from creepfit_gui.export.registry import FORMATS, formats_by_solver
from creepfit_gui.export.request import default_span, first_age, has_model
from creepfit_gui.export.text import identifier
from creepfit_gui.fitting.result import FitResult
from creepfit_gui.gui.dialogs.prompts import choose_target
from creepfit_gui.gui.jobs import Jobs
from creepfit_gui.gui.option_fields import ConditionFields, OptionField
from creepfit_gui.gui.plotting.figure import Figure
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import paragraph_html, plain_label, remarks_html, silenced
from creepfit_gui.reading.option_kinds import member_options

_TYPING_PAUSE_MS = 120


class ExportDialog(QDialog):
    """The dialog that turns a fit into a solver block, to copy or save.

    `block` is None while it is being computed or cannot be made, and then nothing can be copied or
    saved. `format` and `options` are the last choices that were valid.
    """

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
        top.addWidget(self.form.how_verified, 1)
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
        """Copy the text of the file that is showing to the clipboard."""
        if self.block is not None:
            second = self.block.companion if self.files.currentIndex() else None
            QApplication.clipboard().setText(second.text if second else self.block.text)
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
            self.companion_view.setPlainText(block.companion.text)
            if self.files.count() == 1:
                self.files.addTab(self.companion_view, "")
            self.files.setTabText(1, block.companion.name)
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
        first = "".join(
            paragraph_html(for_window(text), colour) for colour, text in paragraphs if text
        )
        self.messages.setHtml(first + remarks_html(block.remarks if block else ()))


def _code_view(name: str) -> QPlainTextEdit:
    view = QPlainTextEdit(readOnly=True)
    view.setAccessibleName(name)
    view.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return view


# The form of export options.


class ExportForm(QTabWidget):
    """The form of export options. It shows only those that apply to this fit in this format.

    The owner places `format_box` and `how_verified`, the label that says how the format treats
    aging and how thoroughly it has been tested.
    """

    changed = Signal()

    def __init__(self, result: FitResult, format: str | None, options: ExportOptions) -> None:
        super().__init__(documentMode=True)
        self._fit, self._given = result, options
        self._shrinkage = options.shrinkage
        self.format_box, self.how_verified = FormatBox(format), plain_label()
        self.fields = {
            name: self._field(known)
            for name, known in EXPORT_OPTIONS.items()
            if not known.python_only
        }
        self._show_defaults()
        self.member = ConditionFields(self, member_options(), placeholder="as tested")
        self.member.set_conditions(options.member)
        self.member.set_defaults(result.material().conditions)
        self._lay_out()
        self._show_what_applies()
        self.format_box.currentIndexChanged.connect(self._edited)
        self.fields["shrinkage"].edited.connect(self._choose_shrinkage)
        for field in (*self.fields.values(), *self.member.fields.values()):
            field.edited.connect(self._edited)

    def _field(self, known: Option) -> OptionField:
        if known.name == "age":
            tested = tuple(map(known.field_text, self._fit.coverage.ages))
            known = replace(known, kind=replace(known.kind, suggestions=tested))
        field = OptionField(known, self)
        field.set_value(getattr(self._given, known.name))
        return field

    def _show_defaults(self) -> None:
        shortest, longest = default_span(self._fit, self._given.design_life)
        defaults = {
            "age": first_age(self._fit),
            "from_duration": shortest,
            "to_duration": longest,
            "tolerance": DEFAULT_TOLERANCE,
            "poisson": ExportOptions.poisson,
            "number": ExportOptions.number,
        }
        for name, value in defaults.items():
            field = self.fields[name]
            field.set_hint(field.option.field_text(value))

    def _lay_out(self) -> None:
        options_page, member_page = QWidget(), QWidget()
        self._rows, member_rows = QFormLayout(options_page), QFormLayout(member_page)
        for field in self.fields.values():
            field.add_to(self._rows)
        self.member.add_to(member_rows)
        member_rows.addRow(plain_label("A change here holds for this export only."))
        for rows in (self._rows, member_rows):
            rows.setContentsMargins(0, 8, 4, 0)
        self.addTab(options_page, "&Options")
        self.addTab(member_page, "&Member")
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 48)

    def options(self) -> ExportOptions:
        """The options as entered. Hidden fields have their defaults.

        Raises:
            InputError: If a field cannot be read. The message names it.
        """
        chosen = {name: f.value() for name, f in self.fields.items() if not f.entry.isHidden()}
        is_frozen = (
            self.format_box.format.aging is AgingSupport.LOST and self._fit.material().is_aging
        )
        if is_frozen and chosen.get("age") is None:
            chosen["age"] = first_age(self._fit)
        chosen["shrinkage"] = self._shrinkage
        options = ExportOptions.of(design_life=self._given.design_life, **chosen)
        return replace(options, member=self.member.conditions())

    def _choose_shrinkage(self) -> None:
        self._shrinkage = self.fields["shrinkage"].value()

    def _edited(self) -> None:
        self._show_what_applies()
        self.changed.emit()

    def _deciding_options(self) -> ExportOptions:
        """The options that decide which of the others apply."""
        try:
            options = ExportOptions.of(
                age=self.fields["age"].value(),
                time_unit=self.fields["time_unit"].value(),
                shrinkage=self._shrinkage,
            )
            return replace(options, member=self.member.conditions())
        except InputError:
            return ExportOptions(shrinkage=self._shrinkage)  # the dialog is reporting that field

    def _show_what_applies(self) -> None:
        format, options = self.format_box.format, self._deciding_options()
        material, shrinks = self._fit.material(options.member), wants_shrinkage(self._fit, options)
        choice_of_law = has_model(material, format, options, options.age or first_age(self._fit))
        own_law = choice_of_law and self.fields["native"].value()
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
            self._rows.setRowVisible(self.fields[name].entry, visible)
        with silenced(self.fields["shrinkage"]):
            self.fields["shrinkage"].set_value(shrinks)
        fate = f"It {aging.value}." if material.is_aging else "The fit does not age."
        self.how_verified.setText(f"{fate} {format.how_verified}")


# The list of formats, by solver, with what each does with the aging.

_COLUMNS = 3
"""The number of columns: name, aging, and the id that headers and the command line use."""


class FormatBox(QComboBox):
    """The list of formats. An entry's data is its format's id; solver names cannot be chosen."""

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
