"""The weights, the draws and the codes read from them, against the definition of a map."""

from collections import Counter
from itertools import combinations, permutations, product
from math import perm

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from subcensus.classes.codes import encode
from subcensus.engine.timer import Signal, TaskTimer, WithdrawnError
from subcensus.engine.workspace import Workspace
from subcensus.methods.trees import books
from subcensus.methods.trees.batches import MOST_BATCHES, Run, draw_run, room_for_draws
from subcensus.methods.trees.books import build_books
from subcensus.methods.trees.draw import BATCH, MISS
from subcensus.methods.trees.layers import Layer
from subcensus.methods.trees.method import prepared
from subcensus.methods.trees.shapes import BRANCHES, MAX_K, book_marks, drawn_shapes, step_table
from subcensus.methods.trees.weights import HUB_DEGREE
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.methods.trees.driving import maps_by_definition, neighbours_of

FALSE_ALARM = 1e-6  # of each chi-square test; there are under 300


def draws(workspace, k, shape, batches, layer=Layer.WHOLE):
    """The vertices of each draw, and its code."""
    tables = prepared(workspace, k, TaskTimer(), with_books=True)
    size, out, maps, codes = len(drawn_shapes(k)[shape].steps), room_for_draws(), [], []
    for first in range(0, batches, MOST_BATCHES):
        count = min(batches - first, MOST_BATCHES)
        shapes, counts = np.full(count, shape), np.full(count, BATCH)
        steps = step_table(k), book_marks(k), shapes, counts
        run = Run(shape, first, size, size < k, size < k, 1, 2**60, *steps)
        for batch in range(count) if size == k else [None]:
            one = run if batch is None else run._replace(first=first + batch, shapes=shapes[:1])
            done = draw_run(*tables.layers[layer], tables.books, tables.edges, one, out)
            drawn = out.vertices[:done] if batch is None else out.slots.reshape(1, MAX_K, BATCH)
            maps.append(drawn[:, :size].transpose(0, 2, 1).reshape(-1, size).astype(np.int64))
            codes.append(out.codes[: done * BATCH].copy())
    return np.concatenate(maps), np.concatenate(codes)


def maps_of(graph, shape):
    around = neighbours_of(graph)
    if not shape.is_book:
        return maps_by_definition(around, shape.edges())
    spines = [(u, v) for u in range(graph.vertices) for v in around[u] if v < u]
    size = len(shape.steps)
    pages = [permutations({*around[u]} & {*around[v]}, size - 2) for u, v in spines]
    return [(*s, *p) for s, each in zip(spines, pages, strict=True) for p in each if size > 2]


@settings(max_examples=25)
@given(small_edge_lists(6), st.integers(3, 8))
def test_the_weights_count_every_map(edges, k):
    graph = graph_of(edges)
    expected = [len(maps_of(graph, shape)) for shape in drawn_shapes(k)]
    assert prepared(Workspace(graph), k, TaskTimer(), True).maps()[0].tolist() == expected


WHEEL = [(0, v) for v in range(1, 8)] + [(1, 2), (2, 3), (3, 1), (4, 5), (5, 8), (8, 9), (1, 9)]
SPIDER = [(0, v) for v in range(1, 6)] + [(v, v + 5) for v in range(1, 5)] + [(1, 2), (6, 10)]
BOOKS = [(0, 1), (2, 3), (3, 4), *product((0, 1), range(2, 7)), (2, 7), (3, 7)]


