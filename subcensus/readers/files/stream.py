"""Bytes that arrive in pieces and are read once, with a look ahead and within the size limit."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from subcensus.readers.limits import Limits
from subcensus.readers.wording import bad_graph

# Small enough to stay in the cache, and to let other threads run between pieces.
PIECE = 1 << 18


class Stream:
    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces = iter(pieces)
        self._held = b""
        self.size = 0  # of all that has arrived

    def peek(self, size: int) -> bytes:
        """The next `size` bytes, or all that are left, without using them up."""
        parts, held = [self._held], len(self._held)
        while held < size and (piece := next(self._pieces, None)) is not None:
            parts.append(piece)
            held, self.size = held + len(piece), self.size + len(piece)
        self._held = b"".join(parts)
        return self._held[:size]

    def skip(self, size: int) -> None:
        """Use up `size` bytes that have been looked at."""
        self._held = self._held[size:]

    def __iter__(self) -> Iterator[bytes]:
        while self.peek(PIECE):
            held, self._held = self._held, b""
            for start in range(0, len(held), 2 * PIECE):
                yield held[start : start + 2 * PIECE]


def limited(pieces: Iterable[bytes], limits: Limits) -> Stream:
    def counted() -> Iterator[bytes]:
        size = 0
        for piece in pieces:
            size += len(piece)
            limits.check_bytes(size)
            yield piece

    return Stream(counted())


def pieces_of(file: Any) -> Iterator[bytes]:
    """What is left of an open file, which need not be seekable or binary."""
    try:
        while piece := file.read(PIECE):
            yield piece.encode(errors="replace") if isinstance(piece, str) else bytes(piece)
    except UnicodeError as error:
        raise bad_graph(f"The file cannot be decoded ({error}). Open it in binary mode.") from None


def opened(path: Path) -> BinaryIO:
    try:
        return path.expanduser().open("rb")
    except (OSError, ValueError, RuntimeError) as error:
        if "\n" in str(path):
            raise bad_graph(
                "A string is taken as a path. Pass a file's content as bytes."
            ) from None
        reason = error.strerror if isinstance(error, OSError) else error
        raise bad_graph(f"Cannot read {path}: {reason}.") from None
