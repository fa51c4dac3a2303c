"""Whole runs against the census by brute force. A fraction and a seed fix every number."""

from itertools import combinations, count, islice, product
from math import comb

import numpy as np
import pytest

from subcensus.classes.parse import parse_class
from subcensus.engine.workspace import Workspace
from tests.graphs import graph_of, hub_edges, random_edges
from tests.methods.trees.driving import rows_by_id, sampled, true_census
from tests.shared_data import needs_shared, real_graph, reference


def repeated(graph, k, truth, draws, tasks, seeds):
    """[seed, class], the rarest first: estimate over truth, and whether the interval holds."""
    workspace, ids = Workspace(graph), sorted(truth, key=truth.get)
    counts, ratios, held, totals = np.array([float(truth[one]) for one in ids]), [], [], []
    for seed in range(seeds):
        estimates = sampled(graph, k, draws, tasks, workspace, seed=seed).estimates()
        rows = rows_by_id(estimates, k, graph.directed)
        assert {one for one, row in rows.items() if row.estimate} <= truth.keys()
        unseen = (0.0, 0.0, estimates.unseen_high)
        estimate, low, high = np.array([rows[one][1:4] if one in rows else unseen for one in ids]).T
        ratios.append(estimate / counts)
        held.append((low <= counts) & (counts <= high))
        totals.append(estimates.total.low <= counts.sum() <= estimates.total.high)
    return np.array(ratios), np.array(held), np.array(totals)


@pytest.mark.parametrize(
    ("edges", "k", "directed"),
    [
        (hub_edges(60, 200, 1), 3, True),
        (hub_edges(60, 200, 2), 4, False),
        (hub_edges(40, 120, 3), 4, True),
        (hub_edges(30, 90, 4), 5, False),
        (hub_edges(20, 60, 5), 6, False),
        (random_edges(12, 26, 6), 6, True),
        (random_edges(12, 30, 7), 7, False),
        (random_edges(10, 45, 8), 8, True),
        (random_edges(11, 40, 9), 9, False),
    ],
)
def test_estimates_are_unbiased_and_their_intervals_hold(edges, k, directed):
    seeds, truth = 60, true_census(edges, k, directed)
    ratios, held, totals = repeated(graph_of(edges, directed), k, truth, 2000, 8, seeds)
    scores = (ratios.mean(axis=0) - 1) / (ratios.std(axis=0, ddof=1) / np.sqrt(seeds))
    # Student's t passes 5.5 with a chance of 1e-6, and there are under 1,000 classes in all.
    assert np.abs(scores).max() < 5.5
    overall = ratios.mean(axis=1)
    assert abs(overall.mean() - 1) < 4.5 * overall.std(ddof=1) / np.sqrt(seeds)  # 3e-5
    # With 360 intervals or more, 95% falls outside these limits with a chance under 1e-4.
    assert 0.90 < held.mean() < 0.99
    assert totals.sum() >= 49  # of 60; 3e-5


