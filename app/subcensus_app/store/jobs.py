"""Stored jobs: a hash each, with the latest answer and checkpoint beside it.

Interim answers stay out of the append-only file, except those that come with a checkpoint.
"""

import json
import secrets
from dataclasses import replace
from typing import Any, NamedTuple

from redis import Redis

from subcensus.engine.answer import Answer, Status
from subcensus.errors import InputError
from subcensus.jobs.kinds import answer_from_record
from subcensus.options.checked import Options
from subcensus.records import Record, pieces, unpack
from subcensus_app.errors import BusyError, LeaseLostError, NotFoundError
from subcensus_app.settings import Settings
from subcensus_app.store import blobs, layout
from subcensus_app.store.graphs import StoredGraph, no_such_graph
from subcensus_app.store.job_state import FIELDS, JobState, Lease, Repeat
from subcensus_app.store.leases import LEASE_SECONDS
from subcensus_workers.connection import Script

_REMOVAL_BATCH = 500

_LUA = """
local function answer_key(job) return job_key(job) .. ':answer' end
local function checkpoint_key(job) return job_key(job) .. ':checkpoint' end
local function remove(job)
    local digest = call('HGET', job_key(job), 'request')
    if digest then call('DEL', request_key(digest)) end
    call('UNLINK', job_key(job), answer_key(job), checkpoint_key(job))
    call('ZREM', LEASES, job)
    call('ZREM', JOB_EXPIRY, job)
    stop_dispatch(job)
    return call('ZREM', JOBS, job)
end
"""


def _script(body: str) -> Script:
    return Script(layout.LUA, blobs.LUA, _LUA, body)


_CREATE = _script(f"""
local job, owner, graph, description, revision, overview, staged, digest, content, most =
    unpack(ARGV)
local answer, refusal = whole(staged), nil
if digest ~= '' and call('EXISTS', request_key(digest)) == 1 then refusal = 'repeated'
elseif call('EXISTS', graph_chunks(graph)) == 0 then refusal = 'no graph'
elseif call('ZCARD', LEASES) >= tonumber(most) then refusal = 'busy' end
if refusal then
    call('UNLINK', answer)
    return refusal
end
local time = string.format('%.6f', now())
install(answer, answer_key(job))
call('HSET', job_key(job), 'description', description, 'created', time, 'graph', graph,
    'owner', owner, 'revision', revision, 'overview', overview)
if digest ~= '' then
    call('SET', request_key(digest), job .. ' ' .. content)
    call('HSET', job_key(job), 'request', digest)
end
call('ZADD', JOBS, time, job)
call('ZADD', LEASES, time + {LEASE_SECONDS}, job)
return time
""")

_SAVE = _script("""
local job, owner, revision, overview, staged, history, checkpoint, keep_job, keep_graph =
    unpack(ARGV)
local answer = whole(staged)
checkpoint = checkpoint ~= '' and whole(checkpoint)
if not owns(job, owner) then
    call('UNLINK', answer, checkpoint or answer)
    return false
end
if history == '' then volatile() else call('HSET', job_key(job), 'history', history) end
install(answer, answer_key(job))
call('HSET', job_key(job), 'revision', revision, 'overview', overview)
if checkpoint then
    install(checkpoint, checkpoint_key(job))
    call('HDEL', job_key(job), 'adoptions')
end
local time = string.format('%.6f', now())
if keep_job then
    call('HSET', job_key(job), 'finished', time)
    call('HDEL', job_key(job), 'owner')
    call('UNLINK', checkpoint_key(job))
    call('ZREM', LEASES, job)
    call('ZADD', JOB_EXPIRY, time + keep_job, job)
    call('ZADD', GRAPH_EXPIRY, 'XX', time + keep_graph, call('HGET', job_key(job), 'graph'))
    stop_dispatch(job)
end
return time
""")

_CANCEL = _script("""
if call('ZSCORE', LEASES, ARGV[1]) then call('HSET', job_key(ARGV[1]), 'cancel', 1) end
""")

_DELETE = _script("return remove(ARGV[1])")

_REMOVE_EXPIRED = _script(f"""
local due = call('ZRANGEBYSCORE', JOB_EXPIRY, '-inf', now(), 'LIMIT', 0, {_REMOVAL_BATCH})
for _, job in ipairs(due) do remove(job) end
""")


class RecoveryState(NamedTuple):
    """What a job's last master left."""

    checkpoint: Record | None
    elapsed: float
    cancelled: bool
    adoptions: int  # since the last checkpoint


