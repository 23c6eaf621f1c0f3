"""The commands of the window: its menus and its tool bar."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QMainWindow,
    QMenu,
    QSizePolicy,
    QToolBar,
    QToolButton,
    QWidget,
)

from creepfit_gui.core.tables import Table
from creepfit_gui.core.units import DAYS_PER, MPA_PER
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.dialogs.prompts import save_table_as
from creepfit_gui.gui.files.loader import Opener
from creepfit_gui.gui.files.outputs import Outputs
from creepfit_gui.gui.files.project_files import ProjectFiles, recent_files
from creepfit_gui.gui.panels.status import RemarkBar
from creepfit_gui.gui.theme import THEMES, apply_theme
from creepfit_gui.gui.widgets import copy_table, tool_button
from creepfit_gui.gui.work_area import WorkArea
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.project.samples import SAMPLES, sample_path
from creepfit_gui.version import __version__

# The menus.

_Standard = QKeySequence.StandardKey
_HELP = """\
Plots: drag to pan, scroll to zoom, double-click to see everything.
Curves tab: click a reading to leave it out or take it back; Shift and drag for a box.
Table: double-click a model for its parameters; Ctrl and click to overlay models.
Data list: double-click a curve to edit it, or a file to see how it was read.
Parameters: type a value to fix it.
Ctrl+C copies any table for a spreadsheet.

