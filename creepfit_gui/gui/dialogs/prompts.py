"""Messages, questions, file choosers and preferences. All text is shown as plain text."""

import os
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_window
from creepfit_gui.core.tables import Table
from creepfit_gui.gui.widgets import unbroken

DATA_FILES = "*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.ods *.creep"


def home_folder() -> Path:
    """The folder in which the preferences, the log and unsaved work are kept."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("CREEPFIT_HOME") or Path(usual) / "creepfit")


def preferences() -> QSettings:
    return QSettings(str(home_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "creepfit", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, text: str, details: str = "", problem: bool = True) -> None:
    icon = QMessageBox.Icon.Warning if problem else QMessageBox.Icon.Information
    box = _box(parent, icon, unbroken(for_window(text)))
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, text: str, accept: str, discard: str, back: str) -> bool | None:
    """Ask a question. Return True for `accept`, False for `discard`, None for `back` or Escape."""
    box, role = _box(parent, QMessageBox.Icon.Question, text), QMessageBox.ButtonRole
    answers = {
        box.addButton(accept, role.AcceptRole): True,
        box.addButton(discard, role.DestructiveRole): False,
    }
    box.setEscapeButton(box.addButton(back, role.RejectRole))
    box.setDefaultButton(next(iter(answers)))
    box.exec()
    answer = next((a for button, a in answers.items() if button is box.clickedButton()), None)
    box.deleteLater()
    return answer


def last_folder() -> Path:
    """The folder in which a file was last opened or saved; at first the user's documents."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(str(preferences().value("folder", documents)))


def remember_folder(path: Path) -> Path:
    preferences().setValue("folder", str(path.parent))
    return path


def choose_files(parent: QWidget, title: str, patterns: str = DATA_FILES) -> list[Path]:
    filters = f"Data ({patterns});;All files (*)"
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(last_folder()), filters)
    return [remember_folder(Path(name)) for name in names]


def choose_folder(parent: QWidget, title: str) -> list[Path]:
    name = QFileDialog.getExistingDirectory(parent, title, str(last_folder()))
    return [remember_folder(Path(name))] if name else []


def choose_target(parent: QWidget, title: str, stem: str, kinds: dict[str, str]) -> Path | None:
    """Ask for a file to save to; None if cancelled. `kinds` maps each suffix to its description."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    name, chosen = QFileDialog.getSaveFileName(
        parent, title, str(last_folder() / stem), ";;".join(filters)
    )
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() not in kinds:
        # The chooser has not asked about replacing a file with the suffix added.
        path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
        if path.exists() and not ask(
            parent, f"{path.name} exists.", "Replace", "Keep it", "Cancel"
        ):
            return None
    return remember_folder(path)


# Saving a table for a spreadsheet or a paper.

_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV", ".tex": "LaTeX table"}


def save_table_as(parent: QWidget, table: Table[Any], stem: str) -> None:
    if path := choose_target(parent, "Save the table", stem, _KINDS):
        try:
            table.save(path)
        except InputError as problem:
            tell(parent, problem.message)
