import math

import pytest

from creepfit_gui.core.numbers import interval_text, rounded
from creepfit_gui.core.statistics import Estimate
from creepfit_gui.core.wording import duration_text


@pytest.mark.parametrize(
    ("number", "text"),
    [(2.1349, "2.13"), (31_549, "31500"), (-603.4, "−603"), (0, "0"), (3.2e-9, "3.2×10⁻⁹")],
)
def test_three_digits_without_a_thousands_separator(number, text):
    assert rounded(number) == text


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (Estimate(1.04, 0.764, 1.391), "0.76 to 1.39"),
        (Estimate(-603, -1018, -359), "−359 to −1018"),
        (Estimate(500, 0.123, math.inf), "0.123 to ∞"),
    ],
)
def test_an_interval_has_the_decimals_of_its_value(estimate, text):
    assert interval_text(estimate) == text


@pytest.mark.parametrize(("days", "text"), [(999.4, "999 d"), (999.7, "2.74 years")])
def test_a_duration_is_never_rounded_into_an_exponent(days, text):
    assert duration_text(days) == text
