import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from subcensus.jobs.orbits.digits import lines_of


@given(arrays(np.int64, array_shapes(min_dims=2, max_dims=2), elements=st.integers(0, 2**63 - 1)))
@example(np.array([[0, 9, 10], [99, 100, 2**63 - 1]]))
def test_the_lines_are_what_python_prints(counts):
    assert lines_of(counts) == [",".join(map(str, row)) for row in counts.tolist()]
