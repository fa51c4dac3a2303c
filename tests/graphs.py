"""Generated graphs for tests."""

import numpy as np
from hypothesis import strategies as st

from benchmarks.data import TypedEdges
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


def with_random_types(edges, vertex_types, edge_types, seed):
    """So many types of each kind, or none for 0. Their text does not sort as their numbers do."""
    random = np.random.default_rng(seed)

    def drawn(types, count):
        return (
            [f"t{9 + number}" for number in random.integers(types, size=count)] if types else None
        )

    vertices = max(map(max, edges)) + 1
    return TypedEdges(edges, drawn(vertex_types, vertices), drawn(edge_types, len(edges)))


def small_typed_edges(most_vertices=9):
    """Repeated edges make unions, so three edge types can become seven."""
    kinds = st.sampled_from([(2, 0), (5, 0), (0, 2), (0, 3), (2, 2), (1, 0), (0, 1), (3, 1)])
    return st.builds(
        lambda edges, kinds, seed: with_random_types([(0, 1), *edges], *kinds, seed),
        small_edge_lists(most_vertices),
        kinds,
        st.integers(0, 2**32),
    )


def typed_counts(rows):
    """A result's exact counts, keyed as those of the brute force."""
    return {
        (one.shape, tuple(one.vertex_types or ()), tuple(one.edge_types or ())): one.exact_count
        for one in rows
        if one.estimate
    }
