"""The true non-induced counts of the calibration's cases, for its flag `--non-induced`."""

import functools
from itertools import pairwise
from math import comb

from benchmarks.families import KnownCase
from subcensus.classes.coding import Coding
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class
from subcensus.engine.routines import finish
from subcensus.engine.timer import TaskTimer
from subcensus.graph.graph import Graph
from subcensus.jobs.census.views.descent import non_induced
from subcensus.stats.tally import Tally
from subcensus.type_names import NO_TYPES


def from_induced(case: KnownCase) -> KnownCase:
    """For a case without types whose whole census is known."""

    @functools.cache
    def census() -> dict[str, int]:
        induced = Tally.of({parse_class(one).code: n for one, n in case.census().items()})
        steps = non_induced(induced, case.k, Coding.of(NO_TYPES, case.directed))
        tally = finish(steps, TaskTimer())
        if tally is None:
            raise SystemExit(f"Too many classes have a copy in {case.name}.")
        return {GraphClass(case.k, case.directed, c).id: n for c, n in tally.to_dict().items()}

    return case._replace(
        counts=lambda: {one: census()[one] for one in case.counts()}, census=census
    )


def by_closed_forms(case: KnownCase) -> KnownCase:
    """For any undirected case without types: the classes whose counts need no census."""
    counts = functools.cache(lambda: _closed_forms(case.graph(), case.k))
    return case._replace(counts=counts, census=counts)


def _closed_forms(graph: Graph, k: int) -> dict[str, int]:
    """A star; a star with an edge between two leaves; and a book, for k of 5 or more."""
    offsets, neighbours, _ = graph.csr
    around = [set(neighbours[start:end].tolist()) for start, end in pairwise(offsets)]
    degrees = [*map(len, around)]
    ends = [(u, v) for u, others in enumerate(around) for v in others if v < u]
    shared = [len(around[u] & around[v]) for u, v in ends]
    with_triangle = sum(
        common * comb(degrees[end] - 2, k - 3)
        for edge, common in zip(ends, shared, strict=True)
        for end in (edge if common else ())
    )
    spokes = " ".join(f"0-{leaf}" for leaf in range(1, k))
    counts = {
        spokes: sum(comb(degree, k - 1) for degree in degrees),
        f"{spokes} 1-2": with_triangle // 2,
        f"{k}-book": sum(comb(common, k - 2) for common in shared),
    }
    return {parse_class(text, k, False).id: count for text, count in counts.items()}
