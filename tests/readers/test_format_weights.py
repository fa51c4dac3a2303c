"""Every format that has weights is cut at a threshold alike, and keeps two sides apart."""

import json
import random
from xml.sax.saxutils import quoteattr

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from subcensus.errors import InputError
from tests.readers.samples import edge_set, edges_in, read
from tests.readers.writers import saved

SIZE = 12


def weighted(seed, name="weight"):
    chance = random.Random(seed)
    graph = nx.relabel_nodes(nx.gnm_random_graph(SIZE, 30, seed), lambda v: v + 1)
    for u, v in graph.edges:
        graph.edges[u, v][name] = chance.randint(1, 9)
    return graph


def generated(generate):
    return lambda graph, _name: "\n".join(generate(graph)) + "\n"


def rows(graph, name, template):
    return "".join(template.format(u, v, w) + "\n" for u, v, w in graph.edges(data=name))


def matrix(graph, name):
    return nx.to_numpy_array(graph, range(1, SIZE + 1), weight=name)


def matrix_rows(graph, name):
    return "".join(" ".join(f"{x:g}" for x in row) + "\n" for row in matrix(graph, name))


def sparse(graph, name):
    return scipy.sparse.csc_array(matrix(graph, name))


def cx(graph, name):
    edges = [*graph.edges(data=name)]
    values = [{"po": at, "n": name, "v": str(w), "d": "double"} for at, (*_, w) in enumerate(edges)]
    links = [{"@id": at, "s": u, "t": v} for at, (u, v, _) in enumerate(edges)]
    return json.dumps([{"edgeAttributes": values}, {"edges": links}])


def cx2(graph, name):
    """The weight has an alias, and is left out where it has its default."""
    edges = [
        {"id": at, "s": u, "t": v, "v": {} if w == 5 else {"x": w}}
        for at, (u, v, w) in enumerate(graph.edges(data=name))
    ]
    declared = [{"edges": {name: {"a": "x", "d": "integer", "v": 5}}}]
    return json.dumps([{"CXVersion": "2.0"}, {"attributeDeclarations": declared}, {"edges": edges}])


def graphology(graph, _name):
    edges = [{"source": u, "target": v, "attributes": data} for u, v, data in graph.edges.data()]
    return json.dumps({"options": {"type": "undirected"}, "edges": edges})


def metis(graph, name):
    lists = (" ".join(f"{v} {graph[u][v][name]}" for v in graph[u]) for u in range(1, SIZE + 1))
    return f"{SIZE} {graph.size()} 1\n" + "\n".join(lists) + "\n"


def frame(graph):
    return nx.to_pandas_edgelist(graph)


