"""Jobs that last long enough for something to happen to them."""

import functools

import subcensus
from tests.graphs import hub_edges

HUBS = sorted({tuple(sorted(edge)) for edge in hub_edges(300, 2500, 1)})
# A few seconds of one core's work, in 25 slices, each of which must be counted exactly once.
EXACT = {"k": 6, "method": "esu", "exact": True, "fraction": 0.04}
# It would take days, so it runs until its deadline or until it is stopped.
ENDLESS = {"k": 10, "method": "esu", "classes": ["10-star", "10-path"], "deadline": "1h"}
# The same, with estimates from the first moments on.
SAMPLED = {"k": 7, "method": "trees", "deadline": "1h"}


@functools.cache
def exact_truth():
    """Of EXACT on HUBS, from threads, with which the service shares only the kernels."""
    result = subcensus.census(HUBS, k=EXACT["k"], method="esu", exact=True)
    return {one.id: one.exact_count for one in result if one.exact_count}
