"""Layers: the parts of a graph in which trees are drawn.

The first layer is the whole graph, without its directions. A directed graph has two more, its
one-way links and its mutual ones. A class that is made of the rarer kind is seldom hit in the whole
graph, and often in that kind's layer. A draw still counts as the class that its vertices induce in
the whole graph.
"""

from enum import IntEnum

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.codes import row_offset
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import IN, OUT, Csr
from subcensus.jit.compile import kernel
from subcensus.records import Record

_ENTRIES_PER_STEP = 1_000_000


class Layer(IntEnum):
    WHOLE = 0
    ONE_WAY = 1
    MUTUAL = 2


def layer_count(directed: bool) -> int:
    return len(Layer) if directed else 1


def build_rare_layer(csr: Csr, timer: TaskTimer) -> Record:
    """`layer`, the rarer kind of link, and the `csr` of those links; None if there are none."""
    steps = range(0, len(csr.links), _ENTRIES_PER_STEP)
    mutual = 0
    for start in steps:
        timer.check()
        mutual += int(np.count_nonzero(csr.links[start : start + _ENTRIES_PER_STEP] == OUT | IN))
    entries = min(mutual, len(csr.links) - mutual)
    layer = Layer.MUTUAL if entries == mutual else Layer.ONE_WAY
    if not entries:
        return {"layer": int(layer), "csr": None}
    kept = Csr(np.zeros_like(csr.offsets), np.empty(entries, np.uint32), np.ones(entries, np.uint8))
    cuts = np.searchsorted(csr.offsets, np.array(steps, np.uint32)).tolist()
    for first, last in zip(cuts, [*cuts[1:], len(csr.offsets) - 1], strict=True):
        timer.check()
        _keep_links(csr, layer == Layer.MUTUAL, first, last, kept)
    return {"layer": int(layer), "csr": list(kept)}


@kernel
def _keep_links(csr: Csr, mutual: bool, first: int, last: int, kept: Csr) -> None:
    count = np.int64(kept.offsets[first])
    for vertex in range(first, last):
        for entry in range(csr.offsets[vertex], csr.offsets[vertex + 1]):
            if (csr.links[entry] == OUT | IN) == mutual:
                kept.neighbours[count] = csr.neighbours[entry]
                count += 1
        kept.offsets[vertex + 1] = count


def skeletons_of(codes: Ints, size: int, directed: bool) -> Ints:
    """[layer, class]: the undirected code of the links that each class has in each layer."""
    if not directed:
        return codes[None]
    forward, backward = codes, codes >> 1
    spread = np.stack([forward | backward, forward ^ backward, forward & backward])
    packed = np.zeros_like(spread)
    for link in range(row_offset(size, 1)):
        packed |= spread >> link & 1 << link
    return packed
