"""From the graph's sums to the count of each class of five vertices, in integers of any size."""

import functools
from collections import Counter

import numpy as np

from subcensus.classes.canonical import canonical_codes
from subcensus.classes.codes import encode, row_offset
from subcensus.classes.names import digit_edges
from subcensus.methods.formula.five import credits as of


def five_counts(sums: list[int], stars: int) -> dict[int, int]:
    """By canonical code. From the densest class down, its copies of the others are taken away."""
    counts = {_class_of(text): count for text, count in _non_induced(sums, stars).items()}
    for code in sorted(counts, key=int.bit_count, reverse=True):
        for part, copies in _proper_parts(code).items():
            if part in counts:
                counts[part] -= copies * counts[code]
    return counts


def _non_induced(sums: list[int], stars: int) -> dict[str, int]:
    """By edges. What is subtracted are the ways in which two of the vertices are the same one."""
    triangles, paws, squares = sums[of.TRIANGLES] // 3, sums[of.PAWS], sums[of.SQUARES]
    diamonds, tetrahedra = sums[of.DIAMONDS] // 2, sums[of.TETRAHEDRA] // 4
    return {
        "01 02 03 04": stars,
        "01 12 23 34": sums[of.PATHS] - 4 * squares - 2 * paws - 3 * triangles,
        "01 02 03 34": sums[of.FORKS] - 2 * paws,
        "01 12 20 03 14": sums[of.BULLS] // 2 - 2 * diamonds,
        "01 12 20 03 34": sums[of.TADPOLES] - 4 * diamonds,
        "01 12 20 03 04": sums[of.CRICKETS],
        "01 12 23 34 40": sums[of.PENTAGONS] - paws - 3 * triangles,
        "01 12 23 30 04": sums[of.BANNERS] - 8 * squares - 2 * diamonds,
        "01 12 20 03 13 04": sums[of.DARTS],
        "01 12 20 03 34 40": sums[of.BOWTIES] - 2 * diamonds,
        "01 12 20 03 13 24": sums[of.KITES] // 2 - 12 * tetrahedra,
        "02 03 04 12 13 14": sums[of.BICLIQUES] // 3,
        "01 12 23 30 04 14": sums[of.HOUSES] - 4 * diamonds,
        "01 02 03 04 12 13 14": sums[of.BOOKS] // 6,
        "01 02 03 12 13 23 04": sums[of.TAILED_CLIQUES] // 3 - 12 * tetrahedra,
        "01 02 03 04 12 23 34": sums[of.GEMS] - 12 * tetrahedra,
        "02 03 04 12 13 14 23": sums[of.BROKEN_WHEELS] // 2,
        "01 02 03 12 13 23 04 14": sums[of.CAPPED_CLIQUES] // 2 - 12 * tetrahedra,
        "01 02 03 04 12 23 34 41": sums[of.WHEELS] // 2,
        "01 02 03 04 12 13 14 23 24": sums[of.NEAR_CLIQUES],
        "01 02 03 04 12 13 14 23 24 34": sums[of.CLIQUES] // 5,
    }


@functools.cache
def _classes() -> list[int]:
    """By code."""
    return canonical_codes(np.arange(1 << row_offset(5, 1)), 5, False).tolist()


@functools.cache
def _class_of(edges: str) -> int:
    return _classes()[encode(digit_edges(edges), False)]


@functools.cache
def _proper_parts(code: int) -> Counter[int]:
    """How often dropping some edges of this class leaves each other one."""
    return Counter(_classes()[part] for part in range(code) if not part & ~code)
