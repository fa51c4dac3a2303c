"""The orbits: the positions in a class that its symmetries cannot tell apart, and their order.

The order is that of an answer's columns. Stored answers refer to it, so it never changes.
"""

import functools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations, product

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import decode, encode, link_bits, mfinder_number, row_offset
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.names import digit_edges
from subcensus.classes.spelling import Edge
from subcensus.records import Record

MAX_K_UNDIRECTED = 5
MAX_K_DIRECTED = 4

# Pržulj's graphlets G0 to G29 (Bioinformatics 23, 2007), and the orbit of each of their vertices.
_GRAPHLETS = {
    "01": (0, 0),
    "01 02": (2, 1, 1),
    "01 02 12": (3, 3, 3),
    "01 03 12": (5, 5, 4, 4),
    "03 13 23": (6, 6, 6, 7),
    "01 03 12 23": (8, 8, 8, 8),
    "03 12 13 23": (9, 10, 10, 11),
    "01 02 03 12 23": (13, 12, 13, 12),
    "01 02 03 12 13 23": (14, 14, 14, 14),
    "01 04 12 23": (16, 17, 16, 15, 15),
    "04 13 23 34": (18, 19, 19, 21, 20),
    "04 14 24 34": (22, 22, 22, 22, 23),
    "01 02 04 12 23": (26, 25, 26, 24, 24),
    "04 12 13 23 34": (27, 29, 29, 30, 28),
    "04 14 23 24 34": (31, 31, 32, 32, 33),
    "01 04 12 23 34": (34, 34, 34, 34, 34),
    "01 13 14 23 24": (35, 38, 36, 37, 37),
    "01 12 13 14 23 24": (39, 42, 41, 40, 40),
    "01 04 14 23 24 34": (43, 43, 43, 43, 44),
    "01 13 14 23 24 34": (45, 47, 46, 48, 48),
    "02 03 04 12 13 14": (50, 50, 49, 49, 49),
    "01 03 04 12 23 34": (53, 51, 51, 53, 52),
    "03 04 13 14 23 24 34": (54, 54, 54, 55, 55),
    "04 12 13 14 23 24 34": (56, 57, 57, 57, 58),
    "01 04 12 13 14 23 34": (59, 61, 59, 60, 60),
    "02 03 04 12 13 14 24": (63, 63, 64, 62, 64),
    "01 03 04 13 14 23 24 34": (66, 66, 65, 67, 67),
    "01 03 04 12 14 23 24 34": (68, 68, 68, 68, 69),
    "01 03 04 12 13 14 23 24 34": (70, 71, 70, 71, 71),
    "01 02 03 04 12 13 14 23 24 34": (72, 72, 72, 72, 72),
}
# ORCA's edge orbits (Hočevar and Demšar, J. Stat. Softw. 71, 2016), by the orbits of the two ends.
_EDGE_ENDS = """
    1-2 3-3 4-5 5-5 6-7 8-8 9-11 10-10 10-11 12-13 13-13 14-14
    15-16 16-17 18-20 19-21 20-21 22-23 24-26 25-26 26-26 27-28 28-30 29-29 29-30 31-33 32-32 32-33
    34-34 35-38 36-37 37-38 39-42 40-41 40-42 41-42 43-43 43-44 45-47 46-48 47-48 48-48 49-50 51-51
    51-53 52-53 53-53 54-55 55-55 56-58 57-57 57-58 59-60 59-61 60-60 60-61 62-63 63-64 64-64 65-67
    66-66 66-67 67-67 68-68 68-69 70-71 71-71 72-72
"""
_PAIRS = {"u2-6": "edge", "d2-2": "arc", "d2-6": "mutual-pair"}
# By whether a vertex has one-way arcs out, and in.
_ROLES = {(True, False): "source", (False, True): "sink", (True, True): "relay"}


@dataclass(frozen=True)
class Orbit:
    """One column of an answer: the `positions` among the vertices that a class's `edges` join.

    The `positions` of an edge orbit are places in `edges`.
    """

    name: str
    class_id: str
    class_name: str | None
    edges: tuple[Edge, ...]
    positions: tuple[int, ...]

    @property
    def size(self) -> int:
        """The number of vertices in the class."""
        return max(map(max, self.edges)) + 1

    def to_dict(self) -> Record:
        return vars(self) | {"edges": [*map(list, self.edges)], "positions": list(self.positions)}


@functools.cache
def orbits_up_to(k: int, directed: bool, of: str = "vertices") -> tuple[Orbit, ...]:
    """Those of the classes of up to k vertices, the smaller classes first."""
    if of == "edges":
        return tuple(_edge_orbits(k))
    smaller = orbits_up_to(k - 1, directed) if k > 2 else ()
    return (*smaller, *(_roles(k) if directed else _przulj_orbits(k)))


