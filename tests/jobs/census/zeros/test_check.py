"""Ruled-out classes in whole jobs, with real kernels and a simulated clock."""

from dataclasses import replace

import pytest

from subcensus import census, motifs
from subcensus.engine.master import Job, Master
from subcensus.jobs.kinds import answer_from_record
from subcensus.records import pack, unpack
from tests.graphs import graph_of, hub_edges
from tests.jobs.census.test_auto import priced
from tests.shared_data import SHARED, needs_shared
from tests.simulation import SimulatedExecutor, master_of, real_work

TWO_SIDES_EDGES = [(2 * u, 2 * v + 1) for u, v in hub_edges(1500, 6000, 1)]
TWO_SIDES = graph_of(TWO_SIDES_EDGES)
METHODS = ["auto", "esu", "gtrie", "trees"]


def run(work=None, graph=TWO_SIDES, workers=2, **options):
    executor = SimulatedExecutor(work or real_work(graph, 0.005), workers)
    result = master_of(executor, graph, seed=1, **options).run()
    return result, [task for _, task, _ in executor.started]


@pytest.mark.parametrize("rule", [{"precision": 0.05}, {"deadline": 60}, {"max_tasks": 500}])
@pytest.mark.parametrize("method", METHODS)
def test_a_job_whose_classes_are_all_ruled_out_is_exact_at_once(method, rule):
    result, _ = run(k=7, classes=["7-cycle", "7-clique"], method=method, **rule)
    assert (result.stop_reason, result.exact, result.total) == ("exact", True, (0, 0, 0))
    assert ([one.exact_count for one in result], result.warnings) == ([0, 0], [])
    assert result.elapsed < 0.2


@needs_shared
@pytest.mark.parametrize("rule", [{"precision": 0.05}, {"exact": True}])
def test_the_bipartite_graph_with_heavy_tails_has_no_7_cycle(rule):
    result = census(SHARED / "hard" / "two-sides.txt.gz", 7, classes=["7-cycle"], **rule)
    assert (result.stop_reason, result["7-cycle"].exact_count) == ("exact", 0)


@pytest.mark.parametrize("method", METHODS)
def test_no_method_goes_on_with_a_named_class_that_is_ruled_out(method):
    result, tasks = run(k=7, classes=["7-cycle", "7-path"], method=method, deadline=0.4)
    assert (result["7-cycle"].exact_count, result.exact) == (0, False)
    assert result.total.estimate == pytest.approx(result["7-path"].estimate)
    assert method == "trees" or result.total.estimate > 0
    assert len(tasks[-1].classes or [0]) == 1


def test_an_exact_count_of_the_other_classes_is_an_exact_job():
    options = {"k": 5, "method": "gtrie", "exact": True}
    star = census(TWO_SIDES, classes=["5-star"], **options)["5-star"].exact_count
    result, tasks = run(priced(TWO_SIDES, gtrie=5.0), classes=["5-star", "5-cycle"], **options)
    assert ([one.exact_count for one in result], result.exact) == ([star, 0], True)
    assert len(tasks[-1].classes) == 1


@pytest.mark.parametrize("method", METHODS)
def test_the_listed_classes_with_an_odd_cycle_are_exact_zeros(method):
    work = priced(TWO_SIDES, esu=300.0, gtrie=300.0)
    result, _ = run(work, k=5, method=method, deadline=0.3)
    assert sorted(one.exact_count == 0 for one in result) == [False] * 5 + [True] * 16


def test_a_class_without_a_row_is_ruled_out_when_asked_for_even_after_storing():
    result = census(TWO_SIDES, 9, method="esu", fraction=1e-14, scheme="low", max_tasks=2)
    for one in (result, answer_from_record(unpack(pack(result.to_record())))):
        assert (one["9-cycle"].exact_count, one["9-cycle"].high) == (0, 0)
        biclique = one[[(u, v) for u in range(4) for v in range(4, 9)]]
        assert (biclique.estimate, biclique.exact_count, biclique.high) == (0, None, None)


@pytest.mark.parametrize("k", [6, 8])
def test_a_graph_of_small_components_is_an_exact_census_of_zeros(k):
    paths = graph_of([(v, v + 1) for v in range(500) if v % 5])
    result, _ = run(graph=paths, k=k, method="trees", precision=0.05)
    assert (result.stop_reason, result.total) == ("exact", (0, 0, 0))


@pytest.mark.parametrize("classes", [None, ["5-cycle", "5-path"]])
def test_a_fixed_plan_gives_the_same_numbers_however_long_the_check_takes(classes):
    def rows(seconds, workers):
        def work(task):
            outcome = real(task)
            return replace(outcome, seconds=seconds) if task.routine == "zeros" else outcome

        options = {"method": "trees", "fraction": 1e-9, "max_tasks": 8, "classes": classes}
        return run(work, workers=workers, k=5, **options)[0].to_dict()["classes"]

    real = real_work(TWO_SIDES, 0.005)
    assert rows(1e-6, 1) == rows(5.0, 3)
    assert rows(5.0, 3)[-1]["exact_count"] == "0"


@pytest.mark.parametrize("classes", [None, ["5-cycle"]])
def test_a_short_exact_count_spends_no_task_on_the_check(classes):
    work = priced(TWO_SIDES, esu=0.001, gtrie=0.001)
    result, tasks = run(work, k=5, classes=classes, deadline=1)
    assert result.exact
    assert "zeros" not in {task.routine for task in tasks}


def test_a_deadline_that_is_too_near_leaves_the_check_out():
    result, tasks = run(k=5, method="trees", deadline=0.02)
    assert {task.routine for task in tasks} == {"trees"}
    assert result["5-cycle"].high > 0


def test_a_job_revived_while_the_check_runs_still_rules_out():
    work = real_work(TWO_SIDES, 0.005)
    options = {"k": 5, "method": "trees", "classes": ["5-cycle", "5-path"], "precision": 0.3}
    master = master_of(SimulatedExecutor(work), TWO_SIDES, **options)
    saved = []
    master.run(lambda answer: saved.append(pack(master.checkpoint())))
    for packed in (saved[0], saved[-1]):
        executor, job = SimulatedExecutor(work), Job.from_checkpoint(unpack(packed))
        result = Master(job, executor, clock=lambda e=executor: e.now).run()
        assert (result.stop_reason, result["5-cycle"].exact_count) == ("precision", 0)


def test_a_motif_that_the_real_graph_cannot_hold_is_scored_from_an_exact_zero():
    result = motifs(TWO_SIDES, 5, classes=["5-cycle"], max_tasks=6, random=3, seed=1)
    assert result["5-cycle"].exact_count == 0
    assert result["5-cycle"].null_mean > 0


def test_the_service_rules_a_class_out(service):
    graph_id = service.upload(TWO_SIDES_EDGES)
    job = service.run(graph_id=graph_id, k=7, classes="7-cycle", precision="5%")
    assert (job["stop_reason"], job["classes"][0]["exact_count"]) == ("exact", "0")
