"""A task of exact rows, whichever counter makes their sums.

Most tasks solve their sums at once. At undirected k=5 a row also needs its *credits*, which other
tasks have brought to the master, so the sums go there unsolved, with the equations.
"""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import prefetch
from subcensus.jobs.orbits.catalog import MAX_K_UNDIRECTED, orbits_up_to
from subcensus.jobs.orbits.equations import Equations, equations_of, narrow_sums, solve
from subcensus.jobs.orbits.options import columns_of
from subcensus.jobs.orbits.order import vertices_at
from subcensus.jobs.orbits.rows import join_rows, pack_rows
from subcensus.methods.formula import stepping
from subcensus.methods.formula.five.credits import TARGETS, credited_orbits
from subcensus.methods.formula.stepping import OutOfTimeError, checker
from subcensus.methods.formula.sums import HIGH, LOW, add, new_sums
from subcensus.records import Record

_CELLS_PER_BATCH = 1 << 16  # the sums stay in the cache, and are solved within a millisecond or two
_LOOKAHEAD, _WORDS_PER_LINE = 4, 8  # rows, and words in a line of the cache


class Counter(ABC):
    """A worker's means of making the sums of any *item* of one graph: a vertex, or an edge."""

    directed: ClassVar[bool]
    of: ClassVar[str] = "vertices"

    @abstractmethod
    def __init__(
        self, workspace: Workspace, k: int, timer: TaskTimer, check: Callable[..., object]
    ) -> None:
        """It calls `check` every few milliseconds."""

    @classmethod
    def credits_of(cls, graph: Graph, k: int) -> Ints | None:
        """Those of a small graph, if the sums need any."""
        return None

    def restart(self) -> None:  # noqa: B027 (only some counters pause inside a row)
        """Forget the row in work."""

    @abstractmethod
    def step(self, items: Ints, done: int, quota: int, sums: Ints) -> int:
        """Go on after `done` rows, for about `quota` entries. Gives how many are done then."""


def needs_credits(k: int, directed: bool) -> bool:
    return k == MAX_K_UNDIRECTED and not directed


@functools.cache
def _equations_for(kind: type[Counter], k: int) -> Equations:
    def sums_at(graph: Graph, items: Ints) -> Ints:
        counter, timer = kind(Workspace(graph), k, TaskTimer(), lambda *_: None), TaskTimer()
        sums = _sums(counter, items, len(orbits_up_to(k, kind.directed, kind.of)), timer, bool)
        if (credits := kind.credits_of(graph, k)) is not None:
            _add_credits(sums, credits, items, *credited_orbits(TARGETS[kind.of]))
        return sums

    return equations_of(sums_at, k, kind.directed, kind.of)


def warm_counter(kind: type[Counter], k: int) -> None:
    """Finding the equations runs every kernel of the counter."""
    equations = _equations_for(kind, k)
    sums = new_sums(1, len(equations.orbit))
    _widen(solve(sums, equations)[0], sums)


