"""The t/v/e form of subgraph matchers and miners.

A line `t …` starts a graph, `v ID LABEL …` lists a vertex and `e U V …` an edge. The t line gives
the numbers of vertices and edges (`t 5 6`), an id (`t # 0`), or an id and the vertices (`t 0 5`).
"""

from collections.abc import Iterator

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.files.effort import Effort
from subcensus.readers.files.numbered import first_letters, rows_where, whole_ends
from subcensus.readers.files.parts import Part, one_graph
from subcensus.readers.files.stream import Stream
from subcensus.readers.numbering import Numbering
from subcensus.readers.parsed import Parsed, Typing
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import is_count
from subcensus.readers.tables.ends import Columns
from subcensus.readers.tables.fields import Dialect, Fields, Row, Splitter
from subcensus.readers.tables.numbers import weights_of
from subcensus.readers.tables.spelling import with_labels
from subcensus.readers.tables.type_columns import TextTypes
from subcensus.readers.types.values import asks_for_unnamed
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_line, counted, listed

_TITLE, _VERTEX, _EDGE = b"tve"
_VERTEX_LABEL, _EDGE_LABEL = 2, 3
# Setting up a graph costs as much as this many lines would in Python.
_STEPS_PER_GRAPH = 50


def read_tve(text: Stream, reading: Reading) -> Parsed:
    return one_graph(_graphs(text, reading), reading)


def _graphs(text: Stream, reading: Reading) -> Iterator[Part]:
    effort = Effort(reading.limits)
    graph, first = _Graph(None, effort, reading), True
    for fields in Splitter(Dialect()).batches(text):
        letters = first_letters(fields)
        strange = ~np.isin(letters, (_TITLE, _VERTEX, _EDGE))
        if strange.any():
            raise bad_line(fields.lines[strange.argmax()], "should start with t, v or e.")
        done = 0
        for row in np.flatnonzero(letters == _TITLE).tolist():
            effort.spend(_STEPS_PER_GRAPH)
            graph.add(fields.part(done, row), letters[done:row])
            if graph.has_content:
                yield graph.part(first)
                first = False
            graph = _Graph(next(fields.part(row, row + 1).rows()), effort, reading)
            done = row + 1
        graph.add(fields.part(done), letters[done:])
    if graph.has_content:
        yield graph.part(first)


class _Graph:
    def __init__(self, title: Row | None, effort: Effort, reading: Reading) -> None:
        self._title = title
        self._effort = effort
        self._reading = reading
        self._numbering = Numbering()
        self._listed: list[Array] = [np.empty(0, np.uint32)]
        self._ends: list[Array] = [np.empty(0, np.uint32)]
        self._weights: list[Array] = [np.empty(0)]
        self._labelled = False
        self._vertex_types = (
            TextTypes(_VERTEX_LABEL) if asks_for_unnamed(reading.vertex_types) else None
        )
        self._edge_types = None
        if asks_for_unnamed(reading.edge_attribute):
            self._edge_types = TextTypes(_EDGE_LABEL, signs=bool(reading.signs))
        # A miner's file may end in `t # -1`, which starts no graph.
        self._sizes = [int(cell) for cell in title.cells[1:] if is_count(cell)] if title else []

    @property
    def has_content(self) -> bool:
        return bool(self._numbering.count) or len(self._sizes) == 2

    def add(self, fields: Fields, letters: Array) -> None:
        if not len(letters):
            return
        vertices, edges = (rows_where(fields, letters == kind) for kind in (_VERTEX, _EDGE))
        self._effort.found(len(vertices.lines), len(edges.lines))
        self._listed.append(self._numbering.number(whole_ends(vertices, Columns(1, 1)).keys)[::2])
        self._ends.append(self._numbering.number(whole_ends(edges, Columns(1, 2)).keys))
        self._labelled |= bool((np.diff(edges.starts) > _EDGE_LABEL).any())
        if self._reading.weighs:
            self._weights.append(weights_of(edges, _EDGE_LABEL))
        for types, rows in ((self._vertex_types, vertices), (self._edge_types, edges)):
            if types:
                types.add(rows)

    def part(self, first: bool) -> Part:
        return Part(lambda: self._parsed(first), line=self._title.line if self._title else None)

    def _parsed(self, first: bool) -> Parsed:
        ends = np.concatenate(self._ends)
        is_listed = np.zeros(self._numbering.count, bool)
        is_listed[vertices := np.concatenate(self._listed)] = True
        typing = Typing(vertices, self._vertex_types.column()) if self._vertex_types else None
        self._check_sizes(int(is_listed.sum()), len(ends) // 2, first)
        parsed = with_labels("tve", ends[::2], ends[1::2], self._numbering, typing)
        parsed.edge_types = self._edge_types.column() if self._edge_types else None
        parsed.vertex_attributes = ["label"]
        parsed.attributes = ["label"] * bool(self._labelled and self._reading.edge_attribute)
        if is_listed.any() and not is_listed.all() and len(parsed.labels) == len(is_listed):
            unlisted = np.flatnonzero(~is_listed)
            parsed.warnings.append(
                f"Edges name {counted(len(unlisted), 'vertex', 'vertices')} that the file does "
                f"not list ({listed(parsed.labels[int(v)] for v in unlisted)}), which were added."
            )
        parsed.notes += ["The labels of the vertices were ignored."] * (typing is None)
        parsed.notes += [WEIGHTS_IGNORED] * self._labelled
        if self._reading.weighs and self._labelled:
            parsed.weights = np.concatenate(self._weights)
        return parsed

    def _check_sizes(self, vertices: int, edges: int, first: bool) -> None:
        if self._title is None or len(self._sizes) != 2 or self._sizes == [vertices, edges]:
            return
        # `t 5 5` at the top of a file gives both sizes, and not an id.
        if self._sizes[1] == vertices and not (first and self._sizes[0] == vertices):
            return
        if [vertices, edges] == [self._sizes[0], 2 * self._sizes[1]]:  # each is listed both ways
            return
        raise bad_line(
            self._title.line,
            f"declares {self._sizes[0]:,} vertices and {self._sizes[1]:,} edges, but "
            f"{vertices:,} and {edges:,} follow. {CUT_OFF}",
        )
