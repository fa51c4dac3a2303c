"""A Markov chain on the graphs with given degrees, whose steady state is uniform.

A step draws two edges of one kind, a→b and c→d, and looks at the pairs (a, d) and (c, b):

- Neither is linked: they take the two edges' place. This is the usual *switch*.
- Both have the same other link: the four pairs trade links. That turns a directed 4-cycle round, or
  trades two mutual pairs for two arcs, where kept mutual pairs would block every switch.
- Only d→a is in the way: the path c→d→a→b becomes c→a→d→b. Where b is c, this reverses a directed
  triangle, which no switch can do.
- Else the graph stays as it is, and that counts as a step too.

Each move keeps every vertex's number of links of each kind, and is undone by exactly as many draws
as make it. So the chain is symmetric. A step's draws depend on its number and the seed alone.

The one-way arcs come first in `edges`, sorted by tail. No move changes the tail of such an entry.
"""

from typing import NamedTuple, TypeAlias

from subcensus.arrays import Ints
from subcensus.graph.csr import IN, OUT
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import (
    multiply_high,
    prefetch,
    scratch,
    unsigned,
    widen,
    wrapping_add,
    wrapping_multiply,
)
from subcensus.jit.random import GOLDEN, advance, mix
from subcensus.jobs.motifs.link_table import BOTH, expect, insert, link_of, remove

HEAD_BITS = 32  # an edge is tail << HEAD_BITS | head

_HEAD = (1 << HEAD_BITS) - 1
_LOOKAHEAD = 12  # steps or edges; enough to hide a cache miss
_RING = 32  # a power of two above twice that
_CACHED_SLOTS = 1 << 17  # in a table this small, prefetching only costs
_SCANNED_PER_STEP = 32  # entries of `edges` that take as long to scan as a step to make


Corners: TypeAlias = tuple[int, int, int, int]  # a, b, c and d


class Chain(NamedTuple):
    edges: Ints
    table: Ints
    arcs: int  # how many of the edges are one-way
    ordered: bool  # mutual pairs are not kept: each is two arcs like any other


@kernel
def enter(chain: Chain, first: int, end: int) -> None:
    """Put these edges into the table."""
    for place in range(first, end):
        ahead = chain.edges[min(place + _LOOKAHEAD, end - 1)]
        expect(chain.table, ahead >> HEAD_BITS, ahead & _HEAD, chain.ordered)
        edge, link = chain.edges[place], OUT if place < chain.arcs else BOTH
        insert(chain.table, edge >> HEAD_BITS, edge & _HEAD, link, chain.ordered)


@kernel
def count_kept(chain: Chain, original: Ints, first: int, end: int) -> int:
    """How many of these edges of the original the graph still has."""
    kept = 0
    for place in range(first, end):
        ahead = original[min(place + _LOOKAHEAD, end - 1)]
        expect(chain.table, ahead >> HEAD_BITS, ahead & _HEAD, chain.ordered)
        edge, link = original[place], OUT if place < chain.arcs else BOTH
        kept += link_of(chain.table, edge >> HEAD_BITS, edge & _HEAD, chain.ordered) == link
    return kept


@kernel
def walk(chain: Chain, seed: int, first: int, end: int) -> tuple[int, int]:
    """Make the steps from `first` on. Give the next step's number, and how many moves were made.

    It stops before `end` where long scans have taken as much time as the steps themselves.
    """
    edges, arcs = chain.edges, chain.arcs
    ones, others, turns = scratch(_RING), scratch(_RING), scratch(_RING)
    state = wrapping_add(seed, wrapping_multiply(2 * first, GOLDEN))
    step, moves, scanned = first - 2 * _LOOKAHEAD, widen(0), widen(0)
    while step < end and scanned <= _SCANNED_PER_STEP * (end - first):
        # Three steps are under way: one is drawn, one has its buckets fetched, and one is made.
        drawn = step + 2 * _LOOKAHEAD & _RING - 1
        state = advance(state)
        one = multiply_high(mix(state), len(edges))
        state = advance(state)
        bits = mix(state)
        start, count = (widen(0), arcs) if one < arcs else (arcs, len(edges) - arcs)
        ones[drawn], others[drawn] = one, start + multiply_high(bits, count)
        turns[drawn] = bits & (one >= arcs)
        prefetch(edges, one)
        prefetch(edges, others[drawn])
        if len(chain.table) > _CACHED_SLOTS and step + _LOOKAHEAD >= first:
            soon = step + _LOOKAHEAD & _RING - 1
            _expect_pairs(chain, _corners(edges, ones[soon], others[soon], turns[soon]))
        if step >= first:
            now = step & _RING - 1
            work = _step(chain, ones[now], others[now], turns[now])
            moves += work > 0
            scanned += work
        step += 1
    return step, moves


