"""Serving the application until a signal ends it."""

import asyncio
import gc
import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

import uvicorn
from anyio import to_thread
from redis import RedisError

from subcensus.readers.load import read_graph
from subcensus_app.factory import create_app
from subcensus_app.service import Service
from subcensus_app.settings import Settings
from subcensus_workers.dispatch_state import list_workers
from subcensus_workers.warmup import warm_all

# A master that wakes waits this long for each busy thread ahead of it; the default is 5 ms.
_SWITCH_INTERVAL = 0.001
_SHUTDOWN_WAIT = 2  # seconds for requests that are under way
_KEEP_ALIVE = 75  # seconds; longer than clients and proxies keep theirs
_WORKER_WAIT = 60.0
_LOOK_INTERVAL = 0.05


def run_api(
    settings: Settings,
    redis_url: str,
    listener: socket.socket,
    workers: int,
    announce: Callable[[], None],
) -> None:
    """`announce` is called when requests are served and this many workers are there."""
    warm_all()
    for directed in (False, True):
        read_graph(b"1 2\n2 3\n", directed=directed)
        read_graph(b"a b\nb c\n", directed=directed)
    service = Service(settings, redis_url)
    config = uvicorn.Config(
        create_app(service),
        log_config=None,
        access_log=False,
        ws="none",
        proxy_headers=False,
        timeout_keep_alive=_KEEP_ALIVE,
        timeout_graceful_shutdown=_SHUTDOWN_WAIT,
    )
    sys.setswitchinterval(_SWITCH_INTERVAL)
    gc.collect()
    gc.freeze()  # a full collection of Numba's objects would stop every master for 0.1 s or more
    _Server(config, service, workers, announce).run([listener])


class _Server(uvicorn.Server):
    def __init__(
        self, config: uvicorn.Config, service: Service, workers: int, announce: Callable[[], None]
    ) -> None:
        super().__init__(config)
        self._service = service
        self._workers = workers
        self._announce = announce

    async def main_loop(self) -> None:
        announcing = asyncio.create_task(self._announce_when_ready())
        await super().main_loop()
        announcing.cancel()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._service.closing = self.should_exit = True

    async def _announce_when_ready(self) -> None:
        limit = time.monotonic() + _WORKER_WAIT
        while self._workers and time.monotonic() < limit:
            with suppress(RedisError):
                listed = await to_thread.run_sync(list_workers, self._service.redis)
                if sum(worker["state"] != "silent" for worker in listed) >= self._workers:
                    break
            await asyncio.sleep(_LOOK_INTERVAL)
        self._announce()
