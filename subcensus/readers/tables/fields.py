"""Where the rows and fields of a table begin and end.

The text is UTF-8 and ends in a line feed, which stops every loop but the one inside quotes. Fields
are parted by one separator, or by runs of blanks. They lose their quotes and outer blanks,
and a doubled quote becomes one, in place. Comments, empty rows and the empty fields that end a row
are dropped. Only a table with a separator may have a line feed inside quotes.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, widen
from subcensus.readers.limits import check_piece, check_skipped
from subcensus.readers.wording import bad_line

BLANKS = 0  # the separator that stands for any run of spaces and tabs
_FEED, _SPACE, _HASH, _PERCENT, _SLASH, _ZERO, _NINE = b"\n #%/09"
_OPEN = -1  # a quote that the text does not close
_LITERAL = -2  # a quote that is part of the field


class Dialect(NamedTuple):
    separator: int = BLANKS
    quote: int = ord('"')
    # A line that starts with one of these is a comment. So is any that starts with "# " or "% ".
    comment: int = _HASH
    other_comment: int = _PERCENT


class Row(NamedTuple):
    line: int
    cells: list[str]


class Fields(NamedTuple):
    data: Array  # uint8
    begins: Array  # int32, by field
    ends: Array
    starts: Array  # int32: row r owns the fields starts[r] to starts[r + 1]
    lines: Array  # int64, by row

    def rows(self) -> Iterator[Row]:
        span = slice(self.starts[0], self.starts[-1])
        data, starts = self.data.tobytes(), (self.starts - self.starts[0]).tolist()
        spans = zip(self.begins[span].tolist(), self.ends[span].tolist(), strict=True)
        cells = [data[begin:end].decode() for begin, end in spans]
        rows = [cells[first:last] for first, last in pairwise(starts)]
        return map(Row, self.lines.tolist(), rows)

    def column(self, place: int) -> list[str]:
        """Each row's text in this column, which is empty where the row is shorter."""
        places = np.minimum(self.starts[:-1] + place, self.starts[1:] - 1)
        data, begins = self.data.tobytes(), self.begins[places]
        ends = np.where(place < np.diff(self.starts), self.ends[places], begins)
        spans = zip(begins.tolist(), ends.tolist(), strict=True)
        return [data[begin:end].decode() for begin, end in spans]

    def size(self) -> int:
        """The bytes in the fields, and one for what ends each."""
        span = slice(self.starts[0], self.starts[-1])
        return int((self.ends[span] - self.begins[span]).sum(dtype=np.int32)) + len(self.ends[span])

    def part(self, first: int, last: int | None = None) -> "Fields":
        last = len(self.lines) if last is None else last
        return self._replace(starts=self.starts[first : last + 1], lines=self.lines[first:last])


