"""What is ruled out never occurs, and what the quick arguments cover is ruled out."""

from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import decode, encode, max_k
from subcensus.classes.parse import parse_class
from subcensus.engine.routines import finish
from subcensus.engine.task import Task
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.census.zeros import measure
from subcensus.jobs.census.zeros.traits import MOST, ruled_out, tables_of_classes
from subcensus.jobs.routines import ROUTINES
from tests.brute_force import arcs_of, occurrences
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists

# Each leaves a random graph without something, so that there is much to rule out.
THINNINGS = {
    "none": lambda edges: edges,
    "bipartite": lambda edges: [(u, v) for u, v in edges if (u + v) % 2],
    "small side": lambda edges: [(u, v) for u, v in edges if (u < 2) != (v < 2)],
    "acyclic": lambda edges: [(u, v) for u, v in edges if u < v],
    "forest": lambda edges: [*{max(edge): edge for edge in edges}.values()],
    "mutual": lambda edges: [*edges, *((v, u) for u, v in edges)],
    "one-way": lambda edges: [*{frozenset(edge): edge for edge in edges}.values()],
    "two parts": lambda edges: [(u, v) for u, v in edges if u % 2 == v % 2],
}


def table_of(graph, first=0):
    return finish(measure.table_of_graph(graph, first), TaskTimer())


def occurring_codes(edges, k, directed):
    """A code for each occurrence, in whatever order its vertices come."""
    arcs = arcs_of(edges, directed)
    places = [*permutations(range(k), 2)]
    codes = {
        encode([(i, j) for i, j in places if (one[i], one[j]) in arcs], directed)
        for one in map(list, occurrences(edges, k))
    }
    return np.array([*codes], np.int64)


@settings(max_examples=400)
@given(small_edge_lists(12), st.sampled_from(sorted(THINNINGS)), st.booleans(), st.integers(3, 10))
def test_a_class_that_occurs_is_never_ruled_out(edges, thinning, directed, k):
    edges, k = THINNINGS[thinning](edges), min(k, max_k(directed))
    table = table_of(graph_of(edges, directed))
    assert not ruled_out(occurring_codes(edges, k, directed), k, directed, table).any()


@pytest.mark.parametrize(("k", "directed"), [(3, False), (6, False), (3, True), (4, True)])
def test_a_class_has_the_traits_of_the_graph_that_it_is(k, directed):
    codes = all_classes(k, directed)
    for code, table in zip(codes.tolist(), tables_of_classes(codes, k, directed), strict=True):
        assert np.array_equal(table, table_of(graph_of(decode(code, k, directed), directed)))


@given(small_edge_lists(30), st.booleans(), st.integers(0, 30))
def test_the_hubs_have_the_traits_of_the_subgraph_on_them(edges, directed, first):
    graph = graph_of(edges, directed)
    first = min(first, graph.vertices)
    hubs = set(graph.origin[first:].tolist())
    among_them = graph_of([edge for edge in edges if hubs.issuperset(edge)], directed)
    assert np.array_equal(table_of(graph, first), table_of(among_them))
    assert (table_of(graph, first) <= table_of(graph)).all()


@pytest.mark.parametrize("seed", range(5))
def test_core_numbers_agree_with_networkx(seed):
    edges = [(u, v) for u, v in hub_edges(60, 60 * (seed + 1), seed) if u != v]
    cores = np.array([*nx.core_number(nx.Graph(edges)).values()])
    expected = [min((cores >= level).sum(), MOST) for level in range(1, MOST + 1)]
    assert table_of(graph_of(edges))[1].tolist() == expected


def cycle(n):
    return [(v, (v + 1) % n) for v in range(n)]


def star(leaves, hub=0):
    return [(hub, hub + 1 + leaf) for leaf in range(leaves)]


def path(n):
    return cycle(n)[:-1]


DENSE = random_edges(40, 500, 1)
GRID = [*nx.convert_node_labels_to_integers(nx.grid_2d_graph(8, 8)).edges]
CLIQUES = [(u + at, v + at) for at in (0, 6) for u, v in combinations(range(6), 2)]
LAYERS = [(u, v) for u, v in DENSE if v // 14 == u // 14 + 1]
ONE_HUB = [*star(9), (1, 10), *((v, v + 1) for v in range(10, 20))]


@pytest.mark.parametrize(
    ("edges", "directed", "absent", "present"),
    [
        (THINNINGS["bipartite"](DENSE), False, cycle(7), cycle(6)),
        ([*GRID, (70, 71), (71, 72), (72, 70)], False, cycle(5), cycle(3)),
        (THINNINGS["small side"](DENSE), False, path(6), cycle(4)),
        (THINNINGS["forest"](DENSE), False, cycle(4), path(4)),
        (GRID, False, star(5), star(4)),
        (ONE_HUB, False, [*star(2), *star(2, 3), (0, 3)], [*star(3), (1, 4), (4, 5)]),
        (GRID, False, [(u, v) for u in range(3) for v in range(3, 6)], cycle(4)),
        (CLIQUES, False, path(3), cycle(3)),
        (CLIQUES, False, path(7), [*combinations(range(6), 2)]),
        (THINNINGS["acyclic"](DENSE), True, cycle(8), path(8)),
        (LAYERS, True, path(4), path(3)),
        (THINNINGS["one-way"](DENSE), True, [(0, 1), (1, 0), (1, 2)], cycle(3)),
        (THINNINGS["mutual"](DENSE), True, [(0, 1), (1, 0), (1, 2)], arcs_of(path(3), False)),
        (star(9), True, [(1, 0), (2, 0)], star(2)),
        ([(v, u) for u, v in star(9)], True, star(2), [(1, 0), (2, 0)]),
    ],
)
def test_each_quick_argument_rules_out_its_class(edges, directed, absent, present):
    table = table_of(graph_of(edges, directed))
    for shape, expected in ((absent, True), (present, False)):
        k = len({end for edge in shape for end in edge})
        code = parse_class([*shape], k, directed).code
        assert ruled_out(np.array([code]), k, directed, table).tolist() == [expected]


def test_a_long_ring_is_measured_in_many_steps_and_its_one_cycle_is_found():
    ring = cycle(200_001)
    steps = measure.table_of_graph(graph_of(ring, True))
    assert sum(1 for _ in steps) > 10
    shapes = np.array([encode(cycle(5), True), encode(path(5), True)])
    for edges, expected in ((ring, [False, False]), (ring[1:], [True, False])):
        assert ruled_out(shapes, 5, True, table_of(graph_of(edges, True))).tolist() == expected


def test_a_task_can_be_withdrawn_and_a_graph_is_measured_once(monkeypatch):
    workspace, signals = Workspace(graph_of(GRID)), iter([Signal.GO_ON] * 3)
    task = Task(routine="zeros", k=3, classes=tuple(all_classes(3, False).tolist()))
    timer = TaskTimer(signal=lambda: next(signals, Signal.WITHDRAW))
    assert ROUTINES.perform(workspace, task, timer) is None
    for _ in range(2):
        absent = ROUTINES.perform(workspace, task, TaskTimer()).findings.data["absent"]
        assert absent.tolist() == [parse_class("triangle", 3, False).code]
        monkeypatch.delattr(measure, "_count_links", raising=False)
