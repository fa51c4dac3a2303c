"""The kinds of job, and how one is made, run on threads, and read back.

A kind is a module with

    OPTIONS                           its subclass of Options
    ANSWER                            its subclass of Answer
    PLAN(options, summary)            its JobPlan; raises InputError for what cannot be done
"""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from importlib import import_module
from types import ModuleType
from typing import Any

from subcensus.engine.answer import Answer, Status
from subcensus.engine.master import Job, Master
from subcensus.engine.threads import ThreadExecutor, usable_cores
from subcensus.engine.warming import warm_together
from subcensus.errors import InputError, SubcensusError
from subcensus.graph.graph import Graph, Summary
from subcensus.jobs.routines import ROUTINES, warm_master
from subcensus.options.checked import Options
from subcensus.options.quantities import whole
from subcensus.records import Record

KINDS = {
    "census": "subcensus.jobs.census.kind",
    "compare": "subcensus.jobs.compare.kind",
    "features": "subcensus.jobs.features.kind",
    "find": "subcensus.jobs.find.kind",
    "motifs": "subcensus.jobs.motifs.kind",
    "orbits": "subcensus.jobs.orbits.kind",
}

_MOST_THREADS = 1024


def _kind(name: str) -> ModuleType:
    if name not in KINDS:
        raise SubcensusError(f"this release has no job of the kind {name!r}; upgrade subcensus")
    return import_module(KINDS[name])


def parse_options(kind: str, given: Mapping[str, Any], directed: bool) -> Options:
    return _kind(kind).OPTIONS.parse(given, directed)


def options_from_record(record: Record) -> Options:
    return _kind(record["kind"]).OPTIONS.from_record(record)


def answer_from_record(record: Record) -> Answer:
    return _kind(record["kind"]).ANSWER.from_record(record)


def new_job(options: Options, summary: Summary) -> Job:
    """Raises InputError if the options do not suit the graph or each other."""
    if summary.graphs and not options.takes_collections:
        raise InputError(
            f"{options.kind} takes one graph, and this is a collection of {summary.graphs:,}; use "
            "features, orbits or compare, or give one of its graphs",
            field="graph",
        )
    return Job(options, summary, _kind(options.kind).PLAN(options, summary))


def run_on_threads(
    kind: str,
    graph: Graph,
    given: Mapping[str, Any],
    *,
    workers: int | None = None,
    report: Callable[[Answer], None] | None = None,
    cancel_on_interrupt: bool = False,
) -> Answer:
    """Run a job here. Its clock starts once the kernels are ready. A failed job raises."""
    workers = usable_cores() if workers is None else whole(workers, "workers", 1, _MOST_THREADS)
    summary = graph.summary()
    given = {name: [*v] if isinstance(v, Iterator) else v for name, v in given.items()}
    options = parse_options(kind, given, graph.directed)
    job = new_job(options, summary)
    typed = graph.type_names.is_typed
    warm_master(typed)  # first, or each process would compile these too
    modules = [ROUTINES.modules[name] for name in job.plan.routines()]
    for k in options.sizes():
        warm_together(modules, k, graph.directed, workers, typed)
    if isinstance(given.get("deadline"), str | datetime):  # a time of day has come nearer
        job = new_job(parse_options(kind, given, graph.directed), summary)
    executor = ThreadExecutor(graph, workers, ROUTINES)
    try:
        master = Master(job, executor)
        with _interrupt_calls(master.cancel if cancel_on_interrupt else None):
            answer = master.run(report)
    finally:
        executor.close()
    if answer.status == Status.FAILED:
        raise SubcensusError(answer.error)
    return answer


@contextmanager
def _interrupt_calls(action: Callable[[], None] | None) -> Iterator[None]:
    if action is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, lambda _number, _frame: action())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
