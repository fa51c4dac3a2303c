"""The master's side of `subcensus_workers.dispatch_state`, through which tasks are handed out."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from redis import Redis
from rq import Queue

from subcensus.engine.task import Task
from subcensus.engine.timer import Signal
from subcensus_app.errors import LeaseLostError
from subcensus_app.store import layout
from subcensus_app.store.job_state import Lease
from subcensus_workers import dispatch_state, keys
from subcensus_workers.connection import Script
from subcensus_workers.rq_internals import open_queue
from subcensus_workers.task import TASK_FUNCTION

_LUA = """
local function send(worker, order)
    call('RPUSH', mailbox(worker), order)
    call('EXPIRE', mailbox(worker), DEATH)
end
-- The job's tasks in RUNNING or in PAUSED, each as {RQ id, worker}.
local function tasks_in(hash, job)
    local entries, tasks = call('HGETALL', hash), {}
    for i = 1, #entries, 2 do
        for id, its_job in string.gmatch(entries[i + 1], '((%w+)%-%S+)') do
            if its_job == job then table.insert(tasks, {id, entries[i]}) end
        end
    end
    return tasks
end
"""


def _script(body: str) -> Script:
    return Script(layout.LUA, dispatch_state.LUA, _LUA, body)


_WAKE_WORKERS = _script("""
local job, tasks = ARGV[1], tonumber(ARGV[2])
-- A master that was frozen may add tasks to a job that has ended since.
if not call('ZSCORE', LEASES, job) then return stop_dispatch(job) end
volatile()
for _ = 1, math.min(tasks, call('ZCARD', BEATS) - call('LLEN', WAKE_UPS)) do
    call('RPUSH', WAKE_UPS, '')
end
""")

_ORDER = _script(f"""
local job, signal, wanted = ARGV[1], ARGV[2], {{}}
for i = 3, #ARGV do
    local id = ARGV[i]
    wanted[id] = true
    if call('EXISTS', rq_job(id)) == 1 then
        if signal == '{Signal.HURRY.value}' then
            call('HSET', rq_job(id), '{keys.HURRIED}', 1)
        else
            call('LREM', queue(job), 0, id)
            call('DEL', rq_job(id))
        end
    end
end
volatile()
for _, hash in ipairs({{RUNNING, PAUSED}}) do
    for _, task in ipairs(tasks_in(hash, job)) do
        if wanted[task[1]] then send(task[2], signal .. ' ' .. task[1]) end
    end
end
""")

_READ_STATE = _script("""
local job, owner, max_wait = unpack(ARGV)
if not owns(job, owner) then return false end
volatile()
call('ZADD', MAX_WAITS, max_wait, job)
if call('ZADD', WORK, 'NX', 0, job) == 1 then
    -- The job is new. An early heartbeat tells each busy worker how long it can wait.
    for _, worker in ipairs(call('HKEYS', RUNNING)) do send(worker, '') end
end
local held, cut_off, time = call('LRANGE', queue(job), 0, -1), {}, now()
local function silence(worker) return time - (call('ZSCORE', BEATS, worker) or 0) end
for _, hash in ipairs({RUNNING, PAUSED}) do
    for _, task in ipairs(tasks_in(hash, job)) do
        if silence(task[2]) <= SILENCE then table.insert(held, task[1])
        -- A paused task is lost with its worker too, but it cannot have been the cause.
        elseif hash == RUNNING then table.insert(cut_off, task) end
    end
end
local revived, dead = {}, {}
for i = 4, #ARGV do
    local quiet = silence(ARGV[i])
    if quiet <= SILENCE then table.insert(revived, ARGV[i]) end
    if quiet >= DEATH then table.insert(dead, ARGV[i]) end
end
return {live_workers(), call('ZCARD', WORK), others_max_wait(job), held, cut_off, revived, dead,
    call('LLEN', outcomes(job))}
""")


class DispatchState(NamedTuple):
    """The workers and one job's tasks, at one instant."""

    workers: int
    jobs: int
    others_max_wait: float  # seconds that every other job can wait for a worker
    held: set[str]  # the ids of tasks that are queued, or running or paused on a live worker
    cut_off: list[tuple[str, str]]  # (task id, worker): the worker fell silent while it ran that
    revived: set[str]  # of the silent workers that were asked about, those that are heard again
    dead: set[str]  # and those that are known to have died, or have long been silent
    finished: int  # outcomes that wait to be read


class Dispatch:
    """Queues one job's tasks and reads their outcomes. Every method may raise RedisError."""

    def __init__(self, redis: Redis, lease: Lease, graph_id: str) -> None:
        self._redis = redis
        self._lease = lease
        self._graph_id = graph_id
        self._outcomes = keys.outcomes(lease.job_id)
        self._news = redis.pubsub()
        self._queue = open_queue(redis, keys.queue_name(lease.job_id))

    def close(self) -> None:
        self._news.close()

    def enqueue(self, tasks: Sequence[Task], *, first: bool = False) -> None:
        entries = [
            Queue.prepare_data(
                TASK_FUNCTION,
                [self._graph_id, task.to_json()],
                job_id=keys.rq_id(self._lease.job_id, task.id),
                description=task.routine,
                at_front=first,
            )
            for task in (tasks[::-1] if first else tasks)
        ]
        pipeline = self._redis.pipeline()
        self._queue.enqueue_many(entries, pipeline)
        _WAKE_WORKERS.add_to(pipeline, self._lease.job_id, len(tasks))
        pipeline.execute()

    def order(self, signal: Signal, task_ids: Collection[str]) -> None:
        job_id = self._lease.job_id
        _ORDER(self._redis, job_id, signal.value, *(keys.rq_id(job_id, one) for one in task_ids))

    def read_state(self, max_wait: float, silent_workers: Collection[str]) -> DispatchState:
        """This also offers the job to the workers, at first and after a restart of Redis."""
        if not self._news.subscribed:
            self._news.subscribe(self._outcomes)
        if not (reply := _READ_STATE(self._redis, *self._lease, max_wait, *silent_workers)):
            raise LeaseLostError
        workers, jobs, others, held, cut_off, revived, dead, finished = reply
        return DispatchState(
            workers,
            jobs,
            float(others or "inf"),
            {*map(_task_id, held)},
            [(_task_id(rq_id), worker.decode()) for rq_id, worker in cut_off],
            {worker.decode() for worker in revived},
            {worker.decode() for worker in dead},
            finished,
        )

    def wait(self, timeout: float) -> int:
        """Wait for outcomes and count them. BLPOP would not do: its timeout can be 0.1 s late."""
        count = 0
        while self._news.get_message(timeout=0 if count else timeout):
            count += 1
        return count

    def outcomes(self, count: int) -> list[bytes]:
        return self._redis.execute_command("LPOP", self._outcomes, count) or []


def _task_id(rq_id: bytes) -> str:
    return rq_id.decode().partition("-")[2]
