"""The shapes: every tree on up to 8 vertices, as steps that draw it outward from its centroid.

What hangs from the centroid is leaves and *branches* of at most 4 vertices. A branch that small is
a chain of vertices with leaves on them, so all shapes together have only 7 kinds of branch, and up
to k=7 only 3. The tables that grow with the edges are kept per branch, not per shape.
"""

import functools
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints, frozen
from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import encode

MAX_K = 8
LEAF = -1  # in place of a branch
MOST_HEADS = 3  # branches at one centroid

# A branch's first vertex, its *head*, has this many leaves, and then this branch or none.
BRANCH_LEAVES = (1, 2, 0, 3, 0, 1, 0)
BRANCH_TAIL = (LEAF, LEAF, 0, LEAF, 1, 0, 2)
BRANCH_SIZE = (2, 3, 3, 4, 4, 4, 4)

# The columns of a step, which draws the vertex of one *slot*. Slot 0 is the centroid.
PARENT = 0  # the slot whose neighbour it is
BRANCH = 1  # that it heads, or LEAF
AVOID = 2  # the earlier slots next to its parent, as bits: it must differ from them
GROUP = 3  # at the last of a vertex's heads, how many it has; else 0


class Shape(NamedTuple):
    leaves: int  # of the centroid
    heads: tuple[int, ...]  # its branches
    steps: tuple[tuple[int, int, int, int], ...]  # by slot; a parent precedes its children

    def edges(self) -> list[tuple[int, int]]:
        return [(step[PARENT], slot) for slot, step in enumerate(self.steps) if slot]


def branch_count(k: int) -> int:
    """How many of the branches the shapes on up to k vertices use."""
    return sum(2 * size <= k for size in BRANCH_SIZE)


@functools.cache
def shapes_of(size: int) -> tuple[Shape, ...]:
    """Each tree once. Its last slot is a leaf, so the slots before it are connected."""
    found: dict[int, Shape] = {}
    for count in range(MOST_HEADS + 1):
        for heads in combinations_with_replacement(range(branch_count(size)), count):
            leaves = size - 1 - sum(BRANCH_SIZE[branch] for branch in heads)
            if leaves >= 0:
                shape = Shape(leaves, heads, _steps(leaves, heads))
                found.setdefault(canonical_code(encode(shape.edges(), False), size, False), shape)
    return tuple(found.values())


def drawn_shapes(k: int) -> tuple[Shape, ...]:
    """The shapes on k vertices, then those on k - 1, whose draws are extended."""
    return shapes_of(k) + shapes_of(k - 1)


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
        for place, branch in enumerate([*branches, *[LEAF] * leaf_count], 1):
            slot = len(steps)
            steps.append((parent, branch, avoid, place if place == len(branches) else 0))
            avoid |= 1 << slot
            if branch != LEAF:
                tail = BRANCH_TAIL[branch]
                open_slots.append((slot, BRANCH_LEAVES[branch], () if tail == LEAF else (tail,)))
    return tuple(steps)
