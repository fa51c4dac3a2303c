"""A task of exact rows, whichever counter makes their sums."""

import functools
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import ClassVar

import numpy as np

from subcensus.arrays import Ints
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph
from subcensus.jobs.orbits.catalog import orbits_up_to
from subcensus.jobs.orbits.equations import Equations, equations_of
from subcensus.jobs.orbits.neighbourhood import ROW, Neighbourhood
from subcensus.jobs.orbits.options import columns_of
from subcensus.jobs.orbits.order import vertices_at
from subcensus.jobs.orbits.rows import join_rows, pack_rows
from subcensus.jobs.orbits.stepping import STEP_QUOTA
from subcensus.jobs.orbits.sums import new_sums
from subcensus.records import Record

_CELLS_PER_BATCH = 1 << 16  # the sums stay in the cache, and are solved within a millisecond or two


class Counter(ABC):
    """A worker's means of making the sums of any vertex of one graph."""

    directed: ClassVar[bool]
    nearby: Neighbourhood

    @staticmethod
    @abstractmethod
    def prepare(graph: Graph, k: int, check: Callable[[], object]) -> Record:
        """What all workers share. It calls `check` every few milliseconds."""

    @abstractmethod
    def __init__(self, graph: Graph, k: int, prepared: Record) -> None: ...

    @abstractmethod
    def step(self, vertices: Ints, quota: int, sums: Ints) -> None:
        """Go on from the neighbourhood's ROW and STEP, for about `quota` entries."""


class _OutOfTimeError(Exception):
    """Going on would leave too little time for estimates."""


@functools.cache
def _equations_for(kind: type[Counter], k: int) -> Equations:
    def sums_at(graph: Graph, vertices: Ints) -> Ints:
        counter = kind(graph, k, kind.prepare(graph, k, lambda: None))
        sums = new_sums(len(vertices), len(orbits_up_to(k, kind.directed)))
        while counter.nearby.state[ROW] < len(vertices):
            counter.step(vertices, STEP_QUOTA, sums)
        return sums

    return equations_of(sums_at, k, kind.directed)


def warm_counter(kind: type[Counter], k: int) -> None:
    """Finding the equations runs every kernel of the counter."""
    equations = _equations_for(kind, k)
    equations.solve(new_sums(1, len(equations.orbit)))


def count_rows(kind: type[Counter], workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    """When due, it finishes the row that it is in, unless it must `give_up_after` some seconds."""
    graph, key = workspace.graph, f"{task.routine}-{task.k}"
    give_up = time.perf_counter() + task.options.get("give_up_after", math.inf)

    def check() -> None:
        timer.check()
        if time.perf_counter() > give_up:
            raise _OutOfTimeError

    ((first, width),) = task.windows
    vertices = vertices_at(graph.vertices, first, first + width)
    columns = columns_of(task.k, graph.directed, task.classes)
    place = {orbit: column for column, orbit in enumerate(columns)}
    parts = [pack_rows(np.zeros((0, len(columns)), np.int64))]
    wide: list[list[int]] = []
    done, gave_up = 0, True
    with suppress(_OutOfTimeError):
        prepared = workspace.shared(key, lambda: kind.prepare(graph, task.k, check), timer)
        counter = workspace.private(key, lambda: kind(graph, task.k, prepared), timer)
        with timer.preparing():
            equations = _equations_for(kind, task.k)
        orbits = len(equations.orbit)
        while done < width and not (done and timer.due()):
            batch = vertices[done : done + _CELLS_PER_BATCH // orbits]
            counts, big = equations.solve(_sums(counter, batch, orbits, timer, check))
            wide += [[done + row, place[orbit], n] for row, orbit, n in big if orbit in place]
            parts.append(pack_rows(counts[:, columns] if task.classes else counts))
            done += len(counts)
        gave_up = False
    offsets, finished = graph.csr.offsets, vertices[:done]
    entries = int((offsets[finished + 1] - offsets[finished]).sum())
    return Findings(
        cursor=(first + done,) if done < width else None,
        data={"rows": join_rows(parts), "wide": wide, "entries": entries, "gave_up": gave_up},
    )


def _sums(
    counter: Counter, vertices: Ints, orbits: int, timer: TaskTimer, check: Callable[[], None]
) -> Ints:
    """Of the first vertex at least, and of as many more as there is time for."""
    counter.nearby.restart()
    state, sums = counter.nearby.state, new_sums(len(vertices), orbits)
    while True:
        counter.step(vertices, STEP_QUOTA, sums)
        if state[ROW] == len(vertices):
            return sums[: len(vertices)]
        check()
        if timer.due():
            vertices = vertices[: state[ROW] + 1]
