"""The dialog that fits many files, each by itself, with the window's models and settings."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QProgressBar, QPushButton, QVBoxLayout, QWidget

from creepfit_gui.core.errors import InputError
from creepfit_gui.core.options import for_window
from creepfit_gui.core.tables import Column, Table
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.dialogs.prompts import save_table_as
from creepfit_gui.gui.jobs import Jobs
from creepfit_gui.gui.widgets import (
    CompactTable,
    check_box,
    copy_table,
    plain_label,
    row,
    tooltip,
)
from creepfit_gui.project.document import Project
from creepfit_gui.reading.options import ReadOptions
from creepfit_gui.reading.source import expand_paths
from creepfit_gui.reporting.batch import (
    BatchOutcome,
    BatchTask,
    run_batch,
    same_settings,
    summary_table,
)

_WIDEST = 170
"""The greatest width of a column, in pixels. A longer text is in its tooltip."""


class BatchDialog(QDialog):
    def __init__(self, project: Project, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fit many files")
        self.resize(min(1240, self.screen().availableSize().width() - 40), 560)
        self._template = replace(project, datasets=(), results=())
        self._example = next((d.source for d in reversed(project.datasets) if d.source), None)
        self.paths: list[Path] = []
        self.outcomes: list[BatchOutcome] = []
        self.jobs = Jobs(self)
        self.status = plain_label(
            "Each file is fitted by itself, with the window's models and settings."
        )
        self.validate_box = check_box("Validate and recommend", checked=True)
        self.alike_box = QCheckBox("Read like the last open file")
        self.alike_box.setToolTip("Use the choices that were made for it in the import dialog")
        self.alike_box.setEnabled(bool(self._example and self._example.options != ReadOptions()))
        self.table = CompactTable("Summary", lambda: summary_table(self.outcomes))
        self.progress = QProgressBar(maximum=100)
        self.run_button = self._button("Fit", self._run_or_cancel)
        self.copy_button = self._button("Copy", lambda: copy_table(self.table.content()))
        self.save_button = self._button(
            "Save table…", lambda: save_table_as(self, self.table.content(), "batch")
        )
        files = self._button(
            "Add files…", lambda: self.add(prompts.choose_files(self, "Files to fit"))
        )
        folder = self._button(
            "Add a folder…", lambda: self.add(prompts.choose_folder(self, "Folder to fit"))
        )
        layout = QVBoxLayout(self)
        layout.addWidget(self.status)
        layout.addLayout(row(files, folder, self.validate_box, self.alike_box, None))
        layout.addWidget(self.table, 1)
        layout.addLayout(
            row(
                self.run_button,
                self.progress,
                self.copy_button,
                self.save_button,
                self._button("Close", self.reject),
            )
        )
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show_state)
        self.jobs.changed.connect(self._show_state)
        self.finished.connect(lambda: self.jobs.cancel())
        self._show_state()

    def _button(self, text: str, action: object) -> QPushButton:
        button = QPushButton(text, autoDefault=False)
        button.clicked.connect(action)
        return button

    def add(self, paths: list[Path]) -> None:
        try:
            self.paths = list(dict.fromkeys(self.paths + expand_paths(paths)))
        except InputError as problem:
            prompts.tell(self, problem.message)
        self.outcomes = []  # the summary is no longer on show, so it must not be copied
        self._list(Table([Column("File", str)], self.paths))
        self._show_state()

    def _run_or_cancel(self) -> None:
        if self.jobs.running():
            self.jobs.cancel()
            return
        options = ReadOptions()
        if self._example and self.alike_box.isChecked():
            options = self._example.options
        prepare, validate = partial(same_settings, self._template), self.validate_box.isChecked()
        tasks = [BatchTask(path, options, prepare, validate=validate) for path in self.paths]
        self.jobs.start("batch", lambda job: run_batch(tasks, job), self._finish, label="Fitting")

    def _finish(self, outcomes: list[BatchOutcome]) -> None:
        self.outcomes = outcomes
        failed = sum(bool(outcome.error) for outcome in outcomes)
        self.status.setText(f"{len(outcomes) - failed} of {len(outcomes)} files were fitted.")
        summary = summary_table(outcomes)
        self._list(summary)
        for line, (outcome, _) in enumerate(summary.items):
            if outcome.error:  # the file has no numbers, so the reason takes their room
                reason = for_window(outcome.error)
                self.table.cell(line, 1, reason).setToolTip(tooltip(reason))
                self.table.setSpan(line, 1, 1, self.table.columnCount() - 1)

    def _list(self, content: Table[Any]) -> None:
        table = self.table
        table.show_table(content)
        for k in range(table.columnCount()):
            for line in range(table.rowCount()):
                if cell := table.item(line, k):
                    cell.setToolTip(tooltip(cell.text()))
            heading = table.horizontalHeader().sectionSizeHint(k)
            table.setColumnWidth(k, max(min(table.sizeHintForColumn(k), _WIDEST), heading))

    def _show_state(self) -> None:
        running = self.jobs.visible()
        self.run_button.setText("Cancel" if running else "Fit")
        self.run_button.setEnabled(bool(self.paths))
        if running:
            self.progress.setValue(round(100 * (running[0].fraction or 0)))
            self._timer.start()
        else:
            self.progress.setValue(100 if self.outcomes else 0)
            self._timer.stop()
        for button in (self.copy_button, self.save_button):
            button.setEnabled(bool(self.outcomes))
