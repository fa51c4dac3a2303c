"""Records in files that the workers of a host map into memory, so that they share one copy.

A file appears by renaming, so it is whole or absent, and removing one does no harm to a worker
that has mapped it. The lock beside it only saves work: two builds give the same record.
"""

import functools
import hashlib
import logging
import mmap
import os
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from subcensus.engine.timer import TaskTimer
from subcensus.records import Record, pieces, unpack
from subcensus.source_hash import source_hash

log = logging.getLogger("subcensus.worker")

Pieces = Iterable[bytes | memoryview]

_UNUSED = 600.0  # seconds after which a file that nobody has used is removed
_LOCK_WAIT = 0.005
_LOCK_TOUCH = 0.2  # a builder touches its lock this often
_LOCK_STALE = 1.0  # and is taken for dead or frozen when it has not for this long
_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


@functools.cache
def fingerprint() -> bytes:
    """A part of each file's name, which changes with the source and with each boot of the host.

    Where boots can be told apart, files need not be synced: none is trusted after a power cut.
    """
    return source_hash().encode() + (_BOOT_ID.read_bytes() if _BOOT_ID.exists() else b"")


class Folder:
    """The files of all graphs, kept under `most_bytes` by dropping the least recently used."""

    def __init__(self, path: Path, most_bytes: int) -> None:
        self._path = path
        self._most_bytes = most_bytes

    def file(self, graph_id: str, key: str) -> Path:
        name = fingerprint() + f"{graph_id} {key}".encode()
        return self._path / hashlib.sha256(name).hexdigest()

    def load(self, file: Path, make: Callable[[], Pieces], timer: TaskTimer) -> Record:
        """The record in the file, which one worker writes from `make` if it is not there."""
        try:
            while (record := _mapped(file)) is None:
                self._path.mkdir(mode=0o700, parents=True, exist_ok=True)
                with _lock(file.with_suffix(".lock")) as held:
                    if held:
                        return _mapped(file) or self._write(file, make())
                timer.check()
                time.sleep(_LOCK_WAIT)
        except OSError as error:
            log.warning(
                "%s cannot be used, so this worker keeps its own copy: %s", self._path, error
            )
            return unpack(b"".join(make()))
        return record

    def write_if_free(self, file: Path, make: Callable[[], Pieces]) -> None:
        """Unless it is there or being written. If the folder cannot be used, `load` says so."""
        with suppress(OSError):
            self._path.mkdir(mode=0o700, parents=True, exist_ok=True)
            with _lock(file.with_suffix(".lock")) as held:
                if held and not file.exists():
                    self._write(file, make())

    def trim(self) -> None:
        files = []
        with suppress(OSError):
            for file in self._path.iterdir():
                with suppress(FileNotFoundError):
                    status = file.stat()
                    files.append((status.st_mtime, status.st_size, file))
        size = 0
        for used, length, file in sorted(files, reverse=True):
            size += length
            being_written = bool(file.suffix)
            if used < time.time() - _UNUSED or (size > self._most_bytes and not being_written):
                with suppress(OSError):
                    file.unlink()

    def _write(self, file: Path, content: Pieces) -> Record:
        draft = file.with_suffix(f".{secrets.token_hex(8)}")
        try:
            with draft.open("w+b") as stream:
                stream.writelines(content)
                stream.flush()
                if not _BOOT_ID.exists():
                    os.fsync(stream.fileno())
                record = unpack(mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ))
            draft.replace(file)
        finally:
            draft.unlink(missing_ok=True)
        self.trim()
        return record


class MappedCache:
    """The `SharedCache` of one graph."""

    def __init__(self, folder: Folder, graph_id: str) -> None:
        self._folder = folder
        self._graph_id = graph_id
        self._records: dict[str, Record] = {}
        self._files: list[Path] = []

    def get(self, key: str, build: Callable[[], Record], timer: TaskTimer) -> Record:
        return self.get_packed(key, lambda: pieces(build()), timer)

    def build_if_free(self, key: str, build: Callable[[], Record]) -> None:
        if key not in self._records:
            file = self._folder.file(self._graph_id, key)
            self._folder.write_if_free(file, lambda: pieces(build()))

    def get_packed(self, key: str, make: Callable[[], Pieces], timer: TaskTimer) -> Record:
        if key not in self._records:
            file = self._folder.file(self._graph_id, key)
            self._records[key] = self._folder.load(file, make, timer)
            self._files.append(file)
        return self._records[key]

    def __len__(self) -> int:
        return len(self._records)

    def touch(self) -> None:
        """Mark the files as used."""
        for file in self._files:
            with suppress(OSError):
                os.utime(file)


def _mapped(file: Path) -> Record | None:
    try:
        with file.open("rb") as stream:
            os.utime(stream.fileno())
            return unpack(mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ))
    except FileNotFoundError:
        return None


@contextmanager
def _lock(path: Path) -> Iterator[bool]:
    """Whether the lock was free. It lapses when its holder is killed or frozen."""
    with suppress(FileNotFoundError):
        if abs(time.time() - path.stat().st_mtime) > _LOCK_STALE:
            path.unlink()
    try:
        path.touch(exist_ok=False)
    except FileExistsError:
        yield False
        return
    released = threading.Event()

    def keep() -> None:
        while not released.wait(_LOCK_TOUCH):
            with suppress(OSError):
                os.utime(path)

    threading.Thread(target=keep, daemon=True).start()
    try:
        yield True
    finally:
        released.set()
        path.unlink(missing_ok=True)
