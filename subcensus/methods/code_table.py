"""A worker's tally by class, fed with raw codes.

A kernel meets each class under many vertex orders. This table labels each distinct raw code
canonically once, and remembers its class from task to task. Its memory is bounded: a memo that
has grown too large is forgotten.
"""

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.coding import Coding
from subcensus.classes.typed_order import classes_of
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import bit_length, prefetch, shift_right, unsigned, wrapping_multiply
from subcensus.jit.random import GOLDEN
from subcensus.stats.class_index import ClassIndex, padded
from subcensus.stats.tally import WORD, Tally
from subcensus.type_names import NO_TYPES, TypeNames

MOST_PER_ADD = WORD // 2  # the sum of the counts given to one `add`

_EMPTY = 0  # no connected graph has this code
_FIRST_SLOTS = 1 << 12
_MOST_SLOTS = 1 << 23  # 128 MB
_GROWTH = 4
_MOST_CLASSES = 1 << 21
_MOST_NEW = 1 << 14  # codes labelled at a time
_LOOKAHEAD = 24  # codes; enough to hide a cache miss


class CodeTable:
    def __init__(self, k: int, directed: bool, names: TypeNames = NO_TYPES) -> None:
        self._k, self._coding = k, Coding.of(names, directed)
        self._new = np.empty((3, _MOST_NEW), np.int64)  # code, count and slot of each
        self._spilled = Tally()
        self._reset()

    def _reset(self) -> None:
        self._slots = np.zeros(2 * _FIRST_SLOTS, np.int64)  # code, then the place of its class
        self._known = 0
        self._classes = ClassIndex()
        self._counts = np.zeros(0, np.int64)
        self._total = 0

    def add(self, codes: Ints, counts: Ints) -> None:
        """Add counts, which may repeat a code, of connected graphs in any vertex order.

        Some may be negative, as long as no class's sum is.
        """
        if self._total >= WORD - MOST_PER_ADD:
            self._spilled = self.take()
        codes, counts = frozen(codes), frozen(counts)
        done = 0
        while done < len(codes):
            room = min(self._make_room(), _MOST_NEW)
            done, new, total = _add(codes, counts, done, self._slots, self._counts, self._new, room)
            self._total += total
            if new:
                self._label(*self._new[:, :new])

    def take(self) -> Tally:
        """All that was added since the last call."""
        seen = np.flatnonzero(self._counts[: len(self._classes)])
        tally = Tally.merge([self._spilled, Tally(self._classes.codes[seen], self._counts[seen])])
        self._counts[seen] = self._total = 0
        if len(self._spilled):  # a count and what is taken off it may have been spilled apart
            tally, self._spilled = tally.where(tally.floats() != 0), Tally()
        return tally

    def _label(self, codes: Ints, counts: Ints, slots: Ints) -> None:
        places = self._classes.add(classes_of(codes, self._k, self._coding))
        self._counts = padded(self._counts, len(self._classes))
        np.add.at(self._counts, places, counts)
        self._slots[slots + 1] = places
        self._known += len(codes)

    def _make_room(self) -> int:
        """How many new codes fit while the table stays at most half full."""
        slots = len(self._slots) // 2
        if len(self._classes) > _MOST_CLASSES:
            self._spilled = self.take()
            self._reset()
        elif 2 * self._known >= slots == _MOST_SLOTS:
            self._slots[:] = self._known = 0
        elif 2 * self._known >= slots:
            larger = np.zeros(2 * min(_GROWTH * slots, _MOST_SLOTS), np.int64)
            _move(self._slots, larger)
            self._slots = larger
        return len(self._slots) // 4 - self._known


def warm() -> None:
    table = CodeTable(3, False)
    table.add(np.array([0b111]), np.array([1]))
    _move(table._slots, np.zeros_like(table._slots))


@kernel
def _add(
    codes: Ints, counts: Ints, start: int, slots: Ints, totals: Ints, new: Ints, room: int
) -> tuple[int, int, int]:
    """Add from `start` until `room` codes were new. Give where it ended, their number, the sum.

    A new code waits in `new` to be labelled, and until then its slot holds ~(its place there).
    """
    last = len(slots) - 2
    shift = 64 - bit_length(last)
    waiting = total = 0
    index = start
    while index < len(codes) and waiting < room:
        ahead = codes[unsigned(min(index + _LOOKAHEAD, len(codes) - 1))]
        prefetch(slots, shift_right(wrapping_multiply(ahead, GOLDEN), shift))
        code, count = codes[unsigned(index)], counts[unsigned(index)]
        slot = shift_right(wrapping_multiply(code, GOLDEN), shift) & last
        while slots[unsigned(slot)] != code:
            if slots[unsigned(slot)] == _EMPTY:
                slots[slot], slots[slot + 1] = code, ~waiting
                new[0, waiting], new[1, waiting], new[2, waiting] = code, 0, slot
                waiting += 1
                break
            slot = (slot + 2) & last
        place = slots[unsigned(slot + 1)]
        if place >= 0:
            totals[unsigned(place)] += count
        else:
            new[1, ~place] += count
        total += count
        index += 1
    return index, waiting, total


@kernel
def _move(slots: Ints, larger: Ints) -> None:
    last = len(larger) - 2
    shift = 64 - bit_length(last)
    for old in range(0, len(slots), 2):
        if slots[old] != _EMPTY:
            slot = shift_right(wrapping_multiply(slots[old], GOLDEN), shift) & last
            while larger[slot] != _EMPTY:
                slot = (slot + 2) & last
            larger[slot], larger[slot + 1] = slots[old], slots[old + 1]
