"""The names of classes. The number in a name is always that of the vertices, as in `4-star`."""

import functools
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, permutations, product

import numpy as np

from subcensus.classes.canonical import canonical_codes
from subcensus.classes.codes import encode
from subcensus.classes.spelling import Edge
from subcensus.classes.triads import disconnected_by_code

# Names (the one that is shown, then others that are accepted) and edges, as pairs of digits.
_UNDIRECTED = {
    "3-path wedge open-triangle": "01 12",
    "triangle": "01 12 20",
    "4-star claw": "01 02 03",
    "4-cycle square rectangle": "01 12 23 30",
    "paw tailed-triangle": "01 12 20 03",
    "diamond chordal-cycle": "01 12 20 03 13",
    "fork chair": "01 02 03 34",
    "bull": "01 12 20 03 14",
    "tadpole long-tailed-triangle": "01 12 20 03 34",
    "cricket": "01 12 20 03 04",
    "5-cycle pentagon": "01 12 23 34 40",
    "banner tailed-4-cycle": "01 12 23 30 04",
    "dart": "01 12 20 03 13 04",
    "bowtie butterfly hourglass": "01 12 20 03 34 40",
    "kite": "01 12 20 03 13 24",
    "house": "01 12 23 30 04 14",
    "gem": "01 02 03 04 12 23 34",
    "broken-wheel": "12 23 34 41 01 02 03",
    "capped-4-clique": "01 02 03 12 13 23 04 14",
    "6-cycle hexagon": "01 12 23 34 45 50",
    "prism": "01 12 20 34 45 53 03 14 25",
    "octahedron": "02 03 04 05 12 13 14 15 24 25 34 35",
    "cube": "01 12 23 30 45 56 67 74 04 15 26 37",
    "petersen": "01 12 23 34 40 05 16 27 38 49 57 79 96 68 85",
}
_DIRECTED = {
    "3-out-star fan-out": "01 02",
    "3-in-star fan-in": "10 20",
    "3-path cascade": "01 12",
    "feed-forward-loop ffl": "01 12 02",
    "3-cycle feedback-loop": "01 12 20",
    "mutual-in": "01 10 20",
    "mutual-out": "01 10 02",
    "regulated-mutual": "01 10 20 21",
    "regulating-mutual": "01 10 02 12",
    "mutual-cascade": "01 10 12 20",
    "near-3-clique semi-clique": "01 10 12 21 02",
    "bi-fan": "02 03 12 13",
    "bi-parallel": "01 02 13 23",
    "two-output-feed-forward-loop": "01 02 12 03 13",
    "two-input-feed-forward-loop": "02 03 12 13 23",
    "two-path-feed-forward-loop": "01 02 13 23 03",
    "regulating-mutual-bi-fan": "01 10 02 03 12 13",
}


def digit_edges(text: str) -> list[Edge]:
    """The edges of a table's entry, such as `01 12`."""
    return [(int(pair[0]), int(pair[1])) for pair in text.split()]


@functools.cache
def named_edges(k: int, directed: bool) -> dict[str, list[Edge]]:
    """Every name of this size. Where a class has several, the one that is shown comes first."""
    named = {
        name: digit_edges(edges)
        for names, edges in (_DIRECTED if directed else _UNDIRECTED).items()
        if int(max(edges)) == k - 1
        for name in names.split()
    }
    for name, family in _directed_families(k) if directed else _undirected_families(k):
        named.setdefault(name, list(family))
    return named


@functools.cache
def names_by_code(k: int, directed: bool) -> dict[int, str]:
    named = named_edges(k, directed)
    codes = np.array([encode(edges, directed) for edges in named.values()])
    shown = {code: name for code, (_, name) in disconnected_by_code(k, directed).items()}
    for code, name in zip(canonical_codes(codes, k, directed).tolist(), named, strict=True):
        shown.setdefault(code, name)
    return shown


def _undirected_families(k: int) -> Iterator[tuple[str, Iterable[Edge]]]:
    everyone, rim = range(k), range(1, k)
    spokes = [(0, vertex) for vertex in rim]
    yield f"{k}-clique", combinations(everyone, 2)
    yield f"{k}-star", spokes
    yield f"{k}-path", pairwise(everyone)
    yield f"{k}-cycle", pairwise([*everyone, 0])
    if k == 3:
        return
    yield f"{k}-wheel", [*spokes, *pairwise([*rim, 1])]
    yield f"near-{k}-clique", [*combinations(everyone, 2)][1:]
    yield f"tailed-{k - 1}-clique", [(0, 1), *combinations(rim, 2)]
    yield f"{k}-fan", [*spokes, *pairwise(rim)]
    yield f"{k}-book", [*spokes, *product([1], range(2, k))]
    for side in range(2, k // 2 + 1):
        yield f"{side}x{k - side}-biclique", product(range(side), range(side, k))


def _directed_families(k: int) -> Iterator[tuple[str, Iterable[Edge]]]:
    everyone = range(k)
    spokes = [(0, vertex) for vertex in range(1, k)]
    yield f"{k}-clique", permutations(everyone, 2)
    yield f"near-{k}-clique", [*permutations(everyone, 2)][1:]
    yield f"{k}-out-star", spokes
    yield f"{k}-in-star", [(leaf, hub) for hub, leaf in spokes]
    yield f"{k}-path", pairwise(everyone)
    yield f"{k}-cycle", pairwise([*everyone, 0])
    yield f"{k}-transitive-tournament", combinations(everyone, 2)
    yield f"mutual-{k}-path", _both_ways(pairwise(everyone))
    yield f"mutual-{k}-star", _both_ways(spokes)
    yield f"mutual-{k}-cycle", _both_ways(pairwise([*everyone, 0]))
    for side in range(2, k - 1):
        yield f"{side}x{k - side}-fan", product(range(side), range(side, k))


def _both_ways(edges: Iterable[Edge]) -> list[Edge]:
    return [arc for source, target in edges for arc in ((source, target), (target, source))]
