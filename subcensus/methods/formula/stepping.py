"""Running a kernel over many vertices in steps, so that preparation can be stopped."""

from collections.abc import Callable
from typing import Any

STEP_QUOTA = 1 << 20  # entries read between looks at the timer: 2 ms in the cache, 10 ms outside


def over_vertices(
    step: Callable[..., int], vertices: range, check: Callable[[], object], *args: Any
) -> None:
    """`step(*args, first, end, quota)` goes on from `first`, and gives where it stopped."""
    vertex = vertices.start
    while vertex < vertices.stop:
        check()
        vertex = step(*args, vertex, vertices.stop, STEP_QUOTA)
