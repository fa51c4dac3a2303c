"""From an exact induced census to every non-induced count, one number of edges at a time.

The classes with the most edges come first. Each hands what it holds to the classes that have one
edge less. What has come down j steps has counted each copy j! times, so it is kept apart by its
number of steps, and divided by j on the j-th. Counts are cut into short *digits*, which are handed
down side by side, so that no word overflows.
"""

import math
from collections.abc import Iterator

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.codes import link_bits, row_offset
from subcensus.classes.coding import Coding
from subcensus.classes.spanning import edge_counts, one_edge_less
from subcensus.engine.routines import Steps
from subcensus.engine.task import MOST_NUMBERS
from subcensus.stats.class_index import ClassIndex, padded
from subcensus.stats.tally import WORD, WORD_BITS, Tally

MOST_CLASSES = MOST_NUMBERS // len(vars(Tally()))  # so that they fit one outcome; k=9 has fewer
_CLASSES_PER_STEP = 256


def non_induced(induced: Tally, k: int, coding: Coding) -> Steps[Tally | None]:
    """None if more than `MOST_CLASSES` have a copy."""
    # A class has at most k! copies in each source, times its steps until it is divided.
    most = math.factorial(k) * len(induced) * row_offset(k, link_bits(coding.directed))
    bits, counts = WORD_BITS - most.bit_length(), dict[int, int]()
    for codes, digits in handed_down(induced.codes, _digits(induced, bits), k, coding):
        counts.update(zip(codes.tolist(), _joined(digits, bits), strict=True))
        if len(counts) > MOST_CLASSES:
            return None
        yield
    return Tally.of(counts)


def handed_down(
    sources: Ints, induced: Ints, k: int, coding: Coding
) -> Iterator[tuple[Ints, Ints]]:
    """All classes that have a copy, a few at a time, with their non-induced counts.

    `induced` has a row for each source. Each of its columns is handed down by itself.
    """
    edges = edge_counts(sources, k, coding)
    level, held = (
        ClassIndex(),
        np.zeros((0, 1, induced.shape[1]), np.int64),
    )  # [class, steps, column]
    for edge_count in range(int(edges.max(initial=0)), k - 2, -1):
        places = level.add(sources[edges == edge_count])
        held = padded(held, len(level))
        held[places, 0] = induced[edges == edge_count]
        below, handed = ClassIndex(), np.zeros((0, held.shape[1] + 1, held.shape[2]), np.int64)
        for first in range(0, len(level), _CLASSES_PER_STEP):
            codes = level.codes[first : first + _CLASSES_PER_STEP]
            own = held[first : first + len(codes)]
            yield codes, own.sum(axis=1)
            rows, smaller = one_edge_less(codes, k, coding)
            places = below.add(smaller)
            handed = padded(handed, len(below))
            _add_rows(handed[:, 1:], places, own[rows])
        handed[:, 1:] //= np.arange(1, handed.shape[1])[:, None]
        level, held = below, handed


def _add_rows(table: Ints, places: Ints, rows: Ints) -> None:
    """As `np.add.at`, which is slow for whole rows."""
    order = np.argsort(places)
    starts = np.flatnonzero(np.diff(places[order], prepend=-1))
    if len(starts):
        table[places[order[starts]]] += np.add.reduceat(rows[order], starts)


def _digits(tally: Tally, bits: int) -> Ints:
    """[class, digit], the lowest first."""
    counts: Array = tally.counts
    if tally.carries is not None and tally.carries.any():
        counts = counts.astype(object) + tally.carries.astype(object) * WORD
    shifts = range(0, int(counts.max()).bit_length(), bits)
    return np.array([counts >> shift & (1 << bits) - 1 for shift in shifts], np.int64).T


def _joined(digits: Ints, bits: int) -> list[int]:
    values = np.array([1 << bits * place for place in range(digits.shape[1])], object)
    return (digits.astype(object) @ values).tolist()