def roots_of(orbit: Orbit, of: str) -> tuple[int, ...]:
    """A vertex of the class that is in this orbit, or the ends of such an edge."""
    return orbit.edges[orbit.positions[0]] if of == "edges" else orbit.positions[:1]


@functools.cache
def orbit_of_code(k: int, directed: bool, of: str = "vertices") -> Array:
    """By size and code, the column of vertex 0 or of the edge from 0 to 1; -1 if there is none."""
    table = np.full((k + 1, 1 << row_offset(k, link_bits(directed))), -1, np.int16)
    for column, orbit in enumerate(orbits_up_to(k, directed, of)):
        roots = roots_of(orbit, of)
        others = [vertex for vertex in range(orbit.size) if vertex not in roots]
        for first, rest in product(permutations(roots), permutations(others)):
            place = {vertex: at for at, vertex in enumerate(first + rest)}
            code = encode([(place[u], place[v]) for u, v in orbit.edges], directed)
            table[orbit.size, code] = column
    return frozen(table)


@functools.cache
def spanning_copies(k: int, directed: bool, of: str = "vertices") -> Ints:
    """[i, j]: the ways to drop edges from orbit i's class that leave its root in orbit j.

    So a row of induced counts, times this matrix, is the row of non-induced counts.
    """
    orbits, table = orbits_up_to(k, directed, of), orbit_of_code(k, directed, of)
    copies, codes = np.zeros((len(orbits), len(orbits)), np.int64), np.arange(table.shape[1])
    for column, orbit in enumerate(orbits):
        columns = table[orbit.size]
        inside = columns[codes & ~np.argmax(columns == column) == 0]
        copies[column] = np.bincount(inside[inside >= 0], minlength=len(orbits))
    return frozen(copies)


def _przulj_orbits(k: int) -> Iterator[Orbit]:
    for text, numbers in _GRAPHLETS.items():
        if len(numbers) != k:
            continue
        edges = digit_edges(text)
        place = min(
            permutations(range(k)), key=lambda p: mfinder_number(_moved(edges, p), k, False)
        )
        for number in sorted(set(numbers)):
            positions = sorted(place[vertex] for vertex in range(k) if numbers[vertex] == number)
            class_id, name, listed = _describe(k, False, encode(_moved(edges, place), False))
            yield Orbit(f"o{number}", class_id, name, listed, tuple(positions))


def _edge_orbits(k: int) -> Iterator[Orbit]:
    of_vertices = orbits_up_to(k, False)
    for number, ends in enumerate(_EDGE_ENDS.split()):
        one, other = map(int, ends.split("-"))
        if other < len(of_vertices):
            pairs = {*product(of_vertices[one].positions, of_vertices[other].positions)}
            edges = enumerate(of_vertices[one].edges)
            places = tuple(at for at, (u, v) in edges if pairs & {(u, v), (v, u)})
            yield replace(of_vertices[one], name=f"e{number}", positions=places)


def _roles(k: int) -> Iterator[Orbit]:
    codes = all_classes(k, True).tolist()
    for code in sorted(codes, key=lambda code: mfinder_number(decode(code, k, True), k, True)):
        class_id, name, arcs = _describe(k, True, code)
        own = set(arcs)
        symmetries = [p for p in permutations(range(k)) if all((p[u], p[v]) in own for u, v in own)]
        groups = sorted({tuple(sorted({p[vertex] for p in symmetries})) for vertex in range(k)})
        roles = [_role(own, group[0]) for group in groups]
        uses = Counter(roles)
        for group, role in zip(groups, roles, strict=True):
            suffix = f"-{group[0]}" if uses[role] > 1 else ""
            yield Orbit(f"{name or class_id}:{role}{suffix}", class_id, name, arcs, group)


def _role(arcs: set[Edge], vertex: int) -> str:
    targets = {target for source, target in arcs if source == vertex}
    sources = {source for source, target in arcs if target == vertex}
    one_way = _ROLES.get((bool(targets - sources), bool(sources - targets)))
    return "-".join(filter(None, ["mutual" if targets & sources else None, one_way]))


def _describe(k: int, directed: bool, code: int) -> tuple[str, str | None, tuple[Edge, ...]]:
    shape = GraphClass(k, directed, code)
    return shape.id, _PAIRS.get(shape.id) or shape.name, tuple(shape.edges)


def _moved(edges: list[Edge], place: tuple[int, ...]) -> list[Edge]:
    return [(place[u], place[v]) for u, v in edges]
