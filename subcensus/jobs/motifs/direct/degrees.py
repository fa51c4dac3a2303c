"""All that the degree model keeps of a graph: how many ends each vertex has at each port.

A *port* is a kind of edge end: the vertex's type, the other end's type, and the link as the vertex
has it. A plain undirected graph has one port. A directed one has out, in and mutual, or only out
and in if it is taken `by_arc`. An edge joins an end at a port to an end at that port's *partner*.

A *slot* is the room for one edge. A pair of vertices has one, or `by_arc` one for each direction.
The ports that compete for a slot have consecutive numbers.

Vertices with the same degree at every port are one *group*, and a *row* is a group's degree at one
port. Groups are numbered by rising degree, and rows are sorted by group and then by port.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.coding import Coding, low_bits, turned
from subcensus.engine.routines import Steps
from subcensus.graph.csr import first_above, spans
from subcensus.graph.graph import Graph
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, wrapping_add
from subcensus.jit.random import advance, mix
from subcensus.stats.class_index import ClassIndex

MISSING = -1


class Ports(NamedTuple):
    keys: Ints  # rising; see `key_of`
    partners: Ints
    ends: Ints  # how many the whole graph has


class Groups(NamedTuple):
    sizes: Ints
    starts: Ints  # group g has the rows starts[g] to starts[g + 1]


class Rows(NamedTuple):
    groups: Ints
    ports: Ints
    degrees: Ints


class PortLists(NamedTuple):
    """Rows by port, each port's by rising group."""

    starts: Ints
    rows: Ints
    ends: Floats  # how many each stands for

    def longest(self) -> int:
        return int(np.diff(self.starts).max(initial=0))


class Degrees(NamedTuple):
    coding: Coding
    by_arc: bool
    ports: Ports
    groups: Groups
    rows: Rows
    lists: PortLists


def degrees_of(graph: Graph, keep_mutual: bool) -> Steps[Degrees]:
    coding = Coding.of(graph.type_names, graph.directed)
    by_arc = graph.directed and not keep_mutual
    index, members, found = ClassIndex(), [], []
    for first, end in spans(graph.csr.offsets):
        owners, keys = _ends(graph, first, end, coding, by_arc)
        hashes, known = np.zeros(end - first, np.int64), len(index)
        _hash_ends(owners, keys, hashes)
        members.append(groups := index.add(hashes))
        # The first vertex of a new group speaks for it.
        numbers, firsts = np.unique(groups, return_index=True)
        speaks = np.isin(owners, firsts[numbers >= known], kind="table")
        distinct, places = np.unique(keys[speaks], return_inverse=True)
        pairs = groups[owners[speaks]] * len(distinct) + places
        pairs, counts = np.unique(pairs, return_counts=True)
        groups, places = np.divmod(pairs, max(len(distinct), 1))
        found.append(np.stack([groups, distinct[places], counts]))
        yield
    sizes = np.bincount(np.concatenate(members))
    groups, keys, counts = np.concatenate(found, axis=1)
    keys, ports = np.unique(keys, return_inverse=True)
    yield
    listed, partners = np.argsort(ports, kind="stable"), np.empty_like(keys)
    _find_partners(keys, coding, partners)
    ends = sizes[groups] * counts
    return Degrees(
        coding,
        by_arc,
        Ports(*map(frozen, (keys, partners, np.bincount(ports, ends).astype(np.int64)))),
        Groups(frozen(sizes), frozen(groups.searchsorted(np.arange(len(sizes) + 1)))),
        Rows(*map(frozen, (groups, ports, counts))),
        port_lists(ports[listed], listed, ends[listed], len(keys)),
    )


def port_lists(ports: Ints, rows: Ints, ends: Array, count: int) -> PortLists:
    """From rows that are sorted by their `ports`, of which there are `count`."""
    starts = ports.searchsorted(np.arange(count + 1))
    return PortLists(*map(frozen, (starts, rows, ends.astype(np.float64))))


