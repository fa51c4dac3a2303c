"""The two decorators that compile a function.

Both turn off Numba's reference counting, which costs 70 ns for each call that passes arrays. So
compiled code cannot allocate: Python makes the arrays, or `scratch` puts small ones on the stack.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from subcensus.jit.numba_internals import KERNEL_OPTIONS, STEP_OPTIONS, cached_on_disk

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """A function that Python calls. It releases the GIL and is cached on disk."""
    return cached_on_disk(numba.njit(nogil=True, error_model="numpy", **KERNEL_OPTIONS)(function))


def inline(function: F) -> F:
    """A step of a kernel, compiled into its callers. Calling it from Python is an error."""
    return numba.njit(forceinline=True, error_model="numpy", **STEP_OPTIONS)(function)
