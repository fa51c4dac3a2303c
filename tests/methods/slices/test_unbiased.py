"""Whole jobs, with the real kernel, on a graph with hubs."""

import numpy as np
import pytest

from subcensus import census
from tests.graphs import graph_of, hub_edges
from tests.simulation import SimulatedExecutor, master_of, real_work

GRAPH = graph_of(hub_edges(150, 700, 2))
SEEDS = 200
# The means are skewed, so this is a false alarm in about one of a thousand tests of 21 classes.
MOST_STANDARD_ERRORS = 4.5


@pytest.fixture(scope="module")
def truth():
    return {one.id: one.exact_count for one in census(GRAPH, 5, method="gtrie", exact=True)}


def assert_unbiased(results, truth):
    assert not any(result.exact for result in results)
    runs = [{one.id: one.estimate for one in result} for result in results]
    ratios = np.array([[run[name] / count for name, count in truth.items()] for run in runs])
    errors = ratios.std(axis=0, ddof=1) / np.sqrt(len(results))
    assert np.abs((ratios.mean(axis=0) - 1) / errors).max() < MOST_STANDARD_ERRORS
    assert np.median(errors) < 0.03  # else the test could not see a bias


@pytest.mark.parametrize("scheme", ["high", "medium", "low"])
def test_each_scheme_is_unbiased(scheme, truth):
    work = real_work(GRAPH, 0.001)
    options = {"k": 5, "method": "esu", "scheme": scheme, "fraction": 0.02, "max_tasks": 8}
    masters = (master_of(SimulatedExecutor(work), GRAPH, seed=s, **options) for s in range(SEEDS))
    assert_unbiased([master.run() for master in masters], truth)


@pytest.mark.parametrize(
    "options",
    [
        {"scheme": "high", "fraction": 0.0005},
        {"scheme": "medium", "fraction": 0.004},
        {"scheme": "low", "fraction": 0.004},
        {},
    ],
    ids=["high", "medium", "low", "searched"],
)
def test_a_deadline_is_unbiased_when_tasks_overrun(short_steps, options, truth):
    """A task's time follows its work, so a master that favoured quick tasks would count low."""
    work = real_work(GRAPH, 0.01, longest=0.03 if options else np.inf)
    options = {"k": 5, "method": "esu", "deadline": 1.2} | options
    masters = (master_of(SimulatedExecutor(work), GRAPH, seed=s, **options) for s in range(SEEDS))
    results = [master.run() for master in masters]
    assert sum(result.tasks["stopped"] for result in results) > SEEDS
    assert_unbiased(results, truth)


@pytest.mark.parametrize("method", ["esu", "gtrie", "auto"])
@pytest.mark.parametrize("scheme", ["high", "low"])
def test_a_seed_gives_the_same_numbers_on_any_number_of_workers(short_steps, method, scheme):
    options = {"method": method, "scheme": scheme, "fraction": 0.01, "max_tasks": 12, "seed": 4}
    stopping = SimulatedExecutor(real_work(GRAPH, 0.01, longest=0.01), workers=5)
    results = [census(GRAPH, 5, workers=workers, **options) for workers in (1, 3)]
    results.append(master_of(stopping, GRAPH, k=5, **options).run())
    numbers = [(result.to_dict()["classes"], result.total) for result in results]
    assert numbers[0] == numbers[1] == numbers[2]
    assert numbers[0][1] != census(GRAPH, 5, **options | {"seed": 5}).total


@pytest.mark.parametrize("scheme", ["high", "medium", "low"])
def test_enough_slices_end_exact(scheme, truth):
    result = census(GRAPH, 5, method="esu", scheme=scheme, fraction=0.02, deadline=250)
    assert result.stop_reason == "exact"
    assert {one.id: one.exact_count for one in result} == truth


def test_the_gtrie_switches_converged_classes_off(truth):
    executor = SimulatedExecutor(real_work(GRAPH, 0.001))
    options = {"method": "gtrie", "fraction": 0.002, "precision": 0.08, "seed": 1}
    result = master_of(executor, GRAPH, k=5, **options).run()
    skips = [len(task.skip) for _, task, _ in executor.started]
    assert skips[0] == 0 < skips[-1] < 21
    assert result.stop_reason == "precision"
    for one in result:
        assert max(one.high - one.estimate, one.estimate - one.low) <= 0.08 * one.estimate
        assert one.estimate == pytest.approx(truth[one.id], rel=0.2)
    assert result.total.low <= sum(truth.values()) <= result.total.high


def test_a_sample_that_has_surely_missed_a_hub_gives_no_interval():
    graph = graph_of([*((0, leaf) for leaf in range(1, 500)), *((v, v + 1) for v in range(9000))])
    options = {"method": "esu", "scheme": "low", "fraction": 0.0005, "max_tasks": 8}
    results = [census(graph, 4, seed=seed, **options) for seed in range(10)]
    missed = [result for result in results if result.total.estimate < 1e6]
    assert missed
    for result in missed:
        assert result.total.high is None
        assert "Too little was sampled" in result.warnings[-1]
