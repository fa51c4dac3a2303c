"""A random typed multigraph is written in each format that has types, and read back."""

import json
import random
from xml.sax.saxutils import quoteattr

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from tests.readers.types.decoding import edge_types, read, refusal, united, vertex_types
from tests.readers.writers import saved

SIZE = 14
KINDS = ["007", "1", "a <b>", "é"]
NUMBERS = ["3", "10", "7"]


def drawn(seed, kinds):
    """Arcs with loops, repeats and mutual pairs. Every vertex has one."""
    chance = random.Random(seed)
    graph = nx.MultiDiGraph()
    for vertex in range(1, SIZE + 1):
        graph.add_node(vertex, role=chance.choice(kinds))
    pairs = [(v, v % SIZE + 1) for v in graph] + [chance.choices([*graph], k=2) for _ in range(60)]
    for u, v in pairs:
        graph.add_edge(u, v, kind=chance.choice(kinds), score=chance.choice([-2.5, -1, 0.5, 3]))
    return graph


def frame(graph):
    role = graph.nodes(data="role")
    rows = [(u, v, d["kind"], d["score"], role[u], role[v]) for u, v, d in graph.edges(data=True)]
    return pd.DataFrame(rows, columns=["source", "target", "kind", "score", "a", "b"])


def generated(generate):
    return lambda graph: "\n".join(generate(graph)) + "\n"


def lines(template, items):
    return "".join(template.format(*item[:-1], **item[-1]) + "\n" for item in items)


def nodes(template, graph):
    return lines(template, graph.nodes(data=True))


def edges(template, graph):
    return lines(template, graph.edges(data=True))


def xgmml(graph):
    def atts(values):
        return "".join(f'<att name="{k}" value={quoteattr(str(v))}/>' for k, v in values.items())

    parts = [f'<node id="{v}">{atts(d)}</node>' for v, d in graph.nodes(data=True)]
    parts += [f'<edge source="{u}" target="{v}">{atts(d)}</edge>' for u, v, d in graph.edges.data()]
    return f'<graph directed="1">{"".join(parts)}</graph>'


def cx(graph):
    links = [*enumerate(graph.edges(data=True))]
    aspects = {
        "nodeAttributes": [{"po": v, "n": "role", "v": r} for v, r in graph.nodes(data="role")],
        "nodes": [{"@id": v} for v in graph],
        "edges": [{"@id": at, "s": u, "t": v, "i": d["kind"]} for at, (u, v, d) in links],
        "edgeAttributes": [{"po": at, "n": "score", "v": d["score"]} for at, (*_, d) in links],
    }
    return json.dumps([{name: elements} for name, elements in aspects.items()])


def cx2(graph):
    """The role has an alias, and is left out where it has its default."""
    declared = [{"nodes": {"role": {"a": "r", "v": "1"}}}]
    vertices = [{"id": v, "v": {"r": r} if r != "1" else {}} for v, r in graph.nodes(data="role")]
    links = [{"id": at, "s": u, "t": v, "v": d} for at, (u, v, d) in enumerate(graph.edges.data())]
    return json.dumps([{"attributeDeclarations": declared}, {"nodes": vertices}, {"edges": links}])


def dot(graph):
    vertices = nodes('{{ node [role="{role}"]; {} }}', graph)
    links = edges('{} -> {} [kind="{kind}", score={score}]', graph)
    return f"digraph {{ {vertices} {links} }}"


def pajek_project(graph):
    links = "".join(
        f'*Arcs :{number} "{kind}"\n'
        + lines("{} {} {score}", (e for e in graph.edges(data=True) if e[2]["kind"] == kind))
        for number, kind in enumerate(NUMBERS, 1)
    )
    roles = nodes("{role}", graph)
    return f"*Network n\n*Vertices {SIZE}\n{links}*Partition role.clu\n*Vertices {SIZE}\n{roles}"


def pajek_parameters(graph):
    vertices = nodes('{0} "{0}" 0.1 0.2 box ic "{role}"', graph)
    return f"*Vertices {SIZE}\n{vertices}*Arcs\n" + edges('{} {} {score} w 2 l "{kind}"', graph)


