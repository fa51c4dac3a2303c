"""What the master works out about classes, against trying every order of their vertices."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from subcensus.classes.canonical import canonical_code
from subcensus.classes.catalog import number_of_classes
from subcensus.classes.codes import decode, encode
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.typed import Wanted
from subcensus.methods.trees.embeddings import embeddings_in, spanning_trees, symmetries_of
from subcensus.methods.trees.family import Family, first_family
from subcensus.methods.trees.shapes import shapes_and_book
from subcensus.type_names import NO_TYPES

SIZES = [(k, False) for k in range(3, 11)] + [(k, True) for k in range(3, 9)]


def random_classes(k, directed, count):
    """Connected ones, from trees to cliques."""
    random, codes = np.random.default_rng(k), set()
    for density in np.linspace(0, 1, count):
        edges = [(int(random.integers(v)), v) for v in range(1, k)]
        edges += [edge for edge in permutations(range(k), 2) if random.random() < density**2]
        codes.add(canonical_code(encode(edges, directed), k, directed))
    return np.array(sorted(codes))


def embeddings(shape, edges, size):
    """By placing one slot after another in every way."""
    linked = np.zeros((size, size), bool)
    for u, v in edges:
        linked[u, v] = linked[v, u] = True
    placed = np.arange(size)[:, None]
    for parent, slot in shape.edges():
        fits = linked[placed[:, parent]]
        if shape.is_book:
            fits &= linked[placed[:, 1]] if slot > 1 else np.arange(size) < placed
        fits[np.arange(len(placed))[:, None], placed] = False
        rows, vertices = np.nonzero(fits)
        placed = np.column_stack([placed[rows], vertices])
    return len(placed)


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_embeddings_in_each_layer_equal_those_found_by_trying_every_order(k, directed):
    codes = random_classes(k, directed, 8)
    if k > 8:  # the denser ones have millions of embeddings
        codes = codes[np.argsort(np.bitwise_count(codes))[1:4]]
    named = [GraphClass(k, directed, code) for code in codes.tolist()]
    classes = first_family(k, directed, Wanted(named, k, directed, NO_TYPES)).classes
    tables = classes.embeddings(classes.find(codes))
    for place, code in enumerate(codes.tolist()):
        edges = decode(code, k, directed)
        mutual = [edge for edge in edges if edge[::-1] in edges]
        layers = [edges, {*edges} - {*mutual}, mutual] if directed else [edges]
        expected = [[embeddings(s, layer, k) for s in shapes_and_book(k)] for layer in layers]
        assert tables[:, :, place].tolist() == expected


@pytest.mark.parametrize("size", range(2, 11))
def test_the_copies_of_all_shapes_are_the_spanning_trees_of_dense_graphs_too(size):
    codes = random_classes(size, False, 100)
    copies = embeddings_in(codes, size)[:, :-1] / symmetries_of(size)
    trees = spanning_trees(codes, size, False)
    assert np.array_equal(copies.sum(axis=1), trees)
    assert trees.max() == size ** (size - 2)
    for code, count in zip(codes[::10].tolist(), trees[::10], strict=True):
        graph = nx.Graph(decode(code, size, False))
        assert count == round(nx.number_of_spanning_trees(graph))


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_a_class_has_a_way_for_each_vertex_of_two_links_that_it_can_lose(k, directed):
    family, codes = Family(k, directed, 100), random_classes(k, directed, 12 if k < 8 else 4)
    for some in (codes[::2], codes):
        places = family.learn(some, np.ones(len(some)))

    def canonical_without(vertex, edges):
        rest = [(u - (u > vertex), v - (v > vertex)) for u, v in edges if vertex not in (u, v)]
        return canonical_code(encode(rest, directed), k - 1, directed)

    for place, code in zip(places, codes.tolist(), strict=True):
        edges = decode(code, k, directed)
        skeleton = nx.Graph(edges)
        losable = {v for v in skeleton if skeleton.degree(v) > 1}
        losable -= set(nx.articulation_points(skeleton))
        pairs = np.flatnonzero(family.pair_class == place)
        parents = family.parents.codes[family.pair_parent[pairs]]
        listed = np.repeat(parents, family.ways[pairs].astype(int))
        assert sorted(listed) == sorted(canonical_without(v, edges) for v in losable)

        whole = nx.DiGraph(edges) if directed else skeleton.to_directed()
        links = [(set(whole.succ[v]), set(whole.pred[v])) for v in range(k)]
        of_twins = {canonical_without(v, edges) for v in losable if links.count(links[v]) > 1}
        assert set(parents[family.twinned[pairs]].tolist()) == of_twins


@pytest.mark.parametrize(("k", "directed"), [(8, False), (5, True)])
def test_a_family_starts_with_every_class_where_they_are_few(k, directed):
    assert len(first_family(k, directed, None).classes) == number_of_classes(k, directed)
    assert len(first_family(k + 1, directed, None).classes) == 0
