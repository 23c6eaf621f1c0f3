from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.assessment.moduli import Convention
from creepfit_gui.charts.answer import answer
from creepfit_gui.charts.drawing import Band, Label, Line, Markers, Shade
from creepfit_gui.charts.forecast import Extras, design_values_in, forecast_drawing
from creepfit_gui.charts.view import Display
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.fitting.fit import no_tick
from tests.charts.views import LIFE, X, concrete, double_power, line, marks, view_of

PHI = Extras(coefficient=True)
AIR = Conditions(humidity=0.5, size=75, drying_age=7)


@pytest.fixture(scope="module")
def exact():
    return view_of(concrete(), "double-power")


@pytest.fixture(scope="module")
def standard():
    """A sealed and a drying cylinder, and the shrinkage of a companion."""
    basic = double_power(X, 28)
    curves = [
        Curve("sealed", "creep", X, basic, 28, humidity="sealed"),
        Curve("drying", "creep", X, basic + 30e-6 * np.sqrt(X / (X + 80)), 28, conditions=AIR),
    ]
    companion = ShrinkageCurve("companion", X[8:], -600e-6 * np.sqrt(X / (X + 80))[8:], AIR)
    return view_of(curves, "forecast", shrinkage=(companion,))


def for_member(view, **conditions):
    return replace(view, project=replace(view.project, member=Conditions(**conditions)))


@pytest.mark.parametrize("convention", Convention)
def test_the_plot_the_answer_and_the_design_values_give_the_phi_of_the_law(exact, convention):
    view = replace(exact, display=Display(convention=convention))
    elastic = double_power(0.01, 28)
    modulus = (1.05 if convention is Convention.EUROCODE else 1) / elastic
    drawing = forecast_drawing(view, "creep", 28, no_tick, PHI)
    forecast, (readings,), (band,) = (
        line(drawing, "Double power law"),
        marks(drawing, Markers),
        marks(drawing, Band),
    )
    for mark in (forecast, readings):
        assert mark.y == approx(modulus * (double_power(mark.x, 28) - elastic), abs=2e-3)
    (figure,) = answer(view).figures
    (row,) = (r for r in design_values_in(view, no_tick).rows if (r.age, r.duration) == (28, LIFE))
    assert forecast.x[-1] == LIFE
    assert (forecast.y[-1], band.low[-1], band.high[-1]) == approx(figure.estimate)
    assert figure.estimate == approx(row.creep_coefficient)
    assert ("Eurocode" in figure.name) == (convention is Convention.EUROCODE)


def test_the_answer_is_one_sentence(exact):
    found = answer(exact)
    assert found.text.startswith("Loaded at 28 d, after 50 years: φ = 1.75 (")
    assert found.text.endswith("Double power law, from 300 d tested.")


def test_only_a_tested_member_has_a_part_within_the_data(exact):
    assert marks(forecast_drawing(exact, "creep", 28), Shade) == [Shade(approx(300), None)]
    untested = forecast_drawing(exact, "creep", 70)
    assert untested.charts[0].title == "Loaded at 70 d (not tested)"
    assert [points.name for points in marks(untested, Markers)] == ["90 d"]
    assert not marks(untested, Shade)


def test_a_thick_member_has_the_basic_creep_of_a_sealed_one_and_dries_later(standard):
    def drawn(**conditions):
        return forecast_drawing(for_member(standard, **conditions), "creep", 28)

    sealed, thin, thick = drawn(humidity="sealed"), drawn(size=75), drawn(size=600)
    basic = line(sealed, "Forecast")
    assert line(thick, "without drying").y == approx(basic.y)
    year = np.searchsorted(basic.x, 365)
    assert basic.y[year] < line(thick, "Forecast").y[year] < line(thin, "Forecast").y[year]
    assert "drying creep" in thick.caption and "drying creep" not in sealed.caption
    assert [points.name for points in marks(thick, Markers)] == ["sealed", "drying"]


def test_the_answer_has_the_members_shrinkage_and_names_its_climate(standard):
    thin, thick = (answer(for_member(standard, size=size)) for size in (75, 600))
    assert thin.figures[1].estimate.value == approx(-600, rel=0.1)
    assert thin.figures[1].estimate.value < thick.figures[1].estimate.value < 0
    assert "humidity 50 %, size 600 mm" in thick.case


def test_shrinkage_alone_has_an_answer(standard):
    found = answer(view_of([], shrinkage=standard.project.shrinkage))
    assert [figure.name for figure in found.figures] == ["shrinkage"]
    assert found.evidence == "from 300 d tested"


def test_the_prior_is_wider_than_the_band_and_longer_tests_are_narrower(standard):
    extras = Extras(coefficient=True, prior=True, longer_test=True)
    drawing = forecast_drawing(standard, "creep", 28, no_tick, extras)
    (band,), lines = marks(drawing, Band), marks(drawing, Line)
    low, high = (edge.y[-1] for edge in lines[1:3])
    bars = [np.ptp(bar.y) for bar in lines if bar.x.size == 2]
    widths = [high - low, band.high[-1] - band.low[-1], *bars]
    assert len(widths) == 5 and widths == sorted(widths, reverse=True)
    assert [label.text for label in marks(drawing, Label)] == ["50 years", "+1", "+3", "+12"]
    assert "1, 3 or 12 more months" in drawing.caption


def test_a_test_without_an_elastic_part_or_of_a_polymer_is_answered_in_its_own_quantity():
    creep = [Curve("c", "creep", X, 12e-6 * X**0.2, 28, creep_only=True)]
    (figure,) = answer(view_of(creep, "power")).figures
    assert (figure.name, figure.estimate.value) == ("specific creep", approx(12 * LIFE**0.2, 0.01))
    relaxation = [Curve("r", "relaxation", X, 100 + 900 * np.exp(-X), loading="shear")]
    (figure,) = answer(view_of(relaxation, "maxwell-chain")).figures
    assert figure.statement == "G = 100 MPa"
