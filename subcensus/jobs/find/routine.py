"""The routine `find`: list a slice's occurrences of one class, by the walk of the g-trie.

A task's `options["rows"]` is how many it is to list; of a pattern it may list a few more. What it
found is a *batch*:

    vertices   the vertices that occur in it, as places in the graph's labels
    labels     their labels, packed, since a master does not have the graph
    rows       for each occurrence, the places in `vertices` of the class's vertices, in order
"""

import numpy as np

from subcensus.arrays import Array
from subcensus.classes.codes import link_bits
from subcensus.classes.parse import parse_class
from subcensus.classes.typed import Pattern
from subcensus.classes.typed_order import NO_FIT, vertices_by_place
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph
from subcensus.graph.labels import labels_to_record
from subcensus.methods.gtrie import method as gtrie
from subcensus.methods.gtrie.orders import matching_orders
from subcensus.methods.gtrie.trie import build_trie
from subcensus.methods.gtrie.walker import Walker
from subcensus.methods.typed_graph import TypedGraph, kernel_view
from subcensus.records import Record


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    graph, codes = workspace.graph, np.array(task.classes, np.int64)
    orders = matching_orders(codes, task.k, graph.directed)
    walker = Walker(workspace, build_trie(codes, orders, link_bits(graph.directed)), task, timer)
    if task.patterns and (typed := kernel_view(graph)):
        pattern = Pattern.of(parse_class(task.patterns[0]), graph.type_names)
        found = _list_pattern(walker, typed, pattern, task, timer)
    else:
        found = _list_shape(walker, task, timer)[:, np.argsort(orders.vertices[0])]
    return Findings(cursor=walker.cursor(), data=_batch(graph, found))


def warm(k: int, directed: bool) -> None:
    gtrie.warm(k, directed)


def warm_typed() -> None:
    gtrie.warm_typed()


def _list_shape(walker: Walker, task: Task, timer: TaskTimer) -> Array:
    """[occurrence, level]"""
    found, listed = np.empty((task.options["rows"], task.k), np.uint32), 0
    while True:
        listed += walker.list_into(found[listed:])
        if walker.finished or listed == len(found) or timer.due():
            return found[:listed]


def _list_pattern(
    walker: Walker, graph: TypedGraph, pattern: Pattern, task: Task, timer: TaskTimer
) -> Array:
    """[occurrence, vertex of the pattern]"""
    parts, listed = [], 0
    while True:
        found, codes = walker.list_typed(graph)
        distinct, rows = np.unique(codes, return_inverse=True)
        fitted = pattern.fit(distinct, task.k, graph.coding)
        fits = fitted.codes[rows] != NO_FIT
        levels = vertices_by_place(fitted.orders[rows[fits]], task.k)
        parts.append(np.take_along_axis(found[fits], levels, axis=1))
        listed += len(levels)
        if walker.finished or listed >= task.options["rows"] or timer.due():
            return np.concatenate(parts)


def _batch(graph: Graph, found: Array) -> Record:
    vertices, rows = np.unique(graph.origin[found], return_inverse=True)
    return {
        "vertices": vertices,
        "labels": labels_to_record([graph.labels[vertex] for vertex in vertices.tolist()]),
        "rows": rows.reshape(found.shape).astype(np.uint32),
    }
