"""The search and the master, against tasks whose times follow a model."""

import math
import random
from dataclasses import replace

import pytest

from subcensus.engine.task import WHOLE, Findings, Outcome, Role
from subcensus.stats.tally import Tally
from tests.graphs import graph_of, hub_edges
from tests.simulation import SimulatedExecutor, master_of

GRAPH = graph_of(hub_edges(300, 1500, 1))
STAR = 0b0001_001_01_1
BAND = (0.1, 0.2)


def timed(whole, floors=(0, 0, 0), noise=0.0, seed=0):
    """Tasks of a census that takes `whole` seconds, with a floor for each level that is cut."""
    choose = random.Random(seed)

    def work(task):
        if task.routine == "zeros":
            return Outcome(task.id)
        cut = next((at for at, (_, width) in enumerate(task.windows) if width < WHOLE), 0)
        done = task.cursor[0] / 1e9 if task.cursor else 0.0
        seconds = max(floors[min(cut, 2)] + whole * task.fraction - done, 1e-5)
        seconds *= choose.lognormvariate(0, noise)
        if seconds > task.allowance:
            cursor = (int((done + task.allowance) * 1e9),)
            return Outcome(task.id, Findings(cursor=cursor), task.allowance)
        return Outcome(task.id, Findings(Tally.of({STAR: int(1e18 * task.fraction)})), seconds)

    return work


def run(work, workers, graph=GRAPH, **options):
    executor = SimulatedExecutor(work, workers)
    result = master_of(executor, graph, k=5, method="esu", seed=1, **options).run()
    started = [(at, task, one) for at, task, one in executor.started if task.routine == "esu"]
    probes = [(at, one) for at, task, one in started if task.role == Role.PROBE]
    samples = [(at, task) for at, task, _ in started if task.role == Role.SAMPLE]
    return result, probes, samples


@pytest.mark.parametrize("workers", [1, 2, 16])
@pytest.mark.parametrize("start", [1e-12, 1e-9, 1e-6, 1e-3, 0.1, 1])
@pytest.mark.parametrize("whole", [300, 1e5, 1e10])
@pytest.mark.parametrize("floor", [0, 0.025])
def test_the_search_lands_in_the_band_from_any_start(workers, start, whole, floor):
    work = timed(whole, (floor,) * 3)
    _, probes, samples = run(work, workers, sweet_spot=BAND, initial_fraction=start, max_tasks=3)
    assert BAND[0] <= floor + whole * samples[0][1].fraction <= BAND[1]
    assert len(probes) <= 25 + 3 * workers


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("start", [1e-12, 1e-5, 1])
def test_noisy_times_settle_in_the_band(workers, start):
    for seed in range(10):
        work = timed(1e5, (0.01,) * 3, noise=0.4, seed=seed)
        _, _, samples = run(work, workers, sweet_spot=BAND, initial_fraction=start, max_tasks=30)
        late = sorted(0.01 + 1e5 * task.fraction for _, task in samples[-15:])
        assert 0.8 * BAND[0] <= late[7] <= 1.1 * BAND[1]


@pytest.mark.parametrize("factor", [1.0001, 2, 1e12])
@pytest.mark.parametrize("noise", [0, 3])
def test_the_search_always_ends(factor, noise):
    work = timed(1e4, (0.001,) * 3, noise)
    result, probes, _ = run(work, 2, initial_fraction=1e-12, initial_factor=factor, max_tasks=2)
    assert result.stop_reason == "max_tasks"
    assert len(probes) < 100


def test_a_floor_that_no_fraction_gets_under_still_ends():
    result, _, _ = run(timed(1e4, (5, 5, 5)), 2, sweet_spot=BAND, max_tasks=2)
    assert result.stop_reason == "max_tasks"


