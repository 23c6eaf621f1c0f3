from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.assessment.shrinkage import (
    forecast_shrinkage,
    member_shrinkage,
    shrinkage_applies,
    shrinkage_table,
)
from creepfit_gui.core.cache import Cache
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.messages import options_in
from creepfit_gui.core.remarks import remark_texts
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.settings import Constraint, FitSettings, ModelSettings
from creepfit_gui.fitting.shrinkage import shrinkage_tests
from creepfit_gui.models.concrete import Concrete, Drying
from creepfit_gui.models.shrinkage import SHRINKAGE_LAWS, Factors
from tests.examples import b3, curves_of
from tests.remarks import codes, text_of

CYLINDER = Drying(humidity=0.5, size=75.0, start=7.0)
WALL = Drying(humidity=0.7, size=600.0, start=7.0)
FACTORS = Factors(autogenous=1.4, autogenous_time=0.7, drying=0.8, drying_time=0.5)
DAYS = np.geomspace(0.5, 400, 16)
LIFE = 18262.0


def truth(id, drying, ages, since=7.0, factors=FACTORS):
    law = SHRINKAGE_LAWS[id]
    strain = law.strain(Concrete(), drying, np.append(since, ages), factors)
    return strain[1:] - strain[0]


def measured(id, drying=CYLINDER, start=None, days=DAYS, factors=FACTORS):
    since = start or 7.0
    conditions = drying.conditions if drying else Conditions(humidity="sealed", drying_age=7)
    strain = truth(id, drying, since + days, since, factors)
    return ShrinkageCurve(conditions.describe(), days, strain, conditions, start)


def forecast(curves, member=UNKNOWN, law=None):
    return forecast_shrinkage(shrinkage_tests(curves, [], FitSettings(), Cache()), member, law)


def width(member):
    low, high = member.band(member.start + LIFE)
    return float((low - high) / member.strain(member.start + LIFE))


@pytest.mark.parametrize("start", [None, 28.0], ids=["from drying", "from loading"])
@pytest.mark.parametrize("id", SHRINKAGE_LAWS)
def test_a_law_is_found_from_its_own_curves_and_carried_to_a_wall(id, start):
    curves = [measured(id, replace(CYLINDER, size=size), start) for size in (75.0, 150.0)]
    if SHRINKAGE_LAWS[id].autogenous:
        curves.append(measured(id, None, start))
    wall = forecast(curves, WALL.conditions)
    assert wall.fit.law.id == id
    assert wall.strain([100, LIFE]) == approx(truth(id, WALL, [100, LIFE]), rel=1e-3)


def test_a_thicker_member_shrinks_later_with_the_same_autogenous_part_and_a_wider_band():
    curves = [measured("mc-2010"), measured("mc-2010", None)]
    thin, thick = (forecast(curves, Conditions(size=size)) for size in (75, 600))
    ages = np.array([30.0, 400.0])
    assert thick.autogenous_part(ages) == approx(thin.autogenous_part(ages))
    assert thick.drying_part(7 + 64 * (ages - 7)) == approx(thin.drying_part(ages))
    assert width(thick) > 1.3 * width(thin)
    assert "600 mm" in text_of(thick.remarks, "untested-shrinkage")
    assert not thin.remarks


def test_the_band_of_a_short_test_holds_concretes_that_it_cannot_tell_apart():
    """Both grow alike with the root of time, and one ends 40 % higher."""
    days = np.geomspace(0.05, 3, 10)
    one, other = Factors(drying=0.85, drying_time=0.7), Factors(drying=1.2, drying_time=1.4)
    short = forecast([measured("ceb-1990", days=days, factors=one)])
    low, high = short.band(LIFE)
    for factors in (one, other):
        assert low < truth("ceb-1990", CYLINDER, LIFE, factors=factors)[0] < high
    assert width(short) > 2 * width(forecast([measured("ceb-1990", factors=one)]))


def test_without_measurements_it_is_the_prediction_with_a_wide_band_and_says_so():
    sealed = curves_of(b3(), (28.0,), np.geomspace(0.1, 300, 12), humidity="sealed")
    result = fit_model(sealed, "solidification", FitSettings())
    assert not shrinkage_applies(result)
    assert shrinkage_applies(result, WALL.conditions)
    wall = member_shrinkage(result, WALL.conditions)
    assert wall.strain([LIFE]) == approx(truth("mc-2010", WALL, LIFE, factors=Factors()))
    assert not wall.is_measured
    assert width(wall) > 0.8
    assert wall.remarks[0].code == "predicted-shrinkage"
    assert member_shrinkage(result).drying_part(LIFE) == 0


def test_a_sealed_member_counts_from_the_first_reading_of_its_test():
    curve = replace(measured("mc-2010", None, start=1.0), conditions=Conditions(humidity="sealed"))
    member = forecast([curve])
    assert member.strain(member.ages_after(DAYS)) == approx(curve.strain, rel=1e-3)
    assert "from the age of 1 d" in text_of(member.remarks, "sealed-member")


def test_no_shrinkage_is_predicted_for_a_polymer():
    x = np.geomspace(0.1, 300, 12)
    resin = Curve("resin", "creep", x, 1e-3 * (1 + 0.1 * np.log1p(x)), 28, humidity=0.5)
    result = fit_model([resin], "kelvin-chain", FitSettings())
    assert not shrinkage_applies(result)
    with pytest.raises(InputError, match="concrete only: 'resin'"):
        member_shrinkage(result)


