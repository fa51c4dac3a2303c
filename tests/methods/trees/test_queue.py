import math
from dataclasses import replace

import numpy as np
import pytest

import subcensus
from subcensus.classes.catalog import all_classes
from subcensus.classes.parse import parse_class
from subcensus.engine.checkpoint import revive, save
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal, TaskTimer, WithdrawnError
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.methods.trees import evidence, family, ledger, method, sweep
from subcensus.methods.trees.ledger import FOLDS
from subcensus.records import pack, unpack
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges, random_edges
from tests.methods.trees.driving import (
    AMPLE,
    finish,
    fraction_for,
    new_queue,
    rows_by_id,
    sampled,
    true_census,
)

HUBS = hub_edges(300, 1500, 1)
KINDS = [(5, False), (4, True), (6, True), (9, False)]


def numbers(estimates):
    order = np.argsort(estimates.columns.codes)
    return [column[order].tobytes() for column in estimates.columns], estimates.total


def fixed_plan(workspace, k):
    fraction = fraction_for(workspace, k, 20_000 if k < 9 else 4000)
    return new_queue(workspace.graph, k, fraction=fraction, max_tasks=6)


@pytest.mark.parametrize(("k", "directed"), KINDS)
def test_a_fixed_plan_gives_the_same_numbers_on_any_number_of_workers(k, directed):
    graph = graph_of(HUBS, directed)
    options = {"fraction": fraction_for(Workspace(graph), k, 5000), "max_tasks": 9, "seed": 3}
    one, four = (subcensus.census(graph, k, method="trees", workers=n, **options) for n in (1, 4))
    other = subcensus.census(graph, k, method="trees", **options | {"seed": 4})
    assert one.stop_reason == "max_tasks"
    assert one.to_dict(limit=200)["classes"] == four.to_dict(limit=200)["classes"]
    assert one.total == four.total != other.total


@pytest.mark.parametrize(("k", "directed"), KINDS)
def test_hurrying_every_task_changes_no_number(k, directed, monkeypatch):
    workspace, hurried = Workspace(graph_of(HUBS, directed)), []
    calm = finish(fixed_plan(workspace, k), workspace)
    monkeypatch.setattr(sweep, "WORK_PER_STEP", 3000)  # less than a batch
    rushed = finish(
        fixed_plan(workspace, k),
        workspace,
        lambda: TaskTimer(signal=lambda: hurried.append(1) or Signal.HURRY),
    )
    assert len(hurried) > 300
    assert numbers(rushed.estimates()) == numbers(calm.estimates())


@pytest.mark.parametrize(("k", "directed"), KINDS)
def test_a_queue_carries_on_from_a_checkpoint_with_packed_tasks_and_outcomes(k, directed):
    workspace = Workspace(graph_of(HUBS, directed))
    revived = fixed_plan(workspace, k)
    while not revived.stop_reason():
        revived, assignment = revive(unpack(pack(save((revived, revived.next_task(AMPLE))))))
        task = Task.from_json(unpack(pack(assignment.task.to_json())))
        outcome = Outcome(task.id, method.run(workspace, task, TaskTimer()), 0.01)
        revived.accept(assignment, Outcome.from_record(unpack(pack(outcome.to_record()))))
    unbroken = finish(fixed_plan(workspace, k), workspace)
    assert numbers(revived.estimates()) == numbers(unbroken.estimates())


def test_the_search_reaches_the_band_in_a_few_tasks_and_keeps_within_the_time_left():
    workspace = Workspace(graph_of(HUBS))
    searching, times = new_queue(workspace.graph, 5, sweet_spot=(1.0, 2.0)), []
    budget = AMPLE._replace(chosen_sweet_spot=(1.0, 2.0))
    for _ in range(8):
        assignment = searching.next_task(budget)
        findings = method.run(workspace, assignment.task, TaskTimer())
        times.append(findings.data["draws"].sum() * FOLDS * 4e-6)  # a simulated, slow machine
        searching.accept(assignment, Outcome(assignment.task.id, findings, times[-1]))
    assert times[0] < 0.2
    assert all(0.7 < seconds < 2.8 for seconds in times[3:])
    assert searching.search() | {"fraction": None} == {
        "phase": "steady",
        "scheme": None,
        "fraction": None,
        "sweet_spot": [1.0, 2.0],
    }
    last = searching.next_task(budget._replace(left=0.05)).task
    assert last.expected <= last.allowance <= 0.05
    assert searching.next_task(budget._replace(left=0.0)) is None


@pytest.mark.parametrize(("k", "directed"), [*KINDS, (7, False), (10, False), (8, True)])
def test_the_first_task_bounds_every_class_even_if_it_is_hurried(k, directed):
    graph = graph_of(HUBS, directed)
    first = new_queue(graph, k, max_tasks=1)
    assert first.estimates() is None
    estimates = finish(first, Workspace(graph), lambda: TaskTimer(0.0)).estimates()
    assert np.isfinite(estimates.columns.high).all()
    assert estimates.total.low < estimates.total.estimate < estimates.total.high


@pytest.mark.parametrize(("k", "directed"), [(5, False), (4, True), (6, True)])
def test_only_the_wanted_classes_are_listed_and_totalled(k, directed):
    edges = hub_edges(20, 50, 2)
    truth = brute_census(edges, k, directed)
    wanted = sorted(truth, key=truth.get)[-3:]
    estimates = sampled(graph_of(edges, directed), k, 20_000, 8, classes=wanted).estimates()
    rows = rows_by_id(estimates, k, directed)
    assert rows.keys() == set(wanted)
    assert estimates.total.estimate == pytest.approx(sum(row.estimate for row in rows.values()))
    assert all(abs(row.estimate - truth[one]) < 5 * row.std_error for one, row in rows.items())


