"""METIS: a line of sizes, then a line of neighbours for each vertex, blank if it has none."""

import re
from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from subcensus.errors import InputError
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import lines_of, place_of, whole_number
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Parsed, Says, Typing
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of
from subcensus.readers.types.values import TypeCollector, asks_for_unnamed
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, counted

_SNIFFED_LINES = 300
_PLAIN = re.compile(r"[0-9 \t]*")
_IF_EDGES = "If the file is an edge list, set the option format to edges."


class _Header(NamedTuple):
    vertices: int
    edges: int
    skipped: int  # the vertex's size and weights, before its neighbours
    stride: int  # 2 if a weight follows each neighbour


def read_metis(text: Stream, reading: Reading) -> Parsed:
    limits = reading.limits
    # Every edge is listed from both ends.
    effort = Effort(Limits(2 * limits.edges, limits.bytes))
    lines = _uncommented(effort.each(lines_of(text)))
    header = _header(lines)
    limits.check_vertices(header.vertices)
    limits.check_edges(header.edges)
    edges, weights = effort.collector(), array("d")
    vertex = 0
    types = TypeCollector() if header.skipped and asks_for_unnamed(reading.vertex_types) else None
    for number, line in lines:
        if vertex < header.vertices:
            edges.fan(vertex, _neighbours(line, number, header))
            if header.stride > 1:
                weights.extend(map(weight_of, line.split()[header.skipped + 1 :: 2]))
            if types:
                types.add(" ".join(line.split()[: header.skipped]))
            vertex += 1
            if len(edges) > 2 * header.edges:
                break
        elif line.strip():
            raise bad_line(number, f"is past the last of {header.vertices:,} vertices. {_IF_EDGES}")
    # Some programs write arcs, each listed once.
    arcs = len(edges) == header.edges and vertex == header.vertices
    if len(edges) != 2 * header.edges and not arcs:
        raise bad_graph(
            f"The METIS header declares {counted(header.edges, 'edge')}, each to be listed twice, "
            f"but the lines have {'fewer' if len(edges) < 2 * header.edges else 'more'}. "
            f"{CUT_OFF} {_IF_EDGES}"
        )
    limits.check_vertices(header.vertices, len(edges))
    parsed = edges.parsed("metis", range(1, header.vertices + 1))
    if not _mirrored(parsed) and not arcs:
        raise bad_graph(
            "Some vertices of the METIS file are not listed by their neighbours. Check for a stray "
            "or missing blank line: a blank line is a vertex without neighbours."
        )
    parsed.says = Says.MATRIX
    parsed.vertex_attributes = ["weight"] * bool(header.skipped)
    parsed.typing = Typing(np.arange(vertex), types.column()) if types else None
    if header.stride > 1:
        parsed.weights = np.frombuffer(weights, np.float64)
    parsed.notes += [WEIGHTS_IGNORED] * (header.skipped > 0 or header.stride > 1)
    return parsed


def looks_like_metis(head: str, complete: bool, named: bool) -> bool:
    """Whether the first vertices list each other; with a METIS name, uneven lines are enough."""
    texts = head.split("\n", _SNIFFED_LINES)
    complete = complete and len(texts) <= _SNIFFED_LINES
    lines = _uncommented(enumerate(texts if complete else texts[:-1], 1))
    try:
        header = _header(lines)
        lists = [_neighbours(line, number, header) for number, line in lines]
    except InputError:
        return False
    widths = {len(neighbours) for neighbours in lists if neighbours}
    if named and widths != {2}:
        return True
    entries = sum(map(len, lists))
    if any(lists[header.vertices :]) or (complete and entries != 2 * header.edges):
        return False
    arcs = {(u, v) for u, others in enumerate(lists) for v in others if complete or v < len(lists)}
    if any(u == v or (v, u) not in arcs for u, v in arcs):
        return False
    return bool(arcs) or (not complete and len(widths) > 2)


def _uncommented(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in lines if not line.lstrip().startswith(("%", "#")))


def _header(lines: Iterator[tuple[int, str]]) -> _Header:
    number, words = next(((n, line.split()) for n, line in lines if line.strip()), (1, []))
    if not 2 <= len(words) <= 4 or (len(words) > 2 and not re.fullmatch("[01]{1,3}", words[2])):
        raise bad_line(number, "should be the METIS header: vertices, edges and perhaps a format.")
    counts = [whole_number(word, number, "a count") for word in words]
    sizes, weights, edge_weights = map(int, words[2].zfill(3) if len(words) > 2 else "000")
    weights *= max(counts[3], 1) if len(counts) == 4 else 1
    return _Header(counts[0], counts[1], sizes + weights, 1 + edge_weights)


def _neighbours(line: str, number: int, header: _Header) -> list[int]:
    words = line.split()[header.skipped :]
    if len(words) % header.stride:
        raise bad_line(number, f"has a neighbour without its weight. {CUT_OFF}")
    words = words[:: header.stride]
    if words and _PLAIN.fullmatch(line) and max(map(len, words)) < 19:
        places = [int(word) - 1 for word in words]
        if min(places) >= 0 and max(places) < header.vertices:
            return places
    return [place_of(word, number, header.vertices) for word in words]


def _mirrored(parsed: Parsed) -> bool:
    """Whether each vertex is listed as often as it lists others, as it is if all is mirrored."""
    size = len(parsed.labels)
    listing, listed = (np.bincount(e, minlength=size) for e in (parsed.sources, parsed.targets))
    return bool((listing == listed).all())
