from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.assessment.validation import validate
from creepfit_gui.charts.compare import compare_drawing, holdout_drawing
from creepfit_gui.charts.curves import curves_drawing
from creepfit_gui.charts.drawing import Markers
from creepfit_gui.charts.forecast import Extras, forecast_drawing
from creepfit_gui.core.curves import Curve
from creepfit_gui.fitting.settings import FitSettings
from tests.charts.views import X, concrete, marks, view_of


def test_in_reduced_time_the_readings_of_all_temperatures_lie_on_one_curve():
    def master(x):
        return 1e-4 * (1 + 2 * -np.expm1(-x / 10))

    speeds = {t: np.exp(8000 * (1 / 293.15 - 1 / (t + 273.15))) for t in (0, 20, 50)}
    curves = [Curve(f"{t}", "creep", X, master(X * s), temperature=t) for t, s in speeds.items()]
    view = view_of(curves, "standard-solid")
    for points in marks(forecast_drawing(view, "creep", None), Markers):
        assert points.x.size and points.y == approx(1e6 * master(points.x), rel=1e-3)
    drawing = curves_drawing(replace(view, reduced=True), "creep")
    assert drawing.charts[1].x.label == "Reduced time at 20 °C [d]"
    for points, speed in zip(marks(drawing, Markers), speeds.values(), strict=True):
        assert points.x == approx(X * speed, rel=1e-3)
        assert points.y == approx(1e6 * master(points.x), rel=1e-3)


@pytest.mark.parametrize(("loading", "word"), [("shear", "Shear"), ("bulk", "Bulk")])
def test_shear_and_bulk_tests_are_named_on_every_axis(loading, word):
    view = view_of(concrete(loading=loading), "double-power")
    for drawing in (
        curves_drawing(view, "creep"),
        compare_drawing(view, "creep", 3),
        forecast_drawing(view, "relaxation", 28),
        forecast_drawing(view, "creep", 28, extras=Extras(coefficient=True)),
    ):
        assert drawing.charts[0].y.label.startswith(word)


def test_models_with_the_same_curve_share_a_panel_and_one_sentence():
    view = view_of(concrete([28]), "kelvin-chain", "delayed-elastic", "maxwell")
    drawing = compare_drawing(view, "creep", 3, (("kelvin-chain", "delayed-elastic"),))
    assert [chart.title.split("  ")[0] for chart in drawing.charts] == ["Maxwell", "Kelvin chain"]
    assert (
        drawing.caption == "With these data Delayed elastic gives the same curve as Kelvin chain."
    )


def test_the_hold_out_plot_shows_as_seen_only_what_the_refit_saw():
    view = view_of(concrete([28]), "double-power", settings=FitSettings(fit_range=(1, None)))
    validated = validate(view.shown[0], view.project.target)
    seen, *_ = marks(holdout_drawing(replace(view, shown=(validated,)), "creep"), Markers)
    assert list(seen.x) == [x for x in X if 1 <= x <= 30]
