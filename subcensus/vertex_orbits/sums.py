"""Sums of 128 bits. A vertex has one for each orbit, as a row of (LOW, HIGH) words."""

import numpy as np

from subcensus.arrays import Ints
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import multiply_high, unsigned, wrapping_add, wrapping_multiply

LOW, HIGH = range(2)


def new_sums(vertices: int, orbits: int) -> Ints:
    return np.zeros((vertices, orbits, 2), np.int64)


def whole_numbers(sums: Ints) -> Ints:
    """The sums as Python's integers, in an array of objects."""
    return sums[..., LOW].view(np.uint64).astype(object) + (sums[..., HIGH].astype(object) << 64)


@inline
def add(sums: Ints, orbit: int, left: int, right: int) -> None:
    """Add the product of two words that are not negative."""
    product = wrapping_multiply(left, right)
    low = wrapping_add(sums[unsigned(orbit), LOW], product)
    sums[unsigned(orbit), LOW] = low
    sums[unsigned(orbit), HIGH] += multiply_high(left, right) + (unsigned(low) < unsigned(product))