def dl(graph):
    lists = (
        lines("{} {} {score}", (e for e in graph.edges(data=True) if e[2]["kind"] == kind))
        for kind in KINDS
    )
    names = ", ".join(f'"{kind}"' for kind in KINDS)
    return f"dl n={SIZE} nm=4 format=edgelist1\nmatrix labels:\n{names}\ndata:\n" + "!\n".join(
        lists
    )


def leda(graph):
    vertices, links = nodes("|{{{role}}}|", graph), edges("{} {} 0 |{{{kind}}}|", graph)
    return f"LEDA.GRAPH\nstring\nstring\n-1\n{SIZE}\n{vertices}{len(graph.edges)}\n{links}"


def tve(graph):
    return "t # 0\n" + nodes("v {} {role}", graph) + edges("e {} {} {kind}", graph)


def dimacs(graph):
    top = f"p sp {SIZE} {len(graph.edges)}\n"
    return top + nodes("n {} {role}", graph) + edges("a {} {} {kind}", graph)


def extended_sif(graph):
    top = "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tscore\n"
    middle = "\nPARTICIPANT\tPARTICIPANT_TYPE\n"
    return top + edges("{}\t{kind}\t{}\t{score}", graph) + middle + nodes("{}\t{role}", graph)


def npz(graph):
    table = frame(graph)
    arrays = {"edge_index": table[["source", "target"]].to_numpy().T, "score": table.score}
    roles = [role for _, role in graph.nodes(data="role")]
    return saved(np.savez, **arrays, kind=np.array([*table.kind]), role=np.array(roles))


def as_igraph(graph):
    made = igraph.Graph.from_networkx(graph)
    made.vs["name"] = made.vs["_nx_name"]
    return made


def reversed_nodes(graph):
    document = nx.node_link_data(graph, edges="links")
    return json.dumps(document | {"nodes": document["nodes"][::-1]})


_ATTRIBUTES = ("role", "kind", "score")
_COLUMNS = ("a,b", "kind", "score")
# Each has its writer, what it calls the role, the kind and the score, and the types that it holds.
FORMS = {
    "csv": (lambda g: frame(g).to_csv(index=False), _COLUMNS, KINDS),
    "indexed tsv": (lambda g: frame(g).to_csv(sep="\t"), ("6,7", "4", "5"), KINDS),
    "bare": (lambda g: edges("{} {} {kind} {score}", g), (None, 3, 4), NUMBERS),
    "braces": (generated(nx.generate_edgelist), (None, "kind", "score"), KINDS),
    "frame": (frame, _COLUMNS, KINDS),
    "records": (lambda g: frame(g).to_dict("records"), _COLUMNS, KINDS),
    "json rows": (lambda g: frame(g).to_json(orient="records"), _COLUMNS, KINDS),
    "jsonl": (lambda g: frame(g).to_json(orient="records", lines=True), _COLUMNS, KINDS),
    "parquet": (lambda g: saved(frame(g).to_parquet), _COLUMNS, KINDS),
    "xlsx": (lambda g: saved(frame(g).to_excel, index=False), _COLUMNS, KINDS),
    "array": (lambda g: frame(g).astype(float).to_numpy()[:, :4], (None, 3, 4), NUMBERS),
    "triples": (lambda g: [*g.edges(data="kind")], (None, "type", None), KINDS),
    "stream": (lambda g: iter(g.edges(data="kind")), (None, 3, None), KINDS),
    "with mappings": (lambda g: [*g.edges(data=True)], (None, "kind", "score"), KINDS),
    "networkx": (lambda g: g, _ATTRIBUTES, KINDS),
    "igraph": (as_igraph, _ATTRIBUTES, KINDS),
    "graphml": (generated(nx.generate_graphml), _ATTRIBUTES, KINDS),
    "gexf": (generated(nx.generate_gexf), _ATTRIBUTES, KINDS),
    "gml": (generated(nx.generate_gml), _ATTRIBUTES, KINDS),
    "multiline": (generated(nx.generate_multiline_adjlist), (None, "kind", "score"), KINDS),
    "node-link": (reversed_nodes, _ATTRIBUTES, KINDS),
    "cyjs": (lambda g: json.dumps(nx.cytoscape_data(g)), _ATTRIBUTES, KINDS),
    "xgmml": (xgmml, _ATTRIBUTES, KINDS),
    "cx": (cx, ("role", "interaction", "score"), KINDS),
    "cx2": (cx2, _ATTRIBUTES, KINDS),
    "dot": (dot, _ATTRIBUTES, KINDS),
    "sif": (lambda g: edges("{}\t{kind}\t{}", g), (None, "interaction", None), ["pp", "pd"]),
    "extended sif": (extended_sif, ("participant_type", "interaction", "score"), KINDS),
    "pajek project": (pajek_project, ("role", "relation", "weight"), NUMBERS),
    "pajek parameters": (pajek_parameters, ("ic", "l", "weight"), KINDS),
    "dl": (dl, (None, "relation", None), KINDS),
    "leda": (leda, ("label", "label", None), KINDS),
    "tve": (tve, ("label", "label", None), ["007", "1", "C"]),
    "dimacs": (dimacs, ("value", "value", None), NUMBERS),
    "npz": (npz, _ATTRIBUTES, KINDS),
}


