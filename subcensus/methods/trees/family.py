"""The classes of one size, as children of those of one vertex fewer. No graph is involved.

A draw's first k - 1 vertices are a *parent* class in some order, and the last one's row, put in the
parent's own order, then names the class. That takes three small tables and no isomorphism test.
A *pair* is a parent and a class that it becomes by a vertex with two links or more.
"""

import functools
from itertools import permutations
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.canonical import canonical_codes
from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import encode, link_bits, row_offset
from subcensus.methods.trees.shapes import PARENT, shapes_of

NONE = -1
ORDER_BITS = 13  # there are 7! orders
ORDER_MASK = (1 << ORDER_BITS) - 1
_MOST_DIRECTED_K = 5
_BITS_AT_ONCE = 7


def is_listed(k: int, directed: bool) -> bool:
    """Whether the classes are few enough for a family. If not, their skeletons' family serves."""
    return not directed or k <= _MOST_DIRECTED_K


class Lookup(NamedTuple):
    """What the kernels read."""

    parent_of: Array  # int32, by code of k - 1 vertices: parent << ORDER_BITS | order; or NONE
    reordered: Array  # uint8 [order, row]: the row in the parent's own order
    child: Array  # int32 [parent, row]: the class
    pair: Array  # int32 [parent, row]: the pair, or NONE


class Family(NamedTuple):
    codes: Ints  # of the classes, rising
    lookup: Lookup
    pair_parent: Ints
    pair_class: Ints


class Ways(NamedTuple):
    """In how many ways the draws can meet one occurrence."""

    by_shape: Floats  # [shape, class]: embeddings
    parent_by_shape: Floats  # [shape on k - 1 vertices, parent]: embeddings
    by_pair: Floats  # the class's vertices, of two links or more, without which it is the parent


@functools.cache
def family_of(k: int, directed: bool) -> Family:
    bits, parents = link_bits(directed), all_classes(k - 1, directed)
    orders, rows = _orders(k - 1), np.arange(1 << bits * (k - 1))
    parent_of = np.full(1 << row_offset(k - 1, bits), NONE, np.int32)
    numbers = np.arange(len(parents), dtype=np.int32)[:, None] << ORDER_BITS
    parent_of[_reordered_codes(parents, k - 1, bits)] = numbers | np.arange(
        len(orders), dtype=np.int32
    )
    links = rows >> bits * np.arange(k - 1)[:, None] & (1 << bits) - 1
    reordered = np.zeros((len(orders), len(rows)), np.uint8)
    for slot, link in enumerate(links.astype(np.uint8)):
        reordered |= link << (bits * orders[:, slot, None]).astype(np.uint8)

    grown = parents[:, None] | rows[1:] << row_offset(k - 1, bits)
    codes, children = np.unique(canonical_codes(grown.ravel(), k, directed), return_inverse=True)
    child, pair = np.full((2, len(parents), len(rows)), NONE, np.int32)
    child[:, 1:] = children.reshape(grown.shape)
    closing = np.count_nonzero(links, axis=0) >= 2
    keys = np.arange(len(parents))[:, None] * len(codes) + child[:, closing]
    distinct, pairs = np.unique(keys.ravel(), return_inverse=True)
    pair[:, closing] = pairs.reshape(keys.shape)
    lookup = Lookup(frozen(parent_of), frozen(reordered), frozen(child), frozen(pair))
    return Family(codes, lookup, *np.divmod(distinct, len(codes)))


@functools.cache
def ways_of(k: int, directed: bool) -> Ways:
    """A shape is a smaller tree and a leaf, so its embeddings follow from those in the parents."""
    family, bits = family_of(k, directed), link_bits(directed)
    parents = all_classes(k - 1, directed)
    reordered = _reordered_codes(_linked(parents, row_offset(k - 1, 1), bits), k - 1, 1)
    smaller = [_rooted(reordered, shape.edges(), 0).sum(axis=1) for shape in shapes_of(k - 1)]
    rooted = np.stack(
        [_rooted(reordered, s.edges()[:-1], s.steps[-1][PARENT]) for s in shapes_of(k)], axis=-1
    )
    # By parent and row of links: the embeddings that send the last slot to the new vertex.
    completed = np.zeros((len(parents), 1, len(shapes_of(k))), np.int32)
    for vertex in range(k - 1):
        completed = np.concatenate([completed, completed + rooted[:, vertex, None]], axis=1)

    by_shape = np.zeros((len(family.codes), len(shapes_of(k))))
    by_pair = np.zeros(len(family.pair_class))
    for vertex in range(k):
        order = np.array([[*range(vertex), *range(vertex + 1, k), vertex]])
        moved = _reordered_codes(family.codes, k, bits, order)[:, 0]
        row, rest = np.divmod(moved, 1 << row_offset(k - 1, bits))
        known = family.lookup.parent_of[rest]
        connected = np.flatnonzero(known != NONE)
        parent = known[connected] >> ORDER_BITS
        row = family.lookup.reordered[known[connected] & ORDER_MASK, row[connected]]
        by_shape[connected] += completed[parent, _linked(row.astype(np.int64), k - 1, bits)]
        pairs = family.lookup.pair[parent, row]
        by_pair[pairs[pairs != NONE]] += 1
    return Ways(np.ascontiguousarray(by_shape.T), np.array(smaller, np.float64), by_pair)


def skeleton_places(codes: Ints, k: int) -> Ints:
    """Of directed classes: the places of their skeletons in the undirected family."""
    skeletons = canonical_codes(_linked(codes, row_offset(k, 1), link_bits(True)), k, False)
    return np.searchsorted(family_of(k, False).codes, skeletons)


def _linked(codes: Ints, links: int, bits: int) -> Ints:
    """The same codes with every link undirected."""
    if bits == 1:
        return codes
    either, linked = codes | codes >> 1, np.zeros_like(codes)
    for link in range(links):
        linked |= either >> link & 1 << link
    return linked


@functools.cache
def _orders(size: int) -> Ints:
    return np.array(list(permutations(range(size))))


def _reordered_codes(codes: Ints, size: int, bits: int, orders: Ints | None = None) -> Array:
    """[code, order]: the code of the vertices `order[0]`, `order[1]` and so on."""
    orders = _orders(size) if orders is None else orders
    slots = np.argsort(orders, axis=1)
    moved = []  # by bit of a code, and by order: the bit that it becomes
    for later in range(size):
        for earlier in range(later):
            low, high = np.sort(slots[:, [earlier, later]], axis=1).T
            turned = slots[:, earlier] > slots[:, later]
            start = (high * (high - 1) // 2 + low) * bits
            moved += [1 << start + (bit + turned) % bits for bit in range(bits)]
    result = np.zeros((len(codes), len(orders)), np.int32)
    for first in range(0, len(moved), _BITS_AT_ONCE):
        table = np.zeros((1, len(orders)), np.int32)
        for bit in moved[first : first + _BITS_AT_ONCE]:
            table = np.concatenate([table, table | bit.astype(np.int32)])
        result |= table[codes >> first & len(table) - 1]
    return result


def _rooted(reordered: Array, edges: list[tuple[int, int]], slot: int) -> Array:
    """[parent, vertex]: the embeddings of a tree that send `slot` to that vertex."""
    # With the slot first, the orders that send it to each vertex follow one another.
    swap = {slot: 0, 0: slot}
    tree = encode([(swap.get(u, u), swap.get(v, v)) for u, v in edges], False)
    holds = (reordered & tree == tree).view(np.uint8)
    return holds.reshape(len(reordered), len(edges) + 1, -1).sum(axis=2, dtype=np.uint16)
