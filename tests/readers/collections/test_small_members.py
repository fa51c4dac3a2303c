"""Members so small that their own form says little, and members that a generator reuses."""

import io

import igraph
import networkx as nx
import numpy as np
import pytest

from subcensus import read_graph, read_graphs


def saved(write):
    def content(graph):
        file = io.BytesIO()
        write(file, nx.to_numpy_array(graph))
        return file.getvalue()

    return content


def arcs_of(graph):
    offsets, neighbours, links = graph.csr
    labels = [graph.labels[place] for place in graph.origin]
    owners = np.repeat(labels, np.diff(offsets)).tolist()
    entries = zip(owners, neighbours, links, strict=True)
    return {(owner, labels[other]) for owner, other, link in entries if link & 1}


def small_digraphs():
    """All on up to three vertices, with larger ones among them."""
    graphs = [nx.DiGraph(), nx.empty_graph(1, nx.DiGraph)]
    for order in (2, 3):
        pairs = [*nx.complete_graph(order, nx.DiGraph).edges]
        for chosen in range(1 << len(pairs)):
            graphs.append(nx.empty_graph(order, nx.DiGraph))
            graphs[-1].add_edges_from(pair for at, pair in enumerate(pairs) if chosen >> at & 1)
    return [*graphs[:20], nx.cycle_graph(7, nx.DiGraph), *graphs[20:]]


@pytest.mark.parametrize("weight", [1, 2, 0.5])
def test_small_matrices_among_larger_ones_are_matrices(weight):
    graphs = small_digraphs()
    read = read_graphs([weight * nx.to_numpy_array(one) for one in graphs])
    assert [(one.vertices, arcs_of(one)) for one in read] == [(len(g), {*g.edges}) for g in graphs]


@pytest.mark.parametrize("turned", [False, True])
def test_small_arrays_of_edges_lie_as_the_larger_ones_do(turned):
    graphs = small_digraphs()
    arrays = [np.array(one.edges, int).reshape(-1, 2) for one in graphs]
    read = read_graphs((one.T if turned else one for one in arrays), directed=True)
    assert [*map(arcs_of, read)] == [{*one.edges} for one in graphs]


def test_two_vertices_with_loops_are_no_matrix_among_edges_in_columns():
    path, pair = np.array([range(5), range(1, 6)]), np.array([[0, 1, 0, 1], [1, 0, 0, 1]])
    assert [(one.vertices, one.edges) for one in read_graphs([path, pair])] == [(6, 5), (2, 1)]


MATRICES = {
    "array": nx.to_numpy_array,
    "frame": nx.to_pandas_adjacency,
    "rows": lambda graph: nx.to_numpy_array(graph, dtype=int).tolist(),
    "text": saved(np.savetxt),
    "npy": saved(np.save),
    "csv": lambda graph: nx.to_pandas_adjacency(graph, dtype=int).to_csv().encode(),
}


@pytest.mark.parametrize("order", [0, 1, 2, 3])
@pytest.mark.parametrize("form", MATRICES)
def test_the_matrix_of_a_tiny_graph_has_its_vertices(form, order):
    path = nx.path_graph(order)
    graph = read_graph(MATRICES[form](path))
    assert ([*graph.labels], graph.edges) == ([*path], path.number_of_edges())


def test_a_lone_vertex_keeps_its_label():
    assert [*read_graph(b",C\nC,0\n").labels] == ["C"]


def test_the_blank_corner_of_a_short_table_of_pandas_is_no_entry():
    assert arcs_of(read_graph(b",0,1\n0,5,6\n1,6,7\n", directed=True)) == {(5, 6), (6, 7)}


@pytest.mark.parametrize("order", [3, 9])
@pytest.mark.parametrize("library", ["igraph", "networkx", "numpy"])
def test_a_generator_may_change_the_graph_that_it_gave(library, order):
    def growing():
        graphs = igraph.Graph(order), nx.empty_graph(order), np.zeros((order, order))
        for leaf in range(1, order):
            graphs[0].add_edge(0, leaf)
            graphs[1].add_edge(0, leaf)
            graphs[2][0, leaf] = graphs[2][leaf, 0] = 1
            yield graphs[["igraph", "networkx", "numpy"].index(library)]

    assert [one.edges for one in read_graphs(growing())] == [*range(1, order)]
