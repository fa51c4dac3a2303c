"""The numbers in a table's fields, read by compiled code: weights, and the entries of a matrix.

A point or a comma marks the decimals, and E or Fortran's D the exponent. Up to 15 digits give the
float that Python would, and longer numbers differ from it in the last bits at most.
"""

import math

import numpy as np

from subcensus.arrays import Array
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, widen
from subcensus.readers.tables.fields import Fields

_PLUS, _MINUS, _POINT, _COMMA, _ZERO, _NINE, _E, _D = b"+-.,09ed"
_LOWER_CASE = 0x20
_FULL = 10**17  # digits that stop here take one more without overflow
_MOST_POWER = 308
_POWERS = np.array([float(10**power) for power in range(_MOST_POWER + 1)])


def weights_of(fields: Fields, column: int) -> Array:
    """The number in this column of each row, or NaN."""
    places = fields.starts[:-1] + np.int64(column)
    return numbers_at(fields, np.where(places < fields.starts[1:], places, -1))


def numbers_at(fields: Fields, places: Array) -> Array:
    """The number in each of these fields. It is NaN for other text, and for the place -1."""
    values = np.empty(len(places))
    _read_numbers(fields, places.astype(np.int64, copy=False), _POWERS, values)
    return values


@inline
def _exponent(data: Array, at: int, end: int) -> tuple[int, bool]:
    """The whole number from `at` to `end`, and whether that is one."""
    negative = at < end and data[at] == _MINUS
    at += at < end and (negative or data[at] == _PLUS)
    value = 0
    for place in range(at, end):
        if not _ZERO <= data[place] <= _NINE:
            return 0, False
        value = min(10 * value + data[place] - _ZERO, 10 * _MOST_POWER)
    return (-value if negative else value), at < end


@inline
def _number(data: Array, at: int, end: int, powers: Array) -> float:
    negative = data[at] == _MINUS
    at += negative or data[at] == _PLUS
    digits = count = power = 0
    decimals = False
    while at < end:
        byte = data[unsigned(at)]
        if _ZERO <= byte <= _NINE:
            count += 1
            if digits < _FULL:
                digits = 10 * digits + byte - _ZERO
                power -= decimals
            else:
                power += not decimals
        elif (byte == _POINT) | (byte == _COMMA) and not decimals:
            decimals = True
        else:
            break
        at += 1
    valid = count > 0
    if at < end:
        letter = data[at] | _LOWER_CASE
        exponent, whole = _exponent(data, at + 1, end)
        valid = valid and whole and (letter == _E) | (letter == _D)
        power += exponent
    if not valid:
        return math.nan
    scale = powers[min(abs(power), _MOST_POWER)]
    value = digits / scale if power < 0 else digits * scale
    return -value if negative else value


@kernel
def _read_numbers(fields: Fields, places: Array, powers: Array, values: Array) -> None:
    for item in range(len(places)):
        field = places[item]
        if field < 0:
            values[item] = math.nan
        else:
            begin, end = widen(fields.begins[field]), widen(fields.ends[field])
            values[item] = _number(fields.data, begin, end, powers)
