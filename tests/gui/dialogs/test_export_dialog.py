import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog

from creepfit_gui.charts.drawing import Line, Markers
from creepfit_gui.export.block import export_block
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.export.registry import FORMATS
from creepfit_gui.gui.dialogs import export_dialog
from creepfit_gui.gui.dialogs.export_dialog import ExportDialog
from tests.examples import b3, example_material
from tests.export.cases import result_of, three_units

AGING = result_of(b3(), [7.0, 28.0])


@pytest.fixture
def opened(qtbot):
    def open_dialog(result=AGING, format=None, **options):
        dialog = ExportDialog(result, None, format, ExportOptions(**options))
        qtbot.addWidget(dialog)
        dialog.show()
        return settled(dialog)

    def settled(dialog):
        qtbot.waitUntil(lambda: dialog.block is not None or bool(dialog.problem), timeout=60_000)
        return dialog

    open_dialog.settled = settled
    return open_dialog


def choose(box, data):
    box.setCurrentIndex(box.findData(data))


def test_it_opens_with_a_block_that_can_be_copied(opened, qtbot):
    dialog = opened()
    assert (dialog.format, dialog.options.age) == ("moose-kelvin", 7)
    qtbot.mouseClick(dialog.copy_button, Qt.MouseButton.LeftButton)
    expected = export_block(AGING, "moose-kelvin", ExportOptions(age=7)).text
    assert QApplication.clipboard().text() == dialog.text_view.toPlainText() == expected
    marks = dialog.figure.drawing.charts[0].marks
    model, block = (next(m for m in marks if isinstance(m, kind)) for kind in (Line, Markers))
    assert model.y[-1] == pytest.approx(1e6 * b3().compliance(model.x[-1], 7))
    assert block.y[-1] == pytest.approx(model.y[-1], rel=1e-3)


def test_the_text_follows_the_choices_and_an_old_one_cannot_be_copied(opened, qtbot):
    dialog = opened()
    choose(dialog.format_box, "abaqus")
    choose(dialog.form.fields["stress_unit"].entry, "Pa")
    choose(dialog.form.fields["time_unit"].entry, "s")
    qtbot.keyClicks(dialog.form.fields["age"].entry, "2")
    dialog.form.fields["poisson"].set_text("0,18")
    dialog.form.fields["deck"].entry.click()
    assert dialog.block is None
    assert not dialog.copy_button.isEnabled()
    opened.settled(dialog)
    expected = ExportOptions(age=2, stress_unit="Pa", time_unit="s", poisson=0.18, deck=True)
    assert dialog.options == expected
    assert dialog.block.text == export_block(AGING, "abaqus", expected).text
    assert "other ages are extrapolated" in dialog.messages.toPlainText()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("poisson", "0.5", "below 0.5"),
        ("age", "<b>soon", "'<b>soon' cannot be read"),
        ("to_duration", "10,000", "two ways"),
    ],
)
def test_a_bad_entry_is_explained_and_can_be_mended(opened, name, text, message):
    dialog = opened()
    dialog.form.fields[name].set_text(text)
    assert dialog.block is None
    assert not dialog.save_button.isEnabled()
    assert not dialog.text_view.toPlainText()
    assert message in dialog.messages.toPlainText()
    dialog.form.fields[name].entry.clear()
    assert opened.settled(dialog).block is not None


def test_every_format_works_with_choices_remembered_from_another(opened):
    dialog = opened(result_of(three_units()), "abaqus", deck=True, constant_bulk=True, age=3)
    for format in FORMATS.values():
        choose(dialog.format_box, format.id)
        assert opened.settled(dialog).block.format == format.id
        assert dialog.options.constant_bulk == ("constant_bulk" in format.takes)
        assert dialog.files.count() == (2 if format.companion else 1)


def test_the_choice_of_law_appears_when_the_solver_has_the_model(opened):
    dialog = opened(result_of(example_material("aci-209"), [1.0, 28.0]), "opensees")
    assert dialog.form.fields["native"].entry.isHidden()
    dialog.form.fields["age"].set_text("28")
    assert '"TDConcrete"' in opened.settled(dialog).block.text
    dialog.form.fields["native"].entry.click()
    assert '"Parallel"' in opened.settled(dialog).block.text


def test_a_poor_conversion_and_a_refusal_are_shown(opened):
    assert "more than 1 %" in opened(format="blackbear").messages.toPlainText()
    refused = opened(result_of(three_units(), creep_only=True))
    assert "“Modulus”" in refused.messages.toPlainText()
    assert not refused.copy_button.isEnabled()


