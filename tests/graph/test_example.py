import math

import igraph
import numpy as np

from subcensus.graph.example import example_edges


def test_the_example_is_always_the_same_simple_graph():
    edges = example_edges()
    assert np.array_equal(edges, example_edges())
    assert igraph.Graph(edges.tolist()).is_simple()


def test_the_example_has_clustering_and_hubs_too_large_to_enumerate():
    graph = igraph.Graph(example_edges().tolist())
    assert graph.transitivity_avglocal_undirected() > 0.2
    # A hub and any five of its neighbours are connected, and no set is counted over six times.
    assert sum(math.comb(degree, 5) for degree in graph.degree()) / 6 > 1e14
