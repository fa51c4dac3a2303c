"""Having every kernel ready before the first task or request."""

import fcntl
import functools
from contextlib import suppress

from subcensus.engine.warming import warm
from subcensus.jit.cache import cache_folder, runs_from_cache
from subcensus.jobs.routines import ROUTINES, warm_master

# Between them, tasks of these sizes and directions need every kernel.
_SIZES = ((3, False), (6, False), (4, True))


def warm_all() -> None:
    """Each routine is compiled by one process of a host; the others then load what it left.

    A process first skips the routines that another is compiling, so that they share the work.
    """
    warm_master(typed=True)
    names = ROUTINES.modules
    cold = [name for name in names if not runs_from_cache(functools.partial(_warm, name))]
    for mode in (fcntl.LOCK_EX | fcntl.LOCK_NB, fcntl.LOCK_EX):
        for name in cold.copy():
            with (cache_folder() / f"{name}.lock").open("w") as lock, suppress(BlockingIOError):
                fcntl.flock(lock, mode)
                _warm(name)
                cold.remove(name)


def _warm(routine: str) -> None:
    for k, directed in _SIZES:
        warm(ROUTINES.modules[routine], k, directed, typed=True)
