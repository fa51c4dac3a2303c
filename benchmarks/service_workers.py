"""Two RQ workers against one on exact counts, and where a sampled job's time goes.

Two services run side by side, and take turns at each job.
"""

import argparse
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.data import graph_path
from tests.app.service import Service, serving

_EXACT = [
    *(("jazz", 6, "esu"), ("brightkite", 4, "esu"), ("as-caida", 4, "esu"), ("as-caida", 5, "esu")),
    *(("dblp", 5, "formula"), ("slashdot", 5, "formula")),
]
_SAMPLED = ("brightkite", 6)
_DEADLINE = 10


@contextmanager
def _service(workers: int) -> Iterator[Service]:
    with tempfile.TemporaryDirectory() as folder, serving(folder, workers=workers) as service:
        yield service


def _run(service: Service, name: str, k: int, **options: Any) -> Any:
    return service.run(graph_id=service.upload(graph_path(name).read_bytes()), k=k, **options)


def _shares(service: Service, method: str) -> list[str]:
    """Of the workers' time: that in finished tasks, and that in the search's probes."""
    job = _run(service, *_SAMPLED, method=method, deadline=_DEADLINE)
    history, time = service.get(f"{job['url']}/history"), len(service.workers()) * job["elapsed"]
    probing = sum(task["seconds"] for task in history["tasks"] if task["role"] == "probe")
    return [f"{history['work'] / time:.1%}", f"{probing / time:.1%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    repeats = parser.parse_args().repeats
    with _service(1) as one, _service(2) as two:
        print("| Case | Method | One worker | Two workers | Ratio |\n|---|---|---|---|---|")
        for name, k, method in _EXACT:
            times = [
                _run(service, name, k, method=method, exact=True)["elapsed"]
                for service in (one, two) * repeats
            ]
            slow, fast = statistics.median(times[::2]), statistics.median(times[1::2])
            cells = f"{slow:.3g} s | {fast:.3g} s | {slow / fast:.2f}"
            print(f"| {name}-u{k} | {method} | {cells} |", flush=True)
        title = f"{_SAMPLED[0]}-u{_SAMPLED[1]}, {_DEADLINE} s, two workers"
        print(f"\n| {title} | In finished tasks | In probes |\n|---|---|---|")
        for method in ("esu", "auto"):
            print(f"| {' | '.join([method, *_shares(two, method)])} |")


if __name__ == "__main__":
    main()
