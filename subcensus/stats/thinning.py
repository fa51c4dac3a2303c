"""Estimating sums over very many classes from some of them, by priority sampling.

Each class has a *priority*: its size over a uniform number. Take the classes in falling priority
and stop anywhere. With the next priority as the threshold, a class was taken with the chance
size / threshold, or surely if that is over 1. Dividing by the chance makes any sum unbiased, and
the classes' errors are uncorrelated (Duffield, Lund and Thorup).
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats, Ints

_MIXERS = (0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0xBF58476D1CE4E5B9)  # SplitMix64's


class Thinning(NamedTuple):
    """The classes that may be taken, in their order."""

    rows: Ints
    sizes: Floats
    thresholds: Floats  # by how many are taken; 0 once that is all

    @classmethod
    def of(cls, codes: Ints, sizes: Floats, seed: int, most: int) -> "Thinning":
        """The order follows from the seed and the codes, and not from their rows."""
        bits = codes.astype(np.uint64) + np.uint64(seed * _MIXERS[1] % 2**64)
        for mixer in _MIXERS:
            bits = (bits ^ bits >> np.uint64(30)) * np.uint64(mixer)
        priorities, rows = sizes * 2.0**64 / (bits + 1.0), np.arange(len(codes))
        if most < len(codes):
            rows = np.argpartition(-priorities, most)[: most + 1]
        rows = rows[np.argsort(-priorities[rows])]
        return cls(rows[:most], sizes[rows[:most]], np.append(priorities[rows], 0.0))

    def weights(self, taken: int) -> Floats:
        """For each of the first classes: 1 over its chance."""
        return np.maximum(self.thresholds[taken] / self.sizes[:taken], 1.0)
