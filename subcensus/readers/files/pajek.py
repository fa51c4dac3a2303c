"""Pajek: *Vertices, then any of *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix.

A network may have several relations, as in `*Arcs :2 "trade"` or a line `2: 1 3`, and a project
file several networks.
"""

import math
import re
from array import array
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.types import TypeColumn
from subcensus.readers.attributes import EdgeValues, VertexValues
from subcensus.readers.files.effort import ENTRIES_PER_STEP, Effort
from subcensus.readers.files.pajek_types import Partition, chosen_partition, parameters
from subcensus.readers.files.parts import ALL, RELATION, Part, chosen_relations, one_graph
from subcensus.readers.files.stream import Stream
from subcensus.readers.files.text import filled_lines, place_of, whole_number
from subcensus.readers.parsed import Parsed, Says, Typing, distinct_names
from subcensus.readers.reading import Reading
from subcensus.readers.tables.cells import weight_of
from subcensus.readers.tables.matrix import nonzero_places
from subcensus.readers.types.values import taken
from subcensus.readers.wording import CUT_OFF, WEIGHTS_IGNORED, bad_graph, bad_line, shown

_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
# What a project file holds beside networks. Each has a *Vertices line of its own.
_OTHER_PARTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_SECTION = re.compile(r"\*\s*([^\s:]*)\s*(.*)")
_RELATION = re.compile(r":\s*([0-9]{1,9})\s*(.*)")
_VERTEX = re.compile(r'(\S+)\s*(?:"(.*?)(?<!\\)"(?!\S)|"(.*)"|(\S*))')
_ARC, _EDGE, _ENTRY = range(3)  # the kinds of link; an entry is a matrix's


def read_pajek(text: Stream, reading: Reading) -> Parsed:
    networks = [*_networks(text, Effort(reading.limits), reading)]
    if not networks:
        raise bad_graph("The Pajek file has no line such as '*Vertices 34'.")
    if len(networks) > 1:
        return one_graph((part for network in networks for part in network.parts()), reading)
    network = networks[0]
    numbers = network.filled_relations()
    names = [network.relations.get(number, "") for number in numbers]
    if len(numbers) == 1:
        names = [names[0] or network.name]
    if network.by_relation:
        reading = replace(reading, part=reading.part or ALL)
    chosen = chosen_relations(names, reading, numbers)
    parsed = network.parsed([numbers[place] for place in chosen.places])
    chosen.report_to(parsed)
    return parsed


def _networks(text: Stream, effort: Effort, reading: Reading) -> Iterator["_Network"]:
    network, section, name, title = None, "", "", ""
    partitions: list[Partition] = []  # of the whole file, if they are wanted
    for number, line in effort.each(filled_lines(text, "%#")):
        if line[0] != "*":
            if network and section == "vertices":
                network.name_vertex(number, line)
            elif network and section in _LINKS:
                network.read_links(number, line.split())
            elif section == "values" and partitions and reading.vertex_types:
                partitions[-1].add(line)
            continue
        if network:
            network.end_section()
        word, rest = _SECTION.match(line).groups()  # type: ignore[union-attr]
        before, section = section, word.lower()
        if section == "vertices" and before in _OTHER_PARTS:
            section = "values"
            partitions += [Partition(before, title, network)] * bool(reading.vertex_types)
        elif section == "vertices":
            network, name = _Network(name, number, rest.split(), effort, reading), ""
            network.partitions = partitions
            yield network
        elif section in _LINKS:
            if network is None:
                raise bad_line(number, "should come after a line such as '*Vertices 34'.")
            network.start_links(section, rest)
        elif section == "network":
            name, network = rest.strip('"'), None
        elif section in _OTHER_PARTS:
            title = rest.strip('"')
        elif section != "description":
            raise bad_line(number, f"starts {shown('*' + word)}, no section of a Pajek network.")
    if network:
        network.end_section()


