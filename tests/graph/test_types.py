from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from benchmarks.data import TypedEdges, typed_graph
from subcensus import read_graph
from subcensus.graph.graph import Graph, Summary
from subcensus.records import pack, unpack
from tests.brute_force import arc_types
from tests.graphs import small_typed_edges


def types_in(graph):
    """By label: of each vertex, and of each arc."""
    (offsets, neighbours, _), types, labels = graph.csr, graph.types, graph.origin.tolist()
    of_vertices, of_arcs = [None] * graph.vertices, {}
    for vertex, label in enumerate(labels):
        of_vertices[label] = [*graph.vertex_types, None][types.vertices[vertex]]
        for entry in range(offsets[vertex], offsets[vertex + 1]):
            if arc := types.links[entry] % 2**types.names.arc_bits:
                of_arcs[label, labels[neighbours[entry]]] = [*graph.edge_types, None][arc - 1]
    return of_vertices if graph.vertex_types else None, of_arcs


@given(small_typed_edges(), st.booleans())
def test_types_survive_storage_and_repeated_edges_get_their_union(typed, directed):
    graph = Graph.from_record(unpack(pack(typed_graph(typed, directed).to_record())))
    arcs = arc_types(typed.edges, typed.edge_types, directed)
    assert types_in(graph) == (typed.vertex_types, {a: t for a, t in arcs.items() if a[0] != a[1]})
    summary = Summary.from_record(unpack(pack(graph.summary().to_record())))
    assert summary.type_names == graph.type_names


@given(small_typed_edges())
def test_another_direction_gives_the_types_of_reading_it_so(typed):
    undirected = typed_graph(typed, directed=False)
    assert types_in(read_graph(typed_graph(typed, True), directed=False)) == types_in(undirected)
    assert types_in(read_graph(undirected, directed=True)) == types_in(undirected)


def test_a_type_with_an_ampersand_is_not_taken_for_a_union():
    graph = typed_graph(TypedEdges([(0, 1), (1, 0)], None, ["AT&T", "Bell"]), directed=True)
    assert read_graph(graph, directed=False).edge_types == ("AT&T&Bell",)


@given(small_typed_edges(), st.booleans())
def test_the_summary_has_the_largest_degree_toward_each_type(typed, directed):
    graph = typed_graph(typed, directed)
    of_vertices, arcs = types_in(graph)
    both_ways = {*arcs, *(arc[::-1] for arc in arcs)}
    by_type = Counter((u, of_vertices and of_vertices[v]) for u, v in both_ways)
    by_arc = Counter((end, name) for arc, name in arcs.items() for end in arc[: 1 + directed])

    def largest(counts, names):
        return [
            max((n for (_, of), n in counts.items() if of == name), default=0) for name in names
        ]

    of_types, of_arcs = graph.summary().type_degrees
    assert of_types.tolist() == largest(by_type, graph.vertex_types or [None])
    assert of_arcs.tolist() == [0, *largest(by_arc, graph.edge_types or [None])]
