"""From an edge list on disk to a graph: `read_graph` beside igraph's Read_Edgelist and simplify.

Each reading runs in a process of its own. Time is CPU time, after imports and a small warm-up.
Memory is how far the peak resident size rose during the reading. The edges are uniform random
pairs in random order, which is the worst case for the cache.

With `--beside PYTHON`, it compares this subcensus with the one that PYTHON has installed instead,
on several kinds of edge list. The two take turns, and each keeps its shortest time.

With `--types`, it compares the reading of one list with each kind of types and without any.
"""

import argparse
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

_BATCH = 500_000
_TURNS = 5
# A header, and a line for a source, a target and a weight.
_LISTS = {
    "integers": ("", "{} {}\n"),
    "text": ("", "Gene{} Gene{}\n"),
    "integers and weights": ("", "{} {} {}\n"),
    "CSV with weights": ("source,target,weight\n", "n{},n{},0.{}\n"),
}
_TIMER = """
import sys, time, subcensus
for path in sys.argv[1:]:
    subcensus.read_graph(path)
    times = []
    for _ in range(3):
        start = time.process_time()
        subcensus.read_graph(path)
        times.append(time.process_time() - start)
    print(min(times))
"""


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


def compare(other: str, edges: int) -> None:
    random = np.random.default_rng(1)
    rows = np.c_[random.integers(edges // 10, size=(edges, 2)), random.integers(1, 99, edges)]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{place}.txt") for place in range(len(_LISTS))]
        for path, (header, line) in zip(paths, _LISTS.values(), strict=True):
            path.write_text(header + "".join(line.format(*row) for row in rows.tolist()))

        def times(python: str) -> list[float]:
            printed = subprocess.check_output([python, "-c", _TIMER, *paths], cwd=folder)
            return [*map(float, printed.split())]

        turns = [[times(python) for python in (sys.executable, other)] for _ in range(_TURNS)]
    print("| List | This | The other | Ratio |\n|---|--:|--:|--:|")
    for name, ours, theirs in zip(_LISTS, *np.min(turns, axis=0), strict=True):
        print(f"| {name} | {ours * 1000:.1f} ms | {theirs * 1000:.1f} ms | {ours / theirs:.2f} |")


def compare_types(edges: int) -> None:
    from subcensus.readers.load import read_graph

    random, vertices = np.random.default_rng(1), edges // 10
    rows = np.c_[random.integers(vertices, size=(edges, 2)), random.integers(1, 10**5, edges)]
    kinds = ("Activation", "Repression", "Unknown")
    with tempfile.TemporaryDirectory() as folder:
        path, table = Path(folder, "edges.csv"), Path(folder, "types.csv")
        lines = (f"n{u},n{v},{kinds[w % 3]},{'-' * (w % 2)}0.{w}\n" for u, v, w in rows.tolist())
        path.write_text("source,target,type,score\n" + "".join(lines))
        table.write_text("".join(f"n{v},{kinds[v % 3]}\n" for v in range(vertices)))
        readings: dict[str, dict[str, Any]] = {
            "none": {},
            "edge_types": {"edge_types": "type"},
            "signs": {"signs": "score"},
            "vertex_types": {"vertex_types": table},
        }

        def seconds(options: dict[str, Any]) -> float:
            start = time.process_time()
            read_graph(path, **options)
            return time.process_time() - start

        least = np.min([[*map(seconds, readings.values())] for _ in range(3)], axis=0)
    print("| Types | Time | Ratio |\n|---|--:|--:|")
    for name, taken in zip(readings, least, strict=True):
        print(f"| {name} | {taken:.2f} s | {taken / least[0]:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=15_000_000)
    parser.add_argument("--edges-per-vertex", type=float, default=10)
    parser.add_argument("--beside", metavar="PYTHON")
    parser.add_argument("--types", action="store_true")
    options = parser.parse_args()
    if options.types:
        compare_types(options.edges)
        return
    if options.beside:
        compare(options.beside, options.edges)
        return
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
