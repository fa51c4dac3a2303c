"""The routine `motifs`: make and count a run of random graphs.

A task's one window is its run of indices, and its cursor the first that it did not begin. A large
graph takes longer than a task may, and is too large to hand on. So a task that is due *parks* the
graph at hand in its worker, and that worker's next task of the same job finishes it first.
"""

import time
from dataclasses import dataclass, replace

import numpy as np

from subcensus.graph.graph import build_graph
from subcensus.methods.pace import Pace
from subcensus.methods.workspace import Workspace
from subcensus.sampling.options import Options
from subcensus.sampling.task import Findings, Task
from subcensus.significance.batch import Batch, Counts
from subcensus.significance.counting import Fineness, Shift, count
from subcensus.significance.null import warm as warm_null
from subcensus.significance.shuffle import Start, Steps, finish, prepare, seed_of, shuffle

NAME = "motifs"

_GRACE = 0.01  # seconds for which a task that is due still tries to finish its graph
_MOST_ROWS = 250_000  # in one outcome

Counted = tuple[Counts, float, float, float]


@dataclass
class _Work:
    index: int
    steps: Steps[Counted]
    shift: Shift


def run(workspace: Workspace, task: Task, pace: Pace) -> Findings:
    keep_mutual = task.options["keep_mutual"]
    shelved = workspace.shared(
        f"{NAME}-{keep_mutual}", lambda: prepare(workspace.graph, keep_mutual, pace), pace
    )
    parking: list[_Work] = workspace.private(f"{NAME} {task.options['job']}", list, pace)
    options = Options.from_record(task.options["census"] | {"classes": task.classes})
    ((first, width),) = task.windows
    batches, index, end = [], first, first + width

    work = parking.pop() if parking else None
    wanted = work is not None and work.index >= task.options["counted"]
    if work and wanted and (counted := _advance(work, pace, parking)):
        batches.append(Batch.of(work.index, [counted]))
        first = index = first + (work.index == first)

    graphs: list[Counted] = []
    rows = 0
    while index < end and not parking and rows < _MOST_ROWS:
        if (graphs or batches) and pace.due():
            break
        shift = Shift(pace)
        steps = _random_graph(workspace, Start(**shelved), index, options, task, shift)
        if counted := _advance(_Work(index, steps, shift), pace, parking):
            graphs.append(counted)
            rows += len(counted[0].codes)
        index += 1
    if graphs:
        batches.append(Batch.of(first, graphs))
    return Findings(
        cursor=(index,) if index < end else None,
        data={"batches": [*map(list, batches)], "parked": parking[0].index if parking else None},
    )


def warm() -> None:
    graph = build_graph(np.array([0, 1]), np.array([1, 2]), range(3), directed=True)
    finish(shuffle(graph, Start(**prepare(graph, True, Pace())), 0), Pace())
    warm_null()


def _random_graph(
    workspace: Workspace, start: Start, index: int, options: Options, task: Task, shift: Shift
) -> Steps[Counted]:
    graph, moved = yield from shuffle(workspace.graph, start, seed_of(task.seed, index, "shuffle"))
    shuffling = shift.seconds()
    options = replace(options, seed=seed_of(task.seed, index, "census"))
    counts = yield from count(graph, workspace, options, Fineness(*task.options["fineness"]), shift)
    return counts, moved, shuffling, shift.seconds() - shuffling


def _advance(work: _Work, pace: Pace, parking: list[_Work]) -> Counted | None:
    """Finish the work, or else park it."""
    work.shift.resume(pace)
    earliest = time.perf_counter() + _GRACE
    try:
        while not (pace.due() and time.perf_counter() > earliest):
            next(work.steps)
    except StopIteration as end:
        return end.value
    work.shift.pause()
    parking.append(work)
    return None
