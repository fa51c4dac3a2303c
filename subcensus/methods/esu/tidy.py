"""A tidy order for a parent's vertices, so that parents of one class mostly write the same codes.

Any order gives the right counts. One that follows the degrees leaves far fewer
distinct codes to label and to keep. It is worked out once for each code of a parent.
"""

from subcensus.arrays import Ints
from subcensus.classes.canonical import pack_code, unpack_code
from subcensus.classes.codes import MAX_K_UNDIRECTED
from subcensus.jit.compile import inline
from subcensus.jit.intrinsics import popcount, scratch

_K = MAX_K_UNDIRECTED
_PLACE_BITS = 3  # a parent has at most seven vertices
_CODE_START = 32  # of an entry; below it is each vertex's new place
_KNOWN = 1 << _CODE_START - 1
_DIGIT = 1 << 8  # of a sorting key; more than any sum of degrees


@inline
def tidy_parent(memo: Ints, code: int, chosen: int, bits: int) -> tuple[int, int]:
    """The parent's code in the tidy order, and the new places for `tidy_mask`."""
    if memo[code] == 0:
        memo[code] = _work_out(code, chosen, bits)
    return memo[code] >> _CODE_START, memo[code]


@inline
def tidy_mask(mask: int, places: int, chosen: int, bits: int) -> int:
    tidy = 0
    for vertex in range(chosen):
        place = places >> vertex * _PLACE_BITS & (1 << _PLACE_BITS) - 1
        tidy |= (mask >> vertex * bits & (1 << bits) - 1) << place * bits
    return tidy


@inline
def _work_out(code: int, chosen: int, bits: int) -> int:
    targets, sources, keys, order = scratch(_K), scratch(_K), scratch(_K), scratch(_K)
    unpack_code(code, chosen, bits, targets, sources)
    for vertex in range(chosen):
        around = 0
        for other in range(chosen):
            around += (targets[vertex] >> other & 1) * popcount(targets[other] | sources[other])
        degrees = popcount(targets[vertex]) * _DIGIT + popcount(sources[vertex])
        keys[vertex] = (degrees * _DIGIT + around) * _DIGIT + vertex
    places = _KNOWN
    for vertex in range(chosen):
        place = 0
        for other in range(chosen):
            place += keys[other] < keys[vertex]
        order[place] = vertex
        places |= place << vertex * _PLACE_BITS
    return pack_code(targets, order, chosen, bits) << _CODE_START | places
