"""What each format's specification allows, beyond what its usual writers use."""

import json

import numpy as np
import pytest
import scipy.io

from subcensus.errors import InputError
from tests.readers.samples import edges_in, read
from tests.readers.writers import saved

MTX = "%%MatrixMarket matrix "
AB, BC = '<edge source="a" target="b"', '<edge source="b" target="c"'


def gexf(default, edges):
    return f'<gexf><graph defaultedgetype="{default}"><edges>{edges}</edges></graph></gexf>'


def graphology(options, **second):
    edges = [{"source": "a", "target": "b"}, {"source": "b", "target": "c", **second}]
    return json.dumps({"options": options, "nodes": [{"key": v} for v in "abc"], "edges": edges})


def elements(*items):
    return json.dumps([{"data": data} for data in items])


# The text, then its arcs as a>b or its edges as a-b, and the vertices that have none.
CASES = {
    "gexf mixed": (gexf("mixed", f'{AB} type="directed"/>{BC} type="undirected"/>'), "a>b b>c c>b"),
    "gexf mutual among arcs": (gexf("directed", f'{AB}/>{BC} type="mutual"/>'), "a>b b>c c>b"),
    "gexf 1.0": (gexf("simple", f'{AB}/>{BC} type="double"/>'), "a>b b>c c>b"),
    "graphml with a graph as data": (
        f'<graphml><graph>{AB}/><data key="x"><graph><node id="z"/>{BC}/></graph></data></graph>'
        "</graphml>",
        "a-b",
    ),
    "graphml nested default": (
        f'<graphml><graph edgedefault="directed">{AB}/><node id="a"/><node id="c"/><node id="b">'
        f'<graph edgedefault="undirected">{BC}/></graph></node></graph></graphml>',
        "a>b b>c c>b",
    ),
    "xgmml edge against the default": (
        f'<graph directed="1" xmlns:cy="x">{AB}/>{BC} cy:directed="0"/></graph>',
        "a>b b>c c>b",
    ),
    "gml integers": (
        "graph [ node [ id 01 ] node [ id +2 ] node [ id -03 ] edge [ source 1 target 002 ] "
        "edge [ source 2.0 target -3 ] directed 01 ]",
        "1>2 2>-3",
    ),
    "gml quoted ids": ('graph [ edge [ source "01" target "1" ] ]', "01-1"),
    "gml node without id": (
        "graph [ node [ ] node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
        "1-2 unnamed_1",
    ),
    "gml mixed by gephi": (
        "graph [ edge [ source 1 target 2 directed 1 ] edge [ source 2 target 3 directed 0 ] ]",
        "1>2 2>3 3>2",
    ),
    "graphology mixed": (graphology({"type": "mixed"}, undirected=True), "a>b b>c c>b"),
    "graphology mixed by default": (graphology({"multi": False}), "a>b b>c"),
    "graphology undirected": (graphology({"multi": False, "type": "undirected"}), "a-b b-c"),
    "cytoscape.js flat": (
        elements(
            {"source": "a", "target": "b"}, {"id": "a", "source": "db"}, {"id": "b"}, {"id": "c"}
        ),
        "a-b c",
    ),
    "cytoscape.js node with both ends": (
        '{"elements": [{"group": "nodes", "data": {"id": "a", "source": "x", "target": "y"}},'
        '{"data": {"id": "b"}}, {"data": {"source": "a", "target": "b"}}]}',
        "a-b",
    ),
    "json graph format": (
        '{"graph": {"directed": true, "nodes": {"a": {}, "b": {}, "c": {}}, "edges": [{"source": '
        '"a", "target": "b"}, {"source": "b", "target": "c", "directed": false}]}}',
        "a>b b>c c>b",
    ),
    "networkx attribute named directed": (
        '{"directed": false, "multigraph": false, "graph": {"directed": true}, '
        '"edges": [{"source": "a", "target": "b", "directed": true}]}',
        "a-b",
    ),
    "json matrix": ("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", "0-1 0-2"),
    "json header": ('[["source", "target"], ["a", "b"], ["b", "c"]]', "a-b b-c"),
    "json numbers as text": ('[["1", 2], ["2", 3.0]]', "1-2 2-3"),
    "mtx unsigned": (MTX + "coordinate unsigned-integer symmetric\n3 3 2\n2 1 1\n3 1 0\n", "1-2 3"),
    "mtx double": (MTX + "coordinate double symmetric\n3 3 2\n2 1 1\n3 1 -0.\n", "1-2 3"),
    "mtx fortran": (MTX + "coordinate real symmetric\n3 3 2\n2 1 .1D+01\n3 1 0.0d+00\n", "1-2 3"),
    "mtx fortran array": (MTX + "array real general\n2 2\n0D0\n1D-3\n1d0\n0.0D+00\n", "1-2"),
    "mtx complex": (MTX + "coordinate complex hermitian\n3 3 2\n2 1 0 1\n3 1 0 0\n", "1-2 3"),
    "pajek partition first": (
        "*Partition p\n*Vertices 2\n1\n2\n*Network n\n*Vertices 2\n*Arcs\n2 1\n",
        "2>1",
    ),
    "pajek one relation": ('*Vertices 3 0\n*Arcs:2 "x"\n2 1\n*Edges :2\n2 3\n', "2>1 2>3 3>2"),
    "dimacs of pace": ("p cep 3 2\n1 2\n2 3\n", "1-2 2-3"),
    "dimacs between vertex lines": ("p edge 3 2\ne 1 2\nn 1 5\ne 2 3\nn 2 5\n", "1-2 2-3"),
}


