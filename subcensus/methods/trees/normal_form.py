"""Puts codes into a normal form: nearly canonical, at a twentieth of the cost.

Each vertex gets a colour from its links, then from its links and its neighbours' colours, and the
vertices are sorted by colour. Ties keep their order. They are mostly between twins, whose order
changes nothing, so a class has only a few normal forms. The sum of the colours does not depend on
the order at all, and is a *fingerprint* of the class.

Every loop takes one step for a block of codes, so that it becomes vector instructions.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.codes import MAX_K_UNDIRECTED, link_bits, row_offset
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import narrow_scratch, scratch, unsigned, widen

RANK_BITS = 4
RANK_MASK = (1 << RANK_BITS) - 1

_BLOCK = 64
_BY_VERTEX = MAX_K_UNDIRECTED * _BLOCK
_BY_PAIR = row_offset(MAX_K_UNDIRECTED, 1) * _BLOCK
_SCRAMBLER = 0x2C1B3C6D  # odd, with its bits well mixed


class NormalForms(NamedTuple):
    codes: Ints
    ranks: Ints  # the slot that each vertex has moved to, RANK_BITS each
    fingerprints: Ints


def normal_forms(codes: Ints, size: int, directed: bool) -> NormalForms:
    forms = NormalForms(*np.empty((3, len(codes)), np.int64))
    _normalise(frozen(np.ascontiguousarray(codes)), size, link_bits(directed), forms)
    return forms


@kernel
def _normalise(codes: Ints, size: int, bits: int, forms: NormalForms) -> None:
    # A pair's link as its earlier vertex sees it, and as its later one does.
    forward, backward = narrow_scratch(_BY_PAIR), narrow_scratch(_BY_PAIR)
    colours, ranks, block = narrow_scratch(_BY_VERTEX), narrow_scratch(_BY_VERTEX), scratch(_BLOCK)
    for start in range(0, len(codes), _BLOCK):
        count = min(len(codes) - start, _BLOCK)
        for lane in range(count):
            block[lane] = codes[unsigned(start + lane)]
        for pair in range(size * (size - 1) >> 1):
            for lane in range(count):
                link = block[lane] >> pair * bits & (1 << bits) - 1
                forward[pair * _BLOCK + lane] = link
                backward[pair * _BLOCK + lane] = (link >> bits - 1 | link << 1) & (1 << bits) - 1

        for place in range(size * _BLOCK):
            colours[place] = 1
        for _ in range(2):
            _recolour(forward, backward, size, count, colours)
        _rank(colours, size, count, ranks)
        _reorder(forward, backward, ranks, size, bits, count, block)

        for lane in range(count):
            forms.codes[unsigned(start + lane)] = block[lane]
            forms.ranks[unsigned(start + lane)] = forms.fingerprints[unsigned(start + lane)] = 0
        for vertex in range(size):
            for lane in range(count):
                own, at = vertex * _BLOCK + lane, unsigned(start + lane)
                forms.ranks[at] |= widen(ranks[own]) << vertex * RANK_BITS
                forms.fingerprints[at] += colours[own]


@inline
def _recolour(forward: Ints, backward: Ints, size: int, count: int, colours: Ints) -> None:
    sums, own = narrow_scratch(_BY_VERTEX), narrow_scratch(_BLOCK)
    pair = 0
    for later in range(size):
        for lane in range(count):
            own[lane] = colours[later * _BLOCK + lane] << 1
        for earlier in range(later):
            for lane in range(count):
                sums[earlier * _BLOCK + lane] += _seen_through(
                    forward[pair + lane], colours[later * _BLOCK + lane]
                )
                own[lane] += _seen_through(backward[pair + lane], colours[earlier * _BLOCK + lane])
            pair += _BLOCK
        for lane in range(count):
            sums[later * _BLOCK + lane] = own[lane]
    for vertex in range(size):
        for lane in range(count):
            mixed = sums[vertex * _BLOCK + lane] * _SCRAMBLER & 0xFFFFFFFF
            colours[vertex * _BLOCK + lane] = mixed ^ mixed >> 15


@inline
def _seen_through(link: int, colour: int) -> int:
    """The three kinds of link give the colour the factors 1, 16 and 256, and no link 0."""
    return np.int32(np.int32(1 << np.int32(4 * link & 31)) >> 4) * colour  # type: ignore[return-value]


@inline
def _rank(colours: Ints, size: int, count: int, ranks: Ints) -> None:
    own = narrow_scratch(_BLOCK)
    for later in range(size):
        for lane in range(count):
            own[lane] = 0
        for earlier in range(later):
            for lane in range(count):
                overtakes = colours[later * _BLOCK + lane] < colours[earlier * _BLOCK + lane]
                ranks[earlier * _BLOCK + lane] += overtakes
                own[lane] += 1 - overtakes
        for lane in range(count):
            ranks[later * _BLOCK + lane] = own[lane]


@inline
def _reorder(
    forward: Ints, backward: Ints, ranks: Ints, size: int, bits: int, count: int, codes: Ints
) -> None:
    for lane in range(count):
        codes[lane] = 0
    pair = 0
    for later in range(size):
        for earlier in range(later):
            for lane in range(count):
                one, other = ranks[earlier * _BLOCK + lane], ranks[later * _BLOCK + lane]
                kept, turned = forward[pair + lane], backward[pair + lane]
                low, high = min(one, other), max(one, other)
                shift = ((high * (high - 1) & 0xFF) >> 1) + low << bits - 1 & 63
                codes[lane] |= widen(kept if one < other else turned) << shift
            pair += _BLOCK
