"""A table written as JSON: a list of lists, a list of records, or an object of columns.

It is handed on as the Python object that it spells, and is weighed like any other table.
"""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.labels import Labels
from subcensus.readers.files.effort import check_cells
from subcensus.readers.files.json_walk import Walker, flattened
from subcensus.readers.files.recognise import as_table
from subcensus.readers.objects import read_columns_named, read_object
from subcensus.readers.parsed import PLAIN_INTEGER, Parsed, packed_labels
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import named_ends
from subcensus.readers.tables.objects import WIDEST_EDGE, may_be_two_columns
from subcensus.readers.wording import bad_graph, bad_line, listed, shown

_MOST_ADDED_COLUMNS = 50  # beyond the keys of the first record


def read_rows(
    first: Any, rows: Iterator[Any], walker: Walker, reading: Reading, of_edges: bool = False
) -> Parsed:
    """`first` is the first of the `rows`. They are `of_edges` if their key calls them so."""
    reading = as_table(reading)
    if isinstance(first, dict):
        nested = [key for key, value in first.items() if isinstance(value, list)]
        if nested and not (reading.choice or named_ends([*first])):
            raise bad_graph(
                f"The JSON's records hold lists ({listed(nested)}), so they look like vertices or "
                "whole graphs. Save a record for each edge, with a source and a target."
            )
        return _packed(read_columns_named(*_columns_of(first, rows, walker), reading))
    lists = _lists(rows, walker, first)
    bare = isinstance(first, list) and len(first) == 2 and not named_ends([*map(str, first)])
    if bare and not (reading.choice or reading.header or reading.format == "matrix"):
        return _packed(read_object(lists, reading))  # pairs leave no doubt, so none is held
    held, cells = [], 0
    for row in lists:
        held.append(row)
        check_cells(cells := cells + len(row), reading.limits)
    if may_be_two_columns(held):
        return _packed(read_object(np.array(held), reading))  # the sources above the targets
    if of_edges and len(held) == WIDEST_EDGE:
        return _packed(read_object([*map(tuple, held)], reading))  # as edges are in Python
    return _packed(read_object(held, reading))


def read_columns(walker: Walker, reading: Reading) -> Parsed:
    """An object with a list for each column, or what pandas writes by default or as "split"."""
    table, cells = {}, 0
    for key in walker.members("{}"):
        value = walker.value()
        table[key] = value = value if isinstance(value, list | dict) else [value]
        cells += sum(len(cell) if isinstance(cell, list | dict) else 1 for cell in value)
        check_cells(cells, reading.limits)
    if table.keys() >= {"columns", "data"}:
        names, columns = _split_frame(table)
    else:
        first = next(iter(table.values()), [])
        names, columns = [*table], [_aligned(column, first) for column in table.values()]
    if len({*map(len, columns)}) > 1:
        raise bad_graph("The JSON's columns differ in length. Give each a value for every edge.")
    arrays = [_array([*map(_cell, column)]) for column in columns]
    return _packed(read_columns_named(names, arrays, as_table(reading)))


def _aligned(column: Any, first: Any) -> list[Any]:
    """pandas writes a column as an object, keyed by the frame's index."""
    if isinstance(column, dict) and isinstance(first, dict):
        return [column.get(key) for key in first]
    return [*column.values()] if isinstance(column, dict) else column


def _split_frame(table: dict[str, Any]) -> tuple[list[str], list[list[Any]]]:
    names, rows = [*map(str, table["columns"])], table["data"]
    if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
        raise bad_graph("The JSON's data should be rows with a value for each of its columns.")
    columns = [[row[place] for row in rows] for place in range(len(names))]
    index = [*table.get("index", [])]
    if any(isinstance(label, str) for label in index) or [*map(str, index)] == names:
        return ["", *names], [index, *columns]
    return names, columns


def _lists(rows: Iterable[Any], walker: Walker, first: Any) -> Iterator[list[Any]]:
    for row in rows:
        if not isinstance(row, list):
            raise bad_line(walker.window.line, f"has {shown(row)} where an edge should be.")
        if len(row) > 2 and all(isinstance(cell, list) for cell in row):
            raise bad_line(
                walker.window.line, "has a list of edges where one should be. Save it by itself."
            )
        if len(row) != len(first) and max(len(row), len(first)) > WIDEST_EDGE:
            raise bad_line(
                walker.window.line,
                "has rows that differ in length, so they are neither edges nor a matrix. "
                "Save one edge to a row, as in [[0, 1], [0, 2]].",
            )
        walker.effort.found(edges=1)
        yield [*map(_cell, row[:2]), *row[2:]]


def _columns_of(
    first: dict[str, Any], records: Iterable[Any], walker: Walker
) -> tuple[list[str], list[Array]]:
    columns: dict[str, list[Any]] = {}
    texts: dict[str, Any] = {}  # each is held once
    most, effort = len(first) + _MOST_ADDED_COLUMNS, walker.effort
    for row, record in enumerate(records):
        if not isinstance(record, dict):
            raise bad_line(walker.window.line, f"has {shown(record)} where a record should be.")
        record = flattened(record)
        if not record.keys() <= columns.keys():
            for key in [key for key in record if key not in columns][: most - len(columns)]:
                columns[key] = [None] * row
        effort.found(edges=1)
        check_cells((row + 1) * len(columns), effort.limits)
        for key, column in columns.items():
            value = record.get(key)
            if type(value) is not str:
                column.append(_cell(value))
            else:
                column.append(
                    texts[value] if value in texts else texts.setdefault(value, _cell(value))
                )
    return [*columns], [_array(column) for column in columns.values()]


def _cell(value: Any) -> Any:
    """A number or a text. As in any file, "7" and 7 are one label."""
    if isinstance(value, dict) and ("id" in value or "index" in value):
        value = value.get("id", value.get("index"))  # D3 puts the nodes themselves in a link
    if isinstance(value, list | dict):
        return json.dumps(value)
    return int(value) if isinstance(value, str) and PLAIN_INTEGER.fullmatch(value) else value


def _array(column: list[Any]) -> Array:
    kinds = {*map(type, column)}
    plain = kinds == {float} or (kinds == {int} and max(map(abs, column)) < 2**63)
    return np.array(column, None if plain else object)


def _packed(parsed: Parsed) -> Parsed:
    if not isinstance(parsed.labels, Labels | range):
        texts = [*map(str, parsed.labels)]
        if len({*texts}) == len(texts):
            parsed.labels = packed_labels(texts)
    return parsed
