from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from creepfit_gui import Curve, InputError, export_block, fit
from creepfit_gui.assessment.design_values import (
    creep_coefficients,
    design_values,
    moduli_at_loading,
)
from creepfit_gui.core.conditions import Conditions
from tests.examples import b3, curves_of, material
from tests.remarks import codes, text_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 1000, 21)
QUANTITIES = (
    "modulus",
    "compliance",
    "creep_coefficient",
    "aging_coefficient",
    "effective_modulus",
    "age_adjusted_modulus",
)


def test_flow_alone_gives_dischinger_s_closed_form():
    def phi(x, age):
        return 0.8 * np.log1p(x / age)

    curves = [Curve("", "creep", X, (1 + phi(X, age)) / 30000, age) for age in (28.0, 90.0)]
    rows = design_values(fit(curves, "aging-flow"), [28, 60], [100, 10000]).rows
    assert [(row.age, row.duration) for row in rows] == [(28, 100), (28, 1e4), (60, 100), (60, 1e4)]
    for row in rows:
        creep = phi(row.duration, row.age)
        chi = 1 / -np.expm1(-creep) - 1 / creep  # since R = E exp(−φ)
        expected = (30000, (1 + creep) / 30000, creep, chi, 30000 / (1 + creep))
        expected += (30000 / (1 + chi * creep),)
        assert [getattr(row, name).value for name in QUANTITIES] == approx(expected, rel=2e-3)


def test_a_standard_solid_without_an_age_gives_its_closed_form():
    x = np.geomspace(1e-6, 1e-2, 17)
    curve = Curve("", "relaxation", x, 400 + 600 * np.exp(-x / 1e-3), loading="shear")
    found = design_values(fit([curve], "standard-solid"), (), [2e-3])
    (row,) = found.rows
    phi = 1.5 * -np.expm1(-2e-3 / 2.5e-3)
    assert (row.age, found.modulus_symbol) == (None, "G")
    assert (row.modulus.value, row.creep_coefficient.value) == approx((1000, phi), rel=2e-3)
    assert row.age_adjusted_modulus.value == approx(600 * -np.expm1(-2) / phi, rel=2e-3)


@pytest.mark.parametrize("ages", [(7.0, 28.0, 90.0), (7.0,)])
def test_the_eurocode_s_own_creep_coefficient_is_recovered(ages):
    def secant(age):
        return 33000 * np.exp(0.25 * (1 - np.sqrt(28 / age))) ** 0.3

    def phi(x):
        return 2.2 * x / (50 + x)

    curves = [Curve("", "creep", X, 1 / secant(a) + phi(X) / (1.05 * 33000), a) for a in ages]
    found = design_values(fit(curves, "hyperbolic"), [7], [500], convention="eurocode")
    assert found.rows[0].modulus.value == approx(1 / 32.66e-6, rel=2e-3)
    assert found.rows[0].creep_coefficient.value == approx(phi(500), rel=3e-3)
    assert found.reference_modulus == approx(34650, rel=2e-3)
    assert "Eurocode" in found.definition
    assert ("carried-modulus" in codes(found.remarks)) == (len(ages) == 1)


@pytest.mark.parametrize("id", ["forecast", "summation", "maxwell-chain"])
def test_the_intervals_hold_the_values_and_those_of_the_true_law(id):
    result = fit(curves_of(b3(), (7.0, 90.0), X[:16], noise=0.005, humidity="sealed"), id)
    for row in design_values(result, [28], [100, 10000]).rows:
        elastic, total = b3().compliance([0.01, row.duration], 28)
        phi, relaxed = total / elastic - 1, 1 / elastic - b3().relaxation(row.duration, 28)
        truth = (1 / elastic, total, phi, 1 / elastic / relaxed - 1 / phi, 1 / total, relaxed / phi)
        for name, true in zip(QUANTITIES, truth, strict=True):
            value, low, high = getattr(row, name)
            assert low <= value <= high and low <= true <= high, name
        assert row.compliance.value == approx((1 + row.creep_coefficient.value) / row.modulus.value)
    alone = creep_coefficients(result, 28, [100, 10000])
    assert tuple(np.array(alone)[:, 1]) == row.creep_coefficient


