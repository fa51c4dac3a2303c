"""Running a job in this process, on threads. The library is imported late: it takes 0.5 s."""

from typing import TYPE_CHECKING, Any

import subcensus
from app.cli.arguments import SHARED_OPTIONS
from app.cli.kinds import Kind, Reply
from app.cli.progress import show_progress
from app.cli.source import STDIN, standard_input
from app.cli.terminal import is_interactive, show

if TYPE_CHECKING:
    from subcensus.graph.graph import Graph
    from subcensus.sampling.answer import Answer


def read(source: str, reading: dict[str, Any]) -> "Graph":
    if source == STDIN:
        return subcensus.read_graph(standard_input(), **reading)
    show(f"Reading {source}")
    return subcensus.read_graph(source, **reading)


def run(
    kind: Kind, source: str, reading: dict[str, Any], given: dict[str, Any], workers: Any
) -> Reply:
    from subcensus.jobs import run_on_threads

    _check_early(given, bool(reading.get("directed")))
    graph = read(source, reading)
    show("Starting")
    return run_on_threads(
        kind.name,
        graph,
        given,
        workers=workers,
        report=_report if is_interactive() else None,
        cancel_on_interrupt=True,
    )


def _check_early(given: dict[str, Any], directed: bool) -> None:
    """Refuse what is wrong for any graph, before a large one is read."""
    from subcensus.classes.codes import MIN_K
    from subcensus.sampling.options import Options

    shared = {name: given[name] for name in ("k", *SHARED_OPTIONS) if name in given}
    Options.parse({"k": MIN_K} | shared, directed)


def _report(answer: "Answer") -> None:
    show_progress(answer.overview())
