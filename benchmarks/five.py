"""Exact counts at undirected k=5 on one core, beside ESCAPE, SCOPE and ORCA.

    python -m benchmarks.five census --escape PATH      PATH is ESCAPE's count_five
    python -m benchmarks.five vertices --scope FOLDER   it holds 5voc.out and preprocess.out
    python -m benchmarks.five edges --orca PATH
    python -m benchmarks.five hubs large

Times are of CPU, from a text file to the counts in memory. The tools take turns, and the least time
of each counts. Ours leaves out the start of Python, and SCOPE's its preprocessing. ORCA also writes
its counts, so there ours includes the CSV. The exit status is 1 if any count is wrong.
"""

import argparse
import functools
import statistics
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from math import comb
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.data import SHARED, edges_of, real_graph, reference
from benchmarks.exact import DIFFER, Row, print_table
from benchmarks.formula import cpu_seconds, large_graph, write_with_header
from benchmarks.orbits import run_orca
from subcensus import Graph, OrbitCounts, Result, census, orbits
from subcensus.graph.graph import build_graph

GRAPHS = "as-caida,brightkite,facebook,dblp,enron"

_ONE_CORE: dict[str, Any] = {"exact": True, "directed": False, "workers": 1}
_ROUNDS = 3
_CLASSES = 21  # ESCAPE writes their non-induced counts last
_HUB_DEADLINE, _SHARED_NEIGHBOURS, _LEAVES = 20, 40_000, 200_000
_LARGE_EDGES = (1_500_000, 15_000_000)

# A graph's name and a folder give our seconds, the peer's, and whether the counts are right.
Contest = Callable[[str, Path], tuple[float, float, bool]]


def _counts(result: Result) -> dict[str, int]:
    return {one.id: one.exact_count for one in result if one.exact_count}


def _plain_file(name: str, folder: Path) -> Path:
    np.savetxt(folder / "edges.txt", edges_of(name), fmt="%d")
    return folder / "edges.txt"


def _in_turns(ours: Callable[[], object], command: list[Any], folder: Path) -> tuple[float, float]:
    theirs = functools.partial(subprocess.run, command, cwd=folder, check=True, capture_output=True)
    rounds = [(cpu_seconds(ours, 1), cpu_seconds(theirs, 1)) for _ in range(_ROUNDS)]
    return min(one for one, _ in rounds), min(one for _, one in rounds)


def _beside_escape(escape: Path, name: str, folder: Path) -> tuple[float, float, bool]:
    count = functools.partial(census, _plain_file(name, folder), 5, **_ONE_CORE)
    write_with_header(name, folder / "edges.in")
    times = _in_turns(count, [escape, "edges.in"], folder)
    copies = sorted(one.exact_count or 0 for one in count(induced=False))
    right = copies == sorted(np.loadtxt(folder / "out.txt")[-_CLASSES:].tolist())
    if (SHARED / "reference" / "counts" / f"{name}-u5.json").exists():
        right &= _counts(count()) == {i: int(n) for i, n in reference(name, 5)["counts"].items()}
    return *times, right


def _adds_up(rows: OrbitCounts, name: str) -> bool:
    """Whether each class's columns sum to its count, times its vertices or edges."""
    whole, sums = census(real_graph(name), 5, exact=True), dict[str, int]()
    for orbit, column in zip(rows.orbits, rows.counts.T, strict=True):
        class_id = orbit.to_dict()["class_id"]
        sums[class_id] = sums.get(class_id, 0) + sum(column.tolist())
    return all(
        sums[one.id] == (one.exact_count or 0) * (len(one.edges) if rows.of == "edges" else 5)
        for one in whole
    )


def _beside_scope(scope: Path, name: str, folder: Path) -> tuple[float, float, bool]:
    count = functools.partial(orbits, _plain_file(name, folder), 5, **_ONE_CORE)
    write_with_header(name, folder / "edges.in")
    files = ["edges.in", "ordered.in", "triangles.bin"]
    subprocess.run([scope / "preprocess.out", *files], cwd=folder, check=True, capture_output=True)
    command = [scope / "5voc.out", "-d", files[1], "-t", files[2]]
    return *_in_turns(lambda: count().counts, command, folder), _adds_up(count(), name)


