"""Take the pictures of the docs from the sample of the standard test. Needs a display."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from creepfit_gui.core.conditions import Conditions
from creepfit_gui.export.options import ExportOptions
from creepfit_gui.gui.application import start
from creepfit_gui.gui.dialogs.export_dialog import ExportDialog
from creepfit_gui.project.samples import sample_path

IMAGES = Path(__file__).parents[1] / "docs" / "images"
WALL = Conditions(humidity=0.7, size=600)
"""The tutorial's member."""


def main() -> None:
    application, window = start()
    workspace, area = window.workspace, window.area
    window.showNormal()
    window.resize(1366, 768)

    def settle(seconds: float = 0.5) -> None:
        """Until nothing has happened for so long."""
        quiet_from = time.monotonic()
        while time.monotonic() < quiet_from + seconds:
            application.processEvents()
            time.sleep(0.01)
            if workspace.is_busy:
                quiet_from = time.monotonic()

    def take(widget: QWidget, name: str) -> None:
        settle()
        widget.grab().save(str(IMAGES / f"{name}.png"))

    window.opener.open_sample(sample_path("standard_test.csv"))
    settle()
    window.remark_bar.hide()
    take(window, "window")
    workspace.edit("Wall", replace(workspace.project, member=WALL))
    for title in ("Forecast", "Shrinkage", "Design values"):
        area.tabs.setCurrentWidget(area.pages[title])
        take(area.tabs, title.lower().replace(" ", "-"))

    life = workspace.project.target.design_life
    options = ExportOptions(age=workspace.view().age).for_project(WALL, life)
    dialog = ExportDialog(workspace.first_selected, window, "oofem-umat", options)
    dialog.show()
    dialog.resize(1366, 620)
    while dialog.block is None and not dialog.problem:
        settle()
    take(dialog, "export")
    dialog.close()

    area.tabs.setCurrentWidget(area.pages["Curves"])
    workspace.select(["b3"])
    area.show_model()
    take(window, "model")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["CREEPFIT_HOME"] = home
        main()
