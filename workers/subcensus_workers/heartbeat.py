"""A worker's second thread: it shows that the worker lives, and brings orders for its task."""

import logging
import math
import os
import socket
import threading
import time
from dataclasses import dataclass, field

from redis import Redis, RedisError

from subcensus import __version__
from subcensus.engine.timer import Signal, TaskTimer
from subcensus_workers import board, keys

log = logging.getLogger("subcensus.worker")

_INTERVAL = 0.2
# Masters size tasks to the other jobs' patience. One that takes this many times as long is hurried.
_SLACK = 2.0


@dataclass
class Assignment:
    """The task that a worker is running. The heartbeat writes here and the task reads."""

    job_id: str
    ticket: str
    patience: float = math.inf
    order: Signal = Signal.GO_ON
    timer: TaskTimer = field(default_factory=TaskTimer)

    def start(self, allowance: float) -> TaskTimer:
        self.timer = TaskTimer(allowance, self._signal)
        return self.timer

    def _signal(self) -> Signal:
        if not self.order and self.timer.seconds() > _SLACK * self.patience:
            return Signal.HURRY
        return self.order


class Heartbeat:
    def __init__(self, redis: Redis, name: str) -> None:
        self.tasks_done = 0
        self.busy_seconds = 0.0
        # Held from taking a task until `assignment` is set, so that no order falls in between.
        self.changing = threading.Lock()
        self.assignment: Assignment | None = None
        self._redis = redis
        self._name = name
        self._identity = {"host": socket.gethostname(), "pid": os.getpid(), "version": __version__}

    def start(self) -> None:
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
                time.sleep(_INTERVAL)

    def _beat(self) -> None:
        with self.changing:
            assignment = self.assignment
        work = {"tasks_done": self.tasks_done, "busy_seconds": self.busy_seconds}
        job_id = assignment.job_id if assignment else ""
        wanted, patience = board.beat(self._redis, self._name, self._identity | work, job_id)
        if assignment:
            assignment.patience = patience
            if not wanted:
                assignment.order = Signal.WITHDRAW

    def _await_order(self) -> None:
        """An order is a signal's number and a ticket. An empty one only brings on the next beat."""
        if not (mail := self._redis.blpop([keys.mailbox(self._name)], _INTERVAL)):
            return
        signal, _, ticket = os.fsdecode(mail[1]).partition(" ")
        with self.changing:
            if self.assignment and self.assignment.ticket == ticket:
                self.assignment.order = max(self.assignment.order, Signal(int(signal)))
