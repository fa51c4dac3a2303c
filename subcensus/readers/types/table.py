"""A table of vertex and type that is given beside the graph: a file, a mapping or a data frame.

Which column holds the vertices, and whether the first row is a header, shows in the graph's labels.
"""

import io
import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from subcensus.errors import InputError
from subcensus.graph.types import TypeColumn
from subcensus.readers.limits import Limits
from subcensus.readers.tables.cells import counts_up, is_count
from subcensus.readers.tables.names import chosen_ends, named_ends
from subcensus.readers.tables.vocabulary import names_a_type, names_a_vertex
from subcensus.readers.types.matching import UNKNOWN, Matcher
from subcensus.readers.types.values import column_of, type_text
from subcensus.readers.wording import listed, shown

_SAMPLED = 500  # a column that starts with so many different vertices needs no more trial
_PAIR = ["vertex", "type"]  # the columns of a mapping

_Labels: TypeAlias = Sequence[Hashable]
# Given the graph's labels, it gives the table's labels, if it has any, and their types.
TypeTable: TypeAlias = Callable[[Matcher], tuple[_Labels | None, TypeColumn]]


class Cells(NamedTuple):
    columns: Sequence[Sequence[Any]]
    names: list[str] | None = None  # None if the first row may hold them


def type_table(given: Any, type_column: str | None, limits: Limits) -> TypeTable:
    """A file is read at once, so that a fault in it shows before a large graph has been read."""
    if isinstance(given, bytes | bytearray | memoryview):
        given = io.BytesIO(given)
    if isinstance(given, str | os.PathLike) or callable(getattr(given, "read", None)):
        from subcensus.readers.types.table_file import read_cells

        cells = read_cells(given, limits)
    else:
        cells = cells_of(given)
    return partial(_split, cells, type_column)


def cells_of(given: Any) -> Cells:
    if hasattr(given, "columns") and not isinstance(given, np.ndarray):
        return _of_frame(given)
    if callable(getattr(given, "items", None)):  # a mapping or a series
        keys, values = [*zip(*given.items(), strict=True)] or [(), ()]
        if values and all(isinstance(value, Mapping) for value in values):
            records = _of_records(values)
            return Cells([keys, *records.columns], ["vertex", *(records.names or [])])
        return Cells([keys, values], _PAIR)
    if not isinstance(given, Iterable) or isinstance(given, set | frozenset):
        raise _bad_table(
            f"is {shown(given)}. Give an attribute's name, a file, or a mapping from each vertex "
            "to its type"
        )
    rows = np.asarray(given).tolist() if hasattr(given, "__array__") else [*given]
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _of_records(rows)
    if rows and all(isinstance(row, list | tuple) for row in rows):
        return Cells([*zip_longest(*rows)])
    return Cells([rows], [""])


def _of_records(records: Sequence[Mapping[Any, Any]]) -> Cells:
    keys = [*{key: None for record in records for key in record}]
    return Cells([[record.get(key) for record in records] for key in keys], [*map(str, keys)])


def _of_frame(frame: Any) -> Cells:
    names = [*(frame.column_names if hasattr(type(frame), "column_names") else frame.columns)]
    columns = [np.asarray(frame[name]).tolist() for name in names]
    if hasattr(frame, "iloc") and (
        len(names) == 1 or frame.index.name or frame.index.dtype.kind == "O"
    ):
        return Cells([[*frame.index], *columns], [*map(str, [frame.index.name or "index", *names])])
    return Cells(columns, [*map(str, names)])


