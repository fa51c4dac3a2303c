"""The routines that a task can name, and the one way to run a task.

A routine is a module with

    run(workspace, task, pace) -> Findings
    warm() -> None                            compile or load its kernels

A method is a routine that can make a census, so it also has

    track(options, summary) -> Track          raises InputError for what it cannot do
"""

import functools
import logging
from importlib import import_module
from types import ModuleType

from subcensus.classes.canonical import canonical_code
from subcensus.errors import SubcensusError
from subcensus.methods.pace import Pace, WithdrawnError
from subcensus.methods.workspace import Workspace
from subcensus.sampling.estimator import Estimator
from subcensus.sampling.tally import Tally
from subcensus.sampling.task import Outcome, Task

log = logging.getLogger("subcensus")

# Imported on first use, so that a job pays only for the routines that it needs.
ROUTINES = {
    "esu": "subcensus.methods.esu.method",
    "formula": "subcensus.methods.formula.method",
    "trees": "subcensus.methods.trees.method",
    "gtrie": "subcensus.methods.gtrie.method",
    "find": "subcensus.occurrences.routine",
    "motifs": "subcensus.significance.routine",
    "orbits": "subcensus.vertex_orbits.undirected.counter",
    "roles": "subcensus.vertex_orbits.directed.counter",
    "orbit-draws": "subcensus.vertex_orbits.draws",
    "orbit-roster": "subcensus.vertex_orbits.roster",
}


def routine(name: str) -> ModuleType:
    if name not in ROUTINES:
        raise SubcensusError(f"there is no routine {name!r}; use one release on every machine")
    return import_module(ROUTINES[name])


def warm_master() -> None:
    Estimator("esu").add(Tally.of({canonical_code(0b111, 3, False): 1}), 1.0)


@functools.cache
def warm(name: str) -> None:
    """Compile or load the kernels of a routine, and those that every master uses."""
    warm_master()
    routine(name).warm()


def perform(workspace: Workspace, task: Task, pace: Pace) -> Outcome | None:
    """Run a task. None if it was withdrawn; a failure is an outcome with an error."""
    try:
        pace.check()
        findings = routine(task.routine).run(workspace, task, pace)
    except WithdrawnError:
        return None
    except Exception as error:
        workspace.forget()
        if isinstance(error, SubcensusError):
            return Outcome(task.id, error=str(error))
        log.exception("task %s failed", task.id)
        return Outcome(task.id, error=f"a {task.routine} task failed: {error!r}")
    return Outcome(task.id, findings, pace.seconds(), pace.setup)
