"""The counts of one size for a run of members, without their zeros, as they travel and rest."""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints


class Rows(NamedTuple):
    """Row i has the next `lengths[i]` of the `counts`, whose classes are `codes[places]`."""

    codes: Ints
    lengths: Array
    places: Array
    counts: Array

    @classmethod
    def of(cls, codes: Ints, lengths: Array, places: Array, counts: Array) -> "Rows":
        """With only the codes that are used, and in the narrowest numbers."""
        is_used = np.zeros(len(codes), bool)
        is_used[places] = True
        places = (np.cumsum(is_used) - 1)[places]
        return cls(codes[is_used], *map(_narrowed, (lengths, places, counts)))

    def cells(self, first: int, end: int) -> tuple[Ints, Array, Array]:
        """Of the rows from `first` to `end`: each count's row from 0, its place, and the count."""
        lengths, start = self.lengths[first:end].astype(np.int64), int(self.lengths[:first].sum())
        cells = slice(start, start + int(lengths.sum()))
        return np.repeat(np.arange(len(lengths)), lengths), self.places[cells], self.counts[cells]


def _narrowed(values: Array) -> Array:
    most = int(values.max(initial=0))
    return values.astype(np.min_scalar_type(most) if most < 2**32 else np.int64)
