"""Works the window in a process of its own, and prints the seconds of each job as JSON."""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable
from itertools import count, pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from creepfit_gui.charts.drawing import Band
from creepfit_gui.gui.application import start, warm_up
from creepfit_gui.gui.dialogs import prompts
from creepfit_gui.gui.files import report_writer
from creepfit_gui.project.document import Project


def until(done: Callable[[], object], each_tick: Callable[[], None] = lambda: None) -> float:
    """Runs the event loop, and returns the longest gap between the ticks of a 2 ms timer."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=2), [time.perf_counter()]

    def tick() -> None:
        ticks.append(time.perf_counter())
        each_tick()
        if done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return max(b - a for a, b in pairwise(ticks))


class Driver:
    def __init__(self) -> None:
        self.application, self.window = start()
        self.window.showNormal()
        self.window.resize(1366, 768)
        self.workspace, self.area = self.window.workspace, self.window.area
        warm_up(self.window)
        until(self.is_idle)
        self.figure = self.area.page.figure

    def is_idle(self) -> bool:
        return not self.workspace.is_busy

    def seconds(self, act: Callable[[], object], done: Callable[[], object]) -> float:
        """Until `done` holds and what it waited for is painted."""
        begun = time.perf_counter()
        act()
        while not done():
            self.application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        self.application.processEvents()  # the scene learns of its changes
        self.application.processEvents()  # and they are painted
        took = time.perf_counter() - begun
        until(self.is_idle)
        return took

    def stall(self, act: Callable[[], object], done: Callable[[], object]) -> float:
        begun = time.perf_counter()
        act()
        return max(time.perf_counter() - begun, until(done))

    def table(self, path: Path) -> float:
        def is_full() -> bool:
            return len(self.area.comparison.rows) == len(self.workspace.project.compared)

        return self.seconds(lambda: self.window.opener.open([path]), is_full)

    def band(self, model: str) -> float:
        before = self.figure.drawing

        def is_banded() -> bool:
            drawing = self.figure.drawing
            return drawing is not before and isinstance(drawing.charts[0].marks[0], Band)

        return self.seconds(lambda: self.workspace.select([model]), is_banded)

    def edit(self, parameter: str, value: float) -> float:
        before = self.figure.drawing
        table, cell = self.area.parameters.value_cell(parameter)
        return self.seconds(
            lambda: table.model().setData(cell, str(value)),
            lambda: self.figure.drawing is not before,
        )

    def panning(self) -> float:
        view, ticks, begun = self.figure.panels[0].vb, count(), time.perf_counter()

        def pan() -> None:
            if (tick := next(ticks)) % 4 == 0 and tick < 400:
                view.translateBy(x=0.01)
                view.sigRangeChangedManually.emit([True, True])

        return until(lambda: time.perf_counter() - begun > 6, pan)


def drive() -> None:
    curves, logger, folder = map(Path, sys.argv[1:])
    prompts.choose_target = lambda _, __, stem, kinds: folder / (stem + next(iter(kinds)))
    report_writer.ask_for_title_block = lambda _, block, __: block
    driver = Driver()
    window, workspace = driver.window, driver.workspace

    found = {"table": driver.table(curves)}
    recommended = workspace.selected[0]
    others = [r.model for r in workspace.project.results if not r.error and r.model != recommended]
    bands = [driver.band(model) for model in others]
    found |= {"band": statistics.median(bands), "slowest band": max(bands)}
    driver.area.show_model()
    driver.band(recommended)
    first = workspace.first_selected.declared[0].name
    found["edit"] = statistics.median(driver.edit(first, 20 + k / 4) for k in range(9))

    workspace.open(Project(), None)
    until(driver.is_idle)
    found["loading"] = driver.stall(
        lambda: window.opener.open([logger]), lambda: workspace.project.curves
    )
    found["fitting"] = until(driver.is_idle)
    found["panning"] = driver.panning()
    found["saving"] = driver.stall(window.menus.actions["Save"].trigger, driver.is_idle)
    found["reporting"] = driver.stall(window.menus.actions["Report"].trigger, driver.is_idle)
    if not all((folder / f"logger{suffix}").is_file() for suffix in (".creepfit", ".pdf")):
        raise SystemExit("The project or the report was not written.")
    print(json.dumps(found), flush=True)
    os._exit(0)
