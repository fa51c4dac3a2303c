"""Estimates of non-induced counts. Times follow the work, so no clock has a say."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from benchmarks import families
from benchmarks.calibration_copies import by_closed_forms, from_induced
from benchmarks.calibration_scores import ends_of
from benchmarks.calibration_verdicts import Coverage, failing, threshold
from benchmarks.data import typed_graph
from benchmarks.families import KnownCase, generated_case
from subcensus import census
from subcensus.engine.master import Job, Master
from subcensus.jobs.census.views import conversion
from subcensus.jobs.census.views.rows import rows_of_sums
from subcensus.methods.slices.errors import Groups, SliceErrors
from subcensus.methods.slices.grid import Grid
from subcensus.methods.slices.unmet import UnmetNodes
from subcensus.methods.trees import catalogue, errors
from subcensus.methods.trees.queue import DrawQueue
from subcensus.records import pack, unpack
from subcensus.stats.estimates import Columns
from subcensus.stats.estimator import Estimator
from subcensus.stats.sums import Counted, Terms
from subcensus.stats.tally import Tally
from subcensus.stats.thinning import Thinning
from tests.graphs import graph_of, hub_edges, random_edges, with_random_types
from tests.simulation import SimulatedExecutor, master_of, real_work, simulated

SEEDS = 30
FALSE_ALARMS = 0.001  # of each test
HUBS = graph_of(hub_edges(150, 500, 1))


def counted(graph, k):
    counts = {one.id: one.exact_count for one in census(graph, k, exact=True, induced=False)}
    known = {one: count for one, count in counts.items() if count}
    return KnownCase("counted", k, graph.directed, lambda: graph, dict, lambda: known)


def coverage_of(case, seeds=SEEDS, **options):
    counts, work = case.census(), real_work(case.graph(), 0.001)
    job = partial(master_of, graph=case.graph(), k=case.k, induced=False, **options)
    results = (job(SimulatedExecutor(work, 1), seed=seed).run() for seed in range(seeds))
    return Coverage.of(counts, [ends_of(result, list(counts)) for result in results])


def assert_honest(coverage, widest):
    """No class misses too often, and they are not held by saying nothing, or by a vast interval."""
    assert failing(coverage, threshold([coverage], FALSE_ALARMS)) == []
    assert coverage.intervals.sum() >= coverage.runs * len(coverage.ids) / 2
    assert np.nanmedian(coverage.highs) < widest


CASES = {
    "hubs": lambda: counted(HUBS, 5),
    "directed": lambda: counted(graph_of(hub_edges(150, 900, 1), directed=True), 4),
    "typed": lambda: counted(
        typed_graph(with_random_types(hub_edges(150, 500, 1), 2, 0, 1), False), 4
    ),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    ("method", "fraction", "tasks"), [("esu", 0.07, 12), ("gtrie", 0.07, 12), ("trees", 0.002, 4)]
)
def test_intervals_hold_each_class(name, method, fraction, tasks):
    assert_honest(coverage_of(CASES[name](), method=method, fraction=fraction, max_tasks=tasks), 5)


def test_rows_that_auto_mixes_from_trees_and_exact_counts_are_held(monkeypatch):
    """Trees sample, and a g-trie has counted the densest classes."""
    induced = census(HUBS, 5, exact=True)._rows
    dense = induced.select(np.bitwise_count(induced.codes) >= 8)
    own = DrawQueue.estimates
    monkeypatch.setattr(DrawQueue, "estimates", lambda queue: own(queue).with_rows(dense))
    coverage = coverage_of(CASES["hubs"](), method="trees", fraction=0.002, max_tasks=4)
    assert_honest(coverage, 2)
    assert (coverage.intervals == 0).sum() == np.count_nonzero(dense.estimate) > 0


def test_trees_hold_each_class_where_a_rare_parent_finds_many_at_once():
    case = from_induced(generated_case("twins-u6", families.twin_hubs(4000, 20)))
    assert_honest(coverage_of(case, method="trees", fraction=1e-15, max_tasks=12), 4)


@pytest.mark.parametrize(("k", "extends"), [(5, True), (9, False)])
def test_sums_use_extensions_only_where_every_class_has_them(k, extends):
    options = {"induced": False, "method": "trees", "fraction": 1e-15, "max_tasks": 3, "seed": 1}
    master = master_of(SimulatedExecutor(real_work(HUBS, 0.001)), HUBS, k=k, **options)
    while master.step() and master.job.plan.methods.samples() < 3:
        pass
    assert master.job.plan.induced().errors.pair_error.any() == extends


def test_the_intervals_of_trees_are_about_as_wide_as_the_error():
    """With 40 runs, a true spread is off by a third with a chance of 1 in 300; this is by half."""
    options = {"induced": False, "method": "trees", "fraction": 0.002, "max_tasks": 6, "workers": 1}
    rows = [census(HUBS, 5, seed=seed, **options)["5-cycle"] for seed in range(40)]
    stated = np.mean([row.std_error for row in rows])
    assert 0.5 < np.std([row.estimate for row in rows]) / stated < 1.5


def test_intervals_hold_where_few_sources_stand_for_all(monkeypatch):
    monkeypatch.setattr(conversion, "_MOST_SOURCES", 60)
    case = by_closed_forms(KnownCase("hubs", 8, False, lambda: HUBS, dict, dict))
    named = dict([*case.census().items()][:2])
    case = case._replace(census=named.copy)
    options = {"method": "trees", "fraction": 1e-15, "max_tasks": 2, "classes": [*named]}
    assert_honest(coverage_of(case, **options), 5)


def test_classes_that_wait_for_their_embeddings_are_not_lost(monkeypatch):
    """Most of the hits are on such classes, so without them every count would be far too low."""
    monkeypatch.setattr(errors, "_STAND_INS", (100, 100))
    original = catalogue.Catalogue.has_rates

    def few_have_rates(self, places):
        return original(self, places) & (np.arange(len(self))[places] % 4 == 0)

    monkeypatch.setattr(catalogue.Catalogue, "has_rates", few_have_rates)
    graph = graph_of(hub_edges(60, 200, 1), directed=True)
    truth = {"d6-62": census(graph, 6, exact=True, induced=False, classes=["d6-62"]).total.estimate}
    case = KnownCase("hubs", 6, True, lambda: graph, dict, lambda: truth)
    options = {"method": "trees", "fraction": 1e-15, "max_tasks": 2, "classes": ["d6-62"]}
    assert_honest(coverage_of(case, 12, **options), 3)


@pytest.mark.parametrize(("other", "ratio"), [(lambda n: n, 2.0), (lambda n: 3000 - n, 0.0)])
def test_the_error_of_a_sum_follows_how_its_classes_move_together(other, ratio):
    """The third class is exact, as when a g-trie has counted it beside the sampler."""
    estimator, groups, codes = Estimator("esu"), Groups(), np.array([3, 7, 15])
    for found in np.random.default_rng(1).integers(500, 2500, 20).tolist():
        tally = Tally(codes, np.array([found, other(found), 9 * found]))
        estimator.add(tally, 0.01)
        groups.add(np.arange(3), tally, 0.01)
    nodes = UnmetNodes(graph_of([(0, 1), (1, 2)]).summary(), 3, Grid.plain(0, 1))
    spread = SliceErrors("esu", 0.95, codes, groups.counts, groups.fractions, np.zeros(3), nodes)
    own = (
        estimator.estimates(0.95).with_rows(Columns.counted("gtrie", Tally.of({15: 1000}))).columns
    )
    terms = Terms.of(np.array([[1, 0], [1, 0], [2, 5]]))
    sums = rows_of_sums("esu", own, spread.select(codes), terms, Counted(codes[:0]))
    assert sums.estimate[0] == pytest.approx(own.estimate[:2].sum() + 2000)
    assert sums.std_error[0] / own.std_error[0] == pytest.approx(ratio, abs=0.01)
    assert (sums.exact_count(0), sums.exact_count(1)) == (None, 5000)


def test_thinning_is_unbiased():
    """Off by four standard errors with a chance of 1 in 15,000."""
    sizes = np.random.default_rng(1).pareto(1.5, 300) + 0.1
    thinnings = [Thinning.of(np.arange(300), sizes, seed, 40) for seed in range(2000)]
    counts = [one.weights(20).sum() for one in thinnings]
    assert abs(np.mean(counts) - 300) < 4 * np.std(counts) / len(counts) ** 0.5


@pytest.mark.parametrize(("k", "directed"), [(10, False), (8, True)])
def test_at_the_largest_k_the_answer_is_on_time_and_says_what_it_lacks(k, directed):
    graph, interim = graph_of(hub_edges(300, 1200, 1), directed), []
    options = {"k": k, "induced": False, "deadline": 0.5, "method": "trees", "seed": 1}
    result = simulated("census", graph, report=interim.append, workers=1, **options)
    assert (result.stop_reason, result.exact) == ("deadline", False)
    assert result.elapsed <= 0.5 + 0.1
    assert any(len(one) for one in interim)
    assert 0 < result.total.low < result.total.estimate < result.total.high
    assert "Name the ones you need" in result.warnings[0]


@pytest.mark.parametrize(("name", "named"), [("hubs", None), ("typed", ["4-cycle"])])
def test_precision_is_that_of_the_non_induced_counts(name, named):
    case = CASES[name]()
    options = {"k": case.k, "classes": named, "induced": False, "method": "trees", "seed": 1}
    result = simulated("census", case.graph(), precision=0.2, sweet_spot=(0.002, 0.004), **options)
    assert result.stop_reason == "precision"
    assert all(0.8 * one.estimate <= one.low < one.high <= 1.2 * one.estimate for one in result)


def test_a_fixed_plan_gives_the_same_numbers_on_any_number_of_workers():
    options = {"induced": False, "method": "trees", "fraction": 1e-15, "max_tasks": 3, "seed": 1}
    one, two = (census(HUBS, 8, workers=n, classes=["8-path"], **options) for n in (1, 2))
    assert (one.stop_reason, one.classes) == ("max_tasks", two.classes)


@pytest.mark.parametrize("options", [{"k": 5}, {"k": 8}, {"k": 3, "connected": False}], ids=str)
def test_a_job_revived_from_any_checkpoint_ends_with_the_same_counts(short_steps, options):
    graph, saved = graph_of(random_edges(13, 30, seed=1)), []
    work = real_work(graph, 0.05, longest=0.1)
    master = master_of(SimulatedExecutor(work), graph, induced=False, deadline=600, **options)
    whole = master.run(lambda answer: saved.append((answer.elapsed, pack(master.checkpoint()))))
    assert whole.exact
    assert saved
    for elapsed, packed in saved[:: len(saved) // 5 + 1]:
        executor, job = SimulatedExecutor(work, workers=3), Job.from_checkpoint(unpack(packed))
        result = Master(job, executor, elapsed=elapsed, clock=lambda e=executor: e.now).run()
        assert [replace(one, method="") for one in result] == [
            replace(one, method="") for one in whole
        ]
