"""Where compiled kernels are kept, and what happens when one is not there."""

import atexit
import functools
import logging
import os
import shutil
import tempfile
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

log = logging.getLogger("subcensus.compile")


@functools.cache
def cache_folder() -> Path:
    """Where kernels are kept: the first of the usual places that can be written."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(os.environ.get("SUBCENSUS_CACHE_DIR") or Path(home, "subcensus")).absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        log.warning(
            "%s cannot be written, so the kernels are compiled on every run; "
            "set SUBCENSUS_CACHE_DIR to a folder that can",
            folder,
        )
        folder = Path(tempfile.mkdtemp(prefix="subcensus-kernels-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


class _NotCachedError(Exception):
    pass


_may_compile = ContextVar("may_compile", default=True)


def runs_from_cache(action: Callable[[], None]) -> bool:
    """Run `action` up to the first kernel that would have to be compiled; False if it met one."""
    token = _may_compile.set(False)
    try:
        action()
    except _NotCachedError:
        return False
    finally:
        _may_compile.reset(token)
    return True


@functools.cache
def _announce() -> None:
    log.info("Compiling the kernels for this machine. This happens once.")


def before_compiling() -> None:
    """Called for each kernel that is not in the cache. It logs once in each process."""
    _announce()
    if not _may_compile.get():
        raise _NotCachedError
