"""Every vertex's links, walks of two steps and triangles, each by the kinds of link on them.

Requires the invariants of `Csr`. A triangle is found once, from its lowest vertex, and credited to
all three corners. No tally exceeds 2m, so each fits 32 bits. An index is a link less 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.csr import IN, OUT, Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import unsigned, word
from subcensus.methods.formula.blocks import LIST_COST
from subcensus.methods.formula.stepping import over_vertices

KINDS = OUT | IN


class Tallies(NamedTuple):
    degrees: Array  # [v, link from v]
    walks: Array  # [v, link from v to u, link from u]; going back to v is a walk too
    triangles: Array  # [v, link from v to u, from v to w, from u to w]; u and w in either order


def tallies_of(csr: Csr, check: Callable[[], object]) -> Tallies:
    vertices = len(csr.offsets) - 1
    tallies = Tallies(*(np.zeros((vertices, *[KINDS] * links), np.uint32) for links in (1, 2, 3)))
    marks = np.zeros(vertices, np.uint8)
    over_vertices(_add_triangles, range(vertices), check, csr, marks, tallies)
    over_vertices(_add_walks, range(vertices), check, csr, tallies)
    return tallies


@inline
def _reversed(link: int) -> int:
    return (link & OUT) << 1 | (link & IN) >> 1


@kernel
def _add_triangles(
    csr: Csr, marks: Array, tallies: Tallies, first: int, stop: int, quota: int
) -> int:
    offsets, neighbours, links = csr
    degrees, _, triangles = tallies
    for root in range(first, stop):
        if quota <= 0:
            return root
        start, end = word(offsets[root]), word(offsets[root + 1])
        for entry in range(end - 1, start - 1, -1):
            near, middle = word(links[entry]), word(neighbours[entry])
            degrees[root, near - 1] += 1
            if middle < root:
                continue
            marks[middle] = near
            lowest, far = word(offsets[middle]), word(offsets[middle + 1]) - 1
            while far >= lowest and neighbours[unsigned(far)] > middle:
                top = neighbours[unsigned(far)]
                closing = word(marks[top])
                if closing:
                    onward = word(links[far])
                    triangles[root, near - 1, closing - 1, onward - 1] += 1
                    triangles[middle, _reversed(near) - 1, onward - 1, closing - 1] += 1
                    triangles[top, _reversed(closing) - 1, _reversed(onward) - 1, near - 1] += 1
                far -= 1
            quota -= LIST_COST + word(offsets[middle + 1]) - far
        for entry in range(start, end):
            marks[neighbours[unsigned(entry)]] = 0
        quota -= LIST_COST + end - start
    return stop


@kernel
def _add_walks(csr: Csr, tallies: Tallies, first: int, stop: int, quota: int) -> int:
    degrees, walks, _ = tallies
    for vertex in range(first, stop):
        if quota <= 0:
            return vertex
        start, end = word(csr.offsets[vertex]), word(csr.offsets[vertex + 1])
        for entry in range(start, end):
            for kind in range(KINDS):
                walks[vertex, csr.links[entry] - 1, kind] += degrees[csr.neighbours[entry], kind]
        quota -= LIST_COST * (end - start + 1)
    return stop
