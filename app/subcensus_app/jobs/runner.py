"""All jobs of one API process: accepting them, keeping their leases, adopting orphans."""

import logging
import secrets
import threading
import time
from collections.abc import Callable

from redis import RedisError

from subcensus.engine.master import Job
from subcensus_app.jobs.run import Run, Snapshot, Stores
from subcensus_app.jobs.turns import in_turn
from subcensus_app.store import leases
from subcensus_app.store.graphs import StoredGraph
from subcensus_app.store.job_state import Lease, Repeat

log = logging.getLogger("subcensus.jobs")

_RENEW_INTERVAL = 0.1  # of leases; a cancellation through another process is noticed as soon
_EXPIRY_INTERVAL = 1.0  # seconds between removals of expired jobs and graphs
_STOP_WAIT = 3.0  # seconds that jobs get to save their checkpoints when the process stops


class Runner:
    def __init__(self, stores: Stores, publish: Callable[[Snapshot], None]) -> None:
        """`publish` is called, on a job's thread, with each answer once it is stored."""
        self.workers = 0
        self._stores = stores
        self._publish = publish
        self._runs: dict[str, Run] = {}
        self._threads: set[threading.Thread] = set()
        self._lock = threading.Lock()
        self._redis_away = False
        self._stopping = threading.Event()
        self._keeper = threading.Thread(target=self._keep, name="leases", daemon=True)

    def start(self) -> None:
        self._keeper.start()

    def stop(self) -> None:
        """Checkpoint the jobs, so that the next process goes on with them at once."""
        self._stopping.set()
        limit = time.monotonic() + _STOP_WAIT
        self._keeper.join(_STOP_WAIT)
        with self._lock:
            runs, threads = list(self._runs.values()), list(self._threads)
        for run in runs:
            run.interrupt()
        for thread in threads:
            thread.join(max(limit - time.monotonic(), 0.0))

    def accept(self, job: Job, graph: StoredGraph, repeat: Repeat) -> Snapshot | None:
        """Store the job and start it. None if the idempotency key already has a job."""
        run = Run(self._stores, Lease(secrets.token_hex(10), leases.new_owner()), self._publish)
        answer = run.prepare(job, graph.id).interim()
        state = self._stores.jobs.create(run.lease, job.options, graph, answer, repeat)
        if state is None:
            return None
        run.latest = first = Snapshot(state, answer)
        log.info("job %s: accepted, %s k=%d of graph %s", state.id, state.kind, answer.k, graph.id)
        self._launch(run)
        return first

    def local(self, job_id: str) -> Run | None:
        """The job's run, if it is here and its lease is known to be good."""
        return None if self._redis_away else self._runs.get(job_id)

    def cancel(self, job_id: str) -> None:
        self._stores.jobs.cancel(job_id)
        if run := self._runs.get(job_id):
            run.cancel()

    def delete(self, job_id: str) -> None:
        self._stores.jobs.delete(job_id)
        log.info("job %s: deleted", job_id)
        if run := self._runs.get(job_id):
            self._drop(run)

    def _launch(self, run: Run) -> None:
        thread = threading.Thread(target=self._run_to_end, args=[run], name="master", daemon=True)
        with self._lock:
            self._runs[run.lease.job_id] = run
            self._threads.add(thread)
            thread.start()

    def _run_to_end(self, run: Run) -> None:
        try:
            with in_turn():
                run.run()
        except Exception:
            log.exception("job %s: it waits for its next master", run.lease.job_id)
        finally:
            self._drop(run)
            with self._lock:
                self._threads.discard(threading.current_thread())

    def _drop(self, run: Run) -> None:
        run.interrupt()
        with self._lock:
            if self._runs.get(run.lease.job_id) is run:
                del self._runs[run.lease.job_id]

    def _keep(self) -> None:
        next_expiry = 0.0
        while not self._stopping.is_set():
            try:
                self._renew()
                if time.monotonic() >= next_expiry:
                    next_expiry = time.monotonic() + _EXPIRY_INTERVAL
                    self._stores.jobs.remove_expired()
                    self._stores.graphs.remove_expired()
                if self._redis_away:
                    log.info("Redis is back")
                self._redis_away = False
            except RedisError as error:
                if not self._redis_away:
                    log.warning("Redis cannot be used, so requests get 503 for now: %s", error)
                self._redis_away = True
            self._stopping.wait(_RENEW_INTERVAL)

    def _renew(self) -> None:
        with self._lock:
            runs = dict(self._runs)
        renewal = leases.renew(self._stores.redis, [run.lease for run in runs.values()])
        self.workers = renewal.workers
        for job_id in renewal.lost:
            self._drop(runs[job_id])
        for job_id in renewal.cancelled:
            runs[job_id].cancel()
        for lease in renewal.adopted:
            self._launch(Run(self._stores, lease, self._publish))