def test_switching_classes_off_moves_the_draws_to_the_others():
    graph = graph_of(HUBS)
    workspace, errors = Workspace(graph), []
    star = parse_class("5-star", 5, False).code
    for off in (False, True):
        aimed = new_queue(graph, 5, fraction=fraction_for(workspace, 5, 10_000), max_tasks=16)
        aimed.switch_off([code for code in all_classes(5, False).tolist() if off and code != star])
        columns = finish(aimed, workspace).estimates().columns
        errors.append(columns.relative_error()[columns.codes == star][0])
    assert errors[1] < errors[0] / 1.5


def test_a_job_stops_on_precision():
    result = subcensus.census(HUBS, 4, method="trees", precision=0.05, seed=1, workers=1)
    assert result.stop_reason == "precision"
    assert all(one.high - one.estimate <= 0.05 * one.estimate for one in result)


@pytest.mark.parametrize("edges", [[], [(0, 0)], [(0, 1), (1, 2), (3, 4)]])
@pytest.mark.parametrize(("k", "directed"), [(4, False), (7, True)])
def test_a_graph_without_maps_is_counted_exactly(edges, k, directed):
    result = subcensus.census(graph_of(edges, directed), k, method="trees", deadline=60)
    assert (result.exact, result.stop_reason, result.total) == (True, "exact", (0, 0, 0))


def test_classes_that_need_a_shape_without_maps_are_exact_zeros():
    leaves = 3000
    result = subcensus.census([(0, v + 1) for v in range(leaves)], 5, method="trees", max_tasks=2)
    star = result["5-star"]
    assert star.estimate == pytest.approx(math.comb(leaves, 4))
    assert star.low < star.estimate < star.high
    assert star.exact_count is None
    assert [one.exact_count for one in result if one.id != star.id] == [0] * 20


def test_an_unseen_class_that_could_occur_gets_a_bound_and_is_not_exact():
    grid = [(v, v + step) for v in range(200) for step in (1, 10)]
    triangle = subcensus.census(grid, 3, method="trees", max_tasks=2)["triangle"]
    assert (triangle.estimate, triangle.low, triangle.exact_count) == (0, 0, None)
    assert 0 < triangle.high < 5


def test_too_many_classes_leave_the_frequent_ones_right_and_say_what_is_left_out(monkeypatch):
    graph = graph_of(HUBS, True)
    monkeypatch.setattr(family, "MOST_WITH_PAIRS", 2000)
    full = sampled(graph, 7, 10_000, 4).estimates()
    monkeypatch.setattr(family, "MOST_CLASSES", 8000)
    monkeypatch.setattr(method, "_FULL_REPORT", 1000)
    capped = sampled(graph, 7, 10_000, 4).estimates()
    assert len(capped.columns.codes) == 8000 < len(full.columns.codes)
    assert not full.warnings
    assert "8,000 classes" in capped.warnings[0]
    assert capped.total.low < full.total.high
    assert capped.total.high > full.total.low
    assert capped.total.estimate > capped.columns.estimate.sum()
    leaders = full.columns.select(np.argsort(-full.columns.estimate)[:10])
    assert np.array_equal(capped.listing(leaders.codes).columns.estimate, leaders.estimate)
    assert capped.unseen_high > full.unseen_high


def test_classes_that_wait_for_their_embeddings_are_bounded_and_in_the_total(monkeypatch):
    edges = random_edges(14, 40, 3)
    truth, graph = true_census(edges, 9, False), graph_of(edges)
    monkeypatch.setattr(evidence, "_FIRST_ALLOWANCE", 0)
    monkeypatch.setattr(evidence, "SIDE_SHARE", 0.01)
    estimates = finish(new_queue(graph, 9, max_tasks=2), Workspace(graph)).estimates()
    rows = rows_by_id(estimates, 9, False)
    assert 0 < len(rows) < len(truth) / 2
    assert f"Only {len(rows)} classes" in estimates.warnings[0]
    assert estimates.unseen_high >= max(truth[one] for one in truth.keys() - rows.keys())
    assert estimates.columns.estimate.sum() < estimates.total.low
    assert estimates.total.low < sum(truth.values()) < estimates.total.high


def test_a_worker_that_forgets_what_it_has_learnt_finds_the_same(monkeypatch):
    workspace = Workspace(graph_of(HUBS, True))
    remembering = finish(fixed_plan(workspace, 6), workspace)
    monkeypatch.setattr(ledger, "_MOST_REMEMBERED", 10)
    forgetting = finish(fixed_plan(workspace, 6), workspace)
    assert numbers(forgetting.estimates()) == numbers(remembering.estimates())


def test_a_withdrawn_task_leaves_nothing_behind_for_the_next(monkeypatch):
    used = Workspace(graph := graph_of(HUBS))
    task = new_queue(graph, 6).next_task(AMPLE).task
    monkeypatch.setattr(sweep, "WORK_PER_STEP", 3000)
    fresh = method.run(Workspace(graph), task, TaskTimer()).data
    prepared_timer, signals = TaskTimer(), iter([Signal.GO_ON] * 12 + [Signal.WITHDRAW])
    method.prepared(used, 6, prepared_timer)
    with pytest.raises(WithdrawnError):
        method.run(used, replace(task, seed=5), TaskTimer(signal=lambda: next(signals)))
    again = method.run(used, task, TaskTimer()).data
    assert [one.sum() for one in again["report"]] == [one.sum() for one in fresh["report"]]


def test_an_exact_count_is_refused_with_a_remedy():
    with pytest.raises(InputError, match="choose the method auto") as refusal:
        subcensus.census(HUBS, 4, method="trees", exact=True)
    assert refusal.value.field == "exact"
