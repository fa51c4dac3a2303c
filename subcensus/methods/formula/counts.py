"""From the kernels' sums to the count of each class, in integers of any size.

The sums count shapes whether or not their vertices have further edges among them. Going from the
densest class down, each class's copies inside the denser ones are taken away.
"""

import functools
from math import comb
from typing import TypeVar

from subcensus.arrays import Ints
from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import encode, link_bits
from subcensus.graph.graph import Summary
from subcensus.methods.formula.five.counts import five_counts
from subcensus.methods.formula.quadruples import (
    CLIQUES,
    CYCLES,
    END_PAIRS,
    TAILS,
    TRIANGLE_PAIRS,
    TRIANGLE_SIDES,
)
from subcensus.methods.formula.triples import CODES, TRIANGLE

_WEDGE = encode([(0, 1), (0, 2)], False)
_STAR = ((0, 1), (0, 2), (0, 3))
_PATH = ((0, 1), (1, 2), (2, 3))

# Python's integers for one graph, or arrays with an item for each of many small ones.
Count = TypeVar("Count", int, Ints)


def class_counts(k: int, directed: bool, sums: list[Count], stars: Count) -> dict[int, Count]:
    """Of every class, by canonical code. `stars` have k - 1 leaves, which may be linked."""
    if k == 5:
        return five_counts(sums, stars)  # type: ignore[arg-type,return-value]
    return _of_three(directed, sums, stars) if k == 3 else _of_four(sums, stars)


def stars_of(summary: Summary, leaves: int) -> int:
    spectrum = zip(summary.degrees.tolist(), summary.degree_counts.tolist(), strict=True)
    return sum(vertices * comb(degree, leaves) for degree, vertices in spectrum)


def _of_three(directed: bool, sums: list[Count], stars: Count) -> dict[int, Count]:
    by_code = sums if directed else {_WEDGE: stars, TRIANGLE: sums[TRIANGLE]}
    counts: dict[int, Count] = {}
    for code, own_class, factor in _terms_of_three(directed):
        counts[own_class] = counts.get(own_class, 0) + factor * by_code[code]
    return counts


@functools.cache
def _terms_of_three(directed: bool) -> list[tuple[int, int, int]]:
    """A code, a class, and what the one's sum adds to the other. A triangle closes three wedges."""
    bits, terms = link_bits(directed), []
    sides = [((1 << bits) - 1) << side * bits for side in range(3)]
    for code in range(CODES) if directed else (_WEDGE, TRIANGLE):
        linked = [side for side in sides if code & side]
        if len(linked) > 1:
            terms.append((code, canonical_code(code, 3, directed), 1))
        if len(linked) > 2:
            terms += [(code, canonical_code(code & ~side, 3, directed), -1) for side in sides]
    return terms


def _of_four(sums: list[Count], all_stars: Count) -> dict[int, Count]:
    cliques = sums[CLIQUES]
    diamonds = sums[TRIANGLE_PAIRS] // 2 - 6 * cliques
    cycles = sums[CYCLES] - diamonds - 3 * cliques
    paws = sums[TAILS] // 2 - 4 * diamonds - 12 * cliques
    stars = all_stars - paws - 2 * diamonds - 4 * cliques
    open_ends = sums[END_PAIRS] - sums[TRIANGLE_SIDES]
    paths = open_ends - 2 * paws - 4 * cycles - 6 * diamonds - 12 * cliques
    by_edges = {
        _PATH: paths,
        _STAR: stars,
        (*_PATH, (0, 3)): cycles,
        (*_STAR, (1, 2)): paws,
        (*_STAR, (1, 2), (2, 3)): diamonds,
        (*_STAR, (1, 2), (2, 3), (1, 3)): cliques,
    }
    return {_class_of_four(edges): count for edges, count in by_edges.items()}


@functools.cache
def _class_of_four(edges: tuple[tuple[int, int], ...]) -> int:
    return canonical_code(encode(edges, False), 4, False)
