"""Every graph with given degrees, by the definition alone."""

from collections import Counter
from itertools import combinations

import numpy as np

from subcensus.engine.timer import TaskTimer
from subcensus.graph.csr import OUT
from subcensus.jobs.motifs.shuffle import Start, finish, prepare, shuffle


def arcs_of(graph):
    """In the kernels' numbering; an undirected edge is there both ways."""
    offsets, neighbours, links = graph.csr
    tails = np.repeat(np.arange(graph.vertices), np.diff(offsets))
    out = links & OUT > 0
    return frozenset(zip(tails[out].tolist(), neighbours[out].tolist(), strict=True))


def shuffled_arcs(graph):
    """Of a random graph, in the real one's numbering."""
    origin = graph.origin.tolist()
    return frozenset((origin[u], origin[v]) for u, v in arcs_of(graph))


def degrees(arcs, keep_mutual):
    ends = Counter()
    for u, v in arcs:
        mutual = keep_mutual and (v, u) in arcs
        ends.update([(u, "mutual")] if mutual else [(u, "out"), (v, "in")])
    return ends


def all_graphs(arcs, vertices, keep_mutual):
    """The sets of arcs with the same degrees, chosen pair by pair."""
    pairs, found = list(combinations(range(vertices), 2)), []

    def extend(place, chosen, left):
        if place == len(pairs):
            if not left:
                found.append(chosen)
            return
        u, v = pairs[place]
        if any(vertex < u for vertex, _ in left):
            return
        for link in ((), ((u, v),), ((v, u),), ((u, v), (v, u))):
            if (used := degrees(link, keep_mutual)) <= left:
                extend(place + 1, chosen | frozenset(link), left - used)

    extend(0, frozenset(), degrees(arcs, keep_mutual))
    return found


def random_graph(graph, seed, keep_mutual=True):
    start = Start(**prepare(graph, keep_mutual, TaskTimer()))
    return finish(shuffle(graph, start, seed), TaskTimer())
