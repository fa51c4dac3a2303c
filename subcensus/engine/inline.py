"""The executor of a job that runs inside another job's task, on that task's own thread."""

from collections.abc import Collection, Sequence

from subcensus.engine.executor import Capacity
from subcensus.engine.routines import Routines
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace

# The outer task can only be paused between two inner ones, so these are kept short. Their overhead
# includes the master's own time, since it has no thread to itself.
CAPACITY = Capacity(workers=1, overhead=5e-4, longest=0.02, tasks_per_worker=1)


class InlineExecutor:
    """Each `collect` runs one task. Errors pass through, and so end the outer task."""

    retried = 0

    def __init__(self, workspace: Workspace, routines: Routines, outer: TaskTimer) -> None:
        self._workspace = workspace
        self._routines = routines
        self._outer = outer
        self._tasks: list[Task] = []

    def capacity(self) -> Capacity:
        return CAPACITY

    def submit(self, tasks: Sequence[Task]) -> None:
        self._tasks += tasks

    def collect(self, timeout: float) -> list[Outcome]:
        return [self.run(self._tasks.pop(0))] if self._tasks else []

    def hurry(self, task_ids: Collection[str]) -> None:
        """There is no idle worker to hurry for."""

    def withdraw(self, task_ids: Collection[str]) -> None:
        self._tasks = [task for task in self._tasks if task.id not in task_ids]

    def run(self, task: Task) -> Outcome:
        timer = TaskTimer(task.allowance, self._signal)
        findings = self._routines[task.routine].run(self._workspace, task, timer)
        return Outcome(task.id, findings, timer.seconds(), timer.setup)

    def _signal(self) -> Signal:
        self._outer.check()
        return Signal.GO_ON
