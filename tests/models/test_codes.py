from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from structuralcodes.codes import ec2_2004, mc2010

from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Curve
from creepfit_gui.core.messages import options_in
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.settings import Constraint, FitSettings, ModelSettings
from creepfit_gui.material.material import Material
from creepfit_gui.models.declaration import DataSummary
from creepfit_gui.models.registry import MODELS
from tests.remarks import codes, text_of


def code(id, cement="normal", curing="moist", **values):
    options = {"mode": "predicted", "cement": cement, "curing": curing}
    parameters = MODELS[id].parameters(DataSummary((28.0,), 1, 100, options=options))
    return Material(MODELS[id], {p.name: p.value for p in parameters} | values)


CONCRETES = [(28, 50, 100, 3), (38, 80, 300, 28), (78, 65, 1200, 200), (53, 100, 150, 1)]
X = np.array([0.1, 10, 1e4])


@pytest.mark.parametrize(("cement", "letter"), [("slow", "S"), ("normal", "N"), ("rapid", "R")])
@pytest.mark.parametrize(("fcm", "rh", "h0", "age"), CONCRETES)
def test_eurocode_agrees_with_structuralcodes(cement, letter, fcm, rh, h0, age):
    ec2 = ec2_2004
    phi_0 = ec2.phi_0(
        ec2.phi_RH(h0, fcm, rh, ec2.alpha_1(fcm), ec2.alpha_2(fcm)),
        ec2.beta_fcm(fcm),
        ec2.beta_t0(ec2.t0_adj(age, ec2.alpha_cement(letter))),
    )
    phi = ec2.phi(phi_0, ec2.beta_c(age, age + X, ec2.beta_H(h0, fcm, rh, ec2.alpha_3(fcm))))
    strength = ec2.fcm_time(fcm, ec2.beta_cc(age, ec2.s_time_development(letter)))
    expected = 1 / ec2.Ecm_time(fcm, strength, ec2.Ecm(fcm)) + phi / (1.05 * ec2.Ecm(fcm))
    ours = code("ec2-2004", cement, fcm=fcm, RH=rh, h0=h0).compliance(X, age)
    assert ours == approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("cement", "grade"), [("slow", "32.5 N"), ("normal", "42.5 N"), ("rapid", "52.5 R")]
)
@pytest.mark.parametrize(("fcm", "rh", "h0", "age"), CONCRETES)
def test_model_code_2010_agrees_with_structuralcodes(cement, grade, fcm, rh, h0, age):
    mc, adjusted = mc2010, mc2010.t0_adj(age, grade)
    basic = mc.phi_bc(mc.beta_bc_fcm(fcm), mc.beta_bc_t(age + X, age, adjusted))
    growth = mc.beta_dc_t(age + X, age, mc.beta_h(h0, mc.alpha_fcm(fcm)), mc.gamma_t0(adjusted))
    drying = mc.phi_dc(mc.beta_dc_fcm(fcm), mc.beta_dc_RH(rh, h0), mc.beta_dc_t0(adjusted), growth)
    young = mc.Eci_t(mc.beta_e(mc.beta_cc(age, fcm, grade)), mc.Eci(fcm))
    ours = code("mc-2010", cement, fcm=fcm, RH=rh, h0=h0).compliance(X, age)
    assert ours == approx(mc.calc_J(young, basic + drying, mc.Eci(fcm)), rel=1e-10, abs=0)


def test_ceb_1990_has_the_creep_coefficient_of_the_eurocode_that_took_it_over():
    def phi(law):
        return law.compliance(X, 28) / law.compliance(0, 28) - 1

    concrete = {"fcm": 33.0, "RH": 70.0, "h0": 200.0}
    # The Eurocode rounds the constants differently, and refers φ to 1.05 E.
    expected = 1.05 * phi(code("ec2-2004", **concrete))
    assert phi(code("ceb-1990", **concrete)) == approx(expected, rel=5e-3)
    assert 1 / code("ceb-1990", fcm=80.0).compliance(0, 28) == approx(43000)


def test_aci_209_gives_its_standard_creep_under_standard_conditions():
    law = code("aci-209", fcm=28.0, RH=40.0, h0=76.0, slump=68.0, density=2323.0)
    phi = law.compliance([10 ** (1 / 0.6), 1e12], 6.6) / law.compliance(0, 6.6) - 1
    assert phi == approx([2.35 / 2, 2.35], rel=0.01)
    assert 1 / law.compliance(0, 28) == approx(57000 * (28 * 145.04) ** 0.5 / 145.04, rel=0.025)


CODES = ["ceb-1990", "aci-209", "ec2-2004", "mc-2010"]
SEALED = Conditions(humidity="sealed")
DURATIONS = np.geomspace(0.01, 1000, 21)


def drying(size, humidity=0.5):
    return Conditions(humidity=humidity, size=size, drying_age=7)


def curves_under(truth, conditions):
    return [
        Curve(
            c.describe(),
            "creep",
            DURATIONS,
            truth.under(c).compliance(DURATIONS, 28),
            28,
            conditions=c,
        )
        for c in conditions
    ]


