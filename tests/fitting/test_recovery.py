"""What holds for every model in the registry."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from creepfit_gui.core.curves import Curve
from creepfit_gui.fitting.fit import fit_model
from creepfit_gui.fitting.settings import Constraint, FitSettings, ModelSettings
from creepfit_gui.models.registry import MODELS
from tests.examples import CREEP_MODELS, b3, curves_of, example_material

UNSEEN = np.array([0.17, 2.3, 41.0, 777.0])
# A prior rightly holds `forecast` back from curves that are no concrete's; it has its own tests.
LEAST_SQUARES = [id for id in MODELS if id != "forecast"]


def unsmoothed(id):
    constraints = {"smoothing": Constraint(0.0)} if id == "spectrum" else {}
    return FitSettings().with_model(id, ModelSettings(constraints))


@pytest.mark.parametrize("id", LEAST_SQUARES)
def test_a_model_recovers_its_own_curves_at_other_ages_and_durations(id):
    truth = example_material(id)
    fitted = fit_model(curves_of(truth), id, unsmoothed(id)).material()
    for age in (5.0, 40.0, 500.0):
        assert fitted.kernel(UNSEEN, age) == approx(truth.kernel(UNSEEN, age), rel=1e-4)


@pytest.mark.parametrize("id", [id for id in LEAST_SQUARES if id in CREEP_MODELS])
def test_a_model_is_recovered_from_data_of_the_other_kind(id):
    ages, x = (7.0, 28.0, 90.0), np.append(0, np.geomspace(0.1, 1000, 13))
    truth = example_material(id, ages)
    other = "relaxation" if truth.model.kind == "creep" else "creep"
    fitted = fit_model(curves_of(truth, ages, x, other), id, unsmoothed(id)).material()
    assert fitted.kernel(UNSEEN, 28.0) == approx(truth.kernel(UNSEEN, 28.0), rel=2e-3)


@settings(max_examples=30)
@given(st.sampled_from(CREEP_MODELS), st.integers(-9, 9), st.integers(0, 99))
def test_units_and_row_order_do_not_change_a_fit(id, exponent, seed):
    kind, rng = MODELS[id].kind, np.random.default_rng(seed)
    x = np.geomspace(0.1, 1000, 15)
    curves = curves_of(b3(), (7.0, 28.0, 90.0, 365.0), x, kind, noise=0.01, seed=seed)
    scale, order = 6.894757 * 10.0**exponent, rng.permutation(x.size)
    other = [
        Curve(c.name, kind, (c.duration * 86400 / 86400)[order], c.value[order] * scale, c.age)
        for c in curves[::-1]
    ]
    first, second = fit_model(curves, id, FitSettings()), fit_model(other, id, FitSettings())
    assert second.rel_rms == approx(first.rel_rms, rel=1e-6)
    expected = first.material().kernel(UNSEEN, 50.0) * scale
    assert second.material().kernel(UNSEEN, 50.0) == approx(expected, rel=1e-4, abs=0)


def test_creep_and_relaxation_are_fitted_together():
    x = np.geomspace(0.01, 1000, 16)
    curves = curves_of(b3(), (7.0,), x) + curves_of(b3(), (90.0,), x, "relaxation")
    result = fit_model(curves, "solidification", FitSettings())
    assert result.parameters == approx(b3().values, rel=2e-3)


@pytest.mark.parametrize("kind", ["creep", "relaxation"])
def test_unloading_separates_flow_from_delayed_elasticity(kind):
    truth, steps = example_material("summation", (28.0,)), ((0, 1), (100, 0), (300, 0.5))
    x = np.concatenate([start + np.geomspace(0.1, 99, 12) for start, _ in steps])
    y = sum(
        change * np.where(x > start, truth.response(kind, np.abs(x - start), 28.0 + start), 0)
        for start, change in ((0, 1), (100, -1), (300, 0.5))
    )
    curve = Curve("test", kind, x, y, 28.0, load_steps=steps)
    result = fit_model([curve], "summation", FitSettings(time_range=(None, 1000.0)))
    assert result.rel_rms < 1e-4
    assert result.parameters["f"] == approx(truth.values["f"], rel=0.02)
