import pytest

from creepfit_gui.gui.option_fields import ConditionFields
from creepfit_gui.project.document import Project
from tests.gui.looking import when_modal


@pytest.fixture
def standard(app, samples):
    app.workspace.open(Project(models=("forecast",)), None)
    return app.open(samples / "standard_test.csv")


def test_shrinkage_is_listed_and_can_be_removed(standard):
    data, gone, kept = standard.area.data, *standard.project.shrinkage
    file = data.topLevelItem(0)
    names = [file.child(k).text(0) for k in range(file.childCount())]
    assert ["shrinkage" in name.lower() for name in names] == [False, False, True, True]
    data.setCurrentItem(file.child(2))
    data.remove_action.trigger()
    assert standard.settle().project.result("forecast").shrinkage == (kept,)
    assert standard.menu("Undo").project.shrinkage == (gone, kept)


def test_conditions_are_set_for_all_specimens_at_once(standard):
    def type_strength(dialog):
        dialog.findChild(ConditionFields).fields["strength"].set_text("55")
        dialog.accept()
        return True

    when_modal(type_strength)
    standard.area.data.conditions_action.trigger()
    specimens = (*standard.project.curves, *standard.project.shrinkage)
    assert [specimen.conditions.strength for specimen in specimens] == [55] * 4
    assert [curve.conditions.is_sealed for curve in standard.project.curves] == [True, False]
