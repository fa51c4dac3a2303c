"""Matrix Market, as coordinates or as a dense array. A stored zero is no edge."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from subcensus.readers.files.numbered import NumberedEdges
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import whole_number
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Collector, Parsed, Says, two_sides
from subcensus.readers.reading import Reading
from subcensus.readers.tables.ends import NO_COLUMN, Columns
from subcensus.readers.tables.fields import Dialect, Fields, Splitter
from subcensus.readers.tables.matrix import nonzero_places
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, counted

_BANNER_BYTES = 4096
_SYMMETRIES = ("symmetric", "skew-symmetric", "hermitian")
_EXPONENT = ord("e")  # the first letter of 0e+00


def read_matrix_market(text: Stream, reading: Reading) -> Parsed:
    limits = reading.limits
    banner = text.peek(_BANNER_BYTES).decode(errors="ignore").lstrip().partition("\n")[0]
    words = banner.lower().split() if "matrixmarket" in banner.lower() else []
    symmetry = next((word for word in words if word in _SYMMETRIES), None)
    batches = (fields for fields in Splitter(Dialect()).batches(text) if len(fields.lines))
    first = next(batches, None)
    if first is None:
        raise bad_graph(f"The Matrix Market file has no line of sizes. {CUT_OFF}")
    line, cells = next(first.rows())
    sizes = [whole_number(cell, line, "a size") for cell in cells]
    if len(sizes) != (2 if "array" in words else 3) or (symmetry and sizes[0] != sizes[1]):
        raise bad_line(line, "should give the rows, columns and entries of the matrix declared.")
    rows, columns = sizes[:2]
    vertices = rows if rows == columns else rows + columns
    limits.check_vertices(vertices)

    rest = chain([first.part(1)], batches)
    if "array" in words:
        parsed = _dense(rest, rows, columns, symmetry, "complex" in words, limits)
    else:
        valued = "real" in words or "integer" in words
        parsed = _coordinates(rest, rows, columns, sizes[2], valued, limits)
    limits.check_vertices(vertices, len(parsed.sources))
    parsed.notes += [WEIGHTS_IGNORED] * (bool(words) and "pattern" not in words)
    if rows != columns:
        parsed.targets = parsed.targets + rows
        parsed.labels = two_sides(("row", "column"), (range(1, rows + 1), range(1, columns + 1)))
        parsed.declare(False, "the matrix is not square, so it joins rows to columns")
        parsed.warnings.append("The matrix is not square, and was read as a bipartite graph.")
    elif symmetry:
        parsed.declare(False, f"the header says {symmetry}")
        parsed.two_way = np.ones(len(parsed.sources), bool)
    else:
        parsed.says = Says.MATRIX
    return parsed


def _coordinates(
    batches: Iterator[Fields], rows: int, columns: int, entries: int, valued: bool, limits: Limits
) -> Parsed:
    limits.check_edges(entries)
    edges = NumberedEdges(rows, columns, limits)
    zeros = 0
    for fields in batches:
        pairs, tags = edges.read(fields, Columns(0, 1, 2 if valued else NO_COLUMN))
        if valued:
            zero = ((tags == 0) | (tags == _EXPONENT)) & (np.diff(fields.starts) > 2)
            zeros += int(zero.sum())
            pairs = pairs[~zero]
        edges.add(pairs)
    if edges.count + zeros != entries:
        raise bad_graph(
            f"The header declares {counted(entries, 'entry', 'entries')}, but the file has "
            f"{edges.count + zeros:,}. {CUT_OFF}"
        )
    parsed = edges.parsed("mtx")
    if zeros:
        parsed.notes.append(f"Entries that are zero are no edges; there were {zeros:,}.")
    return parsed


def _dense(
    batches: Iterator[Fields],
    rows: int,
    columns: int,
    symmetry: str | None,
    complex: bool,
    limits: Limits,
) -> Parsed:
    """Entries come column by column; of a symmetric matrix, only the lower triangle."""
    skew = symmetry == "skew-symmetric"
    places = (
        (row, column)
        for column in range(columns if rows else 0)
        for row in range(column + skew if symmetry else 0, rows)
    )
    edges = Collector(limits)
    for line, cells in chain.from_iterable(fields.rows() for fields in batches):
        for entry in [cells] if complex else ([cell] for cell in cells):
            if (place := next(places, None)) is None:
                raise bad_line(line, f"has more entries than a matrix of {rows} by {columns}.")
            if nonzero_places(entry, line):
                edges.join(*place)
    if next(places, None):
        raise bad_graph(f"The file has too few entries for {rows} by {columns}. {CUT_OFF}")
    return edges.parsed("mtx", range(1, rows + 1))
