from math import comb

import numpy as np
import pytest

from benchmarks import families
from benchmarks.blueprints import census_of, graph_of
from benchmarks.data import TypedEdges, typed_graph
from subcensus import census
from subcensus.classes.parse import parse_class
from subcensus.classes.typed import Wanted
from subcensus.methods.slices.grid import Grid
from subcensus.methods.slices.unmet import UnmetNodes
from tests.simulation import simulated

DEGREE, SECOND = 10_000, 3000
STARS = families.biclique_spot(1, DEGREE) + families.biclique_spot(1, SECOND)
SUMMARY = graph_of(STARS, directed=False).summary()
LAST_LEVEL = Grid.plain(2, 3)  # of k=5, where two vertices are free


def weights(classes, grid, covered, summary=SUMMARY, all_classes=True):
    shapes = [parse_class(one) for one in classes]
    unmet, codes = UnmetNodes(summary, shapes[0].k, grid), np.array([one.code for one in shapes])
    for met in range(len(codes) + 1):
        unmet.learn(codes[:met])
    return unmet.weights(covered, all_classes)


@pytest.mark.parametrize(
    ("edges", "pool"),
    [
        ("a-b a-c a-d a-e", DEGREE),
        ("a-b b-c c-d d-e", DEGREE),
        ("a-x a-y a-z b-x b-y b-z", SECOND),
        ("a-b a-c b-c a-d a-e d-e", DEGREE**0.75),
        ("a-b b-c c-d d-e e-a", DEGREE**0.6),
        ("a-b b-c c-d d-a a-e", (DEGREE * SECOND) ** 0.5),
    ],
    ids=["star", "path", "twins", "linked twins", "cycle", "a leaf and twins"],
)
def test_a_node_holds_the_pairs_of_its_pool(edges, pool):
    arcs = graph_of(STARS, directed=True).summary()
    expected = pytest.approx(99 * pool * (pool - 1) / 2)
    assert weights([edges], LAST_LEVEL, 0.01)[0] == expected
    assert weights([edges.replace("-", ">")], LAST_LEVEL, 0.01, arcs)[0] == expected


def test_the_total_takes_the_heaviest_of_the_wanted_classes():
    classes = ["5-cycle", "5-clique"]
    cycle, clique, total = weights(classes, LAST_LEVEL, 0.5, all_classes=False)
    assert cycle < clique == total
    assert weights(classes, LAST_LEVEL, 0.5)[-1] == pytest.approx(comb(DEGREE, 2))


def test_a_higher_level_counts_until_all_its_nodes_are_met():
    grid = Grid(1, (1000,))
    assert weights(["5-star"], grid, 1e-6)[0] == pytest.approx(1000 * comb(DEGREE, 3), rel=0.01)
    assert weights(["5-star"], grid, 0.5)[0] == pytest.approx(comb(DEGREE, 2))
    assert weights(["5-star"], grid, 1.0)[0] == 0


def test_a_class_that_hides_at_a_hub_has_no_upper_end_and_the_others_keep_theirs():
    """Most stars with a triangle lie below the few nodes that have chosen the triangle."""
    blueprints = families.clustered_hubs(100, copies=5)
    result = simulated("census", graph_of(blueprints, False), k=9, method="esu", deadline=1, seed=1)
    hidden, star = result[families.fan("abc", *"defgi").replace(">", "-")], result["9-star"]
    assert hidden.high is None
    assert 0 < hidden.low <= census_of(blueprints, 9, False)[hidden.id]
    assert hidden.std_error > 0  # motif jobs wait for it
    assert star.estimate < star.high < 2 * star.estimate
    assert [text for text in result.warnings if "no upper end" in text and "trees" in text]


@pytest.mark.parametrize("method", ["esu", "gtrie"])
def test_a_graph_without_hubs_keeps_its_intervals(method):
    ring = [(v, (v + step) % 3000) for v in range(3000) for step in (1, 2, 5)]
    result = census(ring, 5, method=method, fraction=0.002, max_tasks=30, seed=1)
    assert all(one.high < 1.5 * one.estimate for one in result if one.estimate)
    assert result.warnings == []


def test_a_precision_job_ends_though_a_class_has_no_upper_end(monkeypatch):
    monkeypatch.setattr("subcensus.jobs.census.precision.PATIENCE", 1.0)
    graph = graph_of(families.windmill(5000), directed=False)
    result = simulated("census", graph, k=7, method="esu", precision=0.5, seed=1)
    assert result.stop_reason == "too_rare"
    assert any(one.estimate and one.high is None for one in result)


@pytest.mark.parametrize(
    ("class_id", "pools"),
    [
        ("5-star:hub.rare.rare.rare.rare:x.x.x.x", 30 * 30),
        ("5-star:hub.rare.rare.rare.many:y.y.y.x", 2000 * 5),
    ],
)
def test_a_typed_class_is_bounded_by_its_largest_typed_pools(class_id, pools):
    vertex_types = ["hub", *["rare"] * 30, *["many"] * 2000]
    star = TypedEdges([(0, v) for v in range(1, 2031)], vertex_types, [*"y" * 5, *"x" * 2025])
    summary = typed_graph(star).summary()
    unmet = UnmetNodes(summary, 5, LAST_LEVEL)
    unmet.learn(Wanted([parse_class(class_id)], 5, False, summary.type_names).examples())
    assert unmet.weights(0.01, True) == pytest.approx([99 * pools, 99 * comb(2030, 2)])
