"""`features`, for callers in Python."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import Any, cast

from subcensus.graph.collection import union_of
from subcensus.jobs.by_graph import run_named
from subcensus.jobs.features.answer import Features
from subcensus.options.table import DEFAULT_CONFIDENCE
from subcensus.readers.collections.load import read_graphs


def features(
    graphs: Any,
    k: int,
    *,
    deadline: float | str | timedelta | datetime | None = None,
    exact: bool = False,
    directed: bool | None = None,
    vertex_types: Any = None,
    edge_types: str | None = None,
    signs: str | None = None,
    two_mode: bool | None = None,
    classes: Iterable[Any] | None = None,
    induced: bool = True,
    confidence: float | str = DEFAULT_CONFIDENCE,
    seed: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Features], None] | None = None,
) -> Features:
    """Count every connected class of 3 to `k` vertices in each of many graphs.

    >>> result = features({"path": [(0, 1), (1, 2)], "triangle": [(0, 1), (1, 2), (2, 0)]}, k=3)
    >>> result.names, result.columns, result.counts.tolist()
    (['path', 'triangle'], ['u3-78', 'u3-238'], [[1, 0], [0, 1]])

    Args:
        graphs: whatever `read_graphs` takes, or what it gave.
        k: 3 to 10, or 3 to 8 if the graphs are directed.
        deadline: seconds, a duration such as "2m", or a time. Without one, all small graphs are
            counted, and the large ones share 10 s. A large graph that does not fit is estimated.
        exact: go on until the counts are exact.
        directed: overrides what the graphs declare.
        vertex_types: an attribute's name, or a table of vertex and type, as for `read_graphs`.
        edge_types: the column or attribute that holds the edges' types.
        signs: a column or attribute of numbers, whose signs are the types + and -.
        two_mode: the two ends of the edges are two types of vertex.
        classes: the columns, in their order, such as the `columns` of another answer.
        induced: False allows further edges among the vertices of an occurrence.
        confidence: how often an estimate's interval should hold the truth.
        seed: drawn at random if not given; the result has it.
        workers: threads; by default one for each core.
        on_progress: called with interim results, several times a second.

    Raises:
        InputError: a graph or an option is wrong, or the answer would be too large.
    """
    types = {"vertex_types": vertex_types, "edge_types": edge_types, "signs": signs}
    union = union_of(read_graphs(graphs, directed=directed, two_mode=two_mode, **types))
    given = {"k": k, "deadline": deadline, "exact": exact, "classes": classes, "seed": seed}
    given |= {"induced": induced, "confidence": confidence}
    return cast(Features, run_named("features", union, given, workers, on_progress))
