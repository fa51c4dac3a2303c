"""Having every kernel ready before the first task or request."""

import fcntl
import functools
from contextlib import suppress

from subcensus.jit.cache import cache_folder, runs_from_cache
from subcensus.methods.registry import ROUTINES, warm


def warm_all() -> None:
    """Each routine is compiled by one process of a host; the others then load what it left.

    A process first passes over what another is compiling, so that they share out the work.
    """
    cold = [name for name in ROUTINES if not runs_from_cache(functools.partial(warm, name))]
    for manner in (fcntl.LOCK_EX | fcntl.LOCK_NB, fcntl.LOCK_EX):
        for name in cold.copy():
            with (cache_folder() / f"{name}.lock").open("w") as lock, suppress(BlockingIOError):
                fcntl.flock(lock, manner)
                warm(name)
                cold.remove(name)
