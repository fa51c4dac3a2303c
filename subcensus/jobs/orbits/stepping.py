"""Running a kernel over all vertices in steps, so that preparation can be stopped."""

from collections.abc import Callable
from typing import Any

STEP_QUOTA = 1 << 20  # entries read between looks at the timer: 2 ms in the cache, 10 ms outside


def over_all_vertices(
    step: Callable[..., int], vertices: int, check: Callable[[], object], *args: Any
) -> None:
    """`step(*args, first, quota)` goes on from the vertex `first`, and gives where it stopped."""
    vertex = 0
    while vertex < vertices:
        check()
        vertex = step(*args, vertex, STEP_QUOTA)
