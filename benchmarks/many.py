"""Many small graphs at once, beside a loop of igraph and beside orbit-count.

    python -m benchmarks.many               all the tables
    python -m benchmarks.many enzymes       with orbit-count, if that is installed

The tables:
    enzymes   the 600 graphs of ENZYMES on one core, from igraph's objects to an array
    scale     time and memory, from 20,000 to 200,000 generated graphs
    huge      one graph of 15 million edges among small ones, under a deadline, on two workers
    fixed     a warm census of one small graph, beside igraph's

The exit status is 1 if any count differs.
"""

import argparse
import functools
import statistics
import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import Any

import igraph
import numpy as np

from benchmarks.data import SHARED
from benchmarks.exact import DIFFER, Row, print_table
from benchmarks.formula import cpu_seconds, large_graph
from subcensus import census, features, orbits, read_graph, read_graphs
from subcensus.arrays import Array
from subcensus.classes.parse import parse_class

_ROUNDS, _CALLS, _IN_A_ROW = 15, 200, 20
_NUMBERS = (20_000, 60_000, 200_000)
_HUGE_EDGES, _DEADLINE = 15_000_000, 10


def enzymes() -> list[igraph.Graph]:
    """Read without subcensus."""
    folder = SHARED / "collections" / "ENZYMES"
    owners = np.loadtxt(folder / "ENZYMES_graph_indicator.txt", int)
    ends = np.loadtxt(folder / "ENZYMES_A.txt", int, delimiter=",") - 1
    whole = igraph.Graph(len(owners), ends[ends[:, 0] < ends[:, 1]].tolist())
    return [whole.induced_subgraph(np.flatnonzero(owners == one)) for one in np.unique(owners)]


def counts_by_igraph(graphs: list[igraph.Graph], k: int) -> Array:
    """By graph and igraph's number of the class; NaN for one that is not connected."""
    return np.array([graph.motifs_randesu(k) for graph in graphs])


def _in_turns(title: str, ours: Callable[[], Any], theirs: Callable[[], Any], agree: bool) -> Row:
    rounds = [(cpu_seconds(ours, 1), cpu_seconds(theirs, 1)) for _ in range(_ROUNDS)]
    times = (f"{statistics.median(one) * 1000:.1f} ms" for one in zip(*rounds, strict=True))
    ratio = statistics.median(peer / own for own, peer in rounds)
    return [title, *times, f"{ratio:.1f}", "agree" if agree else DIFFER]


def _enzymes() -> Iterator[Row]:
    yield ["Job", "subcensus", "Peer", "Ratio", "Counts"]
    graphs = enzymes()
    for k in (4, 5):
        ours = functools.partial(features, graphs, k, workers=1)
        theirs = functools.partial(counts_by_igraph, graphs, k)
        classes = [*map(parse_class, ours().columns)]
        numbers = [one.aliases["igraph"] for one in classes if one.k == k]
        agree = np.array_equal(ours().counts[:, -len(numbers) :], theirs()[:, numbers])
        yield _in_turns(f"features, k={k}; igraph", lambda o=ours: o().counts, theirs, agree)  # type: ignore[misc]
    if find_spec("orbit_count"):
        yield _beside_orbit_count(graphs)


def _beside_orbit_count(graphs: list[igraph.Graph]) -> Row:
    """It takes only NetworkX's graphs, which are made beforehand."""
    import orbit_count

    def ours() -> Array:
        return orbits(graphs, 5, exact=True, workers=1).counts

    networks = [graph.to_networkx() for graph in graphs]
    theirs = functools.partial(orbit_count.batched_node_orbit_counts, networks, graphlet_size=5)
    agree = np.array_equal(ours(), np.vstack(theirs()))
    return _in_turns("orbits, k=5; orbit-count", ours, theirs, agree)


def _small_graphs(number: int) -> list[igraph.Graph]:
    """Of 10 to 40 vertices, with twice as many edges."""
    random = np.random.default_rng(0)
    orders = random.integers(10, 41, number).tolist()
    return [igraph.Graph(n, random.integers(n, size=(2 * n, 2)).tolist()) for n in orders]


def _scale() -> Iterator[Row]:
    yield ["Graphs", "features, k=4", "For each graph", "Peak memory", "For each graph"]
    graphs = _small_graphs(max(_NUMBERS))
    features(graphs[:10], 4)
    for number in _NUMBERS:

        def count(some: list[igraph.Graph] = graphs[:number]) -> Array:
            return features(some, 4, workers=1).counts

        seconds = cpu_seconds(count, 3)
        tracemalloc.start()
        count()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        times = f"{seconds:.2f} s", f"{seconds / number * 1e6:.1f} µs"
        yield [f"{number:,}", *times, f"{peak / 1e6:.0f} MB", f"{peak / number / 1e3:.1f} kB"]


def _huge() -> Iterator[Row]:
    yield ["k", "Ended after", "Cores busy", "Exact rows", "Median interval of the huge row"]
    small = _small_graphs(2000)
    graphs = read_graphs([*small[:1000], large_graph(_HUGE_EDGES), *small[1000:]])
    for k in (5, 6):
        features(graphs, k, deadline=0.1, workers=2)  # loads the kernels
        time.sleep(1)  # in which its threads end
        began = time.process_time()
        result = features(graphs, k, deadline=_DEADLINE, workers=2)
        busy = (time.process_time() - began) / result.elapsed
        counts, low, high = (one[1000] for one in (result.counts, result.low, result.high))
        shown = (low < high) & (counts > 0)
        width = f"±{np.median((high - low)[shown] / counts[shown] / 2):.1%}" if shown.any() else ""
        rows = f"{result.exact_rows.sum():,} of {len(result):,}"
        yield [str(k), f"{result.elapsed:.2f} s of {_DEADLINE}", f"{busy:.2f}", rows, width]


def _fixed() -> Iterator[Row]:
    yield ["30 vertices at k=4, from", "subcensus", "igraph", "Ours / igraph's"]
    edges = np.random.default_rng(0).integers(30, size=(60, 2)).tolist()
    graph = igraph.Graph(edges).simplify()
    theirs = functools.partial(graph.motifs_randesu, 4)
    for title, source in {"a Graph": read_graph(edges), "igraph": graph, "a list": edges}.items():
        calls = functools.partial(census, source, 4), theirs
        rounds = [[timeit.timeit(call, number=_IN_A_ROW) for call in calls] for _ in range(_CALLS)]
        own, peer = np.median(rounds, axis=0) / _IN_A_ROW * 1000
        yield [title, f"{own:.2f} ms", f"{peer:.2f} ms", f"{own / peer:.0f}"]


def main() -> int:
    tables = {"enzymes": _enzymes, "scale": _scale, "huge": _huge, "fixed": _fixed}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(tables))
    given = parser.parse_args().tables
    if unknown := set(given) - set(tables):
        parser.error(f"there is no table {unknown.pop()}; choose from {', '.join(tables)}")
    agree = [print_table(tables[name]()) for name in given or tables]
    return 0 if all(agree) else 1


if __name__ == "__main__":
    sys.exit(main())
