import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from creepfit_gui.material.chains import spectrum_of
from creepfit_gui.mechanics.chain_fitting import (
    chain_through,
    decade_times,
    largest_error,
    log_grid,
)
from creepfit_gui.mechanics.chains import KelvinChain, MaxwellChain, kelvin_unit


def log_power(x):
    return np.log1p(x**0.1)


def test_standard_solid_has_its_textbook_maxwell_form():
    e1, e2, tau = 30000.0, 10000.0, 10.0
    maxwell = KelvinChain(1 / e1, [tau], [1 / e2]).to_maxwell()
    assert maxwell.long_term == approx(e1 * e2 / (e1 + e2), rel=1e-13)
    assert maxwell.times == approx([tau * e2 / (e1 + e2)], rel=1e-13)
    assert maxwell.instant_modulus == approx(e1, rel=1e-13)


def test_a_maxwell_fluid_becomes_a_spring_and_a_dashpot():
    kelvin = MaxwellChain(0.0, [10.0], [30000.0]).to_kelvin()
    assert kelvin.compliance([0, 20]) == approx([1 / 30000, 3 / 30000])
    assert kelvin.to_maxwell().relaxation(10.0) == approx(30000 / np.e)


@given(st.integers(0, 10**6), st.integers(1, 30), st.booleans())
def test_both_forms_have_reciprocal_laplace_transforms(seed, terms, fluid):
    rng = np.random.default_rng(seed)
    times = 10.0 ** (np.arange(terms) - 8 + rng.uniform(-0.4, 0.4, terms))
    kelvin = KelvinChain(3e-5, times, 10 ** rng.uniform(-7, -4, terms), fluid * 1e-5 / times[-1])
    maxwell = kelvin.to_maxwell()
    s = 1j / np.geomspace(times[0] / 10, times[-1] * 10, 40)
    compliance = kelvin.instant + (1 / (1 + s[:, None] * times)) @ kelvin.compliances
    assert maxwell.complex_modulus(s.imag) * (compliance + kelvin.fluidity / s) == approx(1)
    back = maxwell.to_kelvin()
    assert back.times == approx(times, rel=1e-9)
    assert back.compliances == approx(kelvin.compliances, rel=1e-8)


def test_times_run_over_whole_decades_whatever_the_rounding():
    assert decade_times(0.02, 769).tolist() == [0.01, 0.1, 1, 10, 100, 1000]
    assert decade_times(0.01 * (1 - 1e-15), 100 * (1 + 1e-15)).tolist() == [0.01, 0.1, 1, 10, 100]


@pytest.mark.parametrize(("per_decade", "known"), [(1, 0.003), (2, 0.00003)])
def test_a_chain_follows_the_log_power_law_within_the_known_errors(per_decade, known):
    x = log_grid(1e-4, 1e4, 20)
    chain = chain_through("kelvin", x, log_power(x), decade_times(1e-5, 1e5, per_decade))
    # The known errors, from a separate calculation, have one digit.
    assert largest_error(chain.compliance(x), log_power(x)) < known * 3.5 / 3


def test_post_widder_spectrum_has_the_values_of_the_exact_third_derivative():
    spectrum = spectrum_of(log_power, "kelvin", np.array([1e-4, 1, 1e4]), 3)
    assert spectrum == approx([0.0276101, 0.0489982, 0.0707562], abs=1e-7)


def test_a_chain_sampled_from_the_spectrum_needs_a_spring_for_the_faster_units():
    times, x = decade_times(1e-5, 1e5), log_grid(1e-4, 1e4, 10)
    units = spectrum_of(log_power, "kelvin", times, 3) * np.log(10)
    faster = log_grid(1e-45, 1e-5 / np.sqrt(10), 2)
    spring = np.trapezoid(spectrum_of(log_power, "kelvin", faster, 3), np.log(faster))
    without = kelvin_unit(x[:, None], times) @ units
    assert largest_error(without, log_power(x)) == approx(0.7, abs=0.05)
    assert largest_error(without + spring, log_power(x)) < 0.025
