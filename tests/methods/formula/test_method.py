from dataclasses import replace
from math import comb

import numpy as np
import pytest
from hypothesis import given

from subcensus.classes.graph_class import GraphClass
from subcensus.engine.budget import Budget
from subcensus.engine.checkpoint import revive, save
from subcensus.engine.executor import Capacity
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.graph.graph import build_graph
from subcensus.jobs.kinds import run_on_threads
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.formula import method, quadruples, stepping
from subcensus.methods.formula.blocks import LIST_COST, block_count
from subcensus.options.checked import Options
from subcensus.records import pack, unpack
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.shared_data import SHARED, needs_shared, real_graph, reference
from tests.simulation import SimulatedExecutor, drive, master_of, real_work

COVERED = [(3, False), (4, False), (5, False), (3, True)]
REFERENCES = sorted(
    path.stem
    for size in ("u3", "u4", "u5", "d3")
    for path in SHARED.glob(f"reference/counts/*-{size}.json")
)


def count(graph, k, **options):
    given = {"k": k, "method": "formula", "exact": True} | options
    return run_on_threads("census", graph, given, workers=2)


def seen(result):
    assert result.exact
    return {one.id: one.exact_count for one in result if one.exact_count}


def budget(workers=2, deadline=10.0):
    return Budget(0.0, deadline, deadline, Capacity(workers), 0)


def new_attempt(graph, k):
    return method.exact(Options(k=k, seed=0), graph.summary())


def whole_task(graph, k):
    turns = block_count(len(graph.csr.neighbours))
    return Task(routine="formula", k=k, seed=0, allowance=1, expected=1, windows=((0, turns),))


@pytest.mark.parametrize(("k", "directed"), COVERED)
@given(edges=small_edge_lists())
def test_counts_equal_brute_force(k, directed, edges):
    assert seen(count(graph_of(edges, directed), k)) == brute_census(edges, k, directed)


@needs_shared
@pytest.mark.parametrize("case", REFERENCES)
def test_counts_equal_the_reference(case):
    name, directed, k = case[:-3], case[-2] == "d", int(case[-1])
    expected = reference(name, k, directed)["counts"]
    assert seen(count(real_graph(name, directed), k)) == {i: int(n) for i, n in expected.items()}


def test_a_star_gives_its_claws_past_two_to_the_64():
    leaves = 5_000_000
    ends = np.zeros(leaves, np.uint32), np.arange(1, leaves + 1, dtype=np.uint32)
    star = build_graph(*ends, range(leaves + 1), directed=False)
    assert seen(count(star, 4)) == {"u4-4382": 20_833_320_833_335_000_000}


def test_cliques_wider_than_a_word_are_counted():
    edges = [(u, v) for u in range(200) for v in range(u) if (u, v) != (1, 0)]
    expected = {"u4-31710": comb(200, 4) - comb(198, 2), "u4-13278": comb(198, 2)}
    assert seen(count(graph_of(edges), 4)) == expected


def test_only_the_wanted_classes_are_listed_and_totalled():
    result = count(graph_of([(0, 1), (1, 2), (2, 3), (1, 4)]), 4, classes=["u4-4382", "u4-31710"])
    assert {one.id: one.exact_count for one in result} == {"u4-4382": 1, "u4-31710": 0}
    assert result.total.estimate == 1


@pytest.mark.parametrize(("k", "directed"), [(6, False), (4, True)])
def test_other_sizes_are_refused_with_a_remedy(k, directed):
    assert not method.covers(k, directed)
    with pytest.raises(InputError, match="use the method auto"):
        count(graph_of([(0, 1)], directed), k)


@pytest.mark.parametrize(("k", "directed"), COVERED)
def test_hurried_tasks_and_checkpoints_lose_nothing(k, directed, monkeypatch):
    monkeypatch.setattr(stepping, "STEP_QUOTA", 7)
    edges = hub_edges(40, 330, seed=1) if k < 5 else random_edges(22, 300, seed=1)
    graph = graph_of(edges, directed)
    attempt, workspace, tasks = new_attempt(graph, k), Workspace(graph), 0

    def hurried(task):
        outcome = ROUTINES.perform(workspace, task, TaskTimer(signal=lambda: Signal.HURRY))
        return Outcome.from_record(unpack(pack(outcome.to_record())))

    while not attempt.stop_reason():
        assert attempt.queue.estimates() is None
        drive(attempt, budget(), hurried)
        attempt, tasks = revive(unpack(pack(save(attempt)))), tasks + 1
    columns = attempt.queue.estimates().columns
    ids = [GraphClass(k, directed, code).id for code in columns.codes.tolist()]
    assert dict(zip(ids, columns.counts.tolist(), strict=True)) == brute_census(edges, k, directed)
    assert tasks > 1
    assert attempt.progress() == 1


@pytest.mark.parametrize("k", [3, 4, 5])
def test_a_withdrawn_task_does_not_spoil_the_next(k, monkeypatch):
    monkeypatch.setattr(stepping, "STEP_QUOTA", 50)
    graph = graph_of(hub_edges(60, 600, seed=2))
    task, workspace = whole_task(graph, k), Workspace(graph)
    expected = ROUTINES.perform(Workspace(graph), task, TaskTimer()).findings.data
    for steps in range(1, 12):
        signals = iter([Signal.GO_ON] * steps + [Signal.WITHDRAW])
        assert ROUTINES.perform(workspace, task, TaskTimer(signal=signals.__next__)) is None
        assert ROUTINES.perform(workspace, task, TaskTimer()).findings.data == expected


def test_cells_are_cleared_before_they_would_wrap():
    graph = graph_of(hub_edges(60, 600, seed=3))
    task, workspace = whole_task(graph, 4), Workspace(graph)
    expected = ROUTINES.perform(workspace, task, TaskTimer()).findings.data
    workspace.private("formula-4", None, TaskTimer())._state[quadruples._FLOOR] = 2**32 - 100
    assert ROUTINES.perform(workspace, task, TaskTimer()).findings.data == expected


def test_a_small_graph_takes_one_task():
    graph = graph_of(random_edges(200, 2000, seed=4))
    executor = SimulatedExecutor(real_work(graph, 0.001), workers=8)
    assert master_of(executor, graph, k=4).run().tasks["done"] == 1


def test_early_progress_is_the_share_of_the_work_done():
    graph = graph_of(hub_edges(30_000, 300_000, seed=6))
    offsets, neighbours, _ = graph.csr
    degrees = np.diff(offsets).astype(np.int64)
    owners = np.repeat(np.arange(graph.vertices), degrees)
    higher = np.bincount(owners[neighbours > owners], minlength=graph.vertices)
    read = np.where(neighbours < owners, degrees[neighbours], higher[neighbours])
    work = np.cumsum(np.append(0, read + LIST_COST))[offsets]
    attempt, workspace, done = new_attempt(graph, 4), Workspace(graph), 0

    def perform(task):
        return ROUTINES.perform(workspace, task, TaskTimer())

    while attempt.progress() < 0.05:
        task = drive(attempt, budget(), lambda task: replace(perform(task), seconds=1.0))
        ((first, width),) = task.windows
        done += np.diff(work[method.blocks_at(offsets, first, first + width)]).sum()
    assert attempt.progress() == pytest.approx(done / work[-1], rel=0.3)  # auto allows for 1.5
