"""What every reader gives: edges as they were written, and what the input says about them."""

import re
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.labels import Labels
from subcensus.graph.types import TypeColumn
from subcensus.readers.limits import Limits
from subcensus.readers.types.values import taken
from subcensus.readers.wording import counted, listed

# An integer that is written the one way that Python would write it, and fits 64 bits.
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


class Says(Enum):
    """What the input says about direction."""

    NOTHING = auto()
    DIRECTED = auto()
    UNDIRECTED = auto()
    DIRECTED_UNLESS_MIRRORED = auto()  # SNAP calls a list of both arcs of each edge directed
    ARCS_BY_CUSTOM = auto()  # the same, though only the layout suggests it
    MATRIX = auto()  # the same, and an entry's mirror is no repeat of it


class Typing(NamedTuple):
    """The types that vertices are given. A vertex may be given several, or none."""

    vertices: Array
    column: TypeColumn


@dataclass
class Parsed:
    format: str
    sources: Array  # places in `labels`
    targets: Array
    labels: Sequence[Hashable]
    says: Says = Says.NOTHING
    reason: str = ""  # where it says so
    two_way: Array | None = None  # for each edge, whether it is two arcs in a directed graph
    weights: Array | None = None  # float64 for each edge, and NaN where it has none
    weight_name: str = ""  # of their column or attribute; a matrix's entries have no name
    attributes: list[str] = field(default_factory=list)  # the names that `weight` could take
    two_mode: bool = False  # whether the two kinds of vertex have been kept apart already
    ends_in_columns: bool = False  # whether a label is a vertex only by standing in a table's row
    end_names: tuple[str, str] = ("row", "column")  # what `two_mode` calls the two kinds
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing_is_quoted: bool = False  # whether the input sets the label "NA" apart from a bare NA
    edge_types: TypeColumn | None = None  # for `signs`, the values that have them
    end_types: tuple[TypeColumn, ...] = ()  # by edge, those of its source and of its target
    typing: Typing | None = None  # from the vertices' attribute
    vertex_attributes: list[str] = field(default_factory=list)  # what `vertex_types` could name
    sides: Array | None = None  # by vertex, whether it is of the second of two kinds

    def declare(self, directed: bool, reason: str) -> None:
        self.says = Says.DIRECTED if directed else Says.UNDIRECTED
        self.reason = reason

    def declare_each(self, undirected: Array, reason: str) -> None:
        """Take the direction from the edges. One arc among them makes the graph directed."""
        self.declare(not undirected.all(), reason)
        if undirected.any() and not undirected.all():
            self.two_way = undirected

    def keep_edges(self, kept: Array | slice) -> None:
        self.sources, self.targets = self.sources[kept], self.targets[kept]
        self.two_way = None if self.two_way is None else self.two_way[kept]
        self.weights = None if self.weights is None else self.weights[kept]
        self.edge_types = self.edge_types and taken(self.edge_types, kept)
        self.end_types = tuple(taken(column, kept) for column in self.end_types)

    def keep_apart(self, first: int) -> None:
        """Say that the `first` few vertices are of one kind, and the rest of the other."""
        self.two_mode, self.sides = True, np.arange(len(self.labels)) >= first

    def add_mirrors(self) -> None:
        """Make each edge that goes both ways two arcs."""
        if self.two_way is not None:
            back = np.flatnonzero(self.two_way & (self.sources != self.targets))
            count, self.two_way = len(self.sources), None
            self.keep_edges(np.append(np.arange(count), back))
            self.sources[count:], self.targets[count:] = self.targets[back], self.sources[back]

    def merge_vertices(self, keys: Iterable[Hashable]) -> list[int]:
        """Make one vertex of those with equal keys, and give the place of the first of each.

        The caller sets the labels.
        """
        numbers: dict[Hashable, int] = {}
        merged = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.uint32)
        if len(numbers) < len(merged):
            self.sources, self.targets = merged[self.sources], merged[self.targets]
        firsts = np.unique(merged, return_index=True)[1]
        self.typing = self.typing and Typing(merged[self.typing.vertices], self.typing.column)
        self.sides = None if self.sides is None else self.sides[firsts]
        return firsts.tolist()


class Collector:
    """Gathers edges from a reader written in Python, within the limits."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.numbers: dict[Hashable, int] = {}
        self._sources = array("I")
        self._targets = array("I")

    def __len__(self) -> int:
        return len(self._sources)

    def vertex(self, label: Hashable) -> int:
        number = self.numbers.get(label)
        if number is None:
            number = self.numbers[label] = len(self.numbers)
            if number > self.limits.edges:
                self.limits.check_vertices(number + 1)
        return number

    def edge(self, source: Hashable, target: Hashable) -> None:
        self.join(self.vertex(source), self.vertex(target))

    def join(self, source: int, target: int) -> None:
        self._sources.append(source)
        self._targets.append(target)
        if len(self._sources) > self.limits.edges:
            self.limits.check_edges(len(self._sources))

    def fan(self, source: int, targets: Sequence[int]) -> None:
        self.limits.check_edges(len(self) + len(targets))
        self._sources.extend(array("I", [source]) * len(targets))
        self._targets.extend(targets)

    def parsed(self, format: str, labels: Sequence[Hashable] | None = None) -> Parsed:
        """The edges so far. The labels are by default the text that was given for the vertices."""
        sources, targets = (np.frombuffer(e, np.uint32) for e in (self._sources, self._targets))
        if labels is None:
            labels = packed_labels([*map(str, self.numbers)])
        return Parsed(format, sources, targets, labels)

    def parsed_with_names(self, format: str, names: Mapping[str, str]) -> Parsed:
        """The same, where the file lists its vertices: `names` has a name or "" for each id."""
        ids = [*map(str, self.numbers)]
        labels, notes = distinct_names(ids, [names.get(id, "") for id in ids])
        parsed = self.parsed(format, labels)
        parsed.notes += notes
        if names and (unlisted := [id for id in ids if id not in names]):
            parsed.warnings.append(
                f"Edges name {counted(len(unlisted), 'vertex', 'vertices')} that the file does "
                f"not list ({listed(unlisted)}), which were added."
            )
        return parsed


def packed_labels(texts: Sequence[str]) -> Labels:
    """Integers if every label is one, else the text as it stands."""
    if all(map(PLAIN_INTEGER.fullmatch, texts)):
        return Labels(np.fromiter(map(int, texts), np.int64, len(texts)))
    return Labels.of_text(texts)


def distinct_names(ids: Iterable[object], names: Sequence[str]) -> tuple[Labels, list[str]]:
    """Labels for vertices that have an id and perhaps a name, and a note if names are shared."""
    pairs = [(str(id), name or str(id)) for id, name in zip(ids, names, strict=True)]
    uses = Counter(name for _, name in pairs)
    if len(uses) == len(pairs):
        return packed_labels([*uses]), []
    labels = [name if uses[name] == 1 else f"{name} ({id})" for id, name in pairs]
    if len(set(labels)) < len(labels):
        labels = [f"{name} ({id})" for id, name in pairs]
    shared = listed(name for name, count in uses.items() if count > 1)
    return Labels.of_text(labels), [f"Vertices that share a name ({shared}) have their id added."]


def two_sides(names: tuple[str, str], ids: tuple[Iterable[object], Iterable[object]]) -> Labels:
    """Labels for a bipartite graph whose sides are numbered apart."""
    sides = zip(names, ids, strict=True)
    return Labels.of_text([f"{name} {id}" for name, side in sides for id in side])
