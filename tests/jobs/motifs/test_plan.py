"""The plan under a master whose executor does its worst."""

import json
import random
from dataclasses import replace

import pytest

from subcensus.engine.executor import Capacity
from subcensus.engine.master import Job, Master
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import MemoryCache, Workspace
from subcensus.jobs.kinds import answer_from_record, new_job, parse_options
from subcensus.jobs.motifs import models
from subcensus.jobs.motifs import shuffle as shuffling
from subcensus.jobs.motifs.batch import ESTIMATE, Batch
from subcensus.jobs.routines import ROUTINES
from subcensus.records import pack, unpack
from tests.graphs import graph_of, hub_edges

GRAPH = graph_of(hub_edges(120, 500, 1), directed=True)
GIVEN = {"k": 4, "seed": 3, "random": 25, "exact": True, "null_counts": True}


class Unruly:
    """Runs tasks out of order, by way of their packed forms, and hurries or reruns some."""

    retried = 0

    def __init__(self, workers, hurrying=0.0, dying=0.0, repeating=0.0):
        cache = MemoryCache()
        self.workspaces = [Workspace(GRAPH, cache) for _ in range(workers)]
        self.hurrying, self.dying, self.repeating = hurrying, dying, repeating
        self.random, self.queue, self.stopped = random.Random(workers), [], 0

    def capacity(self):
        return Capacity(len(self.workspaces))

    def submit(self, tasks):
        self.queue += [Task.from_json(json.loads(json.dumps(task.to_json()))) for task in tasks]

    def collect(self, timeout):
        task = self.queue.pop(self.random.randrange(len(self.queue)))
        outcome = self.run(task)
        while self.random.random() < self.repeating:
            outcome = self.run(task)
        self.stopped += task.routine == "motifs" and outcome.findings.cursor is not None
        return [Outcome.from_record(unpack(pack(outcome.to_record())))]

    def run(self, task):
        workspace = self.random.choice(self.workspaces)
        if self.random.random() < self.dying:
            workspace.forget()
        return ROUTINES.perform(workspace, task, TaskTimer(task.allowance, self.signal))

    def signal(self):
        return Signal.HURRY if self.random.random() < self.hurrying else Signal.GO_ON

    def hurry(self, task_ids):
        pass

    def withdraw(self, task_ids):
        self.queue = [task for task in self.queue if task.id not in task_ids]


def master_of(executor, **changes):
    job = new_job(parse_options("motifs", GIVEN | changes, True), GRAPH.summary())
    for name in job.plan.routines():
        ROUTINES[name].warm(4, True)
    return Master(job, executor)


@pytest.fixture(scope="module")
def expected():
    return master_of(Unruly(1)).run().to_dict()["classes"]


@pytest.fixture
def _short_shuffles(monkeypatch):
    monkeypatch.setattr(shuffling, "_STEP", 500)


@pytest.mark.usefixtures("_short_shuffles")
@pytest.mark.parametrize("workers", [1, 2, 7])
@pytest.mark.parametrize("faults", [{}, {"dying": 0.1}, {"repeating": 0.3}])
def test_no_order_hurry_or_loss_changes_a_digit(expected, workers, faults):
    executor = Unruly(workers, hurrying=0.5, **faults)
    answer = master_of(executor).run()
    assert (answer.stop_reason, answer.error) == ("limit", None)
    assert answer.to_dict()["classes"] == expected
    assert executor.stopped


@pytest.mark.usefixtures("_short_shuffles")
def test_a_hurried_task_loses_nothing_of_its_graph(monkeypatch):
    begun = []
    monkeypatch.setattr(
        models, "shuffle", lambda *given: begun.append(given[2]) or shuffling.shuffle(*given)
    )
    executor = Unruly(1, hurrying=0.3)
    master = master_of(executor)
    begun.clear()
    assert master.run().null_model["graphs"] == len(begun) == GIVEN["random"]
    assert executor.stopped


@pytest.mark.usefixtures("_short_shuffles")
def test_a_job_goes_on_from_any_checkpoint(expected, monkeypatch):
    monkeypatch.setattr("subcensus.engine.master._REPORT_INTERVAL", 0.0)
    monkeypatch.setattr("subcensus.engine.master.SIDE_SHARE", 1e9)
    master, saved = master_of(Unruly(2, hurrying=0.5)), []
    master.run(lambda _: saved.append(pack(master.checkpoint())))
    assert len(saved) > 12
    for packed in saved[:: len(saved) // 6]:
        answer = Master(Job.from_checkpoint(unpack(packed)), Unruly(3)).run()
        assert answer.to_dict()["classes"] == expected


def test_a_cancelled_job_keeps_the_first_graphs(expected):
    master = master_of(Unruly(3), random=5000)
    answer = master.run(lambda interim: interim.null_model["graphs"] >= 25 and master.cancel())
    assert answer.status == "cancelled"
    assert 25 <= answer.null_model["graphs"] < 5000
    for row in expected:
        assert answer[row["id"]].null_counts[:25] == row["null_counts"]


def test_an_answer_before_any_random_graph_has_no_scores():
    master = master_of(Unruly(1))
    master.cancel()
    answer = master.run()
    assert "No random graph" in answer.warnings[0]
    assert answer.null_model["graphs"] == 0
    assert json.loads(json.dumps(answer.to_dict(), allow_nan=False))["classes"] == []


def test_a_stored_answer_reads_the_same():
    answer = master_of(Unruly(1), random=5).run()
    stored = answer_from_record(unpack(pack(answer.to_record() | {"kind": answer.kind})))
    assert stored.to_dict() == answer.to_dict()
    assert list(stored.csv()) == list(answer.csv())


@pytest.mark.usefixtures("_short_shuffles")
def test_many_jobs_paused_on_one_worker_each_keep_their_half_counted_graph(expected, monkeypatch):
    """There are far more of them than a workspace's cache holds, and it is emptied too."""
    executor, begun = Unruly(1), []
    master = master_of(executor)
    while not any(task.routine == "motifs" for task in executor.queue):
        master.step()
    task = next(task for task in executor.queue if task.routine == "motifs")
    monkeypatch.setattr(
        models, "shuffle", lambda *given: begun.append(given[2]) or shuffling.shuffle(*given)
    )
    workspace, outcomes, pauses = executor.workspaces[0], {}, 0
    tasks = [replace(task, windows=((index, 1),)) for index in range(20)]
    running = {n: ROUTINES.performing(workspace, one, TaskTimer()) for n, one in enumerate(tasks)}
    while len(outcomes) < len(tasks):
        workspace.forget()
        for index in running.keys() - outcomes.keys():
            try:
                next(running[index])
                pauses += 1
            except StopIteration as end:
                outcomes[index] = end.value
    assert len(begun) == len(tasks) < pauses / 5
    for index, outcome in outcomes.items():
        counts = Batch(*outcome.findings.data["batch"]).rows[:, ESTIMATE].tolist()
        assert sorted(counts) == sorted(
            filter(None, (row["null_counts"][index] for row in expected))
        )
