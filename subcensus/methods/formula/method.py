"""The `formula` method: exact counts from degrees, triangles and short cycles."""

from typing import TypeAlias

import numpy as np

from subcensus.classes.coding import Coding
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.graph.graph import Graph, Summary, build_graph
from subcensus.methods.formula import stepping
from subcensus.methods.formula.blocks import blocks_at
from subcensus.methods.formula.five.lists import shared_lists
from subcensus.methods.formula.five.quintuples import Quintuples
from subcensus.methods.formula.quadruples import Quadruples
from subcensus.methods.formula.queue import NAME, FormulaQueue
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
    queue = FormulaQueue(options, summary)
    return ExactAttempt(queue, queue.effort.seconds)


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    walk = workspace.private(f"{NAME}-{task.k}", lambda: _walk(workspace, task.k, timer), timer)
    return walk_blocks(walk, workspace.graph, task, timer)


def walk_blocks(walk: Walk, graph: Graph, task: Task, timer: TaskTimer) -> Findings:
    """The sums over the task's range of blocks. When due, it finishes the block that it is in."""
    walk.restart()
    ((first, width),) = task.windows
    blocks = blocks_at(graph.csr.offsets, first, first + width)
    totals = np.zeros(walk.width, object)  # Python's integers, which never wrap
    finished = 0
    while finished < len(blocks):
        finished = walk.step(blocks, stepping.STEP_QUOTA, totals)
        if timer.due():
            blocks = blocks[: finished + 1]
    return Findings(
        cursor=(first + finished,) if finished < width else None,
        data={"sums": totals.tolist()},
    )


def warm(k: int, directed: bool) -> None:
    graph = build_graph(np.array([0]), np.array([1]), range(2), directed=False)
    task = Task(routine=NAME, k=min(k, _MAX_K), windows=((0, 1),))
    run(Workspace(graph), task, TaskTimer())


def _walk(workspace: Workspace, k: int, timer: TaskTimer) -> Walk:
    graph = workspace.graph
    if k == 5:
        return Quintuples(shared_lists(workspace, timer))
    return Triples(graph.csr, graph.directed) if k == 3 else Quadruples(graph.csr)
