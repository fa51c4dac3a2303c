"""A worker's second thread: it shows that the worker lives, and brings orders for its tasks."""

import logging
import os
import socket
import threading
import time

from redis import Redis, RedisError

from subcensus import __version__
from subcensus.engine.timer import Signal
from subcensus_workers import keys
from subcensus_workers.dispatch_state import HEARTBEAT, beat
from subcensus_workers.task import HeldTask

log = logging.getLogger("subcensus.worker")


class Heartbeat:
    def __init__(self, redis: Redis, name: str, held: dict[str, HeldTask]) -> None:
        self.tasks_done = 0
        self.busy_seconds = 0.0
        # The worker locks this from taking a task until it is in `held`, so no order is missed.
        self.taking = threading.Lock()
        self._held = held
        self._redis = redis
        self._name = name
        self._identity = {"host": socket.gethostname(), "pid": os.getpid(), "version": __version__}
        threading.Thread(target=self._run, name="heartbeat", daemon=True).start()

    def _run(self) -> None:
        away = False
        while True:
            try:
                self._beat()
                if away:
                    log.info("worker %s has reached Redis", self._name)
                away = False
                self._await_order()
            except RedisError as error:
                if not away:
                    log.warning(
                        "worker %s cannot use Redis and keeps trying: %s", self._name, error
                    )
                away = True
                time.sleep(HEARTBEAT)

    def _beat(self) -> None:
        with self.taking:
            held = self._held.copy()
        work = {"tasks_done": self.tasks_done, "busy_seconds": self.busy_seconds}
        replies = beat(self._redis, self._name, self._identity | work, held)
        for task, (wanted, others_max_wait) in zip(held.values(), replies, strict=True):
            task.others_max_wait = others_max_wait
            if not wanted:
                task.order = Signal.WITHDRAW

    def _await_order(self) -> None:
        """An order is a signal's number and an RQ id. An empty one only brings on the next beat."""
        if not (mail := self._redis.blpop([keys.mailbox(self._name)], HEARTBEAT)):
            return
        signal, _, rq_id = os.fsdecode(mail[1]).partition(" ")
        with self.taking:
            task = self._held.get(rq_id.partition("-")[0])
            if task and task.rq_id == rq_id:
                task.order = max(task.order, Signal(int(signal)))
