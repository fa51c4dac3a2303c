"""The formula's work, cut into blocks of vertices and ordered so that any run of them is typical.

A block owns the vertices whose lists start in one stretch of the adjacency array. Vertices are
numbered by degree, so the cost of a block follows its number; taking the blocks in golden-ratio
steps spreads every run of *turns* evenly over all degrees.
"""

import numpy as np

from subcensus.arrays import Array, Ints

LIST_COST = 8  # of starting on a list, in entries read
NO_QUOTA = 1 << 62

# Enough neighbouring lists for the cache and the prefetcher to help, where the graph has them.
_ENTRIES_PER_BLOCK = 256
_MOST_BLOCKS = 1 << 16
_GOLDEN = (5**0.5 - 1) / 2


def block_count(entries: int) -> int:
    """A power of two, for a graph whose degrees sum to `entries`."""
    return min(1 << (entries // _ENTRIES_PER_BLOCK).bit_length(), _MOST_BLOCKS)


def stretches(entries: int, first_turn: int, end_turn: int) -> Ints:
    """A row for each turn: the first entry of its stretch, and the one after its last."""
    count = block_count(entries)
    stride = int(count * _GOLDEN) | 1  # odd, so the turns reach every block once
    blocks = np.arange(first_turn, end_turn) * stride % count
    return (blocks[:, None] + np.arange(2)) * entries // count


def blocks_at(offsets: Array, first_turn: int, end_turn: int) -> Ints:
    """A row for each turn: its block's first vertex, and the one after its last."""
    bounds = stretches(int(offsets[-1]), first_turn, end_turn)
    return np.searchsorted(offsets, bounds.astype(offsets.dtype)).astype(np.int64)
