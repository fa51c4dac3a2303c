"""Books: an edge, the *spine*, and common neighbours of its ends, the *pages*.

Trees seldom land on a dense class, since nearly all trees of a graph lie in sparse ones. A book
lands only on classes in which two vertices are linked to all others: cliques, diamonds and their
like. Books are drawn as trees are, uniformly and independently, so they are just one more shape.

They need the triangles of every edge. Listing those can take longer than linear time, so a job
does it only once it has run for several times as long.
"""

from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Floats, Ints, frozen
from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import Csr
from subcensus.jit.compile import inline, kernel
from subcensus.jit.intrinsics import multiply_high, prefetch, scratch, unsigned, widen
from subcensus.jit.random import advance, mix
from subcensus.methods.trees.draw import BATCH, fill_random, resolve
from subcensus.methods.trees.weights import fill_alias
from subcensus.records import Record
from subcensus.stats.class_index import padded

MOST_PAGES = 1 << 25  # 128 MB; a graph with more has no books drawn

_READS_PER_STEP = 2_000_000
_ONE, _OTHER, _START, _COUNT = range(4)


class Books(NamedTuple):
    spines: Array  # uint32 [edge in a triangle]: its ends, where its pages start, and their number
    pages: Array  # uint32
    maps: Floats  # of the books on k vertices, and on k - 1
    tables: Ints  # for each of the two: alias entries, one for each spine


def no_books() -> Books:
    spines, pages = frozen(np.zeros((0, 4), np.uint32)), frozen(np.zeros(0, np.uint32))
    return Books(spines, pages, frozen(np.zeros(2)), frozen(np.zeros((2, 0), np.int64)))


def build_books(csr: Csr, k: int, timer: TaskTimer) -> Record:
    """The fields of `Books`."""
    vertices, entries = len(csr.offsets) - 1, len(csr.neighbours)
    spines, pages = np.zeros((0, 4), np.uint32), np.zeros(0, np.uint32)
    marks, place = np.full(vertices, -1, np.int32), (0, 0, 0, 0)
    while place[1] < entries:
        timer.check()
        if place[3] > MOST_PAGES:
            return no_books()._asdict()
        spines = padded(spines, place[2] + min(entries, _READS_PER_STEP))
        pages = padded(pages, place[3] + _READS_PER_STEP + vertices)
        place = _list_pages(csr, *place, marks, spines, pages)
    spines, pages = spines[: place[2]].copy(), pages[: place[3]].copy()

    maps, tables = np.zeros(2), np.zeros((2, len(spines)), np.int64)
    numbers = frozen(np.arange(len(spines), dtype=np.uint32))
    for row, size in enumerate((k, k - 1)):
        ways = np.full(len(spines), float(size > 2))
        for taken in range(size - 2):
            timer.check()
            ways *= np.maximum(spines[:, _COUNT] - float(taken), 0)
        maps[row] = fill_alias(ways, numbers, tables[row])
    return Books(spines, pages, maps, tables)._asdict()


@kernel
def _list_pages(
    csr: Csr,
    vertex: int,
    entry: int,
    listed: int,
    filled: int,
    marks: Array,
    spines: Array,
    pages: Array,
) -> tuple[int, int, int, int]:
    """Go on from this entry for a step, and give the first four arguments of the next step.

    An edge is listed by its higher end, which has the longer list; so only the other is read.
    """
    reads = 0
    while entry < len(csr.neighbours) and reads < _READS_PER_STEP:
        while csr.offsets[vertex + 1] <= entry:
            vertex += 1
        if entry == csr.offsets[vertex]:
            for place in range(entry, widen(csr.offsets[vertex + 1])):
                marks[csr.neighbours[unsigned(place)]] = vertex
        other, start = widen(csr.neighbours[entry]), filled
        entry, reads = entry + 1, reads + 1
        if other < vertex:
            for place in range(widen(csr.offsets[other]), widen(csr.offsets[other + 1])):
                page = pages[unsigned(filled)] = csr.neighbours[unsigned(place)]
                filled += marks[page] == vertex
                reads += 1
        if filled > start:
            spines[listed, _ONE], spines[listed, _OTHER] = vertex, other
            spines[listed, _START], spines[listed, _COUNT] = start, filled - start
            listed += 1
    return vertex, entry, listed, filled


@inline
def draw_books(books: Books, row: int, size: int, seed: int, count: int, drawn: Ints) -> int:
    """As `draw_maps`, for the books of this row of the tables. The spine is in slots 0 and 1."""
    random, spines, redone = scratch(BATCH), scratch(BATCH), 0
    state = fill_random(random, count, seed)
    for draw in range(count):
        spines[draw] = multiply_high(random[draw], len(books.spines))
        prefetch(books.tables, row * len(books.spines) + spines[draw])
    for draw in range(count):
        spines[draw] = resolve(books.tables[row, spines[draw]], spines[draw], random[draw])
        prefetch(books.spines, spines[draw] * books.spines.shape[1])
    # Until the last loop, a page's slot holds its place in `pages`.
    for draw in range(count):
        spine = books.spines[spines[draw]]
        drawn[draw], drawn[BATCH + draw] = spine[_ONE], spine[_OTHER]
        slot = 2
        while slot < size:
            state = advance(state)
            place = widen(spine[_START]) + multiply_high(mix(state), widen(spine[_COUNT]))
            drawn[slot * BATCH + draw], clash = place, False
            prefetch(books.pages, place)
            for earlier in range(2, slot):
                clash |= drawn[earlier * BATCH + draw] == place
            slot, redone = slot + (not clash), redone + clash
    for slot in range(2, size):
        for draw in range(count):
            drawn[slot * BATCH + draw] = books.pages[unsigned(drawn[slot * BATCH + draw])]
    return redone