class _Network:
    def __init__(
        self, name: str, line: int, counts: list[str], effort: Effort, reading: Reading
    ) -> None:
        self.partitions: list[Partition] = []
        self.by_relation = (reading.edge_attribute or "").casefold() == RELATION
        self._reading = reading
        self._vertex_values, self._edge_values = VertexValues(reading), EdgeValues(reading)
        self.name = name
        self.relations: dict[int, str] = {}  # the name of each number
        self._line = line
        self._effort = effort
        self._vertices = whole_number(counts[0] if counts else "", line, "the number of vertices")
        effort.limits.check_vertices(self._vertices)
        self._first_mode = 0  # how many vertices are of the first kind, if there are two
        if len(counts) > 1 and counts[1].isdigit() and counts[1].strip("0"):
            self._first_mode = (place_of(counts[1], line, self._vertices) + 1) % self._vertices
        self._names: dict[int, str] = {}
        self._edges = effort.collector()
        self._weights = array("d")
        # The relation and the kind of each run of edges, and the place at which it starts.
        self._runs: list[tuple[int, int]] = [(1, _EDGE)]
        self._run_starts = [0]
        self._weighted = False
        self._section, self._relation = "", 1
        self._plain_matrices = 0  # those without a relation's number
        self._entries = 0  # read so far of the current matrix

    def name_vertex(self, line: int, text: str) -> None:
        if match := _VERTEX.match(text):
            place = place_of(match[1], line, self._vertices)
            self._effort.found(vertices=place not in self._names)
            self._names[place] = (match[2] or match[3] or match[4] or "").replace('\\"', '"')
            if self._reading.vertex_types:
                self._vertex_values.add(place, parameters(text[match.end() :]))

    def start_links(self, section: str, rest: str) -> None:
        self._section, self._relation, self._entries = section, 1, 0
        name = ""
        if match := _RELATION.match(rest):
            self._relation, name = int(match[1]), match[2].strip('"')
        elif section == "matrix":
            self._relation = self._plain_matrices = self._plain_matrices + 1
        self.relations[self._relation] = name or self.relations.get(self._relation, "")

    def end_section(self) -> None:
        rows, columns = self._matrix_shape()
        if self._section == "matrix" and self._entries < rows * columns:
            raise bad_graph(f"The *Matrix has too few entries for {rows} by {columns}. {CUT_OFF}")
        self._section = ""

    def read_links(self, line: int, words: list[str]) -> None:
        relation = self._relation
        if self._section == "matrix":
            weights, kind = self._read_entries(line, words), _ENTRY
        else:
            if ":" in words[0]:
                number, _, first = words[0].partition(":")
                relation = whole_number(number, line, "the number of a relation") % 2**32
                self.relations.setdefault(relation, "")
                words = [first, *words[1:]] if first else words[1:] or [""]
            weights = self._read_line(line, words)
            kind = _EDGE if self._section[0] == "e" else _ARC
        if (relation, kind) != self._runs[-1]:
            self._runs.append((relation, kind))
            self._run_starts.append(len(self._weights))
        self._weights.extend(weights)
        if self._reading.edge_attribute:
            has_parameters = self._section in ("arcs", "edges") and len(words) > 3
            values = parameters(" ".join(words[2:])) if has_parameters else {}
            self._edge_values.add(values, len(weights))

    def _read_line(self, line: int, words: list[str]) -> list[float]:
        """Add the edges of a line, and give their weights."""
        source = place_of(words[0], line, self._vertices)
        if self._section.endswith("list"):
            # A minus sign marks a negative tie.
            targets = [place_of(word.lstrip("-"), line, self._vertices) for word in words[1:]]
            self._edges.fan(source, targets)
            weights = [-1.0 if word[0] == "-" else 1.0 for word in words[1:]]
            self._weighted = self._weighted or -1 in weights
            return weights
        if len(words) < 2:
            raise bad_line(line, f"lacks one end of its edge. {CUT_OFF}")
        self._edges.join(source, place_of(words[1], line, self._vertices))
        if len(words) == 2:
            return [1.0]
        self._weighted = True
        weight = weight_of(words[2])
        return [1.0 if math.isnan(weight) else weight]  # a colour or a time may come in its place

    def _read_entries(self, line: int, words: list[str]) -> list[float]:
        rows, columns = self._matrix_shape()
        if self._entries + len(words) > rows * columns:
            raise bad_line(line, f"has more entries than a matrix of {rows} by {columns}.")
        places = nonzero_places(words, line)
        for place in places:
            row, column = divmod(self._entries + place, columns)
            self._edges.join(row, self._first_mode + column)
        self._entries += len(words)
        self._effort.spend(len(words) // ENTRIES_PER_STEP)
        weights = [weight_of(words[place]) for place in places]
        self._weighted = self._weighted or bool({*weights} - {1})
        return weights

    def _matrix_shape(self) -> tuple[int, int]:
        return self._first_mode or self._vertices, self._vertices - self._first_mode

    def filled_relations(self) -> list[int]:
        return np.unique(self._by_edge()[0]).tolist() or [1]

    def _by_edge(self) -> Array:
        """The relation of each edge, above its kind."""
        lengths = np.diff([*self._run_starts, len(self._weights)])
        return np.repeat(np.array(self._runs, np.uint32).T, lengths, axis=1)

    def parts(self) -> Iterator[Part]:
        numbers = self.filled_relations()
        if self.by_relation:
            yield Part(partial(self.parsed, numbers), self.name, self._line)
            return
        for number in numbers:
            relation = f": {self.relations[number] or number}" if len(numbers) > 1 else ""
            yield Part(partial(self.parsed, [number]), self.name + relation, self._line)

    def parsed(self, relations: Collection[int]) -> Parsed:
        self._effort.limits.check_vertices(self._vertices, len(self._edges))
        ids = range(1, self._vertices + 1)
        parsed = self._edges.parsed("pajek", ids)
        relation_of, kinds = self._by_edge()
        kept = np.isin(relation_of, [*relations])
        parsed.sources, parsed.targets = parsed.sources[kept], parsed.targets[kept]
        self._give_edge_types(parsed, relation_of, kept)
        self._give_vertex_types(parsed)
        kinds = kinds[kept]
        if self._weighted or _ENTRY in kinds:
            parsed.weights = np.frombuffer(self._weights, np.float64)[kept]
        if self._names:
            names = [self._names.get(place, "") for place in range(self._vertices)]
            parsed.labels, parsed.notes = distinct_names(ids, names)
        parsed.notes += [WEIGHTS_IGNORED] * self._weighted
        if self._first_mode:
            parsed.keep_apart(self._first_mode)
        if not len(kinds) or (kinds != _ENTRY).any():
            undirected = kinds == _EDGE
            section = "*Edges only" if undirected.all() else "*Arcs"
            parsed.declare_each(undirected, f"the file has {section}")
        elif self._first_mode:
            parsed.declare(False, "the matrix joins two kinds of vertex")
        else:
            parsed.says = Says.MATRIX
        return parsed

    def _give_edge_types(self, parsed: Parsed, relation_of: Array, kept: Array) -> None:
        if not self._reading.edge_attribute:
            return
        described = Parsed("pajek", kept, kept, ())  # a parameter is never the weight
        self._edge_values.give_to(described)
        parsed.attributes = [RELATION, *described.attributes]
        if described.edge_types:
            parsed.edge_types = taken(described.edge_types, kept)
        elif self.by_relation:
            numbers, places = np.unique(relation_of[kept], return_inverse=True)
            names = [self.relations.get(number) or str(number) for number in numbers.tolist()]
            parsed.edge_types = TypeColumn(names, places.astype(np.uint32))

    def _give_vertex_types(self, parsed: Parsed) -> None:
        if not (wanted := self._reading.vertex_types):
            return
        self._vertex_values.give_to(parsed)
        fitting = [one for one in self.partitions if one.size == self._vertices]
        parsed.vertex_attributes[:0] = [one.name or one.kind for one in fitting]
        if partition := chosen_partition(fitting, wanted, self):
            parsed.typing = Typing(np.arange(self._vertices), partition.values.column())
