"""The routine `orbit-credits`: what a range of blocks adds to the sums of all vertices or edges."""

import numpy as np

from subcensus.arrays import Ints
from subcensus.engine.task import Findings, Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import Graph, build_graph
from subcensus.jobs.orbits.undirected.edge_numbers import edge_numbers
from subcensus.methods.formula.blocks import block_count
from subcensus.methods.formula.five.credits import EDGES, TARGETS, Credits, credited_orbits
from subcensus.methods.formula.five.lists import shared_lists
from subcensus.methods.formula.five.quintuples import Quintuples
from subcensus.methods.formula.method import given_up, walk_blocks
from subcensus.methods.formula.stepping import OutOfTimeError, checker

NAME = "orbit-credits"


def run(workspace: Workspace, task: Task, timer: TaskTimer) -> Findings:
    """`cells` are the places in the flat table of credits that are not 0, and `values` theirs."""
    graph, target = workspace.graph, TARGETS[task.options["of"]]
    try:
        lists = shared_lists(workspace, timer, checker(task, timer))
    except OutOfTimeError:
        return given_up(task)
    walk = workspace.private(f"{NAME}-{target}", lambda: Quintuples(lists, target), timer)
    rows = np.zeros(shape_of_credits(graph.vertices, graph.edges, target), np.int64)
    credits = Credits.for_graph()._replace(target=target, rows=rows)
    if target == EDGES:
        credits = credits._replace(edge_numbers=edge_numbers(workspace, timer)["numbers"])
    with walk.crediting(credits):
        cursor = walk_blocks(walk, graph, task, timer).cursor
    cells = np.flatnonzero(rows != 0)
    found = {"cells": _narrow(cells), "values": _narrow(rows.ravel()[cells]), "gave_up": False}
    return Findings(cursor=cursor, data=found)


def warm(k: int, directed: bool) -> None:
    all_credits(build_graph(np.array([0]), np.array([1]), range(2), directed=False), "edges")


def shape_of_credits(vertices: int, edges: int, target: int) -> tuple[int, int]:
    return edges if target == EDGES else vertices, len(credited_orbits(target)[0])


def all_credits(graph: Graph, of: str) -> Ints:
    """The whole table at once, for a small graph."""
    windows = ((0, block_count(len(graph.csr.neighbours))),)
    task = Task(routine=NAME, k=5, windows=windows, options={"of": of})
    found = run(Workspace(graph), task, TaskTimer()).data
    rows = np.zeros(shape_of_credits(graph.vertices, graph.edges, TARGETS[of]), np.int64)
    rows.ravel()[found["cells"]] = found["values"]
    return rows


def _narrow(values: Ints) -> Ints:
    return values.astype(np.uint32) if values.max(initial=0) < 2**32 else values
