"""A process that keeps some workers running.

It loads the kernels once and then forks, so workers share that memory and one that dies is back
within milliseconds. It has no threads, which is what makes forking safe.
"""

import gc
import logging
import os
import secrets
import signal
import socket
import time
from contextlib import suppress
from typing import NoReturn

from redis import RedisError

from subcensus.jit.cache import cache_folder
from subcensus_workers.connection import connect, without_secrets
from subcensus_workers.dispatch_state import retire
from subcensus_workers.exit_with_parent import exit_with_parent
from subcensus_workers.shared_cache import Folder, fingerprint
from subcensus_workers.warmup import warm_all
from subcensus_workers.worker import TaskWorker

log = logging.getLogger("subcensus.worker")

_LOOK_INTERVAL = 0.05
_RESTART_INTERVAL = 0.25  # keeps workers that die at once from using up the machine
_TRIM_INTERVAL = 30.0
_STOP_SIGNALS = {signal.SIGTERM, signal.SIGINT}


class Pool:
    def __init__(self, url: str, size: int, cache_bytes: int) -> None:
        self._url = url
        self._size = size
        self._redis = connect(url)
        self._folder = Folder(cache_folder() / "graphs", cache_bytes)
        self._names: dict[int, str] = {}  # by process id
        self._stopping = False

    def run(self) -> None:
        """Until SIGTERM or SIGINT."""
        warm_all()
        fingerprint()  # read once, before the workers are forked
        gc.freeze()  # or the collector would touch, and so copy, every shared page
        for number in _STOP_SIGNALS:
            signal.signal(number, self._stop)
        log.info("workers: %d, Redis: %s", self._size, without_secrets(self._url))
        next_start = next_trim = 0.0
        try:
            while not self._stopping:
                self._note_deaths()
                now = time.monotonic()
                if len(self._names) < self._size and now >= next_start:
                    next_start = now + _RESTART_INTERVAL
                    self._fill()
                if now >= next_trim:
                    next_trim = now + _TRIM_INTERVAL
                    self._folder.trim()
                time.sleep(_LOOK_INTERVAL)
        finally:
            self._end_all()

    def _stop(self, _number: int, _frame: object) -> None:
        self._stopping = True

    def _fill(self) -> None:
        parent = os.getpid()
        while len(self._names) < self._size:
            name = f"{socket.gethostname()}.{secrets.token_hex(4)}"
            if pid := os.fork():
                self._names[pid] = name
            else:
                self._become_worker(parent, name)

    def _become_worker(self, parent: int, name: str) -> NoReturn:
        try:
            exit_with_parent(parent)
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the pool as well
            TaskWorker(connect(self._url), name, self._folder).work()
        except BaseException:
            log.exception("worker %s failed", name)
        finally:
            os._exit(1)

    def _note_deaths(self) -> None:
        for pid in list(self._names):
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                name, code = self._names.pop(pid), os.waitstatus_to_exitcode(status)
                cause = signal.strsignal(-code) if code < 0 else f"exit status {code}"
                log.warning("worker %s ended (%s); starting another", name, cause)
                with suppress(RedisError):
                    retire(self._redis, name, crashed=code != -signal.SIGTERM)

    def _end_all(self) -> None:
        # A worker holds nothing that needs saving, and only this signal ends a frozen one.
        for pid in self._names:
            os.kill(pid, signal.SIGKILL)
        for pid in self._names:
            os.waitpid(pid, 0)
        with suppress(RedisError):
            for name in self._names.values():
                retire(self._redis, name, crashed=False)
        self._folder.trim()
