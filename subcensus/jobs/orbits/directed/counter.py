"""The sums of all directed roles, one vertex at a time. It is the routine `roles`.

`equations` says what a sum is. Trees and tailed triangles are products of the tallies of the root
and its neighbours. The classes that hold a 4-cycle are listed one by one, around the root.
Below, vertex 0 is the root, and `_Lij` shifts the link from vertex i to vertex j into a code.
"""

from collections.abc import Callable

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import LINK_BITS, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.jobs.orbits.catalog import MAX_K_DIRECTED, orbit_of_code
from subcensus.jobs.orbits.directed.neighbourhood import (
    INNER,
    ROW,
    STEP,
    Neighbourhood,
    clear_neighbourhood,
    list_middles,
    middles_of,
)
from subcensus.jobs.orbits.directed.tallies import KINDS, Tallies, tallies_of
from subcensus.jobs.orbits.exact import Counter, count_rows, warm_counter
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.sums import LOW, add

_L02, _L12, _L03, _L13, _L23 = range(LINK_BITS, 6 * LINK_BITS, LINK_BITS)
_LINK_MASK = (1 << LINK_BITS) - 1
_EDGE_COST = 16 * LIST_COST


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    return count_rows(RoleCounter, workspace, task, timer)


def warm(k: int, directed: bool) -> None:
    warm_counter(RoleCounter, MAX_K_DIRECTED)


class RoleCounter(Counter):
    directed = True

    def __init__(
        self, workspace: Workspace, k: int, timer: TaskTimer, check: Callable[[], object]
    ) -> None:
        graph = workspace.graph
        shared = workspace.shared("roles", lambda: {"all": [*tallies_of(graph.csr, check)]}, timer)
        tallies = Tallies(*shared["all"])
        self._nearby = Neighbourhood.of(graph.csr, len(graph.csr.neighbours) if k == 4 else 0)
        self._known = graph.csr, tallies, orbit_of_code(k, True)
        self._marks = np.zeros(graph.vertices, np.uint8)

    def restart(self) -> None:
        self._nearby.restart()

    def step(self, items: Ints, done: int, quota: int, sums: Ints) -> int:
        _count(*self._known, items, quota, self._nearby, self._marks, sums)
        return int(self._nearby.state[ROW])


@kernel
def _count(
    csr: Csr,
    tallies: Tallies,
    roles: Array,
    vertices: Ints,
    quota: int,
    nearby: Neighbourhood,
    marks: Array,
    all_sums: Ints,
) -> None:
    state, four = nearby.state, len(roles) > 4
    for row in range(state[ROW], len(vertices)):
        root, sums, step = vertices[row], all_sums[row], state[STEP]
        start = word(csr.offsets[root])
        degree = word(csr.offsets[root + 1]) - start
        if step == 0:
            _add_at_vertex(tallies, roles, root, sums)
        listed = 2 * degree + 1 if degree > 1 else 0
        while four and step < listed + degree:
            if step < listed:
                quota -= list_middles(csr, root, step, nearby)
            else:
                _add_hanging(csr, tallies, roles[4], start + step - listed, sums)
                quota -= _EDGE_COST
                if listed:
                    place = step - listed
                    quota -= _add_cycles(csr, tallies, roles[4], root, place, nearby, marks, sums)
            step += 1
            if quota <= 0:
                state[STEP] = step
                return
        if four:
            clear_neighbourhood(csr, root, nearby)
        state[ROW], state[STEP] = row + 1, 0


@inline
def _add_at_vertex(tallies: Tallies, roles: Array, root: int, sums: Ints) -> None:
    degrees, walks, triangles = tallies.degrees[root], tallies.walks[root], tallies.triangles[root]
    for a in range(1, KINDS + 1):
        links = word(degrees[a - 1])
        if not links:
            continue
        add(sums, roles[2, a], 1, links)
        for b in range(1, KINDS + 1):
            fork, forks = a | b << _L02, links * word(degrees[b - 1])
            path, paths = a | b << _L12, word(walks[a - 1, b - 1])
            add(sums, roles[3, fork], 1, forks)
            add(sums, roles[3, path], 1, paths)
            for c in range(1, KINDS + 1):
                closed = word(triangles[a - 1, b - 1, c - 1])
                add(sums, roles[3, fork | c << _L12], 1, closed)
                if len(roles) > 4:
                    add(sums, roles[4, fork | c << _L03], forks, word(degrees[c - 1]))
                    add(sums, roles[4, path | c << _L03], paths, word(degrees[c - 1]))
                    for d in range(1, KINDS + 1 if closed else 0):
                        paw = fork | c << _L12 | d << _L03
                        add(sums, roles[4, paw], closed, word(degrees[d - 1]))


@inline
def _add_hanging(csr: Csr, tallies: Tallies, roles: Array, entry: int, sums: Ints) -> None:
    """The classes in which the root's only link is this one, to vertex 1."""
    link, other = word(csr.links[entry]), csr.neighbours[entry]
    degrees, walks, triangles = (
        tallies.degrees[other],
        tallies.walks[other],
        tallies.triangles[other],
    )
    for a in range(1, KINDS + 1):
        links = word(degrees[a - 1])
        if not links:
            continue
        path = link | a << _L12
        for b in range(1, KINDS + 1):
            add(sums, roles[path | b << _L13], links, word(degrees[b - 1]))
            add(sums, roles[path | b << _L23], 1, word(walks[a - 1, b - 1]))
            for c in range(1, KINDS + 1):
                closed = word(triangles[a - 1, b - 1, c - 1])
                if closed:
                    add(sums, roles[path | b << _L13 | c << _L23], 1, closed)


@inline
def _add_cycles(
    csr: Csr,
    tallies: Tallies,
    roles: Array,
    root: int,
    place: int,
    nearby: Neighbourhood,
    marks: Array,
    sums: Ints,
) -> int:
    """With this neighbour as vertex 2: its tailed triangles, and its 4-cycles with later ones."""
    offsets, neighbours, links = csr
    middles, around = nearby.middles, links[offsets[root] :]
    vertex, base = word(neighbours[offsets[root] + place]), word(around[place]) << _L02
    start, end = middles_of(nearby, vertex)
    for middle in range(start, end):
        other, link = middles[middle] >> LINK_BITS, word(middles[middle] & _LINK_MASK)
        marks[other] = link
        for kind in range(1, KINDS + 1):
            paw = base | word(around[other]) | link << _L12 | kind << _L23
            add(sums, roles[paw], 1, word(tallies.degrees[vertex, kind - 1]))

    first, last = word(offsets[vertex]), word(offsets[vertex + 1]) - 1
    entry, work = last, 0
    while entry >= first and neighbours[unsigned(entry)] >= nearby.state[INNER]:
        far = neighbours[unsigned(entry)]
        if nearby.walks[far] > 1:
            chord = word(around[nearby.places[far] - 1]) if nearby.places[far] else 0
            corner = base | chord << _L03 | word(links[unsigned(entry)]) << _L23
            # This place is among the middles, and ends the part that is read.
            middle = word(nearby.ends[far]) - 1
            while middles[unsigned(middle)] >> LINK_BITS > place:
                other = middles[unsigned(middle)] >> LINK_BITS
                closing = word(middles[unsigned(middle)] & _LINK_MASK) << _L13
                code = corner | word(around[other]) | word(marks[other]) << _L12 | closing
                sums[unsigned(roles[unsigned(code)]), LOW] += 1  # under m² in all
                middle -= 1
                work += 2
        entry -= 1
    for middle in range(start, end):
        marks[middles[middle] >> LINK_BITS] = 0
    return work + last - entry + LIST_COST * (end - start)
