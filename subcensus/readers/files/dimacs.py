"""DIMACS: a problem line `p KIND VERTICES EDGES`, then edges `e U V` or arcs `a U V`."""

from itertools import chain

import numpy as np

from subcensus.readers.files.numbered import NumberedEdges, first_letters, rows_where
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import place_of, whole_number
from subcensus.readers.parsed import Parsed, Typing
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import cell
from subcensus.readers.tables.ends import Columns
from subcensus.readers.tables.fields import Dialect, Fields, Splitter
from subcensus.readers.tables.numbers import weights_of
from subcensus.readers.types.values import asks_for_unnamed, column_of
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, counted

_COMMENT, _EDGE, _ARC, _PROBLEM, _NODE = b"ceapn"
_ATTRIBUTE_LINES = [*b"nvdx"]
# The PACE challenges put no letter before an edge.
_PLAIN_KINDS = ("tw", "td", "tdp", "ds", "hs", "cep", "tww")
_FIRST_NUMBER = 3  # its column, after the letter and the ends
_FLOW_NUMBERS = ["low", "capacity", "cost"]


def read_dimacs(text: Stream, reading: Reading) -> Parsed:
    limits = reading.limits
    splitter = Splitter(Dialect(other_comment=_COMMENT))
    batches = (fields for fields in splitter.batches(text) if len(fields.lines))
    first = next(batches, None)
    line, cells = next(first.rows()) if first else (1, [])
    if first is None or len(cells) != 4 or cells[0] != "p":
        raise bad_line(line, "should be the DIMACS problem line, such as 'p edge 80 254'.")
    vertices, declared = (whole_number(word, line, "a count") for word in cells[2:])
    limits.check_vertices(vertices)

    edges = NumberedEdges(vertices, vertices, limits)
    undirected, weights = bytearray(), [np.empty(0)]
    weighted = False
    rest = (fields for fields in chain([first.part(1)], batches) if len(fields.lines))
    # A flow's arc has three numbers, and any other edge at most one.
    names = _FLOW_NUMBERS if cells[1] == "min" else []
    named = (reading.weight or reading.edge_attribute or "").casefold()
    column = _FIRST_NUMBER + (names.index(named) if named in names else 0)
    nodes: dict[int, str] = {}  # what a line `n ID VALUE` gives a vertex, as bliss does its colour
    for fields in rest:
        if asks_for_unnamed(reading.vertex_types):
            for row in rows_where(fields, first_letters(fields) == _NODE).rows():
                nodes[place_of(cell(row, 1), row.line, vertices)] = cell(row, 2)
        if cells[1] in _PLAIN_KINDS:
            pairs, tags = edges.read(_checked_pairs(fields), Columns(0, 1))
        else:
            fields = _edge_rows(fields)
            pairs, tags = edges.read(fields, Columns(1, 2, tag=0))
        edges.add(pairs)
        undirected += (tags != _ARC).tobytes()
        if (np.diff(fields.starts) > _FIRST_NUMBER).any() and not weighted:
            weighted, weights = True, [np.full(edges.count - len(pairs), np.nan)]
        if weighted:
            weights.append(weights_of(fields, column))
    limits.check_vertices(vertices, edges.count)

    parsed = edges.parsed("dimacs")
    kinds = np.frombuffer(undirected, bool)
    parsed.declare_each(kinds, f"the file lists {'edges' if kinds.all() else 'arcs'}")
    parsed.notes += [WEIGHTS_IGNORED] * weighted
    parsed.attributes = [*names]
    if nodes:
        parsed.typing = Typing(np.array([*nodes]), column_of(nodes.values()))
    elif not asks_for_unnamed(reading.vertex_types):
        parsed.vertex_attributes = ["value"]
    if weighted and (not names or named in names):
        parsed.weights, parsed.weight_name = np.concatenate(weights), named if names else ""
    # Published files count an edge once or twice, whichever way they list it.
    if edges.count not in (declared, 2 * declared):
        problem = f"Line {line} declares {counted(declared, 'edge')}, but {edges.count:,} follow."
        if edges.count < declared != 2 * edges.count:
            raise bad_graph(f"{problem} {CUT_OFF}")
        parsed.warnings.append(problem)
    return parsed


def _edge_rows(fields: Fields) -> Fields:
    letters = first_letters(fields)
    is_edge = (letters == _EDGE) | (letters == _ARC)
    if (strange := ~is_edge & ~np.isin(letters, _ATTRIBUTE_LINES)).any():
        line = fields.lines[strange.argmax()]
        if letters[strange.argmax()] == _PROBLEM:
            raise bad_line(line, "starts a second graph. Save each by itself.")
        raise bad_line(line, "should start with e, a, n or c in DIMACS.")
    return rows_where(fields, is_edge)


def _checked_pairs(fields: Fields) -> Fields:
    if (wide := np.diff(fields.starts) > 2).any():
        raise bad_line(
            fields.lines[wide.argmax()], "joins more than two vertices, so this is no graph."
        )
    return fields
