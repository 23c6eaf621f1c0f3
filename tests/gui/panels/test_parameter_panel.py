import numpy as np
from PySide6.QtCore import Qt
from pytest import approx

from creepfit_gui.charts.drawing import Band, Line, Markers
from creepfit_gui.project.document import Project
from tests.gui.looking import marks


def test_a_typed_parameter_is_drawn_at_once_and_held_in_the_refit(loaded, held_fits, qtbot):
    page = loaded.select("solidification").show_model().tab("Curves")
    before, q1 = marks(page, Line)[0].y, loaded.project.result("solidification").parameters["q1"]
    assert marks(page, Band) and " to " in loaded.parameter("q1")[2]
    held_fits.clear()
    loaded.type_parameter("q1", "25,5")
    qtbot.waitUntil(lambda: marks(page, Line)[0].y[0] != before[0])
    assert marks(page, Line)[0].y - before == approx(25.5 - q1 * 1e6)
    held_fits.set()
    result = loaded.settle().project.result("solidification")
    assert (result.parameters["q1"], result.n_parameters) == (approx(25.5e-6), 3)
    loaded.choose_parameter("q1")
    loaded.area.parameters.editor.fix_box.click()
    assert loaded.settle().project.result("solidification").parameters["q1"] == approx(q1)


def test_a_bound_is_typed_in_display_units_and_a_bad_value_is_refused(loaded):
    panel = loaded.select("solidification").menu("GPa").show_model().area.parameters.editor
    loaded.choose_parameter("q4")
    assert loaded.parameter("q4")[1] == "10⁻³/GPa"
    loaded.type(panel.upper_field, "5")
    assert loaded.settle().project.result("solidification").parameters["q4"] == approx(5e-6)
    for text, cause in (("-1", "at least 0"), ("1,000", "two ways"), ("much", "cannot be read")):
        loaded.type_parameter("q4", text)
        loaded.settle()
        assert cause in loaded.window.remark_bar.remarks[0].text
        assert loaded.parameter("q4")[0] == "5"


def test_settings_and_model_ticks_refit_and_undo(loaded):
    panel = loaded.show_model().area.settings
    loaded.area.models.model_items["ec2-2004"].setCheckState(0, Qt.CheckState.Checked)
    loaded.settle().area.parameters.option_boxes["mode"].setCurrentIndex(1)
    assert loaded.settle().project.result("ec2-2004").n_parameters == 0
    panel.mode_box.setCurrentIndex(panel.mode_box.findData("As listed"))
    loaded.type(panel.mode_field, "2; 0,5")
    assert loaded.settle().project.result("kelvin-chain").material().times.tolist() == [0.5, 2]
    loaded.menu("Undo").menu("Undo").settle()
    assert panel.mode_box.currentData() == "Evenly in log time"
    assert loaded.project.result("kelvin-chain").n_parameters == 7


def test_a_ten_second_test_is_shown_and_edited_in_seconds(app, tmp_path):
    rows = "".join(f"{t:g},{1e5 + 4e5 * np.exp(-t / 0.5):g}\n" for t in np.geomspace(0.01, 10, 19))
    (tmp_path / "quick.csv").write_text("time [s],relaxation modulus [psi]\n" + rows)
    app.workspace.open(Project(models=("maxwell-chain",)), None)
    charts = app.open(tmp_path / "quick.csv").show_model().area.page.figure.drawing.charts
    assert (charts[1].x.label, charts[0].y.label[-5:]) == ("Load duration [s]", "[psi]")
    assert marks(app.area.page, Markers)[0].x[[0, -1]] == approx([0.01, 10])
    settings = app.area.settings
    settings.mode_box.setCurrentIndex(settings.mode_box.findData("As listed"))
    app.type(settings.mode_field, "2")
    app.settle().type_parameter("tau1", "0,5")
    assert app.settle().workspace.first_selected.parameters["tau1"] == approx(0.5 / 86400)
    assert float(app.parameter("E1")[0]) == approx(4e5, rel=1e-4)


def test_a_value_is_typed_from_the_keyboard_and_an_untouched_editor_fixes_nothing(loaded, qtbot):
    table, cell = loaded.select("solidification").show_model().area.parameters.value_cell("q4")
    symbol = table.visualRect(cell.siblingAtColumn(0)).center()
    qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=symbol)
    before = loaded.project.inputs
    for text in ("", "6"):
        qtbot.keyClick(table, Qt.Key.Key_F2)
        assert loaded.project.inputs == before
        loaded.type(table.indexWidget(table.currentIndex()), text)
        qtbot.waitUntil(lambda: not table.is_editing)
        loaded.settle()
    assert loaded.parameter("q4") == ["6", "10⁻⁶/MPa", "fixed"]
