"""The number of every edge. Edges are in the order of their lower end, and then of their higher."""

import numpy as np

from subcensus.arrays import Array
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import Csr
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import word
from subcensus.records import Record


def edge_numbers(workspace: Workspace, timer: TaskTimer) -> Record:
    """`numbers` by entry, and by edge its two `entries`: that of its lower end first."""
    csr = workspace.graph.csr

    def build() -> Record:
        numbers = np.empty(len(csr.neighbours), np.uint32)
        entries = np.empty((len(numbers) // 2, 2), np.uint32)
        _number(csr, csr.offsets.copy(), numbers, entries)
        return {"numbers": numbers, "entries": entries}

    return workspace.shared("edge-numbers", build, timer)


@kernel
def _number(csr: Csr, cursors: Array, numbers: Array, entries: Array) -> None:
    """A vertex's cursor has passed its lower neighbours by the time that its own turn comes."""
    edge = 0
    for vertex in range(len(cursors) - 1):
        for entry in range(word(cursors[vertex]), word(csr.offsets[vertex + 1])):
            mirror = cursors[csr.neighbours[entry]]
            cursors[csr.neighbours[entry]] += 1
            numbers[entry] = numbers[mirror] = edge
            entries[edge, 0], entries[edge, 1] = entry, mirror
            edge += 1
