"""What is left after many short jobs, each on a graph of its own, have expired. Linux only."""

import argparse
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.app.service import Service, serving, until, usage
from tests.graphs import random_edges

_WARM_UP = 50
_CLIENTS = 4
_RETENTION = 2


def _run_jobs(service: Service, seeds: range) -> None:
    def run(seed: int) -> None:
        job = service.run(graph={"edges": random_edges(60, 200, seed)}, k=4 + seed % 2, deadline=5)
        assert job["status"] == "done", job

    with ThreadPoolExecutor(_CLIENTS) as clients:
        list(clients.map(run, seeds))
    until(lambda: not service.get("/census")["total"])
    time.sleep(_RETENTION + 1)


def _state(service: Service) -> dict[str, float]:
    redis = service.redis()
    state = {
        "Redis's keys": redis.dbsize(),
        "Redis's connections": redis.info()["connected_clients"],
        "Redis's data (MB)": redis.info()["used_memory"] / 1e6,
        "API's threads": len(list(Path(f"/proc/{service.pid}/task").iterdir())),
        "API (MB)": usage(service.pid)[1] / 1e6,
        "Redis (MB)": usage(redis.info()["process_id"])[1] / 1e6,
    }
    for number, worker in enumerate(service.workers(), 1):
        state[f"Worker {number} (MB)"] = usage(worker["pid"])[1] / 1e6
    return state


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    jobs = parser.parse_args().jobs
    retention = {"result_retention": _RETENTION, "graph_retention": _RETENTION}
    with tempfile.TemporaryDirectory() as folder, serving(folder, **retention) as service:
        states = [_state(service)]
        for seeds in (range(_WARM_UP), range(_WARM_UP, _WARM_UP + jobs)):
            _run_jobs(service, seeds)
            states.append(_state(service))
    print(f"| | At the start | After {_WARM_UP} jobs | After {jobs:,} more |\n|---|---|---|---|")
    for name in states[0]:
        print(f"| {name} | {' | '.join(f'{state[name]:.4g}' for state in states)} |")


if __name__ == "__main__":
    main()
