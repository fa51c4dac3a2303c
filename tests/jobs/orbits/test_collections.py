import io

import networkx as nx
import numpy as np
import pytest

from subcensus import InputError, orbits, read_graphs
from subcensus.jobs.kinds import answer_from_record
from subcensus.records import pack, unpack
from tests.graphs import graph_of, random_edges
from tests.jobs.orbits.brute_force import brute_edge_orbits, brute_orbits

LISTS = [random_edges(9, 20, 1), [], [(0, 0)], random_edges(7, 9, 2), random_edges(8, 30, 3)]
NAMED = {"paw": nx.Graph(["ab", "bc", "ca", "cd"]), "=path": nx.Graph(["cb", "ba"])}


@pytest.mark.parametrize(
    ("k", "directed", "of"), [(5, False, "vertices"), (5, False, "edges"), (4, True, "vertices")]
)
def test_each_graph_has_the_rows_of_a_brute_force(k, directed, of):
    result = orbits([graph_of(edges, directed) for edges in LISTS], k, of=of, exact=True)
    assert result.names == [*range(len(LISTS))]
    for index, edges in enumerate(LISTS):
        expected = (
            brute_edge_orbits(edges, k) if of == "edges" else brute_orbits(edges, k, directed)
        )
        assert result.counts[result.graph_index == index].tolist() == np.asarray(expected).tolist()


@pytest.mark.parametrize(("of", "label"), [("vertices", "c"), ("edges", ("b", "c"))])
def test_a_row_is_found_and_written_with_its_graph(of, label):
    result = answer_from_record(unpack(pack(orbits(NAMED, 3, of=of).to_record())))
    for name, graph in NAMED.items():
        assert result[name, label] == orbits(graph, 3, of=of)[label]
    last = result.to_dict(offset=len(result) - 1)[of][0]
    assert (last["graph_index"], last["graph"]) == (1, "=path")
    lines = "".join(result.csv()).splitlines()
    assert (lines[0][:18], lines[1][:8], lines[-1][:9]) == (
        "graph_index,graph,",
        "0,paw,a,",
        "1,'=path,",
    )
    with pytest.raises(InputError, match="one of `names`"):
        result[label]


def test_one_graph_has_no_names_and_its_rows_are_as_ever():
    result = orbits(NAMED["paw"], 3)
    assert (result.names, result.graph_index.tolist()) == (None, [0] * 4)
    assert "graph_index" not in result.to_dict()["vertices"][0]


def test_whatever_holds_several_graphs_is_a_collection(tmp_path):
    graphs, paths = [nx.path_graph(3), nx.cycle_graph(3)], [tmp_path / "a.txt", tmp_path / "b.txt"]
    for graph, path in zip(graphs, paths, strict=True):
        nx.write_edgelist(graph, path, data=False)
    sources = [graphs, iter(graphs), read_graphs(graphs), tmp_path, paths, dict(enumerate(paths))]
    sources += [{"a": [*graphs[0].edges], "b": [*map(list, graphs[1].edges)]}]
    sources += [b"Bg\nBw\n", io.BytesIO(b"Bg\nBw\n"), np.array([*map(nx.to_numpy_array, graphs)])]
    for source in sources:
        result = orbits(source, 3)
        assert (result.graph_index.tolist(), result.counts[:, 3].sum()) == ([0] * 3 + [1] * 3, 3)
    with pytest.raises(InputError, match=r"Cannot read .*gone.txt"):
        orbits([paths[0], tmp_path / "gone.txt"], 3)
    assert orbits(iter([(0, 1), (1, 2)]), 3).counts[:, 0].tolist() == [1, 2, 1]
