"""The routine `orbit-draws`: the hits from which rows are estimated.

A draw is a map of a tree around the row's root, chosen uniformly from all of them. Their number is
known, so each occurrence has a known chance to be hit, beside a hub as anywhere else. That makes
the estimates unbiased, and bounds what the draws can have missed. How many draws a tree gets
follows from the numbers of maps alone, and never from what a draw found.
"""

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.classes.codes import link_bits
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import build_graph
from subcensus.jobs.orbits.options import columns_of
from subcensus.jobs.orbits.order import vertices_at
from subcensus.jobs.orbits.rooted_trees import Wanted, design_for
from subcensus.jobs.orbits.rows import join_rows, pack_rows
from subcensus.jobs.orbits.sides import Tails, count_tails
from subcensus.jobs.orbits.tree_maps import (
    DRAWS_PER_STEP,
    MOST_LISTED,
    Allotment,
    Roots,
    count_maps,
    draw_maps,
    room_for_maps,
)
from subcensus.jobs.orbits.undirected.edge_numbers import edge_numbers
from subcensus.methods.trees.edge_set import EdgeSet, build_edge_set
from subcensus.records import Record

_ENTRIES_PER_BATCH = 1 << 15
_CELLS_PER_BATCH = 1 << 17
# A row's *need* of draws is its typical number of maps to this power, which is about its degree. At
# equal draws a hub's errors are several times a leaf's, as its rarer orbits hold less of its maps.
_NEED_POWER = 0.25
_TYPICAL_ROWS = 1024  # the first turns, by which the mean need of a row is judged


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    """A row gets all of its draws or none, and depends only on the task's options and seed.

    `draws` is their number for each row if they are spread `evenly`, and else the mean. The
    columns of classes of up to `counted` vertices are left out.
    """
    graph, options = workspace.graph, task.options
    columns = columns_of(task.k, graph.directed, task.classes, options["of"], options["counted"])
    wanted = Wanted(task.k, graph.directed, options["of"], options["induced"], tuple(columns))
    with timer.preparing():
        sampler = _Sampler(workspace, wanted, timer)
    mean_need = None
    if not options["evenly"]:
        mean_need = workspace.private(f"orbit-need-{wanted}", sampler.mean_need, timer)
    ((first, width),) = task.windows
    batch = max(min(DRAWS_PER_STEP // options["draws"], _CELLS_PER_BATCH // len(columns)), 1)
    parts: list[Record] = []
    turn, end = first, first + width
    while turn < end and not (parts and timer.due()):
        roots = sampler.roots_at(turn, min(turn + batch, end))
        rows = np.searchsorted(np.cumsum(roots.length), _ENTRIES_PER_BATCH) + 1
        roots = Roots(*(part[:rows] for part in roots))
        parts.append(sampler.draw(roots, options["draws"], mean_need, task.seed))
        turn += len(roots.first)
    data = {name: join_rows([part[name] for part in parts]) for name in parts[0]}
    return Findings(cursor=(turn,) if turn < end else None, data=data)


def warm(k: int, directed: bool) -> None:
    """Four vertices are the fewest that need every kernel."""
    graph = build_graph(np.array([0, 1]), np.array([1, 2]), range(3), directed=False)
    options = {"draws": 1, "evenly": True, "counted": 0, "of": "vertices", "induced": True}
    task = Task(routine="orbit-draws", k=4, windows=((0, 3),), options=options)
    run(Workspace(graph), task, TaskTimer())


class _Sampler:
    def __init__(self, workspace: Workspace, wanted: Wanted, timer: TaskTimer) -> None:
        graph, k, csr = workspace.graph, wanted.k, workspace.graph.csr
        self._graph, self._design = graph, design_for(wanted)
        self._timer, self._induced = timer, wanted.induced
        pairs, bits = edge_numbers(workspace, timer)["entries"], link_bits(graph.directed)
        builds = {
            f"orbit-tails-{k}": lambda: count_tails(csr, pairs, k, timer.check),
            "trees-edges": lambda: build_edge_set(csr, bits, timer),
        }
        tails, edge_set = workspace.shared_parts(builds, timer)
        self._tails, self._edge_set = Tails(**tails), EdgeSet(**edge_set)
        self._edges = pairs if wanted.of == "edges" else None  # the two entries of each
        self._rows = graph.vertices if self._edges is None else len(pairs)
        # A single edge is always listed, so that degrees are counted.
        self._is_sampled = np.array([tree.size > 2 for tree in self._design.trees])

    def roots_at(self, first: int, end: int) -> Roots:
        items, ones = vertices_at(self._rows, first, end), np.ones(end - first, np.int64)
        if self._edges is None:
            starts = self._graph.csr.offsets[items].astype(np.int64)
            return Roots(starts, ones, self._graph.csr.offsets[items + 1] - starts)
        one, other = self._edges[items].T.astype(np.int64, order="C")
        return Roots(one, other - one, 2 * ones)

    def mean_need(self) -> float:
        _, maps = self._maps(self.roots_at(0, min(self._rows, _TYPICAL_ROWS)))
        return float(self._needs(maps).mean())

    def draw(self, roots: Roots, draws: int, mean_need: float | None, seed: int) -> Record:
        """The hits as `rows`, their `squares`, and by tree `draws` (0 if listed) and `rates`."""
        along, maps = self._maps(roots)
        shares = self._needs(maps) / mean_need if mean_need else np.ones(len(maps))
        allotted = _allot(maps, self._is_sampled, draws * shares)
        listed = allotted == maps
        starts, trees = np.cumsum(roots.length) - roots.length, np.arange(maps.shape[1])
        allotment = Allotment(along, starts, maps, allotted, listed @ (1 << trees))
        credits, laid = self._design.credits, room_for_maps()
        sums = np.zeros((1 if self._induced else 2, len(maps), len(credits.spanning)), np.int64)
        given = self._graph.csr, self._tails, self._edge_set, credits, roots, allotment, seed
        cursor = 0, 0, 0
        while cursor[0] < len(maps):
            self._timer.check()
            cursor = draw_maps(*given, cursor, laid, sums)
        allotted[listed] = 0
        by_tree = {
            "draws": allotted.astype(np.min_scalar_type(allotted.max())),
            "rates": (allotted / np.maximum(maps, 1)).astype(np.float32),
        }
        return dict(zip(("rows", "squares"), map(pack_rows, sums), strict=False)) | {
            "trees": by_tree
        }

    def _maps(self, roots: Roots) -> tuple[Floats, Floats]:
        sides = self._design.credits.sides
        along = np.empty((len(sides), roots.length.sum()))
        maps = np.zeros((len(roots.first), len(sides)))
        count_maps(self._graph.csr, self._tails, sides, roots, along, maps)
        return along, maps

    def _needs(self, maps: Floats) -> Floats:
        return np.exp(_NEED_POWER * np.log1p(maps[:, self._is_sampled]).mean(axis=1))


def _allot(maps: Floats, is_sampled: Array, draws: Floats) -> Ints:
    """Share each row's draws equally among its trees. Each gets at least one, if it has a map.

    A tree with no more maps than that is listed, and the others share what is saved.
    """
    listed = (maps == 0) | ~is_sampled
    while True:
        left = draws - (maps * (listed & is_sampled)).sum(axis=1)
        each = np.maximum(np.rint(left / np.maximum((~listed).sum(axis=1), 1)), 1)[:, None]
        more = ~listed & (maps <= np.minimum(each, MOST_LISTED))
        if not more.any():
            return np.where(listed, maps, np.minimum(each, maps - 1)).astype(np.int64)
        listed |= more