def assert_uniform(workspace, k, number, maps, layer=Layer.WHOLE):
    digits = 16 ** np.arange(len(maps[0]))
    drawn, _ = draws(workspace, k, number, 10 * len(maps) // BATCH + 20, layer)
    counts = Counter((drawn @ digits).tolist())
    observed = [counts.pop(key, 0) for key in (np.array(maps) @ digits).tolist()]
    assert not counts, "drew what is not a map"
    assert len(maps) == 1 or stats.chisquare(observed).pvalue > FALSE_ALARM


@pytest.mark.parametrize(("edges", "k"), [(WHEEL, 3), (WHEEL, 8), (BOOKS, 5), (SPIDER, 10)])
def test_every_map_is_equally_likely(edges, k):
    workspace = Workspace(graph_of(edges))
    counted = prepared(workspace, k, TaskTimer(), True).maps()[0]
    for number, shape in enumerate(drawn_shapes(k)):
        maps = maps_of(workspace.graph, shape)
        assert len(maps) == counted[number]
        if maps:
            assert_uniform(workspace, k, number, maps)
    four_heads = [len(shape.heads) == 4 for shape in drawn_shapes(k)]
    forked = [any(BRANCHES[head].is_fork for head in shape.heads) for shape in drawn_shapes(k)]
    assert k < 10 or (counted[four_heads].any() and counted[forked].all())


@pytest.mark.parametrize("layer", [Layer.ONE_WAY, Layer.MUTUAL])
def test_a_layer_has_just_the_rarer_kind_of_link(layer):
    rare, common = WHEEL[2:], [(u, v) for u, v in combinations(range(10), 2)]
    common = [edge for edge in common if edge not in rare and edge[::-1] not in rare]
    mutual = rare if layer == Layer.MUTUAL else common
    graph = graph_of(rare + common + [edge[::-1] for edge in mutual], True)
    workspace, label = Workspace(graph), graph.origin.tolist()
    assert prepared(workspace, 4, TaskTimer()).layers.keys() == {Layer.WHOLE, layer}
    around = [
        [v for v in others if (label[u], label[v]) in rare or (label[v], label[u]) in rare]
        for u, others in enumerate(neighbours_of(graph))
    ]
    for number, shape in enumerate(drawn_shapes(4)):
        if not shape.is_book:
            assert_uniform(workspace, 4, number, maps_by_definition(around, shape.edges()), layer)


def test_listing_triangles_in_steps_finds_them_all_or_gives_up_past_its_limit(monkeypatch):
    size = 260  # a clique whose lists take several steps to read
    csr = graph_of([*combinations(range(size), 2)]).csr
    assert build_books(csr, 4, TaskTimer())["maps"].tolist() == [
        perm(size, 4) / 2,
        perm(size, 3) / 2,
    ]
    monkeypatch.setattr(books, "MOST_PAGES", 1000)
    assert not build_books(csr, 4, TaskTimer())["maps"].any()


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
    chance = paths / prepared(workspace, 6, TaskTimer()).maps()[0, path]
    assert 0.05 < chance < 0.95
    assert stats.binomtest(int((codes != MISS).sum()), len(codes), chance).pvalue > FALSE_ALARM


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("vertices", [12, 6000], ids=["in the matrix", "hashed too"])
def test_a_code_is_what_the_drawn_vertices_induce(directed, vertices):
    near = [(u, (u + step + 1) % vertices) for u, step in random_edges(vertices, 3 * vertices, 1)]
    edges = [(u, (u + v % 4 + 1) % vertices) for u, v in near] + hub_edges(vertices, vertices, 2)
    graph = graph_of(edges, directed)
    arcs = set(edges) if directed else set(edges) | {edge[::-1] for edge in edges}
    workspace = Workspace(graph)
    for layer, shape in np.argwhere(prepared(workspace, 6, TaskTimer(), True).maps()).tolist():
        maps, codes = draws(workspace, 6, shape, 1, layer)
        for one, code in zip(graph.origin[maps].tolist(), codes.tolist(), strict=True):
            slots = range(len(one))
            inside = [(i, j) for i in slots for j in slots if i != j and (one[i], one[j]) in arcs]
            assert code == (encode(inside, directed) if len(set(one)) == len(one) else MISS)


def test_preparation_of_a_large_graph_can_be_stopped_part_way():
    graph = graph_of(np.random.default_rng(1).integers(50_000, size=(200_000, 2)))
    signals = iter([Signal.GO_ON] * 5 + [Signal.WITHDRAW])
    with pytest.raises(WithdrawnError):
        prepared(Workspace(graph), 7, TaskTimer(signal=lambda: next(signals)))