def _split(
    cells: Cells, wanted: str | None, vertices: Matcher
) -> tuple[_Labels | None, TypeColumn]:
    columns, names = cells
    if not columns or not len(columns[0]):
        raise _bad_table("has an empty table. Give a row for each vertex, with its type")
    if len(columns) == 1:
        titled = names is None and len(columns[0]) == len(vertices.labels) + 1
        titled = titled and names_a_type(type_text(columns[0][0]))
        return None, column_of(columns[0][titled:])
    if names is _PAIR and wanted is None:
        return columns[0], column_of(columns[1])
    top = names or [type_text(column[0]) for column in columns]
    if len(columns) > 2 and named_ends(top):
        raise _bad_table("has a table of edges, to judge by its header. Give that of the vertices")
    typed = _asked_column(wanted, top) if wanted else None
    # pandas and R write the rows' numbers first, under no name.
    numbered = len(columns) > 2 and not top[0] and counts_up([*map(type_text, columns[0][1:])])
    places = [at for at in range(numbered, len(columns)) if at != typed]
    keyed = _vertex_column(columns, places, top, vertices, numbered)
    header = names is None and _has_header(columns, keyed, top, vertices)
    if typed is None:
        typed = _type_column([at for at in places if at != keyed], top if names or header else [])
    return columns[keyed][header:], column_of(columns[typed][header:])


def _asked_column(wanted: str, names: list[str]) -> int:
    part = int(wanted) - 1 if is_count(wanted) else wanted
    place, _ = chosen_ends((part, part), names) or (-1, -1)
    if not 0 <= place < len(names):
        raise InputError(
            f"The option type_column asks for {shown(wanted)}, but the table of types has only "
            f"{listed(names)}. Give one of those, or a number from 1.",
            field="type_column",
        )
    return place


def _vertex_column(
    columns: Sequence[Sequence[Any]],
    places: list[int],
    names: list[str],
    vertices: Matcher,
    numbered: bool,
) -> int:
    """The one that names the most vertices. The rows' numbers do only if no other comes close.

    Where the labels are numbers, a counter or a rank names them all too. The header then decides.
    """
    first = places[0]
    tried = [at for at in places if at == first or not names_a_type(names[at])]
    likely = [at for at in tried if names_a_vertex(names[at])] or tried[
        : 1 if len(places) < 3 else None
    ]
    if (
        len(likely) == 1
        and _vertices_named(columns[likely[0]][1 : _SAMPLED + 1], vertices) == _SAMPLED
    ):
        return likely[0]
    found = {at: _vertices_named(columns[at], vertices) for at in tried}
    most = max(found.values())
    if numbered and 2 * most < _vertices_named(columns[0], vertices):
        return 0
    best = [at for at in tried if found[at] == most]
    best = [at for at in best if at in likely] or best
    labels = {tuple(map(type_text, columns[at][1:])) for at in best} if best[1:] and most else ()
    if len(labels) > 1:
        raise _bad_table(
            "has a table in which several columns could hold the vertices: "
            f"{listed(names[at] or at + 1 for at in best)}. Remove all of those but one"
        )
    return best[0]


def _vertices_named(column: Sequence[Any], vertices: Matcher) -> int:
    places = vertices.places(column, ignore_case=True)
    return int(np.count_nonzero(np.bincount(places[places != UNKNOWN])))


def _has_header(
    columns: Sequence[Sequence[Any]], keyed: int, top: list[str], vertices: Matcher
) -> bool:
    keys = columns[keyed]
    named = any(names_a_type(name) for at, name in enumerate(top) if at != keyed)
    if named and not (vertices.has(keys[0]) or is_count(top[keyed])):
        return True
    # A header may look like a row, as 0,1 does. Its vertex then has another row below.
    if (named or counts_up(top)) and keys[0] in keys[1:]:
        return True
    if len(columns) == 2 and top[keyed]:
        types = columns[1 - keyed]
        if types[0] in types[1:] or is_count(top[keyed]):
            return False
    return not _vertices_named(keys[:1], vertices)


def _type_column(places: list[int], names: list[str]) -> int:
    if len(places) > 1 and names:
        places = [at for at in places if names_a_type(names[at])] or places
    if len(places) > 1:
        offered = listed(names[at] if names else at + 1 for at in places)
        raise InputError(
            f"The table of types has several columns that may hold them: {offered}. Set the "
            "option type_column to one of those.",
            field="type_column",
        )
    return places[0]


def _bad_table(problem: str) -> InputError:
    return InputError(f"The option vertex_types {problem}.", field="vertex_types")
