"""Whole runs against the census by brute force. A fraction and a seed fix every number."""

import numpy as np
import pytest

from subcensus.engine.workspace import Workspace
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges, random_edges
from tests.methods.trees.driving import rows_by_id, sampled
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
    ],
)
def test_estimates_are_unbiased_and_their_intervals_hold(edges, k, directed):
    seeds, truth = 60, brute_census(edges, k, directed)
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


def test_all_classes_of_eight_vertices_are_found():
    edges = random_edges(10, 24, 8)
    truth = brute_census(edges, 8, False)
    rows = rows_by_id(sampled(graph_of(edges), 8, 50_000, 4).estimates(), 8, False)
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
