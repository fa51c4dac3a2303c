"""From the kernels' sums to the count of each class, in integers of any size.

The sums count shapes whether or not their vertices have further edges among them. Going from the
densest class down, each class's copies inside the denser ones are taken away.
"""

import functools
from collections import Counter
from math import comb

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

_WEDGE = encode([(0, 1), (0, 2)], False)
_STAR = ((0, 1), (0, 2), (0, 3))
_PATH = ((0, 1), (1, 2), (2, 3))
_class_of = functools.cache(canonical_code)  # every answer asks for the same few


def class_counts(k: int, summary: Summary, sums: list[int]) -> dict[int, int]:
    """By canonical code."""
    if k == 5:
        return five_counts(sums, _stars(summary, 4))
    return _of_three(summary, sums) if k == 3 else _of_four(summary, sums)


def _stars(summary: Summary, leaves: int) -> int:
    spectrum = zip(summary.degrees.tolist(), summary.degree_counts.tolist(), strict=True)
    return sum(vertices * comb(degree, leaves) for degree, vertices in spectrum)


def _of_three(summary: Summary, sums: list[int]) -> dict[int, int]:
    bits = link_bits(summary.directed)
    sides = [((1 << bits) - 1) << side * bits for side in range(3)]
    by_code = Counter({code: count for code, count in enumerate(sums) if count})
    if not summary.directed:
        by_code[_WEDGE] = _stars(summary, 2)
    counts: Counter[int] = Counter()
    for code, count in by_code.items():
        counts[_class_of(code, 3, summary.directed)] += count
        if all(code & side for side in sides):
            for side in sides:
                counts[_class_of(code & ~side, 3, summary.directed)] -= count
    return counts


def _of_four(summary: Summary, sums: list[int]) -> dict[int, int]:
    cliques = sums[CLIQUES]
    diamonds = sums[TRIANGLE_PAIRS] // 2 - 6 * cliques
    cycles = sums[CYCLES] - diamonds - 3 * cliques
    paws = sums[TAILS] // 2 - 4 * diamonds - 12 * cliques
    stars = _stars(summary, 3) - paws - 2 * diamonds - 4 * cliques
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
