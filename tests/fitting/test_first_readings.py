"""A reading "at duration 0" was taken a little after loading."""

import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui import Curve, fit
from tests.examples import b3, curves_of
from tests.remarks import codes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.append(0.0, np.geomspace(0.05, 300, 14))
AGES = (7.0, 28.0, 90.0)


def double_power(x, age):
    return 1e-6 * (20 + (4 + 45 * age ** (-1 / 3)) * x**0.125)


@pytest.mark.parametrize("delay", [0.0, 1e-4, 0.003])
def test_the_law_and_the_time_of_its_first_readings_are_recovered(delay):
    curves = [Curve("", "creep", X, double_power(np.maximum(X, delay), age), age) for age in AGES]
    result = fit(curves, "double-power")
    assert result.zero_duration == approx(delay, rel=0.02)
    assert result.parameters["a0"] == approx(20e-6, rel=2e-3)
    assert creepfit.predict(result, 18262, 28) == approx(double_power(18262, 28), rel=1e-3)
    assert result.on_curve(curves[0], X) == approx(curves[0].value, rel=1e-3)
    assert ("delayed-first-reading" in codes(creepfit.remarks(result))) == bool(delay)


def test_it_was_not_taken_later_than_a_quarter_of_an_hour_or_than_the_next_reading():
    for x, latest in ((X, 0.01), (X / 100, 0.9 * X[1] / 100)):
        late = Curve("", "creep", x, double_power(np.maximum(x, x[1]), 28), 28.0)
        assert fit([late], "double-power").zero_duration == approx(latest, rel=0.03)


def test_so_was_the_first_reading_of_a_relaxation_test_and_that_after_unloading():
    relaxed = [
        Curve("", "relaxation", X, b3().relaxation(np.maximum(X, 0.002), a), a) for a in AGES
    ]
    assert fit(relaxed, "solidification").parameters["q1"] == approx(20e-6, rel=0.01)
    timed = np.maximum(X, 0.002)
    recovery = double_power(300 + timed, 28) - double_power(timed, 328)
    strain = np.append(double_power(timed, 28), recovery)
    curve = Curve("", "creep", np.append(X, 300 + X), strain, 28.0, load_steps=((0, 1), (300, 0)))
    assert fit([curve], "double-power", fix={"m": 1 / 3}).rel_rms < 2e-4


def test_an_ordinary_spring_takes_the_reading_at_its_word():
    assert fit(curves_of(b3(), AGES, X), "dirichlet").zero_duration == 0


def test_solidification_fits_a_logged_sealed_test(lab_data):
    curves = creepfit.read(lab_data / "concrete" / "kict_wc030_sealed.csv")
    assert fit(curves, "solidification").rel_rms < 0.015


@pytest.mark.parametrize("model", ["solidification", "double-power", "b3"])
def test_creep_does_not_take_the_place_of_the_spring(samples, model):
    curves = creepfit.read(samples / "wylfa_heated.csv")
    stiffest = max(1 / curve.value[0] for curve in curves)
    at_once = creepfit.predict(fit(curves, model), 0, 28, relaxation=True)
    assert 0 < at_once <= 4.001 * stiffest
