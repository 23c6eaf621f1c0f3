import numpy as np
import pytest
from pytest import approx

from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.errors import InputError
from creepfit_gui.material.chains import (
    aging_coefficient,
    complex_modulus_of,
    constituent_spectrum,
    continuous_spectrum,
    discrete_spectrum,
)
from tests.examples import b3, material

OMEGA = np.array([1e-3, 0.1, 10])


def test_the_complex_modulus_of_a_standard_solid_is_the_inverse_of_its_compliance():
    modulus = complex_modulus_of(material("standard-solid", a0=3e-5, a1=6e-5, tau1=10.0), OMEGA)
    expected = 1 / (3e-5 + 6e-5 / (1 + 10j * OMEGA))
    assert modulus.storage + 1j * modulus.loss == approx(expected)
    assert modulus.magnitude == approx(np.abs(expected))
    assert modulus.loss_factor == approx(np.tan(np.angle(expected)))


def test_a_power_law_has_the_same_loss_angle_at_every_frequency():
    law = material("double-power", a0=1e-12, a=5e-5, b=0.0, m=0.3, n=0.2)
    assert complex_modulus_of(law, OMEGA).loss_factor == approx(np.tan(0.2 * np.pi / 2), rel=5e-3)


def test_the_units_of_a_chain_are_divided_by_their_spacing():
    units = {"a1": 2e-6, "a2": 0.0, "a3": 3e-6, "tau1": 1.0, "tau2": 10.0, "tau3": 100.0}
    spectrum = discrete_spectrum(material("kelvin-chain", a0=3e-5, **units), "kelvin", (0.1, 1e3))
    assert spectrum.times == approx([1, 100]) and not spectrum.error
    assert 1e6 * spectrum.densities == approx(np.array([2, 3]) / np.log(10))


@pytest.mark.parametrize(
    ("id", "form", "values"),
    [
        ("maxwell-chain", "maxwell", {"E_inf": 1.0, "E1": 2.0}),
        ("standard-solid", "kelvin", {"a0": 1.0, "a1": 2.0}),
        ("standard-solid", "maxwell", {"a0": 1 / 3, "a1": 2 / 3, "tau1": 3 * 31.0}),
        ("summation", "kelvin", {"a0": 1.0, "a1": 2.0, "f": 1e-5, "m": 0.0}),
    ],
)
def test_the_spectrum_of_one_unit_is_a_gamma_density(id, form, values):
    law, tau = material(id, **{"tau1": 31.0} | values), np.geomspace(1, 100, 9)
    expected = 2 * (2 * tau / 31) ** 2 * np.exp(-2 * tau / 31)
    assert continuous_spectrum(law, form, tau, 28, order=2) == approx(expected, abs=2e-5)


def test_heat_moves_the_spectrum_of_the_constituent_to_shorter_times():
    law = material("solidification", **b3().values, Uc=5000.0, T0=20.0)
    faster = np.exp(5000 * (1 / 293.15 - 1 / 333.15))
    tau = np.array([1e-4, 1, 1e4]) / faster
    spectrum = constituent_spectrum(law.under(Conditions(temperature=60)), tau)
    assert spectrum / 120e-6 == approx([0.0276101, 0.0489982, 0.0707562], rel=1e-3)


def test_the_aging_coefficient_of_a_maxwell_body_has_its_closed_form():
    phi = np.array([0.5, 2.0])
    chi = aging_coefficient(material("maxwell", a0=1.0, f=1.0), phi, None, static_duration=0.0)
    assert chi == approx(1 / (1 - np.exp(-phi)) - 1 / phi)


@pytest.mark.parametrize(
    ("tau", "order", "cause"),
    [([], 3, "above zero"), ([1, 0], 3, "above zero"), (1, 0, "order"), (1, 2.5, "order")],
)
def test_a_bad_request_for_a_spectrum_names_its_cause(tau, order, cause):
    with pytest.raises(InputError, match=cause):
        continuous_spectrum(b3(), "kelvin", tau, 28, order)
