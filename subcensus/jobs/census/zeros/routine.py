"""The routine `zeros`: which of a task's classes the graph cannot hold.

It finds `absent`, their codes, and `table`, the graph's traits, for questions about other classes.

The hubs come first. In most networks the subgraph on them alone has every trait that a class could
need. The whole graph then has them too, so it is not measured, and the findings are empty.
"""

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.engine.routines import finish
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import build_graph
from subcensus.jobs.census.zeros.measure import table_of_graph
from subcensus.jobs.census.zeros.traits import MOST, ruled_out

_VERTICES_PER_HUB = 32
_CLASSES_PER_STEP = 2000


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    graph = workspace.graph
    table = _table(workspace, graph.vertices - graph.vertices // _VERTICES_PER_HUB, timer)
    absent = _absent(np.array(task.classes or (), np.int64), task.k, graph.directed, table, timer)
    may_rule_out = len(absent) > 0 if task.classes else table.min() < MOST
    if not may_rule_out:
        return Findings()
    table = _table(workspace, 0, timer)
    absent = _absent(absent, task.k, graph.directed, table, timer)
    return Findings(data={"absent": absent, "table": table})


def warm(k: int, directed: bool) -> None:
    graph = build_graph(np.arange(2), np.arange(1, 3), range(3), directed=False)
    finish(table_of_graph(graph), TaskTimer())


def _table(workspace: Workspace, first: int, timer: TaskTimer) -> Array:
    steps = table_of_graph(workspace.graph, first)
    record = workspace.shared(f"traits-{first}", lambda: {"table": finish(steps, timer)}, timer)
    return record["table"]


def _absent(codes: Ints, k: int, directed: bool, table: Array, timer: TaskTimer) -> Ints:
    absent = []
    for some in np.array_split(codes, len(codes) // _CLASSES_PER_STEP + 1):
        timer.check()
        absent.append(some[ruled_out(some, k, directed, table)])
    return np.concatenate(absent)
