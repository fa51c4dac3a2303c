"""Many motif jobs on one large graph, where a random graph takes far longer than a task may."""

import argparse
import tempfile

from benchmarks.data import graph_path
from tests.app.service import serving


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", default="1,9", help="how many at once, for each row")
    parser.add_argument("--deadline", type=float, default=30.0)
    given = parser.parse_args()
    print("| Jobs at once | Random graphs of each | In all | Latest end (s) |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, serving(folder, workers=2) as service:
        body = {"graph_id": service.upload(graph_path("dblp").read_bytes()), "k": 4}
        for count in map(int, given.jobs.split(",")):
            jobs = [service.start("motifs", **body, deadline=given.deadline) for _ in range(count)]
            ended = [service.finish(job) for job in jobs]
            graphs = [job["null_model"]["graphs"] for job in ended]
            latest = max(job["elapsed"] for job in ended)
            print(f"| {count} | {min(graphs)} to {max(graphs)} | {sum(graphs)} | {latest:.2f} |")


if __name__ == "__main__":
    main()
