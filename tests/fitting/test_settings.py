from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui import Curve, InputError, compare, fit
from creepfit_gui.core.errors import Cancelled
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.chains import to_chain
from creepfit_gui.material.material import Material
from tests.examples import b3, curves_of, material
from tests.remarks import codes, warns

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 1000, 26)
THREE_AGES = (7.0, 28.0, 90.0)


def noisy(noise=0.01, **more):
    return curves_of(b3(), THREE_AGES, X, noise=noise, **more)


def test_one_free_term_needs_no_guess():
    curve = Curve("", "relaxation", [0.0001, 0.05, 0.1, 0.15, 0.2, 0.25], [100, 43, 22, 15, 11, 10])
    result = fit([curve], "maxwell-chain", terms=1)
    assert result.parameters == approx({"E_inf": 9.61, "E1": 90.5, "tau1": 0.0504}, rel=5e-4)
    assert result.rel_rms == approx(0.0079, abs=5e-5)


@pytest.mark.parametrize("settings", [{}, {"terms": 1}, {"terms": 3}])
def test_a_fluid_has_a_long_term_modulus_of_exactly_zero(settings):
    x = np.linspace(0, 100, 30)
    result = fit([Curve("", "relaxation", x, 30000 * np.exp(-x / 10))], "maxwell-chain", **settings)
    assert result.parameters["E_inf"] == 0
    assert creepfit.predict(result, [0, 10], relaxation=True) == approx([30000, 30000 / np.e])


@pytest.mark.parametrize("id", ["kelvin-chain", "summation", "standard-solid", "double-power"])
def test_the_unit_of_the_file_does_not_change_the_fit(tmp_path, id):
    results = []
    for unit, factor in (("1e-6/MPa", 1e6), ("1/MPa", 1), ("1/Pa", 1e-6)):
        rows = [
            f"{x!r},{y * factor!r}"
            for x, y in zip(X.tolist(), noisy()[1].value.tolist(), strict=True)
        ]
        (tmp_path / "test.csv").write_text("\n".join([f"load duration [d],J [{unit}]", *rows]))
        results.append(fit(creepfit.read(tmp_path / "test.csv", age=28), id))
    for other in results[1:]:
        assert other.rel_rms == approx(results[0].rel_rms, rel=1e-8)
        assert other.parameters == approx(results[0].parameters, rel=1e-3)


@pytest.mark.parametrize("coefficients", ["smooth", "per-age"])
def test_a_dirichlet_chain_between_the_tested_ages_shares_its_times(coefficients):
    result = fit(noisy(), "dirichlet", options={"coefficients": coefficients}, validate=True)
    for age in (14.0, 60.0):
        chain = to_chain(result.material(), "kelvin", age, (0.01, 1000)).chain
        assert set(chain.times) <= set(10.0 ** np.arange(-2, 4))
        assert chain.instant > 0 and (chain.compliances > 0).all()
        assert chain.compliance(X) == approx(b3().compliance(X, age), rel=0.05)
    assert not [finding for finding in result.validation.findings if finding.serious]


def test_older_concrete_that_comes_out_softer_is_reported():
    young, middle, old = noisy()
    curves = [young, middle, replace(old, value=middle.value * 1.1)]
    result = fit(curves, "dirichlet", options={"coefficients": "per-age"})
    with warns("older-softer"):
        creepfit.predict(result, [100], 60)


def test_difference_penalties_smooth_the_amplitudes_of_each_age():
    def roughness(weight):
        fixed = dict.fromkeys(("w1", "w2", "w3"), weight)
        values = fit(
            noisy(0.02), "dirichlet", options={"coefficients": "per-age"}, fix=fixed
        ).parameters
        return np.abs(np.diff([values[f"a2_{i}"] for i in range(1, 7)], 2)).sum()

    assert roughness(100) < 0.01 * roughness(0)


def test_uneven_sampling_leaves_no_kink_in_the_relaxation():
    x = np.concatenate([np.arange(1, 61) / 1440, np.arange(1.0, 101)])
    curve = Curve("", "creep", x, 1 / 30000 + (1 - np.exp(-x / 2)) / 15000)
    dense = np.geomspace(1e-3, 100, 200)
    relaxation = creepfit.predict(fit([curve], "standard-solid"), dense, relaxation=True)
    assert relaxation == approx(10000 + 20000 * np.exp(-dense * 1.5), rel=1e-6)


