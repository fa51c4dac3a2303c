"""The workers' side of the state in Redis through which tasks are handed out.

Each job has an RQ queue. A worker takes a task of the job that has had the least work, and Redis
notes that in the same step. So a task is always queued, running, paused, finished or provably lost.
"""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from redis import Redis

from subcensus.records import Record
from subcensus_workers.connection import Script

# Seconds between a worker's heartbeats. Whatever waits for Redis also tries again this often.
HEARTBEAT = 0.2
SILENCE = 4 * HEARTBEAT  # a busy host may delay a few beats; after more, the tasks are run again
DEATH = 10  # seconds of silence after which a worker counts as dead, and not just slow
_FORGOTTEN = 30  # seconds for which a silent worker stays listed, so that its death is seen
_LEAST_CREDIT = 0.2  # seconds on each worker for which a new job goes first, to get an estimate

LUA = f"""
local SILENCE, DEATH = {SILENCE}, {DEATH}
local function live_workers() return call('ZCOUNT', BEATS, now() - SILENCE, '+inf') end
-- The seconds that every other job can wait for a worker; false if there is no other job.
local function others_max_wait(job)
    local first = call('ZRANGE', MAX_WAITS, 0, 1, 'WITHSCORES')
    return (first[1] ~= job and first[2]) or first[4] or false
end
local function note_between_tasks(worker, paused)
    call('HDEL', RUNNING, worker)
    if paused == '' then call('HDEL', PAUSED, worker) else call('HSET', PAUSED, worker, paused) end
end
local function forget(worker)
    note_between_tasks(worker, '')
    call('ZREM', BEATS, worker)
    call('HDEL', WORKERS, worker)
    call('DEL', mailbox(worker))
end
local function forget_silent()
    for _, worker in ipairs(call('ZRANGEBYSCORE', BEATS, '-inf', now() - {_FORGOTTEN})) do
        forget(worker)
    end
end
"""

_TAKE = Script(
    LUA,
    """
local worker, paused, paused_of = ARGV[1], ARGV[2], {}
for id, job in string.gmatch(paused, '((%w+)%-%S+)') do paused_of[job] = id end
volatile()
call('ZADD', BEATS, now(), worker)
note_between_tasks(worker, paused)
durable()
for _, job in ipairs(call('ZRANGE', WORK, 0, -1)) do
    local id, fields = paused_of[job] or call('LPOP', queue(job)), {}
    if id then
        if not paused_of[job] then
            fields = call('HGETALL', rq_job(id))
            call('DEL', rq_job(id))
        end
        volatile()
        call('HSET', RUNNING, worker, id)
        return {job, id, fields, others_max_wait(job)}
    end
end
""",
)

_DELIVER = Script(
    LUA,
    f"""
local worker, paused, job, seconds, outcome = unpack(ARGV)
volatile()
note_between_tasks(worker, paused)
local had = call('ZSCORE', WORK, job)
if not had then return end
-- A job that is new, or could not use its share, catches up on only a little of what it missed.
local most = call('ZRANGE', WORK, -1, -1, 'WITHSCORES')[2]
local credit = math.max({_LEAST_CREDIT}, tonumber(seconds)) * live_workers()
call('ZADD', WORK, math.max(tonumber(had), most - credit) + seconds, job)
if outcome ~= '' then
    call('RPUSH', outcomes(job), outcome)
    call('PUBLISH', outcomes(job), '')
end
""",
)

_BEAT = Script(
    LUA,
    """
local worker, description, replies = ARGV[1], ARGV[2], {}
forget_silent()
volatile()
call('ZADD', BEATS, now(), worker)
call('HSET', WORKERS, worker, description)
for i = 3, #ARGV do replies[i - 2] = {call('ZSCORE', WORK, ARGV[i]), others_max_wait(ARGV[i])} end
return replies
""",
)

_RETIRE = Script(
    LUA,
    """
local worker, crashed = ARGV[1], ARGV[2] == '1'
if crashed and call('HEXISTS', RUNNING, worker) == 1 then
    -- It stays noted as running its task, so that the master knows which task it died of.
    volatile()
    call('ZADD', BEATS, now() - DEATH, worker)
    call('HDEL', WORKERS, worker)
else
    forget(worker)
end
""",
)

_LIST_WORKERS = Script(
    LUA,
    """
forget_silent()
local rows, time = {}, now()
for _, worker in ipairs(call('HKEYS', WORKERS)) do
    local silent = time - (call('ZSCORE', BEATS, worker) or 0)
    rows[#rows + 1] =
        {worker, call('HGET', WORKERS, worker), tostring(silent), call('HGET', RUNNING, worker)}
end
return rows
""",
)


class Taken(NamedTuple):
    job_id: str
    rq_id: str
    fields: dict[bytes, bytes]  # of RQ's job; empty if the task is a paused one
    others_max_wait: float


def take(redis: Redis, worker: str, paused: Iterable[str]) -> Taken | None:
    """Choose the next task. One of `paused`, which are RQ ids, comes before its job's queue."""
    if not (taken := _TAKE(redis, worker, " ".join(paused))):
        return None
    job_id, rq_id, flat, max_wait = taken
    fields = dict(zip(flat[::2], flat[1::2], strict=True))
    return Taken(job_id.decode(), rq_id.decode(), fields, float(max_wait or "inf"))


def deliver(
    redis: Redis, worker: str, paused: Iterable[str], job_id: str, seconds: float, outcome: bytes
) -> None:
    """Charge the job for the seconds, and pass on the outcome unless it is empty."""
    _DELIVER(redis, worker, " ".join(paused), job_id, seconds, outcome)


def beat(
    redis: Redis, worker: str, description: Record, job_ids: Iterable[str]
) -> list[tuple[bool, float]]:
    """For each job: whether it still wants work, and how long the other jobs can wait."""
    replies = _BEAT(redis, worker, json.dumps(description), *job_ids)
    return [(had is not None, float(max_wait or "inf")) for had, max_wait in replies]


def retire(redis: Redis, worker: str, *, crashed: bool) -> None:
    """Say that a worker has ended, so that nobody has to wait for its silence."""
    _RETIRE(redis, worker, int(crashed))


def list_workers(redis: Redis) -> list[Record]:
    return sorted((_row(*row) for row in _LIST_WORKERS(redis)), key=lambda row: row["name"])


def _row(name: bytes, description: bytes, silent: bytes, rq_id: Any) -> Record:
    state = "silent" if float(silent) > SILENCE else "busy" if rq_id else "idle"
    return json.loads(description) | {
        "name": name.decode(),
        "state": state,
        "job_id": rq_id.decode().partition("-")[0] if rq_id else None,
        "silent_for": max(float(silent), 0.0),
    }
