"""The program as a process: on a real X server, killed, and hit by an unexpected error."""

import os
import shutil
import subprocess
import sys
import time
from datetime import datetime
from types import SimpleNamespace

import pytest

from creepfit_gui.gui.application import report_unexpected
from creepfit_gui.gui.files import project_files
from creepfit_gui.gui.files.project_files import abandoned
from creepfit_gui.gui.jobs import IMPORTS
from creepfit_gui.project.document import Project
from tests.export.programs import missing

# Runs the real entry point, and reports once the condition holds.
WATCHED = """
import sys
from PySide6.QtCore import QTimer
from creepfit_gui.cli.main import main
from creepfit_gui.gui import application
from creepfit_gui.gui.dialogs import prompts

start = application.start

def watched():
    app, window = start()
    timer = QTimer(window, interval=50)

    def look():
        if {condition}:
            timer.stop()
            {then}

    timer.timeout.connect(look)
    timer.start()
    QTimer.singleShot(100_000, lambda: app.exit(7))
    return app, window

application.start = watched
prompts.ask = lambda *_: False
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="xcb is the platform of Linux")
def test_the_window_starts_fits_and_closes_on_an_x_server(samples, home):
    if not shutil.which("Xvfb"):
        missing("Xvfb")
    code = WATCHED.format(
        condition="window.workspace.recommendation and window.windowHandle().isExposed()",
        then="print(app.platformName(), window.workspace.recommendation.model); window.close()",
    )
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            display = {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
            run = [sys.executable, "-c", code, samples / "three_ages.csv"]
            child = subprocess.run(run, env=os.environ | display, capture_output=True, text=True)
        finally:
            server.terminate()
    assert (child.returncode, child.stdout.split()) == (0, ["xcb", "forecast"]), child.stderr
    assert not (home / "errors.log").exists() and not abandoned()


def test_after_a_kill_the_next_start_offers_the_unsaved_work(app, user, samples):
    code = WATCHED.format(
        condition='list(prompts.home_folder().glob("recovery/*.creepfit"))',
        then='print("autosaved", flush=True)',
    )
    run = [sys.executable, "-c", code, samples / "three_ages.csv"]
    with subprocess.Popen(run, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline().strip() == "autosaved"
            app.window.files.offer_recovery()
            assert not user.asked  # its window is still running
        finally:
            child.kill()
    user.answer = None
    app.window.files.offer_recovery()
    assert len(user.asked) == 1 and not app.project.curves
    user.answer = True
    app.window.files.offer_recovery()
    assert [curve.age for curve in app.settle().project.curves] == [7, 28, 90]
    assert app.window.isWindowModified() and app.project.result("summation")
    user.answer = False
    assert app.window.close() and not abandoned()


def test_an_unexpected_error_in_a_fit_is_shown_and_logged_and_the_work_survives(
    loaded, user, home, monkeypatch, qtbot
):
    with qtbot.capture_exceptions() as raised:
        loaded.workspace.jobs.start("fit", lambda _: 1 / 0, print)
        loaded.settle()
    report_unexpected(loaded.window, *raised[0])
    assert "ZeroDivisionError" in user.told[0] and "autosaved" in user.told[0]
    assert "1 / 0" in (home / "errors.log").read_text()
    assert len(loaded.project.curves) == 3 and list(home.glob("recovery/*.creepfit"))


def test_the_window_opens_before_the_heavy_libraries_load():
    code = """
import sys
from creepfit_gui.gui.application import start
application, window = start()
print([name for name in ("pandas", "scipy.optimize", "lmfit", "openpyxl") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_window_opens_without_the_heavy_libraries_and_a_worker_may_import_them():
    code = """
import gc, sys
from PySide6.QtCore import QObject
from creepfit_gui.gui.application import start, warm_up, wait_for_threads
application, window = start()
application.processEvents()
print(sorted({"pyqtgraph", "scipy", "pandas", "lmfit"} & set(sys.modules)))
warm_up(window)
wait_for_threads(120)
objects = [found for found in gc.get_objects() if isinstance(found, QObject)]
print("pyqtgraph" in sys.modules, all(o.thread() is application.thread() for o in objects))
"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.splitlines() == ["[]", "True True"]


def test_recovered_work_is_not_opened_beside_the_imports(app, user, monkeypatch):
    order = []
    autosave = SimpleNamespace(origin=None, saved_at=datetime.now(), path=None, remove=lambda: None)
    monkeypatch.setattr(project_files, "abandoned", lambda: [autosave])
    monkeypatch.setattr(project_files, "open_project", lambda _: order.append("open") or Project())

    def imports(_):
        time.sleep(0.2)
        order.append("imports")

    app.workspace.jobs.start(IMPORTS, imports, lambda _: None)
    user.answer = True
    app.window.files.offer_recovery()
    assert order == ["imports", "open"]
