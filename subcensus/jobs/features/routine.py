"""The routine `features`: the rows of a range of members, or the names of all."""

import math
from functools import partial
from typing import TypeAlias

import numpy as np

from subcensus.classes.coding import Coding
from subcensus.engine.ranges import range_of
from subcensus.engine.routines import Steps, finish
from subcensus.engine.task import MOST_NUMBERS, Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.errors import TooLargeError
from subcensus.graph.graph import Graph, build_graph
from subcensus.jobs.census.views.descent import MOST_CLASSES, handed_down
from subcensus.jobs.features.formulas import MemberFormula, has_formula
from subcensus.jobs.features.rows import Rows
from subcensus.jobs.features.walk import MemberWalk
from subcensus.methods.typed_graph import typed_triangle
from subcensus.stats.class_index import ClassIndex
from subcensus.stats.tally import WORD

Walk: TypeAlias = MemberFormula | MemberWalk

NAME = "features"
_CELLS_AT_ONCE = 1 << 18  # members times classes, that are made non-induced together


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Steps[Findings]:
    """It gives `rows` for each of the `sizes`, and the summary of each member that it deferred."""
    union, members = workspace.graph, range_of(task)
    if "sizes" not in task.options:
        return Findings(data=union.all_members().to_record())
    layout, sizes = workspace.layout(timer), task.options["sizes"]
    build = partial(_walks, layout.whole(union), union, sizes)
    walks = workspace.private(f"{NAME}-{sizes}", build, timer)
    done, found, deferred = _walk(walks, members, timer), [], []
    for k, walk in zip(sizes, walks, strict=True):
        rows, own = walk.rows(done), [member for member in walk.deferred if member < done]
        if not task.options["induced"]:
            rows, too_large = yield from _non_induced(rows, k, union)
            own += [members.start + row for row in too_large]
        found.append([*rows])
        deferred += [
            [k, member, layout.member(union, member).summary().to_record()] for member in own
        ]
    cursor = (done,) if done < members.stop else None
    return Findings(cursor=cursor, data={"rows": found, "deferred": deferred})


def warm(k: int, directed: bool) -> None:
    _run_on(build_graph(np.arange(k - 1), np.arange(1, k), range(k), directed=directed), k)


def warm_typed() -> None:
    _run_on(typed_triangle(), 3)


def _run_on(graph: Graph, k: int) -> None:
    task = Task(routine=NAME, k=k, windows=((0, 1),), options={"sizes": [k], "induced": False})
    finish(run(Workspace(graph), task, TaskTimer()), TaskTimer())


def _walks(graph: Graph, union: Graph, sizes: list[int]) -> list[Walk]:
    by_formula = partial(has_formula, directed=graph.directed, names=graph.type_names)
    return [
        MemberFormula(graph, union, k) if by_formula(k) else MemberWalk(graph, k) for k in sizes
    ]


def _walk(walks: list[Walk], members: range, timer: TaskTimer) -> int:
    """The largest size leads, a step at a time. Gives the member after the last that is done."""
    *smaller, largest = walks
    for walk in walks:
        walk.start(members)
    while largest.member < members.stop:
        largest.step(members.stop)
        for walk in smaller:
            while walk.member < largest.member:
                walk.step(largest.member)
        is_full = 2 * sum(walk.cells for walk in walks) > MOST_NUMBERS
        if (timer.due() or is_full) and largest.member > members.start:
            break
    return largest.member


def _non_induced(rows: Rows, k: int, union: Graph) -> Steps[tuple[Rows, list[int]]]:
    """Also gives the rows that were emptied, since their counts could overflow."""
    coding, classes = Coding.of(union.type_names, union.directed), ClassIndex()
    owners, _, counts = rows.cells(0, len(rows.lengths))
    # An occurrence holds at most k! copies of a class, times its steps until they are divided.
    fits = np.bincount(owners, counts, len(rows.lengths)) < WORD / (math.factorial(k) * k * k)
    cells, first = [np.zeros((3, 0), np.int64)], 0
    while first < len(fits):
        end = min(first + _CELLS_AT_ONCE // (len(classes) or _CELLS_AT_ONCE // 16) + 1, len(fits))
        owners, places, counts = rows.cells(first, end)
        used, places = np.unique(places, return_inverse=True)
        induced = np.zeros((len(used), end - first), np.int64)
        induced[places, owners] = counts * fits[first + owners]
        for codes, copies in handed_down(rows.codes[used], induced, k, coding):
            place, owner = np.nonzero(copies)
            cells.append(np.array([first + owner, classes.add(codes)[place], copies[place, owner]]))
            if len(classes) > MOST_CLASSES:
                raise TooLargeError(
                    f"over {MOST_CLASSES:,} classes of {k} vertices have a non-induced copy; use "
                    "a smaller k, fewer types, or induced counts",
                    field="k",
                )
            yield
        first = end
    owners, places, counts = np.hstack(cells)
    order, lengths = np.argsort(owners, kind="stable"), np.bincount(owners, minlength=len(fits))
    return Rows.of(classes.codes, lengths, places[order], counts[order]), np.flatnonzero(
        ~fits
    ).tolist()
