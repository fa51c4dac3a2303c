"""The routine `orbit-labels`: the labels and the turn of each row, which only workers know."""

import numpy as np

from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph
from subcensus.graph.labels import labels_to_record
from subcensus.jobs.orbits.digits import lines_of
from subcensus.jobs.orbits.order import edge_ends, positions_by_label, vertices_at
from subcensus.records import Record


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    graph = workspace.graph
    of_edges = task.options["of"] == "edges"
    rows: Record = _edge_rows(graph, timer) if of_edges else {"turns": positions_by_label(graph)}
    if graph.members:
        rows["members"] = graph.members.to_record()
    return Findings(data={"labels": labels_to_record(graph.labels)} | rows)


def _edge_rows(graph: Graph, timer: TaskTimer) -> Record:
    """The `ends` of each edge as places among the labels, in order, and the edge's turn."""
    one, other = (graph.origin[end] for end in edge_ends(graph))
    timer.check()
    sources, targets = np.minimum(one, other), np.maximum(one, other)
    order = np.argsort(sources.astype(np.int64) * graph.vertices + targets)
    timer.check()
    turns = np.empty(len(order), np.uint32)
    turns[vertices_at(len(order), 0, len(order))] = np.arange(len(order))
    return {"ends": np.stack([sources[order], targets[order]]), "turns": turns[order]}


def warm(k: int, directed: bool) -> None:
    """It has no kernel, but every answer may need this one."""
    lines_of(np.zeros((1, 1), np.int64))
