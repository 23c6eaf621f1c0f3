import numpy as np
import pytest

from creepfit_gui.core.outliers import find_outliers

X = np.geomspace(0.01, 365, 15)
CREEP = 20 + 19 * X**0.125


@pytest.mark.parametrize("curve", [CREEP, 1 / CREEP], ids=["creep", "relaxation"])
@pytest.mark.parametrize("factor", [10, 0.1, -1, 0])
@pytest.mark.parametrize("row", range(1, 14))
def test_a_slipped_decimal_point_or_sign_is_found_and_its_neighbours_are_not(curve, factor, row):
    wrong = curve * (1 + 0.01 * np.random.default_rng(row).standard_normal(15))
    wrong[row] *= factor
    assert find_outliers(X, wrong).tolist() == [row]


@pytest.mark.parametrize(("row", "factor"), [(0, 10), (14, 10), (14, 0.1)])
def test_an_outlier_at_either_end_is_found(row, factor):
    wrong = CREEP.copy()
    wrong[row] *= factor
    assert find_outliers(X, wrong).tolist() == [row]


@pytest.mark.parametrize(
    "value",
    [
        1 + X,
        np.exp(-X / 20),
        np.append(0.3 * CREEP[0], CREEP[1:]),
        CREEP - CREEP[0],
        CREEP * (1 + 0.08 * np.random.default_rng(0).standard_normal(15)),
    ],
    ids=["a fluid", "full relaxation", "read while loading", "from zero", "noisy"],
)
def test_what_a_test_can_give_is_no_outlier(value):
    assert not find_outliers(X, value).size


def test_a_change_of_load_is_no_outlier():
    x = np.concatenate([X, [365.5], 366 + X])
    value = np.concatenate([CREEP, [20.0], CREEP + 25])
    assert find_outliers(x, value).size
    assert not find_outliers(x, value, ((0, 1), (365, 0), (366, 1))).size
