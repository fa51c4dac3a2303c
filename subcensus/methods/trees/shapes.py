"""The shapes: every tree on up to 10 vertices, as steps that draw it outward from its centroid.

What hangs from the centroid is leaves and *branches* of at most half the vertices. There are only 3
kinds of branch up to k=7, 7 up to k=9, and 16 at k=10. So the tables that grow with the edges are
kept per branch, and not per shape.

Every branch but one is a chain of vertices with leaves on them. The exception is the *fork*, a path
of 5 that is entered in the middle; a single shape of k=10 needs it.
"""

import functools
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints, frozen
from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import MAX_K_UNDIRECTED, encode

MAX_K = MAX_K_UNDIRECTED
LEAF = -1  # in place of a branch
MOST_HEADS = (MAX_K - 1) // 2  # branches at one centroid

# The columns of a step, which draws the vertex of one *slot*. Slot 0 is the centroid.
PARENT = 0  # the slot whose neighbour it is
BRANCH = 1  # that it heads, or LEAF
AVOID = 2  # the earlier slots next to its parent, as bits: it must differ from them
GROUP = 3  # at the last of a vertex's heads, how many it has; else 0


class Branch(NamedTuple):
    """Its first vertex, the *head*, has these leaves and these smaller branches."""

    size: int
    leaves: int
    tails: tuple[int, ...]

    @property
    def is_fork(self) -> bool:
        return len(self.tails) > 1


class Shape(NamedTuple):
    leaves: int  # of the centroid
    heads: tuple[int, ...]  # its branches
    steps: tuple[tuple[int, int, int, int], ...]  # by slot; a parent precedes its children
    is_book: bool = False  # then it is no tree, and its steps are those of the star that it holds

    def edges(self) -> list[tuple[int, int]]:
        return [(step[PARENT], slot) for slot, step in enumerate(self.steps) if slot]


def _rooted(size: int, branches: Sequence[Branch]) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Every way to hang leaves and these branches from one vertex, to make a tree of this size."""
    for count in range(MOST_HEADS + 1):
        for chosen in combinations_with_replacement(range(len(branches)), count):
            if (leaves := size - 1 - sum(branches[one].size for one in chosen)) >= 0:
                yield leaves, chosen


def _all_branches() -> tuple[Branch, ...]:
    branches: tuple[Branch, ...] = ()
    for size in range(2, MAX_K // 2 + 1):
        branches += tuple(Branch(size, *parts) for parts in _rooted(size, branches))
    return branches


BRANCHES = _all_branches()  # by rising size


def branch_count(k: int) -> int:
    """How many of the branches the shapes on up to k vertices use."""
    return sum(2 * branch.size <= k for branch in BRANCHES)


@functools.cache
def shapes_of(size: int) -> tuple[Shape, ...]:
    """Each tree once. Of two centroids, it is drawn from the one that avoids a fork."""
    rooted = [*_rooted(size, BRANCHES[: branch_count(size)])]
    rooted.sort(key=lambda parts: any(BRANCHES[head].is_fork for head in parts[1]))
    found: dict[int, Shape] = {}
    for leaves, heads in rooted:
        shape = Shape(leaves, heads, _steps(leaves, heads))
        found.setdefault(canonical_code(encode(shape.edges(), False), size, False), shape)
    return tuple(found.values())


def shapes_and_book(size: int) -> tuple[Shape, ...]:
    star = shapes_of(size)[0]
    return (*shapes_of(size), star._replace(is_book=True))


@functools.cache
def drawn_shapes(k: int) -> tuple[Shape, ...]:
    """The shapes on k vertices, then those on k - 1, whose draws are extended."""
    return shapes_and_book(k) + shapes_and_book(k - 1)


@functools.cache
def book_marks(k: int) -> Array:
    """By drawn shape: whether it is a book."""
    return frozen(np.array([shape.is_book for shape in drawn_shapes(k)]))


@functools.cache
def step_table(k: int) -> Ints:
    """The steps of `drawn_shapes(k)`, by shape, slot and column."""
    table = np.zeros((len(drawn_shapes(k)), MAX_K, len(shapes_of(k)[0].steps[0])), np.int64)
    for number, shape in enumerate(drawn_shapes(k)):
        table[number, : len(shape.steps)] = shape.steps
    return frozen(table)


def _steps(leaves: int, heads: tuple[int, ...]) -> tuple[tuple[int, int, int, int], ...]:
    steps = [(0, LEAF, 0, 0)]
    open_slots = [(0, leaves, heads)]
    for parent, leaf_count, branches in open_slots:
        avoid = 1 << steps[parent][PARENT] if parent else 0
        at_fork = parent and len(branches) > 1  # whose tails may land anywhere
        for place, branch in enumerate([*branches, *[LEAF] * leaf_count], 1):
            slot, group = len(steps), place if place == len(branches) else 0
            steps.append((parent, branch, 0 if at_fork else avoid, group))
            avoid |= 1 << slot
            if branch != LEAF:
                open_slots.append((slot, BRANCHES[branch].leaves, BRANCHES[branch].tails))
    return tuple(steps)
