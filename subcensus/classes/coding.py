"""Typed codes: the codes of `codes`, with wider arcs and with a type at the start of each row.

Vertex j's row is its type, and then its links to the vertices before it. A link is one arc, or in a
directed graph two: the low one for i→j. An arc is 0, or 1 more than the number of its type. So a
plain code is the case of no bits for a vertex and one for an arc.

A directed link has room for any two types, and not only for the pairs that the graph has, so that
a random graph's codes mean the same as the real one's.
"""

import functools
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.codes import MIN_K, link_bits, row_offset
from subcensus.errors import InputError
from subcensus.jit.compile import inline, kernel
from subcensus.type_names import TypeNames

CODE_BITS = 63


class Coding(NamedTuple):
    vertex_bits: int
    arc_bits: int
    link_bits: int

    @classmethod
    @functools.lru_cache(maxsize=16)
    def of(cls, names: TypeNames, directed: bool) -> "Coding":
        return cls(names.vertex_bits, names.arc_bits, names.arc_bits * link_bits(directed))

    @property
    def directed(self) -> bool:
        return self.link_bits > self.arc_bits

    @property
    def is_plain(self) -> bool:
        """Whether codes hold no types. One type of vertex and one of edge need no bits either."""
        return self.vertex_bits == 0 and self.arc_bits == 1

    def row_offset(self, vertex: int) -> int:
        return vertex * self.vertex_bits + row_offset(vertex, self.link_bits)

    def arc_offset(self, source: int, target: int) -> int:
        earlier, later = sorted((source, target))
        link = self.row_offset(later) + self.vertex_bits + earlier * self.link_bits
        return link + self.arc_bits * (self.directed and source > target)


def check_fits(k: int, names: TypeNames, directed: bool) -> None:
    """Raise InputError unless a code can hold k vertices with these types."""
    coding = Coding.of(names, directed)
    if coding.row_offset(k) <= CODE_BITS:
        return
    arcs = row_offset(k, link_bits(directed))
    vertex_bits = (CODE_BITS - arcs * coding.arc_bits) // k
    arc_bits = (CODE_BITS - k * coding.vertex_bits) // arcs
    sizes = [size for size in range(MIN_K, k) if coding.row_offset(size) <= CODE_BITS]
    remedies = [f"use k={sizes[-1]} or less"] if sizes else []
    if vertex_bits >= 0:
        fewer = f"merge the vertex types into {1 << vertex_bits:,} or fewer"
        remedies.append(fewer if vertex_bits else "leave out the vertex types")
    if arc_bits >= 1:
        fewer = f"merge the edge types into {(1 << arc_bits) - 1:,} or fewer"
        remedies.append(fewer if arc_bits > 1 else "leave out the edge types")
    had = [f"{len(some):,} {of} types" for of, some in names._asdict().items() if len(some) > 1]
    raise InputError(
        f"a class of {k} vertices with {' and '.join(had)} needs {coding.row_offset(k)} bits, and "
        f"a code has {CODE_BITS}; {', or '.join(remedies) or 'leave out the types'}",
        field="k",
    )


def without_types(codes: Array, k: int, coding: Coding) -> Ints:
    """The plain code of each typed one, in the same vertex order."""
    if coding.is_plain:
        return codes
    plain = np.empty(len(codes), np.int64)
    _strip_all(frozen(np.ascontiguousarray(codes, np.int64)), k, coding, plain)
    return plain


@kernel
def _strip_all(codes: Ints, k: int, coding: Coding, plain: Ints) -> None:
    arcs_per_link = coding.link_bits // coding.arc_bits
    for index in range(len(codes)):
        code, stripped, place = codes[index], 0, 0
        for later in range(k):
            code >>= coding.vertex_bits
            for _ in range(later * arcs_per_link):
                stripped |= (low_bits(code, coding.arc_bits) != 0) << place
                code, place = code >> coding.arc_bits, place + 1
        plain[index] = stripped


@inline
def low_bits(value: int, bits: int) -> int:
    return value & (1 << bits) - 1


@inline
def row_start(coding: Coding, vertex: int) -> int:
    """`Coding.row_offset`, for kernels."""
    return vertex * coding.vertex_bits + coding.link_bits * (vertex * (vertex - 1) >> 1)


@inline
def link_start(coding: Coding, earlier: int) -> int:
    """Where a row has its link to this vertex."""
    return coding.vertex_bits + earlier * coding.link_bits


@inline
def turned(coding: Coding, link: int) -> int:
    """The link as its other end has it."""
    other_arc = coding.link_bits - coding.arc_bits
    return low_bits(link, coding.arc_bits) << other_arc | link >> coding.arc_bits
