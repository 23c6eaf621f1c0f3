"""The line on top of the window, with the answer."""

import html
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from creepfit_gui.charts.answer import Answer, answer
from creepfit_gui.charts.view import View
from creepfit_gui.core.options import for_window
from creepfit_gui.core.remarks import serious_among
from creepfit_gui.core.wording import counted
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.theme import current_theme
from creepfit_gui.gui.widgets import (
    remark_line,
    remarks_html,
    rich_label,
    row,
    tool_button,
    tooltip,
)
from creepfit_gui.gui.workspace import Workspace

_MEANING = (
    "For the member on the left. The ranges are 90 % intervals, with the uncertainty about the "
    "model. Shrinkage counts from the start of drying, and shortening is negative."
)


class AnswerBar(QWidget):
    """The bar that states the selected model's answer for the member.

    An answer whose inputs have changed stays, greyed, until the next is ready. Serious remarks
    stand in full under the answer, and cautions are a click away.
    """

    model_wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.answer: Answer | None = None
        self._asked: object = None
        self._is_current = False
        self._problem = ""
        self.label = rich_label()
        self.label.setAccessibleName("Answer")
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.label.linkActivated.connect(self.model_wanted)
        self.cautions_button = tool_button("")
        self.cautions_button.setAutoRaise(True)
        self.cautions_button.clicked.connect(self._tell_cautions)
        self.cautions_button.hide()
        layout = row(self.label, self.cautions_button)
        layout.setContentsMargins(10, 1, 4, 1)
        layout.setStretch(0, 1)
        self.serious_label = rich_label()
        self.serious_label.setAccessibleName("Serious remarks")
        self.serious_label.setContentsMargins(10, 0, 4, 3)
        self.serious_label.hide()
        lines = QVBoxLayout(self)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setSpacing(0)
        lines.addLayout(layout)
        lines.addWidget(self.serious_label)
        self.setMinimumHeight(self.cautions_button.sizeHint().height() + 4)
        workspace.settled.connect(self.refresh)

    def refresh(self) -> None:
        workspace = self.workspace
        view = workspace.view()
        question = (view.project.inputs, view.shown[:1], view.display)
        if not self._can_answer(view):
            workspace.jobs.cancel("answer")
            self._asked, self._is_current, self._problem = None, False, ""
            if not workspace.is_working and not workspace.jobs.running("bands"):
                self.answer = None
        elif question != self._asked:
            self._asked, self._is_current, self._problem = question, False, ""
            workspace.jobs.start(
                "answer", partial(answer, view), self._take, self._fail, after="draw"
            )
        self._show()

    def _can_answer(self, view: View) -> bool:
        """Whether the answer can be worked out now.

        It waits for the fit's draws, or it would work them out a second time.
        """
        if not view.project.curves:
            return bool(view.project.shrinkage)
        if not view.shown or view.project.is_stale(view.shown[0]):
            return False
        return view.shown[0].uncertainty is not None and self.workspace.selection_is_settled

    def _take(self, found: Answer) -> None:
        self.answer, self._is_current = found, True
        self._show()

    def _fail(self, problem: str) -> None:
        self.answer, self._problem = None, for_window(problem)
        self._show()

    def _show(self) -> None:
        remarks = self.answer.remarks if self.answer else ()
        cautions = [remark for remark in remarks if self._is_current and not remark.is_serious]
        self.cautions_button.setVisible(bool(cautions))
        self.cautions_button.setText(f"▲ {counted(len(cautions), 'caution')}")
        self.cautions_button.setToolTip(tooltip(*map(remark_line, cautions)))
        # Serious remarks stay while the next answer is worked out, so the plot does not jump.
        self.serious_label.setText(remarks_html(serious_among(remarks)))
        self.serious_label.setVisible(bool(self.serious_label.text()))
        self.label.setToolTip(tooltip(_MEANING) if self.answer else "")
        self.label.setText(self._line(self.answer) if self.answer else self._why_none())

    def _line(self, found: Answer) -> str:
        theme, workspace = current_theme(), self.workspace
        figures = ",&nbsp; ".join(
            f"<nobr><big><b>{html.escape(figure.statement)}</b></big> ({figure.interval})</nobr>"
            for figure in found.figures
        )
        if not self._is_current:
            return f'<font color="{theme.faint}">{found.case}:&nbsp; {figures}&nbsp; …</font>'
        model = html.escape(found.model)
        if workspace.project.curves:
            model = f'<a href="model" style="color:{theme.colours[0]}">{model}</a>'
            advice = workspace.recommendation
            if advice and workspace.selected[:1] == (advice.model,):
                model = f"★ {model}"
            elif workspace.is_working:
                model += f' <font color="{theme.faint}">(still comparing the models)</font>'
            elif advice:
                model += f' <font color="{theme.caution}">(not the recommended model)</font>'
        return f"{found.case}:&nbsp; {figures}&nbsp; · &nbsp;{model}, {found.evidence}"

    def _why_none(self) -> str:
        workspace, result = self.workspace, self.workspace.first_selected
        if self._problem:
            text = self._problem
        elif workspace.is_working or workspace.jobs.running("bands") or self._asked:
            text = "Working out the answer…"
        elif not workspace.project.curves or not workspace.project.compared:
            text = "Tick at least one curve and one model."
        elif result and result.error and not workspace.project.is_stale(result):
            text = "No answer: this model was not fitted. " + for_window(result.error)
        else:
            text = "There is no answer for these data yet. Choose Fit all (F5)."
        return f'<font color="{current_theme().faint}">{html.escape(text)}</font>'

    def _tell_cautions(self) -> None:
        if self.answer:
            text = "\n\n".join(map(remark_line, self.answer.remarks))
            prompts.tell(self.window(), text, problem=False)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.fillRect(0, 0, 4, self.height(), theme.colours[0])
