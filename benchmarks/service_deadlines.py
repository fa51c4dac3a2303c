"""Whether answers can be read over HTTP by their deadlines, and how good they are.

Each case posts a form, as `curl -F` does, and then holds a GET until the job ends. The time runs
from the job's `created_at` to the last byte of its first 1,000 classes.
"""

import argparse
import statistics
import tempfile
import time
from datetime import datetime
from typing import Any

from benchmarks.data import graph_path, reference
from tests.app.service import Service, serving

CASES = [("brightkite", 5, False), ("as-caida", 7, False), ("road-us", 10, False)]
CASES += [("slashdot", 6, True)]


def allowance(deadline: float) -> float:
    """How late an answer may be."""
    return max(0.1, 0.02 * deadline)


def lateness(job: dict[str, Any], read_at: float) -> float:
    return read_at - datetime.fromisoformat(job["deadline_at"]).timestamp()


def _mean_error(job: dict[str, Any], name: str) -> str:
    try:
        truth = reference(name, job["k"], job["directed"])["counts"]
    except (OSError, KeyError):
        return ""
    found = {one["id"]: one["estimate"] for one in job["classes"]}
    errors = [abs(found.get(one, 0) / int(count) - 1) for one, count in truth.items() if int(count)]
    return f"{statistics.mean(errors):.2%}"


def _row(service: Service, name: str, **fields: Any) -> str:
    with graph_path(name).open("rb") as file:
        posted = service.http.post("/census", files={"graph": file}, data=fields)
    response = service.http.get(posted.headers["Location"], params={"wait": 60})
    read_at, job = time.time(), response.json()
    late = lateness(job, read_at)
    verdict = "yes" if job["status"] == "done" and late <= allowance(fields["deadline"]) else "NO"
    cells = [name, fields["k"], fields["deadline"], f"{late * 1000:+.0f}", verdict]
    cells += [job["tasks"]["done"], f"{job['class_count']:,}", _mean_error(job, name)]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="esu")
    parser.add_argument("--deadlines", type=float, nargs="+", default=[0.5, 2, 10])
    parser.add_argument("--graphs", nargs="+", default=[name for name, _, _ in CASES])
    given = parser.parse_args()
    print("| Graph | k | Deadline (s) | Read at (ms) | On time | Tasks | Classes | Mean error |")
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, serving(folder, workers=2) as service:
        for name, k, directed in CASES:
            for deadline in given.deadlines if name in given.graphs else ():
                fields = {"k": k, "directed": directed, "deadline": deadline}
                print(_row(service, name, **fields, method=given.method), flush=True)


if __name__ == "__main__":
    main()
