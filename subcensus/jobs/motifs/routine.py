"""The routine `motifs`: make and count a range of random graphs.

A half-counted graph is too large to hand on, so a task that is due first finishes the graph that it
is on. That may take long, so `run` is a generator, which a worker can pause for other jobs.
"""

from dataclasses import replace

import numpy as np

from subcensus.engine.ranges import range_of
from subcensus.engine.routines import Steps, finish
from subcensus.engine.task import MOST_NUMBERS, Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import build_graph, with_types
from subcensus.graph.types import TypeColumn
from subcensus.jobs.census.zeros.measure import has_odd_cycle
from subcensus.jobs.motifs.assembly import seed_of
from subcensus.jobs.motifs.batch import Batch
from subcensus.jobs.motifs.counting import CountingSettings, count
from subcensus.jobs.motifs.models import maker
from subcensus.jobs.motifs.null import warm as warm_null
from subcensus.jobs.motifs.sides import GRAPHS_LOOKED_AT, is_bipartite
from subcensus.options.checked import Options

NAME = "motifs"


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Steps[Findings]:
    make, settings = maker(workspace, task, timer), CountingSettings(*task.options["settings"])
    wanted = {"classes": task.classes, "patterns": task.patterns}
    options = Options.from_record(task.options["census"] | wanted)
    indices, graphs, numbers = range_of(task), [], 0
    has_sides = indices.start < GRAPHS_LOOKED_AT and is_bipartite(workspace, timer)
    for index in indices:
        began = timer.seconds()
        graph, moved = yield from make(index)
        lost_sides = has_sides and index < GRAPHS_LOOKED_AT and (yield from has_odd_cycle(graph))
        shuffled = timer.seconds()
        own = replace(options, seed=seed_of(task.seed, index, "census"))
        counts = yield from count(graph, workspace, own, settings, timer)
        graphs.append((counts, moved, lost_sides, shuffled - began, timer.seconds() - shuffled))
        numbers += counts.codes.size + counts.rows.size
        if timer.due() or numbers >= MOST_NUMBERS:
            break
    batch = Batch.of(indices.start, graphs)
    cursor = (batch.end,) if batch.end < indices.stop else None
    return Findings(cursor=cursor, data={"batch": list(batch)})


def warm(k: int, directed: bool) -> None:
    """Plain and typed graphs are made by the same kernels."""
    ends, timer = (np.arange(3), np.arange(1, 4)), TaskTimer()
    graph = build_graph(*ends, range(4), directed=True)
    workspace = Workspace(with_types(graph, *ends, None, TypeColumn("ab", ends[0] % 2)))
    for model in ("degrees", "gnm", "edge-types"):
        task = Task(routine=NAME, k=k, options={"null": model, "keep_mutual": True})
        finish(maker(workspace, task, timer)(0), timer)
    is_bipartite(workspace, timer)
    warm_null()
