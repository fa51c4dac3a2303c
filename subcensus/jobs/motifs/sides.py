"""Whether the real graph is bipartite and its random graphs are not, which makes scores mislead.

The random graphs themselves are looked at, so this holds for any model, and a model that keeps the
two sides without being told of them, as `degrees` does where all arcs run one way, gets no warning.
"""

from subcensus.engine.routines import finish
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Summary
from subcensus.jobs.census.zeros.measure import has_odd_cycle
from subcensus.options.table import OWN_GRAPHS
from subcensus.readers.wording import setting

GRAPHS_LOOKED_AT = 10  # the first ones; if none has an odd cycle, those matter little


def is_bipartite(workspace: Workspace, timer: TaskTimer) -> bool:
    steps = has_odd_cycle(workspace.graph)
    return not workspace.shared("odd-cycle", lambda: {"has": finish(steps, timer)}, timer)["has"]


def lost_sides_warning(model: str, summary: Summary) -> str:
    """A tree is bipartite too, so the advice is for graphs that have two kinds of vertex."""
    if model == OWN_GRAPHS:
        remedy = "give random graphs that keep the kinds apart"
    elif summary.type_names.vertex:
        remedy = "give vertex_types that tell the kinds apart"
    else:
        remedy = f"set {setting('two_mode', True)}, or give their kinds as vertex_types"
    return (
        "The graph is bipartite, and its null model is not, so a class with a triangle or another "
        "odd cycle looks rare for that reason alone, and other scores shift too. If its edges can "
        f"only join two kinds of vertex, such as plants and pollinators, {remedy}."
    )
