"""A seeded monkey at the window. pytest-qt fails the test on any exception in a slot."""

import random
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from creepfit_gui.project.samples import SAMPLES
from creepfit_gui.project.storage import open_project, to_bytes

TICKS = (Qt.CheckState.Checked, Qt.CheckState.Unchecked)


def contents(project):
    """Without the bootstraps, which merely selecting a model adds."""
    return to_bytes(project.with_results(replace(r, uncertainty=None) for r in project.results))


def actions(app, user, rng, samples):
    area = app.show_model().area

    def data_item():
        files = [area.data.topLevelItem(k) for k in range(area.data.topLevelItemCount())]
        items = files + [file.child(k) for file in files for k in range(file.childCount())]
        return rng.choice(items) if items else None

    def load():
        app.window.opener.open([samples / rng.choice(list(SAMPLES))])

    def tick_curve():
        if item := data_item():
            item.setCheckState(0, rng.choice(TICKS))

    def remove():
        if item := data_item():
            area.data.setCurrentItem(item)
            area.data.remove_action.trigger()

    def edit_curve():
        if app.project.entries:
            entry = rng.choice(app.project.entries)
            curve = replace(entry.curve, age=rng.choice([None, 3.0, 500.0]), weight=2.0)
            app.workspace.edit(
                "Edit", app.project.with_entries({entry.curve: replace(entry, curve=curve)})
            )

    def leave_out():
        low = 10 ** rng.uniform(-3, 2)
        area.pages["Curves"].figure.box_dragged.emit(low, low * rng.choice([3, 1e6]), 0, 1e9)

    def edit_parameter():
        result, editor = app.workspace.first_selected, area.parameters.editor
        if result and result.declared:
            name = rng.choice(result.declared).name
            editor.choose(name)
            if rng.random() < 0.5:
                editor.take_value(name, rng.choice(["0", "0.3", "12", "-1", "x", ""]))
            else:
                editor.fix_box.click()

    def setting():
        box = rng.choice(
            [*area.settings.findChildren(QComboBox), *area.page.findChildren(QComboBox)]
        )
        box.setCurrentIndex(rng.randrange(max(box.count(), 1)))

    def member():
        field = rng.choice(area.sidebar.findChildren(QLineEdit))
        app.type(field, rng.choice(["0", "0.3", "12", "70", "600", "1e6", "-1", "sealed", " "]))

    def tick_box():
        if boxes := area.page.findChildren(QCheckBox):
            rng.choice(boxes).click()

    def tick_model():
        rng.choice(list(area.models.model_items.values())).setCheckState(0, rng.choice(TICKS))

    def select():
        area.comparison.table.selectRow(rng.randrange(12))

    def tab():
        area.tabs.setCurrentIndex(rng.randrange(area.tabs.count()))

    def history():
        rng.choice(area.pages["Virtual test"].history_menu.actions()[:4]).trigger()

    def close_and_think_again():
        if app.workspace.is_modified:
            user.answer = None
            assert not app.window.close()

    menus = [
        lambda name=name: app.menu(name)
        for name in (
            "Fit all",
            "Cancel",
            "Undo",
            "Redo",
            "Save",
            "ksi",
            "Copy the parameters",
            "Plot alone",
            "s",
        )
    ]
    return [
        load,
        tick_curve,
        remove,
        edit_curve,
        leave_out,
        setting,
        member,
        tick_box,
        tick_model,
        history,
        close_and_think_again,
        *[edit_parameter, select, tab] * 2,
        *menus,
    ]


@pytest.mark.parametrize("seed", range(3))
def test_random_actions_raise_nothing_and_undo_to_the_start(
    loaded, user, samples, tmp_path, qtbot, seed
):
    user.target = tmp_path / "work.creepfit"
    loaded.menu("Save").open(user.target)
    start, saved = loaded.project, contents(loaded.project)
    rng = random.Random(seed)
    choices = actions(loaded, user, rng, samples)
    for _ in range(120):
        rng.choice(choices)()
        qtbot.wait(rng.choice([0, 0, 5, 60, 150]))
    loaded.menu("Cancel").settle()
    assert loaded.workspace.undo_stack.count() > 5
    while loaded.workspace.undo_stack.canUndo():
        loaded.menu("Undo")
    assert loaded.project.inputs == start.inputs
    assert contents(loaded.project) == saved
    user.answer = True
    assert loaded.window.close()
    assert contents(open_project(user.target)) == saved
