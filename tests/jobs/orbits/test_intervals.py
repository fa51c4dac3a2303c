import csv
import json

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

import subcensus
from benchmarks.data import SHARED, real_graph
from benchmarks.orbit_estimates import GOAL, Scores
from subcensus.engine.answer import Answer
from subcensus.jobs.orbits.catalog import orbits_up_to
from subcensus.jobs.orbits.ceilings import ceilings_of
from subcensus.jobs.orbits.rooted_trees import Wanted
from tests.graphs import graph_of, hub_edges, small_edge_lists
from tests.jobs.orbits.test_draws import brute
from tests.shared_data import needs_shared

# A few hubs, many leaves, and a clique that the trees of its vertices seldom stay inside.
EDGES = [*hub_edges(300, 1500, seed=7), *((u, v) for u in range(0, 80, 8) for v in range(0, u, 8))]


def assert_held(scores):
    """Each group must reach GOAL, or a small one what intervals of 95% miss once in 10^6.

    There are some 2,000 groups in this file.
    """
    certain = scores.low == scores.high
    assert np.array_equal(scores.estimate[certain], scores.truth[certain])
    assert np.all((scores.low <= scores.estimate) & (scores.estimate <= scores.high))
    assert np.isfinite(scores.high).all()
    tallies = scores.tallies()
    for name, (held, cells) in tallies.items():
        assert held >= min(GOAL * cells, stats.binom.ppf(1e-6, cells, 0.95)), name
    return tallies


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(
    ("k", "directed", "of", "draws"),
    [
        (5, False, "vertices", 15),
        (5, False, "vertices", 1000),
        (5, False, "edges", 200),
        (4, True, "vertices", 500),
    ],
)
def test_intervals_hold_for_each_orbit_for_hubs_and_leaves_and_for_missed_cells(
    k, directed, of, draws, induced
):
    graph, what = graph_of(EDGES, directed), {"of": of, "induced": induced, "workers": 1}
    truth = subcensus.orbits(graph, k, exact=True, **what).counts
    results = [subcensus.orbits(graph, k, draws=draws, seed=seed, **what) for seed in range(8)]
    tallies = assert_held(Scores.of(truth, results))
    assert min(tallies[name][1] for name in ("hubs", "leaves", "missed")) > 100


@needs_shared
@pytest.mark.parametrize(("name", "draws"), [("jazz", 2000), ("egos", 30)])
def test_so_they_do_on_a_real_graph_and_on_a_hard_one(name, draws):
    hard = SHARED / "hard" / f"{name}.txt.gz"
    graph = subcensus.read_graph(hard, directed=False) if hard.exists() else real_graph(name)
    truth = subcensus.orbits(graph, 5, exact=True).counts
    assert_held(Scores.of(truth, [subcensus.orbits(graph, 5, draws=draws, seed=1)]))


@pytest.mark.parametrize("induced", [True, False])
def test_intervals_are_no_wider_than_the_errors_need(induced):
    """A normal interval's half is 2.9 times the median error. Evenly spread draws err less."""
    graph = graph_of(EDGES)
    truth = subcensus.orbits(graph, 5, induced=induced, exact=True).counts
    result = subcensus.orbits(graph, 5, induced=induced, draws=5000, seed=1)
    cells = ~result.exact_cells & (truth > 0)
    width = np.median(((result.high - result.low) / 2)[cells] / truth[cells])
    assert width < min(0.4, 6 * np.median(np.abs(result.counts - truth)[cells] / truth[cells]))


def test_a_lower_confidence_narrows_the_intervals_to_what_it_promises():
    graph = graph_of(EDGES)
    truth = subcensus.orbits(graph, 5, exact=True).counts
    scores = Scores.of(truth, [subcensus.orbits(graph, 5, draws=3000, seed=1, confidence=0.6)])
    held, cells = scores.tallies()["all"]
    assert cells > 5000
    assert 0.6 < held / cells < 0.85


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(
    ("k", "counted", "directed", "of"),
    [
        (5, 3, False, "vertices"),
        (5, 4, False, "vertices"),
        (4, 3, True, "vertices"),
        (5, 4, False, "edges"),
    ],
)
@settings(max_examples=8)
@given(edges=small_edge_lists(7))
def test_no_count_is_above_the_ceiling_from_smaller_classes(
    k, counted, directed, of, induced, edges
):
    truth = brute(edges, k, directed, of, induced)
    known = len(orbits_up_to(counted, directed, of))
    wanted = Wanted(k, directed, of, induced, tuple(range(known, truth.shape[1])))
    assert np.all(truth[:, known:] <= ceilings_of(truth[:, :known].astype(float), wanted))


def test_a_hub_has_its_triangles_exactly_and_they_bound_its_cliques():
    star = [(0, leaf) for leaf in range(1, 500)]
    result = subcensus.orbits(graph_of([*star, (1, 2), (2, 3), (1, 3)]), 4, draws=5, seed=1)
    ends = result.intervals(0)
    assert (result[0]["o3"], ends["o3"]) == (3, (3, 3))
    assert ends["o14"][1] == 1  # a clique takes three triangles
    assert result.intervals(400)["o14"] == (0, 0)


def test_estimates_are_marked_and_bounded_in_every_output():
    result = subcensus.orbits(graph_of(EDGES), 4, draws=50, seed=1)
    assert (result.exact, result.stop_reason, result.counts.dtype) == (False, "limit", np.float64)
    assert not result.exact_rows.any()
    assert "300 of the 300 vertices are estimates" in result.warnings[0]
    rows = json.loads(json.dumps(result.to_dict(), allow_nan=False))["vertices"]
    assert {(row["exact"], row["draws"]) for row in rows} == {(False, 50)}
    assert [row["low"] for row in rows] == result.low.tolist()
    assert [row["high"] for row in rows] == result.high.tolist()
    text = "".join(result.csv())
    assert text == "".join(Answer.csv(result))
    titles, *lines = csv.reader(text.splitlines())
    ends = [f"{name}_{end}" for end in ("low", "high") for name in result.columns]
    assert titles == ["vertex", "exact", *result.columns, *ends]
    assert {line[1] for line in lines} == {"false"}
    numbers = np.array([line[2:] for line in lines], float)
    assert np.allclose(numbers, np.hstack([result.counts, result.low, result.high]), rtol=1e-5)


def test_an_exact_answer_is_its_own_interval():
    result = subcensus.orbits(graph_of(EDGES), 3)
    assert np.array_equal(result.low, result.counts)
    assert result.exact_cells.all()
    assert result.intervals(0)["o0"] == (result[0]["o0"],) * 2
    assert result.to_dict(limit=1)["vertices"][0]["high"] is None
