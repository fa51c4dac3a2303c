"""`compare`, for callers in Python."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, cast

from subcensus.graph.collection import union_of
from subcensus.jobs.by_graph import run_named
from subcensus.jobs.compare.answer import Comparison
from subcensus.options.table import DEFAULT_CONFIDENCE
from subcensus.readers.collections.load import read_graphs


def compare(
    graphs: Any,
    measure: str = "gcd11",
    *,
    k: int | None = None,
    deadline: float | str | timedelta | datetime | None = None,
    exact: bool = False,
    directed: bool | None = None,
    vertex_types: Any = None,
    edge_types: str | None = None,
    signs: str | None = None,
    two_mode: bool | None = None,
    confidence: float | str = DEFAULT_CONFIDENCE,
    seed: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Comparison], None] | None = None,
) -> Comparison:
    """Measure how unlike each two of several graphs are, by the classes that they hold.

    >>> path, star = [(0, 1), (1, 2), (2, 3)], [(0, 1), (0, 2), (0, 3)]
    >>> compare([path, path[::-1], star]).distances.round(2)[0].tolist()
    [0.0, 0.0, 4.63]

    Args:
        graphs: whatever `read_graphs` takes, or what it gave.
        measure: "gcd11", "gcd73" or "gdda", for undirected graphs, or "rgf", for any.
        k: for rgf, the vertices in the largest classes. By default 5, or 4 if directed.
        deadline: seconds, a duration such as "2m", or a time. For rgf, what cannot be counted by
            then is estimated. Without one, rgf takes as long as `features`; the others are exact.
        exact: go on until the distances are exact.
        directed: overrides what the graphs declare.
        vertex_types: for rgf, an attribute's name or a table, as for `read_graphs`.
        edge_types: for rgf, the column or attribute that holds the edges' types.
        signs: for rgf, a column or attribute of numbers, whose signs are the types + and -.
        two_mode: the two ends of the edges are two types of vertex.
        confidence: how often the intervals of the counts should hold the truth.
        seed: drawn at random if not given; the result has it.
        workers: threads; by default one for each core.
        on_progress: called with interim results, which have no distances yet.

    Raises:
        InputError: a graph or an option is wrong, or the answer would be too large.
    """
    types = {"vertex_types": vertex_types, "edge_types": edge_types, "signs": signs}
    union = union_of(read_graphs(graphs, directed=directed, two_mode=two_mode, **types))
    given = {"measure": measure, "k": k, "deadline": deadline, "exact": exact, "seed": seed}
    given |= {"confidence": confidence}
    return cast(Comparison, run_named("compare", union, given, workers, on_progress))
