"""A Markov chain on the graphs with given degrees, whose steady state is uniform.

A step draws two edges of one stratum, a→b and c→d, and looks at the pairs (a, d) and (c, b):

- Neither is linked: they take the two edges' place. This is the usual *switch*.
- Both have the same other link: the four pairs trade links. That turns a directed 4-cycle round, or
  trades two mutual pairs for two arcs, or two edges of one type for two of another, where those
  would block every switch.
- Only d→a is in the way, and is of that stratum too: the path c→d→a→b becomes c→a→d→b. Where b is
  c, this reverses a directed triangle, which no switch can do.
- Else the graph stays as it is, and that counts as a step too.

Each move keeps every vertex's number of ends in each stratum, and is undone by exactly as many
draws as make it. So the chain is symmetric. A step's draws depend on its number and the seed alone.

The one-way arcs come first in `edges`, sorted by tail. No move changes the tail of such an entry,
so a plain graph's arcs can be found without a table of places.
"""

from typing import NamedTuple, TypeAlias

from subcensus.arrays import Ints
from subcensus.graph.csr import IN, OUT, first_above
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
from subcensus.jobs.motifs.chain import (
    HEAD,
    LOOKAHEAD,
    Chain,
    is_typed,
    lay,
    link_at,
    place_between,
    stratum_at,
    stratum_between,
)
from subcensus.jobs.motifs.link_table import BOTH, expect, link_of, remove
from subcensus.jobs.motifs.strata import HEAD_BITS

_RING = 32  # a power of two above twice the lookahead
_CACHED_SLOTS = 1 << 17  # in a table this small, prefetching only costs
_SCANNED_PER_STEP = 32  # entries of `edges` that take as long to scan as a step to make


Corners: TypeAlias = tuple[int, int, int, int]  # a, b, c and d


class Shares(NamedTuple):
    """How a typed graph's steps are shared among its strata. A plain graph needs neither."""

    weights: Ints  # by stratum, as a running sum
    moves: Ints  # by stratum, if they are to be counted; else empty


@kernel
def walk(chain: Chain, shares: Shares, seed: int, first: int, end: int) -> tuple[int, int]:
    """Make the steps from `first` on. Give the next step's number, and how many moves were made.

    It stops before `end` where long scans have taken as much time as the steps themselves.
    """
    # Each call compiles to a copy that knows these answers. That saves a plain walk 3 to 10%.
    if is_typed(chain):
        return _walk(chain, shares, seed, first, end)
    if chain.ordered:
        return _walk(chain, shares, seed, first, end)
    return _walk(chain, shares, seed, first, end)


@inline
def _walk(chain: Chain, shares: Shares, seed: int, first: int, end: int) -> tuple[int, int]:
    edges = chain.edges
    ones, others, turns = scratch(_RING), scratch(_RING), scratch(_RING)
    state = wrapping_add(seed, wrapping_multiply(2 * first, GOLDEN))
    step, moves, scanned = first - 2 * LOOKAHEAD, widen(0), widen(0)
    while step < end and scanned <= _SCANNED_PER_STEP * (end - first):
        # Three steps are under way: one is drawn, one has its buckets fetched, and one is made.
        drawn = step + 2 * LOOKAHEAD & _RING - 1
        state = advance(state)
        one, start, count = _draw_edge(chain, shares, mix(state))
        state = advance(state)
        bits = mix(state)
        ones[drawn], others[drawn] = one, start + multiply_high(bits, count)
        turns[drawn] = bits & (one >= chain.arcs)
        prefetch(edges, one)
        prefetch(edges, others[drawn])
        if len(chain.table) > _CACHED_SLOTS and step + LOOKAHEAD >= first:
            soon = step + LOOKAHEAD & _RING - 1
            _expect_pairs(chain, _corners(edges, ones[soon], others[soon], turns[soon]))
        if step >= first:
            now = step & _RING - 1
            work = _step(chain, ones[now], others[now], turns[now])
            moves += work > 0
            scanned += work
            if is_typed(chain) and len(shares.moves):
                shares.moves[stratum_at(chain, ones[now])] += work > 0
        step += 1
    return step, moves


