"""The small arrays of a collection, which are read in the layout that a larger one shows.

A small array cannot tell by itself. One of 2 by 2 may be a matrix, two edges in its rows, or two
edges in its columns, as PyTorch Geometric has them.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from enum import Enum, auto
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.readers.pairs import NUMERIC_KINDS
from subcensus.readers.reading import Reading
from subcensus.readers.tables.objects import has_edges_in_columns

_LONGEST_SMALL_SIDE = 4  # two vertices have four arcs with their loops, and those are all 0 or 1

# A member's name if it has one, its source, and how to read that.
Item = tuple[Hashable | None, Any, Reading]


class _Layout(Enum):
    MATRIX = auto()
    EDGES_IN_COLUMNS = auto()
    OTHER = auto()


def in_one_layout(items: Iterable[tuple[Hashable | None, Any]], reading: Reading) -> Iterator[Item]:
    """Small arrays wait for a larger one. They are copied, since a generator may reuse an array."""
    waiting: list[Item] = []
    layout: _Layout | None = None
    for key, source in items:
        if reading.is_free and _is_bare_array(source):
            if max(source.shape) <= _LONGEST_SMALL_SIDE:
                waiting.append((key, np.asanyarray(source).copy(), reading))
                continue
            layout = layout or _layout_of(np.asarray(source))
        if waiting:
            yield from (_in_layout(layout, *small) for small in waiting)
            waiting.clear()
        yield key, source, reading
    yield from (_in_layout(layout, *small) for small in waiting)


def _layout_of(large: Array) -> _Layout:
    if _is_square(large):
        return _Layout.MATRIX
    return _Layout.EDGES_IN_COLUMNS if has_edges_in_columns(large) else _Layout.OTHER


def _in_layout(
    layout: _Layout | None, key: Hashable | None, small: Array, reading: Reading
) -> Item:
    if layout is _Layout.MATRIX and _is_square(small):
        return key, small, replace(reading, format="matrix")
    if layout is _Layout.EDGES_IN_COLUMNS and len(small) == 2:
        return key, small.T, replace(reading, format="edges")
    return key, small, reading


def _is_bare_array(source: Any) -> bool:
    """An array or a tensor. A data frame or a sparse matrix shows its own layout."""
    is_table = getattr(source, "ndim", 0) == 2 and hasattr(source, "__array__")
    return is_table and not (hasattr(source, "columns") or hasattr(type(source), "tocoo"))


def _is_square(array: Array) -> bool:
    return array.shape[0] == array.shape[1] and array.dtype.kind in NUMERIC_KINDS
