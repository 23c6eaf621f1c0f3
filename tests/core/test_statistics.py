import numpy as np
from pytest import approx
from scipy.stats import norm

from creepfit_gui.core.statistics import central_range


def test_the_range_of_normal_draws_holds_nine_in_ten():
    low, high = central_range(np.random.default_rng(0).standard_normal((160, 2000)))
    assert np.mean(norm.cdf(high) - norm.cdf(low)) == approx(0.9, abs=0.012)


def test_wild_and_missing_draws_do_not_move_it():
    draws = np.tile(np.linspace(0, 1, 101)[:, None], 3)
    draws[-1, 0], draws[:, 1], draws[50, 2] = 1e30, np.nan, np.inf
    low, high = central_range(draws)
    assert low == approx([0.05, np.nan, 0.05], abs=1e-3, nan_ok=True)
    assert high == approx([0.95, np.nan, 0.95], abs=1e-3, nan_ok=True)
