from dataclasses import replace

import pytest
from pytest import approx

from creepfit_gui.charts.view import Display, View, display_for
from creepfit_gui.core.curves import Curve
from creepfit_gui.fitting.settings import Target
from creepfit_gui.project.document import Dataset, Project
from creepfit_gui.reading.account import Account
from tests.charts.views import concrete, view_of


@pytest.mark.parametrize(
    ("base", "factor", "name"),
    [
        ("d", 24, "h"),
        ("1/d", 1 / 24, "1/h"),
        ("MPa", 1e-3, "GPa"),
        ("1/(MPa·d)", 1e6 / 24, "10⁻³/(GPa·h)"),
        ("mm", 1, "mm"),
    ],
)
def test_units_of_time_and_stress_are_converted_together(base, factor, name):
    view = View(Project((Dataset.of(concrete()),)), Display("GPa", "h"))
    assert view.unit(base) == (approx(factor), name)


def test_data_open_in_the_units_of_their_file_or_else_in_ones_that_suit_them():
    dataset = Dataset.of([Curve("", "relaxation", [1e-7, 10 / 86400], [900.0, 9.0])])
    guessed = display_for(Project((dataset,)), "ksi")
    assert (guessed.time_unit, guessed.stress_unit, guessed.log_values) == ("s", "ksi", True)
    stated = replace(dataset, account=Account(time_unit="min", stress_unit="psi"))
    read = display_for(Project((stated,)), "ksi")
    assert (read.time_unit, read.stress_unit) == ("min", "psi")


def test_the_member_is_loaded_at_the_users_age_or_the_tested_one_nearest_to_28_days():
    assert view_of(concrete((3, 14, 90)), "double-power").age == 14
    assert view_of(concrete(), "double-power", target=Target(design_ages=(60, 10))).age == 60
