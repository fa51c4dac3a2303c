"""A task's draws as numbered batches, and the kernel that draws a run of them.

Each batch has a seed of its own, so a task that is stopped and taken up again finds just what an
unbroken one would. Draw i of batch b has the *position* b · BATCH + i. Even positions are one fold
and odd ones the other.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import scratch, unsigned, widen
from subcensus.jit.random import mix
from subcensus.methods.trees.books import Books, draw_books
from subcensus.methods.trees.costs import PER_LOOKUP, PER_RETRY
from subcensus.methods.trees.draw import BATCH, MISS, draw_maps, read_codes
from subcensus.methods.trees.edge_set import EdgeSet
from subcensus.methods.trees.shapes import MAX_K
from subcensus.methods.trees.weights import Weights
from subcensus.methods.typed_graph import TypedGraph, typed_code

MOST_BATCHES = 96  # in one run, so that what they give stays in the cache


class Batches(NamedTuple):
    layers: Ints
    shapes: Ints  # places among the drawn shapes
    counts: Ints  # of draws; even, and at most BATCH


class Run(NamedTuple):
    """What is asked of the kernel: batches from `first` on, of one layer and one size."""

    seed: int
    first: int
    size: int
    is_smaller: bool  # whether the size is k - 1
    keeps_vertices: bool  # for extensions, or to read the types
    draw_work: int
    quota: int  # of work, after which no further batch is begun
    steps: Ints
    is_book: Array  # by drawn shape
    shapes: Ints
    counts: Ints


class Drawn(NamedTuple):
    codes: Ints  # by position from the run's start; MISS where a batch is not full
    vertices: Array  # uint32 [batch, slot, draw]
    work: Ints  # by batch
    slots: Ints  # scratch, as are the links
    links: Ints


def batches_of(draws: Ints) -> Batches:
    """`draws` is by layer and drawn shape."""
    each = -(-draws.ravel() // BATCH)
    layers, shapes = np.divmod(np.repeat(np.arange(draws.size), each), draws.shape[1])
    counts = np.full(len(shapes), BATCH)
    counts[np.cumsum(each)[each > 0] - 1] = (draws.ravel()[each > 0] - 1) % BATCH + 1
    return Batches(layers, shapes, counts)


def room_for_draws() -> Drawn:
    return Drawn(
        np.empty(MOST_BATCHES * BATCH, np.int64),
        np.empty((MOST_BATCHES, MAX_K, BATCH), np.uint32),
        np.empty(MOST_BATCHES, np.int64),
        np.empty(MAX_K * BATCH, np.int64),
        np.empty(BATCH, np.int64),
    )


@kernel
def draw_run(csr: Csr, weights: Weights, books: Books, edges: EdgeSet, run: Run, out: Drawn) -> int:
    """Draw in `csr`, which may be a layer, and give the number of batches done."""
    quota, slots = run.quota, out.slots
    for batch in range(len(run.shapes)):
        shape, count = run.shapes[batch], run.counts[batch]
        codes = out.codes[batch * BATCH : (batch + 1) * BATCH]
        seed = mix(run.seed ^ mix(run.first + batch))
        if run.is_book[shape]:
            retries = draw_books(books, widen(run.is_smaller), run.size, seed, count, slots)
        else:
            retries = draw_maps(csr, weights, run.steps, shape, run.size, seed, count, slots)
        lookups = read_codes(edges, run.steps, shape, run.size, slots, out.links, codes[:count])
        for draw in range(count, BATCH):
            codes[draw] = MISS
        for slot in range(run.size * run.keeps_vertices):
            for draw in range(count):
                out.vertices[batch, slot, draw] = slots[unsigned(slot * BATCH + draw)]
        out.work[batch] = count * run.draw_work + retries * PER_RETRY + lookups * PER_LOOKUP
        quota -= out.work[batch]
        if quota <= 0:
            return batch + 1
    return len(run.shapes)


@kernel
def add_types(graph: TypedGraph, size: int, vertices: Array, codes: Ints) -> None:
    """Make the plain codes of a run's draws typed."""
    members = scratch(MAX_K)
    for position in range(len(codes)):
        if codes[position] != MISS:
            for slot in range(size):
                members[slot] = vertices[position // BATCH, slot, position % BATCH]
            codes[position] = typed_code(graph, members, size, codes[position])
