"""`creepfit --self-check`: use every library and data file that the build could have left out."""

import contextlib
import io
import os
import sys
import tempfile
import time
from pathlib import Path


def _command(*arguments: object) -> None:
    from creepfit_gui.cli.main import main

    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as said,
    ):
        status = main([str(argument) for argument in arguments])
    if status:
        raise RuntimeError(f"creepfit {' '.join(map(str, arguments))}: {said.getvalue()}")


def _window(folder: Path) -> None:
    from creepfit_gui.gui.application import start, warm_up
    from creepfit_gui.gui.plotting.pictures import KINDS, save_picture
    from creepfit_gui.project.samples import sample_path

    application, window = start()
    warm_up(window)
    window.opener.open_sample(sample_path("standard_test.csv"))
    deadline = time.monotonic() + 120
    for page in window.area.pages.values():
        window.area.tabs.setCurrentWidget(page)
        while window.workspace.is_busy and time.monotonic() < deadline:
            application.processEvents()
            time.sleep(0.01)
        if not page.figure.drawing.charts:
            raise RuntimeError(f"the tab {page.title} shows no plot")
    # The sample was computed with less than 1 % of noise.
    if not (window.workspace.project.result("forecast").rel_rms or 1.0) < 0.01:
        raise RuntimeError("the sample was not fitted closely")
    if window.windowIcon().pixmap(32).isNull():
        raise RuntimeError("the icon is missing")
    for suffix in KINDS:
        save_picture(window.area.page.figure, folder / f"plot{suffix}")
    window.workspace.mark_saved(window.workspace.project, folder / "unused.creepfit")
    window.close()


def _files(folder: Path) -> None:
    from creepfit_gui.core.spreadsheets import xlsx_bytes
    from creepfit_gui.export.registry import FORMATS
    from creepfit_gui.project.samples import SAMPLES, sample_path

    rows = [["Dauer [d]", "J [µm/m/MPa]"], [1, 30], [10, 42], [100, 55]]
    (folder / "book.xlsx").write_bytes(xlsx_bytes(rows))
    text = "Prüfkörper\n" + "\n".join(f"{x};{y}" for x, y in rows)
    (folder / "legacy.csv").write_bytes(text.encode("cp1252"))
    _command("inspect", folder / "book.xlsx", folder / "legacy.csv", *map(sample_path, SAMPLES))
    project, sample = folder / "check.creepfit", sample_path("three_ages.csv")
    _command("fit", sample, "--model", "solidification", "--validate", "--save", project)
    for format in FORMATS:
        _command("export", project, "--model", "solidification", "--to", format, "--age", 28)
    _command("report", project, "-o", folder / "report.pdf")
    _command("batch", sample, sample_path("relaxation.csv"), "-o", folder / "summary.xlsx")


def check() -> int:
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CREEPFIT_HOME"] = folder
        _window(Path(folder))
        _files(Path(folder))
    print("The self-check passed.")
    return 0
