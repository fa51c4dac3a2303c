"""The plan under the real master and routines, on a simulated clock."""

from collections import deque
from dataclasses import replace

import numpy as np
import pytest

import subcensus
from subcensus.engine.answer import Answer
from subcensus.engine.executor import Capacity
from subcensus.engine.master import Job, Master
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.kinds import new_job, parse_options
from subcensus.jobs.orbits.rows import row_count
from subcensus.jobs.routines import ROUTINES
from subcensus.records import pack, unpack
from tests import simulation
from tests.graphs import graph_of, hub_edges

GRAPH = graph_of(hub_edges(400, 1500, seed=5))
SECONDS_PER_DRAW = 1e-4


class Simulated:
    """One worker, reached through packed records, on which exact rows take `exact_seconds`."""

    retried = 0

    def __init__(self, exact_seconds, patient=True):
        self.now, self.routines = 0.0, set()
        self._per_row = exact_seconds / GRAPH.vertices
        self._patient = patient
        self._workspace, self._queue = Workspace(GRAPH), deque()

    def capacity(self):
        return Capacity(1)

    def submit(self, tasks):
        self._queue.extend(Task.from_json(unpack(pack(task.to_json()))) for task in tasks)

    def hurry(self, task_ids):
        pass

    def withdraw(self, task_ids):
        self._queue = deque(task for task in self._queue if task.id not in task_ids)

    def collect(self, timeout):
        task = self._queue.popleft()
        self.routines.add(task.routine)
        if task.routine == "orbit-labels":
            return [ROUTINES.perform(self._workspace, task, TaskTimer())]
        ((first, width),) = task.windows
        per_row = task.options.get("draws", 0) * SECONDS_PER_DRAW or self._per_row
        rows = min(width, int(task.allowance / per_row) + 1)
        options = task.options | {"give_up_after": np.inf if self._patient else -1}
        allowed = replace(task, windows=((first, rows),), options=options)
        found = ROUTINES.perform(self._workspace, allowed, TaskTimer()).findings
        rows = row_count(found.data["rows"])
        found = replace(found, cursor=(first + rows,) if rows < width else None)
        self.now += rows * per_row
        outcome = Outcome(task.id, found, rows * per_row)
        return [Outcome.from_record(unpack(pack(outcome.to_record())))]


def master_of(executor, job=None, **given):
    job = job or new_job(
        parse_options("orbits", {"k": 5, "seed": 1} | given, False), GRAPH.summary()
    )
    return Master(job, executor, elapsed=executor.now, clock=lambda: executor.now)


@pytest.fixture(scope="module")
def truth():
    return subcensus.orbits(GRAPH, 5, exact=True).counts


def test_an_easy_count_takes_no_draws(truth):
    executor = Simulated(exact_seconds=1)
    result = master_of(executor, deadline=10).run()
    assert (result.stop_reason, result.warnings) == ("exact", [])
    assert "orbit-draws" not in executor.routines
    assert np.array_equal(result.counts, truth)


def test_a_count_that_barely_fits_ends_exact(truth):
    result = master_of(Simulated(exact_seconds=8), deadline=10).run()
    assert result.exact
    assert np.array_equal(result.counts, truth)


@pytest.mark.parametrize("exact_seconds", [11, 20, 200])
def test_a_count_that_does_not_fit_gives_every_vertex_a_row_on_time(exact_seconds, truth):
    result = master_of(Simulated(exact_seconds), deadline=10).run()
    assert (result.exact, result.stop_reason) == (False, "deadline")
    assert result.elapsed < 10.5
    assert result.known_rows.all()
    counted = result.exact_rows
    assert counted.sum() == result.overview()["exact_vertices"] > 0
    assert np.array_equal(result.counts[counted], truth[counted])
    assert result.counts.sum() == pytest.approx(truth.sum(), rel=0.25)
    assert f"{400 - counted.sum()} of the 400 vertices are estimates" in result.warnings[0]


def test_time_that_cannot_make_the_count_exact_goes_to_draws():
    rows = master_of(Simulated(200), deadline=10).run().to_dict()["vertices"]
    assert sum(row["draws"] or 0 for row in rows) * SECONDS_PER_DRAW > 6


def test_workers_that_give_up_lead_to_estimates():
    result = master_of(Simulated(1, patient=False), deadline=10).run()
    assert result.known_rows.all()
    assert not result.exact_rows.any()


def test_a_cancelled_job_keeps_its_rows_and_says_which_are_missing(truth):
    master = master_of(Simulated(100), exact=True)
    result = master.run(lambda interim: interim.exact_rows.sum() > 20 and master.cancel())
    known = result.known_rows
    assert result.status == "cancelled"
    assert 20 < known.sum() < 400
    assert np.array_equal(result.counts[known], truth[known])
    assert "".join(result.csv()) == "".join(Answer.csv(result))
    assert np.isnan(result.counts[~known]).all()
    assert [row["counts"] is not None for row in result.to_dict()["vertices"]] == known.tolist()
    assert result.warnings == [
        f"{(~known).sum()} of the 400 vertices have no row. Allow more time."
    ]


@pytest.mark.parametrize("exact_seconds", [4, 40])
def test_a_job_goes_on_from_a_checkpoint(exact_seconds, truth):
    saved, executor = [], Simulated(exact_seconds)
    master = master_of(executor, deadline=10)

    def interrupt(_interim):
        if executor.now > 2 and not saved:
            saved.append(pack(master.checkpoint()))
            master.cancel()

    master.run(interrupt)
    result = master_of(executor, Job.from_checkpoint(unpack(saved[0]))).run()
    assert result.exact == (exact_seconds == 4)
    assert result.known_rows.all()
    assert np.array_equal(result.counts[result.exact_rows], truth[result.exact_rows])


@pytest.mark.parametrize("workers", [2, 8, 64])
def test_the_fine_round_uses_the_time_however_many_workers_there_are(workers):
    real = simulation.real_work(GRAPH, 0.001)

    def work(task):
        if task.routine == "orbits":
            return real(replace(task, options={"give_up_after": -1}))
        if "draws" not in task.options:
            return real(task)
        seconds = task.windows[0][1] * task.options["draws"] * 5e-7
        return replace(
            real(replace(task, allowance=9, options=task.options | {"draws": 1})), seconds=seconds
        )

    executor = simulation.SimulatedExecutor(work, workers)
    assert simulation.master_of(executor, GRAPH, "orbits", k=5, deadline=10).run().elapsed > 8
