"""Running one census on a real graph, and scoring it against the reference counts."""

import functools
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

import subcensus
from benchmarks.data import is_typed, real_graph, reference, typed_edges, typed_graph
from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.coding import Coding
from subcensus.classes.parse import parse_class
from subcensus.classes.typed import Pattern
from subcensus.classes.typed_order import classes_of
from subcensus.graph.graph import Graph
from subcensus.jobs.census.result import Result
from subcensus.stats.class_index import ABSENT, ClassIndex
from subcensus.stats.estimates import INEXACT
from subcensus.type_names import TypeNames

_TYPED_CLASSES = 20_000  # that are judged; hprd has millions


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
        if is_typed(self.name):
            return _typed_graph(self.name, self.directed)
        return real_graph(self.name, self.directed)


@functools.cache
def _typed_graph(name: str, directed: bool) -> Graph:
    return typed_graph(typed_edges(name), directed)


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
    if is_typed(case.name):
        return typed_truth(case)
    known = reference(case.name, case.k, case.directed)
    counts = known.get("counts") or _own_counts(case, known)
    return {one: int(counts[one]) for one in sorted(counts, key=lambda one: int(counts[one]))}


@functools.cache
def typed_truth(case: Case, induced: bool = True) -> dict[str, int]:
    """By our exact census. Of very many classes: the most frequent, and others evenly by rank."""
    result = subcensus.census(case.graph(), case.k, exact=True, induced=induced)
    rows = result._leaders(len(result))[::-1]
    others, leaders = np.split(rows, [max(len(rows) - _TYPED_CLASSES // 2, 0)])
    rows = np.append(others[:: len(others) // (_TYPED_CLASSES // 2) + 1], leaders)
    classes = (result._row(result._rows, row) for row in rows.tolist())
    return {one.id: one.exact_count or 0 for one in classes}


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
    index, columns = ClassIndex(), result._rows
    index.add(columns.codes)
    rows = index.find(_codes_of(tuple(ids), result.k, result.directed, result._names))
    unseen: tuple[float | None, ...] = 0.0, None, None, False
    if (rows == ABSENT).any() and result.total.estimate is not None and not result._lacks_classes:
        one = result[ids[int(np.argmax(rows == ABSENT))]]  # all such are alike
        unseen = one.estimate, one.low, one.high, one.exact_count is not None
    listed = np.column_stack(
        [columns.estimate, columns.low, columns.high, columns.counts != INEXACT]
    )
    table = np.vstack([listed, np.array(unseen, np.float64)])[rows]  # ABSENT is the last row
    return Ends(table[:, 0], table[:, 1], table[:, 2], table[:, 3] > 0)


@functools.lru_cache(maxsize=4)
def _codes_of(ids: tuple[str, ...], k: int, directed: bool, names: TypeNames) -> Ints:
    patterns = [Pattern.of(parse_class(one), names) for one in ids]
    codes = np.array([one.code for one in patterns], np.int64)
    return classes_of(codes, k, Coding.of(names, directed))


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