def test_fixed_and_bounded_parameters_hold():
    free = fit(noisy(), "solidification")
    held = fit(
        noisy(),
        "solidification",
        fix={"q1": 25e-6},
        bounds={"q4": (None, 5e-6), "q3": (6e-6, None)},
    )
    assert held.parameters["q1"] == 25e-6
    assert held.parameters["q4"] == approx(5e-6) and held.status["q4"] == "on a bound"
    assert held.parameters["q3"] >= 6e-6
    assert (held.n_parameters, held.rel_rms > free.rel_rms) == (3, True)


def test_a_bound_frees_an_exponent_that_is_fixed_by_default():
    truth = Material(b3().model, {**b3().values, "n": 0.17})
    result = fit(curves_of(truth, THREE_AGES, X), "solidification", bounds={"n": (0.05, 0.5)})
    assert result.parameters["n"] == approx(0.17, rel=1e-4)


def test_a_fixed_amplitude_of_a_product_keeps_its_value():
    result = fit(noisy(), "product-step", fix={"a3": 5e-6})
    assert result.parameters["a3"] == 5e-6
    assert result.rel_rms == approx(fit(noisy(), "product-step").rel_rms, rel=1e-3)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"fix": {"q9": 1}}, "parameter 'q9'.*q1, q2"),
        ({"fix": {"q1": -1}}, "at least 0"),
        ({"fix": {"q1": float("nan")}}, "q1 cannot be"),
        ({"bounds": {"q1": (2, 1)}}, "lower first"),
        ({"options": {"mode": "x"}}, "option 'mode'"),
        ({"terms": 0}, "`terms` cannot be 0"),
        ({"terms": 3, "tolerance": 0.01}, "only one"),
        ({"times": [1, -1]}, "above zero"),
        ({"fit_range": (5000, None)}, "No readings are left"),
        ({"weights": "equal"}, "uniform or relative"),
        ({"preset": "none"}, "argyris-1977"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        fit(noisy(), "solidification", **settings)


def test_the_times_can_be_listed_or_spread():
    def times(**settings):
        values = fit(noisy()[:1], "kelvin-chain", **settings).parameters
        return [value for name, value in values.items() if name.startswith("tau")]

    assert times(times=[30, 2]) == [2, 30]
    assert times(time_range=(1, 100), per_decade=2) == approx(10 ** np.arange(0, 2.1, 0.5))


def test_a_tolerance_finds_the_fewest_terms():
    truth = material(
        "kelvin-chain", a0=3e-5, a1=2e-5, a2=2e-5, a3=3e-5, tau1=0.07, tau2=4.0, tau3=160.0
    )
    result = fit(curves_of(truth, (28.0,), X), "kelvin-chain", tolerance=1e-3)
    assert result.parameters == approx(truth.values, rel=1e-4)


def test_relative_weights_are_chosen_with_a_notice_for_values_over_two_decades():
    curve = Curve("", "relaxation", X, 1e3 * X**-0.6)
    automatic, uniform = (fit([curve], "maxwell-chain", weights=w) for w in ("auto", "uniform"))
    assert ("relative-weights" in codes(creepfit.remarks(automatic))) and not uniform.notes
    assert creepfit.predict(automatic, X, relaxation=True) == approx(curve.value, rel=0.12)


def test_a_dense_record_is_binned_so_that_its_last_decade_does_not_outvote_the_rest():
    x = np.arange(1, 50001) / 100
    curve = Curve("", "creep", x, b3().compliance(x, 28.0), 28.0)
    binned, plain = (fit([curve], "standard-solid", binning=on) for on in (True, False))
    early = [abs(creepfit.predict(r, 0.1) / curve.value[9] - 1) for r in (binned, plain)]
    assert early[0] < early[1] / 3
    assert ("binned" in codes(creepfit.remarks(binned))) and not plain.notes
    assert fit([curve], "solidification").parameters == approx(b3().values, rel=0.02)


def test_a_curve_of_weight_two_counts_like_two_of_it():
    young, middle, old = noisy()
    weighted = fit([young, replace(middle, weight=2.0), old], "double-power")
    assert weighted.parameters == approx(
        fit([young, middle, middle, old], "double-power").parameters, rel=1e-3
    )


def test_left_out_readings_and_the_fit_range_keep_an_outlier_from_the_fit():
    young, *others = noisy(0)
    wrong = replace(young, value=np.where(X[-1] == X, 2 * young.value, young.value))
    for curve, settings in (
        (replace(wrong, excluded=X[-1] == X), {}),
        (wrong, {"fit_range": (None, 900)}),
    ):
        assert fit([curve, *others], "solidification", **settings).parameters == approx(b3().values)


def test_the_robust_loss_all_but_ignores_an_outlier_and_still_reports_it():
    young, *others = noisy(0.003)
    curves = [replace(young, value=np.where(X[-2] == X, 1.6 * young.value, young.value)), *others]
    plain, robust = (fit(curves, "solidification", robust=on) for on in (False, True))
    assert plain.parameters["q4"] != approx(7e-6, rel=0.1)
    assert robust.parameters["q4"] == approx(7e-6, rel=0.01)
    assert robust.max_error > 0.5


def test_creep_without_its_elastic_part_is_fitted_as_such():
    curves = [replace(c, value=c.value - 20e-6, creep_only=True) for c in noisy(0)]
    result = fit(curves, "solidification")
    assert result.parameters["q2"] == approx(120e-6)
    assert result.status["q1"].startswith("not determined")
    with pytest.raises(InputError, match="no elastic part"):
        creepfit.predict(result, 1, 28, relaxation=True)


def test_a_curve_without_an_age_fits_the_non_aging_models_and_the_others_say_why():
    results = {r.model: r for r in compare([replace(noisy()[0], age=None)])}
    assert [id for id, r in results.items() if not r.error] == [
        "maxwell",
        "kelvin-chain",
        "burgers",
    ]
    assert "age at loading" in results["summation"].error


def test_amplitudes_are_interpolated_between_temperatures():
    curves = [
        replace(c, value=c.value * k, temperature=t)
        for c in noisy(0)
        for k, t in ((1, 20.0), (2, 80.0))
    ]
    result = fit(curves, "solidification", thermal="interpolate")
    assert creepfit.predict(result, X, 28, temperature=35) == approx(1.25 * b3().compliance(X, 28))


def test_log_creep_identifies_its_response_to_temperature_and_humidity():
    def law(age, temperature, humidity):
        speed = np.exp(3000 * (1 / 293.15 - 1 / (temperature + 273.15)))
        flow = 6e-6 * speed * np.log((12 + age - 7 + X) / (12 + age - 7))
        return 3e-5 + humidity * (1e-5 * (1 - np.exp(-speed * X / 5)) + flow)

    tests = [(7.0, 20.0, 1.0), (28.0, 20.0, 0.5), (28.0, 50.0, 0.8)]
    result = fit([Curve("", "creep", X, law(*test), *test) for test in tests], "log-creep")
    assert result.parameters["U"] == approx(3000, rel=1e-4)
    assert creepfit.predict(result, X, 90, temperature=40, humidity=0.6) == approx(
        law(90, 40, 0.6), rel=1e-4
    )


def test_a_code_is_drawn_as_predicted_or_calibrated():
    concrete = {"fcm": 50, "RH": 80}
    predicted = fit(noisy(), "mc-2010", options={"mode": "predicted"}, fix=concrete)
    calibrated = fit(noisy(), "mc-2010", fix=concrete)
    assert (predicted.n_parameters, predicted.parameters["k_b"]) == (0, 1)
    assert creepfit.predict(predicted, 0, 28) == approx(1 / (21500 * 5 ** (1 / 3)))
    assert calibrated.rel_rms < predicted.rel_rms / 3


def test_aging_that_the_data_leave_open_does_not_explode_at_younger_ages():
    curves = curves_of(b3(), (90.0, 270.0), X, noise=0.003)
    for id in ("summation", "product-step"):
        assert creepfit.predict(fit(curves, id), 100, 14) == approx(
            b3().compliance(100, 14), rel=0.4
        )


def test_a_fit_can_be_cancelled_part_way():
    ticks = iter(range(5))

    def tick():
        if next(ticks, None) is None:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_model(noisy(), "dirichlet", FitSettings(), tick)


@pytest.mark.parametrize("id", ["dirichlet", "double-power"])
def test_two_ages_leave_the_aging_exponent_at_a_usual_value(id):
    result = fit(noisy()[:2], id)
    for age in (3, 100):
        assert creepfit.predict(result, X, age) == approx(b3().compliance(X, age), rel=0.25)


@pytest.mark.parametrize(("condition", "value"), [("humidity", 0.5), ("temperature", 60.0)])
def test_log_creep_does_not_guess_the_climate_of_one_curve(condition, value):
    young, middle, _ = noisy()
    with pytest.raises(InputError, match=f"{condition}, which '28 d' lacks"):
        fit([replace(young, **{condition: value}), middle], "log-creep")
