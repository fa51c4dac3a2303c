from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.codes import decode
from subcensus.methods.trees.family import family_of, ways_of
from subcensus.methods.trees.shapes import shapes_of
from tests.brute_force import arcs_of, induced_id

SIZES = [(k, False) for k in range(3, 9)] + [(k, True) for k in range(3, 6)]


def some(codes, count=12):
    return np.unique(np.linspace(0, len(codes) - 1, count).astype(int))


def embeddings(tree, edges, size):
    linked = np.zeros((size, size), bool)
    for u, v in edges:
        linked[u, v] = linked[v, u] = True
    orders = np.array(list(permutations(range(size))))
    return np.all([linked[orders[:, u], orders[:, v]] for u, v in tree], axis=0).sum()


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_embeddings_equal_those_found_by_trying_every_order(k, directed):
    ways, codes = ways_of(k, directed), family_of(k, directed).codes
    assert len(codes) == number_of_classes(k, directed)
    parents = all_classes(k - 1, directed)
    for size, classes, table in [(k, codes, ways.by_shape), (k - 1, parents, ways.parent_by_shape)]:
        for place in some(classes, 12 if size < 8 else 3):
            edges = decode(int(classes[place]), size, directed)
            expected = [embeddings(shape.edges(), edges, size) for shape in shapes_of(size)]
            assert table[:, place].tolist() == expected


@pytest.mark.parametrize(("k", "directed"), SIZES)
def test_a_class_has_a_way_for_each_vertex_of_two_links_that_it_can_lose(k, directed):
    family, ways = family_of(k, directed), ways_of(k, directed)
    parents = all_classes(k - 1, directed)

    def parent_id(parent):
        arcs = arcs_of(decode(int(parents[parent]), k - 1, directed), directed)
        return induced_id(range(k - 1), arcs, directed)

    for place in some(family.codes):
        edges = decode(int(family.codes[place]), k, directed)
        skeleton = nx.Graph(edges)
        losable = {v for v in skeleton if skeleton.degree(v) > 1}
        losable -= set(nx.articulation_points(skeleton))
        arcs = arcs_of(edges, directed)
        expected = [induced_id(set(range(k)) - {v}, arcs, directed) for v in losable]
        listed = [
            parent_id(family.pair_parent[pair])
            for pair in np.flatnonzero(family.pair_class == place)
            for _ in range(int(ways.by_pair[pair]))
        ]
        assert sorted(listed) == sorted(expected)
