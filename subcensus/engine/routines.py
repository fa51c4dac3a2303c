"""The worker's side of a task: finding the routine that it names, and running that.

A routine is a module with

    run(workspace, task, timer) -> Findings
    warm(k, directed) -> None       compiles or loads the kernels that such a task needs
    warm_typed() -> None            if it has further kernels for typed graphs, does so for those

A task that is due normally returns with a cursor, from which any worker can go on. Where the work
in progress is too large to hand on, `run` is a generator instead, and yields every few
milliseconds. A worker may then pause the task at a yield, serve other jobs, and resume it.
"""

import logging
from collections.abc import Generator, Mapping
from importlib import import_module
from types import ModuleType
from typing import TypeAlias, TypeVar

from subcensus.engine.task import Findings, Outcome, Task
from subcensus.engine.timer import TaskTimer, WithdrawnError
from subcensus.engine.workspace import Workspace
from subcensus.errors import SubcensusError

log = logging.getLogger("subcensus")

T = TypeVar("T")
Steps: TypeAlias = Generator[None, None, T]  # work that can be paused at each yield


def finish(steps: Steps[T], timer: TaskTimer) -> T:
    """Take all the steps, unless the task is withdrawn."""
    while True:
        timer.check()
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def _checked(steps: Steps[T], timer: TaskTimer) -> Steps[T]:
    """The same steps, unless the task is withdrawn."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
        timer.check()
        yield


class Routines:
    """Routines by name. Each module is imported on first use, so a job pays only for its own."""

    def __init__(self, modules: Mapping[str, str]) -> None:
        self.modules = dict(modules)

    def __getitem__(self, name: str) -> ModuleType:
        if name not in self.modules:
            raise SubcensusError(f"there is no routine {name!r}; use one release on every machine")
        return import_module(self.modules[name])

    def perform(self, workspace: Workspace, task: Task, timer: TaskTimer) -> Outcome | None:
        """Run a task. None if it was withdrawn; a failure is an outcome with an error."""
        return finish(self.performing(workspace, task, timer), TaskTimer())

    def performing(
        self, workspace: Workspace, task: Task, timer: TaskTimer
    ) -> Steps[Outcome | None]:
        """`perform`, for a worker that may want to pause the task."""
        try:
            timer.check()
            if task.member is not None:
                workspace = workspace.member(task.member, timer)
            found = self[task.routine].run(workspace, task, timer)
            findings = found if isinstance(found, Findings) else (yield from _checked(found, timer))
        except WithdrawnError:
            return None
        except Exception as error:
            workspace.forget()
            if isinstance(error, SubcensusError):
                return Outcome(task.id, error=str(error))
            log.exception("task %s failed", task.id)
            return Outcome(task.id, error=f"a {task.routine} task failed: {error!r}")
        return Outcome(task.id, findings, timer.seconds(), timer.setup)
