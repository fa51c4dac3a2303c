"""Generated graphs with hubs, one ten times the other, posted to a service with two workers.

Memory is the most seen while polling, on Linux. The first worker's is all that it has resident; the
second adds what is its own, since the graph and the prepared tables are mapped from shared files.
"""

import argparse
import re
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.service_deadlines import allowance, lateness
from tests.app.service import Service, serving, until

_EDGES_PER_VERTEX = 10
_EXPONENT = 0.6  # a vertex's expected degree falls as this power of its rank
_BATCH = 500_000
_POLL = 0.05


def write_graph(path: Path, edges: int) -> None:
    random, vertices = np.random.default_rng(1), edges // _EDGES_PER_VERTEX
    labels = random.permutation(vertices)
    with path.open("w") as file:
        for start in range(0, edges, _BATCH):
            count = min(_BATCH, edges - start)
            ranks = vertices * random.random(2 * count) ** (1 / (1 - _EXPONENT))
            file.write("%d %d\n" * count % tuple(labels[ranks.astype(np.int64)].tolist()))


def _megabytes(pid: int) -> tuple[float, float]:
    """What a process has resident, and how much of that no other process shares."""
    sizes = dict(re.findall(r"(\w+):\s*(\d+) kB", Path(f"/proc/{pid}/smaps_rollup").read_text()))
    own = int(sizes["Private_Clean"]) + int(sizes["Private_Dirty"])
    return int(sizes["Rss"]) / 1024, own / 1024


def _job_cells(service: Service, graph_id: str, k: int, deadline: float) -> list[str]:
    pids = [worker["pid"] for worker in service.workers()]
    job, first, whole, own = service.start(graph_id=graph_id, k=k, deadline=deadline), None, 0, 0
    while not job["finished_at"]:
        job = service.get(job["url"], wait=_POLL, limit=0)
        read_at = time.time()
        if first is None and job["total"]["estimate"]:
            first = job["elapsed"]
        resident, unshared = zip(*map(_megabytes, pids), strict=True)
        whole, own = max(whole, *resident), max(own, min(unshared))
    late = lateness(job, read_at)
    total = job["total"]
    error = f"±{total['high'] / total['estimate'] - 1:.2%}" if total["high"] else "unknown"
    return [
        "none" if first is None else f"{first:.2f} s",
        f"{job['elapsed']:.1f} s",
        "yes" if job["status"] == "done" and late <= allowance(deadline) else "NO",
        "exact" if job["exact"] else error,
        f"{whole:,.0f} MB",
        f"{own:,.0f} MB ({own / whole:.0%})",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[1_500_000, 15_000_000])
    parser.add_argument("-k", type=int, nargs="+", default=[4, 5, 7])
    parser.add_argument("--deadline", type=float, default=10)
    given = parser.parse_args()
    print("| Edges | Upload | k | First estimate | End | On time | Total | First worker | Second |")
    print("|---|---|---|---|---|---|---|---|---|")
    for edges in given.edges:
        with tempfile.TemporaryDirectory() as folder, serving(folder, workers=2) as service:
            path = Path(folder, "graph.txt")
            write_graph(path, edges)
            until(lambda: len(service.workers()) == 2, what="both workers")
            began = time.monotonic()
            graph_id = service.upload(path.read_bytes())
            upload = f"{time.monotonic() - began:.1f} s"
            for k in given.k:
                cells = [
                    f"{edges:,}",
                    upload,
                    str(k),
                    *_job_cells(service, graph_id, k, given.deadline),
                ]
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
