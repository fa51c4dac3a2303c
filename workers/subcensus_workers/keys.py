"""The names of the Redis keys that masters and workers share, for Python and for Lua."""

from subcensus import __version__
from subcensus_workers import rq_internals

PREFIX = "subcensus:"
# Only the release that made a task or an outcome can read it, so each release has its own keys.
RELEASE = f"{PREFIX}{__version__}:"

WAKE_UPS = f"{RELEASE}wake-ups"  # list: each entry wakes one idle worker
HURRIED = "hurried"  # a field that a master sets on a task that is still queued


def mailbox(worker: str) -> str:
    """A list of orders for the tasks that the worker holds."""
    return f"{RELEASE}mail:{worker}"


def queue_name(job_id: str) -> str:
    """The RQ queue of a job's tasks."""
    return f"subcensus-{__version__}-{job_id}"


def rq_id(job_id: str, task_id: str) -> str:
    """The id under which RQ holds a task."""
    return f"{job_id}-{task_id}"


def outcomes(job_id: str) -> str:
    """A list of packed outcomes, and the channel on which each is announced."""
    return f"{RELEASE}outcomes:{job_id}"


def graph_chunks(graph_id: str) -> str:
    """A list: the packed graph in pieces."""
    return f"{PREFIX}graph:{graph_id}:chunks"


LUA = f"""{rq_internals.LUA}
local PREFIX, WAKE_UPS = '{PREFIX}', '{WAKE_UPS}'
local BEATS = '{RELEASE}beats'          -- sorted set: worker, when it was last heard
local WORKERS = '{RELEASE}workers'      -- hash: worker, what it says of itself
local RUNNING = '{RELEASE}running'      -- hash: worker, the RQ id of its running task
local PAUSED = '{RELEASE}paused'        -- hash: worker, the RQ ids of its paused tasks
local WORK = '{RELEASE}work'            -- sorted set: job, seconds of work that it has had
local MAX_WAITS = '{RELEASE}max-waits'  -- sorted set: job, seconds that it can wait for a worker
local function mailbox(worker) return '{mailbox("")}' .. worker end
local function queue(job) return rq_queue('{queue_name("")}' .. job) end
local function outcomes(job) return '{outcomes("")}' .. job end
local function graph_chunks(graph) return PREFIX .. 'graph:' .. graph .. ':chunks' end
"""
