from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import creepfit_gui as creepfit
from creepfit_gui import Curve, InputError, compare, fit
from creepfit_gui.assessment.bands import band, band_end, band_on_curve
from creepfit_gui.core.conditions import UNKNOWN, Conditions
from creepfit_gui.material.material import Material
from creepfit_gui.models.registry import MODELS
from tests.examples import CREEP_MODELS, b3, curves_of
from tests.remarks import text_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MONTH = np.geomspace(0.01, 30, 13)
LATER = np.array([100.0, 1000.0, 18262.0])


@pytest.fixture(scope="module")
def month_test():
    return curves_of(b3(), (28.0,), MONTH, noise=0.005, humidity="sealed")


@pytest.mark.parametrize("id", CREEP_MODELS)
def test_any_model_s_band_holds_its_own_curve_and_the_truth_decades_later(month_test, id):
    result = fit(month_test, id)
    low, high = band(result, LATER)
    for value in (creepfit.predict(result, LATER), b3().compliance(LATER, 28.0)):
        assert (low <= value).all() and (value <= high).all()
    low, high = band(result, 1000, kind="relaxation")
    for value in (creepfit.predict(result, 1000, relaxation=True), b3().relaxation(1000, 28.0)):
        assert low <= value <= high


def test_a_good_model_s_band_is_narrow_in_the_test_and_widens_beyond_it(month_test):
    low, high = band(fit(month_test, "solidification"), [10, *LATER])
    assert high[0] / low[0] < 1.05 and high[-1] / low[-1] < 2.5
    assert (np.diff(high / low) > 0).all()


def test_where_a_test_was_read_the_band_is_as_narrow_as_the_model_fits():
    unlike_concrete = 3e-5 + 4e-5 * -np.expm1(-MONTH)
    result = fit([Curve("", "creep", MONTH, unlike_concrete, 28.0)], "kelvin-chain")
    low, high = band(result, [0.5, 30, 100])
    assert high[:2] == approx(low[:2], rel=1e-6) and high[2] > 1.05 * low[2]


def test_the_band_allows_for_what_the_model_ignores(month_test):
    result = fit(month_test, "kelvin-chain")
    low, high = band(result, 10, 365)
    assert low < b3().compliance(10, 365) < 0.8 * creepfit.predict(result, 10, 365) < high
    sealed, drying = (
        band(result, 1000, 28, "creep", c) for c in (UNKNOWN, Conditions(humidity=0.4))
    )
    assert drying[1] > 1.1 * sealed[1]


@pytest.mark.parametrize("id", ["forecast", "solidification"])
@pytest.mark.parametrize("temperature", [5, 50])
def test_the_band_allows_for_a_temperature_that_was_not_tested(month_test, id, temperature):
    member = Conditions(temperature=temperature, curing_temperature=20)
    values = {**b3().values, "Uc": 5000.0, "Uh": 4000.0, "T0": 20.0}
    truth = Material(b3().model, values, member).compliance(10, 28)
    result = fit(month_test, id)
    assert abs(truth / creepfit.predict(result, 10) - 1) > 0.03
    low, high = band(result, 10, conditions=Conditions(temperature=temperature))
    assert low < truth < high < 1.5 * low
    end = band_end(result, "high", Conditions(temperature=temperature), 28, (0.01, 1000))
    assert end.material(Conditions(temperature=temperature)).compliance(10, 28) == approx(
        high, rel=0.04
    )


@pytest.mark.parametrize("age", [28.0, None])
@pytest.mark.parametrize("readings", [2, 3, 5])
def test_a_band_is_never_missing(readings, age):
    x = np.geomspace(1, 30, readings)
    for result in compare([Curve("few", "creep", x, b3().compliance(x, 28), age)]):
        if not result.error:
            low, high = band(result, [5, 300])
            assert (low > 0).all() and (high > 1.01 * low).all() and np.isfinite(high).all()


def test_within_a_straight_line_it_is_the_textbook_prediction_interval():
    x = np.arange(1.0, 41)
    y = 3e-3 + 1e-6 * x + 3e-5 * np.random.default_rng(3).standard_normal(40)
    line = stats.linregress(x, y)
    deviation = np.std(line.intercept + line.slope * x - y, ddof=2) * np.sqrt(1 + 1 / 40)
    low, high = band(fit([Curve("", "creep", x, y)], "maxwell"), x.mean())
    assert (high - low) / 2 == approx(stats.t.ppf(0.95, 38) * deviation, rel=0.06)


