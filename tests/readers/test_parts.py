"""A file with several graphs is never read as one in silence, and `part` gives each of them."""

import gzip
import json

import networkx as nx
import numpy as np
import pytest

from subcensus.errors import InputError
from tests.readers.samples import edge_set, edges_in, read, written
from tests.readers.writers import FROM_ZERO, matrix_of, networkx_of, saved

GRAPHS = [[(1, 2), (2, 3), (3, 4)], [(1, 3), (2, 4), (1, 4)], [(4, 2), (4, 1)]]
NAMES = ["kin", "trade", "advice"]
MATRICES = [matrix_of(4, edges, False) for edges in GRAPHS]


def lines(template, edges):
    return "".join(template.format(u, v) + "\n" for u, v in edges)


def matrix_lines(matrix):
    return "".join(" ".join(map(str, row)) + "\n" for row in matrix)


def each(template, body):
    pairs = enumerate(zip(NAMES, GRAPHS, strict=True), 1)
    return "".join(template.format(n=n, name=name, body=body(edges)) for n, (name, edges) in pairs)


def node_link(name, edges):
    return {"name": name, **nx.node_link_data(networkx_of(4, edges, False))}


DOCUMENTS = [*map(node_link, NAMES, GRAPHS)]
CX = [
    {"nodes": [{"@id": v} for v in range(1, 5)]},
    *({"edges": [{"@id": 10 * u + v, "s": u, "t": v} for u, v in edges]} for edges in GRAPHS),
    {
        "cySubNetworks": [
            {"@id": 100 + n, "nodes": "all", "edges": [10 * u + v for u, v in edges]}
            for n, edges in enumerate(GRAPHS)
        ]
    },
    {"cyNetworkRelations": [{"c": 100 + n, "name": name} for n, name in enumerate(NAMES)]},
]

NAMED_GRAPHS = {
    "gml": each(
        'graph [ label "{name}"\n{body}]\n', lambda e: lines("edge [ source {} target {} ]", e)
    ),
    "graphml": "<graphml>"
    + each(
        '<graph id="{name}">{body}</graph>', lambda e: lines('<edge source="{}" target="{}"/>', e)
    )
    + "</graphml>",
    "dot": each("graph {name} {{\n{body}}}\n", lambda e: lines("{} -- {}", e)),
    "pajek": each("*Network {name}\n*Vertices 4\n*Edges\n{body}", lambda e: lines("{} {}", e)),
    "json list": json.dumps(DOCUMENTS),
    "json lines": "\n".join(map(json.dumps, DOCUMENTS)),
    "json graph format": json.dumps({"graphs": DOCUMENTS}),
    "cx": json.dumps(CX),
    "npz": saved(np.savez, **dict(zip(NAMES, MATRICES, strict=True))),
}
SEPARATE = {
    **NAMED_GRAPHS,
    **{f: b"".join(written(f, 4, edges) for edges in GRAPHS) for f in ("graph6", "tve", "npy")},
    "tve miner": each(
        "t # {n}\nv 1 6\nv 2 6\nv 3 8\nv 4 6\n{body}", lambda e: lines("e {} {} 1", e)
    )
    + "t # -1\n",
    "npy stack": saved(np.save, np.array(MATRICES)),
    "npy stack by the last axis": saved(np.save, np.dstack(MATRICES)),
    "pajek after a partition": each(
        "*Vertices 4\n*Edges\n{body}*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
        lambda e: lines("{} {}", e),
    ),
}
RELATIONS = {
    "pajek sections": "*Vertices 4\n"
    + each('*Edges :{n} "{name}"\n{body}', lambda e: lines("{} {}", e)),
    "pajek matrices": "*Vertices 4\n"
    + each('*Matrix :{n} "{name}"\n{body}', lambda e: matrix_lines(matrix_of(4, e, False))),
    "pajek lines": "*Vertices 4\n"
    + each('*Edges :{n} "{name}"\n', str)
    + "*Edges\n"
    + "".join(lines(f"{n}: {{}} {{}}", edges) for n, edges in enumerate(GRAPHS, 1)),
    "dl matrices": "dl n=4 nm=3\nmatrix labels: kin, trade, advice\ndata:\n"
    + "".join(map(matrix_lines, MATRICES)),
    "dl lists": "dl n=4 nm=3 format=edgelist1\nlevel labels:\nkin\ntrade\nadvice\ndata:\n"
    + "!\n".join(lines("{0} {1}\n{1} {0}", edges) for edges in GRAPHS),
}


