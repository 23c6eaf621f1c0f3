"""The dialog that settles how a file is read, and the one that shows how it was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QPushButton,
    QSplitter,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.charts.readings import draw_readings
from creepfit_gui.core.conditions import CONDITIONS
from creepfit_gui.core.errors import InputError, Question
from creepfit_gui.core.messages import Message, OptionPart, options_in
from creepfit_gui.core.options import for_window
from creepfit_gui.core.remarks import Remark, caution, remark_texts
from creepfit_gui.core.wording import counted, listed
from creepfit_gui.gui.dialogs.import_file import FileView
from creepfit_gui.gui.dialogs.import_options import ImportField, OptionsForm, field_grid
from creepfit_gui.gui.jobs import Job, Jobs
from creepfit_gui.gui.plotting.figure import Figure
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import ok_and_cancel, plain_label, tooltip
from creepfit_gui.project.document import Dataset
from creepfit_gui.reading.account import Account
from creepfit_gui.reading.options import ReadOptions, reading_options
from creepfit_gui.reading.reader import FileContents, read_source
from creepfit_gui.reading.source import Source
from creepfit_gui.reporting.evidence import file_account, without_file_name
from creepfit_gui.reporting.markup import html_of

_NO_CURVES = Drawing(message="The curves appear here once the file can be read.")
_MOMENT_OPTIONS = ("loading_time", "unloading_time", "loaded", "unloaded")
_LINES_OF_ARITHMETIC = 4
_LEAST_SHARE, _MOST_SHARE = 0.3, 0.48
"""The least and the greatest share of the height for the tables above the plots."""


@dataclass(frozen=True)
class _ReadingOutcome:
    source: Source
    result: FileContents | InputError
    drawing: Drawing = _NO_CURVES


class ImportDialog(QDialog):
    """The import dialog. After OK, `source` holds the chosen options, and `contents` the data."""

    def __init__(self, source: Source, remaining: int = 0, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.source = source
        self.contents: FileContents | None = None
        self._remaining = remaining
        self._leads_keyboard = True
        self._divider_was_moved = False
        self._jobs = Jobs(self)
        self._pause = QTimer(self, singleShot=True, interval=200)
        self._pause.timeout.connect(self._read)
        self.setWindowTitle(f"Import {source.name}")
        self._build()
        self.form.changed.connect(self._changed)
        self.form.sheet_picked.connect(self.file.show_sheet)
        self.file.columns.changed.connect(self._changed)
        self.file.sheets_found.connect(self.form.show_sheets)
        self.file.option_set.connect(self.form.set_value)
        self.file.columns_shown.connect(self._share_height)
        self._halves.splitterMoved.connect(self._note_divider)
        self.card.answered.connect(self._take_answer)
        self._changed()
        self._read()

    def _build(self) -> None:
        self.file = FileView(self.source, self)
        self.form = OptionsForm(self.source.options)
        self.card = QuestionCard(self.source.name, self.form.fields)
        self.same_for_rest = QCheckBox(self)
        self.same_for_rest.setVisible(self._remaining > 0)
        buttons = ok_and_cancel(self, "Import")
        self.ok_button = buttons.button(QDialogButtonBox.StandardButton.Ok)

        side = QWidget()
        side.setFixedWidth(self.form.tabBar().sizeHint().width() + 30)
        stack = QVBoxLayout(side)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.addWidget(self.card)
        stack.addWidget(self.form, 1)
        body, foot = QHBoxLayout(), QHBoxLayout()
        body.addLayout(self._build_evidence(), 1)
        body.addWidget(side)
        foot.addWidget(self.file.title, 1)
        foot.addWidget(self.same_for_rest)
        foot.addWidget(buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(body, 1)
        layout.addLayout(foot)
        screen = self.screen().availableSize()
        self.resize(min(1500, screen.width() - 30), min(860, screen.height() - 70))

    def _build_evidence(self) -> QVBoxLayout:
        self.figure = Figure()
        self.figure.setAccessibleName("Curves")
        self.arithmetic = plain_label()
        self.arithmetic.setStyleSheet("font-weight: bold")
        curves = QWidget()
        stack = QVBoxLayout(curves)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(2)
        heading = QLabel("<b>As read</b>")
        heading.setMinimumHeight(self.file.plot.reset_button.sizeHint().height())
        stack.addWidget(heading)
        stack.addWidget(self.figure, 1)
        plots = QSplitter(childrenCollapsible=False)
        plots.addWidget(self.file.plot)
        plots.addWidget(curves)
        plots.setSizes([5500, 4500])
        self._halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._halves.addWidget(self.file.tables)
        self._halves.addWidget(plots)
        self._halves.setSizes([3800, 6200])
        evidence = QVBoxLayout()
        evidence.addWidget(self._halves, 1)
        evidence.addWidget(self.arithmetic)
        return evidence

    def _share_height(self) -> None:
        """Give the list of columns only the height it needs, until the user moves the divider."""
        whole = sum(self._halves.sizes())
        needed = self.file.columns.needed_height() + self.file.tables.tabBar().height() + 8
        upper = round(min(max(needed, _LEAST_SHARE * whole), _MOST_SHARE * whole))
        if not self._divider_was_moved:
            self._halves.setSizes([upper, whole - upper])

    def _note_divider(self) -> None:
        self._divider_was_moved = True

    @property
    def apply_to_remaining(self) -> bool:
        return self._remaining > 0 and self.same_for_rest.isChecked()

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self._jobs.running() or self.file.busy

    def _changed(self) -> None:
        self.contents = None
        self.ok_button.setEnabled(False)
        self._jobs.cancel("read")
        self.card.show_waiting()
        self._pause.start()

    def _take_answer(self, answer: OptionPart) -> None:
        is_text = isinstance(answer.value, str)
        value = reading_options()[answer.name].parse(str(answer.value)) if is_text else answer.value
        self._leads_keyboard = True
        if answer.name == "columns":
            self.file.columns.set_entries(ReadOptions(columns=value).columns)
        else:
            self.form.set_value(answer.name, value)

    def _read(self) -> None:
        self._pause.stop()
        try:
            source = replace(self.source, options=self.form.options(self.file.columns.entries()))
        except InputError as error:
            self._show(_ReadingOutcome(self.source, error))
            return
        self.file.look_into(source)
        self._jobs.start("read", lambda job: _attempt(source, job), self._show)

    def _show(self, outcome: _ReadingOutcome) -> None:
        self.source, result = outcome.source, outcome.result
        if isinstance(result, FileContents):
            self.contents = result
            self._show_success(result)
        else:
            self.card.show_problem(result)
            if "columns" in asked_options(result):
                self.file.reveal_columns()
        self.form.show_found(_found(self.contents) if self.contents else {})
        self.figure.draw(outcome.drawing)
        self.figure.show_all()
        self.file.show_account(self.contents.account if self.contents else Account())
        self._show_arithmetic()
        self._offer_for_rest()
        self.ok_button.setEnabled(self.contents is not None)
        if self._leads_keyboard:
            self._leads_keyboard = False
            ready = self.ok_button if self.contents else self.card.first_open()
            (ready or self.card.text).setFocus()

    def _show_success(self, contents: FileContents) -> None:
        remarks, wanted = list(contents.remarks), []
        if any(curve.age is None for curve in contents.curves):
            text = "Without an age at loading, only non-aging models can be fitted."
            remarks.insert(0, caution("no-age", text))
            wanted.append("age")
        self.card.show_success(_summary(contents), remarks, wanted)

    def _show_arithmetic(self) -> None:
        tables = self.contents.account.tables if self.contents else ()
        lines = list(dict.fromkeys(line for table in tables for line in table.arithmetic))
        shown = lines[:_LINES_OF_ARITHMETIC]
        if len(lines) > len(shown):
            shown[-1] += f" (and {len(lines) - len(shown)} more)"
        self.arithmetic.setText(";      ".join(shown))
        self.arithmetic.setToolTip(tooltip(*lines[:40]))

    def _offer_for_rest(self) -> None:
        """Word the offer to use these choices for the remaining files.

        An age or a moment of loading is rarely true of the next file, so the offer names it.
        """
        options, own = self.source.options, []
        if options.age:
            own.append(f"the age of {options.age:g} d")
        if any(options.get(name) is not None for name in _MOMENT_OPTIONS):
            own.append("the moments of loading")
        choices = f"these choices, with {listed(own)}," if own else "these choices"
        rest = counted(self._remaining, "remaining file")
        self.same_for_rest.setText(f"&Use {choices} for the {rest}")

    def accept(self) -> None:
        if self.contents is not None:
            super().accept()

    def done(self, result: int) -> None:
        self._pause.stop()
        self._jobs.cancel()
        self.file.stop()
        super().done(result)


def _attempt(source: Source, job: Job) -> _ReadingOutcome:
    try:
        contents = read_source(source, job)
    except InputError as error:
        # Its traceback would keep the whole table in memory.
        return _ReadingOutcome(source, error.with_traceback(None))
    time_unit = contents.account.time_unit or "d"
    return _ReadingOutcome(
        source, contents, draw_readings(contents.curves, contents.shrinkage, time_unit)
    )


def _found(contents: FileContents) -> dict[str, list[object]]:
    """The values found in the curves, by name, for the options that a file may state."""
    known = [curve.conditions for curve in contents.curves or contents.shrinkage]
    found: dict[str, list[object]] = {
        name: [c[name] for c in known if name in c] for name in CONDITIONS
    }
    found["age"] = [curve.age for curve in contents.curves if curve.age]
    found["loading"] = [curve.loading for curve in contents.curves]
    return found


def _summary(contents: FileContents) -> str:
    parts = []
    if contents.curves:
        readings = sum(curve.duration.size for curve in contents.curves)
        parts.append(f"{counted(len(contents.curves), 'curve')}, {counted(readings, 'reading')}")
    if contents.shrinkage:
        parts.append(counted(len(contents.shrinkage), "shrinkage curve"))
    return "; ".join(parts)


# The card with the reader's remarks or question, and the fields and buttons that answer it.

_LINES = 11
"""The height of the text in lines. It is fixed, so that the field being typed in does not jump."""
_MOST_BUTTONS = 4


def asked_options(problem: InputError) -> list[str]:
    names = [part.name for part in options_in(problem.message)]
    if isinstance(problem, Question) and problem.option:
        names.append(problem.option)
    return list(dict.fromkeys(names))


class QuestionCard(QFrame):
    answered = Signal(OptionPart)
    """Emitted when the user takes one of the answers that the question offers."""

    def __init__(self, file_name: str, fields: Mapping[str, ImportField]) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self._file_name, self._fields = file_name, fields
        self.status = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName("What the reader says")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setFixedHeight(_LINES * self.fontMetrics().lineSpacing() + 10)
        self.buttons: list[QPushButton] = []
        self.held: list[str] = []
        """The names of the fields that stand here. One that was answered stays, to be corrected."""
        self._grid = field_grid()
        self._offers = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 8)
        layout.addWidget(self.status)
        layout.addWidget(self.text)
        layout.addLayout(self._grid)
        layout.addLayout(self._offers)

    def show_waiting(self) -> None:
        self._set_status("Reading…", current_theme().faint)

    def show_success(self, summary: str, remarks: Sequence[Remark], wanted: Sequence[str]) -> None:
        """Show that the file was read. The options in `wanted` are optional but worth giving."""
        self._set_status(summary, current_theme().good)
        self._say(remark_texts(remarks) or ["The file was read without remarks."])
        self._hold(wanted, are_needed=False)
        self._offer([])

    def show_problem(self, problem: InputError) -> None:
        is_question = isinstance(problem, Question)
        self._set_status("Please answer" if is_question else "Cannot be read", current_theme().bad)
        self._say([problem.message])
        self._hold(
            [name for name in asked_options(problem) if name in self._fields], are_needed=True
        )
        self._offer([part for part in options_in(problem.message) if part.value is not None])

    def first_open(self) -> QWidget | None:
        """The first empty field on the card, which should get the keyboard focus."""
        empty = (self._fields[name] for name in self.held if not self._fields[name].text)
        return next((field.entry for field in empty), None)

    def _set_status(self, text: str, colour: str) -> None:
        self.status.setText(text)
        self.status.setStyleSheet(f"color: {colour}; font-weight: bold")

    def _say(self, messages: Sequence[str]) -> None:
        texts = [without_file_name(message, self._file_name) for message in messages]
        self.text.setPlainText("\n\n".join(texts))

    def _hold(self, asked: Sequence[str], *, are_needed: bool) -> None:
        """Move the asked fields here, and idle ones back. The one being typed in never moves."""
        for name, field in self._fields.items():
            field.mark(is_asked=are_needed and name in asked)
            is_idle = not (name in asked or field.text or field.entry.hasFocus())
            if name in self.held and is_idle:
                self.held.remove(name)
                field.go_home()
        for name in asked:
            field = self._fields[name]
            if name not in self.held and not field.entry.hasFocus():
                last = self._fields[self.held[-1]].entry if self.held else self.text
                self.held.append(name)
                field.move_to(self._grid, self._grid.rowCount())
                QWidget.setTabOrder(last, field.entry)

    def _offer(self, answers: Sequence[OptionPart]) -> None:
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        last = self._fields[self.held[-1]].entry if self.held else self.text
        for answer in list(dict.fromkeys(answers))[:_MOST_BUTTONS]:
            if answer.name in self._fields or answer.name == "columns":
                button = self._button(answer)
                self._offers.addWidget(button)
                QWidget.setTabOrder(self.buttons[-1] if self.buttons else last, button)
                self.buttons.append(button)

    def _button(self, answer: OptionPart) -> QPushButton:
        words = for_window(Message(answer)).strip("“”")
        shown = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, self.width() - 40)
        button = QPushButton(shown.replace("&", "&&"), autoDefault=False)
        button.setToolTip(tooltip(words))
        button.clicked.connect(partial(self._take, answer))
        return button

    def _take(self, answer: OptionPart) -> None:
        self.answered.emit(answer)


# How a file that is already in the project was read.


class AccountDialog(QDialog):
    """The dialog that shows how a file was read. It is accepted to read it with other choices."""

    def __init__(self, dataset: Dataset, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("How the file was read")
        theme = current_theme()
        self.page = QTextBrowser(openLinks=False)
        self.page.document().setDefaultStyleSheet(
            f".note, .faint {{ color: {theme.faint} }} .lead-in, .strong {{ font-weight: bold }}"
            "table { border-collapse: collapse }"
            f"th, td {{ padding: 3px 6px; border-bottom: 1px solid {theme.grid} }}"
        )
        self.page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.page.document().setDocumentMargin(10)
        self.page.setHtml("".join(map(html_of, file_account(dataset))))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.again_button = buttons.addButton(
            "&Read it again…", QDialogButtonBox.ButtonRole.AcceptRole
        )
        self.again_button.setToolTip("With other choices. This drops edits made to its curves")
        self.again_button.setEnabled(dataset.source is not None)
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.page)
        layout.addWidget(buttons)
        self.resize(860, min(520, self.screen().availableSize().height() - 70))