Ctrl+1 to Ctrl+9 choose a tab. F5 fits, and Esc cancels.
F6, F7 and F8 fold the panels away, and F11 shows the plot alone.
Ctrl+E exports a solver block, and Ctrl+R a report."""


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        workspace: Workspace,
        *,
        area: WorkArea,
        opener: Opener,
        files: ProjectFiles,
        outputs: Outputs,
        remark_bar: RemarkBar,
    ) -> None:
        self._window, self._workspace, self._area = window, workspace, area
        self._opener, self._files = opener, files
        self.actions: dict[str, QAction] = {}
        """The actions by their text, without the "&" of a shortcut key or the "…" of a dialog."""
        self._need_data: list[QAction] = []
        KeysForTheWindow(window)
        bar = window.menuBar()
        self._file_menu(bar.addMenu("&File"))
        self._edit_menu(bar.addMenu("&Edit"), remark_bar)
        self._view_menu(bar.addMenu("&View"))
        self._fit_menu(bar.addMenu("F&it"))
        self._export_menu(bar.addMenu("E&xport"), outputs)
        self._help_menu(bar.addMenu("&Help"))

    def refresh(self) -> None:
        for action in self._need_data:
            action.setEnabled(bool(self._workspace.project.datasets))

    def _add(
        self,
        menu: QMenu,
        text: str,
        slot: Callable[[], object],
        key: str | QKeySequence.StandardKey = "",
        *,
        needs_data: bool = False,
    ) -> QAction:
        action = QAction(text, menu)
        action.setShortcut(QKeySequence(key))
        action.triggered.connect(finish_typing)
        action.triggered.connect(lambda: slot())
        self._list(menu, action, needs_data=needs_data)
        return action

    def _list(self, menu: QMenu, action: QAction, *, needs_data: bool = False) -> None:
        menu.addAction(action)
        self.actions[action.text().replace("&", "").rstrip("…")] = action
        if needs_data:
            self._need_data.append(action)

    def _choices(
        self,
        menu: QMenu,
        names: Iterable[str],
        choose: Callable[[str], None],
        chosen: Callable[[], object],
    ) -> None:
        group = QActionGroup(menu)
        for name in names:
            group.addAction(self._add(menu, name, partial(choose, name))).setCheckable(True)

        def tick() -> None:
            for action in group.actions():
                action.setChecked(action.text() == chosen())

        menu.aboutToShow.connect(tick)

    def _file_menu(self, menu: QMenu) -> None:
        opener, files = self._opener, self._files
        self._add(menu, "&New", files.new, _Standard.New)
        self._add(menu, "&Open…", opener.choose_files, _Standard.Open)
        self._add(menu, "Open a &folder…", opener.choose_folder)
        self._add(menu, "Open with the &import dialog…", opener.choose_and_ask, "Ctrl+I")
        self.recent = menu.addMenu("&Recent files")
        self.recent.aboutToShow.connect(self._list_recent)
        self.samples = menu.addMenu("Sam&ples")
        for name, title in SAMPLES.items():
            self._add(self.samples, title, partial(opener.open_sample, sample_path(name)))
        menu.addSeparator()
        self._add(menu, "&Save", files.save, _Standard.Save, needs_data=True)
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S", needs_data=True)
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q")

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            self.recent.addAction(str(path).replace("&", "&&"), partial(self._opener.open, [path]))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _edit_menu(self, menu: QMenu, remark_bar: RemarkBar) -> None:
        undo = self._workspace.undo_stack.createUndoAction(menu, "&Undo")
        redo = self._workspace.undo_stack.createRedoAction(menu, "&Redo")
        undo.setShortcuts(_Standard.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        for name, action in (("Undo", undo), ("Redo", redo)):
            action.setIconText(name)
            self._list(menu, action)
        menu.addSeparator()
        self._add(menu, "&Paste cells", self._opener.paste, _Standard.Paste)
        menu.addActions(self._area.data.actions())
        self._add(menu, "Re&marks on the data…", remark_bar.tell_about_data, needs_data=True)

    def _view_menu(self, menu: QMenu) -> None:
        area, workspace = self._area, self._workspace
        for k, title in enumerate(area.pages):
            turn_to = partial(area.tabs.setCurrentIndex, k)
            self._add(menu, title, turn_to, f"Ctrl+{k + 1}", needs_data=True)
        menu.addSeparator()
        for action in (*area.panel_actions.values(), area.alone_action):
            self._list(menu, action, needs_data=True)
        self._add(menu, "&Reset the layout", area.reset_layout, needs_data=True)
        self._add(menu, "Show &all of the plot", self._show_all, "Ctrl+0", needs_data=True)
        menu.addSeparator()
        self.units = menu.addMenu("&Units")
        self._choices(self.units, MPA_PER, self._use_stress, lambda: workspace.display.stress_unit)
        self.units.addSeparator()
        self._choices(self.units, DAYS_PER, self._use_time, lambda: workspace.display.time_unit)
        self._choices(menu.addMenu("&Theme"), THEMES, _use_theme, preferred_theme)

    def _show_all(self) -> None:
        self._area.page.figure.show_all()

    def _use_stress(self, unit: str) -> None:
        prompts.preferences().setValue("units/stress", unit)
        self._workspace.set_display(replace(self._workspace.display, stress_unit=unit))

    def _use_time(self, unit: str) -> None:
        self._workspace.set_display(replace(self._workspace.display, time_unit=unit))

    def _fit_menu(self, menu: QMenu) -> None:
        self._add(menu, "&Fit all", self._workspace.fit_all, "F5", needs_data=True)
        cancel = self._add(menu, "&Cancel", self._workspace.cancel, "Esc")
        cancel.triggered.disconnect(finish_typing)
        menu.addSeparator()
        self._add(menu, "Fit &settings", self._area.show_settings, needs_data=True)
        menu.addActions(self._area.models.actions())
        menu.addSeparator()
        self._add(menu, "Fit &many files…", self._run_batch)

    def _run_batch(self) -> None:
        from creepfit_gui.gui.dialogs.batch_dialog import BatchDialog

        dialog = BatchDialog(self._workspace.project, self._window)
        dialog.exec()
        dialog.deleteLater()

    def _export_menu(self, menu: QMenu, outputs: Outputs) -> None:
        area, files = self._area, self._files
        add = partial(self._add, menu, needs_data=True)
        add("Solver &block…", outputs.export_block, "Ctrl+E").setIconText("Export block")
        add("&Report…", lambda: outputs.save_report(files.name), "Ctrl+R")
        plot = add("&Plot…", lambda: outputs.save_picture(area.page.figure, files.name), "Ctrl+P")
        plot.setIconText("Save plot")
        for name, content in area.tables().items():
            menu.addSeparator()
            add(f"Copy the {name}", partial(_copy, content))
            add(f"Save the {name}…", partial(self._save, name, content))

    def _save(self, name: str, content: Callable[[], Table[Any]]) -> None:
        save_table_as(self._window, content(), name)

    def _help_menu(self, menu: QMenu) -> None:
        about = (
            f"creepfit {__version__}\nCreep models of aging concrete.\n\n"
            f"Preferences, log and autosaves: {prompts.home_folder()}"
        )
        window = self._window
        self._add(menu, "&Mouse and keys", lambda: prompts.tell(window, _HELP, problem=False), "F1")
        self._add(menu, "&About", lambda: prompts.tell(window, about, problem=False))


def preferred_theme() -> str:
    return str(prompts.preferences().value("theme", THEMES[0]))


def _use_theme(name: str) -> None:
    prompts.preferences().setValue("theme", name)
    apply_theme(name)


def _copy(content: Callable[[], Table[Any]]) -> None:
    copy_table(content())


# The tool bar: the commands of everyday use, the progress, and the switches of the panels.

_COMMANDS = (("Undo", "Redo"), ("Fit all",), ("Solver block", "Report", "Plot"))
_SWITCHES = ("Data panel", "Table", "Model panel", "Plot alone")


class ToolBar(QToolBar):
    def __init__(self, workspace: Workspace, menus: Menus, progress: QWidget) -> None:
        super().__init__("Tools", movable=False)
        self._workspace = workspace
        self.toggleViewAction().setVisible(False)
        if layout := self.layout():
            layout.setSpacing(2)
            layout.setContentsMargins(2, 1, 2, 1)
        self.addAction(menus.actions["Open"])
        self._drop_down("Samples", menus.samples)
        self.addAction(menus.actions["Save"])
        for group in _COMMANDS:
            self.addSeparator()
            self.addActions([menus.actions[name] for name in group])
        # The progress takes spare width and asks for none, so no button is pushed off the bar.
        progress.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(progress)
        self._units = self._drop_down("Units", menus.units)
        self.addSeparator()
        self.addActions([menus.actions[name] for name in _SWITCHES])
        workspace.changed.connect(self._show_units)

    def _drop_down(self, text: str, menu: QMenu) -> QToolButton:
        button = tool_button(f"{text} ")
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.addWidget(button)
        return button

    def _show_units(self) -> None:
        display = self._workspace.display
        self._units.setText(f"Units: {display.stress_unit}, {display.time_unit} ")


# Commands that are given while the cursor is in a text field.

_EXPORT = QKeySequence("Ctrl+E")


def finish_typing() -> None:
    """Commit the entry that is being typed, so that a command does not act on the old value."""
    field = QApplication.focusWidget()
    if isinstance(field, QLineEdit) and field.isModified():
        field.clearFocus()


class KeysForTheWindow(QObject):
    """An event filter that passes shortcuts from a text field on to the window.

    A field keeps Undo and Redo only while it has an entry to undo. It never keeps Ctrl+E, which on
    X11 would move its cursor.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        application = QApplication.instance()
        if isinstance(application, QApplication):
            application.focusChanged.connect(self._watch)

    def _watch(self, _: QWidget | None, field: QWidget | None) -> None:
        if isinstance(field, QLineEdit) and field.window() is self.parent():
            field.installEventFilter(self)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride:
            return False
        if not (isinstance(event, QKeyEvent) and isinstance(field, QLineEdit)):
            return False
        is_undo = event.matches(_Standard.Undo) or event.matches(_Standard.Redo)
        return QKeySequence(event.keyCombination()) == _EXPORT or (
            is_undo and not field.isModified()
        )