@needs_shared
@pytest.mark.parametrize(
    ("name", "k", "directed"),
    [("as-caida", 5, False), ("jazz", 6, False), ("polblogs", 4, True), ("ecoli", 6, True)],
)
def test_intervals_hold_on_real_graphs_and_for_their_rarest_classes(name, k, directed):
    truth = reference(name, k, directed)["counts"]
    seeds = max(2000 // len(truth), 8)
    _, held, _ = repeated(real_graph(name, directed), k, truth, 20_000, 8, seeds)
    # Over 5 standard errors from 95% if intervals were independent; classes share draws.
    assert 0.92 < held.mean() < 0.985
    assert held[:, : len(truth) // 4].mean() > 0.90


@pytest.mark.parametrize("k", [8, 9, 10])
def test_all_classes_of_the_largest_sizes_are_found(k):
    edges = random_edges(k + 2, 4 * k, 8)
    truth = true_census(edges, k, False)
    rows = rows_by_id(sampled(graph_of(edges), k, 100_000, 4).estimates(), k, False)
    assert rows.keys() == truth.keys()
    assert all(abs(row.estimate - truth[one]) < 5.5 * row.std_error for one, row in rows.items())


@needs_shared
def test_aiming_at_a_rare_class_beats_what_plain_draws_could_give():
    """Of plain draws of the best shape, the path, fewer than one in 5,000 is a 5-clique here."""
    graph, draws, tasks = real_graph("as-caida"), 100_000, 16
    queue = sampled(graph, 5, draws, tasks, classes=["5-clique"])
    (row,) = rows_by_id(queue.estimates(), 5, False).values()
    assert (row.estimate / row.std_error) ** 2 > 3 * draws * tasks / 5000
    assert abs(row.estimate - reference("as-caida", 5)["counts"]["u5-16510910"]) < 5 * row.std_error


def test_clusters_that_no_extension_has_met_do_not_make_an_interval_too_low():
    """Half of one pair's finds are in clusters of 3,000, whose parents are hardly ever drawn."""
    shared, clique = 3000, 16
    edges = [(0, 1), *combinations([0, *range(2, 2 + clique)], 2)]
    edges += product((0, 1), range(100, 100 + shared))
    truth = {"u6-3444938878": shared * comb(clique, 3)}
    graph, held, highs = graph_of(edges), 0, []
    workspace = Workspace(graph)
    for seed in range(40):
        estimates = sampled(graph, 6, 40_000, 8, workspace, seed=seed).estimates()
        ((row, true),) = [(rows_by_id(estimates, 6, False)[one], n) for one, n in truth.items()]
        held += row.low <= true <= row.high
        highs.append(row.high / true)
    assert held >= 32  # 95% falls below this with a chance of 1e-4
    assert np.median(highs) < 2


def test_twins_in_one_rare_cluster_are_allowed_for_where_their_parent_has_large_ones():
    """Mutual pairs with detours. One pair has half of the class, and a biclique takes the draws."""
    detours, vertex = [150] + [2] * 10_000, count(300)
    edges = [*product(range(150), range(150, 300))]
    for place, size in enumerate(detours):
        a, b = next(vertex), next(vertex)
        edges += [(a, b), (b, a)]
        edges += [arc for x in islice(vertex, size) for arc in ((a, x), (x, b))]
        edges += product((a, b), islice(vertex, 150 * (place % 10 == 1)))
    truth = sum(comb(size, 2) for size in detours)
    graph, twins = graph_of(edges, True), parse_class("a>b b>a a>x x>b a>y y>b", 4, True).id
    workspace = Workspace(graph)
    runs = (sampled(graph, 4, 10_000, 4, workspace, seed=seed).estimates() for seed in range(40))
    rows = [rows_by_id(estimates, 4, True)[twins] for estimates in runs]
    assert sum(row.low <= truth <= row.high for row in rows) >= 32
    assert np.median([row.high for row in rows]) < 3 * truth


@pytest.mark.parametrize("k", [8, 10])
def test_the_total_of_a_dense_graph_is_narrow_and_holds(k):
    """Every set of k of these 40 vertices is connected, since each lacks only one neighbour."""
    graph = graph_of([(u, v) for u, v in combinations(range(40), 2) if u // 2 != v // 2])
    workspace = Workspace(graph)
    queues = [sampled(graph, k, 20_000, 4, workspace, seed=seed) for seed in range(12)]
    totals = [queue.estimates().total for queue in queues]
    assert sum(total.low <= comb(40, k) <= total.high for total in totals) >= 8  # 2e-4
    assert all(total.high < 1.1 * total.low for total in totals)


def test_the_total_allows_for_a_sparse_part_that_a_clique_hides_from_the_draws():
    clique, path = [*combinations(range(14), 2)], [(v, v + 1) for v in range(100, 3100)]
    graph, truth = graph_of(clique + path), comb(14, 8) + 3001 - 7
    workspace = Workspace(graph)
    queues = [sampled(graph, 8, 5000, 4, workspace, seed=seed) for seed in range(12)]
    totals = [queue.estimates().total for queue in queues]
    assert any(total.estimate < 0.6 * truth for total in totals)
    assert sum(total.low <= truth <= total.high for total in totals) >= 8  # 2e-4


def test_layers_and_books_find_the_rare_kind_of_dense_class():
    """One 5-clique of one-way links lies among a hundred million sets of mutual ones."""
    mutual = hub_edges(2000, 8000, 1)
    clique = [*combinations(range(3000, 3005), 2)]
    graph = graph_of(
        [*mutual, *(edge[::-1] for edge in mutual), *clique, (0, 3000), (3000, 0)], True
    )
    rows = rows_by_id(sampled(graph, 5, 20_000, 8).estimates(), 5, True)
    row = rows[parse_class(clique, 5, True).id]
    assert 0.8 < row.low <= 1 <= row.high < 1.2