@pytest.mark.parametrize(
    ("floors", "scheme"), [((0, 0, 0.01), "high"), ((0, 0.01, 9), "medium"), ((0, 9, 90), "low")]
)
@pytest.mark.parametrize("asked", [None, "high"])
def test_the_scheme_steps_down_until_its_floor_fits(floors, scheme, asked):
    result, probes, _ = run(timed(1e4, floors), 2, sweet_spot=BAND, max_tasks=2, scheme=asked)
    assert result.search["scheme"] == scheme
    assert max(outcome.seconds for _, outcome in probes) <= 2 * BAND[1]


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("floor", [0.003, 0.007, 0.015, 0.03, 1])
def test_a_high_floor_below_the_roots_leaves_the_time_to_counting(workers, floor):
    """Hubs call for a cut at level 1, whose floor is here near the band of 5 to 10 ms, or above."""
    edges = [*((0, leaf) for leaf in range(1, 300)), *((v, v + 1) for v in range(300, 50_000))]
    result, _, samples = run(timed(1e3, (0, floor, 9)), workers, graph_of(edges), deadline=0.5)
    counting = sum(1e3 * task.fraction for _, task in samples)
    assert counting > 0.1 * 0.5 * workers
    assert result.total.estimate == pytest.approx(1e18, rel=1e-3)


@pytest.mark.parametrize("workers", [1, 2, 8])
@pytest.mark.parametrize("whole", [1e3, 1e6, 1e9])
def test_the_search_takes_under_a_tenth_and_leaves_forty_tasks(workers, whole):
    work = timed(whole, (0.001, 0.01, 5), noise=0.1)
    result, probes, samples = run(work, workers, deadline=10)
    steady = [at for at, _ in samples if at > probes[-1][0]]
    assert steady[0] < 1.0
    assert len(steady) >= 40
    assert 9.7 < result.elapsed <= 10


def test_tasks_follow_a_drift_in_their_time():
    slow, quick, tasks = timed(1e5), timed(1e4), []

    def work(task):
        tasks.append(task)
        return (slow if len(tasks) < 30 else quick)(task)

    run(work, 1, sweet_spot=BAND, max_tasks=100)
    assert 0.9 * BAND[0] <= 1e4 * tasks[-1].fraction <= BAND[1]


@pytest.mark.parametrize("workers", [1, 4])
@pytest.mark.parametrize("whole", [0.2, 30, 2000])
def test_a_deadline_of_one_and_a_half_exact_times_ends_exact(workers, whole):
    result, _, _ = run(timed(whole, noise=0.1), workers, deadline=1.5 * whole / workers)
    assert result.stop_reason == "exact"
    assert math.isclose(result.total.estimate, 1e18, rel_tol=1e-6)


def test_a_distant_deadline_still_has_an_early_estimate():
    executor, firsts = SimulatedExecutor(timed(1e7)), []
    master = master_of(executor, GRAPH, k=5, method="esu", deadline=3600)

    def report(answer):
        if answer.total.estimate:
            firsts.append(answer.elapsed)
            master.cancel()

    master.run(report)
    assert firsts[0] < 6


def test_probes_that_are_always_hurried_do_not_stall_the_job():
    work = timed(1e4, (0, 0.01, 0.8))
    result, probes, _ = run(
        lambda task: work(replace(task, allowance=min(task.allowance, 0.5))),
        1,
        scheme="high",
        sweet_spot=(1, 2),
        max_tasks=5,
    )
    assert (result.stop_reason, result.search["scheme"]) == ("max_tasks", "medium")
    assert len(probes) < 50


def test_a_sweet_spot_longer_than_the_deadline_is_scaled_down():
    result, _, _ = run(timed(1e6), 1, sweet_spot=(3, 6), deadline=2)
    assert result.elapsed > 1.8
    assert result.search["sweet_spot"] == [0.25, 0.5]
    assert result.total.estimate == pytest.approx(1e18)


def test_a_distant_deadline_does_not_delay_a_precision(monkeypatch):
    monkeypatch.setattr("subcensus.jobs.census.methods._MOST_BYTES_FOR_TREES", 0)  # slices alone
    for method in ("esu", "auto"):
        executor = SimulatedExecutor(timed(500), workers=1)
        result = master_of(executor, GRAPH, k=9, method=method, precision=0.1, deadline=3600).run()
        assert result.stop_reason == "precision"
        assert result.elapsed < 30
