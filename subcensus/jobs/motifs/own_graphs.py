"""The user's own random graphs: checked against the real graph, and packed with it.

A job runs on one graph, so they travel inside that, as its `random_graphs`. They are then stored,
sent to the workers and recovered like any graph.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from subcensus.arrays import Array, frozen
from subcensus.errors import InputError, TooLargeError
from subcensus.graph.graph import Graph, Report
from subcensus.graph.types import UNION, Types
from subcensus.options.checked import check_values
from subcensus.options.table import OWN_GRAPHS
from subcensus.readers.limits import Limits
from subcensus.readers.wording import counted, listed, shown
from subcensus.records import Record
from subcensus.type_names import NO_TYPES, TYPE_OPTIONS

T = TypeVar("T")

_NO_LINKS = frozen(np.zeros(0, np.uint32))
MOST_OWN_GRAPHS = 100_000  # each adds to the header of a record, which every worker parses
_OTHER_SIZE = 0.1  # models that keep the degrees only on average differ by less


def with_own_graphs(
    real: Graph,
    sources: Iterable[T],
    read: Callable[[T], Graph],
    given: Mapping[str, Any],
    name_of: Callable[[T], str] = lambda _: "",
) -> tuple[Graph, Record]:
    """The graph and the options of a job against these. It reads no more than `random` of them."""
    options = {**given, "null": OWN_GRAPHS}
    wanted = check_values("motifs", options, real.directed).get("random")
    graphs: list[Graph] = []
    doubts, edges, most_edges = [], 0, Limits.of(None, None).edges
    for number, source in enumerate(islice(sources, wanted), 1):
        name = f"random graph {number}" + (f" ({name_of(source)})" if name_of(source) else "")
        try:
            graph = read(source)
            graphs.append(_like(real, graph))
        except InputError as error:
            raise type(error)(f"{name}: {error}", field="null") from None
        doubts += [f"Of {name}: {warning}" for warning in graph.report.warnings[:1]]
        edges += graph.edges
        if edges > most_edges or number > MOST_OWN_GRAPHS:
            raise TooLargeError(
                f"the random graphs pass the limit of {MOST_OWN_GRAPHS:,} graphs or "
                f"{most_edges:,} edges in all (SUBCENSUS_MAX_EDGES); set random to {number - 1:,} "
                "or less",
                field="null",
            )
    if not graphs:
        raise InputError("null holds no graphs; give some, or name a model", field="null")
    if wanted and len(graphs) < wanted:
        raise InputError(
            f"random is {wanted:,}, and null holds only {counted(len(graphs), 'graph')}; give "
            "more, or drop random",
            field="random",
        )
    warnings = (*real.report.warnings, *_warnings(real.edges, edges / len(graphs), doubts))
    report = replace(real.report, warnings=warnings)
    packed = replace(real, random_graphs=tuple(graphs), report=report)
    return packed, options | {"random": len(graphs)}


def _warnings(real_edges: int, mean_edges: float, doubts: list[str]) -> list[str]:
    warnings = doubts[:1]
    if len(doubts) > 1:
        warnings[0] += f" In all, {len(doubts):,} random graphs were read with a warning."
    if abs(mean_edges - real_edges) > _OTHER_SIZE * real_edges:
        warnings.append(
            f"The random graphs have {mean_edges:,.0f} edges on average, and the real graph has "
            f"{real_edges:,}, so the scores show that difference too. Check that they are the "
            "graphs that you meant."
        )
    return warnings


def _like(real: Graph, graph: Graph) -> Graph:
    """The graph with the real one's numbers for its types, and with only what a count needs."""
    if graph.members:
        raise InputError("it is a collection; give each of its graphs by itself")
    if graph.directed != real.directed:
        own, other = ("directed", "undirected")[:: 1 if graph.directed else -1]
        raise InputError(
            f"it is {own}, and the real graph is {other}; read them all with the option directed "
            "(or undirected)"
        )
    if real.edge_types and not graph.edges:  # no edge shows that it was read with types
        untyped = Types(NO_TYPES, frozen(np.zeros(graph.vertices, np.uint32)), _NO_LINKS)
        had = graph.types or untyped
        graph = replace(graph, types=had._replace(names=had.names._replace(edge=real.edge_types)))
    for of in TYPE_OPTIONS:
        _check_types(of, getattr(graph.type_names, of), getattr(real.type_names, of))
    types = real.types and graph.types and _renumbered(graph.types, real.types, real.directed)
    return replace(graph, report=Report(), labels=(), types=types, random_graphs=())


def _check_types(of: str, own: tuple[str, ...], real: tuple[str, ...]) -> None:
    if bool(own) != bool(real):
        cause = f"{of} types, and the real graph has none" if own else f"no {of} types"
        raise InputError(f"it has {cause}; read them all with the same {TYPE_OPTIONS[of]}")
    for name in sorted({*own} - {*real}):
        is_union = of == "edge" and UNION in name
        remedy = "link no pair twice with different types" if is_union else "rename it or drop it"
        raise InputError(
            f"it has the {of} type {shown(name)}, and the real graph has only {listed(real)}. "
            f"Classes are made of the real graph's types, so {remedy}"
        )


def _renumbered(own: Types, real: Types, directed: bool) -> Types:
    vertices, links = own.vertices, own.links
    if own.names.vertex != real.names.vertex:
        vertices = _places(own.names.vertex, real.names.vertex)[vertices]
    if own.names.edge != real.names.edge:
        arcs = np.append(np.uint32(0), _places(own.names.edge, real.names.edge) + 1)
        back, out = np.divmod(links, 1 << own.names.arc_bits)
        links = arcs[out] | arcs[back] << real.names.arc_bits * directed
    return Types(real.names, frozen(vertices), frozen(links))


def _places(own: tuple[str, ...], real: tuple[str, ...]) -> Array:
    places = {name: place for place, name in enumerate(real)}
    return np.array([places[name] for name in own], np.uint32)
