"""Graphs of any size whose whole census has a closed form.

A *blueprint* has a few *parts*, each made of equal cliques. A link between two parts joins every
vertex of one to every vertex of the other. The class of a vertex set then depends only on how many
vertices it takes from which cliques, so a class's count is a sum of products of binomials.

Two hubs with 100 common neighbours, for example, are the parts `hub`, `other` and `shared`, of 1,
1 and 100 cliques of one vertex. A diamond takes 1, 1 and 2 of them: 1 · 1 · C(100, 2) ways.
"""

import functools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.parse import parse_class
from subcensus.errors import InputError
from subcensus.graph.graph import Graph, build_graph

Pick = tuple[int, ...]  # how many vertices a set takes from each clique of a part, the most first


class Part(NamedTuple):
    """In a directed graph, a clique has an arc from each vertex to every later one."""

    cliques: int = 1
    size: int = 1


class Blueprint(NamedTuple):
    parts: Mapping[str, Part]
    links: str  # as "hub>leaves hub>other"; an undirected graph ignores the direction
    copies: int = 1


def edges_of(blueprints: Sequence[Blueprint]) -> Ints:
    """Of all copies of all blueprints, side by side."""
    edges, first = [], 0
    for parts, links, copies in blueprints:
        vertices = sum(part.cliques * part.size for part in parts.values())
        one = _edges({name: [part.size] * part.cliques for name, part in parts.items()}, links)
        edges += [one + first + copy * vertices for copy in range(copies)]
        first += copies * vertices
    return np.concatenate(edges)


def graph_of(blueprints: Sequence[Blueprint], directed: bool) -> Graph:
    edges = edges_of(blueprints)
    return build_graph(edges[:, 0], edges[:, 1], range(edges.max() + 1), directed=directed)


def census_of(blueprints: Sequence[Blueprint], k: int, directed: bool) -> dict[str, int]:
    """The count of each class that occurs, by id."""
    counts: Counter[str] = Counter()
    for parts, links, copies in blueprints:
        for picks, ways in _sets(list(parts.values()), k):
            if class_id := _class_of(tuple(zip(parts, picks, strict=True)), links, directed):
                counts[class_id] += copies * ways
    return dict(counts)


def _edges(cliques: Mapping[str, Sequence[int]], links: str) -> Ints:
    """`cliques` has the sizes of each part's cliques."""
    edges, members, first = [np.zeros((0, 2), np.int64)], {}, 0
    for name, sizes in cliques.items():
        members[name] = range(first, first + sum(sizes))
        for start, size in zip(accumulate(sizes, initial=first), sizes, strict=False):
            if size > 1:
                edges.append(start + np.column_stack(np.triu_indices(size, 1)))
        first += sum(sizes)
    for link in links.split():
        pairs = product(*(members[name] for name in link.split(">")))
        edges.append(np.array(list(pairs), np.int64).reshape(-1, 2))
    return np.concatenate(edges)


@functools.cache
def _class_of(picks: tuple[tuple[str, Pick], ...], links: str, directed: bool) -> str | None:
    """None if such a set is not connected."""
    k = sum(sum(pick) for _, pick in picks)
    try:
        return parse_class(_edges(dict(picks), links), k, directed).id
    except InputError:
        return None


def _sets(parts: Sequence[Part], k: int) -> list[tuple[tuple[Pick, ...], int]]:
    """Each way to take k vertices, as a pick from each part, with the number of such sets."""
    sets: list[tuple[tuple[Pick, ...], int, int]] = [((), 1, k)]  # and the vertices left to take
    for place, part in enumerate(parts, 1):
        sets = [
            ((*picks, pick), ways * more, left - taken)
            for picks, ways, left in sets
            for taken in ([left] if place == len(parts) else range(left + 1))
            for pick, more in _ways(part, taken)
        ]
    return [(picks, ways) for picks, ways, _ in sets]


@functools.cache
def _ways(part: Part, vertices: int) -> list[tuple[Pick, int]]:
    """Each pick of that many vertices, with the number of sets that make it."""
    ways = []
    for pick in _picks(vertices, part.size, part.cliques):
        orders = math.prod(map(math.factorial, Counter(pick).values()))
        within = math.prod(math.comb(part.size, one) for one in pick)
        ways.append((pick, math.perm(part.cliques, len(pick)) // orders * within))
    return ways


def _picks(vertices: int, size: int, cliques: int) -> Iterator[Pick]:
    if not vertices:
        yield ()
    elif cliques:
        for most in range(1, min(vertices, size) + 1):
            yield from ((most, *rest) for rest in _picks(vertices - most, most, cliques - 1))
