"""The corners of each structured format, and archives."""

import bz2
import contextlib
import datetime
import gzip
import io
import json

import igraph
import numpy as np
import pytest
import scipy.io

from subcensus.errors import InputError
from subcensus.readers.load import read_graph
from tests.readers.samples import (
    EDGES,
    NAMED,
    PACKERS,
    edge_set,
    edges_in,
    read,
    rows,
    tarred,
    workbook,
    written,
    zipped,
)

MTX = "%%MatrixMarket matrix "
PLAIN = rows("{} {}").encode()

# The text, then its arcs as pairs of one-letter labels.
DIRECTED = {
    "dot chains and groups": ("digraph { a -> b -> {c d}; {e; f} -> a }", "ab bc bd ea fa"),
    "dot trimmings": (
        '/* x */ strict DiGraph "G" { // y\n rankdir=LR; node [shape="]"]\n'
        'a:p:n -> "b" [label=<<b>x -> y</b>>]\n# z\n subgraph s { c -> a } }',
        "ab ca",
    ),
    "gml nested and by label": (
        'graph [ directed 1 edge [ source 1 target 2 ] node [ id 2 label "&#98;" '
        'graphics [ id 9 ] ] # ]\n node [ id 1 label "a" ] ]',
        "ab",
    ),
    "graphml mixed and nested": (
        '<graphml><graph edgedefault="undirected"><node id="a"><graph><node id="c"/></graph></node>'
        '<node id="b"/><edge source="a" target="b" directed="true"/><edge source="b" target="c"/>'
        "</graph></graphml>",
        "ab bc cb",
    ),
    "gexf labels": (
        '<gexf><graph defaultedgetype="directed"><nodes><node id="0" label="a"/>'
        '<node id="1" label="b"/></nodes><edges><edge source="1" target="0"/></edges>'
        "</graph></gexf>",
        "ba",
    ),
    "json by place": (
        '{"links": [{"source": 1, "target": 0}], "nodes": [{"name": "a"}, {"name": "b"}]}',
        "ba",
    ),
    "json by place despite ids": (
        '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}',
        "ba",
    ),
    "json of cytoscape": (
        '{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],'
        '"edges": [{"data": {"source": "a", "target": "b"}}]}}',
        "ab",
    ),
    "json of vis": ('{"edges": [{"to": "b", "from": "a"}]}', "ab"),
    "json pairs": ('[["a", "b"], ["b", "c", 2.5]]', "ab bc"),
    "pajek project": (
        "*Network x\n*Vertices 3\n1 a\n2 b\n3 c\n*Arcslist\n1 2 3\n"
        "*Partition p\n*Vertices 3\n1\n1\n2\n",
        "ab ac",
    ),
    "pajek two modes": ("*Vertices 3 1\n1 a\n2 b\n3 c\n*Matrix\n0 1\n", "ac"),
    "sif with many targets": ("a pp b c d\nb pd c\ne\n", "ab ac ad bc"),
    "mtx zeros": (MTX + "coordinate real general\n3 3 3\n1 2 .5\n2 3 0.0e+00\n3 1 -1\n", "12 31"),
    "dimacs weights": ("p sp 3 2\nn 1 s\na 1 2 7\nc x\na 3.0 2 7\n", "12 32"),
    "metis weights": ("% x\n4 2 011 2\n5 5 2 9\n5 5 1 9 4 9\n5 5\n5 5 2 9\n", "12 21 24 42"),
    "metis blank vertex": ("4 2\n2\n1 4\n\n2\n", "12 21 24 42"),
    "metis ring": ("4 4\n2 4\n1 3\n2 4\n1 3\n", "12 14 21 23 32 34 41 43"),
}


@pytest.mark.parametrize("name", DIRECTED)
def test_a_corner_of_a_format_gives_the_right_arcs(name):
    text, arcs = DIRECTED[name]
    assert {f"{u}{v}" for u, v in edges_in(read(text, directed=True))} == set(arcs.split())


@pytest.mark.parametrize("format", ["graphml", "gml", "pajek", "leda"])
def test_what_igraph_writes_reads_with_its_names(format, tmp_path):
    graph = igraph.Graph.TupleList(NAMED, directed=True)
    if format == "pajek":
        graph.vs["id"] = graph.vs["name"]
    options = {"weights": None} if format == "leda" else {}
    graph.write(str(tmp_path / "graph"), format, **options)
    assert edges_in(read_graph(tmp_path / "graph")) == edge_set(NAMED, True)


@pytest.mark.parametrize("symmetric", [False, True])
def test_a_dense_matrix_market_array_reads(symmetric):
    matrix = np.zeros((7, 7))
    matrix[tuple(np.array(EDGES).T - 1)] = 1.5
    file = io.BytesIO()
    scipy.io.mmwrite(file, matrix + matrix.T * symmetric)
    assert edges_in(read(file.getvalue())) == edge_set(EDGES, not symmetric)


def test_a_rectangular_matrix_joins_rows_to_columns():
    graph = read(MTX + "coordinate pattern general\n1 2 2\n1 1\n1 2\n")
    assert edges_in(graph) == edge_set([("row 1", "column 1"), ("row 1", "column 2")])


