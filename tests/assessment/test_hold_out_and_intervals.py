from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import creepfit_gui as creepfit
from creepfit_gui import Curve, fit
from creepfit_gui.assessment.ensemble import with_draws
from creepfit_gui.core.outliers import outliers_beside_fit
from creepfit_gui.fitting.least_squares.amplitudes import Problem
from creepfit_gui.fitting.least_squares.bootstrap import Refitter
from creepfit_gui.fitting.points import select, weigh
from creepfit_gui.fitting.settings import FitSettings
from creepfit_gui.reporting.result_tables import comparison_table, parameter_table
from tests.examples import b3, curves_of, material

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = np.geomspace(0.01, 500, 25)
AGES = (7.0, 28.0, 90.0)


def noisy(seed=0):
    return curves_of(b3(), AGES, X, noise=0.01, seed=seed)


def relative_rms(pairs):
    predicted, measured = (np.concatenate(column) for column in zip(*pairs, strict=True))
    return np.sqrt(np.mean((predicted - measured) ** 2) / np.mean(measured**2))


def test_hold_out_errors_are_those_of_separate_fits():
    curves, early = noisy(), X <= 50
    result = fit(curves, "dirichlet", validate=True)
    blind = fit(
        [Curve(c.name, "creep", X[early], c.value[early], c.age) for c in curves], "dirichlet"
    )
    pairs = [(creepfit.predict(blind, X[~early], c.age), c.value[~early]) for c in curves]
    assert result.holdout_time == approx(relative_rms(pairs))
    without = [fit([o for o in curves if o is not c], "dirichlet") for c in curves]
    pairs = [(creepfit.predict(r, X, c.age), c.value) for r, c in zip(without, curves, strict=True)]
    assert result.holdout_age == approx(relative_rms(pairs))
    assert fit(curves[:2], "dirichlet", validate=True).holdout_age is None


@pytest.mark.parametrize("settings", [{}, {"terms": 3}, {"weights": "relative", "robust": True}])
def test_nothing_of_the_held_out_readings_reaches_the_refit(settings):
    spoiled = [replace(c, value=np.where(X > 50, 3 * c.value, c.value)) for c in noisy()]
    first, second = (
        fit(c, "summation", validate=True, **settings).validation for c in (noisy(), spoiled)
    )
    for ours, theirs in zip(first.by_time, second.by_time, strict=True):
        assert ours.predicted.tolist() == theirs.predicted.tolist()


def test_the_statistics_of_a_straight_line_are_the_textbook_ones():
    x = np.arange(1.0, 41)
    y = 3e-5 + 1e-7 * x + 2e-7 * np.random.default_rng(3).standard_normal(40)
    result, line = fit([Curve("a", "creep", x, y)], "maxwell"), stats.linregress(x, y)
    misfit = line.intercept + line.slope * x - y
    assert result.aicc == approx(40 * np.log(misfit @ misfit / (y @ y) / 40) + 6 + 24 / 36)
    assert result.max_error == approx(np.abs(misfit).max() / np.sqrt(np.mean(y * y)))
    assert dict(result.curve_errors) == approx({"a": result.rel_rms})
    low, high = creepfit.intervals(result)["f"]
    # Somewhat wider than Student's, since the noise is not known to be independent.
    assert 0.9 < (high - low) / (2 * stats.t.ppf(0.95, 38) * line.stderr) < 1.5
    assert creepfit.intervals(result)["f"] == (low, high)


def test_intervals_widen_when_the_residuals_run_in_waves():
    rng, x = np.random.default_rng(0), np.arange(1.0, 101)
    white = rng.standard_normal(100)
    waves = np.convolve(rng.standard_normal(119), 0.85 ** np.arange(20), "valid")
    widths = []
    for noise in (white, waves):
        curve = Curve("", "creep", x, 3e-5 + 1e-7 * x + 2e-7 * noise / noise.std())
        widths.append(np.ptp(creepfit.intervals(fit([curve], "maxwell"))["f"]))
    assert widths[1] > 2.5 * widths[0]


@pytest.mark.parametrize(
    "truth", [b3(), material("double-power", a0=2e-5, a=4e-6, b=45e-6, m=1 / 3, n=0.125)]
)
def test_intervals_hold_the_true_parameters_about_nine_times_in_ten(truth):
    hits = []
    for seed in range(25):
        result = fit(curves_of(truth, AGES, X, noise=0.005, seed=seed), truth.model.id)
        found = creepfit.intervals(result)
        hits += [low <= truth.values[name] <= high for name, (low, high) in found.items()]
    assert 0.8 < np.mean(hits) < 0.98


def test_quick_refits_give_the_intervals_of_whole_ones():
    curves = noisy()
    result = fit(curves, "effective-time")
    problem = Problem(
        result.material().model, result.declared, weigh(select(curves, FitSettings()), "auto")
    )
    refitter, rng = Refitter(problem, result.parameters), np.random.default_rng(0)
    quick, whole = [], []
    for _ in range(30):
        noise = 4e-7 * rng.standard_normal((3, X.size))
        drawn = [
            replace(c, value=result.on_curve(c, X) + n) for c, n in zip(curves, noise, strict=True)
        ]
        whole.append(fit(drawn, "effective-time").material().compliance(3000, 28))
        values = refitter.refit(noise.ravel() * problem.readings.weights)
        quick.append(result.with_values(values).material().compliance(3000, 28))
    assert np.std(np.subtract(quick, whole)) < 0.25 * np.std(whole)


def test_an_aging_exponent_with_one_age_is_not_determined():
    result = with_draws(fit(noisy()[:1], "double-power"))
    assert result.status["m"] == "not determined: it needs tests at two loading ages"
    assert set(creepfit.intervals(result)) == {"a0", "a", "n"}
    rows = parameter_table(result).sheet()
    assert ["m", approx(1 / 3), "", None, None, result.status["m"]] in rows


def test_eight_terms_on_five_points_are_not_determined(tmp_path):
    curve = Curve("few", "creep", [1, 3, 10, 30, 100], np.array([30, 32, 35, 39, 44]) * 1e-6, 28)
    result = fit([curve], "kelvin-chain", terms=8, validate=True)
    assert set(result.status.values()) == {"not determined: 17 parameters on 5 readings"}
    assert creepfit.intervals(result) == {}
    assert result.aicc is None and comparison_table([result]).sheet()[1][4] == 17
    creepfit.save_project(tmp_path / "few.creepfit", result)
    assert creepfit.open_project(tmp_path / "few.creepfit").results[0].status == result.status


def test_strongly_correlated_pairs_are_named():
    result = fit(noisy()[1:2], "solidification")
    assert {"q2", "q3"} in [{a, b} for a, b, _ in result.correlated]


def test_an_outlier_is_suspected_and_still_fitted():
    young, *others = noisy()
    wrong = replace(young, value=np.where(X[12] == X, 1.12 * young.value, young.value))
    result = fit([wrong, *others], "solidification")
    suspects = [
        outliers_beside_fit(c.value, result.on_curve(c, X), ~c.excluded).tolist()
        for c in (wrong, *others)
    ]
    assert suspects == [[12], [], []]
    assert result.max_error > 0.05
