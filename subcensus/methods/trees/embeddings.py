"""Counts the embeddings of every shape in small undirected graphs, and their spanning trees.

An embedding is built from the leaves inward. A *forest* is what hangs from one vertex of a shape.
Its table has a row for each root and each set of as many other vertices, with the number of ways
to lay the forest on just that set. Two kinds of step fill a table:

- One branch: sum, over the root's neighbours in the set, the table of the branch's own forest.
- Several: sum, over the ways to cut the set in two, the product of the tables of two parts.

Both are sums of products of rows, and which rows does not depend on the graph. So the steps are
listed once for each size, and run on many graphs side by side.
"""

import functools
from itertools import combinations
from math import comb, factorial
from typing import NamedTuple, TypeAlias

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.classes.codes import MAX_K_UNDIRECTED, encode, link_bits
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import float_scratch, narrow_scratch, short_scratch, unsigned
from subcensus.methods.trees.shapes import BRANCHES, LEAF, shapes_of

Forest: TypeAlias = tuple[int, ...]  # branches and leaves, sorted

_LANES = 64  # graphs at a time; with fewer, the compiler unrolls the loops and makes no vectors
_LAPLACIAN = MAX_K_UNDIRECTED**2


class Program(NamedTuple):
    rows: int  # of all tables. The first is that of one leaf, which is the adjacency matrix.
    # Each step: where the tables of its result and its two factors start, where its terms start,
    # its rows, and the terms of each. The last steps have one row, and count the shapes.
    steps: Ints
    terms: Array  # the row of each factor


def embeddings_in(codes: Ints, size: int) -> Array:
    """[graph, shape or book]. No count passes 10!, so float32 holds it exactly."""
    program = _program(size)
    counts = np.empty((len(codes), len(shapes_of(size)) + 1), np.float32)
    tables = np.empty(program.rows * _LANES, np.int16)
    _run(frozen(np.ascontiguousarray(codes)), size, program.steps, program.terms, tables, counts)
    # The first shape is the star. A book's spine is any two of its centres.
    centres = counts[:, 0] / factorial(size - 1)
    counts[:, -1] = centres * (centres - 1) / 2 * factorial(size - 2)
    return counts


def products_per_graph(size: int) -> int:
    steps = _program(size).steps
    return int(steps[:, -2] @ steps[:, -1])


@functools.cache
def symmetries_of(size: int) -> Floats:
    """By shape: its embeddings in itself."""
    codes = np.array([encode(shape.edges(), False) for shape in shapes_of(size)])
    return frozen(embeddings_in(codes, size).diagonal().astype(np.float64))


def spanning_trees(codes: Ints, size: int, directed: bool) -> Floats:
    """How many each connected graph has, directions aside."""
    counts = np.empty(len(codes))
    _kirchhoff(frozen(codes), size, link_bits(directed), counts)
    return counts


def _vertices(forest: Forest) -> int:
    return sum(1 if branch == LEAF else BRANCHES[branch].size for branch in forest)


