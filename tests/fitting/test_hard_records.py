"""An outlier, and a test of very many steps. Both are computed from one double power law."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui import Curve, compare, fit
from tests.remarks import text_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 365, 15)
LIFE = 18262


def law(x, age):
    return 1e-6 * (20 + (4 + 45 * age ** (-1 / 3)) * x**0.125)


def with_outlier(row):
    rng = np.random.default_rng(0)
    values = {age: law(X, age) * (1 + 0.003 * rng.standard_normal(15)) for age in (7, 28, 90)}
    values[28][row] *= 10
    return [Curve(f"{age} d", "creep", X, value, age) for age, value in values.items()]


def test_a_plain_fit_names_an_outlier_and_the_remedy():
    note = text_of(fit(with_outlier(10), "summation").fit_remarks, "outliers")
    assert "'28 d' at 18.146 d" in note and "robust=True" in note


@pytest.mark.parametrize("row", [3, 10, 14])
def test_a_robust_fit_is_judged_without_the_outlier(row):
    curves, models = with_outlier(row), ["double-power", "forecast"]
    results = compare(curves, models, robust=True, validate=True)
    left_out = [replace(c, excluded=c.value > 2 * law(X, c.age)) for c in curves]
    for ours, clean in zip(results, compare(left_out, models, validate=True), strict=True):
        assert ours.rel_rms == approx(clean.rel_rms, rel=0.1)
        assert ours.holdout_time < 2 * clean.holdout_time
        assert ours.holdout_age < 2 * clean.holdout_age
        assert ours.max_error > 5
    assert creepfit.predict(results[0], LIFE, 28) == approx(law(LIFE, 28), rel=0.02)
    assert "poor" not in creepfit.recommend(results)[1]


def stepped(count):
    starts, levels = 8.0 * np.arange(count), 1 + 0.5 * np.sin(np.arange(count))
    x = np.add.outer(starts, [0.01, 0.1, 0.5, 1, 2, 3, 5, 7.5]).ravel()
    value = np.zeros(x.size)
    for k, change in enumerate(np.diff(levels, prepend=0)):
        value[8 * k :] += change * law(x[8 * k :] - starts[k], 28 + starts[k])
    return Curve("steps", "creep", x, value, 28.0, load_steps=zip(starts, levels, strict=True))


def test_a_thousand_steps_are_fitted_in_memory_that_grows_with_their_number():
    peaks = []
    for count in (250, 1000):
        curve = stepped(count)
        tracemalloc.start()
        result = fit([curve], "double-power")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert creepfit.predict(result, LIFE, 28) == approx(law(LIFE, 28), rel=1e-3)
    assert peaks[1] < 7 * peaks[0]  # with the square of the steps it would be 16
    assert peaks[1] < 300e6


def test_a_relaxation_model_is_fitted_to_many_steps_of_stress():
    result = fit([stepped(40)], "maxwell-chain")
    assert creepfit.predict(result, X[:-1], 28) == approx(law(X[:-1], 28), rel=0.03)
