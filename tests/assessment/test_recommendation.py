from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import creepfit_gui as creepfit
from creepfit_gui import Curve, compare, predict
from creepfit_gui.assessment.recommendation import Verdict, recommend
from creepfit_gui.fitting.result import Check, Finding, Validation
from creepfit_gui.fitting.settings import Target
from tests.examples import b3, curves_of, material

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 500, 25)
FIFTY_YEARS = 18262.0
FEW = ["forecast", "burgers", "summation", "dirichlet", "solidification", "double-power"]


def double_power():
    return material("double-power", a0=20e-6, a=4e-6, b=45e-6, m=1 / 3, n=0.125)


def advise(curves, models=FEW):
    results = compare(curves, models, validate=True)
    return recommend(results), {result.model: result for result in results}


def failing(result, check):
    finding = Finding(check, check.is_serious, 28.0, 1000.0)
    return replace(result, validation=replace(result.validation, findings=(finding,)))


@pytest.fixture(scope="module")
def concrete():
    return advise(curves_of(b3(), (7.0, 28.0, 90.0), X, noise=0.01))[1]


def test_on_concrete_the_forecast_is_extrapolated_and_the_closest_fit_is_named(concrete):
    closer = replace(concrete["dirichlet"], rel_rms=concrete["forecast"].rel_rms / 1.5)
    advice = recommend([concrete["forecast"], closer, concrete["burgers"]])
    assert (advice.model, advice.closest) == ("forecast", "dirichlet")
    assert "Dirichlet series describes the test best" in advice.reason
    assert advice.verdicts["dirichlet"] == Verdict.NO_PRIOR
    assert set(advice.verdicts) == {"forecast", "dirichlet", "burgers"}


@pytest.mark.parametrize(
    "x", [[1, 3, 7, 28, 90], [0.01, 0.1, 0.25, 1, 2, 3, 4, 5, 7, 10, 14, 21, 28]], ids=len
)
def test_few_readings_and_a_month_of_them_give_a_plausible_forecast(x):
    curves = curves_of(double_power(), (28.0,), np.array(x, dtype=float), noise=0.003)
    advice, results = advise(curves, None)
    best, truth = results[advice.model], double_power().compliance(FIFTY_YEARS, 28.0)
    low, high = creepfit.band(best, FIFTY_YEARS)
    assert best.rel_rms < 0.01
    assert predict(best, FIFTY_YEARS) == approx(truth, rel=0.15)
    assert low < truth < high


def test_a_law_that_the_curves_follow_exactly_is_recommended():
    advice, _ = advise(curves_of(b3(), (7.0, 28.0), X))
    assert advice.model == "solidification"
    assert advice.verdicts["forecast"] == Verdict.NOT_EXACT


def test_a_far_closer_law_overrules_the_forecast_only_if_it_also_predicts_better(concrete):
    def choice(forecast_error, rival_holdout):
        forecast, rival = concrete["forecast"], concrete["solidification"]
        return recommend(
            [
                replace(
                    forecast, rel_rms=forecast_error, validation=Validation(Target(), (), 0.05)
                ),
                replace(rival, rel_rms=0.003, validation=Validation(Target(), (), rival_holdout)),
            ]
        ).model

    assert choice(0.03, 0.01) == choice(0.08, 0.04) == "solidification"
    assert choice(0.015, 0.01) == choice(0.03, 0.04) == choice(0.08, 0.06) == "forecast"


@pytest.mark.parametrize(
    ("check", "verdict"),
    [
        (Check.STEADY_FLOW, Verdict.STEADY_FLOW),
        (Check.NEGATIVE_RELAXATION, Verdict.NEGATIVE_RELAXATION),
    ],
)
def test_a_flawed_model_is_recommended_only_if_no_sound_one_fits(concrete, check, verdict):
    flawed = failing(concrete["solidification"], check)
    sound = replace(concrete["double-power"], rel_rms=0.04, validation=Validation(Target()))
    advice = recommend([flawed, sound])
    assert (advice.model, advice.verdicts["solidification"]) == ("double-power", verdict)
    advice = recommend([flawed, replace(sound, rel_rms=0.2)])
    assert advice.model == "solidification"
    assert verdict in advice.reason


def test_a_model_whose_creep_falls_is_never_recommended(concrete):
    assert creepfit.recommend([failing(concrete["solidification"], Check.CREEP_FALLS)]) == (
        None,
        "No model is recommended: every fit fails a physical check.",
    )


def test_a_model_that_cannot_tell_sealed_from_drying_is_never_recommended():
    (sealed,) = curves_of(b3(), (28.0,), X, noise=0.005, humidity="sealed")
    drying = Curve(
        "drying", "creep", X, sealed.value + 2e-5 * np.sqrt(X / (X + 90)), 28.0, humidity=0.5
    )
    advice, results = advise([sealed, drying])
    assert advice.model == "forecast"
    assert advice.verdicts["dirichlet"] == Verdict.IGNORES_DRYING
    alone = recommend([results["dirichlet"]])
    assert alone.model is None
    assert "sealed from drying" in alone.reason


def test_another_material_gets_the_law_that_predicts_its_test():
    curves = curves_of(b3(), (28.0, 90.0), X, noise=0.01)
    advice, results = advise([replace(c, value=40 * c.value) for c in curves])
    assert advice.verdicts["forecast"] == Verdict.NOT_CONCRETE
    truth = 40 * b3().compliance(5000.0, 28.0)
    assert predict(results[advice.model], 5000.0, 28.0) == approx(truth, rel=0.05)


def test_a_model_that_is_worse_in_every_column_does_not_win_by_agreeing_with_others(concrete):
    def entered(model, like, error):
        validation = Validation(Target(), holdout_time=error)
        return replace(
            concrete[like], model=model, rel_rms=error, n_parameters=5, validation=validation
        )

    # The better one is alone with its prediction, and the two worse ones agree.
    better = entered("double-power", "double-power", 0.008).with_values({"n": 0.2})
    worse = [entered(model, model, 0.009) for model in ("solidification", "summation")]
    advice = recommend([better, *worse])
    assert advice.model == "double-power"
    assert advice.verdicts["summation"] == Verdict.PREDICTS_WORSE


def test_models_that_are_one_curve_are_grouped():
    curves = curves_of(b3(), (28.0,), X, noise=0.01)
    advice, _ = advise(curves, ["kelvin-chain", "delayed-elastic", "solidification"])
    assert advice.same_curves == (("kelvin-chain", "delayed-elastic"),)
