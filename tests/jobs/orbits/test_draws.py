import numpy as np
import pytest

import subcensus
from tests.graphs import graph_of, hub_edges
from tests.jobs.orbits.brute_force import brute_orbits

RUNS = 40


@pytest.mark.parametrize(("k", "directed"), [(3, False), (5, False), (3, True), (4, True)])
def test_estimates_are_unbiased(k, directed):
    """Student's t at 39 degrees of freedom passes 6.5 once in 10^7; under 10^3 cells vary."""
    edges = [*hub_edges(11, 36, seed=3), (11, 12), (13, 13)]
    graph, truth = graph_of(edges, directed), brute_orbits(edges, k, directed)
    runs = [subcensus.orbits(graph, k, draws=8000, seed=s, workers=1).counts for s in range(RUNS)]
    error = np.std(runs, axis=0, ddof=1) / RUNS**0.5
    assert np.all(np.abs(np.mean(runs, axis=0) - truth) <= 6.5 * error + 1e-6 * truth)
    assert np.median(error[truth > 0] / truth[truth > 0]) < 0.02  # or the above would say little


def test_the_same_seed_and_draws_give_the_same_rows_on_any_number_of_workers():
    graph = graph_of(hub_edges(30, 120, seed=4))
    one, three, other = (
        subcensus.orbits(graph, 5, draws=9000, seed=seed, workers=workers).counts
        for seed, workers in [(1, 1), (1, 3), (2, 1)]
    )
    assert np.array_equal(one, three)
    assert not np.array_equal(one, other)


def test_estimates_are_marked_in_every_output():
    result = subcensus.orbits(graph_of([(0, 1), (1, 2), (2, 0), (2, 3)]), 3, draws=50)
    assert (result.exact, result.stop_reason, result.counts.dtype) == (False, "limit", np.float64)
    assert not result.exact_rows.any()
    assert {(row["exact"], row["draws"]) for row in result.to_dict()["vertices"]} == {(False, 50)}
    assert [row[1] for row in result.table()] == ["exact", *["false"] * 4]
    assert "4 of the 4 vertices are estimates" in result.warnings[0]
    assert result.counts[:, 0].tolist() == [2, 2, 3, 1]
