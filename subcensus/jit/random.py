"""Pseudo-random numbers for kernels: SplitMix64 (Steele, Lea and Flood), with its state passed in.

state = advance(state)
bits = mix(state)
"""

from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import shift_right, wrapping_add, wrapping_multiply

# 2^64 over the golden ratio and the two multipliers of the finaliser, as signed words.
GOLDEN = 0x9E3779B97F4A7C15 - 2**64
_FIRST = 0xBF58476D1CE4E5B9 - 2**64
_SECOND = 0x94D049BB133111EB - 2**64


@inline
def advance(state: int) -> int:
    return wrapping_add(state, GOLDEN)


@inline
def mix(value: int) -> int:
    """64 random-looking bits, a one-to-one function of `value`."""
    value = wrapping_multiply(value ^ shift_right(value, 30), _FIRST)
    value = wrapping_multiply(value ^ shift_right(value, 27), _SECOND)
    return value ^ shift_right(value, 31)