WITH_NAMES = {
    "gml": generated(nx.generate_gml),
    "graphml": generated(nx.generate_graphml),
    "gexf": generated(nx.generate_gexf),
    "multiline": generated(nx.generate_multiline_adjlist),
    "node-link": lambda graph, _: json.dumps(nx.node_link_data(graph)),
    "adjacency json": lambda graph, _: json.dumps(nx.adjacency_data(graph)),
    "cytoscape.js": lambda graph, _: json.dumps(nx.cytoscape_data(graph)),
    "triples": lambda graph, _: json.dumps({"edges": [*graph.edges(data=True)]}),
    "graphology": graphology,
    "cx": cx,
    "cx2": cx2,
    "xgmml": lambda graph, name: "<graph>{}</graph>".format(
        rows(
            graph,
            name,
            f'<edge source="{{}}" target="{{}}"><att name={quoteattr(name)} value="{{}}"/></edge>',
        )
    ),
    "dot": lambda graph, name: "graph {" + rows(graph, name, f'{{}} -- {{}} [{name}="{{}}"]') + "}",
    "parquet": lambda graph, _: frame(graph).to_parquet(),
    "json lines": lambda graph, _: frame(graph).to_json(orient="records", lines=True),
    "json records": lambda graph, _: frame(graph).to_json(orient="records"),
    "json columns": lambda graph, _: frame(graph).to_json(),
    "json split": lambda graph, _: frame(graph).to_json(orient="split"),
    "npz columns": lambda graph, _: saved(np.savez, **frame(graph).to_dict("list")),
    "npz edges": lambda graph, name: saved(
        np.savez, edges=[*graph.edges], **{name: frame(graph)[name]}
    ),
    "extended sif": lambda graph, name: (
        f"PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\t{name}\n"
        + rows(graph, name, "{}\tinteracts-with\t{}\t{}")
    ),
}
WITHOUT_NAMES = {
    "pajek": generated(nx.generate_pajek),
    "pajek matrix": lambda *graph: f"*Vertices {SIZE}\n*Matrix\n" + matrix_rows(*graph),
    "mtx": lambda *graph: saved(scipy.io.mmwrite, sparse(*graph)),
    "mtx array": lambda *graph: saved(scipy.io.mmwrite, matrix(*graph)),
    "mtx complex": lambda *graph: saved(scipy.io.mmwrite, sparse(*graph) * 1j),
    "mtx complex array": lambda *graph: saved(scipy.io.mmwrite, matrix(*graph) * 1j),
    "dimacs": lambda *graph: f"p edge {SIZE} 30\n" + rows(*graph, "e {} {} {}"),
    "metis": metis,
    "leda": lambda *graph: (
        f"LEDA.GRAPH\nvoid\nint\n-2\n{SIZE}\n"
        + "|{}|\n" * SIZE
        + "30\n"
        + rows(*graph, "{} {} 0 |{{{}}}|")
    ),
    "tve": lambda *graph: "t # 0\n" + rows(*graph, "e {} {} {}"),
    "dl": lambda *graph: f"dl n={SIZE} data:\n" + matrix_rows(*graph),
    "dl list": lambda *graph: (
        f"dl n={SIZE} format=el1 data:\n" + rows(*graph, "{0} {1} {2}\n{1} {0} {2}")
    ),
    "json rows": lambda graph, name: json.dumps([*graph.edges(data=name)]),
    "mat": lambda *graph: saved(scipy.io.savemat, {"W": matrix(*graph)}),
}
FROM_ZERO = {
    "npy": lambda *graph: saved(np.save, matrix(*graph)),
    "npz": lambda *graph: saved(scipy.sparse.save_npz, sparse(*graph)),
    "json matrix": lambda *graph: json.dumps(matrix(*graph).tolist()),
}
WRITERS = WITH_NAMES | WITHOUT_NAMES | FROM_ZERO


def heavy(graph, name, least, first=0):
    return edge_set((u - first, v - first) for u, v, w in graph.edges(data=name) if w >= least)


@pytest.mark.parametrize("format", WRITERS)
def test_min_weight_keeps_the_edges_that_are_heavy_enough(format):
    for seed in range(1 if format == "mat" else 3):
        graph = weighted(seed)
        found = read(WRITERS[format](graph, "weight"), min_weight=4 + seed)
        assert edges_in(found) == heavy(graph, "weight", 4 + seed, format in FROM_ZERO)
        assert found.report.warnings == ()


@pytest.mark.parametrize("format", WITH_NAMES)
def test_weight_names_the_attribute_and_a_wrong_name_lists_the_right_one(format):
    graph = weighted(5, "synapses")
    content = WITH_NAMES[format](graph, "synapses")
    assert edges_in(read(content, weight="Synapses", min_weight=5)) == heavy(graph, "synapses", 5)
    with pytest.raises(InputError, match="synapses"):
        read(content, weight="strength")


@pytest.mark.parametrize("format", ["graphml", "gml", "pajek", "dot"])
def test_the_weights_that_igraph_writes_are_read(format, tmp_path):
    graph = weighted(7)
    other = igraph.Graph.TupleList(
        ((str(u), str(v), w) for u, v, w in graph.edges(data="weight")), weights=True
    )
    other.write(str(tmp_path / "graph"), format)
    found = read((tmp_path / "graph").read_bytes(), min_weight=6)
    assert (found.vertices, found.edges) == (other.vcount(), len(heavy(graph, "weight", 6)))


