"""Running the ESU kernel on one graph, step by step."""

import time

import numpy as np

from subcensus.classes.codes import link_bits
from subcensus.engine.task import Findings, Window
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import Csr
from subcensus.methods.code_table import CodeTable
from subcensus.methods.esu.children import FINISHED, NEEDS_GROUPS
from subcensus.methods.esu.space import FIRST_GROUP, MOST_CODES, new_marks, new_tables
from subcensus.methods.esu.walk import Step, walk_directed, walk_undirected

_STEP_SECONDS = 0.004
_FIRST_GROUPS = 16
_FIRST_QUOTA = 1 << 20
_LEAST_QUOTA = 1 << 16
_FIRST_ROOM = 1 << 12  # while every code is new, and costs a microsecond to label
_LEAST_ROOM = 1 << 10


def levels(k: int) -> int:
    """Two vertices are counted in bulk, but roots alone are too coarse to sample or share."""
    return max(k - 2, 2)


class Counter:
    """Holds the scratch space and the memo of codes, which serve any graph of as many vertices."""

    def __init__(self, csr: Csr, k: int, directed: bool) -> None:
        self._k, self._bits = k, link_bits(directed)
        self._walk = walk_directed if directed else walk_undirected
        self._marks = new_marks(csr)
        self._table = CodeTable(k, directed)
        self._make_tables(_FIRST_GROUPS)
        self._quota, self._room = _FIRST_QUOTA, _FIRST_ROOM

    def count(
        self,
        csr: Csr,
        seed: int,
        windows: tuple[Window, ...],
        cursor: tuple[int, ...] | None,
        timer: TaskTimer,
    ) -> Findings:
        """Count a slice from the cursor on, until it ends or the timer says to stop."""
        bounds = np.array(windows, np.int64)
        path = np.array(cursor or [0] * len(windows), np.int64)
        try:
            while (unfinished := self._step(csr, seed, bounds, path)) and not timer.due():
                pass
        finally:
            tally = self._table.take()
        return Findings(tally, tuple(path.tolist()) if unfinished else None)

    def _step(self, csr: Csr, seed: int, windows: np.ndarray, cursor: np.ndarray) -> bool:
        began = time.perf_counter()
        step = Step(self._k, seed, self._quota, self._room)
        ending, written, work = self._walk(csr, self._marks, self._tables, step, windows, cursor)
        self._table.add(self._tables.codes[:written], self._tables.counts[:written])
        if ending == NEEDS_GROUPS:
            self._make_tables(2 * (len(self._tables.group_masks) - FIRST_GROUP))
        elif ending != FINISHED:
            scale = min(_STEP_SECONDS / (time.perf_counter() - began), 2.0)
            self._quota = max(int(work * scale), _LEAST_QUOTA)
            self._room = min(max(int(2 * written * scale), _LEAST_ROOM), MOST_CODES)
        return ending != FINISHED

    def _make_tables(self, groups: int) -> None:
        self._tables = new_tables(groups, levels(self._k) - 1, self._bits)
