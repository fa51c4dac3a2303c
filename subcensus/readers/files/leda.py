"""LEDA: two type names, perhaps a direction, then the counted vertices and the counted edges."""

import math
import re
from array import array
from collections.abc import Iterator

import numpy as np

from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines, place_of, whole_number
from subcensus.readers.parsed import Collector, Parsed, Typing, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of
from subcensus.readers.types.values import TypeCollector, asks_for_unnamed, column_of
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line

_DIRECTED, _UNDIRECTED = "-1", "-2"


def read_leda(text: Stream, reading: Reading) -> Parsed:
    limits = reading.limits
    lines = filled_lines(text, "#")
    number, line = _next(lines)
    if line != "LEDA.GRAPH":
        raise bad_line(number, "should be LEDA.GRAPH.")
    for _type in ("of vertices", "of edges"):
        _next(lines)
    number, line = _next(lines)
    direction = line
    if direction in (_DIRECTED, _UNDIRECTED):
        number, line = _next(lines)
    vertices = whole_number(line, number, "the number of vertices")
    limits.check_vertices(vertices)
    names = [_name(*_next(lines)) for _ in range(vertices)]

    number, line = _next(lines)
    count = whole_number(line, number, "the number of edges")
    limits.check_edges(count)
    edges = Collector(limits)
    weights, weighted = array("d"), False
    types = TypeCollector() if asks_for_unnamed(reading.edge_attribute) else None
    for _ in range(count):
        number, line = _next(lines)
        words = line.split(maxsplit=3)
        if len(words) < 3:
            raise bad_line(number, f"should be an edge, such as '1 2 0 |{{}}|'. {CUT_OFF}")
        edges.join(place_of(words[0], number, vertices), place_of(words[1], number, vertices))
        described = len(words) > 3 and words[3] != "|{}|"
        weights.append(weight_of(words[3].strip("|{}")) if described else math.nan)
        if types:
            types.add(words[3].removeprefix("|{").removesuffix("}|") if described else "")
        # Programs that have no weights write 0 for each edge.
        weighted = weighted or (described and weights[-1] != 0)
    if extra := next(lines, None):
        raise bad_line(extra[0], f"is past the last of the {count:,} edges that were declared.")

    typed = asks_for_unnamed(reading.vertex_types)  # then the names are types, and no labels
    labels, notes = distinct_names(range(1, vertices + 1), [""] * vertices if typed else names)
    parsed = edges.parsed("leda", labels)
    parsed.typing = Typing(np.arange(vertices), column_of(names)) if typed else None
    parsed.edge_types = types.column() if types else None
    parsed.vertex_attributes, parsed.attributes = (
        ["label"],
        ["label"] * bool(reading.edge_attribute),
    )
    parsed.notes += notes + [WEIGHTS_IGNORED] * weighted
    if weighted and reading.weighs:  # the value is as often a kind as a weight, so 0 is no doubt
        parsed.weights = np.frombuffer(weights, np.float64)
    if direction in (_DIRECTED, _UNDIRECTED):
        parsed.declare(direction == _DIRECTED, f"the header has {direction}")
    return parsed


def _next(lines: Iterator[tuple[int, str]]) -> tuple[int, str]:
    if (line := next(lines, None)) is None:
        raise bad_graph(f"The LEDA file ends before all that it declares. {CUT_OFF}")
    return line


def _name(number: int, line: str) -> str:
    if not (match := re.fullmatch(r"\|\{(.*)\}\|", line)):
        raise bad_line(number, "should be a vertex, such as '|{name}|'. Check the count above it.")
    return match[1]
