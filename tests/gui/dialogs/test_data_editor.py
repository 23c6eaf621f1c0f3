import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from creepfit_gui.core.conditions import CONDITIONS, Condition, Conditions
from creepfit_gui.core.curves import Curve, ShrinkageCurve
from creepfit_gui.gui.dialogs.data_editor import ConditionsDialog, DataEditor, ShrinkageEditor

CURVE = Curve("28 d", "creep", [1, 10, 100], [1e-4 / 3, 42e-6, 55e-6], age=28, humidity=0.57)


@pytest.fixture
def editor(qtbot):
    editor = DataEditor(CURVE)
    qtbot.addWidget(editor)
    editor.show()
    return editor


def type_in(qtbot, editor, row, column, text):
    index = editor.readings.model.index(row, column)
    editor.readings.table.setCurrentIndex(index)
    if not editor.readings.table.indexWidget(index):
        editor.readings.table.edit(index)
    line = editor.readings.table.indexWidget(index)
    assert isinstance(line, QLineEdit)
    line.setText(text)
    qtbot.keyClick(line, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: not editor.readings.table.indexWidget(index))


def test_what_is_not_edited_keeps_every_digit(editor):
    editor.accept()
    assert list(editor.curve.value) == list(CURVE.value)
    assert (editor.curve.age, editor.curve.humidity) == (28, 0.57)


def test_edit_add_delete_and_leave_out(qtbot, editor):
    type_in(qtbot, editor, 1, 1, "43,5")
    editor.readings.buttons["Add"].click()
    type_in(qtbot, editor, 2, 0, "48 h")
    type_in(qtbot, editor, 2, 1, "36")
    editor.readings.table.selectRow(0)
    editor.readings.buttons["Delete"].click()
    editor.readings.table.selectRow(2)
    editor.readings.buttons["Leave out or use"].click()
    editor.accept()
    assert list(editor.curve.duration) == [2, 10, 100]
    assert editor.curve.value * 1e6 == pytest.approx([36, 43.5, 55])
    assert list(editor.curve.excluded) == [False, False, True]


def test_name_age_weight_steps_and_loading(editor):
    for name, text in {"name": "<b>A", "age": "", "weight": "2", "load_steps": "0:1, 50:0"}.items():
        editor.fields[name].setText(text)
    editor.loading_box.setCurrentText("shear")
    editor.accept()
    curve = editor.curve
    assert (curve.name, curve.age, curve.weight, curve.loading) == ("<b>A", None, 2, "shear")
    assert curve.load_steps == ((0, 1), (50, 0))


def test_conditions_are_typed_with_their_units(editor):
    typed = {"temperature": "68 °F", "humidity": "60", "size": "cylinder 150", "drying_age": "36 h"}
    for name, text in typed.items():
        editor.conditions.fields[name].entry.setText(text)
    editor.accept()
    assert dict(editor.curve.conditions) == pytest.approx(
        {"temperature": 20, "humidity": 0.6, "size": 75, "drying_age": 1.5}
    )


def test_sealing_a_specimen_drops_its_humidity(editor):
    editor.conditions.fields["exposure"].entry.setCurrentText("sealed")
    editor.accept()
    assert dict(editor.curve.conditions) == {"exposure": "sealed"}


def test_a_bad_condition_is_named_by_its_field(editor):
    editor.conditions.fields["drying_age"].entry.setText("soon")
    editor.accept()
    assert editor.message.text().startswith("“Drying age”")
    assert editor.isVisible()


def test_a_condition_added_to_the_table_gets_a_field(qtbot, monkeypatch):
    slump = Condition(name="slump", meaning="the slump", example="80", headings=(), unit="mm")
    monkeypatch.setitem(CONDITIONS, "slump", slump)
    editor = DataEditor(CURVE)
    qtbot.addWidget(editor)
    editor.conditions.fields["slump"].entry.setText("80")
    editor.accept()
    assert editor.curve.conditions["slump"] == 80


