"""The base classes of the tabs, and the caption under a figure."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.charts.inks import age_name
from creepfit_gui.charts.view import View
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Kind
from creepfit_gui.core.options import for_window
from creepfit_gui.gui.jobs import Job, workers_paused
from creepfit_gui.gui.widgets import (
    choose,
    combo,
    plain_label,
    row,
    set_choices,
    silenced,
    tool_button,
    unbroken,
)
from creepfit_gui.gui.workspace import Workspace

if TYPE_CHECKING:  # pyqtgraph is slow to import, and the window opens without it
    from creepfit_gui.gui.plotting.figure import Figure


Builder = Callable[[Job], Drawing]


class Page(QWidget):
    """The base class of all tabs. Each has a figure."""

    title = ""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.body = QHBoxLayout()
        """The layout that holds the figure."""

    @cached_property
    def figure(self) -> "Figure":
        """The tab's figure, made when first needed so that start-up does not pay for every tab."""
        from creepfit_gui.gui.plotting.figure import Figure

        figure = Figure()
        figure.setAccessibleName(f"{self.title} plot")
        figure.setMinimumSize(240, 170)
        self.body.addWidget(figure, 1)
        self.connect_figure(figure)
        return figure

    def connect_figure(self, figure: "Figure") -> None:
        """Connect the new figure's signals. Tabs that react to the mouse override this."""

    def set_display(self, **changes: Any) -> None:
        self.workspace.set_display(replace(self.workspace.display, **changes))


class ChartTab(Page):
    """A tab with controls above a figure. Its drawing is built off the UI thread while it shows."""

    scale_field = "time_scale"
    """The name of the `Display` field that the tab's box for the time axis sets."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._drawn: object = None
        self.kind_box = combo([], self.refresh, "Which kind of curve is shown")
        self.age_box = combo([], self.refresh, "Age at loading")
        self.conditions_box = combo([], self.refresh, "Whose conditions are shown")
        self.conditions_box.setMaximumWidth(190)
        self.conditions_box.view().setMinimumWidth(360)
        self._usual_age: float | None = None
        self.scale_box = combo(
            [("log x", "log"), ("log(1 + x)", "log1p"), ("linear", "linear")],
            lambda: self.set_display(**{self.scale_field: self.scale_box.currentData()}),
            "Time axis; log(1 + x) also shows readings at duration 0",
        )
        self.log_box = QCheckBox("Log values")
        self.log_box.toggled.connect(lambda on: self.set_display(log_values=on))
        self.caption = Caption()
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(4, 2, 2, 0)
        self._column.setSpacing(0)
        self._column.addLayout(self.body, 1)
        self._column.addWidget(self.caption)
        workspace.changed.connect(self.refresh)

    def set_controls(self, *widgets: QWidget | str | None) -> None:
        # In their own widget the controls can be cut short, and do not widen the window.
        controls = QWidget()
        controls.setLayout(row(*widgets))
        controls.setMinimumWidth(380)
        controls.setContentsMargins(0, 0, 0, 2)
        self._column.insertWidget(0, controls)

    @property
    def kind(self) -> Kind:
        return "relaxation" if self.kind_box.currentData() == "relaxation" else "creep"

    def prepare(self, view: View) -> tuple[object, Builder]:
        """Return the tab's own inputs to the drawing, and the function that builds it.

        The drawing is built again when those inputs change. The function must touch no widget.
        """
        raise NotImplementedError

    def fits_drawn(self, view: View) -> object:
        """The parts of the selected fits that the drawing depends on."""
        return view.shown

    def draw_at_once(self, view: View) -> Drawing | None:
        """A preview so quick that a thread would only delay it, or None. The axes stay put."""
        return None

    def refresh(self) -> None:
        if not self.isVisible():
            return
        view = self.workspace.view()
        self._offer_choices(view)
        view = replace(view, test=self._chosen_test(view))
        extra, build = self.prepare(view)
        key = (
            view.project.inputs,
            view.display,
            self.fits_drawn(view),
            view.test,
            self.kind,
            self.age_box.currentData(),
            extra,
        )
        if key != self._drawn:
            self._drawn = key
            if drawing := self.draw_at_once(view):
                self.workspace.jobs.cancel(f"draw {self.title}")
                self.figure.draw(drawing, keep_view=True)
                return
            self.workspace.jobs.start(
                f"draw {self.title}", build, self._show, self._explain, self._show
            )

    def _offer_choices(self, view: View) -> None:
        set_choices(self.kind_box, [(kind.capitalize(), kind) for kind in view.kinds])
        if self.kind_box.parent():
            self.kind_box.setVisible(len(view.kinds) > 1)
        set_choices(self.age_box, [(age_name(age), age) for age in view.shown_ages()])
        self.age_box.setEnabled(self.age_box.count() > 1)
        if view.age != self._usual_age:
            self._usual_age = view.age
            choose(self.age_box, view.age)
        tests = list(view.named_tests())
        set_choices(self.conditions_box, [("Member", ""), *((f"Test: {t}", t) for t in tests)])
        if self.conditions_box.parent():
            self.conditions_box.setVisible(len(tests) > 1 or bool(view.project.member))
        choose(self.scale_box, getattr(view.display, self.scale_field))
        with silenced(self.log_box):
            self.log_box.setChecked(view.display.log_values)

    def _chosen_test(self, view: View) -> Conditions | None:
        if self.conditions_box.isHidden():
            return None
        return view.named_tests().get(self.conditions_box.currentData())

    def _show(self, drawing: Drawing) -> None:
        with workers_paused():
            self.figure.draw(drawing)
        self.caption.set_text(for_window(drawing.caption))

    def _explain(self, problem: str) -> None:
        self._show(Drawing(message=for_window(problem)))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.figure.show()
        self.refresh()


def quick_then_banded(view: View, build: Callable[[Callable[[], None] | None], Drawing]) -> Builder:
    """A builder that shows the lines at once, and adds the bootstrap bands when they are ready."""

    def work(job: Job) -> Drawing:
        if not (view.shown and view.shown[0].uncertainty):
            return build(None)
        job.partial(build(None))
        return build(job)

    return work


# The caption under a figure.

_LINES = 2


class Caption(QWidget):
    """A caption cut to two lines, so that the plot keeps its room. A button shows the rest."""

    def __init__(self) -> None:
        super().__init__()
        self._text = ""
        self._label = plain_label()
        self._label.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.more_button = tool_button("More")
        self.more_button.setCheckable(True)
        self.more_button.toggled.connect(self._fit)
        layout = row(self._label, self.more_button)
        layout.setContentsMargins(8, 0, 4, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.hide()

    def text(self) -> str:
        return self._text

    def set_text(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self._label.setText(unbroken(text))
            self.setVisible(bool(text))
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        metrics, width = self.fontMetrics(), self.width() - 12

        def height_at(width: int) -> int:
            return metrics.boundingRect(
                0, 0, width, 0, Qt.TextFlag.TextWordWrap, self._label.text()
            ).height()

        most = _LINES * metrics.lineSpacing()
        is_long = height_at(width) > most + 2
        self.more_button.setVisible(is_long)
        if not is_long:
            self._label.setFixedHeight(height_at(width))
        elif self.more_button.isChecked():
            self._label.setFixedHeight(height_at(width - self.more_button.sizeHint().width() - 8))
        else:
            self._label.setFixedHeight(most)
