import numpy as np
from pytest import approx

from creepfit_gui.charts.drawing import Band, Line, Markers
from tests.gui.looking import marks


def test_the_tab_turns_to_the_age_and_the_life_that_are_typed(loaded):
    page, fields = loaded.tab("Forecast"), loaded.area.sidebar.target
    loaded.type(fields.life_field, "100")
    loaded.type(fields.ages_field, "365")
    loaded.settle()
    assert page.figure.drawing.charts[0].title == "Loaded at 365 d (not tested)"
    assert marks(page, Band)[0].x[-1] == approx(36525)
    assert loaded.project.result("maxwell").validation.target.design_ages == (365,)


def test_the_prior_and_other_models_are_shown_on_request(loaded):
    page = loaded.select("solidification").tab("Forecast")
    assert {line.name for line in marks(page, Line)} == {"Solidification"}
    page.prior_box.click()
    page.others_box.click()
    loaded.settle()
    assert {"prior", "Forecast"} < {line.name for line in marks(page, Line)}


def test_a_test_can_be_shown_in_place_of_the_member(app, samples):
    page = app.open(samples / "two_temperatures.csv").tab("Forecast")
    assert page.figure.drawing.charts[0].title == "Loaded at 28 d, temperature 20 °C"
    page.conditions_box.setCurrentIndex(2)
    app.settle()
    assert page.figure.drawing.charts[0].title == "Loaded at 28 d, temperature 60 °C"
    (forecast,) = (line for line in marks(page, Line) if line.name == "Forecast")
    warm = marks(page, Markers)[1]
    assert np.interp(np.log(warm.x), np.log(forecast.x), forecast.y) == approx(warm.y, abs=0.05)
