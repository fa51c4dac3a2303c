"""Having several routines ready. Numba compiles on one core, so a first run uses several processes.

The other processes only fill the cache. If one fails, this process compiles what it left.
"""

import functools
import os
import subprocess
import sys
from collections.abc import Collection
from contextlib import ExitStack, suppress
from pathlib import Path

from subcensus.jit.cache import cache_folder, runs_from_cache
from subcensus.methods.registry import warm, warm_master

_WARM_ONE = "import sys; from subcensus.methods.registry import warm; warm(sys.argv[1])"


def warm_together(names: Collection[str], workers: int) -> None:
    """A caller who allows one worker gets one process."""
    warm_master()  # first, or each process would compile these too
    cold = [name for name in sorted(names) if not runs_from_cache(functools.partial(warm, name))]
    if len(cold) > 1 and workers > 1 and _is_plain_python():
        with ExitStack() as stack:
            others = []
            for name in cold[1:]:
                with suppress(OSError):
                    others.append(stack.enter_context(_start_compiling(name)))
                    stack.callback(others[-1].kill)
            warm(cold[0])
            for other in others:
                other.wait()
    for name in cold:
        warm(name)


def _is_plain_python() -> bool:
    """In a program that embeds Python, `sys.executable` is that program."""
    return Path(sys.executable or "").name.lower().startswith("python")


def _start_compiling(name: str) -> subprocess.Popen[bytes]:
    same = {"PYTHONPATH": os.pathsep.join(sys.path), "SUBCENSUS_CACHE_DIR": str(cache_folder())}
    return subprocess.Popen(
        [sys.executable, "-Pc", _WARM_ONE, name],
        env=os.environ | same,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
