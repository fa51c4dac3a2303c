"""The formula method at k=4 on one core, reading included, beside ESCAPE.

    python -m benchmarks.formula --escape PATH     PATH is ESCAPE's count_four
    python -m benchmarks.formula                   ESCAPE's times are scaled by igraph's speed here
    python -m benchmarks.formula --large           also a worker's memory on 15 million edges

Times are of CPU, the least of several runs. Both tools read a plain text file. Ours leaves out the
start of Python, which `benchmarks.startup` measures. The exit status is 1 if any count is wrong.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.data import edges_of, real_graph, reference
from subcensus import Result, census
from subcensus.graph.graph import Graph, build_graph

# ESCAPE's seconds on a machine where igraph takes IGRAPH_SECONDS for jazz at k=5.
ESCAPE_SECONDS = {"brightkite": 0.24, "dblp": 1.0}
IGRAPH_SECONDS = 16.0
GRAPHS = ["brightkite", "dblp", "facebook", "as-caida", "road-us"]

_REPEATS = 5
_LEAVES, _CLAWS = 5_000_000, 20_833_320_833_335_000_000
_LARGE_EDGES, _EDGES_PER_VERTEX = 15_000_000, 5


def cpu_seconds(action: Callable[[], object], repeats: int) -> float:
    """The least of several runs, with the programs that they start."""

    def clock() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    def once() -> float:
        began = clock()
        action()
        return clock() - began

    return min(once() for _ in range(repeats))


def write_with_header(name: str, path: Path) -> None:
    """The numbers of vertices and edges, then the edges, as ESCAPE and ORCA read them."""
    edges = edges_of(name)
    np.savetxt(path, edges, fmt="%d", header=f"{edges.max() + 1} {len(edges)}", comments="")


def _count(graph: Graph | Path) -> Result:
    return census(graph, 4, method="formula", exact=True, directed=False, workers=1)


def _slowness() -> float:
    """Of this machine, beside the one on which ESCAPE was timed."""
    import igraph

    jazz = igraph.Graph(edges_of("jazz").tolist())
    return cpu_seconds(lambda: jazz.motifs_randesu(5), 1) / IGRAPH_SECONDS


def _compare(name: str, escape: Path | None, slowness: float, folder: Path) -> bool:
    path = folder / "edges.txt"
    np.savetxt(path, edges_of(name), fmt="%d")
    counts = {one.id: one.exact_count for one in _count(path) if one.exact_count}
    right = counts == {i: int(n) for i, n in reference(name, 4)["counts"].items()}
    ours, graph = cpu_seconds(lambda: _count(path), _REPEATS), real_graph(name)
    counting = cpu_seconds(lambda: _count(graph), _REPEATS)
    if escape:
        write_with_header(name, path)
        command = [escape.resolve(), path]
        theirs = cpu_seconds(
            lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), _REPEATS
        )
    else:
        theirs = ESCAPE_SECONDS[name] * slowness
    print(
        f"| {name} | {counting:.3f} s | {ours:.3f} s | {theirs:.3f} s | {theirs / ours:.1f} "
        f"| {'right' if right else 'WRONG'} |",
        flush=True,
    )
    return right


def _star() -> bool:
    ends = np.zeros(_LEAVES, np.uint32), np.arange(1, _LEAVES + 1)
    result = _count(build_graph(*ends, range(_LEAVES + 1), directed=False))
    claws = result["claw"].exact_count
    print(f"\nA star with {_LEAVES:,} leaves: {claws:,} claws in {result.elapsed:.2f} s.")
    return claws == _CLAWS


def large_graph(edges: int) -> Graph:
    """Squaring uniform numbers gives the low-numbered vertices high degrees."""
    vertices = edges // _EDGES_PER_VERTEX
    ends = np.random.default_rng(0).random((2, edges), np.float32) ** 2 * vertices
    return build_graph(*ends.astype(np.uint32), range(vertices + 1), directed=False)


def _large() -> None:
    graph = large_graph(_LARGE_EDGES)
    held = sum(array.nbytes for array in (*graph.csr, graph.origin))
    tracemalloc.start()
    seconds = cpu_seconds(lambda: _count(graph), 1)
    peak = tracemalloc.get_traced_memory()[1]
    print(
        f"{graph.edges:,} edges: {seconds:.1f} s. The master and one worker add at most "
        f"{peak / 1e6:.0f} MB to the graph's {held / 1e6:.0f} MB."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--escape", type=Path, help="ESCAPE's count_four")
    parser.add_argument("--large", action="store_true")
    given = parser.parse_args()
    slowness = 1.0 if given.escape else _slowness()
    rival = "ESCAPE" if given.escape else f"ESCAPE, scaled by {slowness:.2f}"
    print(f"| Graph | Counting | With reading | {rival} | Ratio | Counts |\n{'|---' * 6}|")
    with tempfile.TemporaryDirectory() as folder:
        names = GRAPHS if given.escape else ESCAPE_SECONDS
        right = [_compare(name, given.escape, slowness, Path(folder)) for name in names]
    right.append(_star())
    if given.large:
        _large()
    return 0 if all(right) else 1


if __name__ == "__main__":
    sys.exit(main())
