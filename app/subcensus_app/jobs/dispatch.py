"""The master's side of the board on which tasks are handed out (see `subcensus_workers.board`)."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from redis import Redis
from rq import Queue
from rq.serializers import JSONSerializer

from subcensus.engine.task import Task
from subcensus.engine.timer import Signal
from subcensus_app.errors import LeaseLostError
from subcensus_app.store import layout
from subcensus_app.store.job_state import Lease
from subcensus_workers import board, keys
from subcensus_workers.connection import Script
from subcensus_workers.task import TASK_FUNCTION
from subcensus_workers.worker import HURRIED

_MAIL_SECONDS = 10
_OLDEST_REDIS = (6, 2, 0)

_LUA = f"""
local function send(worker, order)
    call('RPUSH', mailbox(worker), order)
    call('EXPIRE', mailbox(worker), {_MAIL_SECONDS})
end
"""

_RING = Script(
    layout.LUA,
    board.LUA,
    """
local job, tasks = ARGV[1], tonumber(ARGV[2])
-- A master that was frozen may add tasks to a job that has ended since.
if not call('ZSCORE', LEASES, job) then return leave_board(job) end
volatile()
for _ = 1, math.min(tasks, call('ZCARD', BEATS) - call('LLEN', BELL)) do
    call('RPUSH', BELL, '')
end
""",
)

_ORDER = Script(
    _LUA,
    f"""
local job, signal, wanted = ARGV[1], ARGV[2], {{}}
for i = 3, #ARGV do
    local ticket = ARGV[i]
    wanted[ticket] = true
    if call('EXISTS', queued_task(ticket)) == 1 then
        if signal == '{Signal.HURRY.value}' then
            call('HSET', queued_task(ticket), '{HURRIED}', 1)
        else
            call('LREM', queue(job), 0, ticket)
            call('DEL', queued_task(ticket))
        end
    end
end
volatile()
local running = call('HGETALL', RUNNING)
for i = 1, #running, 2 do
    if wanted[running[i + 1]] then send(running[i], signal .. ' ' .. running[i + 1]) end
end
""",
)

_SURVEY = Script(
    layout.LUA,
    board.LUA,
    _LUA,
    """
local job, owner, patience = unpack(ARGV)
if not owns(job, owner) then return false end
volatile()
local joined = call('ZADD', TURNS, 'NX', 0, job) == 1
call('ZADD', PATIENCE, patience, job)
local held, dropped, time = call('LRANGE', queue(job), 0, -1), {}, now()
local function silence(worker) return time - (call('ZSCORE', BEATS, worker) or 0) end
local running = call('HGETALL', RUNNING)
for i = 1, #running, 2 do
    local worker, ticket = running[i], running[i + 1]
    if string.sub(ticket, 1, #job) ~= job then
        -- The worker's next heartbeat tells it how long this job can wait.
        if joined then send(worker, '') end
    elseif silence(worker) <= SILENCE then
        table.insert(held, ticket)
    else
        table.insert(dropped, {ticket, worker})
    end
end
local revived, dead = {}, {}
for i = 4, #ARGV do
    local quiet = silence(ARGV[i])
    if quiet <= SILENCE then table.insert(revived, ARGV[i]) end
    if quiet >= DEATH then table.insert(dead, ARGV[i]) end
end
return {live_workers(), call('ZCARD', TURNS), others_patience(job), held, dropped, revived, dead,
    call('LLEN', outcomes(job))}
""",
)


class Survey(NamedTuple):
    """The board at one instant."""

    workers: int
    jobs: int
    patience: float  # of the least patient other job
    held: set[str]  # the ids of tasks that are queued, or running on a live worker
    dropped: list[tuple[str, str]]  # the ids of tasks on silent workers, with those workers
    revived: set[str]  # the suspects that have been heard again
    dead: set[str]  # those that are known to have died, or have long been silent
    finished: int  # outcomes that wait to be read


class Dispatch:
    """One job's place on the board. Every method may raise RedisError."""

    def __init__(self, redis: Redis, lease: Lease, graph_id: str) -> None:
        self._redis = redis
        self._lease = lease
        self._graph_id = graph_id
        self._outcomes = keys.outcomes(lease.job_id)
        self._news = redis.pubsub()
        self._queue = Queue(keys.queue_name(lease.job_id), redis, serializer=JSONSerializer)
        self._queue.redis_server_version = _OLDEST_REDIS  # or RQ would ask, for every job

    def close(self) -> None:
        self._news.close()

    def enqueue(self, tasks: Sequence[Task], *, first: bool = False) -> None:
        entries = [
            Queue.prepare_data(
                TASK_FUNCTION,
                [self._graph_id, task.to_json()],
                job_id=keys.ticket(self._lease.job_id, task.id),
                description=task.routine,
                at_front=first,
            )
            for task in (tasks[::-1] if first else tasks)
        ]
        pipeline = self._redis.pipeline()
        self._queue.enqueue_many(entries, pipeline)
        _RING.add_to(pipeline, self._lease.job_id, len(tasks))
        pipeline.execute()

    def order(self, signal: Signal, task_ids: Collection[str]) -> None:
        job_id = self._lease.job_id
        _ORDER(self._redis, job_id, signal.value, *(keys.ticket(job_id, one) for one in task_ids))

    def survey(self, patience: float, suspects: Collection[str]) -> Survey:
        """This also puts the job on the board, at first and after a restart of Redis."""
        if not self._news.subscribed:
            self._news.subscribe(self._outcomes)
        if not (reply := _SURVEY(self._redis, *self._lease, patience, *suspects)):
            raise LeaseLostError
        workers, jobs, others, held, dropped, revived, dead, finished = reply
        return Survey(
            workers,
            jobs,
            float(others or "inf"),
            {*map(_task_id, held)},
            [(_task_id(ticket), worker.decode()) for ticket, worker in dropped],
            {worker.decode() for worker in revived},
            {worker.decode() for worker in dead},
            finished,
        )

    def wait(self, timeout: float) -> int:
        """How many outcomes were announced. Redis's own timeouts can be 0.1 s late."""
        count = 0
        while self._news.get_message(timeout=0 if count else timeout):
            count += 1
        return count

    def outcomes(self, count: int) -> list[bytes]:
        return self._redis.execute_command("LPOP", self._outcomes, count) or []


def _task_id(ticket: bytes) -> str:
    return ticket.decode().partition("-")[2]
