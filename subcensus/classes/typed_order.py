"""The order of a typed class's vertices: as in its shape, and then with the least types.

A shape's symmetries allow several orders. The canonical one has the least vertex types, and among
those the least edge types, by the shape's sorted edges. Types are numbered as their text is sorted,
so this is the order of a class's id. Both lists are the digits of one *key*.

The search fills the places from the first, trying the vertex with the least key so far before the
others. It gives up a branch whose key is no less than the best, and of twins it tries only one.

The same search fits a class to a pattern. The digits that the pattern names must then come out so.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.canonical import canonical_codes, unpack_code
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.classes.coding import (
    Coding,
    link_start,
    low_bits,
    row_start,
    turned,
    without_types,
)
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import popcount, scratch, trailing_zeros

NO_FIT = 0  # in place of a code; no connected class has it

_PLACE_BITS = 4
_K = MAX_K_UNDIRECTED
_PAIRS = _K * _K
_NO_KEY = 2**63 - 1


class Fitted(NamedTuple):
    codes: Ints
    orders: Ints  # the vertex that has come to each place, for `vertices_by_place`


def shapes_of(codes: Array, k: int, coding: Coding) -> Ints:
    """The canonical code of each code's shape."""
    distinct, rows = np.unique(without_types(codes, k, coding), return_inverse=True)
    return canonical_codes(distinct, k, coding.directed)[rows]


def classes_of(codes: Array, k: int, coding: Coding) -> Ints:
    """The canonical code of each code of a connected graph, typed or plain."""
    if coding.is_plain:
        return canonical_codes(codes, k, coding.directed)
    return fit(codes, shapes_of(codes, k, coding), k, coding).codes


def fit(
    codes: Array, shapes: Ints, k: int, coding: Coding, named: int = 0, mask: int = 0
) -> Fitted:
    """Lay each code over its shape, in the least order that has the bits `named` under `mask`."""
    fitted = Fitted(*np.empty((2, len(codes)), np.int64))
    codes, shapes = (frozen(np.ascontiguousarray(one, np.int64)) for one in (codes, shapes))
    _fit_all(codes, shapes, k, coding, named, mask, fitted)
    return fitted


def vertices_by_place(orders: Ints, k: int) -> Ints:
    """[code, place], from `Fitted.orders`."""
    return orders[:, None] >> np.arange(k) * _PLACE_BITS & (1 << _PLACE_BITS) - 1


class Small(NamedTuple):
    """A graph of k vertices, in arrays on the stack."""

    targets: Ints  # by vertex, as sets of bits
    sources: Ints
    types: Ints  # of a shape: where the key has each vertex's digit
    links: Ints  # [from, to]; of a shape: where the key has each arc's digit


@kernel
def _fit_all(
    codes: Ints, shapes: Ints, k: int, coding: Coding, named: int, mask: int, fitted: Fitted
) -> None:
    graph = Small(scratch(_K), scratch(_K), scratch(_K), scratch(_PAIRS))
    shape = Small(scratch(_K), scratch(_K), scratch(_K), scratch(_PAIRS))
    for index in range(len(codes)):
        if index == 0 or shapes[index] != shapes[index - 1]:
            _unpack_shape(shapes[index], k, coding, shape)
        unpack_typed(codes[index], k, coding, graph)
        fitted.codes[index], fitted.orders[index] = _search(graph, shape, k, coding, named, mask)


@inline
def _unpack_shape(code: int, k: int, coding: Coding, shape: Small) -> None:
    directed = coding.link_bits > coding.arc_bits
    unpack_code(code, k, 1 + directed, shape.targets, shape.sources)
    shift = 0
    for source in range(k - 1, -1, -1):
        for target in range(k - 1, -1, -1):
            shape.links[source * _K + target] = shift
            is_listed = shape.targets[source] >> target & (directed | (source < target))
            shift += coding.arc_bits * is_listed
    for vertex in range(k):
        shape.types[vertex] = shift + (k - 1 - vertex) * coding.vertex_bits


@inline
def unpack_typed(code: int, k: int, coding: Coding, graph: Small) -> None:
    for later in range(k):
        graph.types[later] = low_bits(code, coding.vertex_bits)
        graph.targets[later] = graph.sources[later] = graph.links[later * _K + later] = 0
        code >>= coding.vertex_bits
        for earlier in range(later):
            link = graph.links[earlier * _K + later] = low_bits(code, coding.link_bits)
            back = graph.links[later * _K + earlier] = turned(coding, link)
            forward = low_bits(link, coding.arc_bits) != 0
            backward = low_bits(back, coding.arc_bits) != 0
            graph.targets[earlier] |= forward << later
            graph.sources[later] |= forward << earlier
            graph.targets[later] |= backward << earlier
            graph.sources[earlier] |= backward << later
            code >>= coding.link_bits


