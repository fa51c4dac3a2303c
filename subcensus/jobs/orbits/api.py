"""`orbits`, for callers in Python."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import Any, cast

from subcensus.engine.answer import Answer
from subcensus.jobs.kinds import run_on_threads
from subcensus.jobs.orbits.answer import OrbitCounts
from subcensus.options.table import DEFAULT_CONFIDENCE
from subcensus.readers.collections.load import read_one_or_many


def orbits(
    graph: Any,
    k: int,
    *,
    deadline: float | str | timedelta | datetime | None = None,
    exact: bool = False,
    draws: int | None = None,
    directed: bool | None = None,
    classes: Iterable[Any] | None = None,
    of: str = "vertices",
    induced: bool = True,
    confidence: float = DEFAULT_CONFIDENCE,
    seed: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[OrbitCounts], None] | None = None,
) -> OrbitCounts:
    """Count how often each vertex stands in each position of each class of up to `k` vertices.

    >>> result = orbits([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], k=3)
    >>> result["c"]
    {'o0': 3, 'o1': 0, 'o2': 2, 'o3': 1}

    Args:
        graph: a path, edges, a NetworkX, igraph or SciPy object, or what `read_graph` gave.
            Several graphs, as `read_graphs` takes them, give the rows of all, with `graph_index`.
        k: 3 to 5, or 3 or 4 if the graph is directed.
        deadline: seconds, a duration such as "2m", or a time. 10 s if there is no other stop rule.
            What cannot be counted by then is estimated, with an interval for each count.
        exact: go on until the counts are exact.
        draws: estimate every row from this many random draws, instead of counting.
        directed: overrides what the graph declares.
        classes: keep only the orbits of these classes of `k` vertices.
        of: "edges" gives a row to each edge of an undirected graph, and not to each vertex.
        induced: False allows further edges among the vertices of an occurrence.
        confidence: how often an estimate's interval should hold the truth.
        seed: drawn at random if not given; the result has it.
        workers: threads; by default one for each core.
        on_progress: called with interim results, several times a second.

    Raises:
        InputError: the graph or an option is wrong, or the answer would be too large.
    """
    graph = read_one_or_many(graph, directed=directed)
    given = {"k": k, "deadline": deadline, "exact": exact, "draws": draws}
    given |= {"classes": cast(Any, classes), "seed": seed}
    given |= {"of": of, "induced": induced, "confidence": confidence}

    def labelled(answer: Answer) -> OrbitCounts:
        return cast(OrbitCounts, answer).labelled(graph.labels, graph.members)

    report = (lambda answer: on_progress(labelled(answer))) if on_progress else None
    return labelled(run_on_threads("orbits", graph, given, workers=workers, report=report))
