"""Running the ESU kernel on one graph, step by step."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.coding import Coding
from subcensus.engine.task import Findings, Window
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import Csr
from subcensus.methods.code_table import CodeTable
from subcensus.methods.esu.children import FINISHED, NEEDS_ROOM
from subcensus.methods.esu.space import MOST_CODES, new_marks, new_tables
from subcensus.methods.esu.typed_bulk import new_typed_tables
from subcensus.methods.esu.walk import Step, walk_directed, walk_typed, walk_undirected
from subcensus.methods.typed_graph import TypedGraph
from subcensus.type_names import NO_TYPES, TypeNames

_STEP_SECONDS = 0.004
_FIRST_GROUPS = 16
_KEYS_PER_GROUP = 16  # in the tables of a typed graph
_FIRST_QUOTA = 1 << 20
_LEAST_QUOTA = 1 << 16
_FIRST_ROOM = 1 << 12  # while every code is new, and costs a microsecond to label
_LEAST_ROOM = 1 << 10
_ROOM_BY_ROOT = 1 << 15  # these codes are read several times, and should stay in the nearest cache


def levels(k: int) -> int:
    """Two vertices are counted in bulk, but roots alone are too coarse to sample or share."""
    return max(k - 2, 2)


class Counter:
    """Holds the scratch space and the memo of codes, which serve any such graph.

    That is one with as many vertices and the same types. If its codes are typed, `count` takes a
    `TypedGraph`. With `by_root`, each step notes in `root_starts` where each root's codes begin.
    """

    def __init__(
        self, csr: Csr, k: int, directed: bool, names: TypeNames = NO_TYPES, by_root: bool = False
    ) -> None:
        self._k, self._coding = k, Coding.of(names, directed)
        plain_walk = walk_directed if directed else walk_undirected
        self._walk: Any = plain_walk if self._coding.is_plain else walk_typed
        self._marks = new_marks(csr, not self._coding.is_plain, by_root)
        self.root_starts = self._marks.root_starts
        # Of the last step: its work, in entries of a neighbour list, and whether the slice ended.
        self.work, self.has_ended = 0, False
        self._table = CodeTable(k, directed, names)
        self._make_tables(_FIRST_GROUPS)
        self._quota, self._room = _FIRST_QUOTA, _FIRST_ROOM
        self._most_room = _ROOM_BY_ROOT if by_root else MOST_CODES

    def count(
        self,
        graph: Csr | TypedGraph,
        seed: int,
        windows: tuple[Window, ...],
        cursor: tuple[int, ...] | None,
        timer: TaskTimer,
    ) -> Findings:
        """Count a slice from the cursor on, until it ends or the timer says to stop."""
        bounds = np.array(windows, np.int64)
        path = np.array(cursor or [0] * len(windows), np.int64)
        slice_ = graph, seed, bounds, path, len(self._marks.masks), self._table.add
        try:
            while (unfinished := self.step(*slice_)) and not timer.due():
                pass
        finally:
            tally = self._table.take()
        return Findings(tally, tuple(path.tolist()) if unfinished else None)

    def step(
        self,
        graph: Csr | TypedGraph,
        seed: int,
        windows: Ints,
        cursor: Ints,
        roots: int,
        take: Callable[[Ints, Ints], None],
    ) -> bool:
        """Move the cursor on among so many roots, and give `take` the codes and their counts.

        False once the slice has ended.
        """
        began = time.perf_counter()
        step = Step(self._k, seed, self._quota, self._room, roots)
        ending, written, work = self._walk(graph, self._marks, self._tables, step, windows, cursor)
        self.work, self.has_ended = work, ending == FINISHED
        take(self._tables.codes[:written], self._tables.counts[:written])
        if ending == NEEDS_ROOM:
            self._make_tables(2 * self._groups)
        elif ending != FINISHED:
            scale = min(_STEP_SECONDS / (time.perf_counter() - began), 2.0)
            self._quota = max(int(work * scale), _LEAST_QUOTA)
            self._room = min(max(int(2 * written * scale), _LEAST_ROOM), self._most_room)
        return ending != FINISHED

    def _make_tables(self, groups: int) -> None:
        self._groups = groups
        self._tables = (
            new_tables(groups, levels(self._k) - 1, self._coding.link_bits)
            if self._coding.is_plain
            else new_typed_tables(groups * _KEYS_PER_GROUP)
        )
