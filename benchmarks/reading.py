"""From an edge list on disk to a graph: `read_graph` beside igraph's Read_Edgelist and simplify.

Each reading runs in a process of its own. Time is CPU time, after imports and a small warm-up.
Memory is how far the peak resident size rose during the reading. The edges are uniform random
pairs in random order, which is the worst case for the cache.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

_BATCH = 500_000


class Cost(NamedTuple):
    seconds: float
    bytes: int
    edges: int


def write_edges(path: Path, edges: int, vertices: int, label: str) -> None:
    random = np.random.default_rng(1)
    with path.open("w") as file:
        for start in range(0, edges, _BATCH):
            count = min(_BATCH, edges - start)
            ends = tuple(random.integers(vertices, size=2 * count).tolist())
            file.write(f"{label}%d {label}%d\n" * count % ends)


def with_subcensus(path: Path, named: bool) -> int:
    from subcensus.readers.load import read_graph

    return read_graph(path).edges


def with_igraph(path: Path, named: bool) -> int:
    import igraph

    read = igraph.Graph.Read_Ncol if named else igraph.Graph.Read_Edgelist
    return read(str(path), directed=False).simplify().ecount()


def measure(reader: Callable[[Path, bool], int], path: Path, named: bool) -> Cost:
    small = path.with_suffix(".small")
    small.write_text("1 2\n2 3\n")
    reader(small, named)
    before, start = peak_bytes(), time.process_time()
    edges = reader(path, named)
    return Cost(time.process_time() - start, peak_bytes() - before, edges)


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=15_000_000)
    parser.add_argument("--edges-per-vertex", type=float, default=10)
    options = parser.parse_args()
    tenth = options.edges // 10

    print("| Labels | Edges | subcensus | igraph | Speed-up | Bytes an edge | igraph's |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.txt")
        path.write_text("1 2\n")
        apart(with_subcensus, path, False)  # compiling would raise the peak that is subtracted
        for edges, label in [(tenth, ""), (options.edges, ""), (tenth, "gene")]:
            apart(write_edges, path, edges, int(edges / options.edges_per_vertex), label)
            ours = apart(measure, with_subcensus, path, bool(label))
            theirs = apart(measure, with_igraph, path, bool(label))
            if ours.edges != theirs.edges:
                sys.exit(f"subcensus read {ours.edges} edges and igraph {theirs.edges}")
            seconds.append((ours.seconds, theirs.seconds))
            print(
                f"| {'text' if label else 'integers'} | {edges:,} | {ours.seconds:.2f} s "
                f"| {theirs.seconds:.2f} s | {theirs.seconds / ours.seconds:.1f}× "
                f"| {ours.bytes / edges:.0f} | {theirs.bytes / edges:.0f} |",
                flush=True,
            )
    ours, theirs = np.divide(seconds[1], seconds[0])
    print(f"\nTen times the edges took {ours:.1f} times as long ({theirs:.1f} for igraph).")


if __name__ == "__main__":
    main()
