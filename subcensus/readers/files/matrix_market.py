"""Matrix Market, as coordinates or as a dense array. A stored zero is no edge.

The weight of a complex entry is its absolute value.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.numbered import NumberedEdges
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import whole_number
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Parsed, Says, two_sides
from subcensus.readers.reading import Reading
from subcensus.readers.tables.ends import Columns
from subcensus.readers.tables.fields import Dialect, Fields, Splitter
from subcensus.readers.tables.matrix import nonzero_places
from subcensus.readers.tables.numbers import numbers_at, weights_of
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, counted

_BANNER_BYTES = 4096
_SYMMETRIES = ("symmetric", "skew-symmetric", "hermitian")
_NOT_SQUARE = "The matrix is not square, and was read as a bipartite graph."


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
        valued = bool(words) and "pattern" not in words
        parts = 2 if "complex" in words else int(valued or reading.needs_weights)
        parsed = _coordinates(rest, (rows, columns, sizes[2]), parts, valued, reading)
    limits.check_vertices(vertices, len(parsed.sources))
    parsed.notes += [WEIGHTS_IGNORED] * (bool(words) and "pattern" not in words)
    if symmetry == "skew-symmetric" and parsed.weights is not None and reading.edge_attribute:
        stored, symmetry = len(parsed.weights), None
        _add_mirrors(parsed)
        parsed.weights[stored:] *= -1
    elif symmetry == "skew-symmetric" and parsed.weights is not None:
        parsed.weights = np.abs(parsed.weights)  # the greater of an entry and its mirror
    if rows != columns:
        parsed.targets = parsed.targets + rows
        parsed.labels = two_sides(("row", "column"), (range(1, rows + 1), range(1, columns + 1)))
        parsed.keep_apart(rows)
        parsed.declare(False, "the matrix is not square, so it joins rows to columns")
        parsed.warnings += [_NOT_SQUARE] * (reading.two_mode is None)
    elif symmetry and not reading.two_mode:
        parsed.declare(False, f"the header says {symmetry}")
        parsed.two_way = np.ones(len(parsed.sources), bool)
    else:
        if symmetry:
            _add_mirrors(parsed)
        parsed.says = Says.MATRIX
    return parsed


def _add_mirrors(parsed: Parsed) -> None:
    parsed.two_way = np.ones(len(parsed.sources), bool)
    parsed.add_mirrors()


def _coordinates(
    batches: Iterator[Fields],
    sizes: tuple[int, int, int],
    parts: int,
    valued: bool,
    reading: Reading,
) -> Parsed:
    """A value has so many `parts`. Unless the header says `valued`, even a zero is an edge."""
    rows, columns, entries = sizes
    reading.limits.check_edges(entries)
    edges = NumberedEdges(rows, columns, reading.limits)
    weights, zeros = [np.empty(0)], 0
    for fields in batches:
        pairs, _ = edges.read(fields, Columns(0, 1))
        if parts:
            values = weights_of(fields, 2)
            if parts == 2:
                values = np.hypot(values, weights_of(fields, 3))
            if valued and (zero := values == 0).any():
                zeros += int(zero.sum())
                pairs, values = pairs[~zero], values[~zero]
            weights += [values] * reading.needs_weights
        edges.add(pairs)
        if edges.count + zeros > entries:
            raise bad_graph(
                f"The header declares {counted(entries, 'entry', 'entries')}, but the file has "
                "more. If it holds several matrices, save each by itself."
            )
    if edges.count + zeros < entries:
        raise bad_graph(
            f"The header declares {counted(entries, 'entry', 'entries')}, but the file has "
            f"{edges.count + zeros:,}. {CUT_OFF}"
        )
    parsed = edges.parsed("mtx")
    if not np.isnan(values := np.concatenate(weights)).all():
        parsed.weights = values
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
    skew = int(symmetry == "skew-symmetric")
    parts = 1 + complex
    total = parts * (rows * (rows + 1) // 2 - skew * rows if symmetry else rows * columns)
    found, kept = [np.empty(0, np.int64)], [np.empty(0)]
    done = count = 0
    effort = Effort(limits)
    for fields in batches:
        values = _values_of(fields, effort)
        if done + len(values) > total:
            row = np.searchsorted(fields.starts - fields.starts[0], total - done, "right") - 1
            raise bad_line(
                fields.lines[row], f"has more entries than a matrix of {rows} by {columns}."
            )
        places = np.flatnonzero(values)
        found.append(places + done)
        kept.append(values[places])
        done, count = done + len(values), count + len(places)
        limits.check_edges(count // parts)
    if done < total:
        raise bad_graph(f"The file has too few entries for {rows} by {columns}. {CUT_OFF}")
    places, weights = np.concatenate(found), np.concatenate(kept)
    if complex:
        places, entries = np.unique(places // 2, return_inverse=True)
        weights = np.sqrt(np.bincount(entries, weights**2))
    if symmetry:
        ends = np.cumsum(np.arange(rows - skew, 0, -1))  # of each column
        targets = np.searchsorted(ends, places, "right")
        sources = rows - (ends[targets] - places)
    else:
        targets, sources = np.divmod(places, max(rows, 1))
    limits.check_edges(len(places))
    return Parsed("mtx", sources, targets, range(1, rows + 1), weights=weights)


def _values_of(fields: Fields, effort: Effort) -> Array:
    """Every field's number. The words that a matrix may have, such as NA, are read in Python."""
    places = np.arange(fields.starts[0], fields.starts[-1])
    values = numbers_at(fields, places)
    for place in effort.each(np.flatnonzero(np.isnan(values)).tolist()):
        field = places[place]
        word = fields.data[fields.begins[field] : fields.ends[field]].tobytes().decode()
        line = fields.lines[np.searchsorted(fields.starts, field, "right") - 1]
        values[place] = len(nonzero_places([word], line))
    return values
