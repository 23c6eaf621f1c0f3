import pickle
import threading
import time

import pytest

from creepfit_gui.core.cache import Cache
from creepfit_gui.core.errors import Cancelled


def test_a_value_is_reused_only_for_its_own_inputs():
    cache = Cache()
    assert [cache.get("slot", k, lambda v=v: v) for k, v in ((1, "a"), (1, "b"), (2, "c"))] == [
        *"aac"
    ]
    assert pickle.loads(pickle.dumps(cache)).get("slot", 2, lambda: "anew") == "anew"


def test_threads_that_ask_together_compute_once():
    cache, computed = Cache(), []

    def compute():
        time.sleep(0.02)
        computed.append(1)

    threads = [threading.Thread(target=cache.get, args=("slot", 1, compute)) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert computed == [1]


def test_cancelled_work_leaves_nothing_behind():
    def cancelled():
        raise Cancelled

    cache = Cache()
    with pytest.raises(Cancelled):
        cache.get("slot", 1, cancelled)
    assert cache.get("slot", 1, lambda: "done") == "done"
