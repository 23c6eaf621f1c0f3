import io

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from creepfit_gui.core.options import for_window
from creepfit_gui.gui.dialogs.import_dialog import AccountDialog, ImportDialog
from creepfit_gui.gui.dialogs.import_file import Moment
from creepfit_gui.project.document import Dataset
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.reader import read_source
from creepfit_gui.reading.source import Source, load_source

BARE = Source("bare.csv", b"1,30\n10,42\n100,55\n")


@pytest.fixture
def settle(qtbot):
    def settle(dialog):
        qtbot.waitUntil(lambda: not dialog.busy, timeout=20_000)
        return dialog

    return settle


@pytest.fixture
def opened(qtbot, settle):
    def opened(source, remaining=0):
        dialog = ImportDialog(source, remaining)
        qtbot.addWidget(dialog)
        dialog.show()
        return settle(dialog)

    return opened


def choose(box, value):
    box.setCurrentIndex(box.findData(value))


def test_a_file_without_a_header_asks_for_quantity_and_units(qtbot, opened, settle):
    dialog = opened(BARE, remaining=2)
    assert dialog.file.rows.model().rowCount() >= 3
    assert not dialog.ok_button.isEnabled()
    question = dialog.card.text.toPlainText()
    assert all(name in question for name in ("Quantity", "Time unit", "Value unit"))
    assert "--" not in question

    choose(dialog.form.fields["quantity"].entry, "compliance")
    qtbot.keyClicks(dialog.form.fields["time_unit"].entry, "d")
    qtbot.keyClicks(dialog.form.fields["value_unit"].entry, "1e-6/MPa")
    qtbot.keyClicks(dialog.form.fields["age"].entry, "28")
    settle(dialog)
    assert dialog.figure.drawing.charts[0].marks[0].y == pytest.approx([30, 42, 55])
    assert "age of 28 d" in dialog.same_for_rest.text()
    dialog.same_for_rest.click()
    dialog.ok_button.click()
    assert dialog.result() == dialog.DialogCode.Accepted
    assert dialog.apply_to_remaining
    assert dialog.source.options == ReadOptions(
        quantity="compliance", time_unit="d", value_unit="1e-6/MPa", age=28
    )


def test_roles_and_units_of_columns_can_be_chosen(opened, settle):
    dialog = opened(Source("three.csv", b"28,30,24\n28,42,240\n"))
    for index, (role, unit) in enumerate(
        [("loading-age", "d"), ("compliance", "1e-6/MPa"), ("duration", "h")]
    ):
        choose(dialog.file.columns.roles[index], role)
        dialog.file.columns.units[index].setCurrentText(unit)
    (curve,) = read_source(settle(dialog).source).curves
    assert (curve.age, list(curve.duration)) == (28, [1, 10])
    assert dialog.ok_button.isEnabled()


def test_an_edit_withdraws_ok_until_it_reads(qtbot, opened, settle, samples):
    dialog = opened(load_source(samples / "raw_gauges.csv"))
    assert [box.currentData() for box in dialog.file.columns.roles] == [
        "date",
        *["strain"] * 3,
        "companion",
    ]
    assert dialog.ok_button.isEnabled()
    qtbot.keyClicks(dialog.form.fields["stress"].entry, "much")
    assert not dialog.ok_button.isEnabled()
    assert "“Stress”: 'much'" in settle(dialog).card.text.toPlainText()
    dialog.accept()
    assert dialog.isVisible()
    dialog.form.fields["stress"].entry.clear()
    choose(dialog.form.fields["average"].entry, "none")
    assert len(settle(dialog).contents.curves) == 3


def test_stored_options_come_back_unchanged(opened):
    options = ReadOptions(
        time_unit="h",
        age=1 / 3,
        humidity=0.57,
        load_steps=((0, 1), (2, 0)),
        columns=("", "J [1/GPa]"),
    )
    dialog = opened(Source(BARE.name, BARE.content, options))
    assert dialog.ok_button.isEnabled()
    assert dialog.source.options == options