def calibrated(id):
    if id == "b3":
        return code(id, q1=20e-6, q2=120e-6, q3=3e-6, q4=7e-6, q5=400e-6, k_t=0.4)
    return code(id, k_e=0.9, k_c=1.3, k_b=1.3, k_d=0.8, k_t=0.4)


@pytest.mark.parametrize("id", CODES)
def test_a_stated_condition_acts_like_the_parameter_that_stands_in_for_it(id):
    stated = code(id).under(Conditions(strength=53, humidity=0.8, size=300))
    assert stated.compliance(X, 28) == approx(
        code(id, fcm=53, RH=80, h0=300).compliance(X, 28), rel=1e-12, abs=0
    )


@pytest.mark.parametrize("id", [*CODES, "b3"])
def test_a_code_recovers_its_sealed_and_drying_curves_at_two_sizes(id):
    truth = calibrated(id)
    sealed = [SEALED.updated(Conditions(size=size)) for size in (75, 200)]
    result = fit_model(curves_under(truth, [*sealed, drying(75), drying(200)]), id, FitSettings())
    assert result.rel_rms < 1e-6
    for member in (SEALED, drying(600, humidity=0.75)):
        expected = truth.under(member).compliance(18262, 90)
        assert result.material(member).compliance(18262, 90) == approx(expected, rel=1e-4)


@pytest.mark.parametrize("id", [*CODES, "b3"])
def test_a_thicker_member_has_less_drying_creep_so_far_and_the_same_basic_creep(id):
    x = np.array([10.0, 300.0, 1e6])
    thin, thick = (code(id).under(drying(size)) for size in (75, 600))
    basic = code(id).under(SEALED).compliance(x, 28)
    for member in (thin, thick):
        assert member.compliance(x, 28) - member.drying_part(x, 28) == approx(basic, rel=1e-12)
    assert (thick.drying_part(x, 28)[:2] > 0).all()
    assert (thick.drying_part(x, 28) < thin.drying_part(x, 28))[:2].all()
    if id != "aci-209":  # its size factor changes the amount alone
        thin_share, thick_share = (
            member.drying_part(x, 28)[1] / member.drying_part(x, 28)[2] for member in (thin, thick)
        )
        assert thick_share < 0.95 * thin_share


def test_after_sealed_tests_the_drying_creep_is_the_codes_own():
    result = fit_model(curves_under(calibrated("mc-2010"), [SEALED]), "mc-2010", FitSettings())
    assert result.parameters["k_t"] == approx(0.4, rel=1e-4)
    predicted = code("mc-2010").under(drying(300)).drying_part(X, 28)
    assert result.material(drying(300)).drying_part(X, 28) == approx(predicted, rel=1e-12)


def test_a_fixed_humidity_overrules_the_tests_but_not_the_member():
    truth = code("mc-2010")
    curve = replace(curves_under(truth, [drying(150, humidity=0.8)])[0], conditions=drying(150))
    settings = FitSettings().with_model("mc-2010", ModelSettings({"RH": Constraint(80.0)}))
    result = fit_model([curve], "mc-2010", settings)
    assert result.parameters["k_d"] == approx(1, rel=1e-4)
    assert result.material().compliance(DURATIONS, 28) == approx(curve.value, rel=1e-5)
    assert result.material(drying(150)).compliance(X, 28) == approx(
        truth.under(drying(150)).compliance(X, 28), rel=1e-4
    )


@pytest.mark.parametrize("id", [*CODES, "b3"])
def test_a_code_warns_outside_its_range(id):
    def cautions(conditions, **values):
        law = code(id, **values)
        return " ".join(remark_texts(law.model.condition_remarks(law.values, conditions)))

    assert "size of 0.15 mm is outside" in cautions(UNKNOWN, h0=0.15)
    assert "size of 0.15 mm is outside" in cautions(drying(0.15))
    assert "humidity of 30 % is outside" in cautions(drying(150, humidity=0.3))
    assert "outside" not in cautions(drying(600))
    assert "outside" not in cautions(SEALED.updated(Conditions(size=0.15)))
    assert ("strength of 15 MPa" in cautions(Conditions(strength=15))) == (id != "aci-209")
    assert "0.4 d" in text_of(MODELS[id].age_remarks(code(id).values, [0.4, 28]), "outside-range")
    assert not MODELS[id].age_remarks(code(id).values, [7, 28])


def test_a_code_names_the_conditions_that_it_assumes():
    def asked_for(conditions):
        cautions = MODELS["mc-2010"].condition_remarks(code("mc-2010").values, conditions)
        return [part.name for caution in cautions for part in options_in(caution.text)]

    assert asked_for(UNKNOWN) == ["strength", "humidity", "size"]
    assert asked_for(SEALED) == ["strength"]
    assert asked_for(Conditions(strength=40, humidity=0.5, size=100)) == []


def test_a_fit_without_drying_creep_says_so_for_a_drying_member():
    values = code("mc-2010", k_d=0.0).values
    assert "no-drying-creep" in codes(MODELS["mc-2010"].condition_remarks(values, drying(150)))
