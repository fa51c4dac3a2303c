"""A task's walk over a g-trie, step by step."""

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import link_bits
from subcensus.engine.task import EVERYTHING, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.methods.gtrie.narrowing import narrowed
from subcensus.methods.gtrie.trie import Trie
from subcensus.methods.gtrie.walk import new_scratch, walk
from subcensus.methods.typed_graph import TypedGraph, typed_codes

# Entries of neighbour lists read in one step, or work of that cost: about 5 ms.
STEP_WORK = 2_000_000
_TYPED_PER_STEP = 1 << 13  # occurrences, each of which may be of a class that is new

_START = (0, 0)  # the root node, and its first candidate


class Walker:
    def __init__(self, workspace: Workspace, trie: Trie, task: Task, timer: TaskTimer) -> None:
        graph = workspace.graph
        windows = np.array([*task.windows, *[EVERYTHING] * (trie.k - len(task.windows))], np.int64)
        csr = narrowed(workspace, task, timer)
        self._given = csr, link_bits(graph.directed), trie.nodes, windows, task.seed
        self._scratch = workspace.private("gtrie scratch", lambda: new_scratch(graph.csr), timer)
        start = np.reshape(task.cursor or _START, (-1, len(_START)))
        self._depth = len(start)
        self._cursor = np.zeros((trie.k, len(_START)), np.int64)
        self._cursor[: self._depth] = start

    @property
    def finished(self) -> bool:
        return self._depth == 0

    def cursor(self) -> tuple[int, ...] | None:
        return tuple(self._cursor[: self._depth].ravel().tolist()) or None

    def count(self, counts: Ints) -> None:
        """Take a step, and add what it meets to `counts`, which has a place for every node."""
        self._step(counts, np.empty((0, 0), np.uint32))

    def list_into(self, found: Array) -> int:
        """Take a step, and list what it meets in the rows of `found`, by level. Gives how many."""
        return self._step(np.empty(0, np.int64), found)

    def list_typed(self, graph: TypedGraph) -> tuple[Array, Ints]:
        """Take a step. Give the vertices of what it meets, by level, and their typed codes."""
        found = np.empty((_TYPED_PER_STEP, len(self._cursor)), np.uint32)
        found = found[: self.list_into(found)]
        return found, typed_codes(graph, found)

    def _step(self, counts: Ints, found: Array) -> int:
        self._depth, listed = walk(
            *self._given, self._cursor, self._depth, STEP_WORK, self._scratch, counts, found
        )
        return listed
