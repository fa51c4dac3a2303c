"""Unbiased estimates of a vertex's row, from sets grown at random around it: `orbit-draws`.

Requires the invariants of `Csr`. A *draw* starts from the vertex, and again and again follows one
of the edges that leave the set, all equally likely. Every connected set around the vertex can come
up, and the chance that it does, in whatever order, is a sum over its connected subsets. Each set on
the way adds the inverse of its chance to its orbit (Horvitz and Thompson), so the mean over draws
is the count. A draw costs the same beside a hub as anywhere else. Degrees are counted, not drawn.
"""

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.codes import link_bits
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import IN, OUT, Csr
from subcensus.graph.graph import Graph, build_graph
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import (
    multiply_high,
    popcount,
    scratch,
    trailing_zeros,
    unsigned,
    word,
)
from subcensus.jit.random import advance, mix
from subcensus.jobs.orbits.catalog import MAX_K_UNDIRECTED, orbit_of_code, orbits_up_to
from subcensus.jobs.orbits.options import columns_of
from subcensus.jobs.orbits.order import vertices_at
from subcensus.jobs.orbits.rows import join_rows, pack_rows
from subcensus.methods.positions import child_origin, root_origin

_K = MAX_K_UNDIRECTED
_SUBSETS = 1 << _K
_DRAWS_PER_STEP = 1 << 13
_CELLS_PER_BATCH = 1 << 17


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    """A row gets all of the task's `draws` or none, and depends only on them and the seed."""
    graph, draws = workspace.graph, task.options["draws"]
    ((first, width),) = task.windows
    vertices = vertices_at(graph.vertices, first, first + width)
    with timer.preparing():
        orbit_of_code(task.k, graph.directed)
    columns = columns_of(task.k, graph.directed, task.classes)
    parts = []
    orbits = len(orbits_up_to(task.k, graph.directed))
    batch, done = max(min(_DRAWS_PER_STEP // draws, _CELLS_PER_BATCH // orbits), 1), 0
    while done < width and not (done and timer.due()):
        means = _means(graph, task.k, vertices[done : done + batch], draws, task.seed, timer)
        parts.append(pack_rows(means[:, columns] if task.classes else means))
        done += len(means)
    cursor = (first + done,) if done < width else None
    return Findings(cursor=cursor, data={"rows": join_rows(parts)})


def warm(k: int, directed: bool) -> None:
    graph = build_graph(np.array([0]), np.array([1]), range(2), directed=False)
    _means(graph, 3, vertices_at(2, 0, 2), 1, 0, TaskTimer())


def _means(graph: Graph, k: int, vertices: Ints, draws: int, seed: int, timer: TaskTimer) -> Floats:
    sums = np.zeros((len(vertices), len(orbits_up_to(k, graph.directed))))
    table, bits = orbit_of_code(k, graph.directed), link_bits(graph.directed)
    for first in range(0, draws, _DRAWS_PER_STEP):
        timer.check()
        span = first, min(first + _DRAWS_PER_STEP, draws), draws
        _draw(graph.csr, bits, table, vertices, seed, span, np.zeros(_SUBSETS), sums)
    sums /= draws
    return sums


@kernel
def _draw(
    csr: Csr,
    bits: int,
    table: Array,
    vertices: Ints,
    seed: int,
    span: tuple[int, int, int],
    flows: Floats,
    sums: Floats,
) -> None:
    """The draws from `span[0]` to `span[1]`, of `span[2]` in all, for each of the vertices."""
    members, linked, exits = scratch(_K), scratch(_K), scratch(_SUBSETS)
    for row in range(len(vertices)):
        root = vertices[row]
        start, end = word(csr.offsets[root]), word(csr.offsets[root + 1])
        if span[0] == 0:
            for entry in range(start, end):
                sums[row, table[2, csr.links[unsigned(entry)]]] += span[2]
        if start == end:
            continue
        # By subset of the members: how many edges leave it, and its chance over that number.
        members[0], exits[1], flows[1] = root, end - start, 1 / (end - start)
        origin = child_origin(root_origin(seed), root)
        for draw in range(span[0], span[1]):
            state, code, linked[0] = child_origin(origin, draw), 0, 0
            for size in range(1, len(table) - 1):
                if exits[(1 << size) - 1] == 0:
                    break
                state, links = _grow(csr, bits, members, linked, size, state)
                code |= links << (bits * size * (size - 1) >> 1)
                chance = _chance(csr, members, linked, size, exits, flows)
                if size > 1:
                    sums[row, table[size + 1, code]] += 1 / chance


@inline
def _grow(
    csr: Csr, bits: int, members: Ints, linked: Ints, size: int, state: int
) -> tuple[int, int]:
    """Add a member. Gives the generator's state, and the member's row of the code."""
    offsets, neighbours, links = csr
    entries = 0
    for member in range(size):
        entries += word(offsets[members[member] + 1]) - word(offsets[members[member]])
    inside, parent, entry, vertex = True, 0, 0, 0
    while inside:
        state = advance(state)
        parent, entry = 0, multiply_high(mix(state), entries) + word(offsets[members[0]])
        while entry >= offsets[members[parent] + 1]:
            entry += word(offsets[members[parent + 1]]) - word(offsets[members[parent] + 1])
            parent += 1
        vertex, inside = word(neighbours[unsigned(entry)]), False
        for member in range(size):
            inside |= members[member] == vertex
    members[size], linked[size], row = vertex, 0, 0
    for member in range(size):
        link = word(links[entry]) if member == parent else _link(csr, bits, members[member], vertex)
        row |= link << member * bits
        linked[size] |= (link != 0) << member
        linked[member] |= (link != 0) << size
    return state, row


@inline
def _link(csr: Csr, bits: int, source: int, target: int) -> int:
    """By bisecting the shorter list, which is the lower vertex's."""
    lower, higher = min(source, target), max(source, target)
    entry = word(csr.offsets[lower])
    length = word(csr.offsets[lower + 1]) - entry
    while length > 1:
        half = length >> 1
        entry += half if csr.neighbours[unsigned(entry + half)] <= higher else 0
        length -= half
    link = word(csr.links[unsigned(entry)]) if csr.neighbours[unsigned(entry)] == higher else 0
    return link if lower == source or bits == 1 else (link & OUT) << 1 | (link & IN) >> 1


@inline
def _chance(
    csr: Csr, members: Ints, linked: Ints, newest: int, exits: Ints, flows: Floats
) -> float:
    """Of all the members together. Fills in the subsets that hold the root and the newest."""
    degree = word(csr.offsets[members[newest] + 1]) - word(csr.offsets[members[newest]])
    chance = 0.0
    for before in range(1, 1 << newest, 2):
        subset = before | 1 << newest
        exits[subset] = exits[before] + degree - 2 * popcount(linked[newest] & before)
        chance, others = 0.0, subset - 1
        while others:
            last = trailing_zeros(others)
            others &= others - 1
            chance += flows[unsigned(subset ^ 1 << last)] * popcount(linked[last] & subset)
        flows[subset] = chance / max(exits[subset], 1)
    return chance
