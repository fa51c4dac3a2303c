"""How many results a second one master takes, and so how many workers it can feed. Linux only.

The master, Redis, RQ and the workers' loops and heartbeats are the real ones. Only the counting is
simulated: a worker is a thread that sleeps and then reports all 21 classes of k=5.
"""

import argparse
import random
import sys
import tempfile
import threading
import time
from pathlib import Path

from subcensus.classes.catalog import all_classes
from subcensus.engine.task import Findings, Outcome
from subcensus.engine.timer import Signal
from subcensus.stats.tally import Tally
from subcensus_workers.connection import connect
from subcensus_workers.shared_cache import Folder
from subcensus_workers.task import HeldTask
from subcensus_workers.worker import TaskWorker
from tests.app.service import Process, Service, serving, until, usage
from tests.graphs import hub_edges

_K = 5
_SWEET_SPOT = 2.0
_JITTER = 0.25
_SETTLE, _MEASURE = 10.0, 20.0  # seconds; the workers start in step, and need some tasks to spread


def _simulate(url: str, count: int, seconds: float) -> None:
    codes = all_classes(_K, False)
    findings = Findings(Tally(codes, codes % 1000 + 1))

    class Sleeper(TaskWorker):
        def _advance(self, task: HeldTask) -> Outcome | None:
            took = seconds * random.uniform(1 - _JITTER, 1 + _JITTER)
            time.sleep(took)
            del self._held[task.job_id]
            withdrawn = task.order == Signal.WITHDRAW
            return None if withdrawn else Outcome(task.call.args[1]["id"], findings, took)

    for number in range(count):
        worker = Sleeper(connect(url), f"{seconds}.{number}", Folder(Path("unused"), 0))
        threading.Thread(target=worker.work).start()


def _row(service: Service, folder: str, count: int, seconds: float) -> str:
    redis = service.redis()
    command = [sys.executable, "-m", __spec__.name, "--simulate", service.redis_url, count, seconds]
    pids = [service.pid, redis.info()["process_id"]]
    until(lambda: not service.workers())
    with Process(folder, command):
        until(lambda: len(service.workers()) == count)
        graph = {"edges": hub_edges(1000, 5000, 1)}
        job = service.start(graph=graph, k=_K, method="esu", deadline="1h", fraction=1e-7)

        def reading(pause: float) -> list[float]:
            time.sleep(pause)
            status, work = service.status(job), service.get(f"{job['url']}/history")["work"]
            return [status["elapsed"], status["tasks"]["done"], work, *(usage(p)[0] for p in pids)]

        before, after = reading(_SETTLE), reading(_MEASURE)
        retried = service.status(job)["tasks"]["retried"]
        service.http.delete(job["url"])
    wall, done, work, master, store = (b - a for a, b in zip(before, after, strict=True))
    cells = [count, f"{seconds:g} s", f"{done / wall:,.0f}"]
    cells += [f"{work / wall / count:.1%}" if seconds else "", retried]
    cells += [f"{master / wall:.0%}", f"{store / wall:.0%}", f"{done / wall * _SWEET_SPOT:,.0f}"]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=256)
    parser.add_argument("--simulate", nargs=3, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.simulate:
        url, count, seconds = given.simulate
        return _simulate(url, int(count), float(seconds))
    print(
        "| Workers | Task | Results a second | Workers busy | Tasks run again | Master's CPU "
        "| Redis's CPU | Workers that this feeds at 2 s |\n" + "|---" * 8 + "|"
    )
    with tempfile.TemporaryDirectory() as folder, serving(folder, workers=0) as service:
        for count, seconds in ((given.workers, _SWEET_SPOT), (16, 0.0)):
            print(_row(service, folder, count, seconds), flush=True)


if __name__ == "__main__":
    main()
