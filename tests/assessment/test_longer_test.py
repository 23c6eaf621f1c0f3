from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from creepfit_gui import InputError, band, fit
from creepfit_gui.assessment.longer_test import longer_test
from tests.examples import b3, curves_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LIFE = 18262.0


def until(days, model="forecast"):
    x = days * 10 ** np.arange(np.ceil(10 * np.log10(0.01 / days)) / 10, 0.01, 0.1)
    return fit(curves_of(b3(), (28.0,), x, noise=0.007), model)


def test_it_starts_from_today_s_band_and_narrows_with_every_month():
    result = until(30.0)
    found = longer_test(result, LIFE)
    assert (found.now.low, found.now.high) == approx(band(result, LIFE))
    widths = [outlook.half_width for outlook in (found.now, *found.later)]
    assert (np.diff(widths) < 0).all()
    assert "after 12 more months" in found.summary


def test_it_foresees_the_band_of_a_test_that_did_run_a_year_longer():
    foreseen = longer_test(until(30.0), LIFE).later[-1]
    reached = longer_test(until(395.0), LIFE).now
    assert foreseen.half_width == approx(reached.half_width, rel=0.2)


AFTER_500_DAYS = pytest.mark.xfail(
    strict=True, reason="A month gains 3.6 times as much after 10 d as after 500 d, not 5 times"
)


@pytest.mark.parametrize("length", [pytest.param(500.0, marks=AFTER_500_DAYS), 1000.0])
def test_a_month_matters_less_to_a_long_test(length):
    def gain(days):
        found = longer_test(until(days), LIFE)
        return 1 - found.later[0].half_width / found.now.half_width

    assert gain(10.0) > 5 * gain(length) > 0


def test_it_answers_for_any_model_of_concrete_and_for_nothing_else():
    assert longer_test(until(30.0, "double-power"), LIFE) == longer_test(until(30.0), LIFE)
    soft = [replace(curve, value=50 * curve.value) for curve in until(30.0).curves]
    with pytest.raises(InputError, match="only known for concrete"):
        longer_test(fit(soft, "double-power"), LIFE)
