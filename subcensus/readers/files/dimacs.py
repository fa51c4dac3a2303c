"""DIMACS: a problem line `p KIND VERTICES EDGES`, then edges `e U V` or arcs `a U V`."""

from itertools import chain

import numpy as np

from subcensus.readers.files.numbered import NumberedEdges
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import whole_number
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.ends import Columns
from subcensus.readers.tables.fields import Dialect, Fields, Splitter
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, counted

_COMMENT, _EDGE, _ARC = b"cea"
_ATTRIBUTE_LINES = [*b"nvdx"]
_PLAIN_KINDS = ("tw", "td", "ds", "hs")  # the PACE challenges put no letter before an edge


def read_dimacs(text: Stream, reading: Reading) -> Parsed:
    limits = reading.limits
    splitter = Splitter(Dialect(other_comment=_COMMENT))
    batches = (fields for fields in splitter.batches(text) if len(fields.lines))
    first = next(batches, None)
    line, cells = next(first.rows()) if first else (1, [])
    if first is None or len(cells) != 4 or cells[0] != "p":
        raise bad_line(line, "should be the DIMACS problem line, such as 'p edge 80 254'.")
    vertices, declared = (whole_number(cell, line, "a count") for cell in cells[2:])
    limits.check_vertices(vertices)

    edges = NumberedEdges(vertices, vertices, limits)
    undirected = bytearray()
    weighted = False
    lettered = cells[1] not in _PLAIN_KINDS
    for fields in chain([first.part(1)], batches):
        for run in _runs_of_edges(fields) if lettered else [fields]:
            pairs, tags = edges.read(run, Columns(1, 2, tag=0) if lettered else Columns(0, 1))
            edges.add(pairs)
            undirected += (tags != _ARC).tobytes()
            weighted = weighted or bool((np.diff(run.starts) > 3).any())
    limits.check_vertices(vertices, edges.count)

    parsed = edges.parsed("dimacs")
    kinds = np.frombuffer(undirected, bool)
    parsed.declare_each(kinds, f"the file lists {'edges' if kinds.all() else 'arcs'}")
    parsed.notes += [WEIGHTS_IGNORED] * weighted
    # Published files count an edge once or twice, whichever way they list it.
    if edges.count not in (declared, 2 * declared):
        problem = f"Line {line} declares {counted(declared, 'edge')}, but {edges.count:,} follow."
        if edges.count < declared != 2 * edges.count:
            raise bad_graph(f"{problem} {CUT_OFF}")
        parsed.warnings.append(problem)
    return parsed


def _runs_of_edges(fields: Fields) -> list[Fields]:
    """The stretches of rows between those that describe vertices."""
    letters = fields.data[fields.begins[fields.starts[:-1]]]
    is_edge = (letters == _EDGE) | (letters == _ARC)
    if (strange := ~is_edge & ~np.isin(letters, _ATTRIBUTE_LINES)).any():
        raise bad_line(fields.lines[strange.argmax()], "should start with e, a, n or c in DIMACS.")
    bounds = np.flatnonzero(np.diff(is_edge, prepend=False, append=False)).reshape(-1, 2)
    return [fields.part(first, last) for first, last in bounds.tolist()]
