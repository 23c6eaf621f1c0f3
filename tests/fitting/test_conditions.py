"""Tests that differ in their conditions, and members that differ from the tests."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import creepfit_gui as creepfit
from creepfit_gui import Curve, InputError, compare, fit
from creepfit_gui.assessment.remarks import Use, remarks_on
from creepfit_gui.core.conditions import Conditions
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.fitting.remarks import ignored_differences
from tests.remarks import codes

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 300, 16)
BASIC = 1e-6 * (28 + 5 * np.log1p(X / 0.5))
SEALED = Curve("sealed", "creep", X, BASIC, 28.0, humidity="sealed")


def drying(humidity=0.5, size=75.0):
    extra = 30e-6 * (1 - humidity) * np.sqrt(X / (X + size**2 / 50))
    conditions = {"size": size, "drying_age": 7}
    name = f"drying {size:g}"
    return Curve(name, "creep", X, BASIC + extra, 28.0, humidity=humidity, conditions=conditions)


def cautions_for(result, **member):
    return " ".join(
        remark_texts(remarks_on(result, Use(ages=(28.0,), member=Conditions(**member))))
    )


def test_a_fit_stands_for_the_drying_test_unless_told_otherwise():
    result = fit([SEALED, drying()], "forecast")
    assert creepfit.predict(result, X) == approx(drying().value, rel=0.02)
    assert creepfit.predict(result, X, humidity="sealed") == approx(BASIC, rel=0.02)
    assert "this is for drying concrete" in cautions_for(result)
    assert cautions_for(result, humidity="sealed") == cautions_for(result, humidity=0.5) == ""


def test_between_two_sizes_it_stands_for_their_mean_and_says_so():
    result = fit([SEALED, drying(size=50.0), drying(size=150.0)], "mc-2010")
    assert result.material().conditions.size == 100
    assert "their mean, 100 mm" in cautions_for(result)
    assert "size" not in cautions_for(result, size=120)
    assert "size (600 mm) differs from the specimens'" in cautions_for(result, size=600)


def test_a_curve_borrows_no_condition_from_the_others():
    unstated = Curve("unstated", "creep", X, 1.1 * BASIC, 28.0)
    result = fit([unstated, drying(0.3)], "mc-2010")
    misfit = result.on_curve(unstated, X) - unstated.value
    error = np.linalg.norm(misfit) / np.linalg.norm(unstated.value)
    assert error == approx(dict(result.curve_errors)["unstated"])


def test_a_member_that_the_tests_do_not_cover_gets_a_caution():
    assert "No test was drying" in cautions_for(fit([SEALED], "forecast"), humidity=0.6, size=300)
    assert "No test was sealed" in cautions_for(fit([drying()], "forecast"), humidity="sealed")
    assert "this is for sealed concrete" in cautions_for(fit([SEALED], "forecast"), size=300)
    assert cautions_for(fit([SEALED], "forecast"), humidity="sealed", size=300) == ""
    ignored = cautions_for(fit([drying()], "summation"), humidity=0.8, size=300)
    assert "The humidity and size have no effect on this model" in ignored


def test_a_model_that_cannot_tell_the_curves_apart_says_so():
    blind, seeing = compare([SEALED, drying()], ["solidification", "b3"])
    assert (ignored_differences(blind), ignored_differences(seeing)) == (["exposure"], [])
    assert "mixed-conditions" in codes(creepfit.remarks(blind))
    assert ignored_differences(fit([drying(), drying(0.52, 150.0)], "burgers")) == ["size"]


@pytest.mark.parametrize("id", ["forecast", "kelvin-chain"])
def test_repeats_that_part_widely_are_named_but_those_that_scatter_are_not(id):
    def notes(other):
        curves = [Curve("one", "creep", X, BASIC, 28.0), Curve("two", "creep", X, other, 28.0)]
        return " ".join(fit(curves, id).notes)

    assert "'one' and 'two' end 17 % apart" in notes(drying().value)
    assert "apart" not in notes(1.08 * BASIC)


def test_a_logged_test_covers_its_last_reading_and_not_only_its_last_bin():
    x = np.arange(1, 4001) / 24
    result = fit([Curve("", "creep", x, 1e-6 * (28 + 5 * np.log1p(x)), 28.0)], "kelvin-chain")
    assert result.coverage.longest == x[-1]


def test_a_humidity_that_the_user_fixes_overrules_the_tests():
    unstated = Curve("", "creep", X, drying().value, 28.0, conditions=drying(0.8).conditions)
    fixed = fit([drying()], "mc-2010", fix={"RH": 80})
    assert creepfit.predict(fixed, 1e4) == approx(creepfit.predict(fit([unstated], "mc-2010"), 1e4))


@pytest.mark.parametrize("other", ["bulk", "axial"])
def test_different_moduli_are_never_fitted_as_one(other):
    shear = Curve("G", "relaxation", X, 1000 * X**-0.1, loading="shear")
    mixed = [shear, Curve("other", "relaxation", X, 3000 * X**-0.02, loading=other)]
    for result in compare(mixed, ["maxwell-chain", "burgers", "forecast"]):
        assert f"'other' is {other} and 'G' is shear" in result.error
    with pytest.raises(InputError, match="loading='shear'"):
        fit(mixed, "maxwell-chain")
    assert fit([shear], "maxwell-chain").coverage.loading == "shear"


def heated(x, age, temperature, maturity=None):
    """Solidification on two clocks (Bažant 1994, eq. 27–28), by quadrature in u = (A_c s)^0.1.

    `maturity` is the equivalent age at loading, if the temperature has not held since casting.
    """
    creep, hydration = np.exp(np.array([5000, 2700]) * (1 / 293.15 - 1 / (temperature + 273.15)))
    maturity = maturity or hydration * age

    def rate(u):
        return (110 * (maturity + hydration * u**10 / creep) ** -0.5 + 4) / (1 + u)

    delayed = np.array([quad(rate, 0, (creep * end) ** 0.1)[0] for end in x])
    flow = 7 * creep / hydration * np.log1p(np.multiply(x, hydration / maturity))
    return 1e-6 * (20 + delayed + flow)


def test_both_activation_energies_are_identified():
    assert heated([100, 3650], 28, 60) == approx([63.85e-6, 125.85e-6], rel=1e-4)
    curves = [Curve("", "creep", X, heated(X, a, t), a, t) for a in (7.0, 90.0) for t in (10, 60)]
    result = fit(curves, "solidification")
    assert (result.parameters["Uc"], result.parameters["Uh"]) == approx((5000, 2700), rel=1e-3)
    assert creepfit.predict(result, X, 50, temperature=35) == approx(heated(X, 50, 35), rel=1e-4)
    with pytest.warns(UserWarning, match="10 to 60 °C"):
        creepfit.predict(result, 1, 28, temperature=90)


def test_specimens_that_were_heated_at_loading_ask_for_their_curing_and_then_fit():
    curves = [Curve("", "creep", X, heated(X, 28, t, maturity=28), 28.0, t) for t in (20, 60)]
    young = [Curve("", "creep", X, heated(X, 7, t, maturity=7), 7.0, t) for t in (20, 60)]
    unstated = fit(curves + young, "solidification")
    assert "heated-at-loading" in codes(creepfit.remarks(unstated))
    # The warm one is also unloaded, by when it has matured in the heat.
    late = 300 + X
    maturity = 28 + 300 * np.exp(2700 * (1 / 293.15 - 1 / 333.15))
    recovery = heated(late, 28, 60, maturity=28) - heated(X, 328, 60, maturity=maturity)
    strain, steps = np.append(curves[1].value, recovery), ((0, 1), (300, 0))
    curves[1] = Curve("", "creep", np.append(X, late), strain, 28.0, 60, load_steps=steps)
    cured = [replace(c, conditions={**c.conditions, "curing_temperature": 20}) for c in curves]
    result = fit(cured, "solidification")
    assert (result.parameters["Uc"], result.parameters["Uh"]) == approx((5000, 2700), rel=1e-3)


def test_a_polymer_that_outruns_arrhenius_is_pointed_to_wlf_which_fits_it():
    def relaxation(temperature):
        reduced = X * 10 ** (12 * (temperature - 20) / (60 + temperature - 20))
        return 5 + 1000 * (1 + reduced) ** -0.3

    curves = [Curve("", "relaxation", X, relaxation(t), None, t) for t in (10, 20, 30, 45, 60)]
    arrhenius = fit(curves, "maxwell-chain")
    assert "high-activation" in codes(creepfit.remarks(arrhenius))
    wlf = fit(curves, "maxwell-chain", thermal="wlf", per_decade=2)
    assert (wlf.parameters["C1"], wlf.parameters["C2"]) == approx((12, 60), rel=0.01)


def test_one_steam_cured_test_does_not_make_the_member_steam_cured():
    ordinary = Curve("ordinary", "creep", X, BASIC, 28.0)
    steamed = Curve("steamed", "creep", X, 0.8 * BASIC, 28.0, conditions={"curing_temperature": 60})
    result = fit([ordinary, steamed], "forecast")
    assert creepfit.predict(result, X[-1]) == approx(BASIC[-1], rel=0.02)
    assert "differ in curing, and this is for 20 °C" in cautions_for(result)
    assert "cur" not in cautions_for(result, curing_temperature=40)


@pytest.mark.parametrize(("other", "is_told"), [(44, False), (80, True)])
def test_a_fit_through_two_concretes_says_so(other, is_told):
    curves = [Curve("", "creep", X, BASIC, 28.0, conditions={"strength": f}) for f in (40, other)]
    assert ("differ in strength" in cautions_for(fit(curves, "kelvin-chain"))) == is_told
