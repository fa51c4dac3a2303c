"""What each null model keeps of a typed graph, and all graphs that keep it, by definition alone.

A graph is a `Drawn`: its arcs as (tail, head, type), both ways round if undirected, and its
vertices' types. Both are in the real graph's numbering, and what has no type has "".
"""

from collections import Counter
from itertools import combinations, permutations, product
from typing import NamedTuple

from benchmarks.data import TypedEdges, typed_graph
from subcensus.engine.routines import finish
from subcensus.engine.task import Task
from subcensus.engine.timer import TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.motifs.models import maker


class Drawn(NamedTuple):
    arcs: frozenset
    vertex_types: tuple


def written(text, vertex_types=None, directed=False):
    """`01+` is an edge from 0 to 1 of the type +, and `01` has no type."""
    words = text.split()
    edges, types = [(int(w[0]), int(w[1])) for w in words], [w[2:] for w in words]
    typed = TypedEdges(edges, vertex_types and [*vertex_types], types if any(types) else None)
    return typed_graph(typed, directed)


def drawn(graph, real=None):
    """Each entry must agree with the plain links, and with the entry at its other end."""
    offsets, neighbours, plain = (part.tolist() for part in graph.csr)
    shares_numbers = real is None or graph.csr is real.csr
    number = range(graph.vertices) if shares_numbers else graph.origin.tolist()
    links, bits = graph.types.links.tolist() if graph.types else plain, graph.type_names.arc_bits
    out, back, names = set(), set(), graph.edge_types or [""]
    for u in range(graph.vertices):
        for entry in range(offsets[u], offsets[u + 1]):
            into, own = divmod(links[entry], 1 << bits)
            assert bool(own) + 2 * bool(into) == plain[entry]
            ends = number[u], number[neighbours[entry]]
            for arcs, arc, (tail, head) in (
                (out, own, ends),
                (back, into if graph.directed else own, ends[::-1]),
            ):
                if arc:
                    arcs.add((tail, head, names[arc - 1]))
    assert out == back
    types = [""] * graph.vertices
    for u in range(graph.vertices if graph.vertex_types else 0):
        types[number[u]] = graph.vertex_types[graph.types.vertices[u]]
    return Drawn(frozenset(out), tuple(types))


def random_graphs(real, model, count, keep_mutual=True, seed=1):
    """As a job makes them, each with the share of its edges that moved."""
    options = {"null": model, "keep_mutual": keep_mutual}
    make = maker(
        Workspace(real), Task(routine="motifs", k=3, seed=seed, options=options), TaskTimer()
    )
    return (finish(make(index), TaskTimer()) for index in range(count))


def degrees(arcs, vertex_types, keep_mutual):
    """Each vertex's number of links of each kind, toward each type."""
    types, ends = {(u, v): name for u, v, name in arcs}, Counter()
    for u, v, name in arcs:
        back = types.get((v, u)) if keep_mutual else None
        ends.update([(u, vertex_types[v], name, back), (v, vertex_types[u], back, name)])
    return ends


def edges_by_type(arcs, vertex_types):
    return Counter((vertex_types[u], vertex_types[v], name) for u, v, name in arcs)


def all_with_degrees(real, directed, keep_mutual):
    return _all_with(
        real, directed, lambda arcs: degrees(arcs, real.vertex_types, keep_mutual), True
    )


def all_with_edge_numbers(real, directed):
    return _all_with(real, directed, lambda arcs: edges_by_type(arcs, real.vertex_types), False)


def all_permuted(real, model, directed):
    if model == "vertex-types":
        return {Drawn(real.arcs, order) for order in permutations(real.vertex_types)}
    edges = [arc for arc in real.arcs if directed or arc[0] < arc[1]]
    found = set()
    for order in {*permutations(name for _, _, name in edges)}:
        arcs = {(u, v, name) for (u, v, _), name in zip(edges, order, strict=True)}
        arcs |= set() if directed else {(v, u, name) for u, v, name in arcs}
        found.add(Drawn(frozenset(arcs), real.vertex_types))
    return found


def _all_with(real, directed, tally, by_vertex):
    """Every choice of a link for each pair in turn, whose tallies add up to the real graph's."""
    names, found = [None, *sorted({name for _, _, name in real.arcs})], set()
    kinds = [*product(names, names)] if directed else [(name, name) for name in names]
    pairs, choices = [*combinations(range(len(real.vertex_types)), 2)], []
    for u, v in pairs:
        links = [
            {a for a in ((u, v, out), (v, u, back)) if a[2] is not None} for out, back in kinds
        ]
        choices.append([(link, tally(link)) for link in links if tally(link) <= tally(real.arcs)])

    def extend(place, chosen, left):
        if not left:
            found.add(Drawn(chosen, real.vertex_types))
        elif place < len(pairs) and not (by_vertex and min(k[0] for k in left) < pairs[place][0]):
            for link, used in choices[place]:
                if used <= left:
                    extend(place + 1, chosen | link, left - used)

    extend(0, frozenset(), tally(real.arcs))
    return found