@dataclass
class Splitter:
    dialect: Dialect
    line: int = 1
    # The last comment with no space after its mark, which might have been a label like #hashtag.
    doubtful_comment: int = 0

    def split(self, data: bytes) -> tuple[Fields, int]:
        """The whole rows of `data`, which ends in a line feed, and how many bytes they take."""
        size = len(data)
        fields = Fields(
            np.frombuffer(bytearray(data), np.uint8),
            np.empty(size, np.int32),
            np.empty(size, np.int32),
            np.empty(size // 2 + 1, np.int32),
            np.empty(size // 2, np.int64),
        )
        rows, used, self.line, doubtful = _split(self.dialect, self.line, fields)
        self.doubtful_comment = doubtful or self.doubtful_comment
        return fields.part(0, rows), used

    def batches(self, text: Iterable[bytes], first_line: int = 1) -> Iterator[Fields]:
        """The rows from `first_line` on, some thousands at a time."""
        rest = b""
        size = kept = 0
        for piece in _ended(text):
            data = rest + piece
            line = self.line
            fields, used = self.split(data[: data.rfind(b"\n") + 1])
            yield fields.part(int(np.searchsorted(fields.lines, first_line)))
            rest = data[used:]
            all_rows = len(fields.lines) == self.line - line
            size, kept = size + used, kept + (used if all_rows else fields.size())
            check_skipped(size - kept, kept, self.line)
            check_piece(len(rest), self.line)
        if rest:
            raise bad_line(self.line, "opens a quote that is not closed at the end of a field.")

    def rows(self, text: Iterable[bytes], first_line: int = 1) -> Iterator[Row]:
        for fields in self.batches(text, first_line):
            yield from fields.rows()


def _ended(text: Iterable[bytes]) -> Iterator[bytes]:
    yield from text
    yield b"\n"


@inline
def _skip_blanks(data: Array, at: int, separator: int) -> int:
    byte = data[unsigned(at)]
    while byte <= _SPACE and byte != _FEED and byte != separator:
        at += 1
        byte = data[unsigned(at)]
    return at


@inline
def _closing_quote(data: Array, opening: int, dialect: Dialect) -> tuple[int, int]:
    """Where the quote closes, and how many line feeds lie before that."""
    at, feeds = opening + 1, 0
    while at < len(data):
        if data[at] == _FEED:
            if dialect.separator == BLANKS:
                return _LITERAL, 0
            feeds += 1
        elif data[at] == dialect.quote:
            if data[at + 1] != dialect.quote:
                after = _skip_blanks(data, at + 1, dialect.separator)
                spaced = dialect.separator == BLANKS and after > at + 1
                if spaced or data[after] == _FEED or data[after] == dialect.separator:
                    return at, feeds
                return (_OPEN if feeds else _LITERAL), 0
            at += 1
        at += 1
    return _OPEN, 0


@inline
def _undouble(data: Array, begin: int, close: int, quote: int) -> int:
    at = end = begin
    while at < close:
        data[end] = data[at]
        at += 2 if data[at] == quote else 1
        end += 1
    return end


@inline
def _bare_field(data: Array, begin: int, separator: int) -> tuple[int, int]:
    """The end of a field without quotes, and where to go on."""
    at = begin
    if separator == BLANKS:
        while data[unsigned(at)] > _SPACE:
            at += 1
        return at, at
    while _ZERO <= data[unsigned(at)] <= _NINE:
        at += 1
    if at > begin and data[at] == _SPACE and data[_skip_blanks(data, at, separator)] == _HASH:
        mark = _skip_blanks(data, at, separator)
        if data[mark + 1] == _SPACE:
            return at, _line_end(data, mark)  # a remark after a number
    while data[unsigned(at)] != separator and data[unsigned(at)] != _FEED:
        at += 1
    end = at
    while end > begin and data[unsigned(end - 1)] <= _SPACE:
        end -= 1
    return end, at


@inline
def _line_end(data: Array, at: int) -> int:
    while data[unsigned(at)] != _FEED:
        at += 1
    return at


@inline
def _is_remark(data: Array, at: int) -> bool:
    """Whether "# ", "% " or "// " starts here."""
    if data[at] == _SLASH and data[at + 1] == _SLASH:
        return data[at + 2] <= _SPACE
    return (data[at] == _HASH or data[at] == _PERCENT) and data[at + 1] <= _SPACE


@kernel
def _split(dialect: Dialect, line: int, out: Fields) -> tuple[int, int, int, int]:
    """Give the rows, the bytes used, the next line's number and the last doubtful comment."""
    data, separator = out.data, dialect.separator
    rows = used = doubtful = widen(0)
    out.starts[0] = 0
    while used < len(data):
        at = _skip_blanks(data, used, separator)
        count = kept = widen(out.starts[rows])
        feeds = 0
        if _is_remark(data, at):
            at = _line_end(data, at)
        elif data[at] == dialect.comment or data[at] == dialect.other_comment:
            if data[at + 1] != data[at]:
                doubtful = line
            at = _line_end(data, at)
        while data[unsigned(at)] != _FEED:
            begin, close = at, _LITERAL
            if data[unsigned(at)] == dialect.quote:
                close, inside = _closing_quote(data, at, dialect)
                feeds += inside
            if close == _OPEN:
                return rows, used, line, doubtful
            if close == _LITERAL:
                end, at = _bare_field(data, begin, separator)
            else:
                begin += 1
                end, at = _undouble(data, begin, close, dialect.quote), close + 1
            out.begins[unsigned(count)], out.ends[unsigned(count)] = begin, end
            count += 1
            if end > begin:
                kept = count
            at = _skip_blanks(data, at, separator)
            if data[unsigned(at)] == separator:
                at = _skip_blanks(data, at + 1, separator)
            elif data[unsigned(at)] == _HASH and data[at + 1] <= _SPACE:
                at = _line_end(data, at)
        if kept > out.starts[rows]:
            out.lines[rows] = line
            rows += 1
            out.starts[rows] = kept
        line += feeds + 1
        used = at + 1
    return rows, used, line, doubtful
