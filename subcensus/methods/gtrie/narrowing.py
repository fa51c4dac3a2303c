"""The part of a typed graph in which a task's patterns can lie.

The trie knows only shapes. If the patterns name the type of every vertex, or of every edge, the
walk is spared the edges that they cannot use. An occurrence of a pattern keeps its shape without
those. Other sets may take on that shape too, so each set's class is then read in the whole graph.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from subcensus.arrays import Array
from subcensus.classes.graph_class import TypeList
from subcensus.classes.typed import named_classes
from subcensus.engine.task import Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import Csr, spans
from subcensus.graph.types import Types
from subcensus.records import Record


def narrowed(workspace: Workspace, task: Task, timer: TaskTimer) -> Csr:
    """The vertices keep their numbers."""
    graph, types = workspace.graph, workspace.graph.types
    if types is None or task.classes is None:
        return graph.csr
    named = named_classes(task.classes, task.patterns, task.k, graph.directed)
    vertices = _usable(types.names.vertex, (one.vertex_types for one in named))
    edges = _usable(types.names.edge, (one.edge_types for one in named))
    if vertices.all() and edges.all():
        return graph.csr

    def build() -> Record:
        return _with_only(graph.csr, types, vertices, np.append(True, edges), timer)._asdict()

    key = f"narrowed-{np.flatnonzero(vertices).tolist()}-{np.flatnonzero(edges).tolist()}"
    return Csr(**workspace.shared(key, build, timer))


def _usable(names: Sequence[str], lists: Iterable[TypeList]) -> Array:
    """By type's number: whether a pattern can use it. No types count as one type."""
    named = {name for types in lists for name in types or [None]}
    return np.array([None in named or name in named for name in names] or [True])


def _with_only(csr: Csr, types: Types, vertices: Array, arcs: Array, timer: TaskTimer) -> Csr:
    bits, parts = types.names.arc_bits, []
    for first, end in spans(csr.offsets):
        timer.check()
        entries = slice(csr.offsets[first], csr.offsets[end])
        owners = np.repeat(np.arange(end - first), np.diff(csr.offsets[first : end + 1]))
        neighbours, links = csr.neighbours[entries], types.links[entries]
        kept = vertices[types.vertices[first + owners]] & vertices[types.vertices[neighbours]]
        kept &= arcs[links & (1 << bits) - 1] & arcs[links >> bits]
        degrees = np.bincount(owners[kept], minlength=end - first)
        parts.append((degrees, neighbours[kept], csr.links[entries][kept]))
    degrees, neighbours, links = map(np.concatenate, zip(*parts, strict=True))
    return Csr(np.append(0, degrees.cumsum()).astype(np.uint32), neighbours, links)