def sign(number):
    return "+" if number > 0 else "-"


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("name", FORMS)
def test_types_come_back_as_they_were_written(name, directed):
    write, (role, kind, score), kinds = FORMS[name]
    for seed in range(2):
        truth = drawn(seed, kinds)
        graph = read(write(truth), vertex_types=role, edge_types=kind, directed=directed)
        assert edge_types(graph) == united(truth.edges(data="kind"), directed)
        assert graph.report.warnings == ()
        if role:
            assert vertex_types(graph) == {str(v): r for v, r in truth.nodes(data="role")}
        if score:
            graph = read(write(truth), signs=score, directed=directed, part=_ALL.get(name))
            signed = ((u, v, sign(w)) for u, v, w in truth.edges(data="score"))
            assert edge_types(graph) == united(signed, directed)


_ALL = {"pajek project": "all"}


@pytest.mark.parametrize("name", [name for name in FORMS if FORMS[name][1][2]])
def test_types_stay_with_the_edges_that_weights_keep(name):
    write, (_, kind, score), kinds = FORMS[name]
    truth = drawn(3, kinds)
    graph = read(write(truth), edge_types=kind, weight=score, min_weight=-1, directed=True)
    kept = ((u, v, d["kind"]) for u, v, d in truth.edges(data=True) if d["score"] >= -1)
    assert edge_types(graph) == united(kept, True)


@pytest.mark.parametrize("name", FORMS)
def test_no_type_is_on_by_default_and_a_missing_one_is_refused(name):
    write, (role, kind, _), kinds = FORMS[name]
    truth = drawn(0, kinds)
    assert read(write(truth), columns="1,2" if name in ("bare", "array") else None).types is None
    assert "'absent'" in (message := refusal(write(truth), edge_types="absent"))
    assert kind != "kind" or "'kind'" in message
    assert "'absent'" in (message := refusal(write(truth), vertex_types="absent", edge_types=kind))
    assert role != "role" or "'role" in message


def _text(matrix):
    return "".join(" ".join(f"{x:g}" for x in row) + "\n" for row in matrix)


MATRICES = {
    "array": lambda m: m,
    "frame": pd.DataFrame,
    "scipy": scipy.sparse.csr_array,
    "text": _text,
    "csv": lambda m: pd.DataFrame(m).to_csv(),
    "npy": lambda m: saved(np.save, m),
    "mat": lambda m: saved(scipy.io.savemat, {"A": m}),
    "dense mtx": lambda m: saved(scipy.io.mmwrite, m),
    "mtx": lambda m: saved(scipy.io.mmwrite, scipy.sparse.coo_array(m)),
    "pajek": lambda m: f"*Vertices {len(m)}\n*Matrix\n{_text(m)}",
    "dl": lambda m: f"dl n={len(m)}\ndata:\n{_text(m)}",
}


