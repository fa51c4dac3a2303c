"""An executor with simulated workers and a simulated clock, so that timing tests are repeatable."""

from collections import deque
from dataclasses import replace
from itertools import count
from types import SimpleNamespace
from unittest.mock import patch

from subcensus.engine.executor import Capacity
from subcensus.engine.master import Master
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.kinds import new_job, parse_options
from subcensus.jobs.routines import ROUTINES


class SimulatedExecutor:
    """`work(task)` gives the task's outcome, whose seconds then pass on the clock `now`."""

    retried = 0

    def __init__(self, work, workers=2, overhead=1e-4):
        self.now = 0.0
        self.workers = workers
        self.started = []  # (time, task, outcome)
        self._work, self._overhead = work, overhead
        self._queue = deque()
        self._running = {}

    def capacity(self):
        return Capacity(self.workers, overhead=self._overhead)

    def submit(self, tasks):
        self._queue.extend(tasks)

    def hurry(self, task_ids):
        pass

    def withdraw(self, task_ids):
        self._queue = deque(task for task in self._queue if task.id not in task_ids)
        self._running = {key: run for key, run in self._running.items() if key not in task_ids}

    def collect(self, timeout):
        while self._queue and len(self._running) < self.workers:
            task = self._queue.popleft()
            outcome = self._work(task)
            self.started.append((self.now, task, outcome))
            self._running[task.id] = (self.now + outcome.seconds + self._overhead, outcome)
        ends = [end for end, _ in self._running.values()]
        self.now = min([self.now + max(timeout, 1e-6), *ends])
        ready = [key for key, (end, _) in self._running.items() if end <= self.now]
        return [self._running.pop(key)[1] for key in ready]


class StepTimer(TaskTimer):
    """Each kernel step takes `tick` seconds."""

    def __init__(self, allowance, tick):
        super().__init__(allowance)
        self._steps, self._tick = 1, tick

    def seconds(self):
        return self._steps * self._tick

    def due(self):
        due = self.check() == Signal.HURRY or self.seconds() >= self._allowance
        self._steps += not due
        return due


def real_work(graph, tick, longest=float("inf")):
    """Runs the real kernels, and stops every task after at most `longest` simulated seconds."""
    workspace = Workspace(graph)

    def work(task):
        outcome = ROUTINES.perform(workspace, task, StepTimer(min(task.allowance, longest), tick))
        return replace(outcome, setup=0.0)

    return work


def master_of(executor, graph, kind="census", **options):
    job = new_job(parse_options(kind, options, graph.directed), graph.summary())
    return Master(job, executor, clock=lambda: executor.now)


def simulated(kind, graph, *, report=None, workers=2, **options):
    """A job with the real kernels, whose times follow the work that it does and not the machine.

    A task's clock moves on by a millisecond each time that it is read, as it is between any two
    steps of a kernel. That also holds for a job that runs inside a task.
    """
    clock = SimpleNamespace(perf_counter=count(0.0, 0.001).__next__)
    workspace = Workspace(graph)

    def work(task):
        return ROUTINES.perform(workspace, task, TaskTimer(task.allowance))

    with (
        patch("subcensus.engine.timer.time", clock),
        patch.multiple("subcensus.methods.esu.counter", _STEP_SECONDS=0.0, _FIRST_QUOTA=1 << 16),
    ):
        return master_of(SimulatedExecutor(work, workers), graph, kind, **options).run(report)


def drive(plan, budget, work):
    """Run a plan's next task, with no master. `work(task)` gives its outcome."""
    assignment = plan.next_task(budget)
    assignment.queue.accept(assignment, work(assignment.task))
    return assignment.task
