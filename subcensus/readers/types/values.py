"""From the values in an input to a column of types. The type "" stands for a missing one."""

from array import array
from collections.abc import Hashable, Iterable, Set
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.types import UNION, TypeColumn

# What an option may call the one value that an edge or a vertex has, if the input does not name it.
UNNAMED = ("type", "sign", "weight", "value", "label", "interaction", "relation")


def asks_for_unnamed(wanted: str | None) -> bool:
    return wanted is not None and wanted.casefold() in UNNAMED


def is_missing(value: Hashable) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA refuses to be true or false
        return True


def type_text(value: Any) -> str:
    """Text stays as it is. The float 1.0 is 1, since pandas and JSON make floats of integers."""
    if isinstance(value, str):
        return str(value).strip().encode(errors="replace").decode()
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    if isinstance(value, list | Set | np.ndarray):
        return UNION.join(sorted({*map(type_text, value)} - {""}))
    if is_missing(value):
        return ""
    whole = isinstance(value, float | np.floating) and float(value).is_integer()
    return str(int(value) if whole else value)


def column_of(values: Iterable[Any], signs: bool = False) -> TypeColumn:
    """With `signs`, an array of numbers keeps only their signs, so that few are put as text."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biufmM":
        if signs and values.dtype.kind in "iuf":
            values = np.sign(values)
        distinct = np.unique(values)
        places = np.searchsorted(distinct, values).astype(np.uint32)
        return TypeColumn([*map(type_text, distinct)], places)
    items = values.tolist() if isinstance(values, np.ndarray) else [*values]
    try:
        numbers = {value: number for number, value in enumerate(dict.fromkeys(items))}
    except TypeError:  # some are lists
        return column_of(map(type_text, items))
    places = np.fromiter(map(numbers.__getitem__, items), np.uint32, len(items))
    return TypeColumn([*map(type_text, numbers)], places)


def taken(column: TypeColumn, rows: Array | slice) -> TypeColumn:
    return TypeColumn(column.names, column.numbers[rows])


def joined(*columns: TypeColumn) -> TypeColumn:
    """One column below the other."""
    names: list[str] = []
    pieces = []
    for column in columns:
        pieces.append(column.numbers + np.uint32(len(names)))
        names += column.names
    return TypeColumn(names, np.concatenate(pieces))


def rows_named(column: TypeColumn, name: str) -> Array:
    """By row, whether it has this type."""
    return np.array([other == name for other in column.names], bool)[column.numbers]


class TypeCollector:
    """Gathers a column from a reader written in Python."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}
        self._numbers = array("I")

    def add(self, value: Any, times: int = 1) -> None:
        number = self._places.get(value) if type(value) is str else None
        if number is None:
            number = self._places.setdefault(type_text(value), len(self._places))
        self._numbers.extend([number] * times)

    def column(self) -> TypeColumn:
        return TypeColumn([*self._places], np.array(self._numbers, np.uint32))