def described(graph):
    edges = [[*map(str, edge)] for edge in edges_in(graph)]
    joined = [">".join(edge) if graph.directed else "-".join(sorted(edge)) for edge in edges]
    alone = {*map(str, graph.labels)} - {end for edge in edges for end in edge}
    return {text.replace(" ", "_") for text in (*joined, *alone)}


@pytest.mark.parametrize("name", CASES)
def test_a_file_gives_the_graph_that_its_specification_says(name):
    text, expected = CASES[name]
    graph = read(text)
    assert (described(graph), graph.report.warnings) == (set(expected.split()), ())


@pytest.mark.parametrize("default", ["directed", "undirected", "mutual"])
def test_a_mutual_edge_is_two_arcs(default):
    assert described(read(gexf(default, f'{AB} type="mutual"/>'), directed=True)) == {"a>b", "b>a"}


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_a_dense_matrix_market_array_has_the_entries_that_scipy_finds(symmetry):
    chance = np.random.default_rng(3)
    half = np.triu(chance.integers(0, 2, (9, 9)), 1) * (1j if symmetry == "hermitian" else 1.5)
    matrix = half + half.conj().T * {"general": 0, "skew-symmetric": -1}.get(symmetry, 1)
    content = saved(scipy.io.mmwrite, matrix, symmetry=symmetry)
    assert edges_in(read(content, directed=True)) == {*map(tuple, np.argwhere(matrix) + 1)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph { a -> b [dir=both] }", "attribute dir"),
        ("digraph { edge [dir=none] a -> b }", "attribute dir"),
        ("graph { a -> b }", "does not allow"),
    ],
)
def test_a_dot_file_whose_arrows_say_two_things_gets_a_warning(text, message):
    assert message in read(text).report.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [ edge [ source 1 source 2 target 3 ] ]", "second source"),
        ("graph [ node [ id 1 ] node [ id 01 ] ]", "taken"),
        ("p hs 3 1\n1 2 3\n", "more than two"),
        ('{"graph": {"hyperedges": [{"nodes": ["a", "b", "c"]}]}}', "hyperedge"),
    ],
)
def test_what_a_specification_forbids_or_is_no_graph_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
