"""Numbers for labels, in the order in which they first appear.

A label arrives as a key. An integer below TEXT_KEY is its own key; any other label has a hash at
or above TEXT_KEY, and its bytes. The table is open-addressed, at most half full, and holds vertex
numbers only. Text is compared in full, so two labels that share a hash stay apart. The hashes are
salted anew in each process, so no file can be made to collide; the numbers do not depend on them.
"""

import secrets
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import prefetch, shift_right, unsigned, widen, wrapping_multiply

TEXT_KEY = 1 << 62
SALT = secrets.randbits(62) | 1

_SPREAD = 0x2545F4914F6CDD1D
_FIRST_CAPACITY = 1024
# How many keys ahead a slot is fetched; the key that it points to is fetched half as far ahead.
_AHEAD = 32


class Keys(NamedTuple):
    """A batch of labels. The text of a hashed one is `data[begins[i]:ends[i]]`."""

    values: Array  # int64
    data: Array  # uint8
    begins: Array  # int32
    ends: Array  # int32

    @classmethod
    def of_integers(cls, values: Array) -> "Keys":
        nothing = np.empty(0, np.int32)
        return cls(np.array(values, np.int64), np.empty(0, np.uint8), nothing, nothing)


class _Table(NamedTuple):
    slots: Array  # uint32: a vertex's number plus one, or 0
    known: Array  # uint32: the same by small integer label, where it has been looked up before
    keys: Array  # int64, by vertex
    text: Array  # uint8
    text_ends: Array  # int64: vertex v owns text[text_ends[v]:text_ends[v + 1]]


class Numbering:
    def __init__(self) -> None:
        self.count = 0
        self._table = _Table(
            np.empty(0, np.uint32),
            np.empty(0, np.uint32),
            np.empty(0, np.int64),
            np.empty(0, np.uint8),
            np.zeros(1, np.int64),
        )

    def number(self, keys: Keys) -> Array:
        """The number of each label, new ones getting the next."""
        numbers = np.empty(len(keys.values), np.uint32)
        needed = int(self._table.text_ends[self.count]) + len(keys.data)
        if needed > len(self._table.text):
            self._table = self._table._replace(text=_grown(self._table.text, 2 * needed))
        done = 0
        while done < len(numbers):
            if self.count == len(self._table.keys):
                self._double()
            done, self.count = _number(keys, done, self._table, self.count, SALT, numbers)
        return numbers

    def keys(self) -> Array:
        return self._table.keys[: self.count].copy()

    def text(self) -> tuple[Array, Array]:
        """The labels' bytes and their ends. An integer's are empty."""
        ends = self._table.text_ends[: self.count + 1].copy()
        return self._table.text[: ends[-1]].copy(), ends

    def _double(self) -> None:
        keys, text, text_ends = self._table.keys, self._table.text, self._table.text_ends
        capacity = max(2 * len(keys), _FIRST_CAPACITY)
        slots = np.zeros(2 * capacity, np.uint32)
        _enter_all(frozen(keys), SALT, slots)
        keys, text_ends = _grown(keys, capacity), _grown(text_ends, capacity + 1)
        self._table = _Table(slots, np.zeros(len(slots), np.uint32), keys, text, text_ends)


def _grown(array: Array, size: int) -> Array:
    larger = np.empty(size, array.dtype)
    larger[: len(array)] = array
    return larger


@inline
def mixed(value: int, salt: int) -> int:
    product = wrapping_multiply(value ^ salt, _SPREAD)
    return wrapping_multiply(product ^ shift_right(product, 32), _SPREAD)


@inline
def _home(key: int, salt: int, mask: int) -> int:
    return shift_right(mixed(key, salt), 32) & mask


@inline
def _same_text(keys: Keys, item: int, table: _Table, vertex: int) -> bool:
    begin, start = widen(keys.begins[item]), table.text_ends[vertex]
    length = keys.ends[item] - begin
    if length != table.text_ends[vertex + 1] - start:
        return False
    difference = 0
    for step in range(length):
        difference |= keys.data[unsigned(begin + step)] ^ table.text[unsigned(start + step)]
    return difference == 0


@inline
def _fetch_ahead(later: int, soon: int, table: _Table, salt: int) -> None:
    mask = len(table.slots) - 1
    if 0 <= later <= mask:
        prefetch(table.known, later)
    else:
        prefetch(table.slots, _home(later, salt, mask))
    if not 0 <= soon <= mask:
        likely = widen(table.slots[unsigned(_home(soon, salt, mask))]) - 1
        prefetch(table.keys, likely)
        if soon >= TEXT_KEY:
            prefetch(table.text_ends, likely)
    elif not table.known[unsigned(soon)]:
        prefetch(table.slots, _home(soon, salt, mask))


@kernel
def _number(
    keys: Keys, first: int, table: _Table, count: int, salt: int, numbers: Array
) -> tuple[int, int]:
    """Number the keys from `first` until the table is full; give how far, and the new count."""
    values, slots = keys.values, table.slots
    mask = len(slots) - 1
    for item in range(first, len(values)):
        if item + _AHEAD < len(values):
            _fetch_ahead(values[item + _AHEAD], values[item + _AHEAD // 2], table, salt)
        key = values[item]
        small = 0 <= key <= mask
        if small and table.known[unsigned(key)]:
            numbers[item] = table.known[unsigned(key)] - 1
            continue
        slot = _home(key, salt, mask)
        vertex = widen(slots[unsigned(slot)]) - 1
        while vertex >= 0:
            if table.keys[unsigned(vertex)] == key and (
                key < TEXT_KEY or _same_text(keys, item, table, vertex)
            ):
                break
            slot = slot + 1 & mask
            vertex = widen(slots[unsigned(slot)]) - 1
        if vertex < 0:
            if count == len(table.keys):
                return item, count
            vertex = widen(count)
            count += 1
            slots[slot] = count
            table.keys[vertex] = key
            end = table.text_ends[vertex]
            if key >= TEXT_KEY:
                for place in range(keys.begins[item], keys.ends[item]):
                    table.text[end] = keys.data[place]
                    end += 1
            table.text_ends[count] = end
        if small:
            table.known[unsigned(key)] = vertex + 1
        numbers[item] = vertex
    return len(values), count


@kernel
def _enter_all(keys: Array, salt: int, slots: Array) -> None:
    mask = len(slots) - 1
    for vertex in range(len(keys)):
        if vertex + _AHEAD < len(keys):
            prefetch(slots, _home(keys[vertex + _AHEAD], salt, mask))
        slot = _home(keys[vertex], salt, mask)
        while slots[slot]:
            slot = slot + 1 & mask
        slots[slot] = vertex + 1
