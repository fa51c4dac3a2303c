"""Which master runs which job. A job whose master stops renewing its lease gets another."""

import secrets
from collections.abc import Collection
from typing import NamedTuple

from redis import Redis

from subcensus_app.store import layout
from subcensus_app.store.job_state import Lease
from subcensus_workers import dispatch_state
from subcensus_workers.connection import Script

LEASE_SECONDS = 2.0

_RENEW = Script(
    layout.LUA,
    dispatch_state.LUA,
    f"""
local adopter, time = ARGV[1], now()
local lost, cancelled, adopted = {{}}, {{}}, {{}}
volatile()
for i = 2, #ARGV, 2 do
    local job = ARGV[i]
    if owns(job, ARGV[i + 1]) then
        call('ZADD', LEASES, time + {LEASE_SECONDS}, job)
        if call('HEXISTS', job_key(job), 'cancel') == 1 then table.insert(cancelled, job) end
    else
        table.insert(lost, job)
    end
end
durable()
for _, job in ipairs(call('ZRANGEBYSCORE', LEASES, '-inf', time)) do
    call('ZADD', LEASES, time + {LEASE_SECONDS}, job)
    call('HSET', job_key(job), 'owner', adopter)
    call('HINCRBY', job_key(job), 'adoptions', 1)
    clear_queue(job)
    table.insert(adopted, job)
end
return {{lost, cancelled, adopted, live_workers()}}
""",
)

_RELEASE = Script(
    layout.LUA,
    """
local job, owner = unpack(ARGV)
if owns(job, owner) then
    call('HDEL', job_key(job), 'owner')
    call('ZADD', LEASES, 0, job)
    stop_dispatch(job)
end
""",
)


class Renewal(NamedTuple):
    lost: list[str]
    cancelled: list[str]
    adopted: list[Lease]
    workers: int


def new_owner() -> str:
    return secrets.token_hex(8)


def renew(redis: Redis, leases: Collection[Lease]) -> Renewal:
    """Keep these leases, and take up every job that has no master."""
    adopter = new_owner()
    *lists, workers = _RENEW(redis, adopter, *(part for lease in leases for part in lease))
    lost, cancelled, adopted = ([job_id.decode() for job_id in ids] for ids in lists)
    return Renewal(lost, cancelled, [Lease(job_id, adopter) for job_id in adopted], workers)


def release(redis: Redis, lease: Lease) -> None:
    """Let the next master have the job at once."""
    _RELEASE(redis, *lease)
