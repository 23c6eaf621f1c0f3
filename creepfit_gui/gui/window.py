"""The main window, and the welcome page that it shows until there are data."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QLabel,
    QMainWindow,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from creepfit_gui.core.units import MPA_PER
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.files.loader import Loader, Opener
from creepfit_gui.gui.files.outputs import Outputs
from creepfit_gui.gui.files.project_files import ProjectFiles
from creepfit_gui.gui.jobs import workers_paused
from creepfit_gui.gui.menus import Menus, ToolBar, finish_typing
from creepfit_gui.gui.panels.status import ProgressLine, RemarkBar
from creepfit_gui.gui.widgets import row
from creepfit_gui.gui.work_area import WorkArea
from creepfit_gui.gui.workspace import Workspace
from creepfit_gui.project.document import Project
from creepfit_gui.project.samples import SAMPLES, sample_path

_LARGEST_START = QSize(1920, 1200)
"""The largest size at which the window first opens. On a larger screen it is not maximised."""
_FRAME = QSize(0, 40)
"""Room for a title bar, whose size is not known before the window shows."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(self)
        self.files = ProjectFiles(workspace, self)
        self.loader = Loader(workspace, self)
        self.opener = opener = Opener(workspace, self.files, self.loader, self)
        self.outputs = Outputs(workspace, self)
        self.remark_bar = RemarkBar(workspace)
        self.progress = ProgressLine(workspace)
        self.welcome = Welcome(opener.choose_files, opener.paste, opener.open_sample)
        self.area = WorkArea(workspace)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.area)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(2, 0, 2, 2)
        layout.setSpacing(2)
        layout.addWidget(self._pages, 1)
        # The bar is at the foot, so that no field moves when it comes or goes.
        layout.addWidget(self.remark_bar)
        self.setCentralWidget(centre)
        self.menus = Menus(
            self,
            workspace,
            area=self.area,
            opener=opener,
            files=self.files,
            outputs=self.outputs,
            remark_bar=self.remark_bar,
        )
        self.addToolBar(ToolBar(workspace, self.menus, self.progress))
        self.setAcceptDrops(True)
        self._laid_out = False

        workspace.changed.connect(self._refresh)
        self.loader.loaded.connect(self.remark_bar.show_remarks)
        self.files.noticed.connect(self.remark_bar.show_remarks)
        self.files.saved.connect(self.progress.announce)
        self.outputs.saved.connect(self.progress.announce)
        self.area.data.reread_wanted.connect(self.loader.reread)
        self.area.data.account_wanted.connect(self.loader.show_account)
        self._restore()
        self._refresh()

    def _refresh(self) -> None:
        has_data = bool(self.workspace.project.datasets)
        self._pages.setCurrentWidget(self.area if has_data else self.welcome)
        if has_data and not self._laid_out:
            self._laid_out = True
            self.area.restore_layout(prompts.preferences())
        self.setWindowTitle(f"{self.files.name.replace('[*]', '')}[*] – creepfit")
        self.setWindowModified(self.workspace.is_modified)
        self.menus.refresh()

    def _restore(self) -> None:
        preferences, room = prompts.preferences(), self.screen().availableSize() - _FRAME
        self.resize(room.boundedTo(_LARGEST_START))
        if isinstance(geometry := preferences.value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.size() == room:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        if (stress := str(preferences.value("units/stress"))) in MPA_PER:
            self.workspace.display = replace(self.workspace.display, stress_unit=stress)

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing()
        if not self.files.may_leave():
            event.ignore()
            return
        preferences = prompts.preferences()
        preferences.setValue("layout/window", self.saveGeometry())
        if self._laid_out:
            self.area.save_layout(preferences)
        self.workspace.open(Project(), None)
        self.workspace.jobs.cancel()
        self.files.autosaver.discard()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if self.opener.take(event.mimeData()):
            event.acceptProposedAction()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with workers_paused():  # this event paints all that has changed in the window
            return super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "workspace"):
            self.workspace.redraw()  # tables carry the theme's colours


# The welcome page, which offers to open files, paste cells or try a sample.


class Welcome(QWidget):
    def __init__(
        self, choose: Callable[[], None], paste: Callable[[], None], open: Callable[[Path], None]
    ) -> None:
        super().__init__()
        centred = Qt.AlignmentFlag.AlignCenter
        heading = QLabel(
            "<h1>Drop creep, relaxation or shrinkage readings here</h1>", alignment=centred
        )
        text = QLabel(
            "<p>Text tables, Excel or OpenDocument workbooks, a folder, or a saved project.</p>"
            "<p>The models are fitted at once, and no starting guess is needed.</p>",
            alignment=centred,
        )
        open_button, paste_button = QPushButton("Open files…"), QPushButton("Paste cells")
        open_button.clicked.connect(choose)
        paste_button.clicked.connect(paste)
        self.sample_buttons: dict[str, QPushButton] = {}
        samples = QGridLayout()
        for k, (name, title) in enumerate(SAMPLES.items()):
            button = self.sample_buttons[name] = QPushButton(title)
            button.clicked.connect(lambda _=False, name=name: open(sample_path(name)))
            samples.addWidget(button, k // 2, 1 + k % 2)
        samples.setColumnStretch(0, 1)
        samples.setColumnStretch(3, 1)
        for button in (open_button, paste_button, *self.sample_buttons.values()):
            button.setMinimumSize(button.sizeHint().width() + 16, 32)
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        layout.addStretch(3)
        layout.addWidget(heading)
        layout.addWidget(text)
        layout.addLayout(row(None, open_button, paste_button, None))
        layout.addStretch(1)
        layout.addWidget(
            QLabel("Or try a sample. These are computed, not measured.", alignment=centred)
        )
        layout.addLayout(samples)
        layout.addStretch(4)
