"""Where the vertices of a class go in its drawing.

The undirected skeleton is laid out once, so directed classes of one shape look alike: of many
candidates the one with few crossings, much room and most symmetry is taken and stood upright.
No edge runs through a vertex, because candidates without `CLEARANCE` are refused and a ring,
which is always among them, has it.
"""

import functools
from itertools import islice

import numpy as np

from subcensus.arrays import Array
from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import decode, encode
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.isomorphisms import isomorphisms, neighbour_sets
from subcensus.classes.layout_search import TINY, candidates, incidence, offsets_from_edges

# Lengths are in halves of the drawing's side.
CLEARANCE = 0.18  # from a vertex to any edge but its own; a ring of ten has 0.19
SPACING = 0.42  # between vertices
_SHORTEST_ARROW = 0.58
_AMPLE_CLEARANCE = 0.5
_AMPLE_SPACING = 0.9
_AMPLE_ARROW = 1.4
_SAME_PLACE = 0.03
_WIDEST_STRETCH = 1.35

# What each fault or merit weighs, in crossings of a sparse graph.
_CRAMPED_EDGE = 5.0
_CRAMPED_VERTICES = 3.0
_CRAMPED_ARROWS = 8.0
_UNEVEN_EDGES = 5.0
_ANY_SYMMETRY = 3.0
_DOUBLED_SYMMETRY = 0.5
_REFUSED = 1e3

_TRIANGLE = (-1 + 0.866j, 1 + 0.866j, -0.866j)
_KINDS_OF_AXIS = 2  # no plane figure has more
_PLACEMENTS_TRIED = 240
_SKELETONS_KEPT = 4096
_DIGITS = 3  # scores are rounded, so that a processor's last bits decide nothing


def layout(shape: GraphClass) -> list[complex]:
    """Each vertex's place, x + iy with y downwards, both from -1 to 1."""
    k, arcs = shape.k, shape.edges
    if len({frozenset(arc) for arc in arcs}) < k - 1:
        return _apart(arcs)
    if not shape.directed:
        return list(_stances(k, shape.code, False)[0])
    skeleton = canonical_code(encode(arcs, False), k, False)
    maps = isomorphisms(neighbour_sets(arcs, k), neighbour_sets(decode(skeleton, k, False), k))
    images = list(islice(maps, _PLACEMENTS_TRIED))
    options = [_place_arcs(arcs, images, places) for places in _stances(k, skeleton, True)]
    return max(options, key=lambda option: option[0])[1]


def _apart(arcs: list[tuple[int, int]]) -> list[complex]:
    """A disconnected triad: its link, if it has one, is the base of a triangle."""
    order = [*dict.fromkeys([*(arcs[0] if arcs else ()), *range(len(_TRIANGLE))])]
    return [_TRIANGLE[order.index(vertex)] for vertex in range(len(order))]


def _place_arcs(
    arcs: list[tuple[int, int]], images: list[tuple[int, ...]], places: tuple[complex, ...]
) -> tuple[bool, list[complex]]:
    """Whether the arrows can mirror each other, and the places that best do that and then make
    them point down and to the right."""
    vertices = range(len(places))
    opposite = [min(vertices, key=lambda v: abs(places[v] + z.conjugate())) for z in places]

    def merit(image: tuple[int, ...]) -> tuple[bool, float]:
        placed = {(image[u], image[v]) for u, v in arcs}
        flow = sum(places[v] - places[u] for u, v in placed)
        mirrored = placed == {(opposite[u], opposite[v]) for u, v in placed}
        return mirrored, round(flow.imag + flow.real / 10, _DIGITS)

    best = max(images, key=merit)
    return merit(best)[0], [places[place] for place in best]


@functools.lru_cache(_SKELETONS_KEPT)
def _stances(k: int, code: int, arrows: bool) -> list[tuple[complex, ...]]:
    """The layout of an undirected class, in each way that it can stand, the best first."""
    edges = decode(code, k, False)
    ends = np.array(edges).T
    layouts = candidates(edges, k)
    layouts -= layouts.mean(axis=1, keepdims=True)
    faults = _faults(layouts, ends, arrows).round(_DIGITS)
    rows = np.unique(faults, return_index=True)[1]
    layouts, faults = layouts[rows], faults[rows]
    mirrors, axes = _symmetries(layouts, ends, mirror=True)
    turns, _ = _symmetries(layouts, ends, mirror=False)
    order = np.maximum(mirrors.sum(axis=1) + turns.sum(axis=1), 1)
    best = np.argmin(faults - _ANY_SYMMETRY * (order > 1) - _DOUBLED_SYMMETRY * np.log2(order))
    stances = _upright(layouts[best], ends, axes[best][mirrors[best]])
    return [tuple(_widened(points).tolist()) for points in stances]