def key_of(coding: Coding, own: Ints, other: Ints, link: Ints) -> Ints:
    return (own << coding.vertex_bits | other) << coding.link_bits | link


def slot_masks(coding: Coding, by_arc: bool) -> list[int]:
    """The bits of a link that each slot has."""
    arc = (1 << coding.arc_bits) - 1
    return [arc, arc << coding.arc_bits] if by_arc else [(1 << coding.link_bits) - 1]


def _ends(graph: Graph, first: int, end: int, coding: Coding, by_arc: bool) -> tuple[Ints, Ints]:
    """The vertex, counted from `first`, and the key of each end that these vertices have."""
    offsets, neighbours, links = graph.csr
    entries = slice(offsets[first], offsets[end])
    owners = np.repeat(np.arange(end - first), np.diff(offsets[first : end + 1]))
    own = other = np.zeros(len(owners), np.int64)
    if types := graph.types:
        links = types.links
        own = types.vertices[first + owners].astype(np.int64)
        other = types.vertices[neighbours[entries]].astype(np.int64)
    slots = links[entries] & np.array(slot_masks(coding, by_arc))[:, None]
    keys, filled = key_of(coding, own, other, slots), slots > 0
    return np.broadcast_to(owners, slots.shape)[filled], keys[filled]


@kernel
def _hash_ends(owners: Ints, keys: Ints, hashes: Ints) -> None:
    """A sum, so that the order of a vertex's ends does not matter."""
    for end in range(len(keys)):
        hashes[owners[end]] = wrapping_add(hashes[owners[end]], mix(advance(keys[end])))


@kernel
def _find_partners(keys: Ints, coding: Coding, partners: Ints) -> None:
    for port in range(len(keys)):
        own, other, link = parts_of(coding, keys[port])
        partners[port] = port_of(keys, coding, other, own, turned(coding, link))


@inline
def parts_of(coding: Coding, key: int) -> tuple[int, int, int]:
    """The vertex's type, the other end's type and the link."""
    types = key >> coding.link_bits
    own, other = types >> coding.vertex_bits, low_bits(types, coding.vertex_bits)
    return own, other, low_bits(key, coding.link_bits)


@inline
def port_of(keys: Ints, coding: Coding, own: int, other: int, link: int) -> int:
    key = (own << coding.vertex_bits | other) << coding.link_bits | link
    return place_of(keys, 0, len(keys), key)


@inline
def place_of(values: Ints, start: int, end: int, value: int) -> int:
    """Where sorted `values` have it, or MISSING."""
    place = first_above(values, start, end, value - 1)
    return place if place < end and values[unsigned(place)] == value else MISSING


@inline
def row_of(degrees: Degrees, group: int, port: int) -> int:
    starts = degrees.groups.starts
    return place_of(degrees.rows.ports, starts[unsigned(group)], starts[unsigned(group + 1)], port)


@inline
def slot_ports(degrees: Degrees, own: int, other: int, slot: int) -> tuple[int, int]:
    """The first port of a slot between two types, and the one after its last."""
    keys, coding = degrees.ports.keys, degrees.coding
    base = (own << coding.vertex_bits | other) << coding.link_bits
    outward = (1 << coding.arc_bits) - 1  # the greatest link of a lone arc out
    last = outward if degrees.by_arc and slot == 0 else (1 << coding.link_bits) - 1
    first = first_above(keys, 0, len(keys), base + outward * slot)
    return first, first_above(keys, first, len(keys), base + last)


@inline
def slot_of(degrees: Degrees, port: int) -> tuple[int, int]:
    """The ports that compete with this one, itself included."""
    own, other, link = parts_of(degrees.coding, degrees.ports.keys[port])
    return slot_ports(degrees, own, other, degrees.by_arc * (link >> degrees.coding.arc_bits > 0))