class _Planner:
    """Lists the steps. It splits each forest in the way that needs the fewest new products."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.rows = size * (size - 1)
        self.steps: list[tuple[int, ...]] = []
        self.terms: dict[tuple[int, int], Array] = {}
        self._starts: dict[Forest, int] = {(LEAF,): 0}
        # Each set of the other vertices, as bits, by its size; and its place among those.
        sets = np.arange(1 << size - 1)
        self._sets = [sets[np.bitwise_count(sets) == count] for count in range(size)]
        self._places = np.zeros_like(sets)
        for alike in self._sets:
            self._places[alike] = np.arange(len(alike))

    def step(self, forest: Forest) -> tuple[int, ...]:
        """The step for a forest, without the place of its result."""
        one, other = min(self._splits(forest), key=lambda parts: self._cost(forest, parts))
        factors = self._table(one), self._table(other)
        key = _vertices(forest), _vertices(other) * (len(forest) > 1)
        if key not in self.terms:
            self.terms[key] = self._terms(*key)
        earlier = [*self.terms.values()][: [*self.terms].index(key)]
        start = sum(terms.size // 2 for terms in earlier)
        return (*factors, start, *self.terms[key].shape[:2])

    def _table(self, forest: Forest) -> int:
        if forest not in self._starts:
            step = self.step(forest)
            self._starts[forest] = self.rows
            self.steps.append((self.rows, *step))
            self.rows += step[-2]
        return self._starts[forest]

    def _splits(self, forest: Forest) -> list[tuple[Forest, Forest]]:
        if len(forest) == 1:
            branch = BRANCHES[forest[0]]
            return [((LEAF,), (LEAF,) * branch.leaves + branch.tails)]
        places = range(len(forest))
        cuts = (cut for count in places[1:] for cut in combinations(places, count))
        splits = {
            (tuple(forest[i] for i in cut), tuple(forest[i] for i in places if i not in cut))
            for cut in cuts
        }
        return sorted(splits)

    def _cost(self, forest: Forest, parts: tuple[Forest, Forest]) -> tuple[int, int]:
        """Even parts keep every table small, and its counts within 16 bits."""
        return max(map(_vertices, parts)), sum(part not in self._starts for part in parts)

    def _terms(self, vertices: int, in_part: int) -> Array:
        """[row, term, factor] for a forest that is split, or for one branch if `in_part` is 0."""
        others, sets = self._size - 1, self._sets[vertices]
        roots = np.arange(self._size)[:, None, None]
        within = self._sets[in_part or 1]
        parts = np.array([within[within & ~one == 0] for one in sets])
        rests = sets[:, None] ^ parts
        if in_part:
            first = roots * comb(others, vertices - in_part) + self._places[rests]
            second = roots * comb(others, in_part) + self._places[parts]
        else:
            heads = self._places[parts] + (self._places[parts] >= roots)
            rests = rests + (rests >> roots << roots)  # with a bit for the root,
            rests = rests - (rests >> heads + 1 << heads)  # and none for the head
            first = roots * others + self._places[parts]
            second = heads * comb(others, vertices - 1) + self._places[rests]
        rows = 1 if vertices == others and in_part else self._size * len(sets)
        return np.stack([first, second], axis=-1).reshape(rows, -1, 2).astype(np.int32)


@functools.cache
def _program(size: int) -> Program:
    planner = _Planner(size)
    if size == 2:  # the one shape is an edge: sum the squares of the adjacency matrix
        terms = np.array([[0, 0], [1, 1]], np.int32)
        return Program(planner.rows, frozen(np.array([[0, 0, 0, 0, 1, 2]])), frozen(terms))
    forests = [(LEAF,) * shape.leaves + shape.heads for shape in shapes_of(size)]
    last = [(0, *planner.step(forest)) for forest in forests]
    terms = np.concatenate([terms.reshape(-1, 2) for terms in planner.terms.values()])
    return Program(planner.rows, frozen(np.array(planner.steps + last)), frozen(terms))


@kernel
def _run(codes: Ints, size: int, steps: Ints, terms: Array, tables: Array, counts: Array) -> None:
    sums, wide_sums = short_scratch(_LANES), narrow_scratch(_LANES)
    first_shape = len(steps) - counts.shape[1] + 1
    for start in range(0, len(codes), _LANES):
        lanes = min(len(codes) - start, _LANES)
        for later in range(size):
            for earlier in range(later):
                forward, backward = earlier * (size - 1) + later - 1, later * (size - 1) + earlier
                for lane in range(lanes):
                    link = codes[start + lane] >> (later * (later - 1) >> 1) + earlier & 1
                    tables[forward * _LANES + lane] = tables[backward * _LANES + lane] = link
        for step in range(first_shape):
            result, first, second, term, rows, width = steps[step]
            for row in range(rows):
                _sum_products(tables, first, second, terms[term + row * width :][:width], sums)
                for lane in range(_LANES):
                    tables[unsigned((result + row) * _LANES + lane)] = sums[lane]
        for step in range(first_shape, len(steps)):
            _, first, second, term, _, width = steps[step]
            _sum_products(tables, first, second, terms[term:][:width], wide_sums)
            for lane in range(lanes):
                counts[start + lane, step - first_shape] = wide_sums[lane]


@inline
def _sum_products(tables: Array, first: int, second: int, terms: Array, sums: Ints) -> None:
    for lane in range(_LANES):
        sums[lane] = 0
    for term in range(len(terms)):
        one, other = (first + terms[term, 0]) * _LANES, (second + terms[term, 1]) * _LANES
        for lane in range(_LANES):
            sums[lane] += tables[unsigned(one + lane)] * tables[unsigned(other + lane)]


@kernel
def _kirchhoff(codes: Ints, size: int, bits: int, counts: Floats) -> None:
    """The determinant of the Laplacian without its first row and column, from its lower half."""
    matrix = float_scratch(_LAPLACIAN)
    for index in range(len(codes)):
        code, determinant = codes[index], 1.0
        for later in range(size):
            matrix[later * size + later] = 0.0
            for earlier in range(later):
                link = 1.0 * (code & (1 << bits) - 1 != 0)
                matrix[later * size + earlier] = -link
                matrix[later * size + later] += link
                matrix[earlier * size + earlier] += link
                code >>= bits
        for last in range(size - 1, 0, -1):
            pivot = matrix[last * size + last]
            determinant *= pivot
            for row in range(1, last):
                factor = matrix[last * size + row] / pivot
                for column in range(1, row + 1):
                    matrix[row * size + column] -= factor * matrix[last * size + column]
        counts[index] = np.rint(determinant)