@inline
def _draw_edge(chain: Chain, shares: Shares, bits: int) -> tuple[int, int, int]:
    """Give its place, and its stratum's first place and size."""
    if is_typed(chain):
        strata = len(shares.weights)
        ticket = multiply_high(bits, shares.weights[strata - 1])
        stratum = first_above(shares.weights, widen(0), strata, ticket)
        start = chain.bounds[unsigned(stratum)]
        count = chain.bounds[unsigned(stratum + 1)] - start
        return start + multiply_high(mix(bits), count), start, count
    size, arcs = len(chain.edges), chain.arcs
    one = multiply_high(bits, size)
    return (one, widen(0), arcs) if one < arcs else (one, arcs, size - arcs)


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
    c, d = second >> HEAD_BITS, second & HEAD
    swap = (c ^ d) & -turned
    return first >> HEAD_BITS, first & HEAD, c ^ swap, d ^ swap


@inline
def _step(chain: Chain, one: int, other: int, turned: int) -> int:
    """Give 0 if the graph stays, and else the work done, in entries."""
    table, ordered = chain.table, chain.ordered
    corners = a, b, c, d = _corners(chain.edges, one, other, turned)
    across, opposite = link_of(table, a, d, ordered), link_of(table, c, b, ordered)
    if a == d:
        return 0
    if b == c or across != opposite:
        may_reverse = one < chain.arcs and (b == c or across == IN)
        return _reverse_middle(chain, corners, one, other) if may_reverse else 0
    if across and not _may_trade(chain, corners, one, across):
        return 0
    remove(table, a, b, ordered)
    remove(table, c, d, ordered)
    work = _trade(chain, corners, across) if across else 1
    lay(chain, one, a, d)
    lay(chain, other, c, b)
    return work


@inline
def _may_trade(chain: Chain, corners: Corners, one: int, across: int) -> bool:
    """The pairs (a, d) and (c, b) both have the link `across`."""
    a, b, c, d = corners
    if not is_typed(chain):
        # A trade of arcs for mutual pairs is drawn from the pairs' side only, both ways.
        return across != link_at(chain, one) and across != BOTH
    stratum = stratum_between(chain, a, d)
    is_own = across == link_at(chain, one) and stratum == stratum_at(chain, one)
    return not is_own and stratum == stratum_between(chain, c, b)


@inline
def _trade(chain: Chain, corners: Corners, across: int) -> int:
    """Move the edges of the pairs (a, d) and (c, b) to the pairs (a, b) and (c, d)."""
    a, b, c, d = corners
    if across == IN:
        a, b, c, d = d, c, b, a
    work = widen(0)
    for tail, old, new in ((a, d, b), (c, b, d)):
        place, scanned = _find(chain, tail, old)
        remove(chain.table, tail, old, chain.ordered)
        lay(chain, place, tail, new)
        work += scanned
    return work


@inline
def _reverse_middle(chain: Chain, corners: Corners, one: int, other: int) -> int:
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
    middle, scanned = _find(chain, d, a)
    if stratum_at(chain, middle) != stratum_at(chain, one):
        return 0
    for tail, old, _ in arcs:
        remove(table, tail, old, ordered)
    for place, tail, new in ((other, c, a), (middle, d, b), (one, a, d)):
        lay(chain, place, tail, new)
    return scanned


@inline
def _find(chain: Chain, tail: int, head: int) -> tuple[int, int]:
    """Give the place of an edge, which in a plain graph is an arc, and the entries scanned."""
    if is_typed(chain):
        return place_between(chain, tail, head), widen(1)
    place = low = first_above(chain.edges, widen(0), chain.arcs, (tail << HEAD_BITS) - 1)
    while chain.edges[unsigned(place)] != tail << HEAD_BITS | head:
        place += 1
    return place, place - low + 1
