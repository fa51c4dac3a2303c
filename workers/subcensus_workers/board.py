"""The workers' side of the board in Redis on which tasks are handed out.

Each job has an RQ queue. A worker takes from the job that has had the least work, and is noted as
running that task in the same step, so a task is always queued, running, finished or provably lost.
"""

import json
from typing import Any, NamedTuple

from redis import Redis

from subcensus.records import Record
from subcensus_workers.connection import Script

SILENCE = 0.8  # seconds without a heartbeat after which a worker's task is given to another
DEATH = 10  # and after which it is taken for dead, not just slow
_FORGOTTEN = 30  # seconds of silence after which a worker is no longer listed
_LEAST_CREDIT = 0.2  # seconds a worker by which a new job may run ahead of the others

LUA = f"""
local SILENCE, DEATH = {SILENCE}, {DEATH}
local function live_workers() return call('ZCOUNT', BEATS, now() - SILENCE, '+inf') end
-- The patience of the least patient other job; false if there is none.
local function others_patience(job)
    local first = call('ZRANGE', PATIENCE, 0, 1, 'WITHSCORES')
    return (first[1] ~= job and first[2]) or first[4] or false
end
local function forget(worker)
    call('ZREM', BEATS, worker)
    call('HDEL', ROSTER, worker)
    call('HDEL', RUNNING, worker)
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
local worker = ARGV[1]
volatile()
call('ZADD', BEATS, now(), worker)
call('HDEL', RUNNING, worker)
for _, job in ipairs(call('ZRANGE', TURNS, 0, -1)) do
    durable()
    local ticket = call('LPOP', queue(job))
    if ticket then
        local fields = call('HGETALL', queued_task(ticket))
        call('DEL', queued_task(ticket))
        volatile()
        call('HSET', RUNNING, worker, ticket)
        return {job, ticket, fields, others_patience(job)}
    end
end
""",
)

_DELIVER = Script(
    LUA,
    f"""
local worker, job, seconds, outcome = ARGV[1], ARGV[2], tonumber(ARGV[3]), ARGV[4]
volatile()
call('HDEL', RUNNING, worker)
local had = call('ZSCORE', TURNS, job)
if not had then return end
-- A job that is new, or could not use its share, catches up on only a little of what it missed.
local most = call('ZRANGE', TURNS, -1, -1, 'WITHSCORES')[2]
local credit = math.max({_LEAST_CREDIT}, seconds) * live_workers()
call('ZADD', TURNS, math.max(tonumber(had), most - credit) + seconds, job)
if outcome ~= '' then
    call('RPUSH', outcomes(job), outcome)
    call('PUBLISH', outcomes(job), '')
end
""",
)

_BEAT = Script(
    LUA,
    """
local worker, description, job = ARGV[1], ARGV[2], ARGV[3]
forget_silent()
volatile()
call('ZADD', BEATS, now(), worker)
call('HSET', ROSTER, worker, description)
return {call('ZSCORE', TURNS, job), others_patience(job)}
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
    call('HDEL', ROSTER, worker)
else
    forget(worker)
end
""",
)

_ROSTER = Script(
    LUA,
    """
forget_silent()
local rows, time = {}, now()
for _, worker in ipairs(call('HKEYS', ROSTER)) do
    local silent = time - (call('ZSCORE', BEATS, worker) or 0)
    rows[#rows + 1] =
        {worker, call('HGET', ROSTER, worker), tostring(silent), call('HGET', RUNNING, worker)}
end
return rows
""",
)


class Taken(NamedTuple):
    job_id: str
    ticket: str
    fields: dict[bytes, bytes]  # of RQ's job
    patience: float  # of the least patient other job


def take(redis: Redis, worker: str) -> Taken | None:
    if not (taken := _TAKE(redis, worker)):
        return None
    job_id, ticket, flat, patience = taken
    fields = dict(zip(flat[::2], flat[1::2], strict=True))
    return Taken(job_id.decode(), ticket.decode(), fields, float(patience or "inf"))


def deliver(redis: Redis, worker: str, job_id: str, seconds: float, outcome: bytes) -> None:
    """Charge the job for the seconds, and pass on the outcome unless it is empty."""
    _DELIVER(redis, worker, job_id, seconds, outcome)


def beat(redis: Redis, worker: str, description: Record, job_id: str) -> tuple[bool, float]:
    """Whether the job still wants work, and the patience of the least patient other job."""
    had, patience = _BEAT(redis, worker, json.dumps(description), job_id)
    return had is not None, float(patience or "inf")


def retire(redis: Redis, worker: str, *, crashed: bool) -> None:
    """Say that a worker has ended, so that nobody has to wait for its silence."""
    _RETIRE(redis, worker, int(crashed))


def roster(redis: Redis) -> list[Record]:
    return sorted((_row(*row) for row in _ROSTER(redis)), key=lambda row: row["name"])


def _row(name: bytes, description: bytes, silent: bytes, ticket: Any) -> Record:
    state = "silent" if float(silent) > SILENCE else "busy" if ticket else "idle"
    return json.loads(description) | {
        "name": name.decode(),
        "state": state,
        "job_id": ticket.decode().partition("-")[0] if ticket else None,
        "silent_for": max(float(silent), 0.0),
    }
