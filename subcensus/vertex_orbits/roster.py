"""The routine `orbit-roster`: the labels and the turn of each, which only workers know."""

import numpy as np

from subcensus.graph.labels import labels_to_record
from subcensus.methods.pace import Pace
from subcensus.methods.workspace import Workspace
from subcensus.sampling.task import Findings, Task
from subcensus.vertex_orbits.digits import lines_of
from subcensus.vertex_orbits.turns import turns_by_label


def run(workspace: Workspace, task: Task, pace: Pace) -> Findings:
    graph = workspace.graph
    return Findings(data={"labels": labels_to_record(graph.labels), "turns": turns_by_label(graph)})


def warm() -> None:
    """It has no kernel, but every answer may need this one."""
    lines_of(np.zeros((1, 1), np.int64))
