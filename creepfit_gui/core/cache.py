"""A cache for slow results, held by the object that they are about, such as a curve."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Value = TypeVar("Value")


class Cache:
    """A store of the latest value for each named slot, with the inputs that it was computed from.

    A value is reused only for equal inputs, so sharing a cache never changes a result. It is safe
    between threads. It is not saved with a project, and it reaches another process empty.
    """

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[object, Any]] = {}
        self._locks: dict[Hashable, threading.Lock] = {}

    def get(self, slot: Hashable, inputs: object, compute: Callable[[], Value]) -> Value:
        """The slot's value for these inputs. A thread that is already computing it is awaited."""
        with self._locks.setdefault(slot, threading.Lock()):
            entry = self._entries.get(slot)
            if entry is None or entry[0] != inputs:
                entry = self._entries[slot] = (inputs, compute())
            return entry[1]

    def __reduce__(self) -> tuple[type["Cache"], tuple[()]]:
        return Cache, ()
