"""The null model `direct` against the mean of 500 shuffles, graph by graph and then by strain.

The worst error is given twice: among the classes whose mean the shuffles give to 1%, and among
those expected 100 times, with the shuffles' own standard error. The table by strain has the former.
Both sides run on one worker, and are timed by the processor.
"""

import argparse
import math
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import subcensus
from benchmarks.data import (
    TypedEdges,
    edges_of,
    is_directed,
    is_typed,
    real_graph,
    typed_edges,
    typed_graph,
)
from subcensus.classes.parse import parse_class
from subcensus.classes.typed import Pattern
from subcensus.engine.routines import finish
from subcensus.engine.timer import TaskTimer
from subcensus.graph.graph import Graph
from subcensus.jobs.motifs.direct.account import MOST_STRAIN
from subcensus.jobs.motifs.direct.degrees import degrees_of
from subcensus.jobs.motifs.direct.demands import Demands, read_class
from subcensus.jobs.motifs.direct.model import fitted

REAL = [
    *(("power", 4), ("road-us", 4), ("power", 7), ("email", 4), ("jazz", 4), ("as-caida", 4)),
    *(("dolphins", 4), ("dolphins", 6), ("s420", 5), ("ecoli", 4), ("celegans", 4)),
    *(("polblogs", 3), ("enzymes", 4), ("bitcoin-alpha", 4), ("trrust", 3)),
]
_SHUFFLES = 500
_COMMON = 100  # expected occurrences
_KNOWN_TO = 0.01
_BANDS = (0, 0.01, 0.03, MOST_STRAIN, 0.3, 1, math.inf)


class Compared(NamedTuple):
    mean: float
    error: float  # relative, as is the next
    noise: float  # the standard error of the shuffles' mean
    strain: float


def _with_hubs(hubs: int, degree: int) -> Any:
    graph, random = nx.gnm_random_graph(300, 400, seed=1), np.random.default_rng(1)
    for hub in range(300, 300 + hubs):
        graph.add_edges_from((hub, int(v)) for v in random.choice(300, degree, replace=False))
    return graph


def _with_types(name: str, of_vertices: int, of_edges: int) -> Graph:
    """Each type is 0.6 times as frequent as the one before."""
    edges, random = edges_of(name), np.random.default_rng(1)

    def drawn(types: int, count: int) -> list[str]:
        shares = 0.6 ** np.arange(types)
        return [*map(str, random.choice(types, count, p=shares / shares.sum()))]

    types = drawn(of_vertices, edges.max() + 1), drawn(of_edges, len(edges))
    return typed_graph(TypedEdges([*map(tuple, edges)], *types), is_directed(name))


def _cases(everything: bool) -> Iterator[tuple[str, Any, int, bool]]:
    for name, k in REAL:
        if is_typed(name):
            yield name, typed_graph(typed_edges(name), name == "trrust"), k, True
        else:
            yield name, real_graph(name, is_directed(name)), k, True
    yield "polblogs, mutual pairs free", real_graph("polblogs", True), 3, False
    yield "karate", nx.karate_club_graph(), 4, True
    yield "karate", nx.karate_club_graph(), 5, True
    yield "G(100, 0.8)", nx.gnp_random_graph(100, 0.8, seed=1), 4, True
    yield "2 hubs on 280 of 300 vertices", _with_hubs(2, 280), 4, True
    if not everything:
        return
    graphs = {f"{n} hubs of {d}": _with_hubs(n, d) for n, d in [(1, 60), (1, 150), (10, 100)]}
    for n, p in [(20, 0.3), (40, 0.1), (40, 0.5), (100, 0.1), (100, 0.3)]:
        graphs[f"G({n}, {p})"] = nx.gnp_random_graph(n, p, seed=1)
    for n, p in [(30, 0.1), (60, 0.05), (40, 0.2)]:
        graphs[f"directed G({n}, {p})"] = nx.gnp_random_graph(n, p, seed=1, directed=True)
    for n, m in [(50, 1), (300, 1), (300, 3)]:
        graphs[f"BA({n}, {m})"] = nx.barabasi_albert_graph(n, m, seed=1)
    for name, graph in graphs.items():
        yield from ((name, graph, k, True) for k in (3, 4, 5))
    for name, *types in [("email", 4, 2), ("email", 12, 1), ("jazz", 3, 3), ("celegans", 3, 2)]:
        yield f"{name} with {types[0]} and {types[1]} types", _with_types(name, *types), 3, True


def _compare(graph: Graph, k: int, keep_mutual: bool) -> tuple[list[Compared], bool, list[float]]:
    """The classes, whether the result warns of failure, and the seconds of both sides."""
    options: dict[str, Any] = {"keep_mutual": keep_mutual, "exact": True, "workers": 1, "seed": 1}
    results, seconds = [], []
    for own in ({"null": "direct"}, {"random": _SHUFFLES}):
        subcensus.motifs(graph, k, **options | own | {"deadline": 0.01})  # loads the kernels
        began = time.process_time()
        results.append(subcensus.motifs(graph, k, **options | own))
        seconds.append(time.process_time() - began)
    direct, shuffled = results
    means = {one.id: one.null_mean or 0.0 for one in direct}
    model = finish(fitted(finish(degrees_of(graph, keep_mutual), TaskTimer())), TaskTimer())
    demands, compared = Demands.room(model, k), []
    for one in shuffled:
        mean, noise = one.null_mean or 0.0, (one.null_sd or 0.0) / math.sqrt(_SHUFFLES)
        if mean and (noise <= _KNOWN_TO * mean or mean >= _COMMON):
            code = Pattern.of(parse_class(one.id), graph.type_names).code
            _, strain = read_class(model, code, demands)
            error = abs(means[one.id] / mean - 1)
            compared.append(Compared(mean, error, noise / mean, strain))
    return compared, any("may be off" in warning for warning in direct.warnings), seconds


def _worst(errors: list[float]) -> str:
    return f"{max(errors):.1%}" if errors else ""


def _print(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="add many small generated graphs")
    errors = "Worst error", "Of those expected 100 times"
    _print("Graph", "k", "Classes", *errors, "Strain", "Warns", "`direct`, s", "Shuffles, s")
    print("|---|--:|--:|--:|--:|--:|---|--:|--:|")
    everything: list[Compared] = []
    for name, graph, k, keep_mutual in _cases(parser.parse_args().all):
        classes, warns, seconds = _compare(subcensus.read_graph(graph), k, keep_mutual)
        known = [one for one in classes if one.noise <= _KNOWN_TO]
        everything += known
        common = [(one.error, one.noise) for one in classes if one.mean >= _COMMON]
        of_common = "{:.1%} ± {:.1%}".format(*max(common)) if common else ""
        worst = _worst([one.error for one in known]), of_common
        strain = f"{max(one.strain for one in classes):.3f}"
        _print(name, k, len(known), *worst, strain, "yes" * warns, *(f"{s:.2f}" for s in seconds))
    print()
    _print("Strain", "Classes", "Median error", "Worst error", "Off by over 5%")
    print("|---|--:|--:|--:|--:|")
    for low, high in pairwise(_BANDS):
        if band := [one.error for one in everything if low <= one.strain < high]:
            name = f"{low} to {high}" if high < math.inf else f"over {low}"
            off = sum(error > 0.05 for error in band)
            _print(name, f"{len(band):,}", f"{np.median(band):.1%}", _worst(band), f"{off:,}")


if __name__ == "__main__":
    main()
