"""Running a kernel over many vertices in steps, so that preparation can be stopped."""

import math
import time
from collections.abc import Callable
from typing import Any

from subcensus.engine.shares import RISKED_SHARE, WARM_UP
from subcensus.engine.task import Task
from subcensus.engine.timer import TaskTimer

STEP_QUOTA = 1 << 20  # entries read between looks at the timer: 2 ms in the cache, 10 ms outside


class OutOfTimeError(Exception):
    """Going on would leave too little time for estimates."""


def checker(task: Task, timer: TaskTimer) -> Callable[..., None]:
    """It raises if the task is withdrawn, or has run for its `give_up_after` seconds.

    Told what share of the work is done, it also raises once it is clear that the rest will not fit.
    """
    began, seconds = time.perf_counter(), task.options.get("give_up_after", math.inf)

    def check(done: float = 1.0) -> None:
        timer.check()
        allowed = min(max(seconds * max(done, RISKED_SHARE), WARM_UP), seconds)
        if time.perf_counter() - began > allowed:
            raise OutOfTimeError

    return check


def over_vertices(
    step: Callable[..., int], vertices: range, check: Callable[[], object], *args: Any
) -> None:
    """`step(*args, first, end, quota)` goes on from `first`, and gives where it stopped."""
    vertex = vertices.start
    while vertex < vertices.stop:
        check()
        vertex = step(*args, vertex, vertices.stop, STEP_QUOTA)
