"""The panels of a project with data: the plot in the middle, and what folds away around it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSettings, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QProxyStyle, QSplitter, QStyle, QTabWidget, QVBoxLayout, QWidget

from creepfit_gui.core.tables import Table
from creepfit_gui.gui.panels.answer_bar import AnswerBar
from creepfit_gui.gui.panels.comparison_table import ComparisonTable
from creepfit_gui.gui.panels.parameter_panel import ParameterPanel
from creepfit_gui.gui.panels.settings_panel import SettingsPanel
from creepfit_gui.gui.panels.sidebar import Sidebar
from creepfit_gui.gui.tabs.base import Page
from creepfit_gui.gui.tabs.design_values import DesignValuesTab
from creepfit_gui.gui.tabs.fits import (
    CompareTab,
    CurvesTab,
    ForecastTab,
    HoldOutTab,
    RelaxationTab,
    SpectrumTab,
)
from creepfit_gui.gui.tabs.shrinkage import ShrinkageTab
from creepfit_gui.gui.tabs.virtual_test import VirtualTestTab
from creepfit_gui.gui.workspace import Workspace

_TABS = (
    CurvesTab,
    ForecastTab,
    DesignValuesTab,
    ShrinkageTab,
    CompareTab,
    HoldOutTab,
    SpectrumTab,
    RelaxationTab,
    VirtualTestTab,
)
_SIDEBAR_WIDTH, _SIDE_WIDTH = 17, 29
"""The widths of the two side panels, in line heights, so that they grow with the font."""
_ROOM_FOR_ALL = 1800
"""The window width in pixels from which all panels start open.