def test_vertices_that_share_a_name_stay_apart():
    assert list(read('*Vertices 3\n1 "x"\n2 "x"\n').labels) == ["x (1)", "x (2)", "3"]


def test_an_edge_to_an_unlisted_vertex_has_a_warning():
    graph = read(json.dumps({"nodes": ["a"], "edges": [["a", "b"]]}))
    assert "'b'" in graph.report.warnings[0]


def test_a_declared_xml_encoding_is_used():
    text = '<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="Юля"/></graph>'
    assert list(read((text + "</graphml>").encode("cp1251")).labels) == ["Юля"]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (MTX + "coordinate pattern general\n2 2 1\n% x\n1 3\n", 4, "vertices 1 to 2"),
        ("*Vertices 2\n*Edges\n0 1\n", 3, "vertices 1 to 2"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", 4, "second graph"),
        ("p edge 2 1\ne 1 x\n", 2, "'x'"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", 3, "taken"),
        ("graph [\nedge [ source 1 ] ]", 2, "target"),
        ("graph { a -- b }\ngraph { }", 2, "second graph"),
        ("graph { a -- b }\nc", 2, "after the graph"),
        ("graph {\na -- ; }", 2, "a name"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", 2, "hyperedge"),
        ("<!DOCTYPE html>\n<html><body>Not found", 2, "not a page"),
        ('{"edges": [\n["a", null]]}', 2, "null"),
        ('{"edges": [\n["a" "b"]]}', 2, "not valid JSON"),
        ('{"a": ["b"]}', None, "links"),
        (b"\x28\xb5\x2f\xfd\0", None, "Zstandard"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", None, "not text"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_a_malformed_file_names_its_line_and_the_cause(text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    assert caught.value.line == line


@pytest.mark.parametrize(
    "format",
    [
        *("mtx", "gml", "graphml", "gexf", "json", "metis", "dimacs", "leda", "dot", "orca"),
        *("tve", "cx", "xgmml", "dl"),
    ],
)
def test_a_file_that_shows_its_end_is_refused_without_it(format):
    lines = written(format).splitlines(keepends=True)
    for kept in range(1, len(lines)):
        with pytest.raises(InputError):
            read(b"".join(lines[:kept]), format=format)


def test_a_matrix_without_its_last_rows_is_refused_or_doubted():
    lines = written("matrix").splitlines(keepends=True)
    for kept in range(1, len(lines)):
        with contextlib.suppress(InputError):
            assert read(b"".join(lines[:kept]), format="matrix").report.warnings


def test_the_format_option_overrides_content_and_name():
    assert read("a,pp,b\n", filename="x.sif", format="edges").labels[1] == "pp"
    assert read(written("gml"), filename="x.csv").report.format == "gml"
    assert read(PLAIN, filename="x.graph").report.format == "edges"
    with pytest.raises(InputError, match="Choose one of") as caught:
        read(PLAIN, format="gephi")
    assert caught.value.field == "format"


def test_a_workbook_gives_the_sheet_with_the_edges():
    day = datetime.date(2024, 1, 2)
    table = [["Title"], [], [None, "When", "Source", "Target"]]
    table += [[None, day, "007", 7.0], [None, day, 'a "b"\tc', "#x"]]
    graph = read(workbook(("Nodes", [["Id", "Label"], [1, "a"]]), ("Sheet2", table)))
    assert edges_in(graph) == edge_set([("007", "7"), ('a "b"\tc', "#x")])
    assert graph.report.warnings == ()


def test_a_workbook_with_two_edge_lists_says_which_was_read():
    assert "'B'" in read(workbook(("A", EDGES), ("B", EDGES))).report.warnings[0]


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_gives_its_one_graph(pack):
    litter = {"README.md": b"x", "__MACOSX/._g.txt": b"x", "d/.DS_Store": b"x"}
    graph = read(pack({**litter, "d/g.txt.gz": gzip.compress(PLAIN)}))
    assert (edges_in(graph), graph.report.warnings) == (edge_set(EDGES), ())
    graph = read(pack({"nodes.csv": b"id\n1\n", "edges.csv": PLAIN}))
    assert graph.edges == 9
    assert "nodes.csv" in graph.report.warnings[0]
    with pytest.raises(InputError, match="several files"):
        read(pack({"a.txt": PLAIN, "b.txt": PLAIN}))
    with pytest.raises(InputError, match="no graph"):
        read(pack(litter))


@pytest.mark.parametrize("packer", PACKERS)
def test_a_cut_off_archive_is_never_read_in_part(packer):
    packed = PACKERS[packer](PLAIN)
    # A tar file ends in padding that holds nothing.
    for size in range(6, 1536 if packer == "tar" else len(packed), 7 if packer == "tar" else 1):
        with pytest.raises(InputError):
            read(packed[:size])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, PACKERS["xz"]])
def test_streams_end_to_end_are_all_read_and_all_checked(compress):
    first, second = compress(PLAIN[:10]), compress(PLAIN[10:])
    assert read(first + second + bytes(8)).edges == 9
    with pytest.raises(InputError):
        read(first + b"?" + second[1:])


def test_a_changed_byte_in_a_zip_is_noticed():
    with pytest.raises(InputError, match="damaged"):
        read(zipped({"g": PLAIN}, method=0).replace(b"7 5", b"7 6"))
