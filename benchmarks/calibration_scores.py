"""Running one census on a real graph, and scoring it against the reference counts."""

import functools
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

import subcensus
from benchmarks.data import real_graph, reference
from subcensus.arrays import Array, Floats
from subcensus.graph.graph import Graph
from subcensus.jobs.census.result import Result


class Case(NamedTuple):
    name: str
    k: int
    directed: bool

    @classmethod
    def parse(cls, text: str) -> "Case":
        """From the name of a reference count, such as `as-caida-u5`."""
        name, size = text.rsplit("-", 1)
        return cls(name, int(size[1:]), size[0] == "d")

    def __str__(self) -> str:
        return f"{self.name}-{'d' if self.directed else 'u'}{self.k}"

    def graph(self) -> Graph:
        return real_graph(self.name, self.directed)


class Run(NamedTuple):
    """Arrays have an element for each class that occurs, the rarest first."""

    errors: Floats  # |estimate - truth| / truth; no estimate counts as 0
    cpu: float
    bounded: Array | None = None  # estimated, not exact, with both ends of its interval known
    held: Array | None = None  # the interval holds the truth
    late: float = 0.0  # seconds past the deadline
    exact: bool = False


@functools.cache
def truth(case: Case) -> dict[str, int]:
    """By class id, the rarest first."""
    known = reference(case.name, case.k, case.directed)
    counts = known.get("counts") or _own_counts(case, known)
    return dict(sorted(counts.items(), key=lambda item: int(item[1])))


def _own_counts(case: Case, known: Mapping[str, Any]) -> dict[str, int]:
    """Where the reference has only the totals: our exact census, if it agrees with them."""
    result = subcensus.census(case.graph(), case.k, exact=True)
    counts = {one.id: one.exact_count for one in result if one.exact_count}
    if (sum(counts.values()), len(counts)) != (int(known["total"]), known["class_count"]):
        raise SystemExit(f"The exact census of {case} differs from the reference totals.")
    return counts


def errors_of(case: Case, estimates: Mapping[str, float]) -> Floats:
    return np.array([abs(estimates.get(one, 0) / int(n) - 1) for one, n in truth(case).items()])


@functools.cache
def _warm(method: str, k: int, directed: bool) -> None:
    """Loading kernels and listing classes happen once a process, before any job's clock starts."""
    ring = [(vertex, (vertex + 1) % (k + 1)) for vertex in range(k + 1)]
    subcensus.census(ring, k, directed=directed, method=method, deadline=0.05, workers=1)


def timed_census(case: Case, method: str, **options: Any) -> tuple[Result, float, float]:
    """The result, and the seconds of wall time and of CPU time that it took."""
    graph = case.graph()
    _warm(method, case.k, case.directed)
    wall, cpu = time.perf_counter(), time.process_time()
    result = subcensus.census(graph, case.k, method=method, **options)
    return result, time.perf_counter() - wall, time.process_time() - cpu


def run_method(case: Case, method: str, deadline: float, seed: int, workers: int = 1) -> Run:
    result, wall, cpu = timed_census(case, method, deadline=deadline, seed=seed, workers=workers)
    counts = truth(case)
    if result.total.estimate is None and not len(result):
        return Run(errors_of(case, {}), cpu, late=wall - deadline)
    listed = {one.id: one for one in result}
    unseen = next((result[one] for one in counts if one not in listed), None)  # all are alike
    rows: list[Any] = [listed.get(one, unseen) for one in counts]
    bounded = [row.exact_count is None and None not in (row.low, row.high) for row in rows]
    held = [
        ok and row.low <= int(count) <= row.high
        for ok, row, count in zip(bounded, rows, counts.values(), strict=True)
    ]
    errors = errors_of(case, {one: row.estimate for one, row in listed.items()})
    return Run(errors, cpu, np.array(bounded), np.array(held), wall - deadline, result.exact)


def mean_error(runs: Sequence[Run]) -> float:
    return float(np.mean([run.errors.mean() for run in runs]))


def coverage(runs: Sequence[Run], rarest_share: float = 1.0) -> tuple[int, int]:
    """How many intervals held the truth, and how many there were."""
    held = bounded = 0
    for run in runs:
        if run.held is not None and run.bounded is not None:
            rarest = slice(max(round(rarest_share * len(run.errors)), 1))
            held, bounded = held + run.held[rarest].sum(), bounded + run.bounded[rarest].sum()
    return int(held), int(bounded)
