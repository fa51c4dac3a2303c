"""Having kernels ready before a job's clock starts.

Numba compiles on one core, so a first run uses a process for each routine. The other processes
only fill the cache. If one fails, this process compiles what it left.
"""

import functools
import os
import subprocess
import sys
from collections.abc import Collection
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path

from subcensus.jit.cache import cache_folder, runs_from_cache

_WARM_ONE = "from subcensus.engine.warming import warm; warm{!r}"


@functools.cache
def warm(module: str, k: int, directed: bool, typed: bool = False) -> None:
    """Compile or load the kernels that the routine in this module needs for such tasks."""
    routine = import_module(module)
    routine.warm(k, directed)
    if typed and hasattr(routine, "warm_typed"):
        routine.warm_typed()


def warm_together(
    modules: Collection[str], k: int, directed: bool, workers: int, typed: bool = False
) -> None:
    """A caller who allows one worker gets one process."""
    wanted = [(module, k, directed, typed) for module in sorted(modules)]
    cold = [one for one in wanted if not runs_from_cache(functools.partial(warm, *one))]
    if len(cold) > 1 and workers > 1 and _is_plain_python():
        with ExitStack() as stack:
            others = []
            for one in cold[1:]:
                with suppress(OSError):
                    others.append(stack.enter_context(_start(_WARM_ONE.format(one))))
                    stack.callback(others[-1].kill)
            warm(*cold[0])
            for other in others:
                other.wait()
    for one in cold:
        warm(*one)


def _is_plain_python() -> bool:
    """In a program that embeds Python, `sys.executable` is that program."""
    return Path(sys.executable or "").name.lower().startswith("python")


def _start(program: str) -> subprocess.Popen[bytes]:
    same = {"PYTHONPATH": os.pathsep.join(sys.path), "SUBCENSUS_CACHE_DIR": str(cache_folder())}
    return subprocess.Popen(
        [sys.executable, "-Pc", program],
        env=os.environ | same,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
