"""Records: JSON values that may hold NumPy arrays, and their packed form.

Graphs, outcomes, checkpoints and results all travel and rest this way, so nothing is ever
unpickled. The packed form is MAGIC, the header's length (8 bytes, little-endian), the header
(JSON, with each array replaced by its type, shape and place), then the arrays, each aligned.
"""

import json
import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.errors import SubcensusError

Record: TypeAlias = dict[str, Any]

MAGIC = b"subcens1"
_PREAMBLE = len(MAGIC) + 8
_ALIGNMENT = 64
_ARRAY = "$array"


def pack(record: Record) -> bytes:
    """The record as bytes. Tuples come back as lists."""
    return b"".join(pieces(record))


def pieces(record: Record) -> Iterator[bytes | memoryview]:
    """The packed form piece by piece, without copying the arrays."""
    arrays: list[Array] = []
    size = 0

    def place(value: object) -> object:
        nonlocal size
        if isinstance(value, np.generic):
            return value.item()
        if not isinstance(value, np.ndarray) or value.dtype.hasobject:
            raise TypeError(f"a record cannot hold {type(value).__name__}")
        arrays.append(np.ascontiguousarray(value))
        start, size = size, size + value.nbytes + -value.nbytes % _ALIGNMENT
        return {_ARRAY: [value.dtype.str, value.shape, start]}

    header = json.dumps(record, default=place, separators=(",", ":")).encode()
    header += b" " * (-(_PREAMBLE + len(header)) % _ALIGNMENT)
    yield MAGIC + len(header).to_bytes(8, "little") + header
    for array in arrays:
        yield array.reshape(-1).view(np.uint8).data
        yield bytes(-array.nbytes % _ALIGNMENT)


def unpack(packed: Any) -> Record:
    """The record in `packed`: bytes or a memory map. Its arrays are read-only views of that."""
    if bytes(packed[: len(MAGIC)]) != MAGIC:
        raise SubcensusError("this is not a subcensus record, or it is from a later release")
    body = _PREAMBLE + int.from_bytes(packed[len(MAGIC) : _PREAMBLE], "little")

    def revive(value: Record) -> object:
        if _ARRAY not in value:
            return value
        dtype, shape, start = value[_ARRAY]
        return frozen(np.frombuffer(packed, dtype, math.prod(shape), body + start).reshape(shape))

    return json.loads(bytes(packed[_PREAMBLE:body]), object_hook=revive)


def require_version(record: Record, what: str, version: int) -> None:
    """Refuse a record from a later release. A later version only adds fields to an earlier one."""
    if record.get("version") not in range(1, version + 1):
        raise SubcensusError(
            f"this {what} is stored in format {record.get('version')}, and this release reads "
            f"formats up to {version}; upgrade subcensus"
        )


def with_tuples(record: Record) -> Record:
    """The record with its own lists turned back into tuples."""
    return {name: tuple(v) if isinstance(v, list) else v for name, v in record.items()}
