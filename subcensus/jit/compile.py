"""The two decorators that compile a function.

Both turn off Numba's reference counting, which costs 70 ns for each call that passes arrays. So
compiled code cannot allocate: Python makes the arrays, or `scratch` puts small ones on the stack.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from subcensus.jit.cache import KernelCache
from subcensus.jit.steps import StepCompiler

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """A function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return dispatcher


def inline(function: F) -> F:
    """A step of a kernel, compiled into its callers. Calling it from Python is an error."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "pipeline_class": StepCompiler}
    return numba.njit(**options, **_OPTIONS)(function)
