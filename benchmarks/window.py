"""How soon the window shows, and whether it keeps answering."""

import compileall
import json
import statistics
import tempfile
from pathlib import Path

from benchmarks.common import ROOT, measured, report, run_python, side_by_side
from benchmarks.large_files import write_logger_file

_TARGETS = {
    "table": ("File to full table in the window", 0.6),
    "band": ("Selecting a model to its band, the median of the models", 0.3),
    "slowest band": ("Selecting a model to its band, the slowest model", 0.3),
    "edit": ("Parameter edit to repainted plot", 0.02),
    "loading": ("Longest stall, loading a million readings", 0.05),
    "fitting": ("Longest stall, fitting them", 0.05),
    "panning": ("Longest stall, panning them", 0.05),
    "saving": ("Longest stall, saving them", 0.05),
    "reporting": ("Longest stall, writing their report", 0.05),
}
"""In seconds, by the name under which the driver gives each."""

_UNTIL_PAINTED = """
import os
from PySide6.QtTest import QTest
QTest.qWaitForWindowExposed(window)
window.repaint()
application.processEvents()
os._exit(0)
"""
_BARE = """
from PySide6.QtWidgets import QApplication, QMainWindow
import pyqtgraph
application = QApplication([])
window = QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.centralWidget().plot([1, 2, 3])
window.resize(1366, 768)
window.show()
"""
_OURS = """
from creepfit_gui.cli.main import load_window
load_window()
from creepfit_gui.gui.application import start
application, window = start()
"""


def start_up() -> None:
    compileall.compile_dir(ROOT / "creepfit_gui", quiet=1)  # as pip does for the other side
    ours, theirs = side_by_side(
        lambda: run_python(_OURS + _UNTIL_PAINTED),
        lambda: run_python(_BARE + _UNTIL_PAINTED),
        rounds=9,
    )
    figure = f"{ours / theirs:.2f} times ({ours:.2f} against {theirs:.2f} s)"
    report("Window on screen, against a bare one", figure, "1.25", ours <= 1.25 * theirs)


def responsiveness() -> None:
    curves = measured("concrete/kommendant.csv")
    with tempfile.TemporaryDirectory() as folder:
        logger = write_logger_file(Path(folder) / "logger.csv", 10**6)
        code = "from benchmarks.window_driver import drive; drive()"
        runs = [json.loads(run_python(code, curves, logger, folder)) for _ in range(3)]
    for name, (job, target) in _TARGETS.items():
        seconds = statistics.median(run[name] for run in runs)
        report(job, f"{1e3 * seconds:.0f} ms", f"{1e3 * target:.0f} ms", seconds <= target)
