"""Reaching Redis, and running Lua on it."""

import hashlib
from typing import Any
from urllib.parse import urlsplit

from redis import Redis
from redis.client import Pipeline
from redis.exceptions import AuthenticationError, NoScriptError, RedisError

from subcensus.errors import InputError
from subcensus_workers import keys

_TIMEOUT = 3.0  # seconds of silence after which Redis counts as away
_MOST_CONNECTIONS = 10_000  # each live job holds two

_PRELUDE = """
local call = redis.call
-- Every time is Redis's, since hosts' clocks differ.
local function now()
    local time = call('TIME')
    return time[1] + time[2] / 1e6
end
-- Writes that follow stay out of the append-only file: they are made again if they are lost.
local function volatile() redis.set_repl(redis.REPL_NONE) end
local function durable() redis.set_repl(redis.REPL_ALL) end
"""


def connect(url: str) -> Redis:
    """A client that connects on first use, and again after a break. It repeats no command."""
    try:
        return Redis.from_url(
            url,
            protocol=2,
            socket_timeout=_TIMEOUT,
            socket_connect_timeout=_TIMEOUT,
            max_connections=_MOST_CONNECTIONS,
        )
    except ValueError:
        # The cause is left out because it may quote the password.
        raise InputError(
            "the Redis URL cannot be read; write redis://:PASSWORD@HOST:6379/0, rediss://... or "
            "unix:///PATH, with special characters of the password percent-encoded",
            field="redis",
        ) from None


def check_password(url: str) -> None:
    """A Redis that is away may come up later, but a wrong password stays wrong."""
    try:
        with connect(url) as redis:
            redis.ping()
    except AuthenticationError:
        raise InputError(
            f"{without_secrets(url)} wants another password; give it in the URL, as "
            "redis://:PASSWORD@HOST:6379",
            field="redis",
        ) from None
    except RedisError:
        pass


def without_secrets(url: str) -> str:
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


class Script:
    """Lua that Redis runs as one step. It can use the names of `keys.LUA` and of the prelude."""

    def __init__(self, *parts: str) -> None:
        self._source = "".join([keys.LUA, _PRELUDE, *parts])
        self._digest = hashlib.sha1(self._source.encode(), usedforsecurity=False).hexdigest()

    def __call__(self, redis: Redis, *arguments: Any) -> Any:
        try:
            return redis.evalsha(self._digest, 0, *arguments)
        except NoScriptError:
            return redis.eval(self._source, 0, *arguments)

    def add_to(self, pipeline: Pipeline, *arguments: Any) -> None:
        """Sends the source itself, because a pipeline cannot try again half-way."""
        pipeline.eval(self._source, 0, *arguments)
