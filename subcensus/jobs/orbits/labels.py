"""The routine `orbit-labels`: the labels and the turn of each, which only workers know."""

import numpy as np

from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.labels import labels_to_record
from subcensus.jobs.orbits.digits import lines_of
from subcensus.jobs.orbits.order import positions_by_label


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    graph = workspace.graph
    return Findings(
        data={"labels": labels_to_record(graph.labels), "turns": positions_by_label(graph)}
    )


def warm(k: int, directed: bool) -> None:
    """It has no kernel, but every answer may need this one."""
    lines_of(np.zeros((1, 1), np.int64))