def test_formats_are_listed_by_solver_with_what_becomes_of_aging(opened, qtbot):
    dialog = opened(format="oofem")
    rows, first = dialog.format_box.model(), dialog.format_box.findData("oofem") - 1
    listed = [[rows.item(first + k, column).text() for column in (0, 1)] for k in range(3)]
    assert listed[0] == ["OOFEM", ""]
    assert [row[1] for row in listed[1:]] == ["ages by the solver's law", "keeps all aging"]
    qtbot.keyClick(dialog.format_box, Qt.Key.Key_Up)
    assert dialog.format == "moose-umat"


def test_the_better_format_is_one_click_away(opened):
    dialog = opened(format="ansys")
    assert "off for a load at 70 d" in dialog.messages.toPlainText()
    dialog.better_button.click()
    assert opened.settled(dialog).block.format == "ansys-usermat"
    assert dialog.better_button.isHidden()
    assert opened(result_of(three_units()), "ansys").better_button.isHidden()


def test_numbers_may_be_typed_with_their_units(opened):
    dialog = opened(format="abaqus-umat", design_life=3650.0)
    assert dialog.block.comparison.durations[-1] == 3650
    typed = {"age": "36 h", "to_duration": "100 years", "tolerance": "0,5", "expansion": "12"}
    for name, text in typed.items():
        dialog.form.fields[name].set_text(text)
    options = opened.settled(dialog).options
    found = (options.age, options.to_duration, options.tolerance, options.expansion)
    assert found == pytest.approx((1.5, 36_525, 0.005, 1.2e-5))
    dialog.form.fields["expansion"].set_text("1e-5")
    assert "too small" in dialog.messages.toPlainText()


def test_shrinkage_follows_the_member_until_the_user_decides(opened):
    dialog = opened(format="oofem-umat")
    switch, humidity = (
        dialog.form.fields["shrinkage"].entry,
        dialog.form.member.fields["humidity"].entry,
    )
    assert not switch.isChecked()
    humidity.setText("60")
    assert switch.isChecked()
    assert "# Shrinkage: " in opened.settled(dialog).block.text
    switch.click()
    humidity.setText("50")
    assert "# Shrinkage: " not in opened.settled(dialog).block.text
    assert dialog.options.member.humidity == 0.5


def test_a_slow_conversion_neither_blocks_nor_arrives_late(opened, qtbot, monkeypatch):
    dialog, started, release, finished = opened(), *(threading.Event() for _ in range(3))

    def held_back(result, format, options, tick):
        block = export_block(result, format, options)
        if format == "ansys":
            started.set()
            release.wait(60)
            finished.set()
        return block

    monkeypatch.setattr(export_dialog, "export_block", held_back)
    choose(dialog.format_box, "ansys")
    qtbot.waitUntil(started.is_set, timeout=60_000)
    choose(dialog.format_box, "json")
    opened.settled(dialog)
    release.set()
    qtbot.waitUntil(finished.is_set)
    qtbot.wait(20)
    assert dialog.block.format == "json"


def test_saving(opened, tmp_path, monkeypatch):
    def save_as(dialog, name, filter=""):
        answer = (str(tmp_path / name), filter)
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: answer)
        dialog.save_button.click()

    dialog = opened(format="abaqus-umat")
    save_as(dialog, "pier")
    assert (tmp_path / "pier.inp").read_text() == dialog.block.text
    dialog.files.setCurrentIndex(1)
    dialog.copy_button.click()
    assert (tmp_path / "creepfit_umat.f").read_text() == QApplication.clipboard().text()
    (tmp_path / "creepfit_umat.f").write_text("C edited")
    save_as(dialog, "abutment")
    assert "holds something else" in dialog.messages.toPlainText()
    save_as(dialog, "nowhere/pier.inp")
    assert "does not exist" in dialog.messages.toPlainText()
    save_as(opened(format="chain-table"), "table", "Excel workbook (*.xlsx)")
    assert (tmp_path / "table.xlsx").read_bytes().startswith(b"PK")


def test_the_second_file_has_the_name_of_the_chosen_formats_source(opened):
    dialog = opened(format="abaqus-umat")
    dialog.format_box.choose("ansys-usermat")
    assert opened.settled(dialog).files.tabText(1) == "creepfit_usermat.f"
