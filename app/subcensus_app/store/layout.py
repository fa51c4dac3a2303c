"""The names of the Redis keys that only masters use, for Python and for Lua."""

from subcensus_workers.keys import PREFIX

VERSION = 2  # of the hashes of jobs and graphs; it added types and null models

JOBS = f"{PREFIX}jobs"  # sorted set: job, when it was accepted
LEASES = f"{PREFIX}leases"  # sorted set: live job, when its master's lease runs out


def job(job_id: str) -> str:
    return f"{PREFIX}job:{job_id}"


def graph(graph_id: str) -> str:
    return f"{PREFIX}graph:{graph_id}"


def request(digest: str) -> str:
    """The job that an idempotency key made."""
    return f"{PREFIX}request:{digest}"


LUA = f"""
local JOBS, LEASES = '{JOBS}', '{LEASES}'
local JOB_EXPIRY = PREFIX .. 'job-expiry'      -- sorted set: ended job, when it is forgotten
local GRAPH_EXPIRY = PREFIX .. 'graph-expiry'  -- the same for graphs
local function job_key(job) return '{job("")}' .. job end
local function graph_key(graph) return '{graph("")}' .. graph end
local function request_key(digest) return '{request("")}' .. digest end
local function owns(job, owner) return call('HGET', job_key(job), 'owner') == owner end
local function delete_queue(key)
    for _, id in ipairs(call('LRANGE', key, 0, -1)) do call('DEL', rq_job(id)) end
    call('DEL', key)
    call('SREM', RQ_QUEUES, key)
end
local function clear_queue(job)
    delete_queue(queue(job))
    -- A job that release 0.1.0 began may still have tasks and outcomes under that release's keys.
    delete_queue(rq_queue('subcensus-' .. job))
    call('DEL', PREFIX .. 'outcomes:' .. job)
    call('ZREM', PREFIX .. '0.1.0:turns', job)
    call('ZREM', PREFIX .. '0.1.0:patience', job)
end
-- Workers take no more tasks of the job, and drop those that they hold at their next heartbeat.
local function stop_dispatch(job)
    clear_queue(job)
    call('DEL', outcomes(job))
    call('ZREM', WORK, job)
    call('ZREM', MAX_WAITS, job)
end
"""
