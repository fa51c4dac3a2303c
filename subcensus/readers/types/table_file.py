"""The cells of a file of types: text, a workbook, Parquet or JSON, perhaps packed."""

import os
import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from subcensus.errors import InputError
from subcensus.readers.files.archive import unpack
from subcensus.readers.files.binary import binary_format
from subcensus.readers.files.effort import Effort, check_cells
from subcensus.readers.files.json_walk import Walker
from subcensus.readers.files.stream import PIECE, Stream, opened, pieces_of
from subcensus.readers.files.text import decoded
from subcensus.readers.limits import Limits
from subcensus.readers.reading import Reading
from subcensus.readers.tables.fields import BLANKS, Fields, Splitter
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
    content = unpack(pieces_of(file), str(getattr(file, "name", "")), limits, cleanup)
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
    rows = [row for row in sample.rows if not _PAJEK.fullmatch(row.cells[0])]  # as in a .clu file
    if not rows:
        return Cells([])
    line, top = rows[0]
    if sample.starts_quoted and len(top) == sample.width - 1:
        top = ["", *top]  # R writes nothing above the rows' names
    spaced = sample.dialect.separator == BLANKS
    width = len(top) if spaced or len(rows) == 1 else max(len(top), sample.width)
    columns = [[name] for name in top + [""] * (width - len(top))]
    for fields in Splitter(sample.dialect, sample.first_line).batches(text, line + 1):
        _check_widths(fields, width, spaced)
        check_cells((len(columns[0]) + len(fields.lines)) * width, limits)
        for place, column in enumerate(columns):
            column += fields.column(place)
    return Cells(columns)


def _check_widths(fields: Fields, width: int, spaced: bool) -> None:
    """A vertex alone on its line only lacks its type, which is reported later."""
    widths = np.diff(fields.starts)
    for row in np.flatnonzero((widths > width) | (spaced & (widths > 1) & (widths < width)))[:1]:
        line, cells = next(fields.part(row, row + 1).rows())
        raise bad_line(
            line,
            f"({listed(cells)}) has {counted(len(cells), 'field')} where others have {width}. "
            "Put labels and types that hold spaces or commas in quotes.",
        )
