"""The masters of one process work in turns.

The event loop gives up the GIL at every read and write, and must then win it back from all the
threads that want it. Against twenty masters a request took half a second; against one it does not
notice.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_TURN = 0.02  # seconds; then the next master begins too, so a slow job makes no other late


class _Turns:
    """First come, first served. Only the first in the line watches the clock."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._line: deque[threading.Condition] = deque()
        self._owner: int | None = None
        self._ends = 0.0

    def take(self) -> None:
        with self._lock:
            self._line.append(called := threading.Condition(self._lock))
            while self._line[0] is not called:
                called.wait()
            while self._owner is not None and (left := self._ends - time.monotonic()) > 0:
                called.wait(left)
            self._owner, self._ends = threading.get_ident(), time.monotonic() + LONGEST_TURN
            self._line.popleft()
            self._call_next()

    def give_up(self) -> None:
        with self._lock:
            if self._owner == threading.get_ident():
                self._owner = None
                self._call_next()

    def _call_next(self) -> None:
        if self._line:
            self._line[0].notify()


_turns = _Turns()  # one for the process, as the GIL is


@contextmanager
def in_turn() -> Iterator[None]:
    _turns.take()
    try:
        yield
    finally:
        _turns.give_up()


@contextmanager
def out_of_turn() -> Iterator[None]:
    """Let other masters work while this one, inside `in_turn`, waits."""
    _turns.give_up()
    try:
        yield
    finally:
        _turns.take()
