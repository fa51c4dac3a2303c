"""The calibration by class, small and seeded. Times follow the work, so no clock has a say."""

from itertools import islice

import numpy as np
import pytest

import subcensus
from benchmarks import families
from benchmarks.calibration_copies import from_induced
from benchmarks.calibration_scores import ends_of
from benchmarks.calibration_verdicts import Coverage, failing, threshold
from benchmarks.data import typed_graph
from benchmarks.families import both_hubs, clique, fan, generated_case
from tests.graphs import hub_edges, with_random_types
from tests.simulation import SimulatedExecutor, master_of, real_work

SEEDS = 30
FALSE_ALARMS = 0.001  # of each test
STEP = 1 << 16  # the work of a step of `esu` or `gtrie`, which takes a simulated millisecond
DRAWS = 5000  # of a task of `trees`, at most

SCATTERED_TWINS = families.twin_hubs(1500, 8) + families.twin_hubs(10, 10, copies=200)
TWIN_PAIRS = families.twin_hubs(2000, 3) + families.twin_hubs(400, 3, copies=30)
HIDDEN_CLIQUE = families.sparse(60, 2) + families.clique_spot(14, 6)
CASES = {
    case.name: case
    for case in (
        generated_case("twins-u6", families.twin_hubs(4000, 20), both_hubs("s", "abc")),
        generated_case("twins-quarter-d6", SCATTERED_TWINS, both_hubs("s", "abc")),
        generated_case("twin-pairs-u6", TWIN_PAIRS, both_hubs("pqrs", "")),
        generated_case("clique-u7", HIDDEN_CLIQUE, clique("abcdefg")),
        generated_case("clustered-u8", families.clustered_hubs(40, 5), fan("abc", *"defg")),
        generated_case("windmill-u6", families.windmill(2000), fan("ab", *"cde")),
    )
}


@pytest.fixture(autouse=True)
def _fixed_steps(monkeypatch):
    monkeypatch.setattr("subcensus.methods.esu.counter._STEP_SECONDS", 0.0)
    monkeypatch.setattr("subcensus.methods.esu.counter._FIRST_QUOTA", STEP)
    monkeypatch.setattr("subcensus.methods.esu.counter._LEAST_QUOTA", STEP)
    monkeypatch.setattr("subcensus.methods.gtrie.walker.STEP_WORK", STEP)


def coverage_of(case, counts, **options):
    work = real_work(case.graph(), 0.001)
    masters = (
        master_of(SimulatedExecutor(work, 1), case.graph(), k=case.k, seed=seed, **options)
        for seed in range(SEEDS)
    )
    return Coverage.of(counts, [ends_of(master.run(), list(counts)) for master in masters])


def failures(coverage):
    places = failing(coverage, threshold([coverage], FALSE_ALARMS))
    return [f"{coverage.ids[at]}: {coverage.held[at]} of {coverage.intervals[at]}" for at in places]


@pytest.mark.parametrize("method", ["esu", "gtrie"])
@pytest.mark.parametrize("name", CASES)
def test_slices_hold_each_class_or_say_that_they_cannot(name, method):
    case = CASES[name]
    classes = list(case.census()) if method == "gtrie" else None
    coverage = coverage_of(case, case.census(), method=method, classes=classes, deadline=0.15)
    assert failures(coverage) == []
    assert coverage.intervals.sum() >= SEEDS / 2  # saying nothing would pass the first check


@pytest.mark.parametrize("named", [False, True], ids=["whole", "named"])
@pytest.mark.parametrize("name", CASES)
def test_trees_hold_each_class(name, named):
    case, summary = CASES[name], CASES[name].graph().summary()
    counts = case.counts() if named else case.census()
    maps = summary.degrees ** float(case.k - 1) @ summary.degree_counts
    options = {
        "fraction": DRAWS / maps,
        "max_tasks": 12,
        "classes": list(counts) if named else None,
    }
    coverage = coverage_of(case, counts, method="trees", **options)
    assert failures(coverage) == []
    assert not coverage.unknown.any()
    tested = np.isin(coverage.ids, list(case.counts()))
    assert np.median(coverage.highs[:, tested]) < 3


@pytest.mark.parametrize("induced", [True, False])
def test_a_few_small_clusters_do_not_narrow_the_bound_of_a_class_that_no_draw_has_hit(induced):
    case = generated_case("twins-u7", families.twin_hubs(3000, 24), both_hubs("rs", "abc"))
    case, summary = case if induced else from_induced(case), case.graph().summary()
    fraction = DRAWS / (summary.degrees ** float(case.k - 1) @ summary.degree_counts)
    options = {"fraction": fraction, "max_tasks": 1, "induced": induced}
    assert failures(coverage_of(case, case.counts(), method="trees", **options)) == []


@pytest.mark.parametrize("named", [None, "paw", "paw:t9.*.*.*"])
@pytest.mark.parametrize("method", ["esu", "gtrie", "trees"])
@pytest.mark.parametrize(("directed", "types"), [(False, (3, 2)), (True, (2, 0)), (False, (30, 0))])
def test_typed_classes_are_held(directed, types, method, named):
    graph = typed_graph(with_random_types(hub_edges(150, 500, 1), *types, 1), directed)
    named = named and [named.replace("paw", "a>b b>c a>c c>d") if directed else named]
    truth = subcensus.census(graph, 4, exact=True, classes=named)
    counts = {one.id: one.exact_count for one in islice(truth, 0, None, len(truth) // 500 + 1)}
    case = families.KnownCase("typed", 4, directed, lambda: graph, dict, dict)
    options = {"fraction": 0.003 if method == "trees" else 0.05, "max_tasks": 12, "classes": named}
    coverage = coverage_of(case, counts, method=method, **options)
    assert failures(coverage) == []
    assert coverage.intervals.sum() >= SEEDS / 2
