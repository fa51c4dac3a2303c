"""graph6, digraph6 and sparse6, of nauty: a graph to a line, at six bits to a character.

After the number of vertices, graph6 has a bit for each pair (0-1, 0-2, 1-2, 0-3, …) and digraph6
the whole matrix by rows. sparse6 has groups of one bit and one vertex x. The bit moves the current
vertex v on by one; then x becomes the current vertex if it is higher, and else x-v is an edge.
"""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.parts import Part, one_graph
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.wording import CUT_OFF, bad_line

_LINE = re.compile(r"(>>(?:graph|digraph|sparse)6<<)?([&:;]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*+)")
_HEADER = re.compile(r">>(graph|digraph|sparse)6<<")
# A line of one word, and then the end of the text or another such line.
_FIRST_LINES = re.compile(
    r"(?:\s*+#[^\n]*+)*+\s*+(\S++)(?:\s*+\Z|[ \t]*+\n\s*+[&:;]?[?-~]++[ \t]*+(?:\n|\Z))"
)
_DIRECTED, _SPARSE, _CHANGES = "&", ":", ";"
_ZERO = 63
_SEXTET = 6
_CHARACTERS_AT_ONCE = 1 << 14


class _Line(NamedTuple):
    mark: str
    vertices: int
    body: str

    @property
    def length(self) -> int:
        """How many characters the body of a dense graph has."""
        pairs = self.vertices * (self.vertices - 1) // 2
        return -(-(self.vertices**2 if self.mark == _DIRECTED else pairs) // _SEXTET)


def read_graph6(text: Stream, reading: Reading) -> Parsed:
    def decoded(line: str, number: int) -> Parsed:
        parsed = _decoded(line, number, reading.limits)
        effort.found(len(parsed.labels), len(parsed.sources))
        return parsed

    effort = Effort(reading.limits)
    lines = effort.each(filled_lines(text, "#"))
    graphs = (
        Part(partial(decoded, line, number), line=number)
        for number, line in lines
        if not _HEADER.fullmatch(line)
    )
    return one_graph(graphs, reading)


def looks_like_graph6(head: str, complete: bool) -> bool:
    """Whether the first line is a graph of the length that it declares, and any next is alike."""
    if _HEADER.match(head.lstrip()):
        return True
    if not (match := _FIRST_LINES.match(head)):
        return False
    line = _split(match[1])
    if line is None or line.mark == _CHANGES or line.vertices < 2:
        return False
    cut = not complete and match.end(1) == len(head)
    return line.mark == _SPARSE or len(line.body) == line.length or cut


def _split(text: str) -> _Line | None:
    if not (match := _LINE.fullmatch(text)):
        return None
    size, vertices = match[3], 0
    for sign in size[{1: 0, 4: 1, 8: 2}[len(size)] :]:
        vertices = vertices << _SEXTET | ord(sign) - _ZERO
    return _Line(match[2], vertices, match[4])


def _decoded(text: str, number: int, limits: Limits) -> Parsed:
    if text.startswith(_CHANGES):
        raise bad_line(
            number, "only has changes to the graph before it. Write it out, with nauty's copyg -s."
        )
    if (line := _split(text)) is None:
        raise bad_line(number, "is not graph6, digraph6 or sparse6, which have only ? to ~.")
    limits.check_vertices(line.vertices)
    if line.mark != _SPARSE and len(line.body) != line.length:
        raise bad_line(
            number,
            f"has {len(line.body):,} characters for its edges, where a graph of "
            f"{line.vertices:,} vertices has {line.length:,}. {CUT_OFF}",
        )
    batches, count = [np.empty((2, 0), np.uint32)], 0
    for batch in _sparse_edges(line) if line.mark == _SPARSE else _dense_edges(line):
        batches.append(np.array(batch, np.uint32))
        limits.check_edges(count := count + len(batch[0]))
    limits.check_vertices(line.vertices, count)
    sources, targets = np.concatenate(batches, axis=1)
    parsed = Parsed("graph6", sources, targets, range(line.vertices))
    kind = {_DIRECTED: "digraph6", _SPARSE: "sparse6"}.get(line.mark, "graph6")
    parsed.declare(line.mark == _DIRECTED, f"the file is {kind}")
    if line.mark != _DIRECTED:
        parsed.two_way = np.ones(count, bool)
    return parsed


def _bits(body: str, characters: int) -> Iterator[Array]:
    """The bits of so many characters at a time."""
    for start in range(0, len(body), characters):
        values = np.frombuffer(body[start : start + characters].encode(), np.uint8) - _ZERO
        yield np.unpackbits(values[:, None], axis=1)[:, -_SEXTET:].ravel()


def _dense_edges(line: _Line) -> Iterator[tuple[Array, Array]]:
    vertices, directed = line.vertices, line.mark == _DIRECTED
    counts = np.arange(vertices + 1)
    row_starts = counts * vertices if directed else counts * (counts - 1) // 2
    for batch, bits in enumerate(_bits(line.body, _CHARACTERS_AT_ONCE)):
        places = np.flatnonzero(bits) + batch * _CHARACTERS_AT_ONCE * _SEXTET
        places = places[places < row_starts[-1]]  # the rest is padding
        rows = np.searchsorted(row_starts, places, "right") - 1
        others = places - row_starts[rows]
        yield (rows, others) if directed else (others, rows)


def _sparse_edges(line: _Line) -> Iterator[tuple[Array, Array]]:
    width = max((line.vertices - 1).bit_length(), 1)
    current = 0
    for bits in _bits(line.body, (1 + width) * _CHARACTERS_AT_ONCE):
        groups = bits[: len(bits) - len(bits) % (1 + width)].reshape(-1, 1 + width)
        if not len(groups):
            return
        moves = np.cumsum(groups[:, 0], dtype=np.int64)
        named = groups[:, 1:] @ (1 << np.arange(width)[::-1])
        # Less the moves so far, the current vertex is the highest that has been named.
        highest = np.maximum.accumulate(np.append(current, named - moves))
        reached = highest[:-1] + moves
        is_edge = (named <= reached) & (reached < line.vertices)  # padding goes past the last
        yield named[is_edge], reached[is_edge]
        current = int(highest[-1] + moves[-1])
