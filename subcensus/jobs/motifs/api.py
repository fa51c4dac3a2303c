"""Motifs, for callers in Python."""

from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from functools import partial
from numbers import Integral
from typing import Any, cast

from subcensus.errors import InputError
from subcensus.graph.graph import Graph
from subcensus.jobs.kinds import run_on_threads
from subcensus.jobs.motifs.own_graphs import with_own_graphs
from subcensus.jobs.motifs.result import MotifResult
from subcensus.readers.load import read_graph


def motifs(
    graph: Any,
    k: int,
    *,
    null: str | Iterable[Any] = "degrees",
    random: int | None = None,
    deadline: float | str | timedelta | datetime | None = None,
    keep_mutual: bool = True,
    null_counts: bool = False,
    directed: bool | None = None,
    vertex_types: Any = None,
    edge_types: Any = None,
    signs: Any = None,
    two_mode: bool | None = None,
    workers: int | None = None,
    on_progress: Callable[[MotifResult], None] | None = None,
    **options: Any,
) -> MotifResult:
    """Score every class of `k` vertices against random graphs, by default with the same degrees.

    >>> triangles = [(3 * t + i, 3 * t + (i + 1) % 3) for t in range(10) for i in range(3)]
    >>> motifs(triangles, k=3, random=99, seed=1)["triangle"].p_over
    0.01

    Args:
        graph: a path, edges, a NetworkX, igraph or SciPy object, or what `read_graph` gave.
        k: 3 to 10, or 3 to 8 if the graph is directed.
        null: what the random graphs keep: "degrees", "vertex-types", "edge-types", "gnm" or
            "direct". Or your own random graphs, as an iterable of whatever `graph` may be.
        random: how many random graphs. By default the deadline decides.
        deadline: seconds, a duration such as "2m", or a time. 10 s if there is no other stop rule.
        keep_mutual: in a directed graph, each vertex keeps its number of mutual pairs too.
        null_counts: give each class its count in every random graph.
        directed: overrides what the graph declares.
        vertex_types: an attribute's name, or a table of vertex and type, as for `read_graph`.
        edge_types: the column or attribute that holds the edges' types.
        signs: a column or attribute of numbers, whose signs are the types + and -.
        two_mode: the two ends of the edges are two types of vertex.
        workers: threads; by default one for each core.
        on_progress: called with interim results, several times a second.
        options: any others of `census`, such as `seed`, `classes` or `exact`. They hold for the
            real graph and for each random one.

    Raises:
        InputError: the graph or an option is wrong.
    """
    given = options | {"k": k, "random": random, "deadline": deadline}
    given |= {"null": null, "keep_mutual": keep_mutual, "null_counts": null_counts}
    reading = {"directed": directed, "two_mode": two_mode, "vertex_types": vertex_types}
    reading |= {"edge_types": edge_types, "signs": signs}
    graph = read_graph(graph, **reading)
    if _holds_graphs(null):
        graph, given = with_own_graphs(graph, null, partial(_read_own, reading), given)
    answer = run_on_threads("motifs", graph, given, workers=workers, report=cast(Any, on_progress))
    return cast(MotifResult, answer)


def _holds_graphs(null: object) -> bool:
    """Text, bytes and graphs can be iterated too, but do not give graphs."""
    is_graph = hasattr(type(null), "edges") or getattr(null, "ndim", None) == 2
    return isinstance(null, Iterable) and not (is_graph or isinstance(null, str | bytes | Mapping))


def _read_own(reading: Mapping[str, Any], source: Any) -> Graph:
    if isinstance(source, Graph):
        return source
    for name in ("edge_types", "signs"):
        if not isinstance(reading[name], str | Integral | None):
            raise InputError(
                f"{name} gives the types of the real graph's own edges; name a column or an "
                "attribute, or read each random graph with read_graph first"
            )
    return read_graph(source, **reading)
