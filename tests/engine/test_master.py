from dataclasses import replace

import pytest

from subcensus.engine import checkpoint
from subcensus.engine.master import Job, Master
from subcensus.engine.task import Outcome, Role
from subcensus.errors import SubcensusError
from subcensus.records import pack, unpack
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges
from tests.methods.slices.test_search import GRAPH, timed
from tests.simulation import SimulatedExecutor, master_of, real_work

EDGES = hub_edges(40, 90, 5)


def exact_counts(result):
    return {one.id: one.exact_count for one in result if one.exact_count}


def test_the_deadline_holds_when_workers_freeze():
    normal = timed(1e6)
    executor = SimulatedExecutor(
        lambda task: normal(task) if executor.now < 1 else Outcome(task.id, seconds=1e9)
    )
    result = master_of(executor, GRAPH, k=5, method="esu", deadline=2).run()
    assert result.elapsed == pytest.approx(2, abs=0.01)
    assert (result.status, result.stop_reason) == ("done", "deadline")
    assert result.total.estimate == pytest.approx(1e18)


@pytest.mark.parametrize("workers", [0, 2])
def test_a_deadline_too_short_for_any_task_says_so_and_invents_nothing(workers):
    executor = SimulatedExecutor(lambda task: Outcome(task.id, seconds=5), workers)
    result = master_of(executor, GRAPH, k=5, deadline=0.5).run()
    assert result.to_dict()["total"] == {"estimate": None, "low": None, "high": None}
    assert (result.classes, result.exact, result.stop_reason) == ([], False, "deadline")
    assert "No task finished" in result.warnings[0]


def test_quick_slices_do_not_overtake_a_slow_one():
    normal, samples = timed(1e3), []

    def work(task):
        if task.role == Role.SAMPLE:
            samples.append(task)
        return Outcome(task.id, seconds=1e9) if len(samples) == 6 else normal(task)

    master = master_of(SimulatedExecutor(work), GRAPH, k=5, method="esu", fraction=1e-5, deadline=2)
    result = master.run()
    assert len(samples) > 20
    assert result.total.low >= 5e13
    assert master.job.plan.methods.samples() == 5


def test_a_failed_task_fails_the_job_with_its_reason():
    executor = SimulatedExecutor(lambda task: Outcome(task.id, error="out of memory"))
    result = master_of(executor, GRAPH, k=5, deadline=2).run()
    assert (result.status, result.error) == ("failed", "out of memory")


def test_cancelling_keeps_the_answer_so_far():
    executor = SimulatedExecutor(timed(1e6))
    master = master_of(executor, GRAPH, k=5, method="esu", deadline=100)
    result = master.run(lambda answer: answer.elapsed > 5 and master.cancel())
    assert (result.status, result.stop_reason) == ("cancelled", "cancelled")
    assert result.elapsed < 6
    assert result.total.estimate == pytest.approx(1e18)


def test_a_job_cancelled_before_it_has_error_bars_warns_of_that():
    master = master_of(SimulatedExecutor(timed(1e6)), GRAPH, k=5, method="esu", deadline=100)
    result = master.run(lambda answer: answer.total.estimate is not None and master.cancel())
    assert (result.status, result.total.high) == ("cancelled", None)
    assert "Too little was sampled" in result.warnings[-1]


def test_an_outcome_that_comes_twice_counts_once(short_steps):
    executor = SimulatedExecutor(real_work(graph_of(EDGES), 0.01))
    collect = executor.collect
    executor.collect = lambda timeout: 2 * collect(timeout)
    result = master_of(executor, graph_of(EDGES), k=5, exact=True).run()
    assert exact_counts(result) == brute_census(EDGES, 5, False)


def test_workers_that_join_later_are_used(short_steps):
    executor = SimulatedExecutor(real_work(graph_of(EDGES), 0.01), workers=0)
    master = master_of(executor, graph_of(EDGES), k=5, exact=True)
    result = master.run(lambda answer: setattr(executor, "workers", 3 * (answer.elapsed > 1)))
    assert exact_counts(result) == brute_census(EDGES, 5, False)


@pytest.mark.parametrize(
    "options", [{"exact": True}, {"deadline": 600}, {"scheme": "low", "fraction": 0.03}]
)
def test_a_job_revived_from_any_checkpoint_ends_exact(short_steps, without_formulas, options):
    graph, saved = graph_of(EDGES), []
    work = real_work(graph, 0.05, longest=0.1)
    master = master_of(SimulatedExecutor(work), graph, k=5, **{"deadline": 600} | options)
    master.run(lambda answer: saved.append((answer.elapsed, pack(master.checkpoint()))))
    assert len(saved) > 3
    for elapsed, packed in saved[:: len(saved) // 4]:
        executor = SimulatedExecutor(work, workers=3)
        job = Job.from_checkpoint(unpack(packed))
        result = Master(job, executor, elapsed=elapsed, clock=lambda e=executor: e.now).run()
        assert result.exact
        assert exact_counts(result) == brute_census(EDGES, 5, False)


def test_a_checkpoint_of_other_source_or_naming_other_code_is_not_used():
    record = checkpoint.save([Role.PROBE, {(1, 2): {3}}])
    assert checkpoint.revive(record) == [Role.PROBE, {(1, 2): {3}}]
    assert Job.from_checkpoint(record | {"source": "older"}) is None
    for name in ("pathlib:Path", "subcensus.engine.checkpoint:Path"):
        with pytest.raises(SubcensusError, match="damaged"):
            checkpoint.revive(record | {"state": [name, ["dict"]]})


def test_the_trace_keeps_the_probes_and_stays_small():
    normal = timed(1e6)
    executor = SimulatedExecutor(lambda task: replace(normal(task), setup=0.0))
    master = master_of(executor, GRAPH, k=5, method="esu", max_tasks=1500, sweet_spot=(0.1, 0.2))
    master.run()
    entries = master.job.trace.entries()
    assert entries[0]["role"] == "probe"
    assert 100 < len(entries) < 250
