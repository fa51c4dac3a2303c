"""The routine `direct`: list the classes that could occur, or make draws for a range of classes."""

import numpy as np

from subcensus.engine.ranges import range_of
from subcensus.engine.routines import Steps, finish
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph, build_graph
from subcensus.jobs.census.zeros.measure import has_odd_cycle
from subcensus.jobs.motifs.assembly import seed_of
from subcensus.jobs.motifs.direct.candidates import Candidates, list_candidates
from subcensus.jobs.motifs.direct.degrees import Degrees, degrees_of
from subcensus.jobs.motifs.direct.demands import Demands, read_class
from subcensus.jobs.motifs.direct.draws import Drawable, draw
from subcensus.jobs.motifs.direct.listing import possible_classes
from subcensus.jobs.motifs.direct.model import Model, fitted
from subcensus.jobs.motifs.direct.urns import Urns, fill_urns
from subcensus.jobs.motifs.sides import is_bipartite
from subcensus.records import Record

NAME = "direct"

_PAIRS_PER_STEP = 1 << 16  # of places, in all the draws of a step


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Steps[Findings]:
    graph, keep_mutual = workspace.graph, task.options["keep_mutual"]
    record = workspace.shared(
        f"{NAME}-{keep_mutual}", lambda: _prepare(graph, keep_mutual, timer), timer
    )
    model = Model.from_record(record)
    if "codes" in task.options:
        return (yield from _draw_classes(model, task, timer))
    codes = yield from possible_classes(task, model.degrees, graph.type_names)
    lost_sides = is_bipartite(workspace, timer) and (yield from _allows_odd_cycle(model.degrees))
    longest = model.degrees.lists.longest()
    return Findings(data={"codes": codes, "most_candidates": longest, "lost_sides": lost_sides})


def warm(k: int, directed: bool) -> None:
    graph = build_graph(np.array([0, 1]), np.array([1, 2]), range(3), directed=False)
    options = {"keep_mutual": True, "codes": [0b011], "draws": 1}
    task = Task(routine=NAME, k=3, windows=((0, 1),), options=options)
    finish(run(Workspace(graph), task, TaskTimer()), TaskTimer())
    is_bipartite(Workspace(graph), TaskTimer())


def _allows_odd_cycle(degrees: Degrees) -> Steps[bool]:
    """An edge leads from a group to its port, that port's partner, and a group: three steps."""
    partners, rows = degrees.ports.partners, degrees.rows
    ports = np.arange(len(partners))
    if (partners == ports).any():
        return True
    ends = np.append(ports, rows.ports), np.append(partners, len(ports) + rows.groups)
    labels = range(len(ports) + len(degrees.groups.sizes))
    return (yield from has_odd_cycle(build_graph(*ends, labels, directed=False)))


def _prepare(graph: Graph, keep_mutual: bool, timer: TaskTimer) -> Record:
    return finish(fitted(finish(degrees_of(graph, keep_mutual), timer)), timer).to_record()


def _draw_classes(model: Model, task: Task, timer: TaskTimer) -> Steps[Findings]:
    """A class's draws depend on the seed, its code and their number, and not on the task."""
    k, draws = task.k, task.options["draws"]
    demands, candidates = Demands.room(model, k), Candidates.room(model, k)
    urns, sums, strains = Urns.room(candidates), [], []
    for code in task.options["codes"]:
        factor, strain = read_class(model, code, demands)
        found = 0.0, 0.0
        if factor:
            one = Drawable(demands, candidates, urns, factor)
            found = yield from _draw(model, one, seed_of(task.seed, code, f"{draws} draws"), draws)
        sums.append((draws, *found))
        strains.append(strain)
        if timer.due():
            break
    items = range_of(task)
    cursor = (items[len(sums)],) if len(sums) < len(items) else None
    return Findings(cursor=cursor, data={"sums": np.array(sums), "strains": np.array(strains)})


def _draw(model: Model, one: Drawable, state: int, draws: int) -> Steps[tuple[float, float]]:
    """The sum of the draws, and of their squares."""
    total = squares = 0.0
    list_candidates(model, one.demands, one.candidates)
    if not fill_urns(one.candidates, model.degrees.groups.sizes, one.urns):
        return total, squares
    per_step = _PAIRS_PER_STEP // len(one.demands.types) ** 2
    for first in range(0, draws, per_step):
        state, more, more_squares = draw(model, one, state, min(per_step, draws - first))
        total, squares = total + more, squares + more_squares
        yield
    return total, squares
