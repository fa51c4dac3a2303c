"""Packed records of any size, as Redis lists of chunks.

A record is first staged under a key of its own, which expires, and then renamed in one step.
Between chunks Redis serves everybody else.
"""

import secrets
from collections.abc import Iterable, Iterator

from redis.client import Pipeline

from subcensus_workers.connection import Script
from subcensus_workers.keys import PREFIX

_CHUNK = 1 << 20
_STAGE_SECONDS = 120

LUA = """
-- `staged` is "KEY CHUNKS". Raises, before any change, if a restart of Redis lost a part.
local function whole(staged)
    local key, chunks = string.match(staged, '(%S+) (%d+)')
    if call('LLEN', key) ~= tonumber(chunks) then error('a staged record is incomplete') end
    return key
end
local function install(key, target)
    call('UNLINK', target)
    call('RENAME', key, target)
    call('PERSIST', target)
end
"""

_STAGE_VOLATILE = Script(
    f"""
volatile()
call('RPUSH', ARGV[1], ARGV[2])
call('EXPIRE', ARGV[1], {_STAGE_SECONDS})
"""
)


def stage(pipeline: Pipeline, pieces: Iterable[bytes | memoryview], *, durable: bool = True) -> str:
    """Add the writes to the pipeline, and give the argument for Lua's `whole`."""
    key, count = f"{PREFIX}staged:{secrets.token_hex(8)}", 0
    for chunk in _chunks(pieces):
        if durable:
            pipeline.rpush(key, chunk)
            pipeline.expire(key, _STAGE_SECONDS)
        else:
            _STAGE_VOLATILE.add_to(pipeline, key, chunk)
        count += 1
    return f"{key} {count}"


def _chunks(pieces: Iterable[bytes | memoryview]) -> Iterator[bytes | memoryview]:
    """Small pieces are joined; large ones are cut, without copying."""
    pending = bytearray()
    for piece in pieces:
        if pending and len(pending) + len(piece) > _CHUNK:
            yield bytes(pending)
            pending.clear()
        if len(piece) <= _CHUNK:
            pending += piece
        else:
            view = memoryview(piece)
            yield from (view[start : start + _CHUNK] for start in range(0, len(view), _CHUNK))
    if pending:
        yield bytes(pending)
