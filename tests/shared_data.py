"""The real graphs and reference counts, for tests that skip where they are absent."""

import pytest

from benchmarks.data import SHARED, edges_of, graph_path, real_graph, reference

__all__ = ["SHARED", "edges_of", "graph_path", "needs_shared", "real_graph", "reference"]

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason=f"the real graphs and reference counts are not in {SHARED}"
)
