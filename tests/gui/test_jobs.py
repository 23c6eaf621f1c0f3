import threading

import pytest

from creepfit_gui.core.errors import InputError
from creepfit_gui.gui.jobs import IMPORTS, Jobs, workers_paused


class Witness:
    """Stands for a widget, and records the thread that destroys it."""

    def __init__(self, threads):
        self.threads = threads

    def __call__(self, *_):
        pass

    def __del__(self):
        self.threads.append(threading.current_thread())


@pytest.mark.parametrize("ending", ["done", "cancelled", "failed", "owner deleted"])
def test_what_a_job_refers_to_is_destroyed_on_the_ui_thread(qtbot, ending):
    threads, go, jobs = [], threading.Event(), Jobs()

    def start(held):
        def work(job):
            go.wait()
            job(held())
            if ending == "failed":
                raise InputError("no")

        jobs.start("key", work, Witness(threads), Witness(threads), Witness(threads))

    start(Witness(threads))
    if ending == "cancelled":
        jobs.cancel()
    elif ending == "owner deleted":
        jobs.deleteLater()
        qtbot.wait(10)
    go.set()
    qtbot.waitUntil(lambda: len(threads) == 4)
    assert set(threads) == {threading.main_thread()}


def test_a_job_waits_for_those_it_comes_after_and_for_a_redraw(qtbot):
    jobs, go, order, passed = Jobs(), threading.Event(), [], threading.Event()
    jobs.start("draw it", lambda _: go.wait() and order.append("drawn"), print)
    jobs.start("answer", lambda _: order.append("answered"), print, after="draw")
    qtbot.wait(20)
    go.set()
    qtbot.waitUntil(lambda: not jobs.running())
    assert order == ["drawn", "answered"]
    with workers_paused():
        jobs.start("fit", lambda _: passed.set(), print)
        assert not passed.wait(0.01)
    assert passed.wait(5)


def test_every_job_waits_for_the_imports(qtbot):
    jobs, order, started = Jobs(), [], threading.Event()

    def imports(_):
        started.wait(0.3)  # which the other job would end at once, if it ran beside this one
        order.append("imports")

    jobs.start(IMPORTS, imports, lambda _: None)
    jobs.start("fit", lambda _: (order.append("fit"), started.set()), lambda _: None)
    qtbot.waitUntil(lambda: not jobs.running())
    assert order == ["imports", "fit"]
