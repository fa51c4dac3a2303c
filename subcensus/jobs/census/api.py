"""The census, for callers in Python."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import Any, cast

from subcensus.jobs.census.result import Result
from subcensus.jobs.kinds import run_on_threads
from subcensus.options.table import DEFAULT_CONFIDENCE
from subcensus.readers.load import read_graph


def census(
    graph: Any,
    k: int,
    *,
    deadline: float | str | timedelta | datetime | None = None,
    precision: float | str | None = None,
    exact: bool = False,
    directed: bool | None = None,
    vertex_types: Any = None,
    edge_types: Any = None,
    signs: Any = None,
    two_mode: bool | None = None,
    method: str = "auto",
    classes: Iterable[Any] | None = None,
    induced: bool = True,
    connected: bool = True,
    confidence: float | str = DEFAULT_CONFIDENCE,
    seed: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Result], None] | None = None,
    max_tasks: int | None = None,
    scheme: str | None = None,
    fraction: float | None = None,
    sweet_spot: tuple[float, float] | None = None,
    initial_fraction: float | None = None,
    initial_factor: float | None = None,
) -> Result:
    """Count the occurrences of every connected class of `k` vertices.

    >>> census([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], k=3)["triangle"].exact_count
    1

    Args:
        graph: a path, edges, a NetworkX, igraph or SciPy object, or what `read_graph` gave.
        k: 3 to 10, or 3 to 8 if the graph is directed.
        deadline: seconds, a duration such as "2m", or a time. 10 s if there is no other stop rule.
        precision: stop once every interval is within this share of its estimate. Without a
            deadline, the job gives up on classes that are too rare for that, and says so.
        exact: go on until the counts are exact.
        directed: overrides what the graph declares.
        vertex_types: an attribute's name, or a table of vertex and type, as for `read_graph`.
        edge_types: the column or attribute that holds the edges' types.
        signs: a column or attribute of numbers, whose signs are the types + and -.
        two_mode: the two ends of the edges are two types of vertex.
        method: "auto", "esu", "gtrie", "trees" or "formula".
        classes: count only these: ids, names or lists of edges.
        induced: False allows further edges among the vertices of an occurrence.
        connected: False, at k=3, counts all 16 triads, or all 4 if the graph is undirected.
        confidence: how often an interval should hold the truth.
        seed: drawn at random if not given; the result has it.
        workers: threads; by default one for each core.
        on_progress: called with interim results, several times a second.
        max_tasks: stop after this many sampling tasks.
        scheme: "high", "medium" or "low": how many levels are sampled.
        fraction: the share of the work in each task; skips the search.
        sweet_spot: the least and most seconds that a task should take.
        initial_fraction: where the search starts.
        initial_factor: by how much the search first multiplies the fraction.

    Raises:
        InputError: the graph or an option is wrong.
    """
    given = dict(locals())
    for name in ("graph", "directed", "two_mode", "workers", "on_progress"):
        del given[name]
    types = {name: given.pop(name) for name in ("vertex_types", "edge_types", "signs")}
    graph = read_graph(graph, directed=directed, two_mode=two_mode, **types)
    answer = run_on_threads("census", graph, given, workers=workers, report=cast(Any, on_progress))
    return cast(Result, answer)