def test_a_drying_member_of_sealed_tests_creeps_more_with_a_wider_interval():
    result = fit(curves_of(b3(), (28.0,), X, noise=0.005, humidity="sealed"), "forecast")
    sealed = design_values(result, [28], [500])
    drying = design_values(result, [28], [500], Conditions(humidity=0.5, size=150))
    basic, total = (found.rows[0].creep_coefficient for found in (sealed, drying))
    assert total.value > basic.high and total.high - total.low > 3 * (basic.high - basic.low)
    assert not sealed.remarks and "untested-exposure" in codes(drying.remarks)


def test_the_modulus_at_each_age_is_known_where_its_terms_are_not():
    truth = material("delayed-elastic", a0=25e-6, e1=2e-5, theta1=20.0, a1=2e-5, tau1=10.0)
    result = fit(curves_of(truth, (7.0, 90.0), X, noise=0.003), "delayed-elastic")
    assert result.status["e1"].startswith("not determined")
    for age, (_, low, high) in moduli_at_loading(result):
        assert low < 1 / truth.compliance(0.01, age) < high < 1.02 * low


def test_a_late_first_reading_leaves_the_modulus_open_and_says_so():
    found = design_values(fit(curves_of(b3(), (28.0,), X[8:]), "kelvin-chain"), [28], [100])
    _, low, high = found.rows[0].modulus
    assert low < 1 / b3().compliance(0.01, 28) < high and high > 1.15 * low
    assert "24 h" in text_of(found.remarks, "late-first-reading")


def test_nothing_has_crept_at_the_moment_of_loading():
    (row,) = design_values(fit(curves_of(b3(), (28.0,), X), "solidification"), (), [0]).rows
    assert (row.creep_coefficient.value, row.aging_coefficient) == (0, None)
    assert row.age_adjusted_modulus.value == approx(row.modulus.value)


def test_bad_questions_are_refused_with_their_cause():
    (curve,) = curves_of(b3(), (28.0,), X)
    result = fit([curve], "solidification")
    with pytest.raises(InputError, match="loading or eurocode"):
        design_values(result, [28], [100], convention="aci")
    with pytest.raises(InputError, match="age above zero"):
        design_values(result, [0], [100])
    specific = replace(curve, value=curve.value - 20e-6, creep_only=True)
    with pytest.raises(InputError, match=r"no elastic part.*modulus"):
        design_values(fit([specific], "solidification"), [28], [100])


def test_the_eurocode_s_prediction_has_the_eurocode_s_own_modulus_and_phi():
    from structuralcodes.codes import ec2_2004 as ec2

    member = Conditions(strength=38, humidity=0.6, size=200)
    curves = curves_of(b3(), [7.0], conditions=member)
    predicted = fit(curves, "ec2-2004", options={"mode": "predicted"})
    young, standard = design_values(predicted, [7, 28], 1e4, convention="eurocode").rows
    phi_rh = ec2.phi_RH(200, 38, 60, ec2.alpha_1(38), ec2.alpha_2(38))
    growth = ec2.beta_c(7, 7 + 1e4, ec2.beta_H(200, 38, 60, ec2.alpha_3(38)))
    phi = ec2.phi_0(phi_rh, ec2.beta_fcm(38), ec2.beta_t0(7)) * growth
    assert young.creep_coefficient.value == approx(phi, rel=1e-6)
    assert standard.modulus.value == approx(ec2.Ecm(38), rel=1e-6)
    assert 0.5 < young.aging_coefficient.value < 1
    assert export_block(predicted, "design-table").error < 0.01


def test_a_calibrated_code_s_own_modulus_is_named_beside_ours():
    calibrated = fit(curves_of(b3(), [28.0], conditions=Conditions(strength=38)), "ec2-2004")
    own = 22e3 * 3.8**0.3 / calibrated.parameters["k_e"]
    assert f"{own:.0f} MPa" in text_of(design_values(calibrated, [28], 100).remarks, "code-modulus")
