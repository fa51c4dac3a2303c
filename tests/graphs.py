"""Generated graphs for tests."""

import numpy as np
from hypothesis import strategies as st

from subcensus.graph.graph import build_graph


def graph_of(edges, directed=False):
    ends = np.array(edges, np.int64).reshape(-1, 2)
    return build_graph(ends[:, 0], ends[:, 1], range(ends.max(initial=-1) + 1), directed=directed)


def random_edges(vertices, edges, seed):
    """Uniform pairs, loops and repeats included."""
    pairs = np.random.default_rng(seed).integers(vertices, size=(edges, 2))
    return [tuple(pair) for pair in pairs.tolist()]


def hub_edges(vertices, edges, seed):
    """Pairs whose ends follow a power law, so that a few vertices hold much of the census."""
    weights = np.arange(1, vertices + 1) ** -0.8
    pairs = np.random.default_rng(seed).choice(vertices, (edges, 2), p=weights / weights.sum())
    return [tuple(pair) for pair in pairs.tolist()]


def small_edge_lists(most_vertices=11):
    """A Hypothesis strategy that reaches sparse and dense graphs alike."""
    return st.builds(
        lambda vertices, density, seed: random_edges(vertices, int(density * vertices**2), seed),
        st.integers(2, most_vertices),
        st.sampled_from([0.1, 0.15, 0.25, 0.4, 0.8, 2.0]),
        st.integers(0, 2**32),
    )
