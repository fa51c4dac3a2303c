import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from subcensus import census
from subcensus.engine.task import EVERYTHING
from subcensus.engine.timer import TaskTimer
from subcensus.methods.esu.counter import Counter
from subcensus.methods.slices.grid import divide
from tests.graphs import graph_of

# Each root but the first two has exactly one occurrence.
PATH = graph_of([(v, v + 1) for v in range(3000)])


@given(st.integers(0, 2**62), st.integers(1, 400))
@settings(max_examples=20)
def test_windows_reached_by_stride_tile_the_roots_evenly(seed, parts):
    tool = Counter(PATH.csr, 3, False)
    slices = divide((EVERYTHING, EVERYTHING), 0, parts)
    found = np.array(
        [tool.count(PATH.csr, seed, one, None, TaskTimer()).tally.total() for one in slices]
    )
    assert found.sum() == census(PATH, 3, method="formula").total.estimate == 2999
    assert np.abs(found - 2999 / parts).max() < 10  # a coin for each root would stray much further
