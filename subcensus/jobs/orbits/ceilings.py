"""What the exact counts of smaller classes prove about larger ones.

Take two connected parts of an occurrence that both hold its root, and that together make it up.
The two parts tell which occurrence it is, so the count is at most the product of theirs. A vertex
in t triangles is thus in fewer than t² bowties, and one in no triangle is in no clique.
"""

import functools
from collections import Counter
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Floats, Ints
from subcensus.classes.codes import encode
from subcensus.jobs.orbits.catalog import Orbit, orbit_of_code, orbits_up_to, roots_of
from subcensus.jobs.orbits.rooted_trees import Wanted

_ROUNDING = 1e-9  # of products past 2^53


class _Rules(NamedTuple):
    """At most one for each column: its count, times `ways`, is at most `first` times `second`.

    With 0 ways, a rule says only that the count is 0 if `first` is.
    """

    column: Ints
    first: Ints
    second: Ints
    ways: Ints


def ceilings_of(known: Floats, wanted: Wanted) -> Floats:
    """For each wanted column; infinite if there is none.

    `known` has the exact counts of the first orbits, which are those of the smaller classes.
    """
    by_orbit = np.ascontiguousarray(known.T)
    ceilings = np.full((len(wanted.columns), len(known)), np.inf)
    for column, first, second, ways in _rules(wanted, known.shape[1]):
        products = by_orbit[first] * by_orbit[second] * (1 + _ROUNDING)
        with np.errstate(divide="ignore", invalid="ignore"):
            bounds = np.where(products, np.floor(products / ways[:, None]), 0)
        ceilings[column] = np.minimum(ceilings[column], bounds)
    return ceilings.T


@functools.lru_cache(maxsize=32)
def _rules(wanted: Wanted, known: int) -> list[_Rules]:
    orbits = orbits_up_to(wanted.k, wanted.directed, wanted.of)
    layers: dict[int, list[tuple[int, ...]]] = {}
    for column, number in enumerate(wanted.columns):
        for layer, (pair, ways) in enumerate(_covers(orbits[number], wanted, known).items()):
            layers.setdefault(layer, []).append((column, *pair, ways))
    return [_Rules(*np.array(rules).T) for rules in layers.values()]


def _covers(orbit: Orbit, wanted: Wanted, known: int) -> Counter[tuple[int, int]]:
    """By the orbits of two parts, the ways in which such parts make up one occurrence."""
    table, roots = orbit_of_code(wanted.k, wanted.directed, wanted.of), roots_of(orbit, wanted.of)
    others = [vertex for vertex in range(orbit.size) if vertex not in roots]
    parts = []
    for rest in (rest for size in range(1, len(others)) for rest in combinations(others, size)):
        place = {vertex: at for at, vertex in enumerate(roots + rest)}
        edges = {(u, v) for u, v in orbit.edges if u in place and v in place}
        code = encode([(place[u], place[v]) for u, v in edges], wanted.directed)
        if 0 <= (part := int(table[len(place), code])) < known:
            # The vertices make up an induced occurrence, and the edges a non-induced one.
            parts.append((part, set(place) if wanted.induced else edges))
    whole = orbit.size if wanted.induced else len(orbit.edges)
    covers = Counter(
        (first, second)
        for (first, one), (second, other) in product(parts, repeat=2)
        if first <= second and len({*one, *other}) == whole
    )
    for part in {part for part, _ in parts} - {part for pair in covers for part in pair}:
        covers[part, part] = 0
    return covers
