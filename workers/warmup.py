"""Having every kernel ready before the first task or request."""

import fcntl

from subcensus.jit.cache import cache_folder
from subcensus.methods.registry import ROUTINES, routine, warm


def warm_all() -> None:
    """One process of a host compiles; the others wait, and then load what it left."""
    for name in ROUTINES:
        routine(name)
    with (cache_folder() / "compile.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for name in ROUTINES:
            warm(name)
