"""One job under one master: from its options or its checkpoint to its stored answer."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from redis import Redis, RedisError

from subcensus.engine.answer import Answer, Status, StopReason
from subcensus.engine.master import Job, Master
from subcensus.engine.shares import SIDE_SHARE, SMALL_SHARE
from subcensus.errors import SubcensusError
from subcensus.jobs.kinds import new_job, options_from_record
from subcensus_app.errors import LeaseLostError, NotFoundError
from subcensus_app.jobs.dispatch import Dispatch
from subcensus_app.jobs.executor import InterruptedJobError, RQExecutor
from subcensus_app.jobs.history import History
from subcensus_app.store import leases
from subcensus_app.store.graphs import GraphStore
from subcensus_app.store.job_state import JobState, Lease
from subcensus_app.store.jobs import JobStore
from subcensus_workers.dispatch_state import HEARTBEAT

log = logging.getLogger("subcensus.jobs")

NO_WORKERS = "No worker is connected. Start one with `subcensus worker --redis URL`."
DEFAULT_ROWS = 1000  # in a response; time is kept back to send this many by the deadline

_SAVE_INTERVAL = 1.0  # seconds between checkpoints, so this much work is lost with a master
_CHECKPOINT_PER_ANSWER = 10  # a checkpoint can cost this many answers, so none is begun too late
_MOST_ADOPTIONS = 10  # with no checkpoint between them; more mean that the job kills its masters
# These three give the time that is kept back from a deadline for delivering the answer.
_SECONDS_PER_ROW = 3e-5  # to write a row as JSON
_SECONDS_PER_END = 0.01  # to make, store and send another job's final answer, which may go first
_FINAL_PER_INTERIM = 3  # a final answer has grown, is durable, and may wait for an interim one


class Snapshot(NamedTuple):
    state: JobState
    answer: Answer


class Stores(NamedTuple):
    redis: Redis
    jobs: JobStore
    graphs: GraphStore


class Run:
    """One thread calls `run`. Others may use `cancel`, `interrupt`, `latest` and `history`."""

    def __init__(self, stores: Stores, lease: Lease, publish: Callable[[Snapshot], None]) -> None:
        self.lease = lease
        self.latest: Snapshot | None = None  # set only after Redis has stored it
        self.history = History()
        self._stores = stores
        self._publish = publish
        self._master: Master | None = None
        self._executor: RQExecutor | None = None
        self._dispatch: Dispatch | None = None
        self._cancelled = self._interrupted = False
        self._next_checkpoint = 0.0
        self._answer_cost = 0.0

    def prepare(self, job: Job, graph_id: str, elapsed: float = 0.0) -> Master:
        """Make the job's master, which starts the job's clock."""
        self._dispatch = Dispatch(self._stores.redis, self.lease, graph_id)
        self._executor = RQExecutor(
            self._dispatch, self.lease.job_id, job.options.deadline, elapsed
        )
        self._master = Master(job, self._executor, elapsed=elapsed)
        if self._cancelled:
            self._master.cancel()
        if self._interrupted:
            self._executor.interrupt()
        return self._master

    def cancel(self) -> None:
        self._cancelled = True
        if self._master:
            self._master.cancel()

    def interrupt(self) -> None:
        """Leave the job, with a fresh checkpoint, to the next master."""
        self._interrupted = True
        if self._executor:
            self._executor.interrupt()

    def run(self) -> None:
        job_id = self.lease.job_id
        try:
            self._finish(self._answer())
        except InterruptedJobError:
            self._hand_over()
        except (LeaseLostError, NotFoundError):
            log.info("job %s: it was deleted, or another master has it", job_id)
        except RedisError as error:
            log.warning("job %s: it waits for its next master: %s", job_id, error)
        finally:
            if self._dispatch:
                self._dispatch.close()

    def _answer(self) -> Answer:
        try:
            if self._master is None and (ended := self._revive()):
                return ended
            assert self._master
            return self._with_warnings(self._master.run(self._report))
        except (InterruptedJobError, LeaseLostError, RedisError):
            raise
        except Exception as error:
            if self.latest is None:
                raise
            if isinstance(error, SubcensusError):
                return self._ended(Status.FAILED, error=str(error))
            log.exception("job %s: the master failed", self.lease.job_id)
            return self._ended(Status.FAILED, error=f"the master failed: {error!r}")

    def _revive(self) -> Answer | None:
        """Prepare the master of an adopted job, or give its answer if it cannot go on."""
        _, jobs, graphs = self._stores
        self.latest = Snapshot(*jobs.answer(self.lease.job_id))
        state = self.latest.state
        self.history = History(jobs.history(state.id))
        recovery, read = jobs.recovery_state(state), time.monotonic()
        if recovery.adoptions > _MOST_ADOPTIONS:
            raise SubcensusError(
                f"the service stopped {recovery.adoptions} times while it took up this job; it may "
                "have run out of memory"
            )
        self._cancelled |= recovery.cancelled
        job = Job.from_checkpoint(recovery.checkpoint) if recovery.checkpoint else None
        log.info("job %s: going on from its %s", state.id, "checkpoint" if job else "options")
        graph_id = state.description["graph_id"]
        if job is None:
            options = options_from_record(state.description["options"])
            if recovery.checkpoint and self._cancelled:
                return self._ended(Status.CANCELLED, StopReason.CANCELLED)
            if recovery.checkpoint and recovery.elapsed >= (options.deadline or math.inf):
                return self._ended(Status.DONE, StopReason.DEADLINE)
            job = new_job(options, graphs.get(graph_id).summary)
        self.prepare(job, graph_id, recovery.elapsed + time.monotonic() - read)
        return None

    def _ended(
        self, status: Status, reason: StopReason | None = None, error: str | None = None
    ) -> Answer:
        """The last answer, made final."""
        assert self.latest
        answer = replace(self.latest.answer, progress=1.0, time_left=0.0)
        return replace(answer, status=status, stop_reason=reason, error=error)

    def _with_warnings(self, answer: Answer) -> Answer:
        assert self._executor
        if answer.exact or not self._executor.found_no_workers:
            return answer
        return replace(answer, warnings=[*answer.warnings, NO_WORKERS])

    def _report(self, answer: Answer) -> None:
        assert self._master
        answer = self._with_warnings(answer)
        self._master.margin = self._margin(self._master.job)
        if self._is_no_news(answer):
            return
        self.history.add(answer)
        self.history.follow(self._master.job)
        began = time.monotonic()
        time_left = (self._master.job.options.deadline or math.inf) - answer.elapsed
        checkpoint = (
            answer.tasks["done"] > 0
            and began >= self._next_checkpoint
            and time_left > _CHECKPOINT_PER_ANSWER * self._answer_cost
        )
        with suppress(RedisError):
            self._save(answer, durable=checkpoint, checkpoint=checkpoint)
            cost = time.monotonic() - began
            if checkpoint:
                self._next_checkpoint = began + max(_SAVE_INTERVAL, cost / SMALL_SHARE)
            else:
                self._answer_cost = cost

    def _is_no_news(self, answer: Answer) -> bool:
        """Until a task has finished, answers differ only in their time, so few are stored."""
        assert self.latest
        last = self.latest.answer
        recent = answer.elapsed < last.elapsed + _SAVE_INTERVAL
        return recent and not answer.tasks["done"] and answer.warnings == last.warnings

    def _margin(self, job: Job) -> float:
        """The time to write a page of rows, in a process where other jobs may be ending too."""
        assert self._executor
        others = 1 / self._executor.capacity().share - 1
        rows = job.plan.answer_rows()
        seconds = min(rows, DEFAULT_ROWS) * _SECONDS_PER_ROW + others * _SECONDS_PER_END
        if rows < DEFAULT_ROWS:  # the master keeps time back for storing only by the plan's size
            seconds += _FINAL_PER_INTERIM * self._answer_cost
        return min(seconds, SIDE_SHARE * (job.options.deadline or 0.0))

    def _save(self, answer: Answer, *, durable: bool, checkpoint: bool = False) -> None:
        assert self.latest
        state = self._stores.jobs.save(
            self.lease,
            self.latest.state,
            answer,
            self.history.to_record() if durable else None,
            self._master.checkpoint() if checkpoint and self._master else None,
        )
        self.latest = Snapshot(state, answer)
        self._publish(self.latest)

    def _finish(self, answer: Answer) -> None:
        self.history.add(answer, final=True)
        if self._master:
            self.history.follow(self._master.job)
        while True:
            try:
                self._save(answer, durable=True)
                break
            except RedisError:
                if self._interrupted:
                    raise
                time.sleep(HEARTBEAT)
        log.info(
            "job %s: %s (%s) after %.2f s and %d tasks",
            *(self.lease.job_id, answer.status, answer.error or answer.stop_reason),
            *(answer.elapsed, answer.tasks["done"]),
        )

    def _hand_over(self) -> None:
        assert self._master
        with suppress(RedisError, LeaseLostError):
            self._save(self._master.interim(), durable=True, checkpoint=True)
            leases.release(self._stores.redis, self.lease)
            log.info("job %s: saved for the next master", self.lease.job_id)
