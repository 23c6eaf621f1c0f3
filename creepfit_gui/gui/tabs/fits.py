"""The tabs that each show one plot of the fits."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, get_args

import numpy as np
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSpinBox

from creepfit_gui.charts.compare import compare_drawing, compared_results, holdout_drawing
from creepfit_gui.charts.curves import Ordinate, curves_drawing
from creepfit_gui.charts.drawing import Drawing
from creepfit_gui.charts.forecast import Extras, forecast_drawing, forecast_fit
from creepfit_gui.charts.mechanics import (
    complex_modulus_drawing,
    relaxation_drawing,
    spectrum_drawing,
)
from creepfit_gui.charts.view import CreepMeasure, View
from creepfit_gui.core.curves import Curve
from creepfit_gui.gui.tabs.base import Builder, ChartTab, quick_then_banded
from creepfit_gui.gui.widgets import check_box, choose, combo, tool_button
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.material.chains import HIGHEST_ORDER, USUAL_ORDER
from creepfit_gui.mechanics.chain_fitting import Form
from creepfit_gui.project.document import Entry

if TYPE_CHECKING:  # pyqtgraph is slow to import, and the window opens without it
    from creepfit_gui.gui.plotting.figure import Figure


# The tabs that show fits over the readings.


class CurvesTab(ChartTab):
    title = "Curves"
    scale_field = "test_scale"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.quantity_box = combo(
            [(quantity, quantity.value) for quantity in CreepMeasure],
            lambda: self.set_display(quantity=CreepMeasure(self.quantity_box.currentData())),
            "Vertical axis; creep is counted from each curve's first reading J₁",
        )
        self.select_button = tool_button("Leave out by box")
        self.select_button.setCheckable(True)
        self.select_button.setToolTip(
            "Drag a box to leave readings out, or to take them back. Shift and drag does the same, "
            "and a click does it for one reading."
        )
        self.select_button.toggled.connect(lambda on: self.figure.allow_selection(on))
        self.reduced_box = check_box(
            "Reduced time", "Shift each curve by the fitted law of temperature, to the master curve"
        )
        self.reduced_box.toggled.connect(self.refresh)
        self._hint = QLabel("x = 0 shows on log(1 + x)")
        self._hint.setEnabled(False)
        self.set_controls(
            *(self.kind_box, self.quantity_box, self.scale_box, self.log_box, self.reduced_box),
            *(None, self._hint, self.select_button),
        )

    def connect_figure(self, figure: "Figure") -> None:
        figure.allow_selection(False)
        figure.point_clicked.connect(self._toggle_point)
        figure.box_dragged.connect(self._toggle_box)

    def prepare(self, view: View) -> tuple[object, Builder]:
        choose(self.quantity_box, Ordinate(view, "creep").quantity)
        at_zero = any(curve.duration[0] == 0 for curve in view.curves(self.kind))
        self._hint.setVisible(at_zero and view.display.test_scale == "log" and len(view.kinds) < 2)
        self.quantity_box.setVisible(self.kind == "creep")
        self.reduced_box.setVisible(view.shift_law is not None)
        view = self._placed(view)
        return view.reduced, quick_then_banded(view, partial(curves_drawing, view, self.kind))

    def fits_drawn(self, view: View) -> object:
        """The fits' names, parameters and uncertainty.

        Their validation is left out: redrawing a long record for that would only stall the window.
        """
        return [(view.name(r), r.parameters, r.uncertainty) for r in view.shown]

    def _placed(self, view: View) -> View:
        return replace(view, reduced=self.reduced_box.isChecked())

    def draw_at_once(self, view: View) -> Drawing | None:
        few = sum(curve.duration.size for curve in view.curves(self.kind)) < 500
        previews = all(view.project.is_stale(r) and r.law.kind == self.kind for r in view.shown)
        return curves_drawing(self._placed(view), self.kind) if few and previews else None

    def _toggle_point(self, curve: Curve, x: float, y: float) -> None:
        view = self._placed(self.workspace.view())
        if curve not in view.project.curves:
            return  # the figure still shows the curve from before the last edit
        across = np.abs(view.time_of(curve, curve.duration) - x) / (abs(x) or 1.0)
        along = np.abs(Ordinate(view, curve.kind).of(curve, curve.value) - y) / (abs(y) or 1.0)
        self._toggle({curve: np.arange(curve.duration.size) == (across + along).argmin()})

    def _toggle_box(self, left: float, right: float, low: float, high: float) -> None:
        view = self._placed(self.workspace.view())
        chosen = {}
        for curve in view.curves(self.kind):
            x = view.time_of(curve, curve.duration)
            y = Ordinate(view, self.kind).of(curve, curve.value)
            inside = (x >= left) & (x <= right) & (y >= low) & (y <= high)
            if inside.any():
                chosen[curve] = inside
        self._toggle(chosen)

    def _toggle(self, chosen: dict[Curve, np.ndarray]) -> None:
        """Leave the readings out or, if they are all left out already, take them back."""
        leave_out = not all(curve.excluded[rows].all() for curve, rows in chosen.items())
        changes: dict[Curve, Entry | None] = {
            curve: Entry(replace(curve, excluded=np.where(rows, leave_out, curve.excluded)))
            for curve, rows in chosen.items()
        }
        text = "Leave out readings" if leave_out else "Take readings back"
        self.workspace.edit(text, self.workspace.project.with_entries(changes))


class CompareTab(ChartTab):
    title = "Compare"
    scale_field = "test_scale"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._models: list[str] = []
        hint = "Percentages are RMS errors. Click a panel to select its model."
        self.set_controls(self.kind_box, self.scale_box, self.log_box, None, hint)

    def connect_figure(self, figure: "Figure") -> None:
        figure.chart_clicked.connect(lambda k: self.workspace.select(self._models[k : k + 1]))

    def prepare(self, view: View) -> tuple[object, Builder]:
        same = self.workspace.same_curves
        results, kind = compared_results(view, same), self.kind
        self._models = [result.model for result in results]
        columns = max(self.width() // 160, 2)  # a panel is at least as wide as its title
        fits = [(result.model, result.parameters) for result in results]
        return (fits, columns), lambda _: compare_drawing(view, kind, columns, same)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.refresh()


class HoldOutTab(ChartTab):
    title = "Hold-out"
    scale_field = "test_scale"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        hint = "The lines are refits that never saw the hollow readings."
        self.set_controls(self.kind_box, self.scale_box, self.log_box, None, hint)

    def prepare(self, view: View) -> tuple[object, Builder]:
        kind = self.kind
        return None, lambda _: holdout_drawing(view, kind)


# The Forecast tab.


class ForecastTab(ChartTab):
    title = "Forecast"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.quantity_box = combo(
            [("Creep coefficient", True), ("Compliance", False)], self.refresh, "Vertical axis"
        )
        self.prior_box = check_box(
            "Prior", "What was expected of a concrete this stiff, before its creep was seen"
        )
        self.others_box = check_box("Other models", "The others that fit closely and are sound")
        for box in (self.prior_box, self.others_box):
            box.toggled.connect(self.refresh)
        self.set_controls(
            *(self.kind_box, self.quantity_box, "Loaded at", self.age_box, self.conditions_box),
            *(self.scale_box, self.log_box, None, self.prior_box, self.others_box),
        )

    def prepare(self, view: View) -> tuple[object, Builder]:
        creep_only = any(result.coverage.creep_only for result in view.shown)
        self.quantity_box.setVisible(self.kind == "creep" and not creep_only)
        self.prior_box.setVisible(forecast_fit(view) is not None)
        extras = Extras(
            coefficient=self.quantity_box.currentData(),
            prior=self.prior_box.isChecked(),
            other_models=self.others_box.isChecked(),
            longer_test=True,
        )
        build = partial(
            forecast_drawing, view, self.kind, self.age_box.currentData(), extras=extras
        )
        others = [result.model for result in view.plausible] if extras.other_models else None
        return (extras, others), quick_then_banded(view, build)


# The Spectrum and Relaxation tabs.


class SpectrumTab(ChartTab):
    title = "Spectrum"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.form_box = combo(
            [
                ("Retardation spectrum", "kelvin"),
                ("Relaxation spectrum", "maxwell"),
                ("Storage and loss modulus", "cartesian"),
                ("Magnitude and tan δ", "polar"),
            ],
            self.refresh,
            "What is shown",
        )
        self.order_box = QSpinBox(minimum=1, maximum=HIGHEST_ORDER, value=USUAL_ORDER)
        self.order_box.setToolTip("Order of the Post–Widder formula; higher is sharper")
        self.order_box.valueChanged.connect(self.refresh)
        self.set_controls(
            self.form_box,
            "Loaded at",
            self.age_box,
            self.conditions_box,
            "Post–Widder order",
            self.order_box,
            self.log_box,
            None,
        )

    def prepare(self, view: View) -> tuple[object, Builder]:
        shown, age = self.form_box.currentData(), self.age_box.currentData()
        is_spectrum = shown in get_args(Form)
        self.order_box.setEnabled(is_spectrum)
        if not is_spectrum:
            return shown, lambda _: complex_modulus_drawing(view, age, polar=shown == "polar")
        order = self.order_box.value()
        return (shown, order), lambda _: spectrum_drawing(view, shown, age, order)


class RelaxationTab(ChartTab):
    title = "Relaxation"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.set_controls(self.conditions_box, self.scale_box, self.log_box, None)

    def prepare(self, view: View) -> tuple[object, Builder]:
        return None, quick_then_banded(view, partial(relaxation_drawing, view))
