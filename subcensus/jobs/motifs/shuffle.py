"""Random graphs with the degrees of a real one, each made in steps of some milliseconds.

Every random graph is the end of its own walk, so they are independent and any worker can make any
of them. The length of the walks is fixed beforehand: one that ended after so many *moves* would
favour the graphs that have many.
"""

import hashlib
import math
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.engine.routines import Steps, finish
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import OUT, building, spans
from subcensus.graph.graph import Graph, Report
from subcensus.jobs.motifs.link_table import BOTH, new_table
from subcensus.jobs.motifs.pairing import pair_ends
from subcensus.jobs.motifs.switching import HEAD_BITS, Chain, count_kept, enter, walk
from subcensus.records import Record

# A move takes two edges, so after ln(edges) / 2 moves an edge, about one edge is still untouched.
_FEWEST_MOVES_PER_EDGE = 5
_MOST_STEPS_PER_MOVE = 40  # where nearly every step is refused
_FEWEST_STEPS = 2000
_TRIAL_STEPS = 20_000
_MOST_EDGES_PAIRED = 48  # a larger graph has room for detours, or else no pairing succeeds
_TRIAL_PAIRINGS, _MOST_PAIRINGS = 4, 64  # steps of tries; a graph that passes the trial needs few
_STEP = 1 << 15
_CLEARED_PER_STEP = 1 << 20


class Start(NamedTuple):
    """The real graph as the chain takes it."""

    edges: Ints
    arcs: int
    ordered: bool
    steps: int = 0  # of each walk
    afresh: bool = False  # whether a walk starts from a new pairing of the ends, if one is found


class Shuffled(NamedTuple):
    graph: Graph
    moved: float  # the share of the real graph's edges that it does not have


def seed_of(seed: int, index: int, purpose: str) -> int:
    digest = hashlib.blake2b(f"{seed} {index} {purpose}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


def prepare(graph: Graph, keep_mutual: bool, timer: TaskTimer) -> Record:
    """The fields of `Start`. A short trial tells what share of the steps are moves."""
    start = finish(_list_edges(graph, graph.directed and not keep_mutual), timer)
    chain = finish(_new_chain(start), timer)
    moves = finish(_walk(chain, 0, _TRIAL_STEPS), timer)
    size = len(start.edges)
    wanted = size * max(math.log(size + 1) / 2, _FEWEST_MOVES_PER_EDGE)
    steps = wanted * min(_TRIAL_STEPS / max(moves, 1), _MOST_STEPS_PER_MOVE)
    afresh = 0 < start.arcs <= size <= _MOST_EDGES_PAIRED and not start.ordered
    afresh = afresh and finish(_paired(start, 0, _TRIAL_PAIRINGS), timer) is not None
    return start._replace(steps=max(int(steps), _FEWEST_STEPS), afresh=afresh)._asdict()


def shuffle(real: Graph, start: Start, seed: int) -> Steps[Shuffled]:
    chain = yield from walked(start, seed)
    size, kept = len(start.edges), 0
    # Where the arcs have a direction, a mutual pair is listed a second time, turned round.
    pairs = size - start.arcs if real.directed else 0
    tails, heads = np.empty((2, size + pairs), np.uint32)
    for first in range(0, size, _STEP):
        end = min(first + _STEP, size)
        kept += count_kept(chain, frozen(start.edges), first, end)
        tails[first:end], heads[first:end] = (
            chain.edges[first:end] >> HEAD_BITS,
            chain.edges[first:end],
        )
        yield
    del chain
    tails[size:], heads[size:] = heads[size - pairs : size], tails[size - pairs : size]
    built = yield from building(tails, heads, real.vertices, real.directed)
    labels = range(real.vertices)
    graph = Graph(
        real.directed, len(labels), built.edges, Report(), labels, built.csr, built.origin
    )
    return Shuffled(graph, 1 - kept / size if size else 0.0)


def walked(start: Start, seed: int) -> Steps[Chain]:
    chain = (yield from _paired(start, seed, _MOST_PAIRINGS)) if start.afresh else None
    chain = chain or (yield from _new_chain(start))
    yield from _walk(chain, seed, start.steps)
    return chain


def _list_edges(graph: Graph, ordered: bool) -> Steps[Start]:
    offsets, neighbours, links = graph.csr
    arcs, pairs = [], []
    for first, end in spans(offsets):
        entries = slice(offsets[first], offsets[end])
        tails = np.repeat(np.arange(first, end), np.diff(offsets[first : end + 1]))
        edges = tails << HEAD_BITS | neighbours[entries]
        link = links[entries] & (OUT if ordered else BOTH) if graph.directed else BOTH
        arcs.append(edges[np.broadcast_to(link == OUT, len(edges))])
        pairs.append(edges[(link == BOTH) & (tails < neighbours[entries])])
        yield
    return Start(np.concatenate(arcs + pairs), sum(map(len, arcs)), ordered)


def _new_chain(start: Start) -> Steps[Chain]:
    size = len(start.edges)
    chain = Chain(np.empty(size, np.int64), new_table(size), start.arcs, start.ordered)
    for first in range(0, len(chain.table), _CLEARED_PER_STEP):
        chain.table[first : first + _CLEARED_PER_STEP] = 0
        yield
    for first in range(0, size, _STEP):
        end = min(first + _STEP, size)
        chain.edges[first:end] = start.edges[first:end]
        enter(chain, first, end)
        yield
    return chain


def _paired(start: Start, seed: int, rounds: int) -> Steps[Chain | None]:
    chain = Chain(start.edges.copy(), new_table(len(start.edges)), start.arcs, start.ordered)
    chain.table[:] = 0
    ends = np.column_stack(np.divmod(start.edges, 1 << HEAD_BITS)).ravel()
    for round_ in range(rounds):
        if pair_ends(chain, ends, seed_of(seed, round_, "pairing"), _STEP):
            return chain
        yield
    return None


def _walk(chain: Chain, seed: int, steps: int) -> Steps[int]:
    """Gives the number of moves."""
    step = moves = 0
    while step < steps and len(chain.edges):
        step, made = walk(chain, seed, step, min(step + _STEP, steps))
        moves += made
        yield
    return moves
