"""The two ends of the edge in each row of a table, as keys for numbering.

A field is an integer only if it is written as Python would write it, in at most 18 digits. So `007`
and `+7` stay text, and no two different labels get the same integer.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import shift_right, unsigned, widen
from subcensus.readers.numbering import SALT, TEXT_KEY, Keys, mixed
from subcensus.readers.tables.fields import Fields, Row

NO_COLUMN = -1
ANY_WIDTH = 2**31

_MAX_DIGITS = 18
_MINUS, _ZERO, _ONE, _NINE, _CAPITAL_A = b"-019A"
_LOWER_CASE = 0x20
_BYTES_PER_MIX = 7


class Columns(NamedTuple):
    """Places from 0, and how many fields a row may have."""

    source: int
    target: int
    tag: int = NO_COLUMN
    least: int = 0
    most: int = ANY_WIDTH


class Ends(NamedTuple):
    keys: Keys  # source and target in turn
    # By row, the first letter (in lower case) or digit other than 0 in the tag's column, or 0.
    tags: Array
    misfit: Row | None  # the row that stopped the reading, by its width or an empty end


def ends_of(fields: Fields, columns: Columns) -> Ends:
    rows = len(fields.lines)
    values, tags = np.empty(2 * rows, np.int64), np.zeros(rows, np.uint8)
    keys = Keys(values, fields.data, np.empty(2 * rows, np.int32), np.empty(2 * rows, np.int32))
    least = max(columns.least, columns.source + 1, columns.target + 1)
    done = _read_ends(fields, columns._replace(least=least), SALT, keys, tags)
    misfit = next(fields.part(done, done + 1).rows()) if done < rows else None
    return Ends(keys._replace(values=values[: 2 * done]), tags[:done], misfit)


def keys_at(fields: Fields, places: Array) -> Keys:
    """The keys of these fields, none of which is empty."""
    begins, ends = fields.begins[places], fields.ends[places]
    keys = Keys(np.empty(len(places), np.int64), fields.data, begins, ends)
    _read_keys(keys, SALT)
    return keys


@inline
def _key(data: Array, begin: int, end: int, salt: int) -> int:
    first = begin + (data[unsigned(begin)] == _MINUS)
    if 0 < end - first <= _MAX_DIGITS and (data[unsigned(first)] != _ZERO or end - begin == 1):
        value, at = 0, first
        while at < end and _ZERO <= data[unsigned(at)] <= _NINE:
            value = 10 * value + data[unsigned(at)] - _ZERO
            at += 1
        if at == end:
            return value if first == begin else -value
    digest = widen(0)
    for start in range(begin, end, _BYTES_PER_MIX):
        word = 0
        for at in range(start, min(start + _BYTES_PER_MIX, end)):
            word = word << 8 | data[unsigned(at)]
        digest = mixed(digest ^ word, salt)
    return shift_right(digest, 2) | TEXT_KEY


@kernel
def _read_keys(keys: Keys, salt: int) -> None:
    for item in range(len(keys.values)):
        keys.values[item] = _key(keys.data, widen(keys.begins[item]), widen(keys.ends[item]), salt)


@kernel
def _read_ends(fields: Fields, columns: Columns, salt: int, keys: Keys, tags: Array) -> int:
    for row in range(len(tags)):
        first = widen(fields.starts[row])
        width = fields.starts[row + 1] - first
        if not columns.least <= width <= columns.most:
            return row
        for side in range(2):
            field = unsigned(first + (columns.target if side else columns.source))
            begin, end = widen(fields.begins[field]), widen(fields.ends[field])
            if begin == end:
                return row
            item = unsigned(2 * row + side)
            keys.values[item] = _key(fields.data, begin, end, salt)
            keys.begins[item], keys.ends[item] = begin, end
        if 0 <= columns.tag < width:
            for at in range(fields.begins[first + columns.tag], fields.ends[first + columns.tag]):
                if _ONE <= fields.data[at] <= _NINE or fields.data[at] >= _CAPITAL_A:
                    tags[row] = fields.data[at] | _LOWER_CASE
                    break
    return len(tags)
