"""The `esu` method."""

import numpy as np

from subcensus.engine.task import EVERYTHING, Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.csr import build_csr
from subcensus.graph.graph import Summary
from subcensus.methods import code_table
from subcensus.methods.esu.counter import Counter, levels
from subcensus.methods.plan import Attempt
from subcensus.methods.slices import unmet
from subcensus.methods.slices.grid import stars
from subcensus.methods.slices.plan import SliceSampler, slice_attempt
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
        f"esu {task.k}", lambda: Counter(graph.csr, task.k, graph.directed), timer
    )
    found = counter.count(graph.csr, task.seed, task.windows, task.cursor, timer)
    if task.classes is None:
        return found
    wanted = np.flatnonzero(np.isin(found.tally.codes, task.classes))
    return Findings(found.tally.select(wanted), found.cursor)


def warm(k: int, directed: bool) -> None:
    code_table.warm()
    unmet.warm()
    ends = np.arange(4, dtype=np.uint32)
    csr = build_csr(ends[:-1], ends[1:], len(ends), directed).csr
    found = Counter(csr, 4, directed).count(csr, 0, (EVERYTHING,) * levels(4), None, TaskTimer())
    Estimator("esu").add(found.tally, 1.0)
