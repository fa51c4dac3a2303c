"""A routine whose tasks last until the test ends them. They note what happens to them in a file."""

import time
from pathlib import Path

from subcensus.engine.task import Findings

_last_stepped = None


def warm(k, directed):
    pass


def run(workspace, task, timer):
    folder = Path(task.options["folder"])

    def note(event):
        with (folder / task.id).open("a") as events:
            events.write(f"{event}\n")

    note("begun")
    while task.options.get("never_yields"):
        if timer.due() and task.options.get("awaits_hurry"):
            return Findings()
        time.sleep(0.002)
    return _steps(workspace, task, timer, folder / "end", note)


def _steps(workspace, task, timer, end, note):
    global _last_stepped
    _last_stepped = task.id
    try:
        while not end.exists() or (task.options.get("awaits_hurry") and not timer.due()):
            time.sleep(0.002)
            yield
            if _last_stepped != task.id:
                _last_stepped = task.id
                note("resumed")
    except GeneratorExit:
        note("closed")
        raise
    return Findings(data={"edges": workspace.graph.edges, "due": timer.due()})
