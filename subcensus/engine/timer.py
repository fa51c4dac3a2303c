"""How a running task measures its work, and learns that it should stop."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum


class Signal(IntEnum):
    GO_ON = 0
    HURRY = 1  # stop soon, and report what is left with a cursor
    WITHDRAW = 2  # stop now; the outcome is not wanted


class WithdrawnError(Exception):
    """The master no longer wants the task. Routines let this pass through them."""


class TaskTimer:
    """The clock of one task. A routine asks it between kernel steps of about 5 ms."""

    def __init__(
        self, allowance: float = math.inf, signal: Callable[[], Signal] = lambda: Signal.GO_ON
    ) -> None:
        self.setup = 0.0
        self._allowance = allowance
        self._signal = signal
        self._start = time.perf_counter()

    def seconds(self) -> float:
        """The seconds of work so far, without preparation and pauses."""
        return time.perf_counter() - self._start - self.setup

    def check(self) -> Signal:
        """Raise if the task was withdrawn. Work that cannot stop part-way calls this."""
        signal = self._signal()
        if signal == Signal.WITHDRAW:
            raise WithdrawnError
        return signal

    def due(self) -> bool:
        """Whether to return now, with a cursor. Ask only after some work, so that jobs advance."""
        return self.check() == Signal.HURRY or self.seconds() >= self._allowance

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """Time spent inside counts as setup, not as work."""
        began, before = time.perf_counter(), self.setup
        try:
            yield
        finally:
            self.setup = before + time.perf_counter() - began

    def leave_out(self, seconds: float) -> None:
        """The task was paused for this long, while its worker served other jobs."""
        self._start += seconds