def count_rows(kind: type[Counter], workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    """When due, it finishes the row that it is in, unless it must `give_up_after` some seconds."""
    graph, check = workspace.graph, checker(task, timer)
    ((first, width),) = task.windows
    items = vertices_at(graph.edges if kind.of == "edges" else graph.vertices, first, first + width)
    rows, unsolved = SolvedRows(task, graph.directed), []
    done, data = 0, dict[str, object](gave_up=True)
    with suppress(OutOfTimeError):
        key = f"{task.routine}-{kind.of}-{task.k}"
        counter = workspace.private(key, lambda: kind(workspace, task.k, timer, check), timer)
        with timer.preparing():
            equations = _equations_for(kind, task.k)
        orbits, data["equations"] = len(equations.orbit), [*equations]
        while done < width and not (done and timer.due()):
            batch = items[done : done + _CELLS_PER_BATCH // orbits]
            sums = _sums(counter, batch, orbits, timer, check)
            if needs_credits(task.k, graph.directed):
                unsolved.append(_without_high_words(sums))
            else:
                rows.add(sums, equations)
            done += len(sums)
        data["gave_up"] = False
    offsets, finished = graph.csr.offsets, items[: done if kind.of == "vertices" else 0]
    data["entries"] = int((offsets[finished + 1] - offsets[finished]).sum())
    return Findings(
        cursor=(first + done,) if done < width else None,
        data=data | rows.to_record() | {"unsolved": unsolved},
    )


def with_credits(task: Task, findings: Findings, credits: Ints) -> Record:
    """On the master: the `rows` and `wide` of a task whose sums came unsolved."""
    rows, first = SolvedRows(task, False), task.windows[0][0]
    columns = credited_orbits(TARGETS[task.options["of"]])
    for batch in findings.data["unsolved"]:
        sums = np.empty((*batch["low"].shape, 2), np.int64)
        _widen(batch["low"].astype(np.int64), sums)
        sums[batch["wide_rows"]] = batch["wide"]
        items = vertices_at(len(credits), first + rows.count, first + rows.count + len(sums))
        _add_credits(sums, credits, items, *columns)
        rows.add(sums, Equations(*map(frozen, findings.data["equations"])))
    return rows.to_record()


class SolvedRows:
    """The rows of one task, with the columns and the kind of count that it asks for."""

    def __init__(self, task: Task, directed: bool) -> None:
        of = task.options.get("of", "vertices")
        self._columns = columns_of(task.k, directed, task.classes, of)
        self._copies = None if task.options.get("induced", True) else (task.k, directed, of)
        self._parts = [pack_rows(np.zeros((0, len(self._columns)), np.int64))]
        self._wide: list[list[int]] = []
        self.count = 0

    def add(self, sums: Ints, equations: Equations) -> None:
        (counts, wide), columns = solve(sums, equations, self._copies), self._columns
        self._wide += [
            [self.count + row, columns.index(orbit), n]
            for row, orbit, n in wide
            if orbit in columns
        ]
        self._parts.append(
            pack_rows(counts[:, columns] if len(columns) < sums.shape[1] else counts)
        )
        self.count += len(counts)

    def to_record(self) -> Record:
        return {"rows": join_rows(self._parts), "wide": self._wide}


def _sums(
    counter: Counter, items: Ints, orbits: int, timer: TaskTimer, check: Callable[..., object]
) -> Ints:
    """Of the first item at least, and of as many more as there is time for."""
    counter.restart()
    sums, done = new_sums(len(items), orbits), 0
    while (done := counter.step(items, done, stepping.STEP_QUOTA, sums)) < len(items):
        check()
        if timer.due():
            items = items[: done + 1]
    return sums[:done]


def _without_high_words(sums: Ints) -> Record:
    """Only a hub's row needs them. The other rows travel as narrow as they can."""
    low, is_wide = narrow_sums(sums)
    rows, most = np.flatnonzero(is_wide), low.max()
    low = low.astype(np.min_scalar_type(most)) if most < 2**32 else low
    return {"low": low, "wide_rows": rows, "wide": sums[rows]}


@kernel
def _widen(low: Ints, sums: Ints) -> None:
    for row in range(len(low)):
        for orbit in range(low.shape[1]):
            sums[row, orbit, LOW], sums[row, orbit, HIGH] = low[row, orbit], 0


@kernel
def _add_credits(sums: Ints, credits: Ints, items: Ints, orbits: Ints, units: Ints) -> None:
    for row in range(len(items)):
        later = credits[items[min(row + _LOOKAHEAD, len(items) - 1)]]
        for column in range(0, len(orbits), _WORDS_PER_LINE):
            prefetch(later, column)
        own, given = sums[row], credits[items[row]]
        for column in range(len(orbits)):
            add(own, orbits[column], given[column], units[column])
