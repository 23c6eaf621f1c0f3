"""The window's outputs: solver blocks, pictures and the report."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from creepfit_gui.core.errors import InputError
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.fitting.result import Coverage, FitResult
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.workspace import Workspace

if TYPE_CHECKING:  # pyqtgraph is slow to import, and the window opens without it
    from creepfit_gui.gui.plotting.figure import Figure


class Outputs(QObject):
    """The export commands. Their dialogs are imported on first use, to keep start-up short."""

    saved = Signal(str)

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._window = workspace, window
        self._format: str | None = None
        self._options = ExportOptions()
        self._exported_model: str | None = None
        self._chosen_for: tuple[Coverage, float | None] | None = None
        """The tests and the loading age of the last export."""

    def _current(self) -> FitResult | None:
        """The selected fit, or None after telling the user that it is missing, stale or failed."""
        result = self._workspace.first_selected
        if result is None:
            problem = "There is no fit yet. Open data, and tick a model."
        elif self._workspace.project.is_stale(result):
            problem = "This fit is stale: the data or settings have changed. Choose Fit all first."
        elif result.error:
            problem = "This model was not fitted. " + result.error
        else:
            return result
        prompts.tell(self._window, problem)
        return None

    def _options_for(self, result: FitResult) -> ExportOptions:
        """The export options for the member, starting from the user's last choices.

        If those were made for other data or another loading age, only the units and Poisson's ratio
        are kept, which depend on neither.
        """
        view, options = self._workspace.view(), self._options
        if self._chosen_for != (result.coverage, view.age):
            options = ExportOptions(
                age=view.age,
                stress_unit=options.stress_unit,
                time_unit=options.time_unit,
                poisson=options.poisson,
            )
        return options.for_project(view.project.member, view.project.target.design_life)

    def export_block(self) -> None:
        from creepfit_gui.gui.dialogs.export_dialog import ExportDialog

        if result := self._current():
            dialog = ExportDialog(result, self._window, self._format, self._options_for(result))
            dialog.exec()
            if dialog.block is not None:
                self._format, self._options = dialog.format, dialog.options
                self._exported_model = result.model
                self._chosen_for = (result.coverage, self._workspace.view().age)
            dialog.deleteLater()

    def save_picture(self, figure: "Figure", stem: str) -> None:
        from creepfit_gui.gui.plotting import pictures

        if not figure.drawing.charts:
            prompts.tell(self._window, "This tab shows no plot.")
            return
        path = prompts.choose_target(self._window, "Save the plot", stem, pictures.KINDS)
        if path is None:
            return
        try:
            pictures.save_picture(figure, path)
        except InputError as problem:
            prompts.tell(self._window, problem.message)
        else:
            self.saved.emit(f"Saved {path.name}")

    def save_report(self, name: str) -> None:
        from creepfit_gui.gui.files.report_writer import save_report_as
        from creepfit_gui.reporting.context import ReportRequest

        result = self._current()
        if result is None:
            return
        request = ReportRequest(
            name=name,
            model=result.model,
            format=self._format if self._exported_model == result.model else None,
            options=self._options_for(result),
            display=self._workspace.display,
        )
        save_report_as(self._workspace, self._window, request, self.saved.emit)
