"""Running a job in this process, on threads. The library is imported late: it takes 0.5 s."""

import functools
import gc
from importlib import import_module
from typing import TYPE_CHECKING, Any

import subcensus
from subcensus.cli.kinds import Kind, Reply, Watch
from subcensus.cli.null_graphs import split_null
from subcensus.cli.source import STDIN, standard_input
from subcensus.cli.terminal import show

if TYPE_CHECKING:
    from subcensus.graph.graph import Graph


def read(source: str, reading: dict[str, Any]) -> "Graph":
    _import_library()
    if source == STDIN:
        return subcensus.read_graph(standard_input(), **reading)
    show(f"Reading {source}")
    return subcensus.read_graph(source, **reading)


def read_any(sources: list[str], reading: dict[str, Any], needs_many: bool) -> "Graph":
    """One graph, or the union of a collection."""
    _import_library()
    from subcensus.graph.collection import union_of
    from subcensus.readers.collections.load import read_graphs, read_one_or_many

    source: Any = sources if len(sources) > 1 else sources[0]
    if source == STDIN:
        source = standard_input()
    else:
        show(f"Reading {source if len(sources) == 1 else f'{len(sources):,} files'}")
    if needs_many or len(sources) > 1:
        return union_of(read_graphs(source, **reading))
    return read_one_or_many(source, **reading)


def run(
    kind: Kind,
    sources: list[str],
    reading: dict[str, Any],
    given: dict[str, Any],
    workers: Any,
    watch: Watch | None,
) -> Reply:
    _import_library()
    from subcensus.jobs.kinds import run_on_threads
    from subcensus.options.checked import check_values

    given, null_files = split_null(given, sources[0])
    # A value that is wrong for any graph is refused before a large graph is read.
    check_values(kind.name, given, bool(reading.get("directed")))
    graph = (
        read_any(sources, reading, kind.needs_many)
        if kind.takes_many
        else read(sources[0], reading)
    )
    if null_files:
        from subcensus.jobs.motifs.own_graphs import with_own_graphs

        reader = functools.partial(read, reading=reading)
        graph, given = with_own_graphs(graph, null_files, reader, given, str)
    show("Starting")
    return run_on_threads(
        kind.name,
        graph,
        given,
        workers=workers,
        report=watch,
        cancel_on_interrupt=True,
    )


@functools.cache
def _import_library() -> None:
    """Keep the collector off Numba's objects: searching them takes a fifth of a small count."""
    gc.disable()
    try:
        import_module("subcensus.jobs.kinds")
        gc.freeze()
    finally:
        gc.enable()
