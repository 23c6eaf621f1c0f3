import re
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication
from pytest import approx

from creepfit_gui.gui.dialogs.batch_dialog import BatchDialog
from creepfit_gui.gui.dialogs.import_options import OptionsForm
from creepfit_gui.models.registry import MODELS
from creepfit_gui.project.samples import SAMPLES
from tests.gui.looking import column, when_modal

LEFT, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
HEADER = "age at loading [d],load duration [d],J [1e-6/MPa]\n"


def test_from_a_file_to_a_block_on_the_clipboard(app, user, samples, qtbot):
    user.files = [samples / "three_ages.csv"]
    app.menu("Open").settle().select("dirichlet").show_model()
    assert len(app.area.comparison.rows) == len(app.project.compared) > 10
    assert "Recommended" in app.area.comparison.advice.text()
    assert "Dirichlet" in app.area.parameters.heading.text()

    def copy(dialog):
        dialog.format_box.setCurrentIndex(dialog.format_box.findData("moose-kelvin"))
        if dialog.block is not None:
            qtbot.mouseClick(dialog.copy_button, LEFT)
        return dialog.block is not None

    when_modal(copy)
    app.menu("Solver block")
    text = QApplication.clipboard().text()
    numbers = {
        key: [float(n) for n in re.search(rf"{key} = '?([\d\s.e+-]+)", text)[1].split()]
        for key in ("young_modulus", "creep_modulus", "creep_viscosity")
    }
    spring, moduli, times = map(np.array, numbers.values())
    tested = app.project.curves[1]
    block = 1 / spring + (1 - np.exp(-tested.duration[:, None] / times)) @ (1 / moduli)
    assert "Age at loading: 28 d" in text
    fitted = app.project.result("dirichlet").on_curve(tested, tested.duration)
    assert block == approx(fitted, rel=0.002)


def test_every_model_can_be_shown(loaded):
    loaded.workspace.edit("All", replace(loaded.project, models=tuple(MODELS)))
    loaded.settle().show_model()
    for result in loaded.project.results:
        loaded.workspace.select([result.model])
        for title in ("Curves", "Forecast", "Hold-out", "Spectrum", "Virtual test"):
            assert bool(loaded.tab(title).figure.drawing.charts) == (
                title == "Curves" or not result.error
            )
    assert "duration 0" in column(loaded, "N")["aging-elastic"]


def test_files_are_dropped_and_cells_are_pasted(app, samples):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(samples / "three_ages.csv"))])
    app.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, CTRL))
    QApplication.clipboard().setText(HEADER.replace(",", "\t") + "365\t1\t27\n365\t10\t30\n")
    app.menu("Paste cells").settle()
    assert [curve.age for curve in app.project.curves] == [7, 28, 90, 365]
    assert app.project.result("summation").coverage.ages == (7, 28, 90, 365)


def test_a_question_opens_the_import_dialog_once_for_a_whole_folder(app, user, tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.csv").write_text("1,30\n10,42\n100,55\n")
    (tmp_path / "d.csv").write_text("")

    def answer(dialog):
        fields = dialog.findChild(OptionsForm).fields
        fields["quantity"].set_text("compliance")
        fields["time_unit"].set_text("h")
        fields["value_unit"].set_text("1e-6/MPa")
        dialog.same_for_rest.setChecked(True)
        if ready := not dialog.busy and dialog.contents is not None:
            dialog.accept()
        return ready

    when_modal(answer)
    app.open(tmp_path)
    assert [curve.duration[0] for curve in app.project.curves] == approx([1 / 24] * 3)
    assert len(user.told) == 1 and "d.csv" in user.told[0]


def test_a_sample_never_joins_the_users_own_data(app, user, tmp_path):
    (tmp_path / "own.csv").write_text(HEADER + "28,1,30\n28,10,42\n")
    app.open(tmp_path / "own.csv")
    user.answer = None
    app.menu(SAMPLES["recovery.csv"]).settle()
    assert [d.source.name for d in app.project.datasets] == ["own.csv"]
    user.answer = False
    app.menu(SAMPLES["recovery.csv"]).settle().menu(SAMPLES["relaxation.csv"]).settle()
    assert [d.source.name for d in app.project.datasets] == ["relaxation.csv"]
    assert len(user.asked) == 2


def test_changed_data_make_results_stale_until_they_are_refitted(
    loaded, user, held_fits, qtbot, tmp_path
):
    (tmp_path / "more.csv").write_text(HEADER + "365,1,27\n365,10,30\n")
    held_fits.clear()
    loaded.window.opener.open([tmp_path / "more.csv"])
    qtbot.waitUntil(
        lambda: len(loaded.project.curves) == 4 and loaded.workspace.jobs.running("fit")
    )
    loaded.area.data.setCurrentItem(loaded.area.data.topLevelItem(0).child(0))
    loaded.area.data.remove_action.trigger()  # while the fit runs
    qtbot.waitUntil(lambda: loaded.workspace.jobs.running("fit"))
    qtbot.mouseClick(loaded.window.progress.cancel_button, LEFT)
    loaded.settle()
    assert set(column(loaded, "Checks").values()) == {"stale"}
    assert loaded.workspace.recommendation is None
    assert not loaded.area.comparison.content().items
    loaded.menu("Solver block").menu("Report")
    assert len(user.told) == 2 and all("stale" in text for text in user.told)
    held_fits.set()
    loaded.menu("Fit all").settle()
    assert {r.coverage.ages for r in loaded.project.current_results()} == {(28, 90, 365)}
    assert "stale" not in column(loaded, "Checks").values()


def test_the_batch_dialog_fits_each_file(loaded, samples, tmp_path, qtbot):
    (tmp_path / "bad.csv").write_text("nothing")
    dialog = BatchDialog(replace(loaded.project, models=("solidification",)), loaded.window)
    dialog.add([samples / "relaxation.csv", tmp_path])
    qtbot.mouseClick(dialog.run_button, LEFT)
    qtbot.waitUntil(lambda: bool(dialog.outcomes), timeout=120_000)
    assert dialog.status.text() == "1 of 2 files were fitted."
    assert [dialog.table.item(0, k).text() for k in (0, 1, 2)] == [
        "relaxation.csv",
        "Solidification",
        "4",
    ]
    dialog.add([samples / "recovery.csv"])
    assert not dialog.copy_button.isEnabled()


def test_a_command_takes_the_entry_that_is_still_being_typed(loaded, qtbot):
    field, members = loaded.area.sidebar.member.conditions.fields["size"].entry, []
    with qtbot.waitActive(loaded.window):
        loaded.window.activateWindow()
    field.setFocus()
    loaded.type(field, "300")
    qtbot.keyClick(field, Qt.Key.Key_Z, CTRL)
    assert not loaded.settle().project.member
    qtbot.keyClicks(field, "600")
    when_modal(lambda dialog: members.append(dialog.options.member) or True)
    qtbot.keyClick(field, Qt.Key.Key_E, CTRL)
    assert [member.size for member in members] == [600]
