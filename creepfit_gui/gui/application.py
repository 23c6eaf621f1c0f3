"""The start-up of the application, and its handling of unexpected exceptions."""

import gc
import importlib
import signal
import sys
import threading
import traceback
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.jobs import IMPORTS, collect_on_this_thread, wait_for_threads
from creepfit_gui.gui.menus import preferred_theme
from creepfit_gui.gui.theme import apply_theme
from creepfit_gui.gui.window import MainWindow
from creepfit_gui.project.document import Project
from creepfit_gui.version import __version__

ICON = Path(__file__).with_name("icon.svg")
_HEAVY = (
    "creepfit_gui.gui.plotting.figure",  # with pyqtgraph, whose import creates no Qt object
    "creepfit_gui.reading.reader",
    "pandas",
    "scipy.optimize",
    "scipy.interpolate",
    "scipy.ndimage",
    "lmfit",
    "creepfit_gui.reporting.report",
)
_telling = threading.Lock()


def start() -> tuple[QApplication, MainWindow]:
    # Workers must release the interpreter lock soon: painting asks for it hundreds of times.
    sys.setswitchinterval(0.0002)
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(["creepfit"])
    collect_on_this_thread()
    application.setApplicationName("creepfit")
    application.setDesktopFileName("creepfit")
    application.setWindowIcon(QIcon(str(ICON)))
    application.setStyle("Fusion")
    apply_theme(preferred_theme())
    window = MainWindow()
    window.show()
    return application, window


def run(paths: list[Path]) -> int:
    application, window = start()
    sys.excepthook = partial(report_unexpected, window)
    # Ctrl+C in the terminal ends the program at once; the autosave stays for the next start.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    QTimer.singleShot(50, partial(_begin, window, paths))
    status = application.exec()
    wait_for_threads(10)
    return status


def _begin(window: MainWindow, paths: list[Path]) -> None:
    warm_up(window)
    window.files.offer_recovery()
    if paths and window.files.may_leave():
        window.workspace.open(Project(), None)
        window.opener.open(paths)


def warm_up(window: MainWindow) -> None:
    """Import the heavy libraries while the user looks for a file."""

    def load(_: object) -> None:
        for name in _HEAVY:
            importlib.import_module(name)

    # Modules live for good, and walking through them would make each collection a stall.
    window.workspace.jobs.start(IMPORTS, load, lambda _: gc.freeze())


def report_unexpected(
    window: MainWindow, kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """Log an uncaught exception, autosave the work, and tell the user."""
    details = "".join(traceback.format_exception(kind, error, trace))
    log = prompts.home_folder() / "errors.log"
    with suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{datetime.now():%Y-%m-%d %H:%M:%S} creepfit {__version__}\n{details}\n")
    if _telling.acquire(blocking=False):  # a fault in painting would open dialogs without end
        try:
            kept = " and has been autosaved" if window.files.autosaver.save_now() else ""
            text = (
                f"Something went wrong inside creepfit: {error!r}\n\nYour work is still open{kept}."
            )
            prompts.tell(window, f"{text} The details are in {log}.", details)
        finally:
            _telling.release()
