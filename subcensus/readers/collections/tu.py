"""A data set in the form of the TU Dortmund collection.

`NAME_A.txt` has the edges of all graphs, between vertices that are numbered from 1 throughout, and
line v of `NAME_graph_indicator.txt` says which graph the vertex v is in. The files of labels have
a line for each vertex, for each line of edges, or for each graph.
"""

import io
import re
import warnings
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Ints
from subcensus.errors import InputError
from subcensus.graph.labels import Labels
from subcensus.graph.types import TypeColumn
from subcensus.readers.files.listing import TU_EDGES, TU_INDICATOR
from subcensus.readers.parsed import Parsed, Typing, packed_labels
from subcensus.readers.reading import Reading
from subcensus.readers.types.values import UNNAMED, column_of, taken
from subcensus.readers.wording import CUT_OFF, bad_graph, counted, setting, shown

_NUMBER = re.compile(rb"\s*[0-9]{1,18}\s*")

# Gives the content of the data set's file with this ending, or None if it has none.
Load = Callable[[str], bytes | None]


class DataSet(NamedTuple):
    parsed: Parsed  # with the vertices sorted by graph
    orders: list[int]
    graph_labels: Sequence[Hashable]


def read_tu(load: Load, has: Callable[[str], bool], reading: Reading) -> DataSet:
    if reading.two_mode or reading.part:
        option = "two_mode" if reading.two_mode else "part"
        raise InputError(f"The option {option} does not apply to it. Leave it out.", field=option)
    owners, ends = _numbers(load, TU_INDICATOR, 1)[:, 0] - 1, _numbers(load, TU_EDGES, 2) - 1
    reading.limits.check_edges(len(ends))
    graph_labels = _lines(load, "_graph_labels.txt")
    graphs = max(int(owners.max(initial=-1)) + 1, len(graph_labels))
    reading.limits.check_vertices(graphs, len(ends))
    _check_lines(
        graph_labels, graphs if graph_labels else 0, "_graph_labels.txt", "graph", "graphs"
    )
    _check_ends(ends, owners)
    order = np.argsort(owners, kind="stable")
    places = np.empty(len(order), np.uint32)
    places[order] = np.arange(len(order))
    parsed = Parsed("tu", places[ends[:, 0]], places[ends[:, 1]], Labels(order + 1))
    parsed.vertex_attributes = ["node_labels"] * has("_node_labels.txt")
    parsed.attributes = ["edge_labels"] * has("_edge_labels.txt")
    if column := _types(
        load, "node_labels", reading.vertex_types, len(order), "vertex", "vertices"
    ):
        parsed.typing = Typing(np.arange(len(order)), taken(column, order))
    parsed.edge_types = _types(
        load, "edge_labels", reading.edge_attribute, len(ends), "edge", "edges"
    )
    for option, names, wanted in (
        ("vertex_types", parsed.vertex_attributes, reading.vertex_types),
        ("edge_types", parsed.attributes, reading.edge_attribute),
    ):
        if names and not wanted:
            parsed.notes.append(f"To count by its {names[0]}, set {setting(option, 'label')}.")
    return DataSet(
        parsed, np.bincount(owners, minlength=graphs).tolist(), packed_labels(graph_labels)
    )


def _numbers(load: Load, ending: str, width: int) -> Ints:
    """[line, column], each from 1."""
    if (content := load(ending)) is None:
        raise bad_graph(f"It has no file that ends in {ending}. Put that beside the others.")
    content = content.removeprefix(b"\xef\xbb\xbf").replace(b",", b" ")
    try:
        with warnings.catch_warnings(action="ignore"):  # of a file without lines
            numbers = np.loadtxt(io.BytesIO(content), np.int64, ndmin=2, comments=None)
        if not numbers.size or (numbers.shape[1] == width and numbers.min() > 0):
            return numbers.reshape(-1, width)
    except (ValueError, OverflowError):
        pass
    for number, line in enumerate(content.splitlines(), 1):
        cells = line.split()
        if cells and (
            len(cells) != width or not all(_NUMBER.fullmatch(c) and int(c) for c in cells)
        ):
            raise InputError(
                f"Line {number} of its file {ending} is {shown(line.decode(errors='replace'))}, "
                f"and should have {counted(width, 'whole number')} from 1. Mend that line.",
                field="graph",
                line=number,
            )
    raise bad_graph(f"Its file {ending} is no table of whole numbers. Save it as plain text.")


def _check_ends(ends: Ints, owners: Ints) -> None:
    if ends.max(initial=-1) >= len(owners):
        raise bad_graph(
            f"An edge names the vertex {ends.max() + 1:,}, and its file {TU_INDICATOR} has only "
            f"{counted(len(owners), 'line')}. {CUT_OFF}"
        )
    if (crossing := owners[ends[:, 0]] != owners[ends[:, 1]]).any():
        edge = ends[crossing.argmax()]
        (one, other), (first, second) = edge + 1, owners[edge] + 1
        raise bad_graph(
            f"The edge from {one} to {other} joins the graphs {first} and {second}. Check that "
            "the files belong together."
        )


def _types(
    load: Load, name: str, wanted: str | None, rows: int, one: str, many: str
) -> TypeColumn | None:
    if wanted is None or wanted.casefold() not in (*UNNAMED, "labels", name, name[:-1]):
        return None
    if not (lines := _lines(load, f"_{name}.txt")):
        return None
    _check_lines(lines, rows, f"_{name}.txt", one, many)
    return column_of(lines)


def _lines(load: Load, ending: str) -> list[str]:
    text = (load(ending) or b"").decode("utf-8-sig", errors="replace")
    return [line.strip() for line in text.rstrip().splitlines()]


def _check_lines(lines: list[str], rows: int, ending: str, one: str, many: str) -> None:
    if len(lines) != rows:
        raise bad_graph(
            f"Its file {ending} has {counted(len(lines), 'line')} for {counted(rows, one, many)}. "
            f"{CUT_OFF}"
        )
