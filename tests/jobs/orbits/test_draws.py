import numpy as np
import pytest
from hypothesis import given, settings

import subcensus
from subcensus.jobs.orbits import tree_maps
from tests.graphs import graph_of, hub_edges, small_edge_lists
from tests.jobs.orbits.brute_force import brute_edge_orbits, brute_orbits

RUNS = 40
KINDS = [
    (3, False, "vertices"),
    (5, False, "vertices"),
    (3, True, "vertices"),
    (4, True, "vertices"),
    (3, False, "edges"),
    (5, False, "edges"),
]


def brute(edges, k, directed, of, induced):
    if of == "edges":
        return brute_edge_orbits(edges, k, induced)
    return brute_orbits(edges, k, directed, induced)


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(("k", "directed", "of"), [*KINDS, (4, False, "vertices")])
@settings(max_examples=6)
@given(edges=small_edge_lists(7))
def test_with_a_draw_for_each_map_every_count_is_certain_and_true(k, directed, of, induced, edges):
    graph = graph_of(edges, directed)
    result = subcensus.orbits(graph, k, of=of, induced=induced, draws=10**6, workers=1)
    assert result.exact_cells.all()
    assert np.array_equal(result.counts, brute(edges, k, directed, of, induced))


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(("k", "directed", "of"), KINDS)
def test_estimates_are_unbiased(k, directed, of, induced):
    """Student's t at 39 degrees of freedom passes 6.5 once in 10^7; under 10^4 cells are tested.

    They are those whose hits are many enough, over all the runs, for their mean to be near normal.
    """
    edges = [*hub_edges(11, 36, seed=3), (11, 12), (13, 13)]
    graph, truth = graph_of(edges, directed), brute(edges, k, directed, of, induced)
    what = {"of": of, "induced": induced, "draws": {3: 6, 4: 100, 5: 400}[k], "workers": 1}
    results = [subcensus.orbits(graph, k, seed=seed, **what) for seed in range(RUNS)]
    runs, certain = np.array([one.counts for one in results]), results[0].exact_cells
    assert np.all(runs[:, certain] == truth[certain])
    assert not runs[:, truth == 0].any()
    varied = np.mean(runs != np.median(runs, axis=0), axis=0) > 0.25
    error = np.std(runs, axis=0, ddof=1) / RUNS**0.5
    assert np.all(np.abs(runs.mean(axis=0) - truth)[varied] <= 6.5 * error[varied])
    assert runs.mean(axis=0)[~certain].sum() == pytest.approx(truth[~certain].sum(), rel=0.03)


def test_a_hub_with_more_maps_than_a_float_tells_apart_is_estimated_well():
    """Its neighbours are in pairs, so a draw's last choices decide whether it meets a triangle."""
    spokes = 2000
    edges = [(0, v) for v in range(1, spokes + 1)] + [(v, v + 1) for v in range(1, spokes, 2)]
    graph = graph_of([*edges, *((v, v + spokes) for v in range(1, spokes + 1, 7))])
    assert spokes**4 > 100 * tree_maps.MOST_LISTED
    truth = subcensus.orbits(graph, 5, exact=True)[0]
    result = subcensus.orbits(graph, 5, draws=1000, seed=1, confidence=1 - 1e-6, workers=1)
    assert all(low <= truth[name] <= high for name, (low, high) in result.intervals(0).items())
    assert result[0]["o23"] == pytest.approx(truth["o23"], rel=0.03)


@pytest.mark.parametrize("of", ["vertices", "edges"])
def test_the_same_seed_and_draws_give_the_same_rows_on_any_number_of_workers(of):
    graph = graph_of(hub_edges(60, 400, seed=4))
    one, three, other = (
        subcensus.orbits(graph, 5, of=of, draws=2000, seed=seed, workers=workers)
        for seed, workers in [(1, 1), (1, 3), (2, 1)]
    )
    assert one.to_dict()[of] == three.to_dict()[of]
    assert not np.array_equal(one.counts, other.counts)


def test_a_row_whose_draws_take_several_steps_loses_none():
    graph = graph_of([(u, v) for u in range(14) for v in range(u)])
    result = subcensus.orbits(graph, 5, draws=10**6, classes=["5-clique"])
    assert 4 * tree_maps.DRAWS_PER_STEP < 9 * 13 * 12 * 11 * 10
    assert result.counts.tolist() == result.high.tolist() == [[715]] * 14


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize(
    ("directed", "of"), [(False, "vertices"), (False, "edges"), (True, "vertices")]
)
def test_classes_choose_the_estimated_columns(directed, of, induced):
    graph = graph_of(hub_edges(30, 150, seed=2), directed)
    what = {"of": of, "induced": induced}
    every = subcensus.orbits(graph, 4, exact=True, **what)
    classes = ["0>1 1>2 2>3 0>3 0>2" if directed else "diamond"]
    result = subcensus.orbits(graph, 4, draws=10**6, classes=classes, **what)
    columns = [every.columns.index(name) for name in result.columns]
    assert result.counts.any()
    assert len(columns) < 5
    assert np.array_equal(result.counts, every.counts[:, columns])
