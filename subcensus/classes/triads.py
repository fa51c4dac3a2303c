"""The classes of three vertices that are not connected, and the standard order of all triads."""

import functools

from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import encode
from subcensus.classes.spelling import Edge

TRIAD_SIZE = 3

# By direction: Holland and Leinhardt's code, the name and the edges. An undirected edge counts as
# a mutual pair.
DISCONNECTED: dict[bool, list[tuple[str, str, list[Edge]]]] = {
    False: [("003", "empty", []), ("102", "single-edge", [(0, 1)])],
    True: [
        ("003", "empty", []),
        ("012", "single-arc", [(0, 1)]),
        ("102", "single-mutual", [(0, 1), (1, 0)]),
    ],
}


@functools.cache
def disconnected_by_code(k: int, directed: bool) -> dict[int, tuple[str, str]]:
    """The triad code and the name of each, in the standard order. Other sizes have none."""
    return {
        canonical_code(encode(edges, directed), k, directed): (triad, name)
        for triad, name, edges in DISCONNECTED[directed] * (k == TRIAD_SIZE)
    }
