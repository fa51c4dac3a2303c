"""`find`, for callers in Python."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, cast

from subcensus.engine.answer import Answer
from subcensus.jobs.find.answer import Occurrences
from subcensus.jobs.kinds import run_on_threads
from subcensus.options.table import DEFAULT_LIMIT
from subcensus.readers.load import read_graph


def find(
    graph: Any,
    graph_class: Any,
    *,
    limit: int = DEFAULT_LIMIT,
    deadline: float | str | timedelta | datetime | None = None,
    exact: bool = False,
    directed: bool | None = None,
    vertex_types: Any = None,
    edge_types: Any = None,
    signs: Any = None,
    two_mode: bool | None = None,
    seed: int | None = None,
    workers: int | None = None,
    on_progress: Callable[[Occurrences], None] | None = None,
) -> Occurrences:
    """List the occurrences of one class, each as a tuple of the graph's labels.

    >>> found = find([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], "triangle")
    >>> [sorted(occurrence) for occurrence in found], found.more
    ([['a', 'b', 'c']], False)

    Args:
        graph: a path, edges, a NetworkX, igraph or SciPy object, or what `read_graph` gave.
        graph_class: an id, a name or a list of edges. The answer's `graph_class.edges` gives the
            order of its vertices.
        limit: the most occurrences to list. The answer's `more` says whether there are others.
        deadline: seconds, a duration such as "2m", or a time. 10 s unless `exact` is set.
        exact: search until the limit is reached or there are no more, however long that takes.
        directed: overrides what the graph declares.
        vertex_types: an attribute's name, or a table of vertex and type, as for `read_graph`.
        edge_types: the column or attribute that holds the edges' types.
        signs: a column or attribute of numbers, whose signs are the types + and -.
        two_mode: the two ends of the edges are two types of vertex.
        seed: decides which occurrences come first; 0 if not given.
        workers: threads; by default one for each core.
        on_progress: called with the occurrences so far, several times a second.

    Raises:
        InputError: the graph or an option is wrong, or the limit is too high.
    """
    types = {"vertex_types": vertex_types, "edge_types": edge_types, "signs": signs}
    graph = read_graph(graph, directed=directed, two_mode=two_mode, **types)

    def labelled(answer: Answer) -> Occurrences:
        return replace(cast(Occurrences, answer), _labels=graph.labels)

    given = {"class": graph_class, "limit": limit, "deadline": deadline, "exact": exact}
    report = (lambda answer: on_progress(labelled(answer))) if on_progress else None
    return labelled(
        run_on_threads("find", graph, given | {"seed": seed}, workers=workers, report=report)
    )
