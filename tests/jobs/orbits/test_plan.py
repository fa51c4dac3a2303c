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
from tests.jobs.census.test_auto import priced

EDGES = hub_edges(400, 1500, seed=5)
GRAPH, UNDIRECTED = graph_of(EDGES, True), graph_of(EDGES)
SECONDS_PER_DRAW = 1e-4
SMALLER = 33  # the columns of up to 3 vertices


class Simulated:
    """One worker, reached through packed records.

    On it the exact rows take `exact_seconds`, and those of 3 vertices `smaller_seconds`.
    """

    retried = 0

    def __init__(self, exact_seconds, smaller_seconds=0.1, patient=True):
        self.now, self.routines = 0.0, set()
        self._per_row = {4: exact_seconds / GRAPH.vertices, 3: smaller_seconds / GRAPH.vertices}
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
        self.routines.add((task.routine, task.k))
        if task.routine == "orbit-labels":
            return [ROUTINES.perform(self._workspace, task, TaskTimer())]
        ((first, width),) = task.windows
        per_row = task.options.get("draws", 0) * SECONDS_PER_DRAW or self._per_row[task.k]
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
        parse_options("orbits", {"k": 4, "seed": 1} | given, True), GRAPH.summary()
    )
    return Master(job, executor, elapsed=executor.now, clock=lambda: executor.now)


@pytest.fixture(scope="module")
def truth():
    return subcensus.orbits(GRAPH, 4, exact=True).counts


def test_an_easy_count_takes_no_draws_and_no_smaller_size(truth):
    executor = Simulated(exact_seconds=1)
    result = master_of(executor, deadline=10).run()
    assert (result.stop_reason, result.warnings) == ("exact", [])
    assert executor.routines == {("orbit-labels", 4), ("roles", 4)}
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
    assert result.counts.sum() == pytest.approx(truth.sum(), rel=0.02)
    assert np.array_equal(result.counts[:, :SMALLER], truth[:, :SMALLER])
    assert result.exact_cells[:, :SMALLER].all()
    assert result.exact_cells[counted].all()
    assert np.mean(((result.low <= truth) & (truth <= result.high))[truth > 0]) > 0.93
    assert "up to 3 vertices are exact" in result.warnings[0]
    assert f"{400 - counted.sum()} of the 400 vertices are estimates" in result.warnings[0]


def test_time_that_cannot_make_the_count_exact_goes_to_draws_and_hubs_get_most():
    result = master_of(Simulated(200), deadline=10).run()
    draws = np.array([row["draws"] or 0 for row in result.to_dict()["vertices"]])
    assert draws.sum() * SECONDS_PER_DRAW > 6
    degrees = np.where(draws, result.counts[:, :3].sum(axis=1), np.nan)
    assert draws[degrees > 30].min() > 3 * np.median(draws[degrees <= 2])


def test_a_smaller_size_that_does_not_fit_is_estimated_too(truth):
    result = master_of(Simulated(200, smaller_seconds=20), deadline=10).run()
    assert result.known_rows.all()
    assert result.elapsed < 10.5
    assert "are exact" not in result.warnings[0]
    assert result.exact_cells[:, :3].all()
    assert not result.exact_cells[:, :SMALLER].all()
    assert np.array_equal(result.counts[result.exact_cells], truth[result.exact_cells])


def test_a_job_that_is_cut_short_before_its_draws_has_the_smaller_counts(truth):
    master = master_of(Simulated(1, smaller_seconds=1), draws=10**4)
    result = master.run(
        lambda interim: len(interim) and interim.exact_cells[:, 0].all() and master.cancel()
    )
    lacking = ~result.known_rows
    assert lacking.sum() > 300
    assert "no whole row" in result.warnings[-1]
    assert np.array_equal(result.counts[:, :SMALLER], truth[:, :SMALLER])
    assert np.isnan(result.counts[lacking, SMALLER:]).all()
    assert np.all(truth[lacking] <= result.high[lacking])
    row = result.to_dict(limit=1, offset=int(np.argmax(lacking)))["vertices"][0]
    assert (row["counts"], row["draws"]) == (None, 0)
    assert row["low"][:SMALLER] == row["high"][:SMALLER] == truth[lacking][0, :SMALLER].tolist()
    assert "".join(result.csv()) == "".join(Answer.csv(result))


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


def without_exact_rows(k):
    """The real work on the undirected graph, but that tasks of exact rows at this k give up."""
    real = simulation.real_work(UNDIRECTED, 0.001)

    def work(task):
        if "draws" in task.options:
            seconds = task.windows[0][1] * task.options["draws"] * 5e-7
            few = task.options | {"draws": 30}
            return replace(real(replace(task, allowance=9, options=few)), seconds=seconds)
        limit = {"give_up_after": -1 if task.k >= k else np.inf}
        return real(replace(task, options=task.options | limit))

    return work


def test_the_last_credits_are_shared_although_many_rows_wait_behind_them():
    graph = graph_of([(vertex, vertex + 1) for vertex in range(30_000)])
    work = priced(graph, **{"orbit-credits": 1.0, "edge-orbits": 1.0})
    executor = simulation.SimulatedExecutor(work, workers=2)
    simulation.master_of(executor, graph, "orbits", k=5, of="edges", exact=True).run()
    credits = [one for one in executor.started if one[1].routine == "orbit-credits"]
    assert max(began + outcome.seconds for began, _, outcome in credits) < 0.6


@pytest.mark.parametrize("workers", [2, 8, 64])
def test_the_fine_round_uses_the_time_however_many_workers_there_are(workers):
    executor = simulation.SimulatedExecutor(without_exact_rows(5), workers)
    assert simulation.master_of(executor, UNDIRECTED, "orbits", k=5, deadline=10).run().elapsed > 8


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(
    ("of", "too_slow", "columns"), [("vertices", 5, 15), ("vertices", 4, 4), ("edges", 5, 12)]
)
def test_every_size_that_fits_is_counted_for_every_row(of, too_slow, columns, induced):
    what = {"k": 5, "of": of, "induced": induced}
    executor = simulation.SimulatedExecutor(without_exact_rows(too_slow))
    result = simulation.master_of(executor, UNDIRECTED, "orbits", deadline=1, seed=1, **what).run()
    truth, certain = subcensus.orbits(UNDIRECTED, exact=True, **what).counts, result.exact_cells
    assert result.known_rows.all()
    assert not result.exact_rows.any()
    assert certain[:, :columns].all()
    assert not certain[:, columns].all()
    assert np.array_equal(result.counts[certain], truth[certain])
    assert f"up to {too_slow - 1} vertices are exact" in result.warnings[0]
