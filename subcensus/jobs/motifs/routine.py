"""The routine `motifs`: make and count a run of random graphs.

A task's one window is its run of indices, and its cursor the first that it did not begin. A large
graph takes longer than a task may, and is too large to hand on. So a task that is due *parks* the
graph at hand in its worker, and that worker's next task of the same job finishes it first.
"""

import time
from dataclasses import dataclass, replace

import numpy as np

from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import build_graph
from subcensus.jobs.motifs.batch import Batch, Counts
from subcensus.jobs.motifs.counting import Fineness, Shift, count
from subcensus.jobs.motifs.null import warm as warm_null
from subcensus.jobs.motifs.shuffle import Start, Steps, finish, prepare, seed_of, shuffle
from subcensus.options.checked import Options

NAME = "motifs"

_GRACE = 0.01  # seconds for which a task that is due still tries to finish its graph
_MOST_ROWS = 250_000  # in one outcome

Counted = tuple[Counts, float, float, float]


@dataclass
class _Work:
    index: int
    steps: Steps[Counted]
    shift: Shift


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    keep_mutual = task.options["keep_mutual"]
    shelved = workspace.shared(
        f"{NAME}-{keep_mutual}", lambda: prepare(workspace.graph, keep_mutual, timer), timer
    )
    parking: list[_Work] = workspace.private(f"{NAME} {task.options['job']}", list, timer)
    options = Options.from_record(task.options["census"] | {"classes": task.classes})
    ((first, width),) = task.windows
    batches, index, end = [], first, first + width

    work = parking.pop() if parking else None
    wanted = work is not None and work.index >= task.options["counted"]
    if work and wanted and (counted := _advance(work, timer, parking)):
        batches.append(Batch.of(work.index, [counted]))
        first = index = first + (work.index == first)

    graphs: list[Counted] = []
    rows = 0
    while index < end and not parking and rows < _MOST_ROWS:
        if (graphs or batches) and timer.due():
            break
        shift = Shift(timer)
        steps = _random_graph(workspace, Start(**shelved), index, options, task, shift)
        if counted := _advance(_Work(index, steps, shift), timer, parking):
            graphs.append(counted)
            rows += len(counted[0].codes)
        index += 1
    if graphs:
        batches.append(Batch.of(first, graphs))
    return Findings(
        cursor=(index,) if index < end else None,
        data={"batches": [*map(list, batches)], "parked": parking[0].index if parking else None},
    )


def warm(k: int, directed: bool) -> None:
    graph = build_graph(np.array([0, 1]), np.array([1, 2]), range(3), directed=True)
    finish(shuffle(graph, Start(**prepare(graph, True, TaskTimer())), 0), TaskTimer())
    warm_null()


def _random_graph(
    workspace: Workspace, start: Start, index: int, options: Options, task: Task, shift: Shift
) -> Steps[Counted]:
    graph, moved = yield from shuffle(workspace.graph, start, seed_of(task.seed, index, "shuffle"))
    shuffling = shift.seconds()
    options = replace(options, seed=seed_of(task.seed, index, "census"))
    counts = yield from count(graph, workspace, options, Fineness(*task.options["fineness"]), shift)
    return counts, moved, shuffling, shift.seconds() - shuffling


def _advance(work: _Work, timer: TaskTimer, parking: list[_Work]) -> Counted | None:
    """Finish the work, or else park it."""
    work.shift.resume(timer)
    earliest = time.perf_counter() + _GRACE
    try:
        while not (timer.due() and time.perf_counter() > earliest):
            next(work.steps)
    except StopIteration as end:
        return end.value
    work.shift.pause()
    parking.append(work)
    return None
