"""Text in any usual encoding and with any line ends, as UTF-8 with line feeds."""

import codecs
import re
from collections.abc import Iterable, Iterator

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.stream import Stream
from subcensus.readers.limits import check_piece, check_skipped
from subcensus.readers.wording import CUT_OFF, bad_graph, bad_line, shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_DECLARABLE = re.compile(r"iso8859|cp\d|mac-|koi8|shift_jis|euc_|gb|big5")
_HEAD = 512
_FEED = ord("\n")
_BLANKS = b" \t\v\f\x1c\x1d\x1e\x1f"
_SLOW_LINE = 100  # a line that Python skips takes as long as this many bytes
_END_OF_FILE = b"\x1a"  # what DOS programs put last

# Bytes that are not UTF-8 are decoded as surrogates, and from those as Windows-1252.
_STRAY = re.compile("[\udc80-\udcff]")
_NOT_WESTERN = re.compile("[\udc80-\udcff]{3}")  # Western words have few accents in a row
_GUESS = "The text is not UTF-8 and was read as Windows-1252. If labels look wrong, save as UTF-8."
_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}

_OTHER_KINDS = {
    b"\x28\xb5\x2f\xfd": "packed with Zstandard. Unpack it, or pack it with gzip",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first",
    b"Rar!\x1a": "a RAR archive. Unpack it first",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as .xlsx or CSV",
    b"%PDF-": "a PDF document. Save the edges as text",
    b"{\\rtf": "rich text. Save it as plain text",
    b"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull",
}


def decoded(stream: Stream, notes: list[str], warnings: list[str]) -> Stream:
    """The stream as text. A guess at the encoding is reported when it is made."""
    head = stream.peek(_HEAD)
    for magic, kind in _OTHER_KINDS.items():
        if head.startswith(magic):
            raise bad_graph(f"The file is {kind}.")
    return Stream(_with_line_feeds(_as_utf8(stream, _encoding_of(head), notes, warnings)))


def lines_of(text: Stream) -> Iterator[tuple[int, str]]:
    """Every line and its number, blank ones too."""
    for number, block in _blocks(text):
        yield from enumerate(block[:-1].decode().split("\n"), number)


def filled_lines(text: Stream, comment: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, trimmed."""
    size = kept = 0
    for number, block in _blocks(text):
        places, begins, ends = filled_spans(block, comment.encode())
        for place, begin, end in zip(places.tolist(), begins.tolist(), ends.tolist(), strict=True):
            if (trimmed := block[begin:end].decode().strip()) and trimmed[0] not in comment:
                kept += end - begin
                yield number + place, trimmed
            else:  # other blanks than ASCII's, such as no-break spaces
                size += _SLOW_LINE
        size += len(block)
        check_skipped(size - kept, kept, number)


def filled_spans(block: bytes, marks: bytes) -> tuple[Array, Array, Array]:
    """The places from 0, begins and ends of the lines that are neither blank nor start with a mark.

    The block ends in a line feed. No line costs a step of Python.
    """
    solid = np.frombuffer(b"\n" + block.translate(None, _BLANKS), np.uint8)
    filled = solid[:-1] == _FEED
    for mark in b"\n" + marks:
        filled &= solid[1:] != mark
    if not filled.any():
        return (np.empty(0, np.int64),) * 3
    places = np.flatnonzero(filled[solid[:-1] == _FEED])
    feeds = np.flatnonzero(np.frombuffer(b"\n" + block, np.uint8) == _FEED)
    return places, feeds[places], feeds[places + 1] - 1


def _blocks(text: Stream) -> Iterator[tuple[int, bytes]]:
    """Whole lines, some thousands at a time, and the number of the first."""
    number = 1
    rest = b""
    for piece in text:
        whole, found, rest = (rest + piece).rpartition(b"\n")
        if found:
            yield number, whole + found
            number += whole.count(b"\n") + 1
        check_piece(len(rest), number)
    if rest:
        yield number, rest + b"\n"


def whole_number(word: str, line: int, what: str) -> int:
    """A count or a vertex's number, which a spreadsheet may have written as 3.0."""
    if match := re.fullmatch(r"([0-9]{1,30})(\.0*)?", word):
        return int(match[1])
    raise bad_line(line, f"has {shown(word)} where {what} should be.")


def place_of(word: str, line: int, vertices: int) -> int:
    """The place, from 0, of a vertex that the file numbers from 1."""
    plain = word.isascii() and word.isdigit() and len(word) < 19
    number = int(word) if plain else whole_number(word, line, "the number of a vertex")
    if not 1 <= number <= vertices:
        raise bad_line(
            line, f"names vertex {number}, but the file declares vertices 1 to {vertices}."
        )
    return number - 1


def _encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: most characters of a graph file are ASCII, with a zero beside them.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared := _DECLARATION.match(head):
        try:
            name = codecs.lookup(declared[1].decode()).name
        except LookupError:
            return "utf-8"
        if _DECLARABLE.match(name):
            return name
    return "utf-8"


def _as_utf8(
    pieces: Iterable[bytes], encoding: str, notes: list[str], warnings: list[str]
) -> Iterator[bytes]:
    utf8 = encoding == "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)("surrogateescape" if utf8 else "strict")

    def convert(piece: bytes, final: bool) -> bytes:
        try:
            text = decoder.decode(piece, final).replace("\ufeff", "")
        except UnicodeError:
            raise bad_graph(f"The text is not valid {encoding.upper()}. {CUT_OFF}") from None
        if _STRAY.search(text):
            messages = warnings if _NOT_WESTERN.search(text) else notes
            messages += [_GUESS] * (_GUESS not in messages)
            text = text.translate(_WINDOWS)
        return text.encode()

    for piece in pieces:
        plain = utf8 and piece.isascii() and not decoder.getstate()[0]
        yield piece if plain else convert(piece, False)
    yield convert(b"", True)


def _with_line_feeds(pieces: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for piece in filter(None, pieces):
        if b"\0" in piece:
            raise bad_graph(
                "The file holds zero bytes, so it is damaged or is not text. "
                "Save the graph as an edge list or in another text format."
            )
        skip, after_return = after_return and piece.startswith(b"\n"), piece.endswith(b"\r")
        if b"\r" in piece:
            piece = piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield piece[skip:].replace(_END_OF_FILE, b"")
