"""From sealed and drying cylinders to a member."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from benchmarks.forecast_cases import long_tests
from creepfit_gui import Curve, fit
from creepfit_gui.assessment.bands import band
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import ShrinkageCurve
from tests.examples import b3
from tests.remarks import codes, text_of, warned, warns

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 365, 25)
SEALED = Conditions(humidity="sealed")
CYLINDER = Conditions(humidity=0.55, size=75, drying_age=28)
WALL = CYLINDER.updated(Conditions(size=600))


def drying_creep(x, size):
    """Another shape than the forecast's own."""
    return 30e-6 * np.sqrt(-np.expm1(-x / (150 * (size / 75) ** 2)))


def specimen(conditions, x=X):
    extra = drying_creep(x, conditions.size) if conditions.is_drying else 0
    values = b3().compliance(x, 28.0) + extra
    return Curve(conditions.describe(), "creep", x, values, 28.0, conditions=conditions)


@pytest.fixture(scope="module")
def pair():
    return fit([specimen(SEALED), specimen(CYLINDER)], "forecast")


def extra(result, conditions, x):
    return result.material(conditions).compliance(x, 28.0) - result.material(SEALED).compliance(
        x, 28.0
    )


def width(result, conditions, x=3000.0):
    low, high = band(result, x, 28.0, conditions=conditions)
    return float(high - low)


def test_a_pair_is_split_into_basic_and_drying_creep(pair):
    assert max(error for _, error in pair.curve_errors) < 0.01
    assert extra(pair, CYLINDER, X[-8:]) == approx(drying_creep(X[-8:], 75), rel=0.06)


def test_drying_creep_ends_and_its_half_time_grows_with_the_square_of_the_size(pair):
    def share_done(conditions, x):
        return extra(pair, conditions, x) / extra(pair, conditions, 1e9)

    assert share_done(CYLINDER, 18262.0) > 0.99
    assert share_done(WALL, 64 * X) == approx(share_done(CYLINDER, X), rel=1e-4)
    assert (extra(pair, WALL, X) < 0.5 * extra(pair, CYLINDER, X)).all()
    thick_and_sealed = pair.material(Conditions(humidity="sealed", size=600))
    assert thick_and_sealed.compliance(X, 28.0) == approx(pair.material(SEALED).compliance(X, 28.0))


def test_drier_air_gives_more_and_saturated_air_none(pair):
    dry, humid, wet = (extra(pair, Conditions(humidity=h), 100.0) for h in (0.4, 0.8, 1.0))
    assert dry > extra(pair, CYLINDER, 100.0) > humid > wet == 0


def test_the_band_of_a_wall_holds_the_law_and_is_wider_than_the_cylinder_s(pair):
    low, high = band(pair, 3000.0, 28.0, conditions=WALL)
    assert low < specimen(WALL, np.array([3000.0])).value[0] < high
    assert width(pair, WALL) > width(pair, CYLINDER)


def test_a_drying_member_from_sealed_tests_rests_on_the_prior(pair):
    sealed = fit([specimen(SEALED)], "forecast")
    low, high = band(sealed, 300.0, 28.0, conditions=CYLINDER)
    assert low < specimen(CYLINDER, np.array([300.0])).value[0] < high
    assert width(sealed, CYLINDER, 300.0) > 5 * width(pair, CYLINDER, 300.0)
    strong = fit([specimen(SEALED)], "forecast", strength=90)
    assert extra(strong, CYLINDER, 300.0) < 0.7 * extra(sealed, CYLINDER, 300.0)


def test_what_is_assumed_is_said():
    unstated = fit([replace(specimen(SEALED), conditions=Conditions())], "forecast")
    with warned() as said:
        creepfit.predict(unstated, 1, 28, humidity=0.5)
    assert "unstated-climate" in codes(said)
    assert "size 75 mm, drying age 7 d" in text_of(said, "assumed-conditions")
    with warns("outside-range"):
        creepfit.predict(unstated, 1, 28, humidity=0.5, size=0.15)


def test_drying_alone_is_enough_to_tell_the_curves_apart():
    vague = replace(specimen(CYLINDER), conditions=Conditions(exposure="drying"))
    assert fit([specimen(SEALED), vague], "forecast").rel_rms < 0.01


def test_measured_shrinkage_moves_the_half_time():
    def half_time(of_shrinkage):
        days = np.geomspace(1, 1000, 20)
        strain = -6e-4 * np.sqrt(days / (days + of_shrinkage))
        shrinkage = [ShrinkageCurve("prism", days, strain, CYLINDER)]
        return fit([specimen(SEALED)], "forecast", shrinkage=shrinkage).parameters["t_half"]

    assert 20 < half_time(20.0) < 45
    assert 200 < half_time(400.0) < 400


def test_a_measured_pair_is_fitted_within_one_and_a_half_per_cent(lab_data):
    sealed, drying = (curves[0] for laboratory, curves in long_tests() if laboratory == "KICT")
    stated = Conditions(humidity=0.55, size=75, drying_age=7)
    curves = [replace(sealed, conditions=SEALED), replace(drying, conditions=stated)]
    assert max(error for _, error in fit(curves, "forecast").curve_errors) < 0.015
