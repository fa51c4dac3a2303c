"""The table of traits of a graph, in time that is linear in its edges, and in short steps.

It can be made for the subgraph of the vertices from `first` on, which are those of highest degree.
Lists are sorted, so a vertex's neighbours in that subgraph are the end of its list.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.engine.routines import Steps
from subcensus.graph.csr import IN, OUT, Csr
from subcensus.graph.graph import Graph
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import prefetch, widen
from subcensus.jobs.census.zeros.traits import ENDLESS, MOST, traits_of_links

_STEP = 1 << 17  # entries and vertices
_AHEAD = 8  # places in the queue, at which a vertex's list is fetched
_HEAD, _TAIL, _ROOT = range(3)


class _Part(NamedTuple):
    """A subgraph. All arrays beside it are indexed by a vertex's number less `first`."""

    csr: Csr
    first: int
    starts: Array  # uint32: where its entries begin in each list
    queue: Array  # int32: room for every vertex


def table_of_graph(graph: Graph, first: int = 0) -> Steps[Array]:
    size = graph.vertices - first
    part = _Part(graph.csr, first, np.empty(size, np.uint32), np.empty(size, np.int32))
    links = np.zeros((OUT | IN, size), np.int32)  # by link, less 1
    done = 0
    while done < size:
        done = _count_links(part, done, links)
        yield
    out, into, mutual = links
    degrees = out + into + mutual
    cores = yield from _core_numbers(part, degrees.copy())
    sides, members, odd = yield from _components(part)
    walks = (yield from _longest_walks(part, into + mutual)) if graph.directed else cores

    at_level: Array = np.zeros((1, MOST + 1), np.int64)
    for run in _runs(size):
        own, other = members[sides[run]], members[sides[run] ^ 1]
        others = own + other - 1
        smaller = np.where(odd[sides[run] >> 1], ENDLESS, np.minimum(own, other).clip(0, MOST - 1))
        traits = [degrees[run], cores[run], others, others - degrees[run], smaller]
        if graph.directed:
            traits += [*traits_of_links(*links[:, run]), walks[run]]
        at_level = at_level + [np.bincount(one.clip(0, MOST), None, MOST + 1) for one in traits]
        yield
    return at_level[:, :0:-1].cumsum(axis=1)[:, ::-1].clip(0, MOST).astype(np.uint8)


def has_odd_cycle(graph: Graph) -> Steps[bool]:
    """Whether the graph is not bipartite, whichever way its arcs point."""
    part = _Part(graph.csr, 0, graph.csr.offsets[:-1].copy(), np.empty(graph.vertices, np.int32))
    _, _, odd = yield from _components(part, until_odd=True)
    return bool(odd.any())


def _runs(size: int) -> Iterator[slice]:
    return (slice(at, at + _STEP) for at in range(0, size + 1, _STEP))


def _core_numbers(part: _Part, left: Array) -> Steps[Array]:
    """At each level, the vertices that have only so many neighbours `left` are peeled off."""
    cores = np.full(len(left), MOST, np.uint8)
    for level in range(MOST):
        yield from _peel_all(part, OUT | IN, left, level, cores, rise=0)
    return cores


def _longest_walks(part: _Part, arcs_in: Array) -> Steps[Array]:
    """Sources are peeled off. What remains lies on a cycle, or after one."""
    lengths = np.full(len(arcs_in), ENDLESS, np.uint8)
    yield from _peel_all(part, OUT, arcs_in, 0, lengths, rise=1)
    return lengths


def _peel_all(
    part: _Part, along: int, left: Array, level: int, marks: Array, rise: int
) -> Steps[None]:
    """Remove every vertex that has `level` links `left`, or comes to have as others are removed.

    The first are marked with `level`, and each later one with `rise` more than the vertex that
    took its last link. The marks in the queue never fall, so that vertex has the highest.
    """
    seeds = np.flatnonzero(left == level)
    part.queue[: len(seeds)], marks[seeds] = seeds, level
    places = np.array([0, len(seeds)])
    while places[_HEAD] < places[_TAIL]:
        _peel(part, along, left, level, marks, rise, places)
        yield


def _components(part: _Part, until_odd: bool = False) -> Steps[tuple[Array, Array, Array]]:
    """Each vertex's side, how many vertices each side has, and which roots have an odd cycle.

    The two sides of the component whose search began at r are 2r and 2r + 1.
    """
    size = len(part.starts)
    sides, members = np.full(size, -1, np.int32), np.zeros(2 * size, np.int32)
    odd, places = np.zeros(size, bool), np.zeros(3, np.int64)
    while places[_HEAD] < size and not (until_odd and odd[places[_ROOT]]):
        _search(part, sides, members, odd, places)
        yield
    return sides, members, odd


@kernel
def _count_links(part: _Part, vertex: int, links: Array) -> int:
    """Also sets `starts`. Gives the vertex to go on from."""
    csr, work = part.csr, 0
    while vertex < len(part.starts) and work < _STEP:
        least = widen(csr.offsets[part.first + vertex])
        start = end = widen(csr.offsets[part.first + vertex + 1])
        while start > least and csr.neighbours[start - 1] >= part.first:
            start -= 1
            links[csr.links[start] - 1, vertex] += 1
        part.starts[vertex] = start
        vertex, work = vertex + 1, work + end - start + 1
    return vertex


@kernel
def _peel(
    part: _Part, along: int, left: Array, level: int, marks: Array, rise: int, places: Ints
) -> None:
    csr, queue, work = part.csr, part.queue, 0
    head, tail = places[_HEAD], places[_TAIL]
    while head < tail and work < _STEP:
        if head + _AHEAD < tail:
            prefetch(csr.neighbours, part.starts[queue[head + _AHEAD]])
        vertex = queue[head]
        start, end = widen(part.starts[vertex]), widen(csr.offsets[part.first + vertex + 1])
        for entry in range(start, end):
            if csr.links[entry] & along:
                neighbour = widen(csr.neighbours[entry]) - part.first
                left[neighbour] -= 1
                if left[neighbour] == level:
                    marks[neighbour] = min(marks[vertex] + rise, MOST - 1)
                    queue[tail] = neighbour
                    tail += 1
        head, work = head + 1, work + end - start + 1
    places[_HEAD], places[_TAIL] = head, tail


@kernel
def _search(part: _Part, sides: Array, members: Array, odd: Array, places: Ints) -> None:
    """A breadth-first search, which puts a new neighbour on the other side."""
    csr, queue, work = part.csr, part.queue, 0
    head, tail, root = places[_HEAD], places[_TAIL], places[_ROOT]
    while head < len(sides) and work < _STEP:
        if head == tail:
            while sides[root] >= 0:
                root += 1
            sides[root], queue[tail] = 2 * root, root
            tail += 1
        if head + _AHEAD < tail:
            prefetch(csr.neighbours, part.starts[queue[head + _AHEAD]])
        vertex = queue[head]
        side = sides[vertex]
        members[side] += 1
        start, end = widen(part.starts[vertex]), widen(csr.offsets[part.first + vertex + 1])
        for entry in range(start, end):
            neighbour = widen(csr.neighbours[entry]) - part.first
            if sides[neighbour] < 0:
                sides[neighbour], queue[tail] = side ^ 1, neighbour
                tail += 1
            elif sides[neighbour] == side:
                odd[root] = True
        head, work = head + 1, work + end - start + 1
    places[_HEAD], places[_TAIL], places[_ROOT] = head, tail, root
