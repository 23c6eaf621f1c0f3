"""Fits to tests at several temperatures."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.errors import InputError
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.material.history import History
from creepfit_gui.material.simulation import simulate


def speed(activation, temperature):
    return np.exp(activation * (1 / 293.15 - 1 / (temperature + 273.15)))


def fit(curves, model, thermal="activation", **settings):
    return fit_model(curves, model, FitSettings(thermal=thermal, **settings))


def test_the_sample_gives_back_its_activation_energies(samples):
    result = fit(creepfit.read(samples / "two_temperatures.csv"), "solidification")
    assert result.rel_rms < 0.007
    assert (result.parameters["Uc"], result.parameters["Uh"]) == approx((5000, 2700), rel=0.02)


def test_curves_whose_temperatures_alternate_keep_their_own_readings():
    def curve(age, temperature, count):
        x = np.geomspace(0.01, 100, count)
        values = 30e-6 + 10e-6 * (1 - np.exp(-speed(5000, temperature) * x / 10))
        return Curve("", "creep", x, values, age, conditions={"temperature": temperature})

    curves = [curve(7, 20, 9), curve(7, 60, 12), curve(28, 20, 15), curve(28, 60, 10)]
    result = fit(curves, "standard-solid")
    assert result.rel_rms < 1e-6
    assert result.parameters["Uc"] == approx(5000, rel=1e-4)


def test_specimens_that_were_cured_alike_and_unloaded_give_both_energies():
    def compliance(x, equivalent_age, temperature):
        creep, hydration = speed(5000, temperature), speed(3000, temperature)
        flow = creep / hydration * np.log1p(hydration * x / equivalent_age)
        return 30e-6 + 8e-6 * flow + 5e-6 * (1 - np.exp(-creep * x / 10))

    def curve(age, temperature):
        x = np.concatenate([np.geomspace(0.1, 50, 12), 50 + np.geomspace(0.1, 50, 12)])
        unloaded = age + 50 * speed(3000, temperature)
        recovery = (x > 50) * compliance(np.maximum(x - 50, 0), unloaded, temperature)
        values = compliance(x, age, temperature) - recovery
        conditions = {"temperature": temperature, "curing_temperature": 20}
        return Curve(
            "", "creep", x, values, age, load_steps=((0, 1), (50, 0)), conditions=conditions
        )

    result = fit([curve(age, t) for age in (7, 28) for t in (20, 60)], "summation")
    assert result.rel_rms < 1e-5
    assert (result.parameters["Uc"], result.parameters["Uh"]) == approx((5000, 3000), rel=1e-3)


def test_measured_elastic_values_stay_with_their_ages_whatever_the_curing(samples):
    curves = creepfit.read(samples / "wylfa_reconstructed.csv")
    steamed = [replace(curve, conditions=Conditions(curing_temperature=60)) for curve in curves]
    material = fit(steamed, "summation", elastic="measured").material()
    assert [1e6 * material.compliance(0, age) for age in (7, 28)] == approx([44.70, 36.38])


def maturing(age, temperature, cured):
    """A standard solid with Uc = 5000 K, whose spring ages with Uh = 4000 K."""
    x = np.append(0.0, np.geomspace(0.01, 100, 13))
    elastic = 25e-6 + 20e-6 * np.exp(-age * speed(4000, cured) / 100)
    values = elastic + 10e-6 * (1 - np.exp(-speed(5000, temperature) * x / 10))
    conditions = {"temperature": temperature, "curing_temperature": cured}
    return Curve(f"{age} d, cured at {cured} °C", "creep", x, values, age, conditions=conditions)


@pytest.mark.parametrize("temperatures", [(20, 20), (20, 50)])
@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ("delayed-elastic", {"elastic": "measured"}),
        ("dirichlet", {"options": {"coefficients": "per-age"}, "fix": {"w1": 0, "w2": 0, "w3": 0}}),
    ],
)
def test_values_by_age_stand_at_each_tests_equivalent_age(temperatures, model, settings):
    climates = list(zip(temperatures, (20, 50), strict=True))
    curves = [maturing(age, *climate) for age in (7, 20, 60) for climate in climates]
    result = creepfit.fit(curves, model, **settings)
    at_once = [result.on_curve(curve, [0.0])[0] for curve in curves]
    assert at_once == approx([curve.value[0] for curve in curves], rel=1e-3)
    assert result.rel_rms < 3e-3


def test_one_age_shows_aging_if_the_tests_were_cured_differently():
    curves = [maturing(28, 20, cured) for cured in (20, 50)]
    assert fit(curves, "delayed-elastic").rel_rms < 1e-4


def test_a_measured_elastic_value_is_that_of_a_unit_load():
    whole = maturing(28, 20, 20)
    half = replace(whole, value=whole.value / 2, load_steps=((0, 0.5),))
    material = fit([half], "delayed-elastic", elastic="measured").material()
    assert material.compliance(whole.duration, 28) == approx(whole.value, rel=1e-6)


def test_hydration_is_fitted_only_where_something_ages(samples):
    one_age = [c for c in creepfit.read(samples / "two_temperatures.csv") if c.age == 28]
    assert fit(one_age, "solidification").parameters["Uh"] > 1000
    assert fit(one_age, "dirichlet").status["Uh"] == "fixed"


def polymer(temperature):
    x = np.geomspace(1e-7, 1e-3, 13)
    reduced = x * 10 ** (8.86 * (temperature - 20) / (101.6 + temperature - 20))
    modulus = 20 + 500 * np.exp(-reduced[:, None] / [1e-7, 1e-5, 1e-3, 1e-2]).sum(axis=1)
    return Curve(f"{temperature} °C", "relaxation", x, modulus, temperature=temperature)


def test_wlf_gives_back_its_constants_and_predicts_between_the_tests():
    result = fit([polymer(t) for t in (0, 10, 20, 30, 45)], "maxwell-chain", "wlf")
    assert (result.parameters["C1"], result.parameters["C2"]) == approx((8.86, 101.6), rel=1e-4)
    between = polymer(37)
    predicted = result.material(between.conditions).relaxation(between.duration)
    assert predicted == approx(between.value, rel=1e-4)


def test_another_reference_temperature_gives_the_equivalent_constants():
    curves = [polymer(t) for t in (0, 10, 20, 30, 45)]
    values = creepfit.fit(
        curves, "maxwell-chain", thermal="wlf", terms=4, fix={"T0": 40}
    ).parameters
    assert (values["C1"], values["C2"]) == approx((8.86 * 101.6 / 121.6, 121.6), rel=1e-3)


def test_wlf_is_refused_for_a_fit_that_ages(samples):
    with pytest.raises(InputError, match="thermal='activation'"):
        fit(creepfit.read(samples / "two_temperatures.csv"), "solidification", "wlf")


def test_wlf_follows_a_measured_polymer_better_than_arrhenius(lab_data):
    curves = creepfit.read(lab_data / "other" / "time_user_raw.csv")
    wlf, arrhenius = (
        fit(curves, "maxwell-chain", thermal, weights="relative")
        for thermal in ("wlf", "activation")
    )
    assert not {"C1", "C2"} & set(wlf.status) and "Uc" not in arrhenius.status
    assert wlf.rel_rms < min(0.02, arrhenius.rel_rms)


class TestWylfa:
    """The end result of Argyris et al. (1977): their appendix, in 1e-6/MPa."""

    RATES = 3 * 0.1 ** np.arange(5)
    COLD = np.array([11.7, 0.865, 0, 0.019, 0.0018])
    GAIN = np.array([22.8, 7.265, 0.672, 0.048, 0.0055])

    @pytest.fixture
    def result(self, samples):
        curves = creepfit.read(samples / "wylfa_heated.csv")
        return fit(curves, "summation", "interpolate", preset="argyris-1977")

    def printed(self, x, age, temperature):
        share = (temperature - 20) / 75
        aging = np.exp(-age * np.array([0, 0.3, 0.03, 0.003, 0.0003, 0.00003]))
        cold = np.array([0.113, 64.791, 0.819, 0, 10.766, 25.248])
        gain = np.array([31.168, -64.791, 10.280, 1.092, -10.687, -13.271])
        flow = (471 - 471 * share) * ((age + x) ** 0.025 - age**0.025)
        units = (self.COLD + share * self.GAIN) / self.RATES
        return (cold + share * gain) @ aging + flow + (1 - np.exp(-np.outer(x, self.RATES))) @ units

    def test_the_fit_gives_back_the_printed_parameters(self, result):
        values = result.parameters
        assert values["m"] == approx(0.025)
        assert (1e6 * values["f@1"], 1e6 * values["f@2"]) == approx((471 * 0.025, 0), abs=0.01)
        for k, printed in ((1, self.COLD), (2, self.COLD + self.GAIN)):
            amplitudes = [1e6 * values[f"a{i}@{k}"] for i in range(1, 6)]
            assert amplitudes == approx(printed / self.RATES, abs=0.02)

    @pytest.mark.parametrize("temperature", [20, 45, 70, 95])
    def test_temperatures_between_follow_the_appendix(self, result, temperature):
        x = np.array([0, 1, 100, 3000])
        material = result.material(Conditions(temperature=temperature))
        expected = self.printed(x, 400, temperature)
        assert 1e6 * material.compliance(x, 400) == approx(expected, rel=1e-4)

    def test_a_restrained_bar_that_is_heated_takes_the_stress_of_eq_4_18(self, result):
        history = History.of([400, 400, 500], strain=np.zeros(3), temperature=[20, 65, 65])
        stress = simulate(result.material(), history.imposing(expansion=6e-6)).stress
        assert stress[1] == approx(-6 * 45 / self.printed(0, 400, 65)[0], rel=1e-4)
        relaxation = result.material(Conditions(temperature=65)).relaxation(100, 400)
        assert stress[2] == approx(-6e-6 * 45 * relaxation, rel=1e-3)
