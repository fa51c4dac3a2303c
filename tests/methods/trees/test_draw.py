"""The weights, the draws and the codes read from them, against the definition of a map."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from subcensus.classes.codes import encode
from subcensus.engine.timer import Signal, TaskTimer, WithdrawnError
from subcensus.engine.workspace import Workspace
from subcensus.jit.compile import kernel
from subcensus.methods.trees.draw import BATCH, MISS, draw_maps, read_codes
from subcensus.methods.trees.method import prepared
from subcensus.methods.trees.shapes import MAX_K, drawn_shapes, step_table
from subcensus.methods.trees.weights import HUB_DEGREE
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.methods.trees.driving import maps_by_definition, neighbours_of

FALSE_ALARM = 1e-6  # of each chi-square test; there are under 100


@kernel
def _draw(csr, weights, edges, steps, shape, size, seed, drawn, links, codes):
    draw_maps(csr, weights, steps, shape, size, seed, len(codes), drawn)
    read_codes(edges, steps, shape, size, drawn, links, codes)


def draws(workspace, k, shape, batches):
    """The vertices of each draw, and its code."""
    weights, edges = prepared(workspace, k, TaskTimer())
    size = len(drawn_shapes(k)[shape].steps)
    drawn, links = np.zeros(MAX_K * BATCH, np.int64), np.zeros(BATCH, np.int64)
    codes, maps = np.zeros((batches, BATCH), np.int64), []
    for batch, seed in enumerate(np.random.default_rng(shape).integers(2**63, size=batches)):
        csr, steps = workspace.graph.csr, step_table(k)
        _draw(csr, weights, edges, steps, shape, size, seed, drawn, links, codes[batch])
        maps.append(drawn.reshape(MAX_K, BATCH)[:size].T.copy())
    return np.concatenate(maps), codes.ravel()


@settings(max_examples=25)
@given(small_edge_lists(6), st.integers(3, 8))
def test_the_weights_count_every_map(edges, k):
    graph = graph_of(edges)
    expected = [len(maps_by_definition(neighbours_of(graph), s.edges())) for s in drawn_shapes(k)]
    assert prepared(Workspace(graph), k, TaskTimer())[0].maps.tolist() == expected


@pytest.mark.parametrize("k", [3, 5, 8])
def test_every_map_is_equally_likely(k):
    wheel = [(0, v) for v in range(1, 8)] + [(1, 2), (2, 3), (3, 1), (4, 5), (5, 8), (8, 9), (1, 9)]
    workspace = Workspace(graph_of(wheel))
    for number, shape in enumerate(drawn_shapes(k)):
        maps = maps_by_definition(neighbours_of(workspace.graph), shape.edges())
        digits = 16 ** np.arange(len(shape.steps))
        drawn, _ = draws(workspace, k, number, 10 * len(maps) // BATCH + 20)
        counts = Counter((drawn @ digits).tolist())
        observed = [counts.pop(key, 0) for key in (np.array(maps) @ digits).tolist()]
        assert not counts, "drew what is not a map"
        assert stats.chisquare(observed).pvalue > FALSE_ALARM


def test_embeddings_through_a_hub_are_as_likely_as_the_weights_say():
    """Branches may meet at a hub, so there are more maps, and the extra ones must all be misses."""
    leaves = [(hub, 10 + 2 * leaf + hub) for hub in (0, 1) for leaf in range(HUB_DEGREE)]
    graph = graph_of([(0, 1), (0, 2), (2, 3), (3, 1), *leaves])
    around, workspace = neighbours_of(graph), Workspace(graph)
    path = next(n for n, s in enumerate(drawn_shapes(6)) if s.heads == (0, 2))
    walks = [(v,) for v in range(graph.vertices) if len(around[v]) > 1]
    for _ in range(3):
        walks = [(*w, v) for w in walks for v in around[w[-1]] if len(around[v]) > 1 and v not in w]
    ends = [({*around[w[0]]} - {*w}, {*around[w[-1]]} - {*w}) for w in walks]
    paths = sum(len(first) * len(last) - len(first & last) for first, last in ends)
    _, codes = draws(workspace, 6, path, 400)
    chance = paths / prepared(workspace, 6, TaskTimer())[0].maps[path]
    assert 0.05 < chance < 0.95
    assert stats.binomtest(int((codes != MISS).sum()), len(codes), chance).pvalue > FALSE_ALARM


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("vertices", [12, 6000], ids=["in the matrix", "hashed too"])
def test_a_code_is_what_the_drawn_vertices_induce(directed, vertices):
    near = [(u, (u + step + 1) % vertices) for u, step in random_edges(vertices, 3 * vertices, 1)]
    edges = [(u, (u + v % 4 + 1) % vertices) for u, v in near] + hub_edges(vertices, vertices, 2)
    graph = graph_of(edges, directed)
    arcs = set(edges) if directed else set(edges) | {edge[::-1] for edge in edges}
    for shape in range(len(drawn_shapes(6))):
        maps, codes = draws(Workspace(graph), 6, shape, 1)
        for one, code in zip(graph.origin[maps].tolist(), codes.tolist(), strict=True):
            slots = range(len(one))
            inside = [(i, j) for i in slots for j in slots if i != j and (one[i], one[j]) in arcs]
            assert code == (encode(inside, directed) if len(set(one)) == len(one) else MISS)


def test_preparation_of_a_large_graph_can_be_stopped_part_way():
    graph = graph_of(np.random.default_rng(1).integers(50_000, size=(200_000, 2)))
    signals = iter([Signal.GO_ON] * 5 + [Signal.WITHDRAW])
    with pytest.raises(WithdrawnError):
        prepared(Workspace(graph), 7, TaskTimer(signal=lambda: next(signals)))
