"""Learns the classes of one size as their codes are met, and numbers them.

Canonical labelling takes a microsecond or two, which is the time of many draws. So a code is first
looked up in a small cache, then in its normal form among all that were met, and is labelled only if
that form is new. A typed code has no normal form, and stands for itself.
"""

from collections.abc import Callable

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.canonical import canonical_codes
from subcensus.classes.coding import Coding
from subcensus.classes.typed import Wanted
from subcensus.classes.typed_order import classes_of
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import shift_right, unsigned, wrapping_multiply
from subcensus.jit.random import GOLDEN
from subcensus.methods.trees.draw import MISS
from subcensus.methods.trees.normal_form import normal_forms
from subcensus.stats.class_index import ClassIndex, padded

NOWHERE = 0  # the place of a miss, and of a class that is not wanted

_CACHE_BITS = 16


class Memo:
    """Remembers a place for each code."""

    def __init__(self) -> None:
        self._index = ClassIndex()
        self._places = np.zeros(0, np.int32)

    def __len__(self) -> int:
        return len(self._index)

    def places(self, codes: Ints, learn: Callable[[Ints], Array]) -> Array:
        """`learn` gives the places of new codes."""
        known, rows = len(self), self._index.add(codes)
        if len(self) > known:
            self._places = padded(self._places, len(self))
            self._places[known : len(self)] = learn(self._index.codes[known:])
        return self._places.take(rows)


class Labeller:
    """With `wanted`, it knows only those canonical codes."""

    def __init__(self, size: int, directed: bool, wanted: Ints | None = None) -> None:
        self._size, self._directed = size, directed
        self._cache = np.zeros((1 << _CACHE_BITS, 2), np.int64)  # code and place
        self._forms = Memo()
        self._fingerprints: ClassIndex | None = None
        self.classes = ClassIndex(2**30 if wanted is None else len(wanted) + 1)
        self.classes.add(np.array([MISS]))
        if wanted is not None:
            self.classes.add(wanted)
            self._fingerprints = ClassIndex()
            self._fingerprints.add(normal_forms(wanted, size, directed).fingerprints)

    def __len__(self) -> int:
        """How many codes it remembers."""
        return len(self._forms)

    def __call__(self, codes: Ints) -> Array:
        """The place in `classes` of each code of a connected graph, or of MISS."""
        places, missed = np.empty(len(codes), np.int32), np.empty(len(codes) + 1, np.int64)
        codes = frozen(codes)
        if count := _recall(self._cache, codes, places, missed):
            missed = missed[:count]
            _remember(self._cache, codes, missed, self._look_up(codes.take(missed)), places)
        return places

    def _look_up(self, codes: Ints) -> Array:
        forms = normal_forms(codes, self._size, self._directed)
        if self._fingerprints is None:
            return self._forms.places(forms.codes, self._label)
        places, likely = np.zeros(len(codes), np.int32), self._fingerprints.has(forms.fingerprints)
        places[likely] = self._forms.places(forms.codes[likely], self._label)
        return places

    def _label(self, codes: Ints) -> Ints:
        places = self.classes.add(canonical_codes(codes, self._size, self._directed))
        return np.maximum(places, NOWHERE)


class TypedLabeller(Labeller):
    """It passes over the classes that are not `wanted`."""

    def __init__(self, size: int, coding: Coding, wanted: Wanted | None) -> None:
        super().__init__(size, coding.directed)
        self._coding, self._wanted = coding, wanted

    def _look_up(self, codes: Ints) -> Array:
        places = np.full(len(codes), NOWHERE, np.int32)
        rows = self._wanted.has_shape_of(codes) if self._wanted else slice(None)
        places[rows] = self._forms.places(codes[rows], self._label)
        return places

    def _label(self, codes: Ints) -> Ints:
        places, classes = np.full(len(codes), NOWHERE), classes_of(codes, self._size, self._coding)
        rows = self._wanted.holds(classes) if self._wanted else slice(None)
        places[rows] = self.classes.add(classes[rows])
        return places


@inline
def _line(code: int) -> int:
    return shift_right(wrapping_multiply(code, GOLDEN), 64 - _CACHE_BITS)


@kernel
def _recall(cache: Ints, codes: Ints, places: Array, missed: Ints) -> int:
    """Fill in the places that the cache knows, list the other indices, and give their number."""
    count = 0
    for index in range(len(codes)):
        code = codes[index]
        line = unsigned(_line(code))
        places[index] = cache[line, 1] * (code != MISS)
        missed[unsigned(count)] = index
        count += (cache[line, 0] != code) & (code != MISS)
    return count


@kernel
def _remember(cache: Ints, codes: Ints, missed: Ints, found: Array, places: Array) -> None:
    for index in range(len(missed)):
        code = codes[unsigned(missed[index])]
        cache[unsigned(_line(code)), 0] = code
        cache[unsigned(_line(code)), 1] = places[unsigned(missed[index])] = found[index]
