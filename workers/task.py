"""The one function that workers run."""

from subcensus.errors import SubcensusError
from subcensus.methods.pace import WithdrawnError
from subcensus.methods.registry import perform
from subcensus.records import Record
from subcensus.sampling.task import Outcome, Task
from workers.graphs import GraphCache
from workers.heartbeat import Assignment

TASK_FUNCTION = "workers.task.run_task"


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
    return perform(workspace, task, pace)
