"""The null models that have random graphs: which graphs each suits, and how a worker makes one."""

import math
from collections.abc import Callable

from subcensus.engine.routines import Steps, finish
from subcensus.engine.task import Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import InputError
from subcensus.graph.graph import Graph, Summary
from subcensus.jobs.motifs.assembly import Shuffled, seed_of
from subcensus.jobs.motifs.gnm import Members, scatter
from subcensus.jobs.motifs.permuting import permute_edge_types, permute_vertex_types
from subcensus.jobs.motifs.shuffle import Start, prepare, shuffle
from subcensus.jobs.motifs.strata import Listing, list_edges
from subcensus.options.table import OWN_GRAPHS
from subcensus.records import Record
from subcensus.type_names import TYPE_OPTIONS


def check_model(model: str, summary: Summary) -> None:
    """Raise InputError if the graph lacks what the model needs."""
    if model == OWN_GRAPHS and not summary.random_graphs:
        raise InputError("null names no graphs; give the random graphs themselves", field="null")
    for of, names in summary.type_names._asdict().items():
        if model == f"{of}-types" and len(names) < 2:
            had = f"only the type {names[0]!r}" if names else "none"
            raise InputError(
                f"the null model {model} permutes the {of} types, and the graph has {had}; read it "
                f"with {TYPE_OPTIONS[of]} so that it has two or more, or choose another model",
                field="null",
            )


def maker(workspace: Workspace, task: Task, timer: TaskTimer) -> Callable[[int], Steps[Shuffled]]:
    """The function from an index to the job's random graph of that index."""
    real, model, keep_mutual = workspace.graph, task.options["null"], task.options["keep_mutual"]

    def seed(index: int) -> int:
        return seed_of(task.seed, index, "shuffle")

    def shared(key: str, build: Callable[[], Record]) -> Record:
        return workspace.shared(f"motifs-{key}", build, timer)

    if model == OWN_GRAPHS:
        return lambda index: _given(real.random_graphs[index])
    if model == "degrees":
        start = Start(**shared(f"start-{keep_mutual}", lambda: prepare(real, keep_mutual, timer)))
        return lambda index: shuffle(real, start, seed(index))
    listing = Listing(
        **shared("listing", lambda: finish(list_edges(real, real.directed), timer)._asdict())
    )
    if model == "gnm":
        members = Members(**shared("members", lambda: Members.of(real)._asdict()))
        return lambda index: scatter(real, listing, members, seed(index))
    permute = {"vertex-types": permute_vertex_types, "edge-types": permute_edge_types}[model]
    return lambda index: permute(real, listing, seed(index))


def _given(graph: Graph) -> Steps[Shuffled]:
    """Its vertices need not be the real graph's, so no edge can be said to have moved."""
    yield
    return Shuffled(graph, math.nan)
