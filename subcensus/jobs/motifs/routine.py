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
from subcensus.graph.graph import build_graph
from subcensus.jobs.motifs.batch import Batch
from subcensus.jobs.motifs.counting import CountingSettings, count
from subcensus.jobs.motifs.null import warm as warm_null
from subcensus.jobs.motifs.shuffle import Start, prepare, seed_of, shuffle
from subcensus.options.checked import Options

NAME = "motifs"


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Steps[Findings]:
    real, keep_mutual = workspace.graph, task.options["keep_mutual"]
    prepared = workspace.shared(
        f"{NAME}-{keep_mutual}", lambda: prepare(real, keep_mutual, timer), timer
    )
    options = Options.from_record(task.options["census"] | {"classes": task.classes})
    start, settings = Start(**prepared), CountingSettings(*task.options["settings"])
    indices, graphs, numbers = range_of(task), [], 0
    for index in indices:
        began = timer.seconds()
        graph, moved = yield from shuffle(real, start, seed_of(task.seed, index, "shuffle"))
        shuffled = timer.seconds()
        own = replace(options, seed=seed_of(task.seed, index, "census"))
        counts = yield from count(graph, workspace, own, settings, timer)
        graphs.append((counts, moved, shuffled - began, timer.seconds() - shuffled))
        numbers += counts.codes.size + counts.rows.size
        if timer.due() or numbers >= MOST_NUMBERS:
            break
    batch = Batch.of(indices.start, graphs)
    cursor = (batch.end,) if batch.end < indices.stop else None
    return Findings(cursor=cursor, data={"batch": list(batch)})


def warm(k: int, directed: bool) -> None:
    graph = build_graph(np.array([0, 1]), np.array([1, 2]), range(3), directed=True)
    finish(shuffle(graph, Start(**prepare(graph, True, TaskTimer())), 0), TaskTimer())
    warm_null()