def test_a_material_that_is_no_concrete_may_go_on_creeping_where_a_chain_stops():
    def polymer(x):
        return 1e-3 * (1 + x**0.3)

    low, high = band(fit([Curve("", "creep", MONTH, polymer(MONTH))], "kelvin-chain"), LATER)
    assert (low < polymer(LATER)).all() and (polymer(LATER) < high).all()
    assert high[0] / low[0] < 1.7


@pytest.mark.parametrize("id", ["summation", "burgers"])
def test_a_band_is_the_same_every_time_and_in_any_order_and_number(month_test, id):
    first, second = (fit([replace(month_test[0])], id) for _ in range(2))
    assert np.array(band(first, LATER)).tolist() == np.array(band(second, LATER)).tolist()
    many = np.append(LATER[::-1], np.linspace(0, 2e4, 5000))
    assert np.array(band(first, many))[:, 2::-1] == approx(np.array(band(first, LATER)), rel=2e-3)


def test_the_band_of_a_test_with_unloading_holds_its_readings():
    x = np.append(MONTH, 30 + MONTH)
    strain = b3().compliance(x, 28) - np.append(0 * MONTH, b3().compliance(MONTH, 58))
    curve = Curve("", "creep", x, strain, 28.0, load_steps=((0, 1), (30, 0)))
    low, high = band_on_curve(fit([curve], "summation"), curve, x)
    assert np.mean((low <= strain) & (strain <= high)) > 0.85
    assert (high - low).max() < 0.1 * strain.max()


@pytest.mark.parametrize("duration", [[], [-1], [np.nan], "soon"])
def test_bad_durations_are_refused(month_test, duration):
    with pytest.raises(InputError, match="durations must be numbers"):
        band(fit(month_test, "maxwell"), duration)


@pytest.mark.parametrize("factor", [10, 100])
def test_every_model_s_band_holds_the_rest_of_a_measured_test(lab_data, factor):
    curves = creepfit.read(lab_data / "concrete" / "kommendant.csv")
    early = [replace(c, excluded=c.duration > c.duration[-1] / factor) for c in curves]
    for result in compare(early, [id for id in CREEP_MODELS if MODELS[id].default_for]):
        inside = []
        for curve in early:
            low, high = band(result, curve.duration[curve.excluded], curve.age)
            later = curve.value[curve.excluded]
            inside += ((low <= later) & (later <= high)).tolist()
        assert np.mean(inside) >= 0.8, result.model


@pytest.mark.parametrize(
    ("id", "age", "describes"),
    [
        ("forecast", 28, "forecast"),
        ("hyperbolic", 28, "forecast"),
        ("kelvin-chain", None, "burgers"),
        ("maxwell-chain", None, "maxwell-chain"),
    ],
)
def test_the_ends_of_a_band_are_materials_that_follow_them(month_test, id, age, describes):
    result, x = fit([replace(month_test[0], age=age)], id), np.geomspace(0.01, 3000, 9)
    ends = [band_end(result, end, UNKNOWN, age, (0.01, 3000)) for end in ("low", "high")]
    assert ends[1].model == describes
    assert ends[0].material().compliance(3000, age) < creepfit.predict(result, 3000)
    assert ends[1].material().compliance(3000, age) > creepfit.predict(result, 3000)
    for side, found in enumerate(ends):
        kind = MODELS[found.model].kind
        edge = band(result, x, kind=kind)[side if kind == "creep" else 1 - side]
        stated = float(text_of(found.fit_remarks, "band-end").split("within ")[1].split()[0]) / 100
        assert stated < 0.1
        tolerance = min(1.2 * stated + 0.005, 0.02)
        assert found.material().response(kind, x, age) == approx(edge, rel=tolerance)


def test_the_edge_of_a_band_has_no_kinks(samples):
    path = samples / "standard_test.csv"
    result = fit(creepfit.read(path), "forecast", shrinkage=creepfit.read_shrinkage(path))
    x = np.geomspace(300, 18262, 15)
    for edge in creepfit.band(result, x, size=600, humidity=0.6):
        rises = np.diff(edge)
        # With a single percentile of the draws, the change from rise to rise jumps by half a rise.
        assert np.abs(np.diff(rises, 2)).max() < 0.1 * rises.mean()
