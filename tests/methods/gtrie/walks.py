"""Running gtrie tasks by hand, without a master."""

from collections import Counter
from dataclasses import replace

from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class
from subcensus.engine.task import EVERYTHING, Task
from subcensus.engine.timer import TaskTimer
from subcensus.methods.gtrie import method


def task_for(k, **fields):
    given = {"seed": 1, "windows": (EVERYTHING,) * method.levels(k)} | fields
    return Task(routine="gtrie", k=k, allowance=0.0, expected=0.0, **given)


def codes_of(ids):
    return tuple(sorted(parse_class(one).code for one in ids))


def by_id(findings, k, directed):
    counts = findings.tally.to_dict()
    return Counter({GraphClass(k, directed, code).id: count for code, count in counts.items()})


def count(workspace, task):
    findings = method.run(workspace, task, TaskTimer())
    assert findings.cursor is None
    return by_id(findings, task.k, workspace.graph.directed)


def one_step(workspace, task):
    """What one step counts, and the task that is left, if any."""
    findings = method.run(workspace, task, TaskTimer(allowance=0.0))
    rest = findings.cursor and replace(task, cursor=findings.cursor)
    return by_id(findings, task.k, workspace.graph.directed), rest
