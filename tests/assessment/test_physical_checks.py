import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui import compare, fit
from creepfit_gui.assessment.physical_checks import physical_findings, table_findings
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.fitting.result import Check, Coverage, FitResult
from creepfit_gui.fitting.settings import Target
from tests.examples import b3, curves_of, material
from tests.remarks import warns

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 500, 25)
AGES = (7.0, 28.0, 90.0)


def result_of(law, ages=AGES, **coverage):
    return FitResult(law.model.id, law.values, coverage=Coverage(ages, 0.01, 100, **coverage))


def findings(law, ages=AGES, life=1e4, **coverage):
    found = physical_findings(result_of(law, ages, **coverage), Target(life))
    return {finding.check: finding for finding in found}


def falling_product():
    values = {"A1": 4e-6, "tau1": 10.0, "B1": 0.2, "mu1": 0.0, "B2": 1.0, "mu2": 0.01}
    return material("product", a0=3e-5, **values)


def double_power():
    return material("double-power", a0=2e-5, a=1e-6, b=9e-5, m=0.4, n=0.2)


def test_sound_models_pass_the_physical_checks():
    assert not findings(b3())
    assert not findings(material("kelvin-chain", a0=3e-5, a1=2e-5, tau1=5.0))


def test_the_double_power_law_diverges_and_relaxes_below_zero_as_is_known():
    law = double_power()
    found = findings(law, (3.0, 28.0), 1e5)
    assert {Check.DIVERGES, Check.NEGATIVE_RELAXATION, Check.RECOVERY_REVERSES} <= set(found)
    negative = found[Check.NEGATIVE_RELAXATION]
    before, after = law.relaxation([negative.duration / 2, negative.duration], negative.age)
    assert after < 0 < before


def test_a_check_covers_only_the_range_to_predict():
    late = material("product", **{**falling_product().values, "tau1": 100.0, "mu2": 0.002})
    assert Check.CREEP_FALLS not in findings(late, life=100)
    assert 100 < findings(late)[Check.CREEP_FALLS].duration < 1000


def test_a_product_that_falls_is_flagged_though_it_fits_best():
    curves = curves_of(falling_product(), AGES, X, noise=0.002)
    results = compare(curves, ["product", "product-step", "dirichlet"], validate=True)
    product = min(results, key=lambda result: result.rel_rms)
    assert product.model == "product"
    assert product.validation.findings[0].check == Check.CREEP_FALLS


def test_steady_flow_is_flagged_where_it_has_added_a_tenth_beyond_the_tests():
    burgers = material("burgers", a0=3e-5, f=1e-8, a1=2e-5, tau1=5.0)
    # f (x − 100) = 0.1 (a0 + a1 + f x) at x = 667 d, and the checks have six points per decade.
    assert 667 < findings(burgers)[Check.STEADY_FLOW].duration < 667 * 10 ** (1 / 6)
    assert not findings(burgers, life=600)
    with warns("steady-flow"):
        creepfit.predict(result_of(burgers), 1e4)


def test_each_tested_temperature_is_checked():
    cold = {"a0": 2e-5, "a": 1e-6, "b": 1e-5}
    values = {f"{name}@1": value for name, value in cold.items()} | {"T1": 20.0, "T2": 80.0}
    values |= {f"{name}@2": double_power().values[name] for name in cold}
    law = material("double-power", m=0.4, n=0.2, **values)
    assert Check.NEGATIVE_RELAXATION not in findings(law, temperatures=(20.0,))
    hot = findings(law, temperatures=(20.0, 80.0))[Check.NEGATIVE_RELAXATION]
    assert hot.temperature == 80 and str(hot).endswith("at 80 °C")


def test_drying_that_starts_under_load_is_not_taken_for_a_fault():
    result = fit(curves_of(b3(), AGES, X, humidity="sealed"), "b3")
    member = Conditions(humidity=0.5, size=50, drying_age=60)
    early, late = (result.material(member).compliance(40, age) for age in (20, 60))
    assert late > early
    assert not [f for f in physical_findings(result, Target(), member) if f.serious]


def test_a_table_is_checked_for_its_trends_and_sign():
    ages, x = np.array([7.0, 28.0]), np.array([1.0, 10.0, 100.0])

    def places(kind, rows):
        return {f.check: (f.age, f.duration) for f in table_findings(kind, ages, x, np.array(rows))}

    assert not places("creep", [[3, 4, 5], [2, 3, 2.999]])
    assert places("creep", [[3, 4, 3.9], [2, 4.1, 4.2]]) == {
        Check.CREEP_FALLS: (7, 100),
        Check.OLDER_SOFTER: (28, 10),
    }
    assert places("relaxation", [[5, 1, -1], [6, 2, 2.1]]) == {
        Check.RELAXATION_RISES: (28, 100),
        Check.NEGATIVE_RELAXATION: (7, 100),
    }


def test_a_history_warns_of_a_stress_that_changes_sign_as_a_prediction_does(samples):
    result = fit(creepfit.read(samples / "three_ages.csv"), "double-power")
    with warns("negative-relaxation"):
        stress = creepfit.simulate(result, [7, 700, 18000], strain=[1e-4] * 3).stress
    assert stress[-1] < 0 < stress[0]
    with pytest.warns(UserWarning) as warned:
        strain = creepfit.simulate(result, [7, 18000], stress=[1, 1]).strain
    assert strain[-1] == approx(creepfit.predict(result, 17993, 7), rel=2e-3)
    assert not [w for w in warned if "relaxation" in str(w.message)]


def test_a_history_that_unloads_warns_of_a_recovery_that_turns_back():
    with warns("recovery-reverses"):
        creepfit.simulate(result_of(double_power()), [7, 90, 90, 1e4], stress=[1, 1, 0, 0])


def test_a_chain_that_runs_out_of_times_is_warned_about_but_one_that_settled_is_not():
    curves = curves_of(b3(), AGES, X, noise=0.01)
    assert "1000 d" in fit(curves, "dirichlet", validate=True).validation.levels_off.text
    assert fit(curves, "solidification", validate=True).validation.levels_off is None
    settled = curves_of(material("kelvin-chain", a0=3e-5, a1=2e-5, tau1=1.0), (28.0,), X)
    assert fit(settled, "kelvin-chain", validate=True).validation.levels_off is None
