"""The types of a graph's vertices and edges, in arrays that lie beside its adjacency arrays.

`links[e]`, for the entry e that lists v under u, is the plain link with wider arcs: the arc u→v in
its low `arc_bits`, and in a directed graph the arc v→u above that. An arc is 0 if it is absent, and
else 1 more than the number of its type. So without edge types these are the plain links.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.errors import InputError
from subcensus.graph.csr import Csr, first_above
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.records import Record
from subcensus.type_names import TypeNames

UNION = "&"  # between the types of a pair that is linked several times
MOST_EDGE_TYPES = 2**16 - 1  # so that two arcs fit a link

_OWNER, _COUNT, _LARGEST = range(3)


class TypeColumn(NamedTuple):
    """A type for each vertex or edge of the input, as a place in `names`."""

    names: Sequence[str]
    numbers: Array

    def distinct(self) -> "TypeColumn":
        """The same types, with only the names that are used, each once and sorted."""
        used = np.flatnonzero(np.bincount(self.numbers)).tolist()
        names = sorted({self.names[number] for number in used})
        places = {name: place for place, name in enumerate(names)}
        renumbered = np.array([places.get(name, 0) for name in self.names], np.uint32)
        return TypeColumn(names, renumbered[self.numbers])


class Types(NamedTuple):
    names: TypeNames
    vertices: Array  # uint32, by the kernels' vertex; all 0 without vertex types
    links: Array  # uint32, by entry
    unions: Mapping[str, Sequence[str]] = {}  # the parts of each edge type that is a union

    def redirected(self, csr: Csr, directed: bool) -> "Types":
        """For the same entries, with each edge made two arcs or each pair's arcs made one edge."""
        arcs = self.links & (1 << self.names.arc_bits) - 1
        entries = np.flatnonzero(arcs)
        ends = csr.offsets.searchsorted(entries, "right") - 1, csr.neighbours[entries]
        of_vertices = TypeColumn(self.names.vertex, self.vertices) if self.names.vertex else None
        of_edges = TypeColumn(self.names.edge, arcs[entries] - 1) if self.names.edge else None
        return types_of(csr, directed, of_vertices, ends, of_edges, self.unions)

    def largest_degrees(self, csr: Csr) -> list[Ints]:
        """The most neighbours that any vertex has: of each type, and by each value of an arc."""
        sizes = max(len(self.names.vertex), 1), max(len(self.names.edge), 1) + 1
        of_types, of_arcs = (np.zeros((_LARGEST + 1, size), np.int64) for size in sizes)
        _find_largest(
            csr._replace(links=self.links), self.vertices, self.names.arc_bits, of_types, of_arcs
        )
        return [of_types[_LARGEST], of_arcs[_LARGEST]]

    def to_record(self) -> Record:
        return self._asdict() | {"unions": [*self.unions.items()]}

    @classmethod
    def from_record(cls, record: Record) -> "Types":
        names = TypeNames.of(record["names"])
        return cls(names, record["vertices"], record["links"], dict(record["unions"]))


def types_of(
    csr: Csr,
    directed: bool,
    of_vertices: TypeColumn | None,
    ends: tuple[Array, Array],
    of_edges: TypeColumn | None,
    unions: Mapping[str, Sequence[str]] | None = None,
) -> Types:
    """Vertices and `ends` are in the kernels' numbering. The edges may have loops and repeats.

    Types that nothing has are dropped. `unions` has the parts of edge types that are unions.
    """
    untyped = TypeColumn((), np.zeros(len(csr.offsets) - 1, np.uint32))
    vertex_names, vertices = of_vertices.distinct() if of_vertices else untyped
    if not of_edges:
        links = csr.links.astype(np.uint32)
        return Types(TypeNames(tuple(vertex_names)), frozen(vertices), frozen(links))

    entries = entries_of(csr, *(ends if directed else (np.minimum(*ends), np.maximum(*ends))))
    edge_names, links, parts = _arcs_by_entry(len(csr.links), entries, of_edges, unions or {})
    if len(edge_names) > MOST_EDGE_TYPES:
        raise InputError(
            f"The edges have {len(edge_names):,} types, and the limit is {MOST_EDGE_TYPES:,}. "
            "Choose a column that sorts them into a few kinds.",
            field="edge_types",
        )
    names = TypeNames(tuple(vertex_names), tuple(edge_names))
    _add_mirrors(csr, csr.offsets[:-1].copy(), names.arc_bits * directed, links)
    parts = {name: parts[name] for name in edge_names if name in parts}
    return Types(names, frozen(vertices), frozen(links), parts)