@pytest.mark.parametrize("mirror", [0, 1, -1])
@pytest.mark.parametrize("name", MATRICES)
def test_the_entries_of_a_matrix_are_types_or_signs(name, mirror):
    """Where each entry's mirror has the other sign, only the types show the direction."""
    matrix = np.random.default_rng(1).choice([0, 0, -2, 1, 3.5], (9, 9))
    np.fill_diagonal(matrix, 0)
    if mirror:
        matrix = np.tril(matrix) + mirror * np.tril(matrix).T + 0.0
    first = int(name in ("mat", "dense mtx", "mtx", "pajek", "dl"))
    for option, name_of in (("signs", sign), ("edge_types", "{:g}".format)):
        graph = read(MATRICES[name](matrix), **{option: "weight"})
        entries = ((u + first, v + first, name_of(matrix[u, v])) for u, v in np.argwhere(matrix))
        assert graph.directed == (mirror != 1)
        assert edge_types(graph) == united(entries, graph.directed)


def test_declared_defaults_give_types():
    graphml = """<graphml><key id="k" for="all" attr.name="kind"><default>x</default></key>
        <key id="n" for="node" attr.name="name"/><graph edgedefault="undirected">
        <node id="n0"><data key="n">a</data></node>
        <node id="n1"><data key="k">y</data><data key="n">b</data></node>
        <edge source="n0" target="n1"/></graph></graphml>"""
    gexf = """<gexf><graph><attributes class="node"><attribute id="0" title="kind">
        <default>x</default></attribute></attributes><nodes><node id="a"/>
        <node id="b"><attvalues><attvalue for="0" value="y"/></attvalues></node></nodes>
        <edges><edge source="a" target="b" kind="x"/></edges></graph></gexf>"""
    dot = "graph { node [kind=x]; edge [kind=x]; a -- b; node [kind=z]; a; b [kind=y] }"
    for text in (graphml, gexf, dot):
        graph = read(text, vertex_types="kind", edge_types="kind")
        assert (vertex_types(graph), edge_types(graph)) == ({"a": "x", "b": "y"}, {("a", "b"): "x"})
    assert vertex_types(read(graphml, vertex_types="name")) == {"a": "a", "b": "b"}


def test_the_part_that_is_read_has_its_own_types():
    two = "t # 0\nv 0 A\nv 1 A\ne 0 1 x\nt # 1\nv 0 B\nv 1 C\ne 0 1 y\n"
    graph = read(two, part=2, vertex_types="label", edge_types="label")
    assert (vertex_types(graph), graph.edge_types) == ({"0": "B", "1": "C"}, ("y",))
    network = "*Network {}\n*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n{}\n{}\n"
    project = network.format("a", 1, 2) + network.format("b", 3, 4)
    assert vertex_types(read(project, part="b", vertex_types="partition")) == {"1": "3", "2": "4"}


def test_an_edge_among_arcs_has_its_type_both_ways():
    gephi = "Source,Target,Type,kind\na,b,Directed,x\nb,c,Undirected,y\n"
    expected = {("a", "b"): "x", ("b", "c"): "y", ("c", "b"): "y"}
    assert edge_types(read(gephi, edge_types="kind")) == expected


def test_metis_gives_its_weights_and_a_multigraph_its_keys():
    graph = read(
        "3 2 11\n5 2 7\n6 1 7 3 8\n5 2 8\n",
        format="metis",
        vertex_types="weight",
        edge_types="weight",
    )
    assert vertex_types(graph) == {"1": "5", "2": "6", "3": "5"}
    assert edge_types(graph) == {("1", "2"): "7", ("2", "3"): "8"}
    keyed = nx.MultiGraph([(1, 2, "kin", {}), (1, 2, "trade", {})])
    assert read(keyed, edge_types="key").edge_types == ("kin&trade",)
