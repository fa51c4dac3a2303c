"""The `gtrie` method: count the wanted classes only, at a cost that follows those classes.

The trie holds shapes. In a typed graph their occurrences are listed, and tallied by their types.
"""

from typing import Any

import numpy as np

from subcensus.arrays import Ints
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.codes import MIN_K, decode, link_bits
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.graph.graph import Summary, build_graph
from subcensus.methods import code_table
from subcensus.methods.gtrie.orders import Orders, matching_orders
from subcensus.methods.gtrie.trie import Trie, build_trie
from subcensus.methods.gtrie.walker import Walker
from subcensus.methods.plan import Attempt, is_plain, wanted_by
from subcensus.methods.slices import unmet
from subcensus.methods.slices.plan import SliceSampler, slice_attempt
from subcensus.methods.typed_graph import TypedGraph, kernel_view, typed_triangle
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimator import Estimator
from subcensus.stats.tally import WORD, WORD_BITS, Tally

_BULK_LEVELS = 2
MOST_K_FOR_ALL = {False: 8, True: 5}  # by direction
_CLASSES_PER_STEP = 2000


def levels(k: int) -> int:
    """How many levels a task has windows for."""
    return k - _BULK_LEVELS


def check(options: Options, summary: Summary) -> None:
    most = MOST_K_FOR_ALL[summary.directed]
    if options.classes is None and options.k > most:
        raise InputError(
            f"gtrie counts all classes only up to k={most} on "
            f"{'a ' if summary.directed else 'an un'}directed graph, and k={options.k} has "
            f"{number_of_classes(options.k, summary.directed):,}; name the ones you want in "
            "classes, or use the method esu",
            field="method",
        )


def exact(options: Options, summary: Summary) -> Attempt:
    # Slices below a root each make its bit matrix again. They are worth that only if a hub can be
    # a root, and the job may end on an estimate.
    no_estimate = options.exact and options.deadline is None
    whole_roots = no_estimate or _all_regular(options, summary.directed)
    return slice_attempt("gtrie", options, summary, levels(options.k), whole_roots=whole_roots)


def sampler(options: Options, summary: Summary) -> SliceSampler:
    return SliceSampler("gtrie", options, summary, levels(options.k), can_skip=is_plain(summary))


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    trie = _trie(workspace, task, timer)
    if trie is None:
        return Findings()
    walker = Walker(workspace, trie, task, timer)
    if typed := kernel_view(workspace.graph):
        return Findings(_tally_by_type(workspace, typed, walker, task, timer), walker.cursor())
    by_node = np.zeros(len(trie.nodes), np.int64)
    counts, carries = by_node[-len(trie.codes) :], np.zeros(len(trie.codes), np.int64)
    while True:
        walker.count(by_node)  # a step adds less than WORD to a class
        carries += counts >> WORD_BITS
        counts &= WORD - 1
        if walker.finished or timer.due():
            break
    tally = Tally(trie.codes, counts, carries if carries.any() else None)
    return Findings(tally.select(np.flatnonzero(counts | carries)), walker.cursor())


def warm(k: int, directed: bool) -> None:
    unmet.warm()
    graph = build_graph(np.array([0, 1]), np.array([1, 2]), range(MIN_K), directed=False)
    task = Task(routine="gtrie", k=MIN_K, seed=0, allowance=1.0)
    Estimator("gtrie").add(run(Workspace(graph), task, TaskTimer()).tally, 1.0)


def warm_typed() -> None:
    unmet.warm_typed()
    code_table.warm()
    run(Workspace(typed_triangle()), Task(routine="gtrie", k=MIN_K), TaskTimer())


def _tally_by_type(
    workspace: Workspace, typed: TypedGraph, walker: Walker, task: Task, timer: TaskTimer
) -> Tally:
    graph = workspace.graph
    table = workspace.private(
        f"gtrie codes {task.k}",
        lambda: code_table.CodeTable(task.k, graph.directed, graph.type_names),
        timer,
    )
    try:
        while True:
            _, codes = walker.list_typed(typed)
            table.add(codes, np.ones_like(codes))
            if walker.finished or timer.due():
                break
    finally:
        tally = table.take()
    wanted = wanted_by(task, graph)
    return tally.where(wanted.holds(tally.codes)) if wanted else tally


def _all_regular(options: Options, directed: bool) -> bool:
    """Whether all wanted classes are like cliques and cycles, whose root has the lowest degree."""
    if directed or options.classes is None:
        return False
    ends = (np.ravel(decode(code, options.k, directed)) for code in options.classes)
    return all(np.ptp(np.bincount(of_class)) == 0 for of_class in ends)


def _trie(workspace: Workspace, task: Task, timer: TaskTimer) -> Trie | None:
    """The trie of the classes that are wanted and not switched off; None if there are none.

    Only the trie of all classes is slow to plan, so only its orders are kept for good. A worker
    remembers the last of the others, of which there is no end.
    """
    wanted = task.k, task.classes, task.skip
    last: dict[Any, Trie | None] = workspace.private("gtrie trie", dict, timer)
    if wanted not in last:
        with timer.preparing():
            codes, orders = _orders(workspace, task, timer)
            on = ~np.isin(codes, task.skip)
            orders = Orders(*(part[on] for part in orders))
            bits = link_bits(workspace.graph.directed)
            last.clear()
            last[wanted] = build_trie(codes[on], orders, bits) if on.any() else None
    return last[wanted]


def _orders(workspace: Workspace, task: Task, timer: TaskTimer) -> tuple[Ints, Orders]:
    directed = workspace.graph.directed

    def build() -> Record:
        wanted = all_classes(task.k, directed) if task.classes is None else task.classes
        codes = np.unique(np.array(wanted, np.int64))
        parts = []
        for part in np.array_split(codes, len(codes) // _CLASSES_PER_STEP + 1):
            timer.check()
            parts.append(matching_orders(part, task.k, directed))
        return {"codes": codes, "orders": np.concatenate(parts, axis=1)}

    record = workspace.shared(f"gtrie-{task.k}", build, timer) if task.classes is None else build()
    return record["codes"], Orders(*record["orders"])
