"""Pajek: *Vertices, then any of *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix."""

import re

import numpy as np

from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines, place_of, whole_number
from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Collector, Parsed, Says, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.tables.matrix import nonzero_places
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, shown

_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
# What a project file holds beside networks. Each has a *Vertices line of its own.
_OTHER_PARTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)(?<!\\)"(?!\S)|"(.*)"|(\S*))')


def read_pajek(text: Stream, reading: Reading) -> Parsed:
    limits = reading.limits
    network = _Network(limits)
    for number, line in filled_lines(text, "%#"):
        if line[0] == "*":
            network.start(number, line[1:].split() or [""])
        else:
            network.read(number, line)
    return network.parsed()


class _Network:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._edges = Collector(limits)
        self._undirected = bytearray()
        self._names: dict[int, str] = {}
        self._vertices = -1
        self._first_mode = 0  # how many vertices are of the first kind, if there are two
        self._section = ""
        self._sections: set[str] = set()
        self._entries = 0  # read so far of the current matrix
        self._weighted = False

    def start(self, line: int, words: list[str]) -> None:
        self._check_matrix_is_whole()
        section = words[0].lower()
        if section in _OTHER_PARTS or (self._section == "other" and section == "vertices"):
            section = "other"
        elif section == "vertices":
            self._declare_vertices(line, words[1:])
        elif section in _LINKS and self._vertices < 0:
            raise bad_line(line, "should come after a line such as '*Vertices 34'.")
        elif section not in (*_LINKS, "network", "description"):
            raise bad_line(line, f"starts {shown('*' + words[0])}, no section of a Pajek network.")
        self._section, self._entries = section, 0

    def _declare_vertices(self, line: int, counts: list[str]) -> None:
        if self._vertices >= 0:
            raise bad_line(line, "starts a second network. Save each in a file of its own.")
        self._vertices = whole_number(counts[0] if counts else "", line, "the number of vertices")
        self._limits.check_vertices(self._vertices)
        if len(counts) > 1 and counts[1].isdigit():
            self._first_mode = place_of(counts[1], line, self._vertices) + 1

    def read(self, line: int, text: str) -> None:
        section = self._section
        if section == "vertices" and (match := _VERTEX.match(text)):
            name = match[2] or match[3] or match[4] or ""
            self._names[place_of(match[1], line, self._vertices)] = name.replace('\\"', '"')
        elif section in _LINKS:
            self._sections.add(section)
            before = len(self._edges)
            self._read_links(line, text.split())
            self._undirected += bytes([section[0] == "e"]) * (len(self._edges) - before)

    def _read_links(self, line: int, words: list[str]) -> None:
        if self._section == "matrix":
            rows, columns = self._matrix_shape()
            if self._entries + len(words) > rows * columns:
                raise bad_line(line, f"has more entries than a matrix of {rows} by {columns}.")
            for place in nonzero_places(words, line):
                row, column = divmod(self._entries + place, columns)
                self._edges.join(row, self._first_mode + column)
            self._entries += len(words)
            self._weighted = self._weighted or not {"0", "1"}.issuperset(words)
            return
        source = place_of(words[0], line, self._vertices)
        if self._section.endswith("list"):
            # A minus sign marks a negative tie.
            targets = [place_of(word.lstrip("-"), line, self._vertices) for word in words[1:]]
            self._edges.fan(source, targets)
        elif len(words) < 2:
            raise bad_line(line, f"lacks one end of its edge. {CUT_OFF}")
        else:
            self._edges.join(source, place_of(words[1], line, self._vertices))
            self._weighted = self._weighted or len(words) > 2

    def _matrix_shape(self) -> tuple[int, int]:
        return self._first_mode or self._vertices, self._vertices - self._first_mode

    def _check_matrix_is_whole(self) -> None:
        rows, columns = self._matrix_shape()
        if self._section == "matrix" and self._entries < rows * columns:
            raise bad_graph(f"The *Matrix has too few entries for {rows} by {columns}. {CUT_OFF}")

    def parsed(self) -> Parsed:
        self._check_matrix_is_whole()
        if self._vertices < 0:
            raise bad_graph("The Pajek file has no line such as '*Vertices 34'.")
        self._limits.check_vertices(self._vertices, len(self._edges))
        ids = range(1, self._vertices + 1)
        parsed = self._edges.parsed("pajek", ids)
        if self._names:
            names = [self._names.get(place, "") for place in range(self._vertices)]
            parsed.labels, parsed.notes = distinct_names(ids, names)
        parsed.notes += [WEIGHTS_IGNORED] * self._weighted
        if self._sections == {"matrix"} and self._first_mode:
            parsed.declare(False, "the matrix joins two kinds of vertex")
        elif self._sections == {"matrix"}:
            parsed.says = Says.MATRIX
        else:
            undirected = np.frombuffer(self._undirected, bool)
            section = "*Edges only" if undirected.all() else "*Arcs"
            parsed.declare_each(undirected, f"the file has {section}")
        return parsed
