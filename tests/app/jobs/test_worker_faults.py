import os
import re
import signal
import socket
import sys
import threading
from contextlib import suppress
from functools import partial

import pytest

from subcensus import features
from subcensus_app.jobs.run import NO_WORKERS
from tests.app.service import RedisServer, edge_text, exact_counts, serving, until, worker
from tests.app.workloads import ENDLESS, EXACT, HUBS, SAMPLED, exact_truth
from tests.graphs import hub_edges
from tests.readers.collections.test_files import as_zip

# The real command, except that a task of ENDLESS kills the worker that takes it.
MORTAL = f"""
import os, signal, sys
from subcensus.jobs.routines import ROUTINES
from subcensus.cli.main import main
performing = ROUTINES.performing
def deadly(workstimer, task, timer):
    if task.k == {ENDLESS["k"]}:
        os.kill(os.getpid(), signal.SIGKILL)
    return performing(workstimer, task, timer)
ROUTINES.performing = deadly
sys.exit(main())
"""


class Relay:
    """A way to a port on loopback that can be cut, without either end being told."""

    def __init__(self, port):
        self.open = threading.Event()
        self.open.set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, args=[port], daemon=True).start()

    def close(self):
        self.open.set()
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self, port):
        with suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(("127.0.0.1", port))
                for pair in (ends, ends[::-1]):
                    pair[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._copy, args=pair, daemon=True).start()

    def _copy(self, source, target):
        with suppress(OSError), source:
            while block := source.recv(1 << 16):
                self.open.wait()
                target.sendall(block)
            target.shutdown(socket.SHUT_RDWR)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A service without workers of its own, and its Redis."""
    folder = tmp_path_factory.mktemp("cluster")
    with RedisServer(folder) as redis, serving(folder, redis=redis.url, workers=0) as service:
        yield service, redis


def catch_in_a_task(service, job, halt, resume):
    """Halt all workers at a moment when some hold a task, and give those."""

    def caught():
        assert not service.status(job)["finished_at"], "the job ended before a worker was caught"
        if service.workers("busy"):
            halt()
            until(lambda: not service.workers())
            if holders := [one for one in service.workers("silent") if one["job_id"] == job["id"]]:
                return holders
            resume()

    return until(caught)


def send(pids, number):
    for pid in pids:
        os.kill(pid, number)


def freeze_in_a_task(service, job, pids):
    halt, resume = (partial(send, pids, number) for number in (signal.SIGSTOP, signal.SIGCONT))
    return catch_in_a_task(service, job, halt, resume)[0]["pid"]


@pytest.fixture
def pids(service):
    """Of the shared service's workers, which are all running again afterwards."""

    def both():
        return len(found := service.workers()) == 2 and [one["pid"] for one in found]

    yield (pids := until(both))
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGCONT)
    until(both)


def test_an_exact_job_stays_exact_when_its_workers_are_killed(service, hubs, pids):
    job = service.start(graph_id=hubs, **EXACT)
    freeze_in_a_task(service, job, pids)
    send(pids, signal.SIGKILL)
    job = service.finish(job)
    assert job["tasks"]["retried"] > 0
    assert exact_counts(job) == exact_truth()


def test_so_does_a_job_on_a_collection(service, pids):
    files = {f"{n}.txt": edge_text(hub_edges(n, 4 * n, 1)) for n in (9, 30, 40)}
    files["20.txt"] = edge_text(HUBS)
    graph_id = service.upload(as_zip(files), collection=True, directed=False)
    job = service.start("features", graph_id=graph_id, k=6, exact=True)
    freeze_in_a_task(service, job, pids)
    send(pids, signal.SIGKILL)
    job = service.finish(job)
    assert job["tasks"]["retried"] > 0
    assert job["counts"] == features(as_zip(files), 6, exact=True, directed=False).counts.tolist()


def test_an_exact_job_ends_without_a_frozen_worker(service, hubs, pids):
    job = service.start(graph_id=hubs, **EXACT)
    frozen = freeze_in_a_task(service, job, pids)
    send({*pids} - {frozen}, signal.SIGCONT)
    job = service.finish(job)
    assert job["tasks"]["retried"] > 0
    assert exact_counts(job) == exact_truth()


def test_a_late_duplicate_is_not_counted_twice(service, hubs, pids):
    job = service.start(graph_id=hubs, **EXACT)
    frozen = freeze_in_a_task(service, job, pids)
    until(lambda: service.status(job)["tasks"]["retried"])
    done = service.status(job)["tasks"]["done"]
    send({*pids} - {frozen}, signal.SIGCONT)
    service.await_tasks(job, done + 3)
    send([frozen], signal.SIGCONT)
    assert exact_counts(service.finish(job)) == exact_truth()


def test_the_deadline_ends_a_job_whose_workers_are_all_frozen(service, hubs, pids):
    job = service.start_brief(service.estimate, graph_id=hubs, **SAMPLED)
    send(pids, signal.SIGSTOP)
    job = service.finish(job)
    assert job["stop_reason"] == "deadline"
    assert job["total"]["estimate"] > 0


def test_without_workers_the_status_says_so_and_one_may_join_mid_job(cluster, tmp_path):
    service, redis = cluster
    until(lambda: not service.workers())
    assert service.http.get("/readyz").status_code == 503
    graph_id = service.upload(HUBS)
    missed = service.start_brief(
        lambda job: service.status(job)["warnings"], graph_id=graph_id, k=5
    )
    missed = service.finish(missed)
    assert NO_WORKERS in missed["warnings"]
    assert missed["total"]["estimate"] is None
    job = service.start(graph_id=graph_id, **EXACT)
    until(lambda: service.status(job)["warnings"] == [NO_WORKERS])
    assert service.status(job)["status"] == "queued"
    with worker(tmp_path, redis.url) as joined:
        job = service.finish(job)
        assert joined.stop() == 0
    assert (exact_counts(job), job["warnings"]) == (exact_truth(), [])
    assert service.get("/workers")["workers"] == []


def test_a_worker_that_is_cut_off_loses_nothing_and_comes_back(cluster, tmp_path):
    service, redis = cluster
    relay, graph_id = Relay(redis.port), service.upload(HUBS)
    with worker(tmp_path, redis.url.replace(str(redis.port), str(relay.port)), workers=2):
        job = service.start(graph_id=graph_id, **EXACT)
        catch_in_a_task(service, job, relay.open.clear, relay.open.set)
        until(lambda: service.status(job)["tasks"]["retried"])
        relay.open.set()
        assert exact_counts(service.finish(job)) == exact_truth()
    relay.close()


def test_a_task_that_kills_every_worker_fails_its_job_and_no_other(cluster, tmp_path):
    service, redis = cluster
    graph_id = service.upload(HUBS)
    with worker(tmp_path, redis.url, workers=2, command=[sys.executable, "-c", MORTAL]):
        innocent = service.start(graph_id=graph_id, **EXACT)
        deadly = service.run(graph_id=graph_id, **ENDLESS)
        assert deadly["status"] == "failed"
        assert re.search("workers died or froze on the same (zeros|esu) task", deadly["error"])
        assert exact_counts(service.finish(innocent)) == exact_truth()
        until(lambda: len(service.workers("idle")) == 2)