@pytest.mark.parametrize("id", SHRINKAGE_LAWS)
def test_a_code_brings_its_own_law_and_its_prediction_ignores_the_readings(id):
    curves = curves_of(b3(), (28.0,), np.geomspace(0.1, 300, 12))
    fixed = {"fcm": Constraint(50.0), "RH": Constraint(70.0), "h0": Constraint(600.0)}
    chosen = ModelSettings(fixed, {"mode": "predicted", "cement": "rapid"})
    result = fit_model(curves, id, FitSettings().with_model(id, chosen), shrinkage=[measured("b3")])
    expected = SHRINKAGE_LAWS[id].strain(Concrete(strength=50.0, cement="rapid"), WALL, LIFE)
    assert member_shrinkage(result).strain(LIFE, since=0.0) == approx(expected)


def test_b3_takes_the_half_time_of_drying_creep_from_the_shrinkage():
    x, shrinkage = np.geomspace(0.1, 30, 12), [measured("b3", replace(CYLINDER, size=50.0))]
    curves = [
        Curve("sealed", "creep", x, b3().compliance(x, 28), 28, humidity="sealed"),
        Curve(
            "drying", "creep", x, 1.1 * b3().compliance(x, 28), 28, conditions=CYLINDER.conditions
        ),
    ]
    result = fit_model(curves, "b3", FitSettings(), shrinkage=shrinkage)
    assert result.parameters["k_t"] == approx(FACTORS.drying_time, rel=1e-3)
    assert "shared-half-time" in codes(result.fit_remarks)
    assert fit_model(curves, "b3", FitSettings()).parameters["k_t"] != approx(0.5, rel=0.1)


def test_a_law_without_autogenous_shrinkage_borrows_one_for_a_sealed_companion():
    member = forecast([measured("mc-2010"), measured("mc-2010", None)], law="ceb-1990")
    assert member.fit.rel_rms < 1e-4
    assert "no autogenous shrinkage" in member.remarks[0].text


def test_a_curve_without_conditions_is_named_with_the_remedy_and_widens_the_band():
    stated = measured("mc-2010")
    bare = replace(stated, name="prisms", conditions=UNKNOWN)
    wall = forecast([bare], WALL.conditions)
    (caution,) = (caution for caution in remark_texts(wall.remarks) if "'prisms'" in caution)
    assert [part.name for part in options_in(caution)] == ["humidity", "size", "drying_age"]
    assert width(wall) > width(forecast([stated], WALL.conditions))
    assert forecast([bare]).strain(7 + DAYS) == approx(stated.strain, rel=5e-3)


@pytest.mark.parametrize("row", [9, 15])
def test_a_slipped_decimal_point_is_left_out_and_named(row):
    curve = measured("b3")
    strain = curve.strain.copy()
    strain[row] *= 10
    member = forecast([replace(curve, strain=strain)])
    assert member.strain(LIFE) == approx(forecast([curve]).strain(LIFE), rel=1e-3)
    assert f"after {DAYS[row]:.4g} d" in text_of(member.remarks, "outliers")


@pytest.mark.parametrize(
    ("chosen", "cause"),
    [
        (ModelSettings({"w": Constraint(-5.0)}), "water cannot be -5"),
        (ModelSettings({"ks": Constraint(0.0)}), "shape factor cannot be 0"),
        (ModelSettings(options={"cement": "fast"}), "normal, slow or rapid"),
    ],
)
def test_an_impossible_concrete_is_refused(chosen, cause):
    with pytest.raises(InputError, match=cause):
        shrinkage_tests([measured("b3")], [], FitSettings().with_model("b3", chosen), Cache())


@pytest.mark.parametrize(("scale", "cause"), [(-1, "sign"), (1e3, "unit")])
def test_readings_that_cannot_be_shrinkage_are_refused_by_name(scale, cause):
    curve = measured("b3")
    with pytest.raises(InputError, match=f"'prisms'.*{cause}"):
        forecast([replace(curve, name="prisms", strain=scale * curve.strain)])


@pytest.mark.parametrize(
    ("days", "strain"), [([0.0], [0.0]), ([0, 5, 9], [0, 0, 0]), ([28.0], [-3e-4])]
)
def test_hardly_any_readings_still_give_a_shortening_within_its_band(days, strain):
    member = forecast([ShrinkageCurve("few", days, strain, CYLINDER.conditions)])
    low, high = member.band(LIFE)
    assert -2e-3 < low < member.strain(LIFE) < high < 0


def test_the_table_marks_the_law_of_the_forecast():
    member = forecast([measured("b3")], WALL.conditions)
    rows = {row["law"]: row for row in shrinkage_table(member, LIFE).records()}
    assert [id for id, row in rows.items() if row["used"]] == ["b3"]
    assert rows["b3"]["strain"] == approx(truth("b3", WALL, 7 + LIFE)[0], rel=1e-3)
    assert rows["b3"]["drying_factor"] == approx(0.8, rel=1e-3)
    assert rows["aci-209"]["rel_rms"] > 0.01


def test_measured_shrinkage_is_fitted_and_foreseen_from_its_first_ten_days(lab_data):
    path = lab_data / "concrete" / "kict_wc030_shrinkage.csv"
    days, microstrain = np.loadtxt(path, delimiter=",", skiprows=1).T
    prisms = Conditions(humidity=0.55, size=50, drying_age=7, strength=56)
    whole = forecast([ShrinkageCurve("prisms", days, 1e-6 * microstrain, prisms)])
    assert whole.fit.rel_rms < 0.03
    early = ShrinkageCurve("prisms", days[days <= 10], 1e-6 * microstrain[days <= 10], prisms)
    low, high = forecast([early]).band(7 + days[-1])
    assert low < 1e-6 * microstrain[-1] < high