class JobStore:
    def __init__(self, redis: Redis, settings: Settings) -> None:
        self._redis = redis
        self._settings = settings

    def create(
        self, lease: Lease, options: Options, graph: StoredGraph, answer: Answer, repeat: Repeat
    ) -> JobState | None:
        """None if the idempotency key already has a job."""
        description = {
            "version": layout.VERSION,
            "options": options.to_record(),
            "graph_id": graph.id,
            "filename": graph.filename,
        }
        revision, overview, most = _new_revision(), answer.overview(), self._settings.max_jobs
        pipeline = self._redis.pipeline(transaction=False)
        staged = blobs.stage(pipeline, pieces(answer.to_record()))
        texts = json.dumps(description), revision, json.dumps(overview)
        _CREATE.add_to(pipeline, *lease, graph.id, *texts, staged, *repeat, most)
        reply = pipeline.execute()[-1]
        if reply == b"repeated":
            return None
        if reply == b"no graph":
            raise no_such_graph(graph.id)
        if reply == b"busy":
            raise BusyError(
                f"{most} jobs are live, which is the limit; try again when one has ended"
            )
        return JobState(lease.job_id, description, float(reply), None, revision, overview)

    def repeated(self, repeat: Repeat) -> str | None:
        """The id of the job that this request has already made."""
        found: Any = self._redis.get(layout.request(repeat.key)) if repeat.key else None
        if found is None:
            return None
        job_id, content = found.decode().split()
        if content != repeat.content:
            raise InputError(
                "this Idempotency-Key was used for a different request; use a new key",
                field="Idempotency-Key",
            )
        return job_id

    def save(
        self,
        lease: Lease,
        state: JobState,
        answer: Answer,
        history: Record | None = None,
        checkpoint: Record | None = None,
    ) -> JobState:
        """Durable if there is a history, which a checkpoint and a final answer must come with."""
        final = answer.status not in (Status.QUEUED, Status.RUNNING)
        revision, overview = _new_revision(), answer.overview()
        pipeline = self._redis.pipeline(transaction=False)
        staged = blobs.stage(pipeline, pieces(answer.to_record()), durable=history is not None)
        _SAVE.add_to(
            pipeline,
            *(*lease, revision, json.dumps(overview), staged),
            json.dumps(history) if history else "",
            blobs.stage(pipeline, pieces(checkpoint)) if checkpoint else "",
            *((self._settings.result_retention, self._settings.graph_retention) if final else ()),
        )
        if not (time := pipeline.execute()[-1]):
            raise LeaseLostError
        finished = float(time) if final else None
        return replace(state, finished=finished, revision=revision, overview=overview)

    def state(self, job_id: str) -> JobState:
        return _state(job_id, self._redis.hmget(_key(job_id), FIELDS))

    def answer(self, job_id: str) -> tuple[JobState, Answer]:
        key = _key(job_id)
        pipeline = self._redis.pipeline()
        pipeline.hmget(key, FIELDS)
        pipeline.lrange(f"{key}:answer", 0, -1)
        values, chunks = pipeline.execute()
        return _state(job_id, values), answer_from_record(unpack(b"".join(chunks)))

    def history(self, job_id: str) -> Record | None:
        created, history = self._redis.hmget(_key(job_id), ["created", "history"])
        if created is None:
            raise _no_such_job(job_id)
        return json.loads(history) if history else None

    def recovery_state(self, state: JobState) -> RecoveryState:
        key = _key(state.id)
        pipeline = self._redis.pipeline()
        pipeline.lrange(f"{key}:checkpoint", 0, -1)
        pipeline.hmget(key, ["cancel", "adoptions"])
        chunks, (cancel, adoptions) = pipeline.execute()
        checkpoint = unpack(b"".join(chunks)) if chunks else None
        seconds, microseconds = self._redis.time()
        elapsed = max(seconds + microseconds / 1e6 - state.created, 0.0)
        return RecoveryState(checkpoint, elapsed, bool(cancel), int(adoptions or 0))

    def page(self, limit: int, offset: int) -> tuple[int, list[JobState]]:
        """How many jobs there are, and some of them, newest first."""
        pipeline = self._redis.pipeline()
        pipeline.zcard(layout.JOBS)
        pipeline.zrevrangebyscore(layout.JOBS, "+inf", "-inf", offset, limit)
        total, found = pipeline.execute()
        ids = [job_id.decode() for job_id in found]
        for job_id in ids:
            pipeline.hmget(layout.job(job_id), FIELDS)
        rows = zip(ids, pipeline.execute(), strict=True)
        return total, [_state(job_id, values) for job_id, values in rows if values[0]]

    def counts(self) -> tuple[int, int]:
        """How many jobs are live, and how many are stored."""
        return self._redis.zcard(layout.LEASES), self._redis.zcard(layout.JOBS)

    def cancel(self, job_id: str) -> None:
        _CANCEL(self._redis, job_id)

    def delete(self, job_id: str) -> None:
        if not (job_id.isalnum() and _DELETE(self._redis, job_id)):
            raise _no_such_job(job_id)

    def remove_expired(self) -> None:
        _REMOVE_EXPIRED(self._redis)


def _new_revision() -> str:
    # Not a counter, which a restart of Redis would set back.
    return secrets.token_hex(6)


def _key(job_id: str) -> str:
    if not job_id.isalnum():
        raise _no_such_job(job_id)
    return layout.job(job_id)


def _state(job_id: str, values: list[Any]) -> JobState:
    if values[0] is None:
        raise _no_such_job(job_id)
    return JobState.from_fields(job_id, values)


def _no_such_job(job_id: str) -> NotFoundError:
    return NotFoundError(
        f"there is no job {job_id!r}; it may have expired or been deleted. GET /census lists them",
        field="id",
    )