def expected(name, edges):
    first = name.split()[0] in FROM_ZERO
    return edge_set((u - first, v - first) for u, v in edges)


@pytest.mark.parametrize("name", SEPARATE)
def test_separate_graphs_are_refused_with_the_option_that_picks_one(name):
    for part in (None, "all"):
        with pytest.raises(InputError, match=r"second graph.*option part") as caught:
            read(SEPARATE[name], part=part)
        assert caught.value.field == "part"


@pytest.mark.parametrize("name", RELATIONS)
def test_of_several_relations_the_first_is_read_with_a_warning(name):
    graph = read(RELATIONS[name])
    assert edges_in(graph) == edge_set(GRAPHS[0])
    assert "2 'trade'" in graph.report.warnings[0]
    merged = read(RELATIONS[name], part="all")
    assert edges_in(merged) == edge_set(edge for edges in GRAPHS for edge in edges)
    assert merged.report.warnings == ()


@pytest.mark.parametrize("name", SEPARATE | RELATIONS)
def test_part_gives_each_graph_by_number_and_by_name(name):
    content = (SEPARATE | RELATIONS)[name]
    for number, edges in enumerate(GRAPHS, 1):
        for part in [number] + [NAMES[number - 1].upper()] * (name in NAMED_GRAPHS | RELATIONS):
            graph = read(content, part=part)
            assert (edges_in(graph), graph.report.warnings) == (expected(name, edges), ())
    with pytest.raises(InputError, match="holds 3"):
        read(content, part=4)


def test_pajek_matrices_without_numbers_are_relations_too():
    graph = read("*Vertices 4\n" + "".join(f"*Matrix\n{matrix_lines(m)}" for m in MATRICES))
    assert edges_in(graph) == edge_set(GRAPHS[0])
    assert "3 relations" in graph.report.warnings[0]


def test_a_pajek_relation_keeps_its_own_number_and_direction():
    text = "*Vertices 3\n*Arcs :4\n1 2\n*Edges :9\n2 3\n"
    assert [read(text, part=number).directed for number in (4, 9)] == [True, False]


def test_a_number_is_a_name_where_there_are_not_so_many_graphs():
    assert edges_in(read("graph 2019 {a--b} graph 2020 {c--d}", part=2020)) == edge_set(["cd"])


@pytest.mark.parametrize("format", ["edges", "mtx", "gml", "jsonl", "parquet", "dl"])
def test_a_file_with_one_graph_has_only_the_first_part(format):
    assert read(written(format), part=1).edges == 9
    with pytest.raises(InputError, match="holds 1"):
        read(written(format), part=2)


def test_a_packed_file_is_checked_to_its_end_when_an_early_part_is_read():
    packed = gzip.compress(written("graph6") * 300_000)
    assert read(packed, part=1).edges == 9
    with pytest.raises(InputError, match="gzip"):
        read(packed[:-8] + bytes(8), part=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps({"links": GRAPHS[0], "edges": GRAPHS[1]}), "several lists of edges"),
        ("graph [ node [ id 1 graph [ edge [ source 2 target 3 ] ] ] ]", "other graphs"),
        ('<graph><att><graph><node id="1"/></graph></att></graph>', "nested networks"),
    ],
)
def test_graphs_that_cannot_be_told_apart_get_a_warning(text, message):
    assert any(message in warning for warning in read(text).report.warnings)


def test_one_list_of_edges_under_two_names_gets_no_warning():
    assert read(json.dumps({"links": GRAPHS[0], "edges": GRAPHS[0]})).report.warnings == ()


@pytest.mark.parametrize(
    "content", [written("mtx") * 2, written("dimacs") * 2, written("leda") * 2, json.dumps(GRAPHS)]
)
def test_graphs_end_to_end_are_refused_where_the_format_holds_one(content):
    with pytest.raises(InputError):
        read(content)
