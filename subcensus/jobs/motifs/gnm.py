"""The model `gnm`: random graphs with the same vertices, and as many edges in each stratum.

Each edge in turn draws a tail and a head of its types, until it meets a free pair. All free pairs
are equally likely, and there are as many whichever were taken before, so the graph is exactly
uniform. Even a complete graph needs only about ln(edges) draws an edge.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.engine.routines import Steps
from subcensus.graph.graph import Graph
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import multiply_high, widen
from subcensus.jit.random import advance, mix
from subcensus.jobs.motifs.assembly import Shuffled, assemble, seed_of
from subcensus.jobs.motifs.chain import Chain, empty_chain, lay, stratum_at
from subcensus.jobs.motifs.link_table import link_of
from subcensus.jobs.motifs.strata import HEAD_TYPE, TAIL_TYPE, Listing

_DRAWS_PER_STEP = 1 << 13  # each may miss the cache four times


class Members(NamedTuple):
    """The vertices of each type."""

    vertices: Array  # uint32, sorted by type
    starts: Ints  # by type, and then the number of vertices

    @classmethod
    def of(cls, graph: Graph) -> "Members":
        types = graph.types.vertices if graph.types else np.zeros(graph.vertices, np.uint16)
        # NumPy sorts 16-bit keys in linear time.
        narrow = types.astype(np.uint16) if len(graph.vertex_types) <= 2**16 else types
        vertices = narrow.argsort(kind="stable").astype(np.uint32)
        return cls(frozen(vertices), frozen(np.append(0, np.bincount(narrow).cumsum())))


def scatter(real: Graph, listing: Listing, members: Members, seed: int) -> Steps[Shuffled]:
    """A directed graph's listing must be ordered, since mutual pairs are not kept."""
    return assemble(real, listing, _scattered(listing, members, seed))


def _scattered(listing: Listing, members: Members, seed: int) -> Steps[Chain]:
    chain, place, steps = (yield from empty_chain(listing)), 0, count()
    while place < len(chain.edges):
        own_seed = seed_of(seed, next(steps), "gnm")
        place = _lay_edges(chain, listing.kinds, members, own_seed, place, _DRAWS_PER_STEP)
        yield
    return chain


@kernel
def _lay_edges(
    chain: Chain, kinds: Ints, members: Members, seed: int, place: int, draws: int
) -> int:
    """Lay the edges from `place` on, until the draws run out. Give the next place."""
    state = seed
    while place < len(chain.edges) and draws > 0:
        stratum = stratum_at(chain, place)
        state = advance(state)
        tail = _draw_member(members, kinds[stratum, TAIL_TYPE], mix(state))
        state = advance(state)
        head = _draw_member(members, kinds[stratum, HEAD_TYPE], mix(state))
        if tail != head and not link_of(chain.table, tail, head, chain.ordered):
            lay(chain, place, tail, head)
            place += 1
        draws -= 1
    return place


@inline
def _draw_member(members: Members, of_type: int, bits: int) -> int:
    start, end = members.starts[of_type], members.starts[of_type + 1]
    return widen(members.vertices[start + multiply_high(bits, end - start)])
