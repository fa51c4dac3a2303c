"""The model `degrees`: random graphs in which each vertex keeps its degree in every stratum.

Every random graph is the end of its own walk, so they are independent and any worker can make any
of them. The length of the walks is fixed beforehand: one that ended after so many *moves* would
favour the graphs that have many.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.engine.routines import Steps, finish
from subcensus.engine.timer import TaskTimer
from subcensus.graph.graph import Graph
from subcensus.jobs.motifs.assembly import Shuffled, assemble, runs, seed_of
from subcensus.jobs.motifs.chain import HEAD, Chain, empty_chain, enter
from subcensus.jobs.motifs.pairing import pair_ends
from subcensus.jobs.motifs.strata import HEAD_BITS, Listing, list_edges
from subcensus.jobs.motifs.switching import Shares, walk
from subcensus.records import Record

# A move takes two edges, so after ln(edges) / 2 moves an edge, about one edge is still untouched.
_FEWEST_MOVES_PER_EDGE = 5
_MOST_STEPS_PER_MOVE = 40  # where nearly every step is refused
_FEWEST_STEPS = 2000
_TRIAL_STEPS = 20_000
_TRIAL_STEPS_PER_EDGE, _MOST_EDGES_TRIED = 10, 200  # of each stratum of a typed graph
_MOST_EDGES_PAIRED = 48  # a larger graph has room for detours, or else no pairing succeeds
_TRIAL_PAIRINGS, _MOST_PAIRINGS = 4, 64  # steps of tries; a graph that passes the trial needs few
_STEP = 1 << 15
_NONE = np.zeros(0, np.int64)


class Start(NamedTuple):
    """The real graph as the chain takes it."""

    parts: Sequence[Any]  # of its `Listing`, as a record holds them
    weights: Ints  # of a typed graph's strata, as a running sum
    steps: int  # of each walk
    afresh: bool  # whether a walk starts from a new pairing of the ends, if one is found

    @property
    def listing(self) -> Listing:
        return Listing(*self.parts)


def prepare(graph: Graph, keep_mutual: bool, timer: TaskTimer) -> Record:
    """The fields of `Start`. A short trial tells what share of the steps are moves."""
    listing = finish(list_edges(graph, graph.directed and not keep_mutual), timer)
    chain, size = finish(_new_chain(listing), timer), len(listing.edges)
    moves_per_edge = max(math.log(size + 1) / 2, _FEWEST_MOVES_PER_EDGE)
    if listing.typed:
        weights = finish(_steps_by_stratum(chain, moves_per_edge), timer).cumsum()
        steps = max(int(weights[-1]), _FEWEST_STEPS) if weights.any() else 0
    else:
        weights = np.zeros(0, np.int64)
        moves = finish(_walk(chain, Shares(frozen(weights), _NONE), 0, _TRIAL_STEPS), timer)
        per_move = min(_TRIAL_STEPS / max(moves, 1), _MOST_STEPS_PER_MOVE)
        steps = max(int(size * moves_per_edge * per_move), _FEWEST_STEPS)
    has_arcs = graph.directed and keep_mutual and listing.arcs > 0
    afresh = 0 < size <= _MOST_EDGES_PAIRED and (has_arcs or len(graph.edge_types) > 1)
    afresh = afresh and finish(_paired(listing, 0, _TRIAL_PAIRINGS), timer) is not None
    return Start(listing, frozen(weights), steps, afresh)._asdict()


def shuffle(real: Graph, start: Start, seed: int) -> Steps[Shuffled]:
    return assemble(real, start.listing, walked(start, seed))


def walked(start: Start, seed: int) -> Steps[Chain]:
    listing = start.listing
    chain = (yield from _paired(listing, seed, _MOST_PAIRINGS)) if start.afresh else None
    chain = chain or (yield from _new_chain(listing))
    yield from _walk(chain, Shares(start.weights, _NONE), seed, start.steps)
    return chain


def _steps_by_stratum(chain: Chain, moves_per_edge: float) -> Steps[Ints]:
    """Each gets the steps that it needs, since some classes depend on one small, dense stratum."""
    sizes = np.diff(chain.bounds)
    tried = _TRIAL_STEPS_PER_EDGE * np.minimum(sizes, _MOST_EDGES_TRIED) * _can_move(chain)
    if not tried.any():
        return tried
    tried *= math.ceil(_TRIAL_STEPS / tried.sum())
    shares = Shares(frozen(tried.cumsum()), np.zeros(len(sizes), np.int64))
    yield from _walk(chain, shares, 0, int(tried.sum()))
    per_move = np.minimum(tried / np.maximum(shares.moves, 0.1), _MOST_STEPS_PER_MOVE)
    return (sizes * moves_per_edge * per_move).astype(np.int64)


def _can_move(chain: Chain) -> Array:
    """By stratum: whether its edges have more than one tail and more than one head."""
    starts, edges = chain.bounds[:-1], chain.edges
    differing = np.bitwise_or.reduceat(edges, starts) ^ np.bitwise_and.reduceat(edges, starts)
    return (differing >> HEAD_BITS != 0) & (differing & HEAD != 0)


def _new_chain(listing: Listing) -> Steps[Chain]:
    chain = yield from empty_chain(listing)
    for run in runs(0, len(listing.edges)):
        enter(chain, listing.edges, run.start, run.stop)
        yield
    return chain


def _paired(listing: Listing, seed: int, rounds: int) -> Steps[Chain | None]:
    chain = yield from empty_chain(listing)
    ends = np.column_stack(np.divmod(listing.edges, 1 << HEAD_BITS)).ravel()
    for round_ in range(rounds):
        if pair_ends(chain, ends, seed_of(seed, round_, "pairing"), _STEP):
            return chain
        yield
    return None


def _walk(chain: Chain, shares: Shares, seed: int, steps: int) -> Steps[int]:
    """Gives the number of moves."""
    step = moves = 0
    while step < steps and len(chain.edges):
        step, made = walk(chain, shares, seed, step, min(step + _STEP, steps))
        moves += made
        yield
    return moves