In a narrower window the model's panel starts folded, so that the plot gets a third of the window.
"""
_PLOT_SHARE = 1 / 3
_BARS = 70
"""The pixels by which a screen is higher than a maximised window: a title bar and a task bar."""
_MOST_FOR_TABLE = 0.3
"""The largest share of the height that the table takes, unless it is asked for all its rows."""


class _NarrowTabs(QProxyStyle):
    """A style with less padding in the tabs, so that all of them show beside both side panels."""

    def pixelMetric(self, metric: QStyle.PixelMetric, *arguments: Any) -> int:
        if metric == QStyle.PixelMetric.PM_TabBarTabHSpace:
            return 14
        return super().pixelMetric(metric, *arguments)


class WorkArea(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.answer = AnswerBar(workspace)
        self.answer.model_wanted.connect(self.show_model)
        self.sidebar = Sidebar(workspace)
        self.data, self.models = self.sidebar.data, self.sidebar.models
        self.comparison = ComparisonTable(workspace)
        self.parameters, self.settings = ParameterPanel(workspace), SettingsPanel(workspace)
        self.tabs = QTabWidget(documentMode=True)
        style = _NarrowTabs("Fusion")
        style.setParent(self)
        self.tabs.tabBar().setStyle(style)
        self.pages: dict[str, Page] = {tab.title: tab(workspace) for tab in _TABS}
        for title, page in self.pages.items():
            self.tabs.addTab(page, title)
        self.tabs.setMinimumSize(400, 175)  # controls are cut short before the window must grow
        self.side = QTabWidget(documentMode=True)
        self.side.addTab(self.parameters, "Model")
        self.side.addTab(self.settings, "Fit settings")

        self._middle = middle = QWidget()
        middle.installEventFilter(self)
        column = QVBoxLayout(middle)
        column.addWidget(self.tabs, 1)
        column.addWidget(self.comparison)
        self.splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        for widget in (self.sidebar, middle, self.side):
            self.splitter.addWidget(widget)
        self.splitter.setStretchFactor(1, 1)
        whole = QVBoxLayout(self)
        whole.addWidget(self.answer)
        whole.addWidget(self.splitter, 1)
        for layout in (column, whole):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(2)

        self._panels = {"Data": self.sidebar, "Table": self.comparison, "Model": self.side}
        self.panel_actions = {
            "Data": self._switch(
                "&Data panel", "Data", "F6", "The data, the member and the models"
            ),
            "Table": self._switch("Ta&ble", "Table", "F7", "The comparison of the models"),
            "Model": self._switch("&Model panel", "Model", "F8", "Parameters and fit settings"),
        }
        for action in self.panel_actions.values():
            action.toggled.connect(self._panel_switched)
        self.alone_action = self._switch("&Plot alone", "Plot alone", "F11", "Fold all panels away")
        self.alone_action.toggled.connect(self._show_panels)
        self.comparison.details_wanted.connect(self.show_model)
        self._workspace, self._has_only_shrinkage = workspace, False
        workspace.changed.connect(self._turn_to_the_data)

    def _turn_to_the_data(self) -> None:
        """Turn to the Shrinkage tab when there is only shrinkage, and back to Curves otherwise."""
        project = self._workspace.project
        has_only_shrinkage = bool(project.shrinkage) and not project.entries
        if has_only_shrinkage != self._has_only_shrinkage:
            self._has_only_shrinkage = has_only_shrinkage
            tab = ShrinkageTab if has_only_shrinkage else CurvesTab
            self.tabs.setCurrentWidget(self.pages[tab.title])

    def _switch(self, text: str, short: str, key: str, tip: str) -> QAction:
        action = QAction(text, self, checkable=True)
        action.setIconText(short)
        action.setShortcut(key)
        action.setToolTip(f"{tip} ({key})")
        return action

    @property
    def page(self) -> Page:
        return list(self.pages.values())[self.tabs.currentIndex()]

    def tables(self) -> dict[str, Callable[[], Table[Any]]]:
        """The functions that give each table to copy or save for a spreadsheet, by its name."""
        return {"comparison": self.comparison.content, "parameters": self.parameters.content}

    def show_model(self) -> None:
        self.alone_action.setChecked(False)
        self.panel_actions["Model"].setChecked(True)
        self.side.setCurrentWidget(self.parameters)

    def show_settings(self) -> None:
        self.show_model()
        self.side.setCurrentWidget(self.settings)

    def _panel_switched(self) -> None:
        self.alone_action.setChecked(False)
        self._show_panels()

    def _show_panels(self) -> None:
        for name, panel in self._panels.items():
            wanted = self.panel_actions[name].isChecked()
            panel.setVisible(wanted and not self.alone_action.isChecked())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._share_height()
        return False

    def _share_height(self) -> None:
        """Give the table the height that is left once the plot has its share of the screen."""
        window, column, line = self.window(), self._middle.size(), self.fontMetrics().height()
        screen = window.width() * (window.height() + _BARS)
        curves = _PLOT_SHARE * screen / max(column.width() - 80, 1)
        tabs = 1.17 * curves + 9.7 * line  # with the residuals, the axis, legend and controls
        room = min(column.height() - tabs, _MOST_FOR_TABLE * column.height())
        self.comparison.set_room(round(room), round(0.6 * column.height()))

    def reset_layout(self) -> None:
        self.restore_layout(None)

    def restore_layout(self, preferences: QSettings | None) -> None:
        def saved(key: str, usual: int) -> int:
            text = str(preferences.value(key, "")) if preferences else ""
            return int(text) if text.isdecimal() else usual

        width, line = self.window().width(), self.fontMetrics().height()
        for name, action in self.panel_actions.items():
            is_usual = name != "Model" or width >= _ROOM_FOR_ALL
            action.setChecked(bool(saved(f"panels/{name}", is_usual)))
        for section in self.sidebar.sections:
            section.set_open(bool(saved(f"sections/{section.title}", True)))
        self._panel_switched()
        left = saved("widths/Data", _SIDEBAR_WIDTH * line)
        right = saved("widths/Model", _SIDE_WIDTH * line)
        middle = self.splitter.width()
        for panel, taken in ((self.sidebar, left), (self.side, right)):
            if panel.isVisible():
                middle -= taken + self.splitter.handleWidth()
        self.splitter.setSizes([left, middle, right])

    def save_layout(self, preferences: QSettings) -> None:
        for name, action in self.panel_actions.items():
            preferences.setValue(f"panels/{name}", int(action.isChecked()))
        for section in self.sidebar.sections:
            preferences.setValue(f"sections/{section.title}", int(section.is_open))
        for name in ("Data", "Model"):
            if self._panels[name].isVisible():
                preferences.setValue(f"widths/{name}", self._panels[name].width())
