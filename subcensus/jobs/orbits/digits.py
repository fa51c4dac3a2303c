"""Rows of exact counts as text. Python takes longer to print them than a kernel to count them."""

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.jit.compile import kernel
from subcensus.jit.intrinsics import unsigned

_ZERO, _COMMA, _NEWLINE = b"0,\n"


def lines_of(counts: Ints) -> list[str]:
    """For each row, its counts with commas between them."""
    widest = len(str(counts.max(initial=0)))
    text = np.empty(counts.size * (widest + 1), np.uint8)
    return text[_write(frozen(counts), text) :].tobytes().decode().splitlines()


@kernel
def _write(counts: Ints, text: Array) -> int:
    """Fill `text` from its end, since digits come last first. Give where it starts."""
    at, (rows, columns) = len(text), counts.shape
    for row in range(rows - 1, -1, -1):
        for column in range(columns - 1, -1, -1):
            count = counts[row, column]
            text[unsigned(at - 1)] = _NEWLINE if column == columns - 1 else _COMMA
            at -= 2
            while count >= 10:
                text[unsigned(at)] = _ZERO + count % 10
                count //= 10
                at -= 1
            text[unsigned(at)] = _ZERO + count
    return at
