"""Auto's choices, with real kernels and a simulated clock on which each step takes `tick`."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from subcensus import census
from subcensus.engine.master import Job, Master
from subcensus.engine.task import Findings, Outcome
from subcensus.jobs.census.trial import most_promising
from subcensus.records import pack, unpack
from subcensus.stats.estimates import Columns, Estimates, Total
from tests.graphs import graph_of, hub_edges, random_edges
from tests.simulation import SimulatedExecutor, master_of, real_work

pytestmark = pytest.mark.usefixtures("without_formulas")

HUBS = graph_of(hub_edges(2000, 5000, 3))


def priced(graph, **wholes):
    """The named routines take so many seconds for the whole census; others, their real steps."""
    real, paid = real_work(graph, 0.005), Counter()

    def of_blocks(task, each):
        ((first, width),) = task.windows
        done = min(max(int(task.allowance / each), 1), width)
        outcome = real(replace(task, windows=((first, done),), allowance=np.inf))
        findings = replace(outcome.findings, cursor=(first + done,) if done < width else None)
        return replace(outcome, findings=findings, seconds=done * each)

    def work(task):
        if task.routine not in wholes:
            return real(task)
        if task.routine in ("formula", "orbit-credits"):
            return of_blocks(task, wholes[task.routine] * task.fraction / task.windows[0][1])
        piece = task.routine, task.classes, task.windows
        owed = max(wholes[task.routine] * task.fraction - paid[piece], 1e-4)
        if owed > task.allowance:
            paid[piece] += task.allowance
            return Outcome(task.id, Findings(cursor=()), task.allowance)
        return replace(real(replace(task, cursor=None, allowance=np.inf)), seconds=owed)

    return work


def run(graph, work, **options):
    executor = SimulatedExecutor(work, workers=1)
    result = master_of(executor, graph, seed=1, **options).run()
    seconds = Counter()
    for _, task, outcome in executor.started:
        seconds[task.routine] += outcome.seconds
    return result, seconds


@pytest.fixture(scope="module")
def truth():
    return {one.id: one.exact_count for one in census(HUBS, 5, method="esu", exact=True)}


def test_an_exact_count_that_fits_gets_nearly_all_the_time(truth):
    result, seconds = run(HUBS, priced(HUBS, esu=2.0), k=5, deadline=3)
    assert {one.id: one.exact_count for one in result} == truth
    assert seconds["trees"] < 0.1 * seconds["esu"]


@pytest.mark.parametrize("whole", [1.02, 1.1, 1.2, 1.4])
def test_an_exact_count_that_would_just_miss_gives_way_to_trees(whole):
    result, seconds = run(HUBS, priced(HUBS, esu=whole, gtrie=300.0), k=5, deadline=1)
    assert not result.exact
    assert seconds["trees"] > 0.4


def test_trees_get_the_time_when_the_census_is_far_too_large(truth):
    result, seconds = run(HUBS, priced(HUBS, esu=300.0, gtrie=300.0), k=5, deadline=1)
    assert (result.stop_reason, result["5-star"].method) == ("deadline", "trees")
    assert seconds["trees"] > 0.5 * seconds.total()
    assert result["5-star"].estimate == pytest.approx(truth[result["5-star"].id], rel=0.05)


def test_an_attempt_that_has_come_far_goes_on_when_no_sampler_could_warm_up():
    graph = graph_of(random_edges(500, 1500, 1))
    result, seconds = run(graph, priced(graph, esu=0.024), k=5, deadline=0.02)
    assert set(seconds) == {"esu"}
    assert result.search["phase"] == "exact"


@pytest.mark.parametrize("graph", [HUBS, graph_of(hub_edges(20_000, 90_000, 3))])
def test_a_short_job_loses_only_two_brief_tasks_to_a_hopeless_walk(graph):
    executor = SimulatedExecutor(priced(graph, esu=300.0, gtrie=300.0), workers=1)
    result = master_of(executor, graph, seed=1, k=5, deadline=0.08).run()
    walks = [task.routine for _, task, _ in executor.started if task.routine in ("esu", "gtrie")]
    assert walks == ["esu", "esu"]
    assert result["5-star"].high is not None


def stars_with_one_clique():
    stars = [(hub, leaf) for hub in range(4) for leaf in range(4 + hub, 20_000, 3)]
    return graph_of([*stars, (0, 20_000), *combinations(range(20_000, 20_005), 2)])


def test_a_hopeless_round_of_rare_classes_takes_little_of_a_short_job():
    graph = stars_with_one_clique()
    _, seconds = run(graph, priced(graph, esu=300.0, gtrie=0.2), k=5, deadline=0.15)
    assert 0 < seconds["gtrie"] < 0.1 * 0.15


def test_a_round_of_rare_classes_is_not_begun_if_one_task_could_overrun_it():
    graph = stars_with_one_clique()
    result, seconds = run(graph, priced(graph, esu=300.0, gtrie=0.2), k=5, deadline=0.08)
    assert (result["5-star"].method, seconds["gtrie"]) == ("trees", 0)


def test_the_gtrie_counts_the_worst_dense_classes_exactly():
    graph = stars_with_one_clique()
    result, _ = run(graph, priced(graph, esu=300.0), k=5, deadline=2)
    rare = result["tailed-4-clique"]
    assert (rare.method, rare.exact_count) == ("gtrie", 4)
    assert result["5-clique"].estimate == pytest.approx(1, rel=0.01)  # a book, so never the worst
    assert (result["5-star"].method, result.exact) == ("trees", False)
    assert sum(one.concentration for one in result) == pytest.approx(1, abs=0.01)


def test_named_classes_go_to_the_quicker_exact_count(truth):
    result, seconds = run(HUBS, priced(HUBS, esu=5.0, gtrie=0.1), k=5, classes=["5-clique"])
    assert result["5-clique"].exact_count == truth[result["5-clique"].id]
    assert result["5-clique"].method == "gtrie"
    assert seconds["esu"] < 0.2


def test_a_precision_that_sampling_cannot_reach_ends_exact(truth):
    result, seconds = run(HUBS, priced(HUBS, esu=3.0, gtrie=300.0), k=5, precision=1e-6)
    assert {one.id: one.exact_count for one in result} == truth
    assert seconds["trees"] > 0


@pytest.mark.parametrize(("k", "directed"), [(9, False), (10, False), (6, True), (8, True)])
def test_it_samples_by_trees_at_the_largest_sizes(k, directed):
    graph = graph_of(hub_edges(20_000, 90_000, 3), directed)
    result = census(graph, k, max_tasks=6, seed=1)
    assert (result.stop_reason, {one.method for one in result}) == ("max_tasks", {"trees"})


def test_it_samples_by_esu_where_the_tables_of_trees_would_not_fit(monkeypatch):
    monkeypatch.setattr("subcensus.jobs.census.methods._MOST_BYTES_FOR_TREES", 1 << 20)
    result = census(HUBS, 9, max_tasks=6, seed=1)
    assert (result.stop_reason, {one.method for one in result}) == ("max_tasks", {"esu"})


def test_it_goes_on_from_a_checkpoint_at_any_stage(truth):
    work, saved = priced(HUBS, esu=30.0, gtrie=0.05), []
    master = master_of(SimulatedExecutor(work, workers=1), HUBS, k=5, deadline=0.6, seed=1)
    master.run(lambda answer: saved.append((answer.elapsed, pack(master.checkpoint()))))
    assert len(saved) > 3
    for elapsed, packed in saved:
        executor, job = SimulatedExecutor(work, workers=1), Job.from_checkpoint(unpack(packed))
        result = Master(job, executor, elapsed=elapsed, clock=lambda e=executor: e.now).run()
        assert result.total.estimate == pytest.approx(sum(truth.values()), rel=0.05)


class Fixed:
    def __init__(self, errors):
        estimate = np.full(len(errors), 100.0)
        interval = estimate * (1 - np.array(errors)), estimate * (1 + np.array(errors))
        codes = np.arange(1, len(errors) + 1)
        columns = Columns.estimated("esu", codes, estimate, interval, estimate, estimate)
        self.estimates = lambda: Estimates("esu", columns, Total())
        self.covered = self.seconds_spent = lambda: 0.0


def test_a_sampler_does_not_win_by_the_classes_that_it_has_not_seen():
    narrow, broad = Fixed([0.001]), Fixed([0.3] * 5)
    assert most_promising([narrow, broad], narrow, 0.0) is broad
    assert most_promising([Fixed([0.28] * 5), broad], broad, 0.0) is broad


@pytest.mark.parametrize("method", ["auto", "esu"])
def test_a_hub_that_an_exact_attempt_has_not_reached_never_gives_a_false_interval(
    short_steps, method
):
    graph = graph_of([*random_edges(600, 1500, 1), *((0, v) for v in range(1, 600))], True)
    exact, seconds = run(graph, real_work(graph, 0.01), k=4, method="esu", exact=True)
    for seed in range(6):
        executor, answers = SimulatedExecutor(real_work(graph, 0.01), workers=1), []
        options = {"method": method, "deadline": 0.8 * seconds.total(), "seed": seed}
        answers.append(master_of(executor, graph, k=4, **options).run(answers.append))
        highs = [answer.total.high for answer in answers if answer.total.high]
        assert min(highs, default=np.inf) > 0.9 * exact.total.estimate
        assert highs or method == "esu"
