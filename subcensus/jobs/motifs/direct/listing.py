"""The wanted classes whose edges the graph has ports for, where they are few enough to list."""

from collections.abc import Sequence

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.classes.catalog import all_classes, number_of_classes
from subcensus.classes.typed import Pattern, named_classes
from subcensus.classes.typed_order import classes_of
from subcensus.engine.routines import Steps
from subcensus.engine.task import Task
from subcensus.jobs.motifs.direct.degrees import Degrees, key_of, slot_masks
from subcensus.type_names import TypeNames

MOST_LISTED = 20_000  # so every plain class up to undirected k=8 and directed k=5
_MOST_ORDERED = 1 << 19  # typed codes, among which a class is there in each order of its vertices
_PER_STEP = 1 << 12
_PATTERNS_PER_STEP = 100


def possible_classes(task: Task, degrees: Degrees, names: TypeNames) -> Steps[Ints | None]:
    """Their canonical codes, rising, or None if they are too many."""
    k, coding = task.k, degrees.coding
    shapes: Sequence[int] | None = task.classes
    if shapes is None:
        if number_of_classes(k, coding.directed) > MOST_LISTED:
            return None
        shapes = all_classes(k, coding.directed).tolist()
    if coding.is_plain:
        return np.array(shapes, np.int64)
    patterns = []
    for index, named in enumerate(named_classes(shapes, task.patterns, k, coding.directed)):
        pattern = Pattern.of(named, names)
        patterns.append((pattern.code, pattern.mask))
        if index % _PATTERNS_PER_STEP == 0:
            yield
    codes = yield from _with_all_types(np.array(patterns, np.int64), k, degrees, names)
    if codes is None:
        return None
    classes = np.zeros(0, np.int64)
    for first in range(0, len(codes), _PER_STEP):
        classes = np.union1d(classes, classes_of(codes[first : first + _PER_STEP], k, coding))
        if len(classes) > MOST_LISTED:
            return None
        yield
    return classes


def _with_all_types(
    patterns: Ints, k: int, degrees: Degrees, names: TypeNames
) -> Steps[Ints | None]:
    """Fill in the open types of rows of a code and a mask, and drop each link that has no port."""
    coding = degrees.coding
    for later in range(k):
        offset, everywhere = coding.row_offset(later), np.ones(len(patterns), bool)
        if (grown := _with_each(patterns, offset, len(names.vertex), everywhere)) is None:
            return None
        patterns = grown
        for earlier in range(later):
            for offset in {coding.arc_offset(earlier, later), coding.arc_offset(later, earlier)}:
                has_arc = _bits(patterns[:, 0], offset, coding.arc_bits) > 0
                if (grown := _with_each(patterns, offset, len(names.edge), has_arc)) is None:
                    return None
                patterns = grown
                yield
            patterns = patterns[_has_ports(patterns[:, 0], earlier, later, degrees)]
    return patterns[:, 0]


def _with_each(patterns: Ints, offset: int, types: int, has_type: Array) -> Ints | None:
    """A copy for each type, of the patterns that leave it open and so hold the first one."""
    copies = np.where(has_type & (_bits(patterns[:, 1], offset, 1) == 0), max(types, 1), 1)
    if copies.sum() > _MOST_ORDERED:
        return None
    grown = np.repeat(patterns, copies, axis=0)
    grown[:, 0] += np.arange(len(grown)) - np.repeat(copies.cumsum() - copies, copies) << offset
    return grown


def _has_ports(codes: Ints, earlier: int, later: int, degrees: Degrees) -> Array:
    coding = degrees.coding
    own, other = (_bits(codes, coding.row_offset(v), coding.vertex_bits) for v in (earlier, later))
    links = _bits(codes, coding.arc_offset(earlier, later), coding.link_bits)
    slots = links & np.array(slot_masks(coding, degrees.by_arc))[:, None]
    return ((slots == 0) | np.isin(key_of(coding, own, other, slots), degrees.ports.keys)).all(0)


def _bits(codes: Ints, offset: int, bits: int) -> Ints:
    return codes >> offset & (1 << bits) - 1
