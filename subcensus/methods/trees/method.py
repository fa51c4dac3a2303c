"""The routine `trees`: prepare a graph, and make the draws that a task asks for.

A task's options are `draws`, for each fold of each drawn shape, and `halvings`, a letter for each
parent. Its cursor is the number of draws made, by source.
"""

import numpy as np

from subcensus.classes.codes import link_bits
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.graph.graph import Summary, build_graph
from subcensus.methods.trees.costs import PER_UNLISTED_HIT, draw_work
from subcensus.methods.trees.edge_set import EdgeSet, build_edge_set
from subcensus.methods.trees.extend import new_space
from subcensus.methods.trees.family import family_of, is_listed
from subcensus.methods.trees.ledger import FOLDS, blank_counts, ledger_of
from subcensus.methods.trees.mix import halvings_from_text
from subcensus.methods.trees.queue import DrawQueue
from subcensus.methods.trees.shapes import MAX_K, drawn_shapes, shapes_of, step_table
from subcensus.methods.trees.sweep import Order, Progress, sweep
from subcensus.methods.trees.unlisted import Labeller, TaskHits
from subcensus.methods.trees.weights import Weights, build_weights
from subcensus.options.checked import Options
from subcensus.records import Record

_WORK_PER_STEP = 3_000_000
_UNLISTED_PER_STEP = 8192
_MOST_CLASSES_PER_TASK = 250_000


def check(options: Options, summary: Summary) -> None:
    if options.exact:
        raise InputError(
            "the method trees only samples, so it cannot be exact; drop exact, or choose the "
            "method auto or esu",
            field="exact",
        )
    if options.k > MAX_K:
        raise InputError(
            f"k is {options.k}, and the method trees goes up to {MAX_K}; choose the method auto "
            "or esu",
            field="k",
        )


def sampler(options: Options, summary: Summary) -> DrawQueue:
    return DrawQueue(options, summary)


def warm(k: int, directed: bool) -> None:
    workspace = Workspace(build_graph(np.arange(2), np.arange(1, 3), range(3), directed=False))
    options = {"draws": [1, 1], "halvings": "a"}
    task = Task(routine="trees", k=3, seed=0, allowance=1.0, options=options)
    run(workspace, task, TaskTimer())
    prepared(workspace, min(k, MAX_K), TaskTimer())


def prepared(workspace: Workspace, k: int, timer: TaskTimer) -> tuple[Weights, EdgeSet]:
    csr, bits = workspace.graph.csr, link_bits(workspace.graph.directed)
    weights = workspace.shared(f"trees-{k}", lambda: build_weights(csr, k, timer), timer)
    edges = workspace.shared("trees-edges", lambda: build_edge_set(csr, bits, timer), timer)
    return Weights(**weights), EdgeSet(**edges)


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    graph, k = workspace.graph, task.k
    csr, listed = graph.csr, is_listed(k, graph.directed)
    weights, edges = prepared(workspace, k, timer)
    with timer.preparing():
        family = family_of(k, graph.directed and listed)
    space, label = workspace.private(
        f"trees-{k}", lambda: (new_space(graph.vertices, family), Labeller(k)), timer
    )

    order = _order(task, graph.directed, weights)
    counts = blank_counts(family)
    ledger = ledger_of(counts, family)
    start = np.array(task.cursor or [0] * len(order.draws), np.int64)
    room = np.empty((0 if listed else _UNLISTED_PER_STEP, 2), np.int64)
    progress = Progress(start.copy(), np.zeros_like(order.draw_work), room, np.zeros(1, np.int64))
    met = TaskHits(k, None if listed else task.classes, label)
    while True:
        finished = sweep(
            csr, weights, edges, family.lookup, order, space, ledger, progress, _WORK_PER_STEP
        )
        if not listed:
            met.note(*room[: progress.filled[0]].T)
            progress.filled[0] = 0
        if finished or timer.due() or len(met) >= _MOST_CLASSES_PER_TASK:
            break

    places = np.flatnonzero(counts > 0)
    data: Record = {
        "maps": weights.maps,
        "draws": progress.done - start,
        "work": progress.work,
        "places": places,
        "counts": counts[places],
        "unlisted": None if listed else list(met.columns()),
    }
    return Findings(cursor=None if finished else tuple(progress.done.tolist()), data=data)


def _order(task: Task, directed: bool, weights: Weights) -> Order:
    k, extra = task.k, 0 if is_listed(task.k, directed) else PER_UNLISTED_HIT
    draws = np.array(task.options["draws"], np.int64) * (weights.maps > 0)
    return Order(
        k=k,
        seed=task.seed,
        direct=len(shapes_of(k)),
        steps=step_table(k),
        draws=np.repeat(draws, FOLDS),
        draw_work=np.array([draw_work(len(shape.steps)) + extra for shape in drawn_shapes(k)]),
        halvings=halvings_from_text(task.options["halvings"]),
    )