@inline
def _search(
    graph: Small, shape: Small, k: int, coding: Coding, named: int, mask: int
) -> tuple[int, int]:
    """The least code that fits, or NO_FIT, and its order."""
    order, untried, keys, codes = scratch(_K), scratch(_K), scratch(_K), scratch(_K)
    key_with, code_with = scratch(_PAIRS), scratch(_PAIRS)  # [place, vertex]
    best_key, best_code, best_order = _NO_KEY, NO_FIT, 0
    place = keys[0] = codes[0] = 0
    arrived = True
    while place >= 0:
        row = place * _K
        if arrived:
            untried[place], candidates = 0, _candidates(graph, shape, k, order, place)
            while candidates:
                vertex = trailing_zeros(candidates)
                candidates &= candidates - 1
                key, code = _digits(graph, shape, coding, order, place, vertex)
                key_with[row + vertex] = keys[place] | key
                code = code_with[row + vertex] = codes[place] | code
                differs = low_bits((code ^ named) & mask, row_start(coding, place + 1))
                untried[place] |= (differs == 0) << vertex
        vertex, untried[place] = _take_least(graph, k, untried[place], key_with, row)
        arrived = vertex >= 0 and (key_with[row + vertex] < best_key or best_code == NO_FIT)
        if not arrived:
            place -= 1
            continue
        order[place] = vertex
        if place < k - 1:
            place += 1
            keys[place], codes[place] = key_with[row + vertex], code_with[row + vertex]
            continue
        best_key, best_code, best_order = key_with[row + vertex], code_with[row + vertex], 0
        for filled in range(k):
            best_order |= order[filled] << filled * _PLACE_BITS
        arrived = False
    return best_code, best_order


@inline
def _candidates(graph: Small, shape: Small, k: int, order: Ints, place: int) -> int:
    """The vertices that have the degrees of this place, and its arcs to the places before it."""
    fitting = (1 << k) - 1
    for earlier in range(place):
        vertex = order[earlier]
        fitting &= graph.targets[vertex] ^ (shape.targets[earlier] >> place & 1) - 1
        fitting &= graph.sources[vertex] ^ (shape.sources[earlier] >> place & 1) - 1
        fitting &= ~(1 << vertex)
    others = fitting
    while others:
        vertex = trailing_zeros(others)
        others &= others - 1
        differs = popcount(graph.targets[vertex]) != popcount(shape.targets[place])
        differs |= popcount(graph.sources[vertex]) != popcount(shape.sources[place])
        fitting ^= differs << vertex
    return fitting


@inline
def _digits(
    graph: Small, shape: Small, coding: Coding, order: Ints, place: int, vertex: int
) -> tuple[int, int]:
    """What the vertex at this place adds to the key and to the code."""
    key, row = graph.types[vertex] << shape.types[place], graph.types[vertex]
    for earlier in range(place):
        link = graph.links[order[earlier] * _K + vertex]
        row |= link << link_start(coding, earlier)
        key |= low_bits(link, coding.arc_bits) << shape.links[earlier * _K + place]
        key |= link >> coding.arc_bits << shape.links[place * _K + earlier]
    return key, row << row_start(coding, place)


@inline
def _take_least(graph: Small, k: int, untried: int, keys: Ints, row: int) -> tuple[int, int]:
    """The vertex with the least key, or -1, and the set without it and its twins."""
    least, others = -1, untried
    while others:
        vertex = trailing_zeros(others)
        others &= others - 1
        if least < 0 or keys[row + vertex] < keys[row + least]:
            least = vertex
    others = untried
    while others:
        vertex = trailing_zeros(others)
        others &= others - 1
        if keys[row + vertex] == keys[row + least] and are_twins(graph, k, least, vertex):
            untried ^= 1 << vertex
    return least, untried


@inline
def are_twins(graph: Small, k: int, one: int, other: int) -> bool:
    """Whether two vertices of one type can be swapped without changing the graph."""
    if one == other:
        return True
    differ = graph.links[one * _K + other] ^ graph.links[other * _K + one]
    for third in range(k):
        links = graph.links[one * _K + third] ^ graph.links[other * _K + third]
        differ |= links * ((third != one) & (third != other))
    return differ == 0
