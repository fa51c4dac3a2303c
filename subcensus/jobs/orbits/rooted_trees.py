"""The trees that are drawn around a vertex or an edge, and what a draw adds to each column.

Every occurrence is spanned by a tree that holds its *root*: the vertex or edge whose row it is. A
tree's vertex 0 is the root, or an end of it, and is joined to vertex 1. One side hangs from each.
Stored estimates refer to the trees by their order, so it never changes.
"""

import functools
import math
from itertools import product
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.codes import encode, link_bits, row_offset
from subcensus.classes.spelling import Edge
from subcensus.jobs.orbits.catalog import orbit_of_code, orbits_up_to
from subcensus.jobs.orbits.sides import LEAVES, NO_TAIL, TAILS


class Tree(NamedTuple):
    near: int  # the side on vertex 0
    far: int  # the side on vertex 1

    @property
    def edges(self) -> list[Edge]:
        """The vertices are numbered in the order in which a draw places them."""
        edges = [(0, 1)]
        for vertex, side in enumerate(self):
            while side:
                tail, head = int(TAILS[side]), len(edges) + 1
                children = LEAVES[side] + (tail != NO_TAIL)
                edges += [(vertex, head + child) for child in range(children)]
                vertex, side = head, tail
        return edges

    @property
    def size(self) -> int:
        return len(self.edges) + 1


class Wanted(NamedTuple):
    """The columns to estimate, as places among `orbits_up_to(k, directed, of)`."""

    k: int
    directed: bool
    of: str
    induced: bool
    columns: tuple[int, ...]


class Credits(NamedTuple):
    """A map of tree t, whose vertices have the code c, adds `hits` to some `columns`.

    They are those from `starts[t, c]` to `starts[t, c + 1]`. An induced occurrence is one hit. A
    non-induced column gets a hit for each of its occurrences on these vertices that holds the map.
    """

    sides: Ints  # by tree: near and far
    spanning: Ints  # by column: a bit for each tree that spans its class
    starts: Ints
    columns: Ints
    hits: Ints


class Design(NamedTuple):
    """The trees that span some wanted column."""

    trees: list[Tree]
    maps: Ints  # [tree, column]: the maps that lie in one occurrence
    most_hits: Ints  # by column: of one draw
    credits: Credits


@functools.cache
def rooted_trees(k: int, of: str) -> tuple[Tree, ...]:
    """One for each orbit of a tree, in their order. Of equal ones, that with the fewest maps."""
    table, best = orbit_of_code(k, False, of), dict[int, tuple[int, Tree]]()
    for tree in map(Tree._make, product(range(len(LEAVES)), repeat=2)):
        if tree.size <= k and (orbit := int(table[tree.size, encode(tree.edges, False)])) >= 0:
            found = int(_maps_in_one(tree, k, False, of)[orbit]), tree
            best[orbit] = min(best.get(orbit, found), found)
    return tuple(best[orbit][1] for orbit in sorted(best))


@functools.lru_cache(maxsize=32)
def design_for(wanted: Wanted) -> Design:
    k, directed, of, _, columns = wanted
    every = rooted_trees(k, of)
    maps = np.array([_maps_in_one(tree, k, directed, of)[[*columns]] for tree in every])
    trees = [tree for tree, row in zip(every, maps, strict=True) if row.any()]
    maps = maps[maps.any(axis=1)]
    codes = orbit_of_code(k, directed, of).shape[1]
    keys = [_credited(tree, wanted) + at * codes * len(columns) for at, tree in enumerate(trees)]
    cells, hits = np.unique(np.concatenate(keys), return_counts=True)
    places = np.arange(len(trees))[:, None] * codes + np.arange(codes + 1)
    starts, credited = np.searchsorted(cells, places * len(columns)), cells % len(columns)
    most_hits = np.zeros(len(columns), np.int64)
    np.maximum.at(most_hits, credited, hits)
    spanning = (1 << np.arange(len(trees))) @ (maps > 0)
    credits = Credits(*map(frozen, (np.array(trees), spanning, starts, credited, hits)))
    return Design(trees, maps, most_hits, credits)


def _codes_holding(tree: Tree, directed: bool) -> Array:
    bits = link_bits(directed)
    codes = np.arange(1 << row_offset(tree.size, bits))
    for u, v in tree.edges:
        codes = codes[codes & encode([(u, v), (v, u)], directed) != 0]
    return codes


def _maps_in_one(tree: Tree, k: int, directed: bool, of: str) -> Ints:
    """By orbit. The numberings of an occurrence's vertices give each of its codes equally often."""
    table, orbits = orbit_of_code(k, directed, of)[tree.size], len(orbits_up_to(k, directed, of))
    numberings = (
        2 * math.factorial(tree.size - 2) if of == "edges" else math.factorial(tree.size - 1)
    )
    holding = np.bincount(table[_codes_holding(tree, directed)], minlength=orbits)
    return numberings * holding // np.maximum(np.bincount(table[table >= 0], minlength=orbits), 1)


def _credited(tree: Tree, wanted: Wanted) -> Ints:
    """For each hit, its code times the number of columns, plus its column."""
    k, directed, of, induced, columns = wanted
    codes = parts = _codes_holding(tree, directed)
    if not induced:
        narrow = codes.astype(np.uint16)
        codes, parts = (codes[at] for at in np.nonzero(narrow & ~narrow[:, None] == 0))
    place = np.full(len(orbits_up_to(k, directed, of)), -1)
    place[[*columns]] = np.arange(len(columns))
    credited = place[orbit_of_code(k, directed, of)[tree.size, parts]]
    return (codes * len(columns) + credited)[credited >= 0]
