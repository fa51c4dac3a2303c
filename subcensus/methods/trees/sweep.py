"""Works through a task's draws, a quota of work at a time.

A *source* is one fold of one drawn shape. Its draws come in batches, each with a seed of its own,
so a sweep that is stopped and taken up again, anywhere, finds just what an unbroken one would.
"""

from typing import NamedTuple

from subcensus.arrays import Floats, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import shift_right, unsigned, widen, wrapping_add
from subcensus.jit.random import mix
from subcensus.methods.trees.costs import PER_ENTRY, PER_EXTENSION, PER_LOOKUP, PER_RETRY
from subcensus.methods.trees.draw import BATCH, MISS, draw_maps, read_codes
from subcensus.methods.trees.edge_set import EdgeSet
from subcensus.methods.trees.extend import Space, extend
from subcensus.methods.trees.family import ORDER_BITS, ORDER_MASK, Lookup
from subcensus.methods.trees.ledger import FOLDS, Ledger
from subcensus.methods.trees.shapes import MAX_K
from subcensus.methods.trees.weights import Weights

_SOURCE_BITS = 7
_MOST_LINKS = MAX_K * (MAX_K - 1) // 2


class Order(NamedTuple):
    """What a task asks for."""

    k: int
    seed: int
    direct: int  # how many of the drawn shapes have k vertices
    steps: Ints
    draws: Ints  # by source: shape * FOLDS + fold
    draw_work: Ints  # by shape
    halvings: Ints  # by parent: a draw of it is extended with the chance 2^-halvings


class Progress(NamedTuple):
    done: Ints  # by source: the draws made
    work: Ints  # by shape: what they cost, extensions aside
    unlisted: Ints  # rows for (code, skeleton) of each hit, if the family is of skeletons only
    filled: Ints  # of one element: how many of those rows are filled


@kernel
def sweep(
    csr: Csr,
    weights: Weights,
    edges: EdgeSet,
    lookup: Lookup,
    order: Order,
    space: Space,
    ledger: Ledger,
    progress: Progress,
    quota: int,
) -> bool:
    """Go on until the quota is spent or `unlisted` is full; give whether all draws are made."""
    for source in range(len(order.draws)):
        shape, fold = source // FOLDS, source % FOLDS
        size = order.k - (shape >= order.direct)
        while progress.done[source] < order.draws[source]:
            if quota <= 0 or 0 < len(progress.unlisted) < progress.filled[0] + BATCH:
                return False
            batch, first = progress.done[source] // BATCH, progress.done[source] % BATCH
            count = min(order.draws[source] - batch * BATCH, BATCH)
            seed = mix(order.seed ^ mix(batch << _SOURCE_BITS | source))
            retries = draw_maps(csr, weights, order.steps, shape, size, seed, count, space.drawn)
            lookups = read_codes(
                edges, order.steps, shape, size, space.drawn, space.links, space.codes[:count]
            )
            work = count * order.draw_work[shape] + retries * PER_RETRY + lookups * PER_LOOKUP
            progress.work[shape] += work * (first == 0)

            if len(progress.unlisted):
                _keep_codes(lookup, order.k, space.codes, count, progress, ledger.hits[fold])
            elif size == order.k:
                for draw in range(count):
                    if space.codes[draw] != MISS:
                        hit = _class_of(lookup, order.k, edges.bits, space.codes[draw])
                        ledger.hits[fold, unsigned(hit)] += 1
            else:
                for draw in range(first, count):
                    if space.codes[draw] == MISS:
                        continue
                    parent = lookup.parent_of[unsigned(space.codes[draw])] >> ORDER_BITS
                    ledger.met[fold, unsigned(parent)] += 1
                    coin = shift_right(mix(wrapping_add(~seed, draw)), 1)
                    if coin >> 63 - order.halvings[unsigned(parent)] == 0:
                        read = extend(csr, edges, lookup, space, ledger, fold, size, draw)
                        ledger.extended[fold, parent] += 1
                        ledger.work[fold, parent] += PER_EXTENSION + read * PER_ENTRY
                        quota -= PER_EXTENSION + read * PER_ENTRY
                        if quota <= 0:  # inside the batch, since an extension can meet hubs
                            count = draw + 1
                            break
            quota -= work
            progress.done[source] = batch * BATCH + count
    return True


@inline
def _class_of(lookup: Lookup, k: int, bits: int, code: int) -> int:
    shift = bits * ((k - 1) * (k - 2) >> 1)
    known = widen(lookup.parent_of[unsigned(code & (1 << shift) - 1)])
    row = lookup.reordered[unsigned(known & ORDER_MASK), unsigned(code >> shift)]
    return widen(lookup.child[unsigned(known >> ORDER_BITS), row])


@inline
def _keep_codes(
    lookup: Lookup, k: int, codes: Ints, count: int, progress: Progress, hits: Floats
) -> None:
    for draw in range(count):
        if codes[draw] != MISS:
            either, skeleton = codes[draw] | codes[draw] >> 1, widen(0)
            for link in range(_MOST_LINKS):
                skeleton |= either >> link & 1 << link
            progress.unlisted[progress.filled[0], 0] = codes[draw]
            progress.unlisted[progress.filled[0], 1] = hit = _class_of(
                lookup, k, widen(1), skeleton
            )
            hits[hit] += 1
            progress.filled[0] += 1
