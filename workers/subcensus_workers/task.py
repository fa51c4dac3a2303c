"""The one function that workers run."""

from subcensus.engine.task import Outcome, Task
from subcensus.engine.timer import WithdrawnError
from subcensus.errors import SubcensusError
from subcensus.jobs.routines import ROUTINES
from subcensus.records import Record
from subcensus_workers.graphs import GraphCache
from subcensus_workers.heartbeat import Assignment

TASK_FUNCTION = "subcensus_workers.task.run_task"


def run_task(
    graphs: GraphCache, assignment: Assignment, graph_id: str, fields: Record
) -> Outcome | None:
    """None if the task was withdrawn. The last two arguments come from the queue."""
    task = Task.from_json(fields)
    pace = assignment.start(task.allowance)
    try:
        workspace = graphs.workspace(graph_id, pace)
    except WithdrawnError:
        return None
    except SubcensusError as error:
        return Outcome(task.id, error=str(error))
    return ROUTINES.perform(workspace, task, pace)
