"""Candidate layouts of a small connected graph. A point is a complex number; a row is a layout.

Every step here treats all vertices alike, so a layout that starts with one of the graph's
symmetries keeps it. The starts are therefore drawn symmetric, and relaxed all at once.
"""

import cmath
import random
from collections.abc import Sequence

import numpy as np

from subcensus.arrays import Array
from subcensus.classes.isomorphisms import isomorphisms, neighbour_sets

_STARTS = 24
_FREE_STARTS = 6  # in case no symmetry can be drawn well
_AUTOMORPHISMS_TRIED = 12
_RELAX_STEPS = 50
_PUSH_STEPS = 14
_BEND = 0.72  # distances grow more slowly than hops, which curls long paths to fill a square
_ELBOW_ROOM = 0.42  # between a vertex and an edge, in edge lengths
_PUSH = 0.45
TINY = 1e-9


def candidates(edges: Sequence[tuple[int, int]], k: int) -> Array:
    """Relaxed layouts; the same with vertices pushed off edges; and each one's order on a ring,
    also around a vertex that is linked to all."""
    ends = np.array(edges).T
    hops = _hops(ends, k)
    lengths = hops**_BEND
    relaxed = _relax(np.vstack([_tour(hops), _starts(edges, k)]), lengths, _RELAX_STEPS)
    pushed = relaxed
    for _ in range(_PUSH_STEPS):
        pushed = _push_off_edges(_relax(pushed, lengths, 1), ends)
    angles = np.angle(relaxed).round(6)
    hubs = np.eye(k, dtype=bool)[hops.max(axis=1) == 1][:1]
    wheels = [_ring(np.where(hub, np.inf, angles), k - 1) * ~hub for hub in hubs]
    return np.concatenate([_ring(angles, k), *wheels, relaxed, pushed])


def offsets_from_edges(layouts: Array, ends: Array) -> tuple[Array, Array]:
    """For each layout, vertex and edge: the way from the edge's nearest point to the vertex, and
    how far along the edge that point is, from 0 to 1."""
    first = layouts[:, None, ends[0]]
    along = layouts[:, None, ends[1]] - first
    away = layouts[:, :, None] - first
    share = (away * (along.conj() / (abs(along) ** 2 + TINY))).real.clip(0, 1)
    return away - share * along, share


def incidence(ends: Array, k: int) -> Array:
    """Whether each vertex is an end of each edge."""
    return (np.arange(k)[:, None, None] == ends).any(axis=1)


def _ring(angles: Array, places: int) -> Array:
    return np.exp(2j * np.pi * angles.argsort(axis=1, kind="stable").argsort(axis=1) / places)


def _hops(ends: Array, k: int) -> Array:
    hops = np.full((k, k), float(k))
    hops[ends[0], ends[1]] = hops[ends[1], ends[0]] = 1
    np.fill_diagonal(hops, 0)
    for via in range(k):
        hops = np.minimum(hops, hops[:, via, None] + hops[via])
    return hops


def _relax(layouts: Array, lengths: Array, steps: int) -> Array:
    """Stress majorisation: bring every pair of vertices nearer to its wanted distance."""
    k = len(lengths)
    weights = (1 - np.eye(k)) / (lengths + np.eye(k)) ** 2
    # Adding a constant makes the Laplacian invertible, and keeps the centre at 0.
    solve = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1)
    pull = weights * lengths
    for _ in range(steps):
        apart = layouts[:, :, None] - layouts[:, None, :]
        layouts = (apart * (pull / (abs(apart) + TINY))).sum(axis=2) @ solve
    return layouts


def _push_off_edges(layouts: Array, ends: Array) -> Array:
    k = layouts.shape[1]
    away, share = offsets_from_edges(layouts, ends)
    gap = abs(away)
    force = away * ((_ELBOW_ROOM - gap).clip(0) * ~incidence(ends, k) / (gap + _ELBOW_ROOM / 10))
    first, second = np.eye(k)[ends]
    recoil = (force * (1 - share)).sum(axis=1) @ first + (force * share).sum(axis=1) @ second
    return layouts + _PUSH * (force.sum(axis=2) - recoil)


def _tour(hops: Array) -> Array:
    """A ring in the order of a walk from a far vertex to ever the nearest new one."""
    walk = [int(hops.sum(axis=1).argmax())]
    while left := [vertex for vertex in range(len(hops)) if vertex not in walk]:
        walk.append(min(left, key=hops[walk[-1]].__getitem__))
    return _ring(np.argsort([walk]), len(walk))


def _starts(edges: Sequence[tuple[int, int]], k: int) -> Array:
    # Only `random()` is used, since Python promises its stream for ever.
    draw = random.Random(0)
    symmetries = _symmetries(edges, k, draw)
    starts = []
    for index in range(_STARTS):
        points = [complex(draw.random() - 0.5, draw.random() - 0.5) for _ in range(k)]
        if symmetries and index >= _FREE_STARTS:
            _impose(points, *symmetries[index % len(symmetries)])
        starts.append(points)
    return np.array(starts)


def _impose(points: list[complex], cycles: list[list[int]], mirror: bool) -> None:
    for cycle in cycles:
        first = points[cycle[0]]
        if len(cycle) == 1:
            points[cycle[0]] = 1j * first.imag if mirror else 0
        for step, vertex in enumerate(cycle[1:], 1):
            turn = cmath.exp(2j * cmath.pi * step / len(cycle))
            points[vertex] = -first.conjugate() if mirror else first * turn


def _symmetries(
    edges: Sequence[tuple[int, int]], k: int, draw: random.Random
) -> list[tuple[list[list[int]], bool]]:
    """Automorphisms that a mirror (True) or a turn (False) can show: one of each cycle pattern."""
    graph = neighbour_sets(edges, k)
    found: dict[object, tuple[list[list[int]], bool]] = {}
    for attempt in range(_AUTOMORPHISMS_TRIED):
        # Trying the last image first tends to move the most vertices.
        order = sorted(range(k), key=lambda v: draw.random() if attempt else -v)
        power = step = next(isomorphisms(graph, graph, order))
        while len(cycles := _cycles(power)) < k:
            sizes = sorted(map(len, cycles))
            pattern = tuple(
                sorted((len(c), graph[c[0]] >> c[-1] & 1, graph[c[0]].bit_count()) for c in cycles)
            )
            if sizes[-1] == 2:
                found.setdefault((pattern, True), (cycles, True))
            if len(set(sizes[sizes[0] == 1 :])) == 1:
                found.setdefault((pattern, False), (cycles, False))
            power = tuple(step[image] for image in power)
    return list(found.values())


def _cycles(permutation: tuple[int, ...]) -> list[list[int]]:
    cycles: list[list[int]] = []
    left = set(permutation)
    while left:
        cycle = [min(left)]
        while permutation[cycle[-1]] != cycle[0]:
            cycle.append(permutation[cycle[-1]])
        cycles.append(cycle)
        left -= set(cycle)
    return cycles
