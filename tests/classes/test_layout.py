import random
from itertools import combinations

import pytest

from subcensus.classes import layout as layouts
from subcensus.classes.canonical import canonical_code
from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import encode
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.layout import CLEARANCE, SPACING, layout


def shape(edges, directed=False):
    k = max(map(max, edges)) + 1
    return GraphClass(k, directed, canonical_code(encode(edges, directed), k, directed))


def every_class(k, directed):
    return [GraphClass(k, directed, code) for code in all_classes(k, directed).tolist()]


def random_classes(k, directed, count):
    draw = random.Random(k)
    for _ in range(count):
        density = draw.random() ** 2
        tree = [(draw.randrange(v), v) for v in range(1, k)]
        pairs = [(u, v) for u in range(k) for v in range(k) if u != v]
        yield shape(tree + [pair for pair in pairs if draw.random() < density / 2], directed)


def distance_to_edge(point, start, end):
    steps = 200
    return min(abs(point - start - (end - start) * step / steps) for step in range(steps + 1))


def assert_roomy(one):
    places = layout(one)
    assert max(max(abs(z.real), abs(z.imag)) for z in places) == pytest.approx(1), one.id
    assert min(abs(a - b) for a, b in combinations(places, 2)) >= SPACING, one.id
    for u, v in one.edges:
        for other in set(range(one.k)) - {u, v}:
            assert distance_to_edge(places[other], places[u], places[v]) >= CLEARANCE, one.id


def is_mirrored(one):
    places = layout(one)
    twins = [[v for v, w in enumerate(places) if abs(w + z.conjugate()) < 0.05] for z in places]
    if not all(twins):
        return False
    link = tuple if one.directed else frozenset
    return {link((twins[u][0], twins[v][0])) for u, v in one.edges} == set(map(link, one.edges))


@pytest.mark.parametrize(
    ("k", "directed"),
    [
        *[(3, False), (4, False), (5, False), (6, False), (3, True), (4, True)],
        pytest.param(7, False, marks=pytest.mark.slow),
        pytest.param(5, True, marks=pytest.mark.slow),
    ],
)
def test_no_edge_runs_through_a_vertex_of_any_small_class(k, directed):
    for one in every_class(k, directed):
        assert_roomy(one)


@pytest.mark.parametrize(("k", "directed"), [(8, False), (10, False), (6, True), (8, True)])
def test_no_edge_runs_through_a_vertex_of_large_classes(k, directed):
    for one in [*random_classes(k, directed, 15), shape(list(combinations(range(k), 2)), directed)]:
        assert_roomy(one)


@pytest.mark.parametrize("k", range(3, 11))
def test_paths_cycles_stars_and_cliques_are_mirror_symmetric(k):
    path = [(v, v + 1) for v in range(k - 1)]
    star = [(0, v) for v in range(1, k)]
    for edges in (path, [*path, (0, k - 1)], star, list(combinations(range(k), 2))):
        assert is_mirrored(shape(edges)), edges


@pytest.mark.parametrize("k", [4, 5])
def test_every_class_of_up_to_five_vertices_is_mirror_symmetric(k):
    assert [one.id for one in every_class(k, False) if not is_mirrored(one)] == []


def test_arrows_mirror_each_other_where_the_class_allows():
    bi_fan = [(0, 2), (0, 3), (1, 2), (1, 3)]
    bi_parallel = [(0, 1), (0, 2), (1, 3), (2, 3)]
    regulated_pair = [(0, 1), (0, 2), (1, 2), (2, 1)]
    for arcs in (bi_fan, bi_parallel, regulated_pair):
        assert is_mirrored(shape(arcs, directed=True)), arcs


def test_a_layout_does_not_depend_on_what_was_drawn_before():
    classes = every_class(4, True)[::9] + every_class(5, False)
    first = [layout(one) for one in classes]
    layouts._stances.cache_clear()
    assert [layout(one) for one in reversed(classes)] == first[::-1]
