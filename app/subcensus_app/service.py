"""What the routes work with: the stores, this process's jobs, and a way to wait for news."""

import asyncio
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from anyio import CapacityLimiter, to_thread

from subcensus.records import Record
from subcensus_app.jobs.history import History
from subcensus_app.jobs.run import Snapshot, Stores
from subcensus_app.jobs.runner import Runner
from subcensus_app.metrics import Metrics
from subcensus_app.settings import Settings
from subcensus_app.store.graphs import GraphStore
from subcensus_app.store.job_state import JobState
from subcensus_app.store.jobs import JobStore
from subcensus_workers.connection import connect

Condition = Callable[[JobState], bool]

_READERS = 2  # graphs that are read at once; each may take gigabytes
_ANSWERS_KEPT = 4  # so that paging through a large answer fetches it once
_ANSWER_SECONDS = 30.0
_POLL_ELSEWHERE = 0.04  # seconds between looks at a job that another process runs
_POLL_HERE = 0.5


class Service:
    def __init__(self, settings: Settings, redis_url: str) -> None:
        self.settings = settings
        self.redis = connect(redis_url)
        self.jobs = JobStore(self.redis, settings)
        self.graphs = GraphStore(self.redis, settings.graph_retention)
        self.metrics = Metrics(self.redis, self.jobs)
        self.runner = Runner(Stores(self.redis, self.jobs, self.graphs), self._published)
        self.readers = CapacityLimiter(_READERS)
        self.closing = False  # tells waits and streams to end
        self._loop: asyncio.AbstractEventLoop | None = None
        self._listeners: dict[str, dict[asyncio.Future[Snapshot], Condition]] = {}
        self._answers: OrderedDict[str, Snapshot] = OrderedDict()
        self._answers_lock = threading.Lock()
        self._last_kept = 0.0

    def start(self) -> None:
        self._loop = asyncio.get_running_loop()
        self.runner.start()
        self._drop_idle_answers()

    async def state(self, job_id: str) -> JobState:
        if (run := self.runner.local(job_id)) and run.latest:
            return run.latest.state
        return await to_thread.run_sync(self.jobs.state, job_id)

    async def snapshot(self, job_id: str) -> Snapshot:
        if (run := self.runner.local(job_id)) and run.latest:
            return run.latest
        return await to_thread.run_sync(self._stored, job_id)

    async def history(self, job_id: str) -> Record:
        if run := self.runner.local(job_id):
            return run.history.to_record()
        return await to_thread.run_sync(self.jobs.history, job_id) or History().to_record()

    async def wait(self, job_id: str, seconds: float, seen: str | None = None) -> Snapshot:
        """The job once it has ended, or has a revision other than `seen`, or after `seconds`."""

        def enough(state: JobState) -> bool:
            return bool(state.finished) or seen not in (None, state.revision)

        limit = time.monotonic() + seconds
        with self._listening(job_id, enough) as news:
            while (left := limit - time.monotonic()) > 0 and not self.closing:
                if enough(await self.state(job_id)):
                    break
                poll = _POLL_HERE if self.runner.local(job_id) else _POLL_ELSEWHERE
                await asyncio.wait([news], timeout=min(left, poll))
                if news.done():
                    return news.result()
        return await self.snapshot(job_id)

    @contextmanager
    def _listening(self, job_id: str, enough: Condition) -> Iterator[asyncio.Future[Snapshot]]:
        news: asyncio.Future[Snapshot] = asyncio.Future()
        self._listeners.setdefault(job_id, {})[news] = enough
        try:
            yield news
        finally:
            del self._listeners[job_id][news]
            if not self._listeners[job_id]:
                del self._listeners[job_id]

    def _published(self, snapshot: Snapshot) -> None:
        if self._loop and snapshot.state.id in self._listeners and not self.closing:
            self._loop.call_soon_threadsafe(self._wake, snapshot)
        if snapshot.state.finished:
            self._keep(snapshot)
            self.metrics.count_job(snapshot.answer, snapshot.state)

    def _wake(self, snapshot: Snapshot) -> None:
        for news, enough in self._listeners.get(snapshot.state.id, {}).items():
            if enough(snapshot.state) and not news.done():
                news.set_result(snapshot)

    def _stored(self, job_id: str) -> Snapshot:
        kept = self._answers.get(job_id)
        if kept is None or kept.state.revision != self.jobs.state(job_id).revision:
            kept = Snapshot(*self.jobs.answer(job_id))
        self._keep(kept)
        return kept

    def _keep(self, snapshot: Snapshot) -> None:
        with self._answers_lock:
            self._last_kept = time.monotonic()
            self._answers[snapshot.state.id] = snapshot
            self._answers.move_to_end(snapshot.state.id)
            if len(self._answers) > _ANSWERS_KEPT:
                self._answers.popitem(last=False)

    def _drop_idle_answers(self) -> None:
        with self._answers_lock:
            if time.monotonic() > self._last_kept + _ANSWER_SECONDS:
                self._answers.clear()
        asyncio.get_running_loop().call_later(_ANSWER_SECONDS, self._drop_idle_answers)
