import math
from itertools import combinations

import networkx as nx
import pytest

import subcensus
from benchmarks.data import TypedEdges, real_graph, typed_graph
from subcensus import InputError
from subcensus.jobs.motifs.direct import listing
from tests.graphs import graph_of, hub_edges, random_edges, with_random_types
from tests.jobs.motifs.direct.test_draws import ERRORS, KINDS
from tests.shared_data import needs_shared

FAILS = "may be off by more than 5%"
UNLISTED = "too many to list"


def direct(graph, k, **options):
    return subcensus.motifs(graph, k, null="direct", **{"exact": True, "seed": 1} | options)


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def signed(seed=1):
    return typed_graph(with_random_types(random_edges(400, 1200, seed), 2, 2, seed))


@pytest.mark.parametrize(("vertex_types", "edge_types", "directed", "keep_mutual"), KINDS)
def test_it_agrees_with_shuffles(vertex_types, edge_types, directed, keep_mutual):
    edges = [*{*hub_edges(2000, 1000, 1), *random_edges(600, 4000, 2)}]
    edges += [(v, u) for u, v in sorted(edges)[::5]] * directed
    graph = typed_graph(with_random_types(sorted({*edges}), vertex_types, edge_types, 1), directed)
    shuffled = subcensus.motifs(graph, 3, random=200, exact=True, keep_mutual=keep_mutual, seed=1)
    result = direct(graph, 3, keep_mutual=keep_mutual)
    for one in shuffled:
        mean = result[one.id].null_mean
        assert mean > 0 or not one.null_mean, "a class that a shuffle has is listed"
        if one.null_mean >= 1:
            noise = math.hypot(
                one.null_sd / math.sqrt(200), result.null_model["sampling_error"] * mean
            )
            assert abs(mean - one.null_mean) <= ERRORS * noise
    assert result.total.estimate == shuffled.total.estimate
    common = [one for one in shuffled if one.null_mean >= 100]
    assert common
    for one in common:
        assert result[one.id].null_mean == pytest.approx(one.null_mean, rel=0.04)


@pytest.mark.parametrize("k", range(3, 11))
def test_a_large_cubic_graph_expects_the_cycles_of_the_limit(k):
    """A random d-regular graph has (d - 1)^k / 2k cycles of k vertices, and nearly none a chord."""
    size = 100_000
    ring = [(v, (v + 1) % size) for v in range(size)]
    graph = graph_of(ring + [(v, v + size // 2) for v in range(size // 2)])
    cycle = [(v, (v + 1) % k) for v in range(k)]
    result = direct(graph, k, classes=[cycle], exact=False, max_tasks=1, method="trees")
    assert result[cycle].null_mean == pytest.approx(2**k / (2 * k), rel=0.02)


def test_a_star_has_only_itself_to_be():
    result = direct([(0, leaf) for leaf in range(1, 301)], 3)
    assert result["triangle"].null_mean == 0
    assert result[[(0, 1), (0, 2)]].enrichment == pytest.approx(1, rel=0.05)


@needs_shared
def test_power_is_within_five_percent_of_500_shuffles():
    graph = real_graph("power")
    result, shuffled = direct(graph, 4), subcensus.motifs(graph, 4, random=500, exact=True, seed=1)
    common = [one for one in shuffled if one.null_mean >= 100]
    assert len(common) == 2
    assert not result.warnings
    for one in common:
        assert result[one.id].null_mean == pytest.approx(one.null_mean, rel=0.05)


def test_the_result_has_means_and_enrichment_but_no_spread():
    result = direct(graph_of(hub_edges(3000, 6000, 1), directed=True), 3)
    model = result.null_model
    assert (model["model"], model["graphs"], model["keep_mutual"]) == ("direct", 0, True)
    assert 0 < model["sampling_error"] <= 0.02
    assert result.stop_reason == "limit"
    for one in result:
        assert (one.null_sd, one.z, one.p_over, one.p_under, one.q, one.profile) == (None,) * 6
        assert one.enrichment == (one.estimate / one.null_mean if one.null_mean else None)


@pytest.mark.parametrize("option", [{"random": 10}, {"null_counts": True}])
def test_what_needs_random_graphs_is_refused(option):
    with pytest.raises(InputError, match=f"makes no random graphs.*drop {next(iter(option))}"):
        direct([(0, 1), (1, 2)], 3, **option)


@pytest.mark.parametrize(
    "graph",
    [
        nx.karate_club_graph(),
        nx.gnp_random_graph(60, 0.8, seed=1),
        [*random_edges(300, 300, 1), *((300, v) for v in range(280))],
    ],
    ids=["tiny", "dense", "hub"],
)
def test_it_warns_where_it_fails(graph):
    result, shuffled = direct(graph, 4), subcensus.motifs(graph, 4, random=300, exact=True, seed=1)
    assert warns(result, FAILS)
    assert any(result[one.id].null_mean > 1.05 * one.null_mean > 1 for one in shuffled)


def test_a_rare_type_casts_doubt_only_on_its_own_classes():
    edges = [(u, v) for u, v in random_edges(2000, 6000, 1) if u > 5]
    rare = [(0, 1), (1, 2), (2, 3)]
    graph = typed_graph(TypedEdges(edges + rare, None, ["a"] * len(edges) + ["b"] * 3))
    assert warns(direct(graph, 3), FAILS)
    assert not warns(direct(graph, 3, classes=["triangle::a.a.a"]), FAILS)


def test_classes_that_are_expected_but_absent_are_listed():
    tree = nx.barabasi_albert_graph(2000, 1, seed=1)
    typed = typed_graph(with_random_types([*tree.edges], 2, 0, 1))
    triangles = direct(typed, 3).matching("triangle")
    assert len(triangles) == 4
    assert all(one.exact_count == 0 < one.null_mean for one in triangles)


def test_two_modes_expect_no_triangle():
    edges = [(u, 200 + v) for u, v in random_edges(200, 600, 1)]
    result = direct(typed_graph(TypedEdges(edges, ["row"] * 200 + ["column"] * 200, None)), 3)
    assert (len(result), result["triangle"].null_mean) == (2, 0)


def test_a_pattern_has_the_classes_and_means_of_the_whole_job():
    whole, pattern = direct(signed(), 4), "4-cycle:t9.*.*.*:t10.*.*.*"
    some = direct(signed(), 4, classes=[pattern])
    means = {one.id: one.null_mean for one in whole.matching(pattern)}
    assert len(means) > 10
    assert {one.id: one.null_mean for one in some} == means
    assert some[pattern].null_mean == pytest.approx(sum(means.values()))


def test_where_classes_are_too_many_to_list_the_absent_ones_are_unknown(monkeypatch):
    monkeypatch.setattr(listing, "MOST_LISTED", 50)
    result = direct(signed(), 4)
    assert warns(result, UNLISTED)
    assert all(one.exact_count and one.null_mean for one in result)
    assert result["4-cycle"].null_mean is None
    assert result[[*combinations(range(4), 2)]].null_mean is None


def test_it_warns_where_the_graph_is_bipartite_and_the_model_is_not():
    edges = [(2 * u, 2 * v + 1) for u, v in random_edges(100, 400, 1)]
    two_mode = typed_graph(TypedEdges(edges, ["plant", "bee"] * 100, None))
    both_ways = graph_of([edge[:: 1 - 2 * (n % 2)] for n, edge in enumerate(edges)], True)
    graphs = graph_of(edges), both_ways, two_mode, graph_of(edges, True), signed()
    assert [warns(direct(one, 3), "is bipartite") for one in graphs] == [True] * 2 + [False] * 3
