"""The sheet of an .xlsx workbook that holds the graph, as text for the table reader."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl

from subcensus.errors import InputError, TooLargeError
from subcensus.readers.files.archive import zip_member
from subcensus.readers.files.stream import Stream, limited
from subcensus.readers.files.xml_stream import XmlReader
from subcensus.readers.limits import Limits
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import named_ends
from subcensus.readers.tables.sample import MAX_TITLE_ROWS
from subcensus.readers.wording import bad_graph, listed, shown

_MAX_ROWS = 2**20  # Excel's own limit
_MAX_COLUMNS = 2**14
# openpyxl holds the texts, the styles and a trace of every row in memory.
_MAX_XML_BYTES = 500_000_000
_MAX_HELD_ELEMENTS = 5_000_000
_NEEDS_QUOTES = re.compile(r'[\t\n"]|^[#%]\S')


def sheet_text(
    archive: zipfile.ZipFile,
    reading: Reading,
    notes: list[str],
    doubts: list[str],
    of_vertices: bool = False,
) -> Stream:
    _check_parts(archive, reading.limits)
    lines = _lines(archive, reading.part, notes, doubts, of_vertices)
    return limited(_explained(lines), reading.limits)


class _Part(XmlReader):
    """Checks a part before openpyxl sees it, and counts the elements that it would keep."""

    def __init__(self, held: int) -> None:
        super().__init__()
        self.held = held
        self._in_row = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.path[1:3] == ["sheetData", "row"] and len(self.path) > 3:
            self._in_row += 1
        else:
            self._in_row = 0
            self.held += 1
        if self.held + self._in_row > _MAX_HELD_ELEMENTS:
            raise _too_large()


def _too_large() -> TooLargeError:
    return TooLargeError("The workbook is too large to read. Save the sheet as CSV.", field="graph")


def _check_parts(archive: zipfile.ZipFile, limits: Limits) -> None:
    size = sum(member.file_size for member in archive.infolist())
    limits.check_bytes(size)
    if size > _MAX_XML_BYTES:
        raise _too_large()
    held = 0
    for member in archive.infolist():
        content = Stream(zip_member(archive, member))
        start = content.peek(_MAX_COLUMNS).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
        if (
            start[:1] in (b"<", b"")
            and content.peek(1)
            and not member.filename.endswith((".vml", ".svg"))
        ):
            part = _Part(held)
            try:
                part.parse(content)
            except (ValueError, LookupError) as error:
                if isinstance(error, TooLargeError):
                    raise
                raise bad_graph(
                    f"The workbook's part {shown(member.filename)} cannot be read. {error}"
                ) from None
            held = part.held


def _explained(lines: Iterator[bytes]) -> Iterator[bytes]:
    try:
        yield from lines
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part
        raise bad_graph(
            f"The workbook is damaged ({shown(str(error))}). Save it again, or as CSV."
        ) from None


def _lines(
    archive: zipfile.ZipFile,
    part: str | None,
    notes: list[str],
    doubts: list[str],
    of_vertices: bool,
) -> Iterator[bytes]:
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        book = openpyxl.load_workbook(archive.fp, read_only=True, data_only=True, keep_links=False)
    sheet = (
        _best_sheet(book.worksheets, doubts, of_vertices)
        if part is None
        else _asked(book.worksheets, part)
    )
    notes.append(f"Read the sheet {shown(sheet.title)}.")
    for count, cells in enumerate(_rows(sheet), 1):
        if count > _MAX_ROWS or len(cells) > _MAX_COLUMNS:
            raise _too_large()
        quoted = (
            '"{}"'.format(c.replace('"', '""')) if _NEEDS_QUOTES.search(c) else c for c in cells
        )
        yield "\t".join(quoted).encode(errors="replace") + b"\n"


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs declare a wrong size, which would cut the table
    for row in sheet.iter_rows(values_only=True):
        yield [*map(_text, row)]


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).replace("\0", "")


def _asked(sheets: list[Any], part: str) -> Any:
    """The sheet of this name, or else of this number from 1."""
    numbered = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    known = numbered | {sheet.title.strip().casefold(): sheet for sheet in sheets}
    if part.casefold() not in known:
        raise InputError(
            f"The option part asks for {shown(part)}, but the sheets are "
            f"{listed(sheet.title for sheet in sheets)}. Give the name or the number of one.",
            field="part",
        )
    return known[part.casefold()]


def _best_sheet(sheets: list[Any], doubts: list[str], of_vertices: bool) -> Any:
    """The first with a header such as source and target, or named for edges, or with a table.

    The sheet `of_vertices` has no such header, and may be named for vertices.
    """
    title = "node|vert|type" if of_vertices else "edge|link"
    ranks = {}
    for sheet in sheets:
        rows = [*islice(_rows(sheet), MAX_TITLE_ROWS)]
        if any(sum(map(bool, cells)) > 1 for cells in rows):
            named = bool(re.search(title, sheet.title, re.IGNORECASE))
            headed = any(map(named_ends, rows)) != of_vertices
            ranks[sheet] = sheet.sheet_state == "visible", headed, named
    if not sheets:
        raise bad_graph("The workbook has no sheet.")
    best = max(ranks, key=ranks.__getitem__, default=sheets[0])
    rivals = [sheet.title for sheet in ranks if sheet is not best and ranks[sheet] == ranks[best]]
    if rivals:
        doubts.append(
            f"Only the sheet {shown(best.title)} was read, and not {listed(rivals)}. "
            f"If that is right, set the option part to {sheets.index(best) + 1}; if not, to the "
            "name or the number of another."
        )
    return best
