"""The ways to lay one *side* of a tree on the graph: what hangs from one end of an edge.

Requires the invariants of `Csr`. A side has up to three further vertices. Some are leaves on that
end, and the rest form at most one *tail*, which is an edge to a smaller side. A *map* gives the
neighbours of each tree vertex different places, so it never steps straight back. It may still come
round to a vertex that it has used, and is then a miss.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.records import Record

NO_TAIL = 0
# By side: its leaves, and the side at the far end of its tail. Side 0 is the bare end.
LEAVES = np.array([0, 1, 2, 0, 3, 1, 0, 0])
TAILS = np.array([NO_TAIL, NO_TAIL, NO_TAIL, 1, NO_TAIL, 1, 2, 3])
_TAILS_NEEDED = {3: 0, 4: 1, 5: 3}  # by k
_ENTRIES_PER_STEP = 1 << 18


class Tails(NamedTuple):
    reverse: Array  # uint32: for each entry, the entry of the same edge in the other end's list
    # [entry + its owner, side - 1]: the maps of the side beyond the owner's earlier entries. Each
    # list is so followed by one more place, which holds its total.
    before: Ints


def count_tails(csr: Csr, entry_pairs: Array, k: int, check: Callable[[], object]) -> Record:
    """The fields of `Tails`, given each edge's two entries. It calls `check` every few ms."""
    vertices, entries = len(csr.offsets) - 1, len(csr.neighbours)
    tails = Tails(
        np.zeros(entries, np.uint32), np.zeros((entries + vertices, _TAILS_NEEDED[k]), np.int64)
    )
    for first in range(0, len(entry_pairs), _ENTRIES_PER_STEP):
        check()
        one, other = entry_pairs[first : first + _ENTRIES_PER_STEP].T
        tails.reverse[one], tails.reverse[other] = other, one
    cuts = np.searchsorted(csr.offsets, np.arange(0, entries, _ENTRIES_PER_STEP, dtype=np.uint32))
    spans = list(zip(cuts.tolist(), [*cuts[1:].tolist(), vertices], strict=False))
    for side in range(1, _TAILS_NEEDED[k] + 1):
        for first, end in spans:
            check()
            _add_up(csr, tails, side, first, end)
    return tails._asdict()


@kernel
def _add_up(csr: Csr, tails: Tails, side: int, first: int, end: int) -> None:
    for vertex in range(first, end):
        total = 0
        for entry in range(word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])):
            beyond, back = word(csr.neighbours[entry]), word(tails.reverse[entry])
            total += word(side_maps(csr, tails, side, beyond, back))
            tails.before[entry + vertex + 1, side - 1] = total


@inline
def side_maps(csr: Csr, tails: Tails, side: int, vertex: int, back: int) -> float:
    """Of a side that hangs from `vertex`, and keeps off the entry `back` in its list."""
    end, tail = word(csr.offsets[unsigned(vertex + 1)]), TAILS[unsigned(side)]
    free, maps = end - word(csr.offsets[unsigned(vertex)]) - 1, 1.0
    if tail != NO_TAIL:
        maps = float(maps_before(tails, tail, vertex, end) - maps_along(tails, tail, vertex, back))
        free -= 1
    for taken in range(LEAVES[unsigned(side)]):
        maps *= max(free - taken, 0)
    return maps


@inline
def maps_before(tails: Tails, side: int, vertex: int, entry: int) -> int:
    return tails.before[unsigned(entry + vertex), unsigned(side - 1)]


@inline
def maps_along(tails: Tails, side: int, vertex: int, entry: int) -> int:
    return maps_before(tails, side, vertex, entry + 1) - maps_before(tails, side, vertex, entry)