def _faults(layouts: Array, ends: Array, arrows: bool) -> Array:
    k = layouts.shape[1]
    apart = abs(layouts[:, :, None] - layouts[:, None, :])
    # No side of the bounding box is longer than the diameter, however the layout is turned.
    scale = 2 / (apart.max(axis=(1, 2)) + TINY)
    spacing = scale * apart[:, ~np.eye(k, dtype=bool)].min(axis=1)
    gaps = abs(offsets_from_edges(layouts, ends)[0])
    clearance = scale * gaps[:, ~incidence(ends, k)].min(axis=1)
    lengths = scale[:, None] * apart[:, ends[0], ends[1]]
    shaft = lengths.min(axis=1) if arrows else _AMPLE_ARROW
    return (
        # In a dense graph one crossing more is hardly seen.
        _crossings(layouts, ends) * min(k / ends.shape[1], 1) ** 2 * 2
        + _CRAMPED_EDGE * (1 - clearance / _AMPLE_CLEARANCE).clip(0)
        + _CRAMPED_VERTICES * (1 - spacing / _AMPLE_SPACING).clip(0)
        + _CRAMPED_ARROWS * np.maximum(1 - shaft / _AMPLE_ARROW, 0)
        + _UNEVEN_EDGES * lengths.std(axis=1) / (lengths.mean(axis=1) + TINY)
        + _REFUSED * ((clearance < CLEARANCE) | (spacing < SPACING) | (shaft < _SHORTEST_ARROW))
    )


def _crossings(layouts: Array, ends: Array) -> Array:
    first = layouts[:, ends[0], None]
    along = layouts[:, ends[1], None] - first
    side = (along.conj() * (layouts[:, None, :] - first)).imag  # of each edge, for each vertex
    straddles = side[:, :, ends[0]] * side[:, :, ends[1]] < -TINY
    return (straddles & straddles.transpose(0, 2, 1)).sum(axis=(1, 2)) / 2


def _symmetries(layouts: Array, ends: Array, *, mirror: bool) -> tuple[Array, Array]:
    """Whether the mirroring or turn that takes the outermost vertex to each vertex leaves the
    picture as it was, and the direction of that mirror's axis."""
    count, k = layouts.shape
    layouts = layouts / (abs(layouts).max(axis=1, keepdims=True) + TINY)
    moved = layouts.conj() if mirror else layouts
    outermost = moved[np.arange(count), abs(moved).argmax(axis=1)]
    turn = np.exp(1j * (np.angle(layouts) - np.angle(outermost)[:, None]))
    misses = abs((turn[:, :, None] * moved[:, None, :])[..., None] - layouts[:, None, None, :])
    image = misses.argmin(axis=3)
    linked = np.zeros((k, k), bool)
    linked[ends[0], ends[1]] = linked[ends[1], ends[0]] = True
    holds = (
        (abs(layouts) > 1 - _SAME_PLACE)
        & (misses.min(axis=3) < _SAME_PLACE).all(axis=2)
        & linked[image[..., ends[0]], image[..., ends[1]]].all(axis=2)
    )
    return holds, np.sqrt(turn)


def _upright(points: Array, ends: Array, axes: Array) -> Array:
    """The points filling the square, with each kind of mirror axis vertical, or an edge level."""
    along = points[ends[1]] - points[ends[0]]
    turns = 1j / axes if len(axes) else abs(along) / along
    turns = np.concatenate([turns, -turns])[:, None]
    turned = points * turns
    x, y = turned.real, turned.imag
    turned -= (x.min(axis=1) + x.max(axis=1) + 1j * (y.min(axis=1) + y.max(axis=1)))[:, None] / 2
    turned /= np.maximum(np.ptp(x, axis=1), np.ptp(y, axis=1))[:, None] / 2
    slopes = along / abs(along) * turns
    level = (abs(slopes.imag) < _SAME_PLACE).sum(axis=1)
    plumb = (abs(slopes.real) < _SAME_PLACE).sum(axis=1)
    # Among equals, a picture stands on its broad side.
    merit = level + plumb / 2 + turned.imag.mean(axis=1)
    both_ways = merit.round(_DIGITS).reshape(2, -1)
    rows = both_ways.argmax(axis=0) * both_ways.shape[1] + np.arange(both_ways.shape[1])
    kinds = np.unique(-both_ways.max(axis=0), return_index=True)[1]
    return turned[rows[kinds[: _KINDS_OF_AXIS if len(axes) else 1]]]


def _widened(points: Array) -> Array:
    """Give a slim picture more of the square. One that is nearly square keeps its proportions."""
    x, y = (
        along * (_WIDEST_STRETCH if along.max() * _WIDEST_STRETCH < 1 else 1)
        for along in (points.real, points.imag)
    )
    return x + 1j * y
