"""Running the method without threads or a clock."""

from itertools import product

import subcensus
from subcensus.classes.graph_class import GraphClass
from subcensus.engine.budget import Budget
from subcensus.engine.executor import Capacity
from subcensus.engine.task import Outcome
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.kinds import parse_options
from subcensus.methods.trees import method
from subcensus.methods.trees.shapes import shapes_of
from tests.brute_force import brute_census
from tests.graphs import graph_of
from tests.simulation import drive

AMPLE = Budget(0.0, 1000.0, 1000.0, Capacity(1), 0)


def new_queue(graph, k, **options):
    given = {"k": k, "seed": 1, "method": "trees"} | options
    return method.sampler(parse_options("census", given, graph.directed), graph.summary())


def finish(queue, workspace, timer=TaskTimer):
    while not queue.stop_reason():
        drive(
            queue, AMPLE, lambda task: Outcome(task.id, method.run(workspace, task, timer()), 0.01)
        )
    return queue


def fraction_for(workspace, k, draws):
    """The fraction that comes to about this many draws a task."""
    probe = new_queue(workspace.graph, k, fraction=1.0).next_task(AMPLE).task
    maps = method.run(workspace, probe, TaskTimer()).data["maps"][0, : len(shapes_of(k))].sum()
    return min(draws / max(maps, 1), 1.0)


def sampled(graph, k, draws, tasks, workspace=None, **options):
    workspace = workspace or Workspace(graph)
    fraction = fraction_for(workspace, k, draws)
    return finish(new_queue(graph, k, fraction=fraction, max_tasks=tasks, **options), workspace)


def true_census(edges, k, directed):
    """From k=8 on the brute force is too slow, and ESU, which is tested against it, stands in."""
    if k < 8:
        return brute_census(edges, k, directed)
    result = subcensus.census(graph_of(edges, directed), k, method="esu", exact=True)
    return {one.id: one.exact_count for one in result}


def rows_by_id(estimates, k, directed):
    columns = estimates.columns
    return {
        GraphClass(k, directed, int(code)).id: columns.select(row)
        for row, code in enumerate(columns.codes)
    }


def neighbours_of(graph):
    offsets, neighbours, _ = graph.csr
    return [neighbours[offsets[v] : offsets[v + 1]].tolist() for v in range(graph.vertices)]


def maps_by_definition(around, edges):
    """Every way to send a tree's edges to edges, and each vertex's neighbours to different ones.

    The tails of a fork are the exception, if it has room for both.
    """
    size = len(edges) + 1
    sides = edges + [edge[::-1] for edge in edges]
    apart = [(a, b) for (u, a), (v, b) in product(sides, sides) if u == v and a < b]
    children = {u: [v for parent, v in edges if parent == u] for u in range(size)}
    forks = [u for u in range(1, size) if sum(bool(children[v]) for v in children[u]) == 2]
    apart = [(a, b) for a, b in apart if not any(b in children[u] for u in forks)]
    maps = [(v,) for v in range(len(around))]
    for parent, slot in edges:
        maps = [
            (*one, v)
            for one in maps
            for v in around[one[parent]]
            if all(one[a] != v for a, b in apart if b == slot)
        ]
    assert all(len(one) == size for one in maps)
    return [one for one in maps if all(len(around[one[u]]) > 2 for u in forks)]
