"""gtrie under the master."""

import math

import numpy as np
import pytest

from subcensus import InputError, census
from subcensus.methods.gtrie import method
from subcensus.options.table import SCHEMES
from tests.graphs import graph_of, hub_edges


def exact_counts(graph, k, **options):
    result = census(graph, k, exact=True, workers=2, **options)
    assert result.exact
    return {one.id: one.exact_count for one in result if one.exact_count}


@pytest.mark.parametrize(("k", "directed"), [(3, False), (5, False), (6, False), (4, True)])
def test_an_exact_census_equals_that_of_esu(k, directed):
    graph = graph_of(hub_edges(120, 500, k), directed)
    assert exact_counts(graph, k, method="gtrie") == exact_counts(graph, k, method="esu")


def test_only_the_wanted_classes_are_listed_and_an_absent_one_is_exactly_zero():
    graph = graph_of([(u, v) for u in range(12) for v in range(u)])
    result = census(graph, 10, exact=True, method="gtrie", classes=["10-clique", "10-cycle"])
    assert {one.name: one.exact_count for one in result} == {"10-clique": 66, "10-cycle": 0}


@pytest.mark.parametrize("edges", [[], [(0, 1)]])
def test_a_graph_of_too_few_vertices_has_an_exact_census_of_zeros(edges):
    assert exact_counts(graph_of(edges), 4, method="gtrie") == {}


@pytest.mark.parametrize(("k", "directed"), [(9, False), (6, True)])
def test_all_classes_of_too_large_a_size_are_refused_with_the_remedy(k, directed):
    with pytest.raises(InputError, match="name the ones you want in classes"):
        census(graph_of([(0, 1)], directed), k, method="gtrie")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_sampling_is_unbiased_under_each_scheme(scheme):
    graph = graph_of(hub_edges(60, 400, 4))
    wanted = ["5-clique", "5-cycle", "5-star", "G27"]
    truth = exact_counts(graph, 5, method="esu", classes=wanted)
    options = {"scheme": scheme, "fraction": 0.03, "max_tasks": 4, "classes": wanted, "workers": 1}
    results = [census(graph, 5, method="gtrie", seed=seed, **options) for seed in range(200)]
    assert len(truth) == len(wanted)
    for one, expected in truth.items():
        estimates = np.array([result[one].estimate for result in results])
        # 12 comparisons at 4.5 standard errors raise a false alarm once in 10,000 runs.
        assert abs(estimates.mean() - expected) < 4.5 * estimates.std() / math.sqrt(len(results))


def test_a_class_that_has_converged_is_no_longer_walked(monkeypatch):
    graph, wanted = graph_of(hub_edges(1000, 5000, 1)), ["5-star", "5-cycle"]
    truth = exact_counts(graph, 5, method="gtrie", classes=wanted)
    skips, run = set(), method.run

    def watched(workspace, task, pace):
        skips.add(task.skip)
        return run(workspace, task, pace)

    monkeypatch.setattr(method, "run", watched)
    options = {"precision": 0.05, "scheme": "high", "fraction": 3e-4, "seed": 1, "workers": 1}
    result = census(graph, 5, method="gtrie", classes=wanted, **options)
    assert result.stop_reason == "precision"
    assert {len(skip) for skip in skips} >= {0, 1}
    for one in result:
        # Three half-widths of a 95% interval are six standard errors.
        assert one.estimate == pytest.approx(truth[one.id], rel=3 * 0.05)