def test_shrinkage_is_edited_in_millionths(qtbot):
    editor = ShrinkageEditor(ShrinkageCurve("S", np.array([1, 10]), np.array([-2e-5, -9e-5])))
    qtbot.addWidget(editor)
    editor.show()
    type_in(qtbot, editor, 1, 1, "-95")
    editor.fields["start"].setText("28")
    editor.conditions.fields["size"].entry.setText("75")
    editor.accept()
    assert editor.curve.strain == pytest.approx([-20e-6, -95e-6])
    assert (editor.curve.start, editor.curve.conditions.size) == (28, 75)
    assert "Leave out or use" not in editor.readings.buttons


def test_several_curves_take_what_was_changed_and_keep_the_rest(qtbot):
    sealed = Conditions(exposure="sealed", temperature=20, strength=40)
    drying = Conditions(humidity=0.5, temperature=20, strength=40)
    dialog = ConditionsDialog([sealed, drying])
    qtbot.addWidget(dialog)
    dialog.conditions.fields["size"].entry.setText("75")
    dialog.conditions.fields["strength"].entry.clear()
    dialog.accept()
    assert dialog.applied(sealed) == Conditions(exposure="sealed", temperature=20, size=75)
    assert dialog.applied(drying) == Conditions(humidity=0.5, temperature=20, size=75)


def test_durations_can_be_edited_in_the_files_unit(qtbot):
    editor = DataEditor(CURVE, time_unit="h")
    qtbot.addWidget(editor)
    editor.show()
    assert editor.readings.model.index(1, 0).data() == "240"
    type_in(qtbot, editor, 0, 0, "12")
    type_in(qtbot, editor, 1, 0, "2 d")
    editor.accept()
    assert editor.curve.duration == pytest.approx([0.5, 2, 100])


def test_pasting_overwrites_and_extends(editor):
    QApplication.clipboard().setText("50\t50,5\r\n200\t60\r\n")
    editor.readings.table.setCurrentIndex(editor.readings.model.index(2, 0))
    editor.readings.buttons["Paste"].click()
    editor.accept()
    assert list(editor.curve.duration) == [1, 10, 50, 200]
    assert editor.curve.value[2:] * 1e6 == pytest.approx([50.5, 60])


@pytest.mark.parametrize(
    ("text", "message"), [("t [h]\tJ\n1\t2", "'t [h]'"), ("1,234\t5", "two ways")]
)
def test_a_doubtful_paste_changes_nothing(editor, text, message):
    QApplication.clipboard().setText(text)
    editor.readings.buttons["Paste"].click()
    assert message in editor.message.text()
    assert editor.readings.model.rowCount() == 3


def test_faults_keep_the_dialog_open(qtbot, editor):
    editor.fields["age"].setText("-3")
    editor.accept()
    assert "age above zero" in editor.message.text()
    editor.fields["age"].setText("3")
    editor.readings.buttons["Add"].click()
    type_in(qtbot, editor, 3, 0, "200")
    editor.accept()
    assert "Row 4 needs both" in editor.message.text()
    assert editor.isVisible()
    assert editor.curve is CURVE


def test_a_million_rows_can_be_selected_and_left_out(qtbot):
    duration = np.arange(1, 1_000_001) / 1440
    editor = DataEditor(Curve("logger", "creep", duration, 3e-5 + 1e-6 * np.log1p(duration)))
    qtbot.addWidget(editor)
    editor.show()
    editor.readings.table.selectAll()
    editor.grab()
    editor.readings.buttons["Leave out or use"].click()
    editor.accept()
    assert editor.curve.excluded.all()


def test_copied_readings_have_the_desktops_decimal_mark_and_paste_back(editor, german):
    editor.readings.model.numbers[1, 1] = 42.125e-6
    editor.readings.table.selectRow(1)
    editor.readings._copy()
    assert QApplication.clipboard().text() == "10,0\t42,125\n"
    editor.readings.table.selectRow(2)
    editor.readings.buttons["Paste"].click()
    assert editor.readings.model.numbers[2] == pytest.approx([10, 42.125e-6])
