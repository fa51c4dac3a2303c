"""Each null model keeps what it claims to keep, and is uniform on graphs small enough to list."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from benchmarks.data import TypedEdges, typed_graph
from subcensus.engine.timer import TaskTimer
from subcensus.jobs.motifs import shuffle
from subcensus.jobs.motifs.gnm import Members, scatter
from subcensus.jobs.motifs.permuting import permute_edge_types, permute_vertex_types
from tests.graphs import graph_of, hub_edges, random_edges, small_typed_edges, with_random_types
from tests.jobs.motifs.typed_listing import (
    all_permuted,
    all_with_degrees,
    all_with_edge_numbers,
    degrees,
    drawn,
    edges_by_type,
    random_graphs,
    written,
)

FALSE_ALARM = 1e-4  # of each statistical check
DRAWS_PER_GRAPH = 30
MODELS = ("degrees", "gnm", "vertex-types", "edge-types")


def assert_uniform(graph, model, listed, keep_mutual=True):
    made = random_graphs(graph, model, DRAWS_PER_GRAPH * len(listed), keep_mutual)
    found = Counter(drawn(one.graph, graph) for one in made)
    assert found.keys() == listed
    assert len(listed) == 1 or chisquare([*found.values()]).pvalue > FALSE_ALARM
    return len(listed)


def assert_uniform_in_degrees(graph, keep_mutual):
    listed = all_with_degrees(drawn(graph), graph.directed, keep_mutual)
    return assert_uniform(graph, "degrees", listed, keep_mutual)


@pytest.mark.parametrize(
    ("text", "vertex_types", "directed", "keep_mutual", "graphs"),
    [
        pytest.param("03 04 14 15 25 23", "aaabbb", False, True, 6, id="two modes"),
        pytest.param("01 23 45 02 13", "ababab", False, True, 6, id="within and between types"),
        pytest.param("01+ 23+ 02- 13- 03x 12x", None, False, True, 6, id="only trades move"),
        pytest.param(
            "01+ 12+ 23+ 34+ 40+ 02- 13- 24- 30- 41-", None, False, True, 12, id="complete, signed"
        ),
        pytest.param("02+ 13+ 03- 12-", "aabb", False, True, 2, id="trade between two modes"),
        pytest.param("01+ 23+ 45+ 12- 34-", None, False, True, 30, id="signs in each other's way"),
        pytest.param("01+ 10- 23+ 32-", None, True, True, 2, id="mutual pairs of two types"),
        pytest.param("01+ 10- 12+ 21- 20+ 02-", None, True, True, 2, id="a triangle of those"),
        pytest.param("01+ 10+ 23+ 32+ 03- 21-", None, True, True, 4, id="pairs and arcs"),
        pytest.param("02 20 13 31 03 12", "aabb", True, True, 2, id="pairs between two modes"),
        pytest.param("01+ 12- 23+", None, True, True, 1, id="a path whose middle differs"),
        pytest.param("01+ 12+ 23+ 45-", None, True, True, 2, id="a path of one type"),
        pytest.param("01+ 10- 23+ 32- 40+", None, True, False, 8, id="mutual pairs not kept"),
        pytest.param("02+ 13+ 03- 12- 20+", None, True, False, 3, id="trade of arcs"),
    ],
)
def test_the_chain_alone_is_uniform(text, vertex_types, directed, keep_mutual, graphs, monkeypatch):
    monkeypatch.setattr(shuffle, "_MOST_EDGES_PAIRED", 0)
    assert assert_uniform_in_degrees(written(text, vertex_types, directed), keep_mutual) == graphs


@pytest.mark.parametrize(
    ("text", "vertex_types", "directed", "graphs"),
    [
        pytest.param("03a 14a 25a 04b 15b 23b 05c 13c 24c", "xxxyyy", False, 12, id="Latin square"),
        pytest.param("01+ 12+ 20+ 10- 21- 02-", None, True, 2, id="opposite triangles"),
    ],
)
def test_small_graphs_that_no_move_joins_are_still_all_drawn(text, vertex_types, directed, graphs):
    assert assert_uniform_in_degrees(written(text, vertex_types, directed), not directed) == graphs


@pytest.mark.parametrize("seed", range(36))
def test_any_small_typed_graph_is_shuffled_uniformly(seed):
    directed, types = seed % 3 > 0, [(2, 0), (0, 2), (2, 2), (0, 3)][seed % 4]
    edges = [*{*random_edges(6 - directed, 9 + seed // 3, seed)}]
    graph = typed_graph(with_random_types(edges, *types, seed), directed)
    assert_uniform_in_degrees(graph, seed % 3 < 2)


@pytest.mark.parametrize(
    ("text", "vertex_types", "directed", "graphs"),
    [
        ("01 12 23", None, False, 20),
        ("01 02 03 04 12 13 14 23 24", None, False, 10),
        ("01 10 12", None, True, 20),
        ("02 03 14", "aabbb", False, 20),
        ("01 02 23", "aabb", False, 4),
        ("01+ 23-", None, False, 30),
        ("02+ 20- 13+", "aabb", True, 24),
        ("01+ 10+ 12- 21+ 02+ 20-", None, True, 15),
    ],
)
def test_gnm_is_uniform(text, vertex_types, directed, graphs):
    graph = written(text, vertex_types, directed)
    assert assert_uniform(graph, "gnm", all_with_edge_numbers(drawn(graph), directed)) == graphs


@pytest.mark.parametrize(
    ("model", "directed", "graphs"),
    [("vertex-types", False, 12), ("edge-types", False, 12), ("edge-types", True, 30)],
)
def test_permutations_are_uniform(model, directed, graphs):
    graph = written("01+ 12+ 20- 23x" + " 10-" * directed, "aabc", directed)
    assert assert_uniform(graph, model, all_permuted(drawn(graph), model, directed)) == graphs


def assert_keeps_its_claim(graph, model, keep_mutual=True):
    ((other, moved),) = random_graphs(graph, model, 1, keep_mutual)
    before, after = drawn(graph), drawn(other, graph)
    assert (other.type_names, other.edges) == (graph.type_names, graph.edges)
    if model == "vertex-types":
        assert after.arcs == before.arcs
        assert sorted(after.vertex_types) == sorted(before.vertex_types)
    else:
        assert after.vertex_types == before.vertex_types
    if model == "edge-types":
        for part in (slice(2), slice(2, 3)):
            assert sorted(a[part] for a in after.arcs) == sorted(a[part] for a in before.arcs)
    if model == "gnm":
        assert edges_by_type(*after) == edges_by_type(*before)
    if model == "degrees":
        assert degrees(*after, keep_mutual) == degrees(*before, keep_mutual)
    old, new = (
        {(arc, types[arc[0]], types[arc[1]]) for arc in arcs} for arcs, types in (before, after)
    )
    if not (
        model == "degrees" and graph.directed and keep_mutual
    ):  # a mutual pair is then one edge
        assert moved == pytest.approx(len(old - new) / len(old))
    return moved


@given(small_typed_edges(14), st.booleans(), st.booleans(), st.sampled_from(MODELS))
def test_a_random_graph_keeps_what_its_model_claims(typed, directed, keep_mutual, model):
    graph = typed_graph(typed, directed)
    model = "gnm" if model == "edge-types" and not graph.edge_types else model
    assert_keeps_its_claim(graph, model, keep_mutual)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("directed", "keep_mutual"), [(False, True), (True, False), (True, True)])
def test_so_does_one_that_takes_many_steps_to_make(model, directed, keep_mutual, monkeypatch):
    for name in (
        "graph.csr._STEP",
        "jobs.motifs.assembly._STEP",
        "jobs.motifs.gnm._DRAWS_PER_STEP",
    ):
        monkeypatch.setattr(f"subcensus.{name}", 300)
    graph = typed_graph(with_random_types(hub_edges(900, 6000, 1), 4, 3, 1), directed)
    assert assert_keeps_its_claim(graph, model, keep_mutual) > 0.6


@pytest.mark.parametrize("directed", [False, True])
def test_gnm_makes_a_plain_graph_of_any_density(directed):
    assert assert_keeps_its_claim(graph_of(hub_edges(900, 6000, 1), directed), "gnm") > 0.9
    complete = [(u, v) for u in range(150) for v in range(150)]
    assert assert_keeps_its_claim(graph_of(complete, directed), "gnm") == 0


def test_a_small_dense_stratum_is_mixed_among_many_sparse_edges():
    """Six of the 144 pairs of a block are free, so a step there is seldom a move."""
    block = [(u, 12 + v) for u in range(12) for v in range(12) if u != v or u > 5]
    edges = block + [(24 + u, 24 + v) for u, v in random_edges(1000, 2000, 1)]
    graph = typed_graph(TypedEdges(edges, [*"a" * 12, *"b" * 12, *"c" * 1000], None))
    real, draws = drawn(graph), 200
    ends = [[v for v in range(graph.vertices) if real.vertex_types[v] == name] for name in "ab"]
    free = {(u, v, "") for u in ends[0] for v in ends[1]} - real.arcs
    made = random_graphs(graph, "degrees", draws)
    still_free = [len(free - drawn(one.graph, graph).arcs) for one in made]
    # These are the fixed points of a permutation of six, whose mean and variance are 1.
    assert abs(np.mean(still_free) - 1) < 4 / np.sqrt(draws)


def test_every_model_makes_a_large_graph_in_many_steps():
    graph = typed_graph(with_random_types(random_edges(100_000, 300_000, 4), 2, 2, 4))
    start = shuffle.Start(**shuffle.prepare(graph, True, TaskTimer()))
    assert 5 * graph.edges < start.steps < 10 * graph.edges
    for steps in (
        scatter(graph, start.listing, Members.of(graph), 1),
        permute_vertex_types(graph, start.listing, 1),
        permute_edge_types(graph, start.listing, 1),
    ):
        assert sum(1 for _ in steps) > graph.edges / 50_000