@pytest.mark.parametrize("format", ["gml", "graphml", "gexf", "node-link", "cx", "pajek", "dimacs"])
def test_an_edge_of_weight_0_is_kept_with_a_warning_whose_option_drops_it(format):
    graph = weighted(1)
    graph.edges[next(iter(graph.edges))]["weight"] = 0
    content = WRITERS[format](graph, "weight")
    assert read(content).edges == 30
    assert "option weight to weight" in read(content).report.warnings[0]
    assert edges_in(read(content, weight="weight")) == heavy(graph, "weight", 1)


AB, BC = '<edge source="a" target="b"', '<edge source="b" target="c"'
# In each, a-b weighs less than 2 and b-c does not.
DEFAULTS = {
    "graphml key": '<graphml><key id="w" for="edge" attr.name="weight"><default>3</default></key>'
    f'<graph>{AB}><data key="w">1</data></edge>{BC}/></graph></graphml>',
    "gexf": f'<gexf><graph><edges>{AB}/>{BC} weight="2"/></edges></graph></gexf>',
    "gexf attribute": '<gexf><graph><attributes class="edge"><attribute id="0" title="Weight">'
    f'<default>3</default></attribute></attributes><edges>{AB}><attvalues><attvalue for="0" '
    f'value="1"/></attvalues></edge>{BC}/></edges></graph></gexf>',
    "pajek": "*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2 c Blue\n2 3 2.5 c Red\n",
    "gml value": "graph [ edge [ source a target b value 1 ] edge [ source b target c value 2 ] ]",
    "dot scope": "graph { edge [weight=3] { edge [weight=1] a -- b } b -- c }",
    "dot chain": "graph { c -- { a -- b [weight=1] } [weight=1]; b -- c [color=red][weight=2] }",
    "multiline numpy": "a 1\nb {'weight': np.float64(0.5)}\nb 1\nc {'weight': np.int64(2)}\nc 0\n",
}


@pytest.mark.parametrize("name", DEFAULTS)
def test_an_edge_without_a_weight_has_its_format_s_default(name):
    graph = read(DEFAULTS[name], min_weight=2)
    assert (edges_in(graph), graph.report.warnings) == (edge_set(["bc"]), ())


def test_a_flow_s_arcs_have_three_numbers_to_choose_from():
    text = "p min 3 2\na 1 2 0 9 1\na 2 3 0 1 9\n"
    assert edges_in(read(text, weight="capacity", min_weight=5)) == {(1, 2)}
    assert edges_in(read(text, weight="cost", min_weight=5)) == {(2, 3)}
    with pytest.raises(InputError, match="'capacity', 'cost'"):
        read(text, min_weight=5)


SQUARE = np.array([[1, 1, 0], [1, 0, 1], [0, 1, 1]])
SQUARES = {
    "mtx": saved(scipy.io.mmwrite, scipy.sparse.coo_array(SQUARE), symmetry="general"),
    "mtx symmetric": saved(scipy.io.mmwrite, scipy.sparse.coo_array(SQUARE), symmetry="symmetric"),
    "pajek": "*Vertices 3\n*Matrix\n1 1 0\n1 0 1\n0 1 1\n",
    "pajek with two modes": "*Vertices 6 3\n*Matrix\n1 1 0\n1 0 1\n0 1 1\n",
    "dl": "dl nr=3 nc=3 data:\n1 1 0\n1 0 1\n0 1 1\n",
    "dl half": "dl n=3 format=lowerhalf data:\n1\n1 0\n0 1 1\n",
    "npy": saved(np.save, SQUARE),
    "npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_array(SQUARE)),
    "json": json.dumps(SQUARE.tolist()),
    "json lines": "".join(f'{{"user": {u}, "item": {v}}}\n' for u, v in np.argwhere(SQUARE)),
}


@pytest.mark.parametrize("name", SQUARES)
def test_two_mode_makes_a_square_matrix_s_rows_and_columns_different_vertices(name):
    graph = read(SQUARES[name], two_mode=True)
    assert nx.is_isomorphic(nx.Graph([*map(tuple, edges_in(graph))]), nx.cycle_graph(6))
    assert graph.report.warnings == ()
