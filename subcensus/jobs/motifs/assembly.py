"""From a chain to the random graph that it holds, in steps of some milliseconds.

A random graph has the real one's `TypeNames`, so that the codes of its classes mean the same.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.engine.routines import Steps
from subcensus.graph.csr import building
from subcensus.graph.graph import Graph, Report
from subcensus.graph.types import Types, enter_arcs
from subcensus.jobs.motifs.chain import Chain, count_kept
from subcensus.jobs.motifs.strata import ARC_BACK, ARC_OUT, HEAD_BITS, Listing

_STEP = 1 << 15


class Shuffled(NamedTuple):
    graph: Graph
    moved: float  # the share of the real graph's edges that it does not have; NaN if unknown


def seed_of(seed: int, index: int, purpose: str) -> int:
    digest = hashlib.blake2b(f"{seed} {index} {purpose}".encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little") >> 1


def runs(first: int, end: int) -> Iterator[slice]:
    """Edges, entries or vertices, as many at a time as make a step."""
    return (slice(at, min(at + _STEP, end)) for at in range(first, end, _STEP))


def assemble(real: Graph, listing: Listing, making: Steps[Chain]) -> Steps[Shuffled]:
    """It makes the chain itself, so that it can free that before it builds the graph."""
    chain = yield from making
    size, kept = len(listing.edges), 0
    # Where the arcs have a direction, a mutual pair is listed a second time, turned round.
    pairs = size - listing.one_way if real.directed else 0
    tails, heads = np.empty((2, size + pairs), np.uint32)
    for run in runs(0, size):
        kept += count_kept(chain, listing.edges, run.start, run.stop)
        tails[run], heads[run] = chain.edges[run] >> HEAD_BITS, chain.edges[run]
        yield
    del chain
    tails[size:], heads[size:] = heads[size - pairs : size], tails[size - pairs : size]
    built = yield from building(tails, heads, real.vertices, real.directed)
    labels = range(real.vertices)
    graph = Graph(
        real.directed, len(labels), built.edges, Report(), labels, built.csr, built.origin
    )
    if real.types:
        graph = replace(graph, types=(yield from _types(real.types, listing, graph, tails, heads)))
    return Shuffled(graph, 1 - kept / size if size else 0.0)


def _types(real: Types, listing: Listing, graph: Graph, tails: Array, heads: Array) -> Steps[Types]:
    """`tails` and `heads` are by place, and in the real graph's numbering."""
    vertices, numbers = np.empty((2, graph.vertices), np.uint32)
    for run in runs(0, graph.vertices):
        vertices[run] = real.vertices[graph.origin[run]]
        numbers[graph.origin[run]] = np.arange(run.start, run.stop)
        yield
    links = np.empty(len(graph.csr.links), np.uint32)
    for run in runs(0, len(links)):
        links[run] = 0 if real.names.edge else graph.csr.links[run]
        yield
    shift = real.names.arc_bits * graph.directed
    for run in runs(0, len(listing.edges) if real.names.edge else 0):
        kinds = listing.kinds_at(run.start, run.stop)
        sources, targets = numbers[tails[run]], numbers[heads[run]]
        enter_arcs(graph.csr, sources, targets, kinds[:, ARC_OUT] - 1, shift, links)
        if graph.directed:
            back = np.flatnonzero(kinds[:, ARC_BACK])
            types = kinds[back, ARC_BACK] - 1
            enter_arcs(graph.csr, targets[back], sources[back], types, shift, links)
        yield
    return real._replace(vertices=frozen(vertices), links=frozen(links))
