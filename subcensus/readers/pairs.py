"""Edges from pairs of Python labels, or from two columns of them."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from subcensus.arrays import Array
from subcensus.graph.labels import Labels
from subcensus.readers.attributes import EdgeValues
from subcensus.readers.limits import Limits
from subcensus.readers.numbering import TEXT_KEY, Keys, Numbering
from subcensus.readers.parsed import Collector, Parsed
from subcensus.readers.reading import Reading
from subcensus.readers.tables.names import named_ends
from subcensus.readers.types.values import asks_for_unnamed, is_missing
from subcensus.readers.wording import WEIGHTS_IGNORED, bad_graph, shown

NUMERIC_KINDS = "biuf"
_BATCH = 1 << 16


def read_columns(sources: Array, targets: Array, limits: Limits) -> Parsed:
    limits.check_edges(len(sources))
    if not (_small_integers(sources) and _small_integers(targets)):
        pairs = zip(sources.tolist(), targets.tolist(), strict=True)
        return read_pairs(pairs, (0, 1), Reading(limits))
    numbering = Numbering()
    ends = np.empty((2, len(sources)), np.uint32)
    for start in range(0, len(sources), _BATCH):
        batch = slice(start, start + _BATCH)
        both = np.column_stack([end[batch].astype(np.int64) for end in (sources, targets)])
        ends[:, batch] = numbering.number(Keys.of_integers(both.ravel())).reshape(-1, 2).T
    return Parsed("edges", ends[0], ends[1], Labels(numbering.keys()))


def _small_integers(values: Array) -> bool:
    if values.dtype.kind not in NUMERIC_KINDS:
        return False
    if values.dtype.kind == "f" and not (np.floor(values) == values).all():
        return False
    return not len(values) or -TEXT_KEY < values.min().item() <= values.max().item() < TEXT_KEY


def read_adjacency(neighbours: Mapping[Any, Any], reading: Reading) -> Parsed:
    for vertex, others in neighbours.items():
        if isinstance(others, str) or not isinstance(others, Iterable):
            raise bad_graph(
                f"The mapping has {shown(others)} for {shown(vertex)}, not a list of neighbours. "
                "If its keys or items are the edges, pass those."
            )
    rows = (row for vertex, others in neighbours.items() for row in _edges_of(vertex, others))
    return read_pairs(rows, (0, 1), reading, vertices=neighbours)


def _edges_of(vertex: Hashable, others: Any) -> Iterable[tuple[Any, ...]]:
    """A mapping of neighbours gives each edge's weight or attributes too."""
    if not isinstance(others, Mapping):
        return zip(repeat(vertex), others)
    return (
        (vertex, other) if data is None else (vertex, other, data) for other, data in others.items()
    )


def read_pairs(
    pairs: Iterable[Any],
    places: tuple[int, int],
    reading: Reading,
    vertices: Iterable[Hashable] = (),
) -> Parsed:
    edges = Collector(reading.limits)
    for vertex in vertices:
        edges.vertex(vertex)
    weights, unweighted = EdgeValues(reading), 0
    has_more = False
    for pair in pairs:
        try:
            row = tuple(pair) if type(pair) in (tuple, list) else _as_row(pair)
            source, target = edges.vertex(row[places[0]]), edges.vertex(row[places[1]])
        except (TypeError, IndexError):
            raise bad_graph(
                f"Edge {len(edges) + 1} is {shown(pair)}, but an edge is a pair of labels, "
                "such as numbers or strings."
            ) from None
        edges.join(source, target)
        if len(row) > 2:
            weights.add({}, unweighted)
            weights.add(_attributes(row, places, reading))
            unweighted, has_more = 0, has_more or row[2:] != ({},)
        else:
            unweighted += 1
    parsed = edges.parsed("edges", [*map(plain_label, edges.numbers)])
    parsed.notes += [WEIGHTS_IGNORED] * has_more
    parsed.ends_in_columns = True
    if has_more:
        weights.add({}, unweighted)
        weights.give_to(parsed)
    for number, label in enumerate(parsed.labels):
        if is_missing(label) or (isinstance(label, float) and math.isinf(label)):
            edge = np.argmax((parsed.sources == number) | (parsed.targets == number)) + 1
            raise bad_graph(f"Edge {edge} has the missing value {label} for an end. Drop it first.")
    twins = (n for n in parsed.labels if type(n) is int and str(n) in edges.numbers)
    if (twin := next(twins, None)) is not None:
        parsed.warnings.append(
            f"The number {twin} and the text '{twin}' are two vertices. If they are one, give the "
            "labels one type."
        )
    return parsed


def _attributes(row: Sequence[Any], places: tuple[int, int], reading: Reading) -> Mapping[Any, Any]:
    """What follows an edge's ends: a mapping, or values that start with its weight or type."""
    if isinstance(row[-1], Mapping):
        return row[-1]
    values, typed_by = {}, reading.edge_attribute or ""
    if (reading.weight or "").isdecimal() or typed_by.isdecimal():
        values = {str(place): value for place, value in enumerate(row, 1)}
    if len(row) > max(places) + 1:
        values["weight"] = row[max(places) + 1]
        if asks_for_unnamed(typed_by):
            values[typed_by] = values["weight"]
    return values


def _as_row(pair: Any) -> Sequence[Any]:
    if isinstance(pair, Mapping):
        keys = [*map(str, pair)]
        values = [*pair.values()]
        if places := named_ends(keys):
            others = {key: values[at] for at, key in enumerate(keys) if at not in places}
            return (*(values[place] for place in places), others)
    if isinstance(pair, str | bytes | Mapping):
        raise TypeError
    return tuple(pair)


def plain_label(label: Hashable) -> Hashable:
    label = label.item() if isinstance(label, np.number | np.str_) else label
    return int(label) if isinstance(label, float) and label.is_integer() else label
