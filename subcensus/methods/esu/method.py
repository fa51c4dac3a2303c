"""The `esu` method."""

import numpy as np

from subcensus.engine.task import EVERYTHING, Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import build_csr
from subcensus.graph.graph import Summary
from subcensus.methods import code_table
from subcensus.methods.esu.counter import Counter, levels
from subcensus.methods.plan import Attempt, wanted_by
from subcensus.methods.slices import unmet
from subcensus.methods.slices.grid import stars
from subcensus.methods.slices.plan import SliceSampler, slice_attempt
from subcensus.methods.typed_graph import kernel_view, typed_triangle
from subcensus.options.checked import Options
from subcensus.stats.estimator import Estimator

_LEAST_SECONDS_PER_NODE = 5e-9  # spares a hopeless exact attempt its first tasks


def exact(options: Options, summary: Summary) -> Attempt:
    depth = levels(options.k)
    least = _LEAST_SECONDS_PER_NODE * stars(summary, depth - 1) / depth
    return slice_attempt("esu", options, summary, depth, least=least)


def sampler(options: Options, summary: Summary) -> SliceSampler:
    return SliceSampler("esu", options, summary, levels(options.k))


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    graph = workspace.graph
    counter = workspace.private(
        f"esu {task.k}", lambda: Counter(graph.csr, task.k, graph.directed, graph.type_names), timer
    )
    found = counter.count(
        kernel_view(graph) or graph.csr, task.seed, task.windows, task.cursor, timer
    )
    if wanted := wanted_by(task, graph):
        return Findings(found.tally.where(wanted.holds(found.tally.codes)), found.cursor)
    return found


def warm(k: int, directed: bool) -> None:
    code_table.warm()
    unmet.warm()
    ends = np.arange(4, dtype=np.uint32)
    csr = build_csr(ends[:-1], ends[1:], len(ends), directed).csr
    found = Counter(csr, 4, directed).count(csr, 0, (EVERYTHING,) * levels(4), None, TaskTimer())
    Estimator("esu").add(found.tally, 1.0)


def warm_typed() -> None:
    unmet.warm_typed()
    task = Task(routine="esu", k=3, windows=(EVERYTHING,) * levels(3))
    run(Workspace(typed_triangle()), task, TaskTimer())
