"""A model of the kernels' work, in units of about a nanosecond.

Draws are shared out by this model and not by the clock, so that a seed always gives the same plan.
"""

from subcensus.graph.graph import Summary

PER_SLOT = 4
PER_PAIR_OF_SLOTS = 1
PER_LOOKUP = 6  # in the edge set's hash table
PER_RETRY = 15
PER_EXTENSION = 120
PER_ENTRY = 2  # of adjacency, read by an extension
PER_UNLISTED_HIT = 200  # which may need a canonical labelling
PER_TASK_AND_PAIR = 15  # to clear, send and add up a ledger
PER_MIX_AND_PAIR = 300  # on the master

_PREPARING_PER_ENTRY, _GROWTH_PER_VERTEX = 1.5e-8, 1.8  # seconds at k=3, and their factor


def draw_work(size: int) -> int:
    """Of one draw, look-ups and retries aside."""
    return size * PER_SLOT + size * (size - 1) // 2 * PER_PAIR_OF_SLOTS


def seconds_to_prepare(summary: Summary, k: int) -> float:
    """A rough guess, for `auto` to plan by. Each further vertex nearly doubles the shapes."""
    entries = int(summary.degrees @ summary.degree_counts)
    return entries * _PREPARING_PER_ENTRY * _GROWTH_PER_VERTEX ** (k - 3)
