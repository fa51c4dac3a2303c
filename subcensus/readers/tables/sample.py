"""The first rows of a table, and the separator, quotes and comments that they show."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from subcensus.errors import TooLargeError
from subcensus.readers.files.stream import PIECE, Stream
from subcensus.readers.files.text import filled_spans
from subcensus.readers.limits import MAX_PIECE, check_skipped
from subcensus.readers.tables.cells import column, is_measure, is_number
from subcensus.readers.tables.fields import BLANKS, Dialect, Row, Splitter
from subcensus.readers.tables.names import named_ends

TAB, COMMA, SEMICOLON, BAR = b"\t,;|"
MAX_TITLE_ROWS = 30

_LINES = 500
_FEWEST_LINES = 4
_MAX_CELLS = 1_000_000
_NEVER = -1  # a comment mark that no byte matches

_FILLED_LINE = re.compile(rb"^[ \t]*+[^#%\s].*\n", re.MULTILINE)
_LEADING_COMMENTS = re.compile(rb"(?:\s*+[#%].*+)*+")
_TWO_TAGS = re.compile(rb"[#%]\w++[ \t,;|]++[#%]\w")
_EXCEL_HINT = re.compile(rb'"?sep=([\t,;|])')
_SINGLE_QUOTES = re.compile(rb"\s*+'[^']*+'[\s,;]++'[^']*+'")
_ATTRIBUTES = re.compile(rb"\S++ \S++ \{.*\}\s*")  # as NetworkX writes them
_COMMAS_IN_NUMBERS = re.compile(rb" *(?:[0-9]++(?:,0|(?:,[0-9]{3})*)(?: ++|(?=\n))){2}\s*")
_SPACED_THOUSANDS = re.compile(r"[0-9]{1,3}( [0-9]{3})+")


@dataclass(frozen=True)
class Sample:
    dialect: Dialect
    rows: list[Row]
    complete: bool  # whether these are all the rows
    comments: list[str] = field(default_factory=list)  # those above the first row, with their marks
    starts_quoted: bool = False
    quotes_missing: bool = False  # whether "NA" occurs in quotes
    head: bytes = field(default=b"", repr=False)  # the text of the rows
    first_line: int = 1  # of the text that is still to be read
    # The rest is for arrays and data frames, whose rows count as lines.
    last_line: int | None = None
    header: bool | None = None  # whether the first row is one, if that is certain
    named: bool = False  # whether the first row holds a data frame's names
    bare: bool = False  # whether it is certain that no column holds labels
    index_columns: int = 0  # how many columns at the left are a data frame's index

    @property
    def in_memory(self) -> bool:
        return self.last_line is not None

    def rows_from(self, line: int) -> int | None:
        """How many rows the whole table has from this line on, if that is known."""
        if self.last_line is not None:
            return self.last_line + 1 - line
        return sum(row.line >= line for row in self.rows) if self.complete else None

    def fields_in(self, row: Row) -> int:
        """How many fields the row has, with the empty ones that end it."""
        place, mark = row.line - self.first_line, self.dialect.separator
        lines = self.head.split(b"\n", place + 1)[place : place + 1]
        if not lines or mark == BLANKS:
            return len(row.cells)
        ending = lines[0][len(lines[0].rstrip(bytes([mark]) + b' "')) :]
        return len(row.cells) + ending.count(mark)

    def column_called(self, place: int, names: list[str]) -> str:
        """What the option `columns` calls this column: its number, or an index's name."""
        is_index = place < min(self.index_columns, len(names))
        return names[place] if is_index else str(place + 1 - self.index_columns)

    @cached_property
    def body(self) -> list[Row]:
        """Rows that lie below any title or header."""
        return _body(self.rows)

    @cached_property
    def width(self) -> int:
        """How many fields most rows have."""
        return Counter(len(row.cells) for row in reversed(self.body)).most_common(1)[0][0]


