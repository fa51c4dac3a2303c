"""The `formula` method: exact counts from degrees, triangles and short cycles."""

from typing import TypeAlias

import numpy as np

from subcensus.classes.coding import Coding
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.graph.graph import Graph, Summary, build_graph
from subcensus.methods.formula import stepping
from subcensus.methods.formula.blocks import blocks_at
from subcensus.methods.formula.five.lists import shared_lists
from subcensus.methods.formula.five.quintuples import Quintuples
from subcensus.methods.formula.quadruples import Quadruples, most_higher_neighbours
from subcensus.methods.formula.queue import NAME, FormulaAttempt, FormulaQueue
from subcensus.methods.formula.triples import Triples
from subcensus.methods.plan import Attempt, is_plain
from subcensus.options.checked import Options
from subcensus.type_names import NO_TYPES, TypeNames

Walk: TypeAlias = Triples | Quadruples | Quintuples

_MAX_K = 5


def covers(k: int, directed: bool, names: TypeNames = NO_TYPES) -> bool:
    return (k == 3 or (k <= _MAX_K and not directed)) and Coding.of(names, directed).is_plain


def check(options: Options, summary: Summary) -> None:
    if not is_plain(summary):
        raise InputError(
            "there is no formula for typed classes; use the method auto, or leave out the types",
            field="method",
        )
    if not covers(options.k, summary.directed):
        raise InputError(
            f"there is no formula for {'' if summary.directed else 'un'}directed k={options.k}, "
            "only for undirected k=3 to 5 and directed k=3; use the method auto",
            field="method",
        )


def exact(options: Options, summary: Summary) -> Attempt:
    return FormulaAttempt(FormulaQueue(options, summary))


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    try:
        walk = workspace.private(f"{NAME}-{task.k}", lambda: _walk(workspace, task, timer), timer)
    except stepping.OutOfTimeError:
        return given_up(task)
    return walk_blocks(walk, workspace.graph, task, timer)


def given_up(task: Task) -> Findings:
    """Of a task whose preparation took too long."""
    return Findings(cursor=task.cursor or task.windows[0][:1], data={"gave_up": True})


def walk_blocks(walk: Walk, graph: Graph, task: Task, timer: TaskTimer) -> Findings:
    """The sums over the task's range of blocks.

    When due, it finishes the block that it is in. At k=5 one vertex of a dense graph can take many
    seconds, so the block gets only one more step, and the cursor says how far that came.
    """
    ((first, width),) = task.windows
    walk.restart()
    if task.cursor and isinstance(walk, Quintuples):
        walk.resume(*task.cursor[1:])
    blocks, quota = blocks_at(graph.csr.offsets, first, first + width), stepping.STEP_QUOTA
    totals = np.zeros(walk.width, object)  # Python's integers, which never wrap
    finished, inside = 0, list[int]()
    while finished < len(blocks) and not inside:
        finished = walk.step(blocks, quota, totals)
        if timer.due():
            blocks = blocks[: finished + 1]
            if isinstance(walk, Quintuples):
                finished, *inside = walk.leave(blocks, quota, totals)
    cursor = (first + finished, *inside) if any(inside) else (first + finished,)
    return Findings(cursor=cursor if finished < width else None, data={"sums": totals.tolist()})


def warm(k: int, directed: bool) -> None:
    graph = build_graph(np.array([0]), np.array([1]), range(2), directed=False)
    task = Task(routine=NAME, k=min(k, _MAX_K), windows=((0, 1),))
    run(Workspace(graph), task, TaskTimer())


def _walk(workspace: Workspace, task: Task, timer: TaskTimer) -> Walk:
    graph, k = workspace.graph, task.k
    if k == 5:
        return Quintuples(shared_lists(workspace, timer, stepping.checker(task, timer)))
    if k == 4:
        return Quadruples(graph.csr, most_higher_neighbours(graph.csr.offsets))
    return Triples(graph.csr, graph.directed)
