"""The names of the Redis keys that masters and workers share, for Python and for Lua."""

from subcensus import __version__

PREFIX = "subcensus:"
# A cursor means something only to the release that made it, so releases do not see each other.
RELEASE = f"{PREFIX}{__version__}:"

BELL = f"{RELEASE}bell"  # list: a token wakes one idle worker
_QUEUE_NAME = "subcensus-"


def mailbox(worker: str) -> str:
    """A list of orders for the worker's running task."""
    return f"{RELEASE}mail:{worker}"


def queue_name(job_id: str) -> str:
    """The RQ queue of a job's tasks."""
    return _QUEUE_NAME + job_id


def ticket(job_id: str, task_id: str) -> str:
    """The id under which RQ holds a task."""
    return f"{job_id}-{task_id}"


def outcomes(job_id: str) -> str:
    """A list of packed outcomes, and the channel on which each is announced."""
    return f"{PREFIX}outcomes:{job_id}"


def graph_chunks(graph_id: str) -> str:
    """A list: the packed graph in pieces."""
    return f"{PREFIX}graph:{graph_id}:chunks"


LUA = f"""
local PREFIX = '{PREFIX}'
local BELL = '{BELL}'
local BEATS = '{RELEASE}beats'        -- sorted set: worker, when it was last heard
local ROSTER = '{RELEASE}roster'      -- hash: worker, what it says of itself
local RUNNING = '{RELEASE}running'    -- hash: worker, its ticket
local TURNS = '{RELEASE}turns'        -- sorted set: job, seconds of work that it has had
local PATIENCE = '{RELEASE}patience'  -- sorted set: job, seconds that it can wait for a worker
local function mailbox(worker) return '{mailbox("")}' .. worker end
local function queue(job) return 'rq:queue:{_QUEUE_NAME}' .. job end
local function queued_task(ticket) return 'rq:job:' .. ticket end
local function outcomes(job) return '{outcomes("")}' .. job end
local function graph_chunks(graph) return PREFIX .. 'graph:' .. graph .. ':chunks' end
"""