def take_sample(text: Stream, separator: int | None = None) -> Sample:
    comments, first_line = _skip_long_comments(text)
    head, lines, complete = _head(text)
    lines = lines[min(len(lines) // 2, MAX_TITLE_ROWS) :]
    quoted = bool(lines) and all(map(_SINGLE_QUOTES.match, lines))
    dialect = Dialect(quote=ord("'" if quoted else '"'))
    if hint := _EXCEL_HINT.match(head):
        separator = hint[1][0]
    if separator is None:
        # A list of hashtags has no line that does not look like a comment.
        separator = _separator(head, lines or [head.strip().rpartition(b"\n")[2]], dialect)
    dialect = _with_comments(head, dialect._replace(separator=separator))
    rows = [Row(line + first_line - 1, cells) for line, cells in _rows(head, dialect)]
    quotes = head.lstrip().startswith(b'"'), b'"NA"' in head
    return Sample(dialect, rows, complete, comments + _comments(head), *quotes, head, first_line)


def _comments(head: bytes) -> list[str]:
    """The comments above the first row: the first few hundred, and the last."""
    leading = _LEADING_COMMENTS.match(head, 0, 2 * PIECE)
    lines = (leading[0] if leading else b"").decode(errors="ignore").strip().split("\n", _LINES)
    lines[-1] = lines[-1].rpartition("\n")[2]
    return [line.strip() for line in lines if line.strip()]


def _skip_long_comments(text: Stream) -> tuple[list[str], int]:
    """Pass over whole pieces without data. Give their first comments, and the next line."""
    comments: list[str] = []
    line, skipped = 1, 0
    while len(data := text.peek(2 * PIECE)) == 2 * PIECE:
        size = data.rfind(b"\n", 0, PIECE) + 1
        if not size or _FILLED_LINE.match(data) or (not skipped and _TWO_TAGS.search(data)):
            break
        if len(filled_spans(data[: data.rfind(b"\n") + 1], b"#%")[0]):
            break
        comments = comments or _comments(data[:size])
        line, skipped = line + data.count(b"\n", 0, size), skipped + size
        check_skipped(skipped, 0, line)
        text.skip(size)
    return comments, line


def _head(text: Stream) -> tuple[bytes, list[bytes], bool]:
    """Whole lines from the start, those of them that are filled, and whether that is all."""
    size = PIECE
    while True:
        data = text.peek(size)
        complete = len(data) < size
        data = data + b"\n" if complete else data[: data.rfind(b"\n") + 1]
        _, begins, ends = (part[:_LINES].tolist() for part in filled_spans(data, b"#%"))
        lines = [data[begin : end + 1] for begin, end in zip(begins, ends, strict=True)]
        if len(lines) == _LINES:
            return data[: ends[-1] + 1], lines, complete and not data[ends[-1] :].strip()
        if complete or len(lines) >= _FEWEST_LINES or (size >= MAX_PIECE and data.strip()):
            return data, lines, complete
        if size >= MAX_PIECE:
            raise TooLargeError(
                f"No line of data ends within the first {MAX_PIECE:,} bytes, which is the limit. "
                "Check that this is a graph file.",
                field="graph",
                line=1,
            )
        size *= 4


def _rows(head: bytes, dialect: Dialect) -> list[Row]:
    fields, _ = Splitter(dialect).split(head)
    fields = fields.part(0, min(len(fields.lines), 2 * _LINES))
    if fields.starts[-1] > _MAX_CELLS:
        raise TooLargeError(
            f"The first lines hold over {_MAX_CELLS:,} fields, which is the limit for a table. "
            "Save the graph with one edge to a line.",
            field="graph",
            line=1,
        )
    return [*fields.rows()]


def _body(rows: list[Row]) -> list[Row]:
    return rows[min((len(rows) + 1) // 2, len(rows) - 1, MAX_TITLE_ROWS) :]


def _separator(head: bytes, lines: list[bytes], dialect: Dialect) -> int:
    """The mark that parts most rows. Where several do, the one that makes a graph of them."""
    if all(map(_ATTRIBUTES.fullmatch, lines)) or all(map(_COMMAS_IN_NUMBERS.fullmatch, lines)):
        return BLANKS
    if not _FILLED_LINE.match(lines[0] + b"\n"):
        dialect = dialect._replace(comment=_NEVER, other_comment=_NEVER)
    tables = {}
    for mark in (TAB, SEMICOLON, COMMA, BAR):
        if 2 * sum(mark in line for line in lines) >= len(lines):
            rows = _rows(head, dialect._replace(separator=mark))
            # No rows at all means that a quote is left open, which the reader will report.
            if 2 * sum(len(row.cells) > 1 for row in rows) >= len(rows) or _parted(_body(rows)):
                tables[mark] = rows
    if not tables:
        return BLANKS
    best = max(tables, key=lambda mark: _promise(tables[mark]))
    return BLANKS if _blanks_are_better(best, tables[best], _rows(head, dialect)) else best


def _parted(rows: list[Row]) -> bool:
    return all(len(row.cells) > 1 for row in rows)


def _promise(rows: list[Row]) -> tuple[bool, bool, bool]:
    """Signs of the right separator: a header, labels in both columns, no marks left in labels."""
    named = any(named_ends(row.cells) for row in rows[:MAX_TITLE_ROWS])
    clean = not any(re.search(r"[,;\t]\S", label) for label in column(rows, 0, 1))
    return named, not set(column(rows, 0)).isdisjoint(column(rows, 1)), clean


def _blanks_are_better(mark: int, marked: list[Row], spaced: list[Row]) -> bool:
    body = _body(spaced)
    if not body or not marked or not _parted(body):
        return False
    even = len({len(row.cells) for row in body}) == 1
    if mark == TAB:
        # Tabs that only align, or that are mixed with spaces between numbers.
        numbers = all(map(is_number, column(body, 0, 1)))
        uneven = len({len(row.cells) for row in _body(marked)}) > 1
        # The blank cells of a matrix stand below a header that has more.
        top = marked[:MAX_TITLE_ROWS]
        widest = max(len(row.cells) for row in marked)
        if widest > 3 and any(all(row.cells[2:]) and len(row.cells) >= widest - 1 for row in top):
            spaces = any(" " in text for text in marked[-1].cells)
            uneven = uneven and len(body[0].cells) >= widest - 1 and not spaces
        one_field = any(len(row.cells) == 1 and " " in row.cells[0] for row in marked[1:])
        if numbers and any(" " in label for label in column(_body(marked), 0, 1)):
            return not any(map(_SPACED_THOUSANDS.fullmatch, column(marked, 1)))
        return even and (uneven or (one_field and len(spaced[0].cells) == len(body[0].cells)))
    named, shared, _ = _promise(marked)
    if named or (shared and not _promise(spaced)[1]):
        return False
    if mark == BAR:
        # Identifiers such as sp|P12345|NAME have bars of their own.
        return even and all("|" in label.strip("|") for label in column(body, 0, 1))
    if any(chr(mark) in label for label in column(body, 0, 1)):
        return False
    extras = [text for row in body for text in row.cells[2:]]
    return all(map(is_measure, extras)) or (even and _promise(spaced)[1] and not shared)


def _with_comments(head: bytes, dialect: Dialect) -> Dialect:
    """The dialect in which # and % start comments, unless targets start with them too."""
    if b"#" not in head and b"%" not in head:
        return dialect
    rows = _rows(head, dialect._replace(comment=_NEVER, other_comment=_NEVER))
    targets = [text for text in column(rows, 1) if re.fullmatch(r"[#%]\w+", text)]
    marks = {text[0] for text in targets}
    return dialect._replace(
        comment=_NEVER if "#" in marks else dialect.comment,
        other_comment=_NEVER if "%" in marks else dialect.other_comment,
    )
