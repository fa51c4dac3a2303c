"""Numbers for codes, in the order in which they are first met: a hash table for the master."""

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import bit_length, prefetch, shift_right, wrapping_multiply
from subcensus.jit.random import GOLDEN

ABSENT = -1
_LOOKAHEAD = 16  # codes; enough to hide a cache miss


class ClassIndex:
    """Gives each code a place below `len(index)`, up to `limit` codes."""

    def __init__(self, limit: int = 2**30) -> None:
        self._limit = limit
        self._size = 0
        self._codes = np.zeros(0, np.int64)
        self._slots = np.full(2, ABSENT, np.int32)

    def __len__(self) -> int:
        return self._size

    @property
    def codes(self) -> Ints:
        return frozen(self._codes[: self._size])

    def add(self, codes: Ints) -> Ints:
        """The place of each code, new or known. A new one past the limit is ABSENT."""
        self._make_room(min(self._size + len(codes), self._limit))
        return self._locate(codes, min(len(self._codes), self._limit))

    def find(self, codes: Ints) -> Ints:
        """The place of each code, or ABSENT."""
        return self._locate(codes, self._size)

    def has(self, codes: Ints) -> Array:
        return self.find(codes) != ABSENT

    def _locate(self, codes: Ints, room: int) -> Ints:
        places = np.empty(len(codes), np.int64)
        codes = frozen(np.ascontiguousarray(codes, np.int64))
        self._size = _place(codes, self._slots, self._codes, self._size, room, places)
        return places

    def _make_room(self, room: int) -> None:
        if room > len(self._codes):
            known, self._size = self.codes, 0
            # Zeroed, because a checkpoint stores the spare room too.
            self._codes = np.zeros(1 << room.bit_length(), np.int64)
            self._slots = np.full(2 * len(self._codes), ABSENT, np.int32)
            self._locate(known, len(known))


def padded(values: Array, size: int) -> Array:
    """`values`, or a longer copy that ends in zeros, so that it has `size` rows or more."""
    if len(values) >= size:
        return values
    longer = np.zeros((max(size, 2 * len(values)), *values.shape[1:]), values.dtype)
    longer[: len(values)] = values
    return longer


@kernel
def _place(codes: Ints, slots: Array, known: Ints, size: int, room: int, places: Ints) -> int:
    last = len(slots) - 1
    shift = 64 - bit_length(last)
    for index in range(len(codes)):
        ahead = codes[min(index + _LOOKAHEAD, len(codes) - 1)]
        prefetch(slots, shift_right(wrapping_multiply(ahead, GOLDEN), shift))
        code = codes[index]
        slot = shift_right(wrapping_multiply(code, GOLDEN), shift)
        while slots[slot] != ABSENT and known[slots[slot]] != code:
            slot = (slot + 1) & last
        if slots[slot] == ABSENT and size < room:
            slots[slot] = size
            known[size] = code
            size += 1
        places[index] = slots[slot]
    return size
