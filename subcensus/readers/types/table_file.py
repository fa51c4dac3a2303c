"""The cells of a file of types: text, a workbook, Parquet or JSON, perhaps packed."""

import os
import re
from contextlib import ExitStack
from itertools import zip_longest
from pathlib import Path
from typing import Any

from subcensus.errors import InputError
from subcensus.readers.files.archive import unpack
from subcensus.readers.files.binary import binary_format
from subcensus.readers.files.effort import Effort, check_cells
from subcensus.readers.files.json_walk import Walker
from subcensus.readers.files.stream import PIECE, Stream, opened
from subcensus.readers.files.text import decoded
from subcensus.readers.limits import Limits
from subcensus.readers.reading import Reading
from subcensus.readers.tables.fields import BLANKS, Splitter
from subcensus.readers.tables.sample import TAB, take_sample
from subcensus.readers.types.table import Cells, cells_of
from subcensus.readers.wording import bad_graph, bad_line, counted, listed

_JSON = re.compile(rb'\s*+(\{\s*+"|\[\s*+[\[{"])')
_PAJEK = re.compile(r"(?i)\*(vertices|partition|vector)")


def read_cells(source: Any, limits: Limits) -> Cells:
    """`source` is a path or an open file. Errors say that they are about this table."""
    try:
        with ExitStack() as cleanup:
            if isinstance(source, str | os.PathLike):
                source = cleanup.enter_context(opened(Path(os.fsdecode(source))))
            return _cells(source, limits, cleanup)
    except InputError as error:
        problem = f"The table of types cannot be read. {error}"
        raise type(error)(problem, field="vertex_types", line=error.line) from None


def _cells(file: Any, limits: Limits, cleanup: ExitStack) -> Cells:
    content = unpack(file, str(getattr(file, "name", "")), limits, cleanup)
    if content.workbook:
        from subcensus.readers.files.workbook import sheet_text

        sheet = sheet_text(content.workbook, Reading(limits), [], [], of_vertices=True)
        return _of_text(sheet, TAB, limits)
    if (format := binary_format(content)) == "parquet":
        from subcensus.readers.files.parquet import parquet_columns

        names, columns, _ = parquet_columns(content.stream, limits)
        return Cells([column.tolist() for column in columns], names)
    if format:
        raise bad_graph(f"It is {format}. Save it as CSV, with a vertex and its type on each line.")
    text = decoded(content.stream, [], [])
    if not _JSON.match(text.peek(PIECE)):
        return _of_text(text, None, limits)
    documents = [*Walker(text, Effort(limits)).documents()]
    return cells_of(documents if len(documents) > 1 else documents[0])


def _of_text(text: Stream, separator: int | None, limits: Limits) -> Cells:
    sample = take_sample(text, separator)
    spaced = sample.dialect.separator == BLANKS
    rows: list[list[str]] = []
    width = 0
    for line, cells in Splitter(sample.dialect, sample.first_line).rows(text):
        if not rows:
            if _PAJEK.fullmatch(cells[0]):  # the heading of a .clu file
                continue
            if sample.starts_quoted and len(cells) == sample.width - 1:
                cells = ["", *cells]  # R writes nothing above the rows' names
            width = len(cells) if spaced else max(len(cells), sample.width)
        if len(cells) > width or (spaced and 1 < len(cells) < width):
            raise bad_line(
                line,
                f"({listed(cells)}) has {counted(len(cells), 'field')} where others have {width}. "
                "Put labels and types that hold spaces or commas in quotes.",
            )
        rows.append(cells)
        check_cells(len(rows) * width, limits)
    return Cells([*zip_longest(*rows, fillvalue="")])
