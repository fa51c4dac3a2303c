"""A model of the kernels' work, in units of about a nanosecond.

Draws are shared out by this model and not by the clock, so that a seed always gives the same plan.
"""

import numpy as np

from subcensus.classes.catalog import number_of_classes
from subcensus.graph.graph import Summary
from subcensus.methods.trees.shapes import branch_count, drawn_shapes

SECONDS_PER_UNIT = 1e-9

PER_SLOT = 6
PER_PAIR_OF_SLOTS = 2
PER_LOOKUP = 20  # in the edge set's hash table
PER_RETRY = 15
PER_EXTENSION = 150
PER_ENTRY = 2  # of adjacency, read by an extension
PER_CLUSTER = 25  # that an extension finds
PER_TYPED_SLOT = 40  # to read a vertex's types, and its share of labelling a typed code
PER_TASK_AND_PAIR = 15  # to send and add up a ledger
PER_MIX_AND_PAIR = 300  # on the master
PER_PRODUCT = 0.06  # in counting embeddings

_PER_NEW_CLASS = 2500
_PREPARING_PER_ENTRY, _GROWTH_PER_VERTEX = 1.5e-8, 1.8  # seconds at k=3, and their factor
_WORD_BYTES = 8


def labelling_work(size: int, directed: bool) -> int:
    """Of one code, on average. The more classes there are, the more codes are of a new one."""
    if size < 3:
        return 0
    return round(_PER_NEW_CLASS * min(number_of_classes(size, directed) / 1e9, 1) ** 0.5)


def draw_work(size: int, directed: bool) -> int:
    """Of one draw, look-ups and retries aside."""
    reading = size * PER_SLOT + size * (size - 1) // 2 * PER_PAIR_OF_SLOTS
    return reading + labelling_work(size, directed)


def seconds_to_prepare(summary: Summary, k: int) -> float:
    """A rough guess, for `auto` to plan by. Each further vertex nearly doubles the shapes."""
    return _entries(summary) * _PREPARING_PER_ENTRY * _GROWTH_PER_VERTEX ** (k - 3)


def work_to_list_triangles(summary: Summary) -> float:
    """At most. A vertex's list is read once for each neighbour of no lower degree."""
    degrees, counts = summary.degrees.astype(np.float64), summary.degree_counts
    no_lower = np.cumsum(counts[::-1])[::-1]
    reads = (counts * degrees * np.minimum(degrees, no_lower)).sum()
    return float(reads + PER_LOOKUP * _entries(summary))


def bytes_to_prepare(summary: Summary, k: int) -> int:
    """Of the alias tables, which are most of it."""
    words = _entries(summary) * branch_count(k) + summary.vertices * len(drawn_shapes(k))
    return words * _WORD_BYTES


def _entries(summary: Summary) -> int:
    return int(summary.degrees @ summary.degree_counts)
