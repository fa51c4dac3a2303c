"""Tallies: whole counts by class, of any size."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.stats.class_index import ClassIndex

# Two counts below 2^62 can be added in a signed word.
WORD_BITS = 62
WORD = 1 << WORD_BITS


def _nothing() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Tally:
    """The class `codes[i]` has the count `counts[i] + carries[i]·WORD`. No code is there twice."""

    codes: Ints = field(default_factory=_nothing)
    counts: Ints = field(default_factory=_nothing)  # below WORD
    carries: Ints | None = None  # None if all are zero

    @classmethod
    def of(cls, counts: Mapping[int, int]) -> "Tally":
        """From Python integers by code. Zeros are left out."""
        seen = {code: count for code, count in counts.items() if count}
        carries = np.array([count // WORD for count in seen.values()], np.int64)
        low = np.array([count % WORD for count in seen.values()], np.int64)
        return cls(np.array(list(seen), np.int64), low, carries if carries.any() else None)

    @classmethod
    def merge(cls, tallies: Sequence["Tally"]) -> "Tally":
        tallies = [tally for tally in tallies if len(tally)]
        if len(tallies) <= 1:
            return tallies[0] if tallies else cls()
        index = ClassIndex()
        places = [index.add(tally.codes) for tally in tallies]
        counts, carries = np.zeros((2, len(index)), np.int64)
        for tally, at in zip(tallies, places, strict=True):
            tally.add_to(counts, carries, at)
        return cls(index.codes, counts, carries if carries.any() else None)

    def __len__(self) -> int:
        return len(self.codes)

    def add_to(self, counts: Ints, carries: Ints, places: Ints) -> None:
        """Add class i to `counts` and `carries` at `places[i]`."""
        sums = counts[places] + self.counts
        if self.carries is not None:
            carries[places] += self.carries
        if sums.max(initial=0) >= WORD:
            carries[places] += sums >> WORD_BITS
            sums &= WORD - 1
        counts[places] = sums

    def select(self, rows: Ints) -> "Tally":
        carries = None if self.carries is None else self.carries[rows]
        return Tally(self.codes[rows], self.counts[rows], carries)

    def where(self, kept: Array) -> "Tally":
        return self.select(np.flatnonzero(kept))

    def floats(self) -> Floats:
        counts = self.counts.astype(np.float64)
        return counts if self.carries is None else counts + self.carries * float(WORD)

    def total(self) -> int:
        half = WORD_BITS // 2
        upper, lower = int((self.counts >> half).sum()), int((self.counts % (1 << half)).sum())
        carried = 0 if self.carries is None else sum(self.carries.tolist())
        return carried * WORD + (upper << half) + lower

    def to_dict(self) -> dict[int, int]:
        carries = [0] * len(self) if self.carries is None else self.carries.tolist()
        rows = zip(self.codes.tolist(), self.counts.tolist(), carries, strict=True)
        return {code: count + carry * WORD for code, count, carry in rows}
