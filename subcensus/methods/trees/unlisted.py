"""Hits by class where the classes are too many to list: directed, from k=6 on.

The workers and the master each keep a bounded table of the classes that were met.
"""

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.canonical import canonical_codes
from subcensus.methods.trees.family import skeleton_places
from subcensus.stats.class_index import ABSENT, ClassIndex, padded

_MOST_REMEMBERED = 2**20 - 1


class Labeller:
    """Gives canonical codes, and remembers the first codes it meets: the frequent ones."""

    def __init__(self, k: int) -> None:
        self._k = k
        self._index = ClassIndex(_MOST_REMEMBERED)
        self._canonical = np.zeros(1, np.int64)

    def __call__(self, codes: Ints) -> Ints:
        known, places = len(self._index), self._index.add(codes)
        self._canonical = padded(self._canonical, len(self._index))
        self._canonical[known : len(self._index)] = self._label(self._index.codes[known:])
        canonical = self._canonical[places]
        canonical[places == ABSENT] = self._label(codes[places == ABSENT])
        return canonical

    def _label(self, codes: Ints) -> Ints:
        return canonical_codes(codes, self._k, True)


class ClassHits:
    """The hits and the skeleton of the first `limit` classes. A kept class loses no hit."""

    def __init__(self, limit: int = 2**30) -> None:
        self.dropped = 0  # hits on other classes
        self._index = ClassIndex(limit)
        self._hits = np.zeros(0, np.int64)
        self._skeletons = np.zeros(0, np.int16)

    def __len__(self) -> int:
        return len(self._index)

    def add(self, codes: Ints, skeletons: Ints, hits: Ints) -> None:
        places = self._index.add(codes)
        if not (kept := places != ABSENT).all():
            self.dropped += int(hits[~kept].sum())
            places, skeletons, hits = places[kept], skeletons[kept], hits[kept]
        self._hits = padded(self._hits, len(self))
        self._skeletons = padded(self._skeletons, len(self))
        np.add.at(self._hits, places, hits)
        self._skeletons[places] = skeletons

    def columns(self) -> tuple[Ints, Array, Ints]:
        """Views of the codes, their skeletons' places in the family, and their hits."""
        return self._index.codes, self._skeletons[: len(self)], self._hits[: len(self)]


class TaskHits(ClassHits):
    """One task's hits on the wanted classes, or on all."""

    def __init__(self, k: int, wanted: tuple[int, ...] | None, label: Labeller) -> None:
        super().__init__()
        self._label = label
        self._wanted = np.array(wanted or (), np.int64)
        self._wanted_skeletons = skeleton_places(self._wanted, k) if wanted else None

    def note(self, codes: Ints, skeletons: Ints) -> None:
        """Count codes as they were drawn. Labelling is dear, so the skeleton is looked at first."""
        if self._wanted_skeletons is None:
            codes = self._label(codes)
        else:
            likely = np.isin(skeletons, self._wanted_skeletons)
            codes, skeletons = self._label(codes[likely]), skeletons[likely]
            kept = np.isin(codes, self._wanted)
            codes, skeletons = codes[kept], skeletons[kept]
        self.add(codes, skeletons, np.ones(len(codes), np.int64))
