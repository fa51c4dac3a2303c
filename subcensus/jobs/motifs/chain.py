"""A graph that keeps changing: its edges by place, and a table of how its pairs are linked.

An edge keeps its place, and so its stratum, however its ends change. The table knows only which way
a link points. For a typed graph, `places` says beside each slot which edge is there.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.engine.routines import Steps
from subcensus.graph.csr import OUT, first_above
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, widen
from subcensus.jobs.motifs.link_table import BOTH, expect, insert, link_of, look_up, new_table
from subcensus.jobs.motifs.strata import HEAD_BITS, Listing

HEAD = (1 << HEAD_BITS) - 1
LOOKAHEAD = 12  # steps or edges; enough to hide a cache miss

_CLEARED_PER_STEP = 1 << 20


class Chain(NamedTuple):
    edges: Ints
    table: Ints
    arcs: int  # how many of the edges have a tail and a head; the others' ends are alike
    ordered: bool  # mutual pairs are not kept: each is two arcs like any other
    bounds: Ints  # of the strata
    places: Array  # uint32, by slot of the table; empty for a plain graph


def empty_chain(listing: Listing) -> Steps[Chain]:
    """It has room for the edges, and none of them."""
    size = len(listing.edges)
    table = new_table(size)
    places = np.empty(len(table) * listing.typed, np.uint32)
    for first in range(0, len(table), _CLEARED_PER_STEP):
        part = slice(first, first + _CLEARED_PER_STEP)
        table[part] = places[part] = 0  # or the first step of scattered writes would map every page
        yield
    edges = np.empty(size, np.int64)
    return Chain(edges, table, listing.arcs, listing.ordered, listing.bounds, places)


@kernel
def enter(chain: Chain, edges: Ints, first: int, end: int) -> None:
    """Put these edges into their places."""
    for place in range(first, end):
        ahead = edges[min(place + LOOKAHEAD, end - 1)]
        expect(chain.table, ahead >> HEAD_BITS, ahead & HEAD, chain.ordered)
        lay(chain, place, edges[place] >> HEAD_BITS, edges[place] & HEAD)


@kernel
def count_kept(chain: Chain, original: Ints, first: int, end: int) -> int:
    """How many of these edges of the original the graph still has, with the same types."""
    kept = 0
    for place in range(first, end):
        ahead = original[min(place + LOOKAHEAD, end - 1)]
        expect(chain.table, ahead >> HEAD_BITS, ahead & HEAD, chain.ordered)
        tail, head = original[place] >> HEAD_BITS, original[place] & HEAD
        is_there = link_of(chain.table, tail, head, chain.ordered) == link_at(chain, place)
        if is_there and is_typed(chain):
            is_there = stratum_between(chain, tail, head) == stratum_at(chain, place)
        kept += is_there
    return kept


@inline
def is_typed(chain: Chain) -> bool:
    return len(chain.places) > 0


@inline
def link_at(chain: Chain, place: int) -> int:
    return widen(OUT if place < chain.arcs else BOTH)


@inline
def stratum_at(chain: Chain, place: int) -> int:
    return first_above(chain.bounds, widen(0), len(chain.bounds), place) - 1


@inline
def place_between(chain: Chain, one: int, other: int) -> int:
    """The graph must be typed, and the pair linked."""
    _, slot = look_up(chain.table, one, other, chain.ordered)
    return widen(chain.places[unsigned(slot)])


@inline
def stratum_between(chain: Chain, one: int, other: int) -> int:
    return stratum_at(chain, place_between(chain, one, other))


@inline
def lay(chain: Chain, place: int, tail: int, head: int) -> None:
    """The pair must be free, and the edge that had this place out of the table."""
    chain.edges[unsigned(place)] = tail << HEAD_BITS | head
    slot = insert(chain.table, tail, head, link_at(chain, place), chain.ordered)
    if is_typed(chain):
        chain.places[unsigned(slot)] = place
