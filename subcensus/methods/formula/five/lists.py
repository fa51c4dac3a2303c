"""The adjacency lists as the loops read them: split at their owner, with triangles on each entry.

Requires the invariants of `Csr`. A vertex's *higher* neighbours have at least its degree, so it has
under √(2m) of them. The loops read a hub's whole list only while that hub or a larger one is the
*root*, which is why a hub's many small neighbours never cost the square of their number.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import Csr, first_above, spans
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import keep_loops_scalar, prefetch, unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.stepping import over_vertices
from subcensus.records import Record

_LOOKAHEAD = 4  # vertices between the request for a list and its use
_MOST_PARTS = 32  # in which workers share the counting of triangles
_NEIGHBOUR, _VISIT = 1, 2


class Lists(NamedTuple):
    offsets: Array
    neighbours: Array
    uppers: Array  # uint32 by vertex: the entry of its first higher neighbour
    triangles: Array  # uint32 by entry


class Root(NamedTuple):
    """The vertex in work. A *place* is an index in its list."""

    vertex: int
    start: int  # the entry of place 0
    degree: int
    lower: int  # how many lower neighbours it has, which is the place of the first higher one


@inline
def root_at(lists: Lists, vertex: int) -> Root:
    start = word(lists.offsets[unsigned(vertex)])
    lower = word(lists.uppers[unsigned(vertex)]) - start
    return Root(vertex, start, word(lists.offsets[unsigned(vertex + 1)]) - start, lower)


@inline
def neighbour_at(lists: Lists, entry: int) -> int:
    return word(lists.neighbours[unsigned(entry)])


@inline
def degree_of(lists: Lists, vertex: int) -> int:
    return word(lists.offsets[unsigned(vertex + 1)]) - word(lists.offsets[unsigned(vertex)])


@inline
def triangles_on(lists: Lists, entry: int) -> int:
    return word(lists.triangles[unsigned(entry)])


@inline
def higher_entries(lists: Lists, vertex: int) -> tuple[int, int]:
    return word(lists.uppers[unsigned(vertex)]), word(lists.offsets[unsigned(vertex + 1)])


@inline
def request_lists(lists: Lists, starts: Array, vertices: Array, at: int, end: int) -> None:
    """Start loading the lists, from `starts`, of the vertices soon after `vertices[at]`."""
    later = word(vertices[unsigned(min(at + 2 * _LOOKAHEAD, end - 1))])
    prefetch(starts, later)
    prefetch(lists.offsets, later)
    soon = vertices[unsigned(min(at + _LOOKAHEAD, end - 1))]
    prefetch(lists.neighbours, word(starts[soon]))


def shared_lists(workspace: Workspace, timer: TaskTimer, check: Callable[..., object]) -> Lists:
    """The workers of a host share the work, and the result. They call a `checker` as they go."""
    csr = workspace.graph.csr
    uppers = workspace.shared("uppers", lambda: _uppers_of(csr), timer)["uppers"]
    runs = spans(csr.offsets)
    stride = -(-len(runs) // _MOST_PARTS)
    cuts = [*(first for first, _ in runs[::stride]), len(uppers)]
    builds = {
        f"triangles-{first}-{end}": partial(_triangles_of, csr, uppers, range(first, end), check)
        for first, end in pairwise(cuts)
    }
    parts = [part["triangles"] for part in workspace.shared_parts(builds, timer)]
    whole = workspace.shared("triangles", lambda: {"triangles": np.concatenate(parts)}, timer)
    return Lists(csr.offsets, csr.neighbours, uppers, whole["triangles"])


def _uppers_of(csr: Csr) -> Record:
    uppers = np.empty(len(csr.offsets) - 1, np.uint32)
    _find_uppers(csr, uppers)
    return {"uppers": uppers}


def _triangles_of(csr: Csr, uppers: Array, vertices: range, check: Callable[..., object]) -> Record:
    """On the entries of these vertices. It writes no others, so workers can share the vertices."""
    triangles = np.empty(csr.offsets[vertices.stop] - csr.offsets[vertices.start], np.uint32)
    lists = Lists(csr.offsets, csr.neighbours, uppers, frozen(triangles[:0]))
    cells, first_entry = np.zeros(len(uppers), np.uint32), int(csr.offsets[vertices.start])
    check = partial(check, int(csr.offsets[vertices.stop]) / max(len(csr.neighbours), 1))
    over_vertices(_count_triangles, vertices, check, lists, cells, triangles, first_entry)
    return {"triangles": triangles}


@kernel
def _find_uppers(csr: Csr, uppers: Array) -> None:
    for vertex in range(len(uppers)):
        start, end = word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])
        uppers[vertex] = first_above(csr.neighbours, start, end, vertex)


@kernel
def _count_triangles(
    lists: Lists, cells: Array, triangles: Array, first_entry: int, first: int, end: int, quota: int
) -> int:
    """An edge between two neighbours of the root is a triangle on the root's edges to both.

    A cell has _NEIGHBOUR if its vertex is one, plus _VISIT for each edge that came up to it.
    """
    keep_loops_scalar()
    for vertex in range(first, end):
        if quota <= 0:
            return vertex
        start, stop = word(lists.offsets[vertex]), word(lists.offsets[vertex + 1])
        for entry in range(start, stop):
            cells[lists.neighbours[unsigned(entry)]] = _NEIGHBOUR
        for entry in range(start, stop):
            request_lists(lists, lists.uppers, lists.neighbours, entry, len(lists.neighbours))
            near = neighbour_at(lists, entry)
            found = word(cells[unsigned(near)]) // _VISIT
            cells[unsigned(near)] = 0
            low, high = higher_entries(lists, near)
            for far in range(low, high if entry + 1 < stop else low):
                cell = word(cells[lists.neighbours[unsigned(far)]])
                cells[lists.neighbours[unsigned(far)]] = cell + _VISIT
                found += cell & _NEIGHBOUR
            triangles[unsigned(entry - first_entry)] = found
            quota -= LIST_COST + high - low
        quota -= 1
    return end
