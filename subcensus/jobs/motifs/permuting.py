"""The models `vertex-types` and `edge-types`: the real graph, with those types dealt out anew.

Every order of the types is equally likely, by the shuffle of Fisher and Yates. In a directed graph
the listing must be ordered, so that each arc of a mutual pair is dealt its own type.
"""

from dataclasses import replace

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.engine.routines import Steps
from subcensus.graph.graph import Graph
from subcensus.graph.types import enter_arcs
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import multiply_high, wrapping_add, wrapping_multiply
from subcensus.jit.random import GOLDEN, advance, mix
from subcensus.jobs.motifs.assembly import Shuffled, runs
from subcensus.jobs.motifs.strata import ARC_OUT, HEAD_BITS, Listing


def permute_vertex_types(real: Graph, listing: Listing, seed: int) -> Steps[Shuffled]:
    """An edge has moved if the type of either end has changed."""
    assert real.types is not None
    before, after, moved = real.types.vertices, np.empty(real.vertices, np.uint32), 0
    for run in runs(0, real.vertices):
        after[run] = before[run]
        _mix_in(after, seed, run.start, run.stop)
        yield
    for run in runs(0, len(listing.edges)):
        ends = np.array(np.divmod(listing.edges[run], 1 << HEAD_BITS))
        moved += int((before[ends] != after[ends]).any(axis=0).sum())
        yield
    graph = replace(real, types=real.types._replace(vertices=frozen(after)))
    return Shuffled(graph, moved / max(real.edges, 1))


def permute_edge_types(real: Graph, listing: Listing, seed: int) -> Steps[Shuffled]:
    assert real.types is not None
    size, moved = len(listing.edges), 0
    arcs, links = np.empty(size, np.uint32), np.zeros(len(real.csr.links), np.uint32)
    for run in runs(0, size):
        arcs[run] = listing.kinds_at(run.start, run.stop)[:, ARC_OUT]
        _mix_in(arcs, seed, run.start, run.stop)
        yield
    shift = real.type_names.arc_bits * real.directed
    for run in runs(0, size):
        tails, heads = np.divmod(listing.edges[run], 1 << HEAD_BITS)
        enter_arcs(real.csr, tails, heads, arcs[run] - 1, shift, links)
        moved += int((arcs[run] != listing.kinds_at(run.start, run.stop)[:, ARC_OUT]).sum())
        yield
    graph = replace(real, types=real.types._replace(links=frozen(links)))
    return Shuffled(graph, moved / max(size, 1))


@kernel
def _mix_in(values: Array, seed: int, first: int, end: int) -> None:
    """If the values before `first` are in random order, then so will those before `end` be."""
    state = wrapping_add(seed, wrapping_multiply(first, GOLDEN))
    for place in range(first, end):
        state = advance(state)
        other = multiply_high(mix(state), place + 1)
        values[place], values[other] = values[other], values[place]
