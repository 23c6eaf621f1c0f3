"""The forecast on curves computed from other laws, and on measured ones."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from benchmarks.forecast_cases import Task, headline_cases, log_time_extrapolation, scores
from creepfit_gui import Curve, InputError, band, fit, predict
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.fitting.fit import default_models
from creepfit_gui.fitting.forecast.draws import estimate_behind, posterior_draws, prior_of
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.material import Material
from tests.examples import b3, curves_of
from tests.remarks import codes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 200, 22)
FIFTY_YEARS = 18262.0


def forecast(curves, **settings):
    return fit(curves, "forecast", **settings)


def one_curve(noise=0.005, **more):
    return curves_of(b3(), (28.0,), X, noise=noise, **more)[0]


def late(result, age=28.0):
    return float(predict(result, FIFTY_YEARS, age))


def width(result, duration=FIFTY_YEARS, age=28.0):
    low, high = band(result, duration, age)
    return float(np.log(high / low))


@pytest.mark.parametrize("kind", ["creep", "relaxation"])
@pytest.mark.parametrize("ages", [(28.0,), (7.0, 28.0, 90.0)])
def test_it_follows_the_data_and_its_band_holds_the_law_after_fifty_years(kind, ages):
    result = forecast(curves_of(b3(), ages, X, kind, noise=0.005))
    truth = float(b3().compliance(FIFTY_YEARS, 28.0))
    low, high = band(result, FIFTY_YEARS, 28.0)
    assert result.rel_rms < 0.01
    assert low < truth < high
    assert not result.notes


ONE_RELAXATION_CURVE = pytest.mark.xfail(
    strict=True, reason="It cannot tell flow from aging, and the prior's guess is 12 % high"
)


@pytest.mark.parametrize(
    ("kind", "ages"),
    [
        ("creep", (28.0,)),
        ("creep", (7.0, 28.0, 90.0)),
        pytest.param("relaxation", (28.0,), marks=ONE_RELAXATION_CURVE),
        ("relaxation", (7.0, 28.0, 90.0)),
    ],
)
def test_it_is_within_a_tenth_of_the_law_after_fifty_years(kind, ages):
    result = forecast(curves_of(b3(), ages, X, kind, noise=0.005))
    assert late(result) == approx(float(b3().compliance(FIFTY_YEARS, 28.0)), rel=0.1)


def test_three_readings_are_enough_and_give_a_wider_band():
    few = forecast(curves_of(b3(), (28.0,), np.array([1.0, 7.0, 28.0])))
    assert late(few) == approx(b3().compliance(FIFTY_YEARS, 28.0), rel=0.2)
    assert width(few, 500.0) > 2 * width(forecast([one_curve()]), 500.0)


def test_the_band_widens_with_the_duration_and_away_from_the_tested_age():
    result = forecast([one_curve()])
    assert width(result, 100.0) < width(result, 1000.0) < width(result)
    assert width(result, 100.0, age=3.0) > 3 * width(result, 100.0)


def test_basic_creep_goes_on_linearly_in_log_time_even_after_a_late_upturn():
    x = np.geomspace(0.01, 700, 40)
    values = b3().compliance(x, 28.0) * (1 + 0.04 * (x / 700) ** 2)
    result = forecast([Curve("test", "creep", x, values, 28.0, humidity="sealed")])
    rises = np.diff(predict(result, [3e3, 3e4, 3e5], 28.0))
    last_slope = (values[-1] - values[-5]) / np.log10(x[-1] / x[-5])
    assert rises[1] == approx(rises[0], rel=0.1)
    assert 0.7 * last_slope < rises[0] < 1.5 * last_slope


def test_unloading_and_reloading_are_fitted():
    steps = ((0, 1), (50, 0), (120, 0.5))
    x = np.concatenate([start + np.geomspace(0.05, 49, 12) for start, _ in steps])
    values = sum(
        change * (x > start) * b3().compliance(np.abs(x - start), 28.0 + start)
        for start, change in ((0, 1), (50, -1), (120, 0.5))
    )
    result = forecast([Curve("test", "creep", x, values, 28.0, load_steps=steps)])
    assert result.rel_rms < 0.01
    assert predict(result, 150.0, 28.0) == approx(b3().compliance(150.0, 28.0), rel=0.02)


def specific_creep(**conditions):
    values = b3().compliance(X, 28.0) - b3().compliance(X[0] / 10, 28.0)
    return Curve("test", "creep", X, values, 28.0, creep_only=True, conditions=conditions)


def test_specific_creep_has_no_elastic_part_unless_the_stiffness_is_known():
    bare = forecast([specific_creep()])
    assert bare.rel_rms < 0.02
    assert predict(bare, 0.0, 28.0) == 0
    by_modulus = forecast([specific_creep(modulus=25e3)])
    assert 1 / predict(by_modulus, 0.01, 28.0) == approx(25e3, rel=0.1)
    weak, strong = (forecast([specific_creep(strength=f)]) for f in (25.0, 80.0))
    assert predict(weak, 0.01, 28.0) > 1.2 * predict(strong, 0.01, 28.0)
    assert "estimated-modulus" in codes(weak.fit_remarks)


@pytest.mark.parametrize(("row", "factor"), [(0, 0.6), (12, 1.3), (12, 10.0), (20, 0.7)])
def test_one_wrong_reading_hardly_moves_it(row, factor):
    good = one_curve()
    values = good.value.copy()
    values[row] *= factor
    assert late(forecast([replace(good, value=values)])) == approx(late(forecast([good])), rel=0.04)


def test_a_reading_at_duration_zero_does_not_drag_it():
    good = one_curve()
    for taken in (1e-4, 0.005):
        values = np.append(b3().compliance(taken, 28.0), good.value)
        with_zero = Curve("test", "creep", np.append(0, X), values, 28.0)
        assert late(forecast([with_zero])) == approx(late(forecast([good])), rel=0.02)


def test_the_noise_is_inferred():
    quiet, noisy = (forecast([one_curve(noise)]) for noise in (0.002, 0.03))
    assert width(noisy, 10.0) > 3 * width(quiet, 10.0)


def test_a_logger_record_counts_like_ten_readings_per_decade():
    x = np.arange(1, 4801) / 24
    logged = forecast(curves_of(b3(), (28.0,), x, noise=0.005))
    sparse = forecast(curves_of(b3(), (28.0,), np.geomspace(x[0], x[-1], 37), noise=0.001))
    assert late(logged) == approx(late(sparse), rel=0.03)
    assert width(logged) == approx(width(sparse), rel=0.2)


def test_it_runs_between_replicates():
    curve = one_curve(noise=0.0)
    creep = curve.value - curve.value[0]
    low, high = (replace(curve, value=curve.value + k * creep) for k in (-0.12, 0.12))
    assert predict(forecast([low, high]), X, 28.0) == approx(curve.value, rel=0.015)


def test_a_weight_draws_it_to_one_replicate():
    curve = one_curve(noise=0.0)
    heavy = replace(curve, value=1.08 * curve.value, weight=100.0)
    assert predict(forecast([curve, heavy]), X, 28.0) == approx(heavy.value, rel=0.01)


def test_the_fit_and_its_draws_are_the_same_every_time_and_in_any_units():
    curves = curves_of(b3(), (7.0, 28.0), X, noise=0.01)
    in_psi = [replace(c, duration=c.duration * 24 / 24, value=c.value / 145.04) for c in curves]
    first, again, scaled = forecast(curves), forecast(curves[::-1]), forecast(in_psi)
    assert np.array_equal(posterior_draws(first).draws, posterior_draws(again).draws)
    expected = np.array(band(first, [1.0, FIFTY_YEARS], 28.0)) / 145.04
    assert np.array(band(scaled, [1.0, FIFTY_YEARS], 28.0)) == approx(expected, rel=1e-5, abs=0)


def test_every_draw_fits_the_readings_and_their_spread_is_the_linearised_one():
    curve = one_curve(noise=0.01)
    result = forecast([curve])
    drawn = posterior_draws(result)
    materials = [
        Material(
            result.material().model, result.parameters | dict(zip(drawn.names, row, strict=True))
        )
        for row in drawn.draws
    ]
    logs = np.log([material.compliance(X, 28.0) for material in materials])
    found = estimate_behind(result)
    values, slopes, _ = found.inference.response.predict(found.values)
    linearised = np.sqrt(found.posterior.variance_of(slopes / values[:, None]))
    assert np.abs(logs - np.log(curve.value)).max() < 0.06
    assert logs.std(axis=0) == approx(linearised, rel=0.3)


def test_fixed_values_and_bounds_hold():
    free = forecast([one_curve()]).parameters
    assert forecast([one_curve()], fix={"d_unstated": 0.0}).parameters["d_unstated"] == 0
    assert forecast([one_curve()], fix={"q2": 2e-5}).parameters["q4"] == approx(2e-5, rel=0.01)
    bounded = forecast([one_curve()], bounds={"q1": (None, free["q1"] / 2)})
    assert bounded.parameters["q1"] == free["q1"] / 2
    assert bounded.rel_rms < 0.02


def test_the_prior_knows_the_stiffness_but_not_the_creep():
    curve = one_curve(noise=0.0)
    doubled = replace(curve, value=2 * curve.value - curve.value[0])
    priors = [prior_of(forecast([c])) for c in (curve, doubled)]
    assert late(priors[1]) == approx(late(priors[0]), rel=0.1)
    low, high = band(priors[0], X[-1], 28.0)
    assert low < curve.value[-1] < doubled.value[-1] < high


@pytest.mark.parametrize(
    "values",
    [30 + 0 * X, 30 + 0.4 * X, 30 + 20 * -np.expm1(-X), 30 + 300 * np.log1p(X)],
    ids=["no creep", "steady flow", "an end after days", "far too much"],
)
def test_data_that_contradict_the_prior_are_told(values):
    result = forecast([Curve("test", "creep", X, 1e-6 * values, 28.0)])
    assert "contradicts-prior" in codes(creepfit.remarks(result))


def test_it_is_not_applied_to_what_is_not_concrete():
    def compared(curve):
        return default_models([curve], FitSettings())

    concrete = one_curve()
    polymer = replace(concrete, value=30 * concrete.value)
    assert "forecast" in compared(concrete)
    assert "forecast" not in compared(polymer) + compared(replace(concrete, age=None))
    assert forecast([polymer]).fit_remarks[0].code == "not-concrete"
    with pytest.raises(InputError, match="age at loading"):
        forecast([replace(concrete, age=None)])


def test_two_temperatures_give_the_activation_energy():
    thermal = {"Uc": 7000.0, "Uh": 4000.0, "T0": 20.0}
    law = replace(b3(), values=b3().values | thermal)
    curves = [
        curve
        for t in (20.0, 60.0)
        for curve in curves_of(law.under(Conditions(temperature=t)), (14.0, 90.0), X, temperature=t)
    ]
    result = forecast(curves)
    assert result.rel_rms < 0.01
    assert result.parameters["Uc"] == approx(7000, rel=0.1)


def test_on_measured_concrete_it_beats_a_line_in_log_time(lab_data):
    def without_band(case):
        material = forecast(case.seen).material()
        values = np.concatenate([material.compliance(c.duration, c.age) for c in case.later])
        return np.array([values] * 3)

    cases = headline_cases()
    errors, of_the_line = (
        scores(cases, without_band)["error"],
        scores(cases, log_time_extrapolation)["error"],
    )
    limits = {Task.FROM_10_DAYS: 7.5, Task.TENFOLD: 6.5, Task.HUNDREDFOLD: 7.0}
    for task, limit in limits.items():
        assert errors[task] < min(limit, of_the_line[task])
