import threading
from dataclasses import dataclass, field

import pytest
from PySide6.QtCore import QLocale, Qt

from creepfit_gui.gui import workspace as workspace_module
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.files import report_writer
from creepfit_gui.gui.jobs import wait_for_threads
from creepfit_gui.gui.window import MainWindow


@dataclass
class User:
    """Answers the message boxes and file choosers, and remembers what was said."""

    told: list = field(default_factory=list)
    asked: list = field(default_factory=list)
    answer: bool | None = False
    files: list = field(default_factory=list)
    target: object = None


@pytest.fixture
def user(monkeypatch):
    user = User()

    def ask(parent, text, *buttons):
        user.asked.append(text)
        return user.answer

    monkeypatch.setattr(prompts, "tell", lambda parent, text, *_, **__: user.told.append(text))
    monkeypatch.setattr(prompts, "ask", ask)
    monkeypatch.setattr(prompts, "choose_files", lambda *_: user.files)
    monkeypatch.setattr(prompts, "choose_target", lambda *_: user.target)
    monkeypatch.setattr(report_writer, "ask_for_title_block", lambda parent, block, title: block)
    return user


@pytest.fixture
def german():
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(usual)


@pytest.fixture
def held_fits(monkeypatch):
    """Fits wait until the event is set, so that a test can act while one runs."""
    go, compare = threading.Event(), workspace_module.compare

    def waiting(curves, models, settings, tick, shrinkage):
        while not go.wait(0.005):
            tick()
        return compare(curves, models, settings, tick, shrinkage)

    monkeypatch.setattr(workspace_module, "compare", waiting)
    go.set()
    return go


class Driver:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.window = MainWindow()
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.workspace, self.area = self.window.workspace, self.window.area

    @property
    def project(self):
        return self.workspace.project

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.workspace.is_busy, timeout=120_000)
        return self

    def open(self, *paths):
        self.window.opener.open(paths)
        return self.settle()

    def menu(self, name):
        self.window.menus.actions[name].trigger()
        return self

    def tab(self, title):
        self.area.tabs.setCurrentWidget(self.area.pages[title])
        return self.settle().area.page

    def click_cell(self, table, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        table.scrollToItem(table.item(row, column))
        centre = table.visualItemRect(table.item(row, column)).center()
        self.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, modifier, centre)

    def select(self, model, modifier=Qt.KeyboardModifier.NoModifier):
        row = [result.model for result in self.area.comparison.rows].index(model)
        self.click_cell(self.area.comparison.table, row, 0, modifier)
        return self.settle()

    def parameter(self, name):
        """Its value, unit and interval as the panel shows them."""
        table, index = self.area.parameters.value_cell(name)
        return [index.siblingAtColumn(k).data() for k in range(1, table.model().columnCount())]

    def choose_parameter(self, name):
        table, index = self.area.parameters.value_cell(name)
        table.setCurrentIndex(index)
        return table

    def type_parameter(self, name, text):
        table, index = self.area.parameters.value_cell(name)
        table.model().setData(index, text)

    def show_model(self):
        self.area.show_model()
        return self.settle()

    def type(self, field, text):
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        self.qtbot.keyClick(field, Qt.Key.Key_Return)


@pytest.fixture
def new_window(qtbot, user):
    drivers = []

    def start():
        drivers.append(Driver(qtbot))
        return drivers[-1]

    yield start
    user.answer = False
    for driver in drivers:
        driver.window.close()
        wait_for_threads(30)
        driver.window.deleteLater()


@pytest.fixture
def app(new_window):
    return new_window()


@pytest.fixture
def loaded(app, samples):
    return app.open(samples / "three_ages.csv")
