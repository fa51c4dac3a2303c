"""gzip, bzip2 and xz, unpacked a piece at a time.

The standard library's file classes pass over a damaged second stream in silence and give xz all
the memory that it asks for, so the decompressors are driven here.
"""

import bz2
import lzma
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from subcensus.readers.files.stream import PIECE
from subcensus.readers.wording import CUT_OFF, bad_graph

_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_XZ_MEMORY = 1 << 28  # four times what `xz -9` needs

_KINDS: dict[str, tuple[bytes, Callable[[], Any]]] = {
    "gzip": (rb"\x1f\x8b", lambda: zlib.decompressobj(_GZIP_WINDOW)),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P|.{0,5}\Z)", bz2.BZ2Decompressor),
    "xz": (rb"\xfd7zXZ", lambda: lzma.LZMADecompressor(memlimit=_XZ_MEMORY)),
}


def compression_of(head: bytes) -> str | None:
    return next((kind for kind, (magic, _) in _KINDS.items() if re.match(magic, head)), None)


def decompressed(kind: str, pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The content of one stream or of several end to end, each checked to its last byte."""
    engine = None
    for data in pieces:
        more = False
        while data or more:
            if engine is None:
                data = data.lstrip(b"\0")  # tapes and some servers pad with zeros
                if not data:
                    break
                engine = _KINDS[kind][1]()
            try:
                content = engine.decompress(data, PIECE)
            except (zlib.error, lzma.LZMAError, OSError) as error:
                raise bad_graph(
                    f"The {kind} data cannot be unpacked ({error}). Fetch or save the file again."
                ) from None
            if content:
                yield content
            if engine.eof:
                data, more, engine = engine.unused_data, False, None
            else:
                data, more = getattr(engine, "unconsumed_tail", b""), bool(content)
    if engine is not None:
        raise bad_graph(f"The {kind} data ends too soon. {CUT_OFF}")
