"""The routine `copies`, which has two kinds of task and reads no graph.

One counts the copies of the `shown` classes in a range of sources. The other is given an exact
census, and finds the non-induced count of every class that has one.
"""

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.coding import Coding
from subcensus.classes.copies import Guests
from subcensus.classes.spanning import one_edge_less
from subcensus.engine.ranges import range_of
from subcensus.engine.routines import Steps, finish
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.census.views.descent import non_induced
from subcensus.methods.trees.embeddings import spanning_trees
from subcensus.stats.tally import Tally
from subcensus.type_names import NO_TYPES

NAME = "copies"
_PAIRS_AT_ONCE = 1 << 16


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Steps[Findings]:
    coding = Coding.of(workspace.graph.type_names, workspace.graph.directed)
    if "shown" in task.options:
        return (yield from _copies(task, coding, timer))
    induced = Tally(*(np.array(column, np.int64) for column in task.options["census"]))
    return Findings((yield from non_induced(induced, task.k, coding)) or Tally())


def warm(k: int, directed: bool) -> None:
    triangle, coding = np.array([0b111]), Coding.of(NO_TYPES, False)
    options = {"shown": [0b011], "first": 0, "sources": triangle.tolist()}
    task = Task(routine=NAME, k=3, windows=((0, 1),), options=options)
    finish(_copies(task, coding, TaskTimer()), TaskTimer())
    one_edge_less(triangle, 3, coding)
    spanning_trees(triangle, 3, False)


def _copies(task: Task, coding: Coding, timer: TaskTimer) -> Steps[Findings]:
    """`sources` start at the number `first`. A stopped task reports only whole sources."""
    shown, numbers = np.array(task.options["shown"], np.int64), range_of(task)
    guests, size = Guests.of(shown, task.k, coding), len(shown)
    in_itself = yield from _placements(guests, shown, np.arange(size))
    sources = np.array(task.options["sources"], np.int64)[numbers.start - task.options["first"] :]
    parts, done = [], 0
    while done < len(numbers) and not (done and timer.due()):
        hosts = sources[done : min(done + _PAIRS_AT_ONCE // size + 1, len(numbers))]
        pairs = np.repeat(hosts, size), np.tile(np.arange(size), len(hosts))
        placements = yield from _placements(guests, *pairs, timer)
        whole = placements[: len(placements) // size * size].reshape(-1, size)
        rows, sums = np.nonzero(whole)
        parts.append([numbers.start + done + rows, sums, whole[rows, sums] // in_itself[sums]])
        done += len(whole)
    data = {"terms": np.hstack(parts), "symmetries": in_itself * guests.twin_orders}
    return Findings(cursor=(numbers[done],) if done < len(numbers) else None, data=data)


def _placements(
    guests: Guests, hosts: Ints, rows: Ints, timer: TaskTimer | None = None
) -> Steps[Ints]:
    """For these pairs. With a timer, it may stop once the first host is done."""
    placements, done = np.empty(len(hosts), np.int64), 0
    while done < len(hosts) and not (timer and hosts[done] != hosts[0] and timer.due()):
        done = guests.step(hosts, rows, done, placements)
        yield
    return placements[:done]