@inline
def _expect_pairs(chain: Chain, corners: Corners) -> None:
    a, b, c, d = corners
    expect(chain.table, a, d, chain.ordered)
    expect(chain.table, c, b, chain.ordered)
    expect(chain.table, a, b, chain.ordered)
    expect(chain.table, c, d, chain.ordered)


@inline
def _corners(edges: Ints, one: int, other: int, turned: int) -> Corners:
    first, second = edges[unsigned(one)], edges[unsigned(other)]
    c, d = second >> HEAD_BITS, second & _HEAD
    swap = (c ^ d) & -turned
    return first >> HEAD_BITS, first & _HEAD, c ^ swap, d ^ swap


@inline
def _step(chain: Chain, one: int, other: int, turned: int) -> int:
    """Give 0 if the graph stays, and else the work done, in entries."""
    edges, table, ordered = chain.edges, chain.table, chain.ordered
    corners = a, b, c, d = _corners(edges, one, other, turned)
    own = OUT if one < chain.arcs else BOTH
    across, opposite = link_of(table, a, d, ordered), link_of(table, c, b, ordered)
    if a == d:
        return 0
    if b == c or across != opposite:
        return _reverse_middle(chain, corners) if own == OUT and (b == c or across == IN) else 0
    # A trade of arcs for mutual pairs is drawn from the pairs' side only, both ways.
    if across in (own, BOTH):
        return 0
    remove(table, a, b, ordered)
    remove(table, c, d, ordered)
    work = _trade(chain, corners, across) if across else 1
    insert(table, a, d, own, ordered)
    insert(table, c, b, own, ordered)
    edges[unsigned(one)], edges[unsigned(other)] = a << HEAD_BITS | d, c << HEAD_BITS | b
    return work


@inline
def _trade(chain: Chain, corners: Corners, across: int) -> int:
    """Move the arcs of the pairs (a, d) and (c, b) to the pairs (a, b) and (c, d)."""
    a, b, c, d = corners
    if across == IN:
        a, b, c, d = d, c, b, a
    work = widen(0)
    for tail, old, new in ((a, d, b), (c, b, d)):
        remove(chain.table, tail, old, chain.ordered)
        work += _redirect(chain, tail, old, new)
    return work


@inline
def _reverse_middle(chain: Chain, corners: Corners) -> int:
    """From c→d→a→b to c→a→d→b, if the first is there and the second is free."""
    a, b, c, d = corners
    table, ordered = chain.table, chain.ordered
    if link_of(table, d, a, ordered) != OUT:
        return 0
    arcs = ((c, d, a), (d, a, b), (a, b, d))
    for tail, _, new in arcs:
        # Where a pair has one entry, the arcs that are about to turn are in their own way.
        turning = not ordered and (b == c or tail == a)
        if not turning and link_of(table, tail, new, ordered):
            return 0
    for tail, old, _ in arcs:
        remove(table, tail, old, ordered)
    work = widen(0)
    for tail, old, new in arcs:
        work += _redirect(chain, tail, old, new)
    return work


@inline
def _redirect(chain: Chain, tail: int, old: int, new: int) -> int:
    """Make the arc tail→old, now out of the table, lead to `new`. Give the entries scanned."""
    low, high = widen(0), chain.arcs
    while low < high:
        middle = (low + high) >> 1
        if chain.edges[middle] >> HEAD_BITS < tail:
            low = middle + 1
        else:
            high = middle
    place = low
    while chain.edges[unsigned(place)] != tail << HEAD_BITS | old:
        place += 1
    chain.edges[place] = tail << HEAD_BITS | new
    insert(chain.table, tail, new, widen(OUT), chain.ordered)
    return place - low + 1