def test_sheets_can_be_left_out(opened, settle):
    book = openpyxl.Workbook()
    for name in ("<b>A", "B"):
        sheet = book.create_sheet(name)
        for row in (["t [d]", "J [1/GPa]"], [1, 0.03], [10, 0.04]):
            sheet.append(row)
    book.save(file := io.BytesIO())
    dialog = opened(Source("book.xlsx", file.getvalue()))
    assert [curve.name for curve in dialog.contents.curves] == ["<b>A", "B"]
    dialog.form.sheet_list.item(1).setCheckState(Qt.CheckState.Unchecked)
    assert [curve.source for curve in settle(dialog).contents.curves] == ["book.xlsx, sheet 'B'"]


def test_an_empty_file_cannot_be_imported(opened):
    dialog = opened(Source("empty.csv", b""))
    assert "is empty" in dialog.card.text.toPlainText()
    assert not dialog.ok_button.isEnabled()


LOGGER = Source(
    "logger.csv",
    b"Stress: 10 MPa\nAge at loading: 28 d\nTime (h),Strain (um/m),Battery (V)\n"
    + b"0,2,13\n10,2,13\n20,302,13\n30,352,13\n40,382,13\n"
    + b"50,402,13\n60,92,13\n70,62,13\n80,52,13\n",
)


def drag(qtbot, dialog, moment, to):
    """With mouse events, on a linear axis."""
    plot = dialog.file.plot
    qtbot.wait(20)
    plot.figure.grab()  # painting settles the layout
    view, viewport = plot.figure.panels[0].vb, plot.figure.viewport()
    middle = sum(view.viewRange()[1]) / 2

    def send(kind, x, button, held):
        at = QPointF(plot.figure.mapFromScene(view.mapViewToScene(QPointF(x, middle))))
        plain = Qt.KeyboardModifier.NoModifier
        event = QMouseEvent(kind, at, viewport.mapToGlobal(at), button, held, plain)
        QApplication.sendEvent(viewport, event)
        qtbot.wait(20)  # pyqtgraph skips moves that follow each other faster

    start, left, none = plot.lines[moment][0].value(), Qt.LeftButton, Qt.NoButton
    send(QEvent.Type.MouseMove, start, none, none)
    send(QEvent.Type.MouseButtonPress, start, left, left)
    for x in ((start + to) / 2, to):
        send(QEvent.Type.MouseMove, x, none, left)
    send(QEvent.Type.MouseButtonRelease, to, left, none)


def plotted(dialog):
    return [key.name for key in dialog.file.plot.figure.drawing.legend]


def test_the_raw_columns_are_plotted_before_anything_is_answered(opened):
    dialog = opened(BARE)
    (marks,) = dialog.file.plot.figure.drawing.charts[0].marks
    assert dialog.contents is None
    assert (list(marks.x), list(marks.y)) == ([1, 10, 100], [30, 42, 55])


def test_an_unused_column_says_why_and_is_plotted_on_request(opened):
    dialog = opened(LOGGER)
    columns = dialog.file.columns
    assert columns.roles[2].currentText() == "not used"
    assert columns.item(2, 4).text() == for_window(
        dialog.contents.account.tables[0].columns[2].reason
    )
    assert "/ 10 MPa" in dialog.arithmetic.text()
    assert plotted(dialog) == ["Strain"]
    columns.item(2, 0).setCheckState(Qt.CheckState.Checked)
    assert plotted(dialog) == ["Strain", "Battery"]


def test_dragged_moments_give_the_durations_and_the_load_steps(qtbot, opened, settle):
    dialog = opened(LOGGER)
    drag(qtbot, dialog, Moment.LOADING, 15)
    assert settle(dialog).source.options.loading_time == pytest.approx(15, abs=0.4)
    drag(qtbot, dialog, Moment.LOADING, 19.5)  # near enough to fall on the reading
    drag(qtbot, settle(dialog), Moment.UNLOADING, 50)
    (curve,) = settle(dialog).contents.curves
    assert 24 * curve.duration == pytest.approx([0, 10, 20, 30, 40, 50, 60])
    assert 1e6 * curve.value == pytest.approx([30, 35, 38, 40, 9, 6, 5])
    assert np.array(curve.load_steps) == pytest.approx(np.array([[0, 1], [30 / 24, 0]]))
    dialog.file.plot.reset_button.click()
    assert settle(dialog).source.options == ReadOptions()


