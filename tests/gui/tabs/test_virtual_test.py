from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from creepfit_gui.assessment.shrinkage import member_shrinkage
from creepfit_gui.charts.drawing import Line
from creepfit_gui.core.conditions import Conditions


@pytest.fixture
def page(loaded):
    return loaded.select("solidification").tab("Virtual test")


@pytest.fixture
def fit(loaded):
    return loaded.project.result("solidification")


def choose(app, page, name):
    next(action for action in page.history_menu.actions() if action.text() == name).trigger()
    app.settle()


def last_values(page, chart=0):
    marks = page.figure.drawing.charts[chart].marks
    return [mark.y[-1] for mark in marks if isinstance(mark, Line)]


def test_a_preset_a_typed_row_and_a_file_are_run(loaded, page, fit, user, tmp_path):
    material = fit.material()
    choose(loaded, page, "Relaxation")
    assert last_values(page) == approx([3e-4 * material.relaxation(700, 28)], rel=1e-3)
    page.table.item(2, 0).setText("3 years")
    loaded.settle()
    assert last_values(page) == approx([3e-4 * material.relaxation(1067.75, 28)], rel=1e-3)

    (tmp_path / "h.csv").write_text("age [d],stress [MPa]\n28,5\n128,5\n")
    user.files = [tmp_path / "h.csv"]
    choose(loaded, page, "From a file…")
    *parts, total = last_values(page)
    assert total == approx(5e6 * material.compliance(100, 28), rel=1e-4)
    assert len(parts) == 3 and sum(parts) == approx(total)


def test_a_restrained_bar_that_cools_is_in_tension(loaded, page, fit):
    choose(loaded, page, "Restrained bar that cools")
    assert page.expansion_field.text() == "10"
    page.table.item(1, 0).setText("28")
    loaded.settle()
    loaded.type(page.expansion_field, "12,5")
    loaded.settle()
    expected = 12.5e-6 * 15 * fit.material().relaxation(700, 28)
    assert last_values(page) == approx([expected], rel=1e-3)
    headings, *rows = page.response_table().sheet()
    assert rows[-1][headings.index("thermal [-]")] == approx(-12.5e-6 * 15)


def test_a_restrained_bar_dries_like_the_member(loaded, page, fit):
    member = Conditions(humidity=0.5, size=200, drying_age=10)
    loaded.workspace.edit("Member", replace(loaded.project, member=member))
    loaded.settle().select("solidification")
    choose(loaded, page, "Restrained bar that dries")
    assert page.shrinkage_box.isChecked() and loaded.project.history.age[0] == 10
    *parts, shrinkage, total = last_values(page, chart=1)
    assert shrinkage == approx(1e6 * member_shrinkage(fit, member).strain(710))
    assert sum(parts) == approx(-shrinkage) and total == 0
    assert last_values(page)[0] > 0
    page.shrinkage_box.click()
    loaded.settle()
    assert last_values(page) == [0]


def test_an_expansion_in_the_wrong_unit_is_refused(loaded, page, qtbot):
    choose(loaded, page, "Restrained bar that cools")
    with qtbot.waitSignal(loaded.workspace.complained) as complaint:
        loaded.type(page.expansion_field, "1.2e-5")
    assert "millionths" in complaint.args[0]
    assert page.expansion_field.text() == "10" and loaded.project.history.expansion == 1e-5


def test_the_table_is_in_the_units_shown(loaded, page):
    page.set_display(stress_unit="psi", time_unit="h")
    loaded.settle()
    assert page.table.item(0, 0).text() == "672"
    page.table.item(0, 1).setText("1450.38")
    loaded.settle()
    history = loaded.project.history
    assert history.age[0] == approx(28) and history.load[0] == approx(10, rel=1e-5)
    assert np.all(history.load[2:] == 0)


def test_the_response_of_a_stale_fit_is_not_copied(loaded, page):
    assert page.response_table().items
    loaded.workspace.edit_settings("Robust", robust=True)
    loaded.workspace.cancel()
    loaded.settle()
    assert not page.response_table().items
