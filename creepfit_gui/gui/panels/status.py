"""The bar of remarks at the foot of the window, and the progress in the tool bar."""

from collections.abc import Iterable

from PySide6.QtCore import QDeadlineTimer, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QToolButton, QWidget

from creepfit_gui.core.remarks import Remark, caution, gravest_first, warnings_among
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.widgets import plain_label, remark_line, row, tool_button
from creepfit_gui.gui.workspace import Workspace

_AMBER, _BLUE = QColor(230, 159, 0, 60), QColor(86, 180, 233, 40)
"""The bar's tint for warnings, and for mere information."""
_MOST_TOLD = 8


class RemarkBar(QWidget):
    """A line that shows the gravest remark, with all the remarks a click away.

    It stays until it is closed or the project is edited.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.remarks: tuple[Remark, ...] = ()
        self._label = plain_label(wrap=False)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._more = QToolButton(autoRaise=True)
        self._more.clicked.connect(self.tell_all)
        close = tool_button("Close")
        close.setAutoRaise(True)
        close.clicked.connect(self.hide)
        layout = row(self._label, self._more, close)
        layout.setContentsMargins(8, 0, 4, 0)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()
        workspace.complained.connect(self._complain)
        workspace.edited.connect(self.hide)

    def _complain(self, problem: str) -> None:
        self.show_remarks([caution("entry-refused", problem)])

    def tell_about_data(self) -> None:
        self.show_remarks(self._workspace.project.remarks_on_files)
        self.tell_all()

    def show_remarks(self, remarks: Iterable[Remark]) -> None:
        self.remarks = gravest_first(remarks)
        count = len(self.remarks)
        self._more.setText(f"Show all {count}" if count > 1 else "Show")
        self.setVisible(bool(count))
        self._elide()
        self.update()

    def tell_all(self) -> None:
        lines = [remark_line(remark) for remark in self.remarks]
        text = "\n\n".join(lines[:_MOST_TOLD]) or "There are no remarks on the data."
        prompts.tell(self.window(), text, "\n\n".join(lines[_MOST_TOLD:]), problem=False)

    def _elide(self) -> None:
        first, width = next(map(remark_line, self.remarks), ""), self.width() - 190
        self._label.setText(
            self.fontMetrics().elidedText(first, Qt.TextElideMode.ElideRight, width)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        # A style sheet would keep the labels from following a change of theme.
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), _AMBER if warnings_among(self.remarks) else _BLUE)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._elide()


class ProgressLine(QWidget):
    """The running job's label, progress and Cancel button, or a passing message."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._message = ("", QDeadlineTimer(0))
        self._label = plain_label(wrap=False)
        self._label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(70, 10)
        self.cancel_button = tool_button("Cancel", "Stop the work (Esc)")
        self.cancel_button.clicked.connect(workspace.cancel)
        self.setLayout(row(self._label, self._bar, self.cancel_button))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._refresh)
        workspace.jobs.changed.connect(self._refresh)
        self._refresh()

    def announce(self, text: str) -> None:
        self._message = (text, QDeadlineTimer(8000))
        self._refresh()

    def _refresh(self) -> None:
        jobs = self._workspace.jobs.visible()
        self._bar.setVisible(bool(jobs))
        self.cancel_button.setVisible(bool(jobs))
        text = "" if self._message[1].hasExpired() else self._message[0]
        if jobs:
            text, fraction = jobs[0].label, jobs[0].fraction
            self._bar.setRange(0, 0 if fraction is None else 100)
            self._bar.setValue(round(100 * (fraction or 0)))
        room = self.width() - (150 if jobs else 10)
        self._label.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room))
        if text:
            self._timer.start(100)