def test_a_drag_on_a_clock_of_dates_answers_when_the_load_came(qtbot, opened, settle):
    strains = (500, 500, 800, 850, 880, 900)
    rows = "".join(f"2024-03-14 1{hour}:00,{strain}\n" for hour, strain in enumerate(strains))
    dialog = opened(Source("dates.csv", f"Stress: 10 MPa\ndate,strain [um/m]\n{rows}".encode()))
    drag(qtbot, dialog, Moment.LOADING, 3)
    drag(qtbot, settle(dialog), Moment.LOADING, 2)
    assert settle(dialog).source.options.loaded == "2024-03-14 12:00:00"
    assert 1e6 * dialog.contents.curves[0].value == pytest.approx([30, 35, 38, 40])


def test_a_question_has_its_fields_and_its_answers_beneath_it(opened, settle):
    text = b"Age at loading: 28 d\ntime [d],J [1e-6/MPa]\n35,40\n56,45\n128,52\n"
    dialog = opened(Source("which.csv", text))
    assert dialog.card.isAncestorOf(dialog.form.fields["time_is"].entry)
    offers = {button.text(): button for button in dialog.card.buttons}
    offers["Time is: age of the concrete"].click()
    assert list(settle(dialog).contents.curves[0].duration) == [7, 28, 100]
    assert dialog.card.isAncestorOf(dialog.form.fields["time_is"].entry)  # to be corrected
    assert not dialog.card.buttons


def test_a_field_stays_where_it_is_while_it_is_typed_in(qtbot, opened, settle):
    dialog = opened(LOGGER)
    dialog.activateWindow()
    entry = dialog.form.fields["cast"].entry
    entry.setFocus()
    qtbot.waitUntil(entry.hasFocus)
    qtbot.keyClicks(entry, "2024-")
    assert "“Cast on”" in settle(dialog).card.text.toPlainText()
    assert entry.hasFocus() and dialog.form.isAncestorOf(entry)


def test_conditions_are_typed_in_the_units_of_their_labels(opened, settle):
    dialog = opened(LOGGER)
    for name, text in {"humidity": "60", "size": "cylinder 150", "drying_age": "7"}.items():
        dialog.form.fields[name].set_text(text)
    conditions = settle(dialog).contents.curves[0].conditions
    assert (conditions.humidity, conditions.size, conditions.drying_age) == (0.6, 75, 7)


def test_empty_fields_show_the_conditions_that_were_read(opened, samples):
    dialog = opened(load_source(samples / "standard_test.csv"))
    fields = dialog.form.fields
    hints = [
        fields[name].entry.placeholderText() for name in ("age", "humidity", "size", "modulus")
    ]
    assert hints == ["as read: 28", "as read: 50", "as read: 75", "not stated"]


def test_a_choice_between_two_columns_is_made_with_one_click(opened, settle):
    text = b"time [d],Stress A [MPa],Stress B [MPa],strain [um/m]\n"
    text += b"0,10,20,300\n1,10,20,400\n9,10,20,500\n"
    for button, compliance in enumerate((50e-6, 25e-6)):
        dialog = opened(Source("two.csv", text))
        dialog.card.buttons[button].click()
        assert settle(dialog).contents.curves[0].value[-1] == pytest.approx(compliance)


def test_a_file_of_shrinkage_alone_can_be_imported(opened):
    dialog = opened(
        Source("s.csv", b"drying duration [d],shrinkage [1e-6]\n1,-20\n10,-90\n90,-300\n")
    )
    assert dialog.card.status.text() == "1 shrinkage curve"
    assert dialog.figure.drawing.charts[0].marks[0].y == pytest.approx([-20, -90, -300])
    assert dialog.ok_button.isEnabled()


def test_the_account_of_an_open_file_names_every_column(qtbot):
    dialog = AccountDialog(Dataset.read(read_source(LOGGER), LOGGER))
    qtbot.addWidget(dialog)
    text = dialog.page.toPlainText()
    assert all(part in text for part in ("Time (h)", "Battery (V)", "not used", "/ 10 MPa"))