def _arcs_by_entry(
    size: int, entries: Ints, column: TypeColumn, unions: Mapping[str, Sequence[str]]
) -> tuple[Sequence[str], Array, dict[str, list[str]]]:
    """The types, each entry's arc, and the parts of the unions. A loop's entry is -1."""
    arcs, given = np.zeros(size + 1, np.uint32), column.numbers.astype(np.uint32) + 1
    arcs[entries] = given
    # Most entries get one type, so only the edges that disagree with theirs are sorted.
    others = np.flatnonzero((arcs[entries] != given) & (entries >= 0))
    shared = np.tile(entries[others], 2)
    column = TypeColumn(column.names, np.append(given[others], arcs[entries[others]]) - 1)
    firsts, column, parts = _united(shared, column, unions)
    arcs[shared[firsts]] = column.numbers + 1
    used = np.flatnonzero(np.bincount(arcs[:size])[1:])
    names, places = TypeColumn(column.names, used).distinct()
    renumbered = np.zeros(len(column.names) + 1, np.uint32)
    renumbered[used + 1] = places + 1
    return names, renumbered[arcs[:size]], parts


def enter_arcs(
    csr: Csr, sources: Array, targets: Array, numbers: Array, shift: int, links: Array
) -> None:
    """Give distinct arcs their types. `shift` is `arc_bits`, or 0 if the graph is undirected."""
    arcs = numbers.astype(np.uint32) + 1
    links[entries_of(csr, sources, targets)] |= arcs
    links[entries_of(csr, targets, sources)] |= arcs << shift


def _united(
    entries: Ints, column: TypeColumn, unions: Mapping[str, Sequence[str]]
) -> tuple[Ints, TypeColumn, dict[str, list[str]]]:
    """One edge of each entry, the union of that entry's types, and the parts of every union."""
    count = len(column.names)
    keys, edges = np.unique(entries * count + column.numbers, return_index=True)
    entries, numbers = np.divmod(keys, max(count, 1))
    starts = np.flatnonzero(np.diff(entries, prepend=-1))
    sizes, united = np.diff(starts, append=len(keys)), numbers[starts]
    parts = [sorted(unions.get(name, [name])) for name in column.names]
    # Each round adds one more type to every entry that has one left.
    waiting, added = np.flatnonzero(sizes > 1), 1
    while len(waiting):
        steps = united[waiting] * count + numbers[starts[waiting] + added]
        distinct, rows = np.unique(steps, return_inverse=True)
        united[waiting] = len(parts) + rows
        pairs = (divmod(step, count) for step in distinct.tolist())
        parts += [sorted({*parts[so_far], *parts[new]}) for so_far, new in pairs]
        added += 1
        waiting = waiting[sizes[waiting] > added]
    names = [UNION.join(one) for one in parts]
    several = {name: one for name, one in zip(names, parts, strict=True) if len(one) > 1}
    return edges[starts], TypeColumn(names, united), several


def entries_of(csr: Csr, owners: Array, others: Array) -> Ints:
    """The entry that lists each of `others` under its owner, or -1."""
    entries = np.empty(len(owners), np.int64)
    owners, others = (frozen(np.ascontiguousarray(one, np.uint32)) for one in (owners, others))
    _find_entries(csr, owners, others, entries)
    return entries


@kernel
def _find_entries(csr: Csr, owners: Array, others: Array, entries: Ints) -> None:
    for index in range(len(entries)):
        entries[index] = entry_of(csr, word(owners[index]), word(others[index]))


@kernel
def _add_mirrors(csr: Csr, cursors: Array, shift: int, links: Array) -> None:
    """The lists are sorted, so each vertex meets its lower neighbours in the order of its list."""
    for vertex in range(len(cursors)):
        for entry in range(word(cursors[vertex]), word(csr.offsets[vertex + 1])):
            other = csr.neighbours[entry]
            mirror = cursors[other]
            cursors[other] += 1
            forth, back = links[entry], links[mirror]
            links[entry], links[mirror] = forth | back << shift, back | forth << shift


@kernel
def _find_largest(csr: Csr, types: Array, arc_bits: int, of_types: Ints, of_arcs: Ints) -> None:
    for vertex in range(len(types)):
        for entry in range(word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])):
            _count_for(vertex, of_types, word(types[csr.neighbours[entry]]))
            link = word(csr.links[entry])
            for arc in (link & (1 << arc_bits) - 1, link >> arc_bits):
                if arc:
                    _count_for(vertex, of_arcs, arc)


@inline
def _count_for(vertex: int, table: Ints, column: int) -> None:
    table[_COUNT, column] = table[_COUNT, column] * (table[_OWNER, column] == vertex) + 1
    table[_OWNER, column] = vertex
    table[_LARGEST, column] = max(table[_LARGEST, column], table[_COUNT, column])


@inline
def entry_of(csr: Csr, owner: int, other: int) -> int:
    start, end = word(csr.offsets[unsigned(owner)]), word(csr.offsets[unsigned(owner + 1)])
    entry = first_above(csr.neighbours, start, end, other - 1)
    return entry if entry < end and csr.neighbours[unsigned(entry)] == other else -1
