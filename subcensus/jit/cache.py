"""The disk cache of compiled kernels.

Numba's own cache goes stale when a callee in another file changes, and raises where the package's
folder is read-only. This one is keyed on the text of the kernel's module and of every subcensus
module that it imports, and lives in the user's cache folder.
"""

import functools
import hashlib
import logging
import os
import re
import tempfile
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from numba.core import caching
from numba.core.runtime import rtsys

log = logging.getLogger("subcensus.compile")

_PACKAGE = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^from subcensus\.([\w.]+) import", re.MULTILINE)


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
        return _temporary_folder()
    return folder


def _temporary_folder() -> Path:
    folder = tempfile.TemporaryDirectory(prefix="subcensus-kernels-")
    _kept_until_exit.append(folder)
    return Path(folder.name)


_kept_until_exit: list[object] = []


@functools.cache
def _read(path: Path) -> tuple[bytes, list[Path]]:
    """A module's text, and the subcensus modules that it imports from."""
    text = path.read_bytes()
    imported = [_PACKAGE.joinpath(*name.decode().split(".")) for name in _IMPORT.findall(text)]
    return text, [m / "__init__.py" if m.is_dir() else m.with_suffix(".py") for m in imported]


@functools.cache
def source_stamp(path: Path) -> str:
    """A hash of a module and of all that it imports from subcensus, however indirectly."""
    digest = hashlib.sha256()
    modules = [path]
    for module in modules:
        text, imported = _read(module)
        digest.update(text)
        modules.extend(m for m in dict.fromkeys(imported) if m not in modules)
    return digest.hexdigest()[:20]


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(cache_folder() / "kernels" / self.get_source_stamp())

    def get_source_stamp(self) -> str:
        return source_stamp(Path(self._py_file))

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Implementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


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


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Logs to `subcensus.compile`, once per process, when a kernel has to be compiled."""

    _impl_class = _Implementation

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it can compile, which takes half a second. Machine
        # code needs only the runtime's symbols, and the compiler imports the rest if it is run.
        rtsys.initialize(context)
        compiled = None
        with self._guard_against_spurious_io_errors():
            compiled = self._load_overload(signature, context)
        if compiled is None:
            _announce()
            if not _may_compile.get():
                raise _NotCachedError
        return compiled