def _beside_orca(orca: Path, cap: int, name: str, folder: Path) -> tuple[float, float, bool]:
    """Where ORCA reaches the cap, that is its time, as a whole number."""
    count = functools.partial(orbits, _plain_file(name, folder), 5, of="edges", **_ONE_CORE)

    def write() -> None:
        with (folder / "ours.csv").open("w") as file:
            file.writelines(count().csv())

    ours, rows = cpu_seconds(write, _ROUNDS), count()
    theirs, counts = run_orca(orca, name, "edge", 5, cap, folder)
    if counts is None:
        return ours, cap, _adds_up(rows, name)
    ends = np.sort(edges_of(name)), np.sort(np.array(list(rows.labels)))
    in_file, in_rows = (np.lexsort(one.T) for one in ends)
    return ours, theirs, np.array_equal(counts[in_file], rows.counts[in_rows])


def _table(peer: str, contest: Contest, names: list[str]) -> Iterator[Row]:
    yield ["Graph", "subcensus", peer, "Ratio", "Counts"]
    ratios, bound = [], ""
    with tempfile.TemporaryDirectory() as folder:
        contest("dolphins", Path(folder))  # loads the kernels and the reader
        for name in names:
            ours, theirs, right = contest(name, Path(folder))
            ratios.append(theirs / ours)
            over = "over " * isinstance(theirs, int)
            cells, bound = [f"{over}{theirs:.3g} s", f"{over}{ratios[-1]:.1f}"], bound or over
            yield [name, f"{ours:.3g} s", *cells, "right" if right else DIFFER]
    yield ["Geometric mean", "", "", f"{bound}{statistics.geometric_mean(ratios):.1f}", ""]


def _hubs_sharing(hubs: int, neighbours: int) -> Graph:
    ends = np.indices((hubs, neighbours)).reshape(2, -1)
    return build_graph(ends[0], ends[1] + hubs, range(hubs + neighbours), directed=False)


def _hubs() -> Iterator[Row]:
    yield ["Graph", f"Wall time, of {_HUB_DEADLINE} s", "Occurrences", "Counts"]
    census(_hubs_sharing(3, _SHARED_NEIGHBOURS), 5, deadline=_HUB_DEADLINE)  # loads the kernels
    for hubs, neighbours in ((3, _SHARED_NEIGHBOURS), (1, _LEAVES)):
        result = census(_hubs_sharing(hubs, neighbours), 5, deadline=_HUB_DEADLINE, workers=1)
        total = sum(_counts(result).values())
        right = total == sum(comb(hubs, some) * comb(neighbours, 5 - some) for some in range(1, 5))
        title = f"{hubs} by {neighbours:,}, complete"
        yield [title, f"{result.elapsed:.3f} s", f"{total:,}", "right" if right else DIFFER]


def _large() -> Iterator[Row]:
    yield ["Edges", "Time", "The graph", "Added at the peak", "Added bytes an edge"]
    census(real_graph("dolphins"), 5, method="formula")
    for edges in _LARGE_EDGES:
        graph = large_graph(edges)
        count = functools.partial(census, graph, 5, method="formula", exact=True, workers=1)
        held = sum(array.nbytes for array in (*graph.csr, graph.origin))
        tracemalloc.start()
        seconds, peak = cpu_seconds(count, 1), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        sizes = (f"{size / 1e6:.0f} MB" for size in (held, peak))
        yield [f"{graph.edges:,}", f"{seconds:.3g} s", *sizes, f"{peak / graph.edges:.0f}"]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    peers = {"census": "escape", "vertices": "scope", "edges": "orca"}
    parser.add_argument("tables", nargs="+", choices=[*peers, "hubs", "large"])
    for peer in peers.values():
        parser.add_argument(f"--{peer}", type=lambda text: Path(text).resolve(), metavar="PATH")
    parser.add_argument("--graphs", default=GRAPHS)
    parser.add_argument("--cap", type=int, default=300, help="seconds of CPU for a run of ORCA")
    given = parser.parse_args()
    for table in given.tables:
        if table in peers and not getattr(given, peers[table]):
            parser.error(f"the table {table} needs --{peers[table]}")
    names = given.graphs.split(",")
    tables = {
        "census": _table("ESCAPE", functools.partial(_beside_escape, given.escape), names),
        "vertices": _table("SCOPE", functools.partial(_beside_scope, given.scope), names),
        "edges": _table("ORCA", functools.partial(_beside_orca, given.orca, given.cap), names),
        "hubs": _hubs(),
        "large": _large(),
    }
    right = [print_table(tables[table]) for table in given.tables]
    return 0 if all(right) else 1


if __name__ == "__main__":
    sys.exit(main())
