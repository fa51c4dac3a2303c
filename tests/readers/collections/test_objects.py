import igraph
import networkx as nx
import numpy as np
import pandas
import pytest
import scipy.sparse

import subcensus
from subcensus import InputError, read_graph, read_graphs
from subcensus.graph.collection import union_of
from subcensus.graph.graph import Graph
from subcensus.records import pack, unpack

PAW = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
FORMS = [
    PAW,
    igraph.Graph(list(PAW.edges)),
    igraph.Graph.TupleList(["ab", "bc", "ca", "cd"]),
    list(PAW.edges),
    np.array(PAW.edges),
    scipy.sparse.csr_array(nx.to_numpy_array(PAW)),
    nx.to_pandas_edgelist(PAW),
    read_graph(PAW),
    b"0 1\n1 2\n2 0\n2 3\n",
]


def shapes(graphs):
    return [(one.vertices, one.edges) for one in graphs]


def test_a_member_is_whatever_read_graph_takes():
    graphs = read_graphs([*FORMS, [], nx.Graph(), igraph.Graph(2)])
    assert shapes(graphs) == [(4, 4)] * len(FORMS) + [(0, 0), (0, 0), (2, 0)]
    assert (graphs.names, graphs.report.warnings) == ([*range(len(graphs))], ())
    assert [list(one.labels) for one in graphs[1:3]] == [[0, 1, 2, 3], [*"abcd"]]
    assert [subcensus.census(one, 4)["paw"].exact_count for one in graphs[:2]] == [1, 1]


@pytest.mark.parametrize("holder", [dict, pandas.Series])
def test_a_mapping_names_its_graphs_by_its_own_keys(holder):
    named = holder({"b": igraph.Graph.Ring(3), "a": igraph.Graph.Ring(4)})
    assert read_graphs(named).names == ["b", "a"]
    assert subcensus.features({("x", 1): PAW, 2.5: PAW}, 3).names == [("x", 1), 2.5]


def test_a_generator_a_stack_of_matrices_and_one_graph_are_collections():
    assert shapes(read_graphs(nx.path_graph(n) for n in (2, 3))) == [(2, 1), (3, 2)]
    assert shapes(read_graphs(np.array([nx.to_numpy_array(PAW)] * 3))) == [(4, 4)] * 3
    assert shapes(read_graphs(np.dstack([nx.to_numpy_array(PAW)] * 3))) == [(4, 4)] * 3
    frame = nx.to_pandas_edgelist(PAW).assign(net=[*"aaab"])
    assert read_graphs(frame.groupby("net")).names == ["a", "b"]
    assert shapes(read_graphs(PAW)) == shapes(read_graphs(FORMS[1])) == [(4, 4)]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([], "holds no graphs"),
        (7, "holds no graphs"),
        ([(0, 1), (1, 2)], "In the graph 0: .* is an edge and no graph"),
        ({"good": PAW, "bad": 7}, "In the graph 'bad': A value of type int"),
        ([(PAW, "sick")], "In the graph 0: .* beside its name"),
        ([PAW, None], "In the graph 1: "),
        (
            {"u": PAW, "d": nx.DiGraph(PAW)},
            "'u' is undirected .* 'd' is directed .* set the option",
        ),
        (
            [igraph.Graph.Ring(3), igraph.Graph.Ring(3, directed=True)],
            "0 is undirected .* 1 is dir",
        ),
        ([read_graph(PAW, vertex_types=dict.fromkeys(PAW, "x")), PAW], "graph 1 has none"),
    ],
)
def test_what_is_no_collection_is_refused_with_the_graph_s_name(source, message):
    with pytest.raises(InputError, match=message):
        read_graphs(source)


def test_a_direction_that_is_asked_for_applies_as_it_would_to_each_graph():
    given = [PAW, nx.DiGraph(PAW.edges), list(PAW.edges), FORMS[1], read_graph(PAW)]
    for directed in (True, False):
        expected = [read_graph(one, directed=directed).edges for one in given]
        assert [one.edges for one in read_graphs(given, directed=directed)] == expected


def test_a_symmetric_matrix_among_others_that_are_not_is_directed_too():
    cycle = np.roll(np.eye(3), 1, axis=1)
    graphs = read_graphs([cycle + cycle.T, cycle])
    assert (graphs.directed, shapes(graphs)) == (True, [(3, 6), (3, 3)])


def test_the_types_of_all_graphs_are_numbered_alike():
    def coloured(*colours):
        graph = nx.path_graph(len(colours))
        nx.set_node_attributes(graph, dict(enumerate(colours)), "colour")
        nx.set_edge_attributes(graph, "".join(colours[:1] * 2), "bond")
        return graph

    given = [coloured(*"zzy"), coloured(), coloured("q"), coloured(*"ayz")]
    options = {"vertex_types": "colour", "edge_types": "bond"}
    read_first = [read_graph(one, **options) for one in given]
    for graphs in (read_graphs(given, **options), read_graphs(read_first)):
        assert (graphs[0].vertex_types, graphs[0].edge_types) == ((*"aqyz",), ("aa", "zz"))
        found = [[one.id for one in subcensus.census(graph, 3)] for graph in graphs]
        assert found == [["u3-78:z.y.z:zz.zz"], [], [], ["u3-78:y.a.z:aa.aa"]]


def test_warnings_name_their_graphs_and_stay_few():
    doubtful = [[(f"a{n}", f"A{n}"), (f"a{n}", "b")] for n in range(50)]
    warnings = read_graphs([list(PAW.edges), *doubtful]).report.warnings
    assert len(warnings) == 4
    assert warnings[0].startswith("Of the graph 1: 2 labels differ")
    assert warnings[-1].startswith("47 graphs have further warnings")


def test_one_table_of_types_serves_all_graphs_without_a_warning():
    graphs = read_graphs(
        [[("a", "b")], [("b", "c")]], vertex_types=dict(zip("abc", "xyx", strict=True))
    )
    assert (graphs[0].vertex_types, graphs.report.warnings) == (("x", "y"), ())


def test_a_stored_collection_has_its_members():
    union = Graph.from_record(unpack(pack(union_of(read_graphs({"x": PAW, "": []})).to_record())))
    assert (list(union.members.names), union.members.starts.tolist()) == (["x", ""], [0, 4, 4])


@pytest.mark.parametrize("job", [subcensus.census, subcensus.motifs])
def test_a_job_on_one_graph_refuses_a_collection_and_names_those_that_take_it(job):
    with pytest.raises(InputError, match="use features, orbits or compare"):
        job(read_graphs([PAW, PAW]), 3)
