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
from subcensus.jobs.census.result import ClassCount, Result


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


class Ends(NamedTuple):
    """What one run says of some classes. An end that is unknown is NaN."""

    estimate: Floats
    low: Floats
    high: Floats
    exact: Array


@functools.cache
def truth(case: Case) -> dict[str, int]:
    """By class id, the rarest first."""
    known = reference(case.name, case.k, case.directed)
    counts = known.get("counts") or _own_counts(case, known)
    return {one: int(counts[one]) for one in sorted(counts, key=lambda one: int(counts[one]))}


def _own_counts(case: Case, known: Mapping[str, Any]) -> dict[str, int]:
    """Where the reference has only the totals: our exact census, if it agrees with them."""
    result = subcensus.census(case.graph(), case.k, exact=True)
    counts = {one.id: one.exact_count for one in result if one.exact_count}
    if (sum(counts.values()), len(counts)) != (int(known["total"]), known["class_count"]):
        raise SystemExit(f"The exact census of {case} differs from the reference totals.")
    return counts


def errors_of(case: Case, estimates: Mapping[str, float]) -> Floats:
    return np.array([abs(estimates.get(one, 0) / n - 1) for one, n in truth(case).items()])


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
    ends = ends_of(result, list(counts))
    true = np.array([float(count) for count in counts.values()])
    bounded = ~ends.exact & ~np.isnan(ends.high)
    held = bounded & (ends.low <= true) & (true <= ends.high)
    return Run(np.abs(ends.estimate / true - 1), cpu, bounded, held, wall - deadline, result.exact)


def ends_of(result: Result, ids: Sequence[str]) -> Ends:
    def numbers(row: ClassCount) -> tuple[float | None, ...]:
        return row.estimate, row.low, row.high, row.exact_count is not None

    listed = {one.id: numbers(one) for one in result}
    missing = next((one for one in ids if one not in listed), None)  # all such are alike
    answered = result.total.estimate is not None
    unseen = numbers(result[missing]) if missing and answered else (0.0, None, None, False)
    table = np.array([listed.get(one, unseen) for one in ids], np.float64).reshape(-1, 4)
    return Ends(table[:, 0], table[:, 1], table[:, 2], table[:, 3] > 0)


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
