"""Rows of counts without their zeros, as they travel and rest.

Most vertices stand in few of the directed roles, and a few draws meet few orbits, so this is often
a tenth of the plain array. Every checkpoint of a job holds all of its rows.
"""

from collections.abc import Sequence

import numpy as np

from subcensus.arrays import Array
from subcensus.records import Record


def pack_rows(counts: Array) -> Record:
    """`present` has a bit for each cell that is not 0, and `values` has those, row by row."""
    present = counts != 0
    values = np.compress(present.ravel(), counts)
    whole = values.dtype.kind == "i"
    narrow = np.min_scalar_type(values.max(initial=0)) if whole else np.float32
    return {"present": np.packbits(present, axis=1), "values": values.astype(narrow)}


def join_rows(parts: Sequence[Record]) -> Record:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def row_count(packed: Record) -> int:
    return len(packed["present"])


def row_starts(packed: Record) -> Array:
    """Where each row begins in `values`."""
    lengths = np.bitwise_count(packed["present"]).sum(axis=1, dtype=np.int64)
    return np.cumsum(lengths) - lengths


def unpack_rows(packed: Record, starts: Array, rows: Array, columns: int) -> Array:
    bits, values = packed["present"], packed["values"]
    is_whole = len(rows) == len(bits)  # then the values are taken as they lie, and the rows sorted
    if not is_whole:
        bits = bits[rows]
        lengths = np.bitwise_count(bits).sum(axis=1, dtype=np.int64)
        shifts = np.repeat(starts[rows] - (np.cumsum(lengths) - lengths), lengths)
        values = values[shifts + np.arange(len(shifts))]
    counts = np.zeros((len(bits), columns), values.dtype)
    counts.ravel()[np.flatnonzero(np.unpackbits(bits, axis=1, count=columns).view(bool))] = values
    return counts.take(rows, axis=0) if is_whole else counts
