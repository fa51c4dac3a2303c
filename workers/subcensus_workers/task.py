"""A task that a worker holds, running or paused, and the one function that workers run."""

import math
import time

from redis import RedisError
from rq.job import Job

from subcensus.engine.routines import Steps
from subcensus.engine.shares import OVERRUN
from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import Signal, TaskTimer, WithdrawnError
from subcensus.errors import SubcensusError
from subcensus.jobs.routines import ROUTINES
from subcensus_workers.graphs import GraphCache

TASK_FUNCTION = "subcensus_workers.task.run_task"


class HeldTask:
    """The heartbeat's thread writes `order` and `others_max_wait`, and the task reads them."""

    def __init__(self, graphs: GraphCache, job_id: str, rq_id: str, call: Job) -> None:
        self.job_id, self.rq_id, self.call = job_id, rq_id, call
        self.order = Signal.GO_ON
        self.others_max_wait = math.inf
        self.timer = TaskTimer()
        self.paused_at = time.perf_counter()
        # The generator holds the work in progress and its workspace, so no cache can drop them.
        self.steps = run_task(graphs, self)

    def keeps_others_waiting(self, seconds: float) -> bool:
        return seconds > OVERRUN * self.others_max_wait

    def signal(self) -> Signal:
        if not self.order and self.keeps_others_waiting(self.timer.seconds()):
            return Signal.HURRY
        return self.order


def run_task(graphs: GraphCache, held: HeldTask) -> Steps[Outcome | None]:
    """A task has no outcome if it is withdrawn, or if Redis fails to give its graph."""
    try:
        if held.call.func_name != TASK_FUNCTION:
            raise ValueError(f"workers run only {TASK_FUNCTION}, not {held.call.func_name!r}")
        graph_id, fields = held.call.args
        task = Task.from_json(fields)
        timer = held.timer = TaskTimer(task.allowance, held.signal)
        return (yield from ROUTINES.performing(graphs.workspace(graph_id, timer), task, timer))
    except (WithdrawnError, RedisError):
        return None
    except SubcensusError as error:
        message = str(error)
    except Exception as error:
        message = f"a worker could not run a task: {error!r}"
    return Outcome(held.rq_id.partition("-")[2], error=message)
