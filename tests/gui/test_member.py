import numpy as np
import pytest
from PySide6.QtCore import QObject
from pytest import approx

from creepfit_gui.charts.drawing import Band, Line
from creepfit_gui.charts.shrinkage import shrinkage_drawing, shrinkage_in
from creepfit_gui.core.conditions import CONDITIONS, Condition, Conditions
from creepfit_gui.core.curves import ShrinkageCurve
from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_window
from creepfit_gui.gui.option_fields import ConditionFields
from creepfit_gui.gui.panels.sidebar import MemberPanel
from creepfit_gui.project.document import Dataset, Project


@pytest.fixture
def form(qapp):
    owner = QObject()
    yield ConditionFields(owner)


def test_fields_take_units_and_sections_and_keep_what_is_untouched(form):
    form.set_conditions(Conditions(humidity=0.005, strength=1e2 / 3, drying_age=2 / 3))
    form.fields["size"].set_text("cylinder 150")
    form.fields["temperature"].set_text("68 °F")
    form.fields["drying_age"].set_text("")
    assert dict(form.conditions()) == {
        "temperature": approx(20),
        "humidity": 0.005,
        "size": 75,
        "strength": 1e2 / 3,
    }


def test_a_typed_humidity_unseals_and_the_word_sealed_seals(form):
    form.set_conditions(Conditions(humidity="sealed"))
    form.fields["humidity"].set_text("65")
    assert form.conditions() == Conditions(humidity=0.65)
    form.set_conditions(Conditions(exposure="drying", humidity=0.65))
    form.fields["humidity"].set_text("sealed")
    assert form.conditions() == Conditions(exposure="sealed")


@pytest.mark.parametrize("text", ["thick", "-5", "20 °C"])
def test_a_bad_entry_is_refused_with_the_name_of_its_field(form, text):
    form.fields["size"].set_text(text)
    with pytest.raises(InputError) as refusal:
        form.conditions()
    assert for_window(refusal.value.message).startswith("“Size”")


def test_a_new_condition_gets_a_field_in_the_member_panel(app, monkeypatch):
    wind = Condition(name="wind", meaning="the wind", example="3", headings=(), of_member=True)
    monkeypatch.setitem(CONDITIONS, "wind", wind)
    panel = MemberPanel(app.workspace)
    app.type(panel.conditions.fields["wind"].entry, "4")
    assert app.project.member == Conditions(wind=4)


def test_shrinkage_alone_is_fitted_and_follows_the_member_panel(app):
    days = np.geomspace(1, 300, 12)
    strain = -500e-6 * np.tanh(np.sqrt(days / 100))
    prisms = ShrinkageCurve("prisms", days, strain, Conditions(humidity=0.5, size=50, drying_age=7))
    app.workspace.edit("Open", Project((Dataset((), shrinkage=(prisms,)),)))
    tab = app.settle().tab("Shrinkage")
    assert "−500 × 10⁻⁶" in tab.caption.text()
    uses = {tab.table.item(row, 0).text(): tab.table.item(row, 7).text() for row in range(5)}
    assert (uses["B3"], uses["ACI 209"]) == ("used", "")

    size = app.window.findChild(MemberPanel).conditions.fields["size"].entry
    app.type(size, "0.6 m")
    assert app.settle().project.member == Conditions(size=600)
    assert "carries it to 600 mm" in tab.caption.text()
    view = app.workspace.view()
    marks = shrinkage_drawing(view, shrinkage_in(view)).charts[1].marks
    line, band = (next(mark for mark in marks if isinstance(mark, kind)) for kind in (Line, Band))
    assert line.y / line.y[-1] == approx(
        np.tanh(np.sqrt(line.x / 14400)) / np.tanh(np.sqrt(line.x[-1] / 14400)), rel=1e-3
    )
    assert (band.low < line.y).all() and (line.y < band.high).all()

    app.type(size, "thick")
    assert (size.text(), app.project.member) == ("600", Conditions(size=600))
    app.workspace.undo_stack.undo()
    assert app.settle().project.member == Conditions()
    assert size.text() == ""
