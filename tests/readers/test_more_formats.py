"""graph6, multiline lists, t/v/e, CX, DL, extended SIF and JSON Lines."""

import json
import random

import networkx as nx
import numpy as np
import pytest

from subcensus.classes.spelling import read_graph6
from subcensus.errors import InputError
from tests.readers.samples import EDGES, NAMED, edge_set, edges_in, read, rows, written
from tests.readers.test_specifications import described
from tests.readers.writers import digraph6


@pytest.mark.parametrize("size", [2, 3, 4, 8, 16, 17, 28, 60, 62, 63, 64, 130])
def test_graph6_and_its_kin_read_as_networkx_wrote_them(size):
    for seed in range(8):
        graph = nx.gnp_random_graph(size, random.Random(seed).random() ** 2, seed)
        for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
            found = read(write(graph, header=seed % 2))
            assert (found.vertices, found.directed) == (size, False)
            assert edges_in(found) == edge_set(graph.edges)
            assert found.report.self_loops_dropped == 0
        arcs = nx.gnp_random_graph(size, 0.2, seed, directed=True)
        found = read(digraph6(nx.to_numpy_array(arcs, dtype=int)))
        assert edges_in(found) == set(arcs.edges)


def test_a_long_line_of_graph6_or_sparse6_is_read_whole(monkeypatch):
    monkeypatch.setattr("subcensus.readers.files.graph6._CHARACTERS_AT_ONCE", 3)
    sparse = nx.gnm_random_graph(3000, 2000, 1)
    assert edges_in(read(nx.to_sparse6_bytes(sparse, header=False))) == edge_set(sparse.edges)
    dense = nx.gnm_random_graph(100, 500, 1)
    assert edges_in(read(nx.to_graph6_bytes(dense, header=False))) == edge_set(dense.edges)


@pytest.mark.parametrize("text", ["DyG", "C~", "&BX?", "&DI?AO?", "IheA@GUAo"])
def test_a_file_of_graph6_has_the_edges_of_the_class_so_written(text):
    size, directed, edges = read_graph6(text)
    graph = read(text)
    assert (graph.vertices, edges_in(graph)) == (size, edge_set(edges, directed))


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("filename", [None, "g.adjlist"])
def test_a_multiline_list_reads_as_networkx_wrote_it(delimiter, kind, filename, tmp_path):
    for edges in (EDGES, NAMED, [(f"{u} Lee", f"{v} Lee") for u, v in NAMED]):
        nx.write_multiline_adjlist(kind(edges), tmp_path / "g", delimiter=delimiter)
        directed = kind is nx.DiGraph
        graph = read((tmp_path / "g").read_bytes(), filename=filename, directed=directed)
        assert (edges_in(graph), graph.report.warnings) == (edge_set(edges, directed), ())


def test_networkx_s_other_lists_are_not_taken_for_multiline():
    for seed in range(300):
        graph = nx.gnp_random_graph(2 + seed % 5, 0.4, seed, directed=seed % 2)
        graph.add_edge(0, 1)
        for text, name in (
            ("\n".join(nx.generate_adjlist(graph)), "g.adjlist"),
            ("\n".join(nx.generate_edgelist(graph)), None),
        ):
            assert edges_in(read(text, filename=name, directed=True)) == set(graph.edges), text


DL = "dl n=3 "
EXTENDED = "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tINTERACTION_DATA_SOURCE\tPUBMED_ID\n"
CASES = {
    "multiline without attributes": ("a 2\nb\nc\nd 1\ne\n", "a-b a-c d-e"),
    "tve with degrees": ("t 3 1\nv 0 7 1\nv 1 7 1\nv 2 9 0\ne 0 1\n", "0-1 2"),
    "tve with an id": ("t 1 3\nv 0 7\nv 1 7\nv 2 9\ne 0 1 0\ne 1 2 1\n", "0-1 1-2"),
    "tve without t": ("# t 1\nv 0 C\nv 1 N\ne 0 1 single\n", "0-1"),
    "edges from t, v and e": ("t v\nv e\ne t\n", "t-v e-v e-t"),
    "edges from dl": ("dl n\nn data\n", "dl-n data-n"),
    "dl wrapped": ("DL\nN = 3\nDATA:\n0 1\n0 0 0 1 1\n0 0\n", "1>2 2>3 3>1"),
    "dl on one line": ("dl n 3, format fullmatrix data: 0 1 0, 1 0 0, 0 0 0", "1-2 3"),
    "dl without diagonal": (DL + "diagonal = absent data:\n1 0\n0 1\n1 0\n", "1>2 2>3 3>1"),
    "dl lower": (DL + "format=lowerhalf diagonal absent\ndata:\n1\n0 1\n", "1-2 2-3"),
    "dl upper": (DL + "format=uh\nlabels:\na,b,c\ndata:\n0 0 1\n0 1\n0\n", "a-c b-c"),
    "dl embedded": (
        DL + "labels embedded\ndata:\nB C A\na 1 0 0\nb 0 1 0\nc 0 0 1\n",
        "a>b b>c c>a",
    ),
    "dl labels with spaces": (
        DL + 'labels:\n"a x", n, "data:"\nformat=nodelist1\ndata:\n2 1 3\n',
        "n>a_x n>data:",
    ),
    "dl counted": (DL + "format=nodelist1b\ndata:\n0\n2 1 3\n0\n", "2>1 2>3"),
    "dl list in any case": (
        DL + "format=edgelist1 labels embedded data:\nAl Bo\nbo Cy 2\nCY al\nAl Cy 0\n",
        "Al>Bo Bo>Cy Cy>Al",
    ),
    "dl list whose case matters": (
        DL + "format=edgelist1 labels embedded: data:\nx y\ny x\nz\n",
        "x-y z",
    ),
    "dl missing": (DL + "data:\n0 1 1E38\n1 0 .\n1E38 . 0\n", "1-2 3"),
    "dl two modes": (
        "dl nr=2, nc=3\nrow labels: a b\ncolumn labels: x y z\ndata:\n1 1 0\n0 1 0\n",
        "a-x a-y b-y z",
    ),
    "dl two modes by number": (
        "dl nr=2 nc=2 format=edgelist2 data:\n1 1\n2 1\n2 2\n",
        "column_1-row_1 column_1-row_2 column_2-row_2",
    ),
    "extended sif": (
        EXTENDED + "a\tin-complex-with\tb\tReactome;CORUM\t1\nb\tneighbor-of\tc\tpid\t\n\n"
        "PARTICIPANT\tPARTICIPANT_TYPE\tPARTICIPANT_NAME\na\tProtein\tx\nd\tProtein\ty\n",
        "a-b b-c d",
    ),
    "extended sif from a spreadsheet": (
        "PARTICIPANT_A;INTERACTION_TYPE;PARTICIPANT_B;SOURCE\na;x;b;pid\n;;;\n"
        "PARTICIPANT;PARTICIPANT_TYPE;;\nc;Protein;;\n;;;\n",
        "a-b c",
    ),
    "multiline after many lone vertices": ("z 0\n" * 400 + "a 1\nb {}\n", "a-b z"),
    "tve with names": ("t # 0\nv a 1\nv b 1\ne a b\n", "a-b"),
    "graph6 below a comment": ("# K2\nA_\n\n", "0-1"),
    "json sources above targets": ("[[0, 1, 2, 3], [1, 2, 3, 0]]", "0-1 1-2 2-3 0-3"),
    "json edges with a header": ('{"edges": [["Source", "Target"], ["a", "b"]]}', "a-b"),
    "json below a comment": ('// title\n/* x */ [{"from": 1, "to": 2}]', "1-2"),
    "cx in fragments": (
        '[{"metaData": []}, {"edges": [{"@id": 1, "s": 5, "t": 6}]}, {"nodes": [{"@id": 5, "n": '
        '"a"}]}, {"nodes": [{"@id": 6, "r": "b"}, {"@id": 7}]}, {"status": [{"success": true}]}]',
        "a-b 7",
    ),
    "cx2": (
        '[{"CXVersion": "2.0"}, {"attributeDeclarations": [{"nodes": {"name": {"a": "n"}}, "edges":'
        ' {"directed": {"v": true}}}]}, {"nodes": [{"id": 0, "v": {"n": "a"}}, {"id": 1, "v": '
        '{"n": "b"}}]}, {"edges": [{"id": 0, "s": 1, "t": 0}]}]',
        "b>a",
    ),
    "json lines of pairs": ('["a", "b"]\n\n["b", "c"]\n', "a-b b-c"),
    "json lines of one record": ('{"to": "b", "from": "a"}\n', "a-b"),
    "json lines in any order": (
        '{"src": 1, "dst": 2}\n{"note": "x", "dst": 3, "src": 2}',
        "1-2 2-3",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_form_of_a_format_is_found_and_read(name):
    text, expected = CASES[name]
    graph = read(text)
    assert (described(graph), graph.report.warnings) == (set(expected.split()), ())


def test_extended_sif_is_no_plain_sif_whatever_its_name():
    text = EXTENDED + rows("{}\tinteracts-with\t{}\tBIND\t7") + "PARTICIPANT\tPARTICIPANT_TYPE\n"
    for options in ({"filename": "a.sif"}, {"format": "sif"}, {"columns": "1,3"}):
        assert edges_in(read(text, **options)) == edge_set(EDGES)


def test_extended_sif_without_its_header_has_a_warning_with_both_options():
    text = rows("{}\tin-complex-with\t{}\tBIND\tpid", NAMED)
    assert edges_in(read(text)) == edge_set(NAMED)
    assert "columns to 1,3" in read(text).report.warnings[0]
    settled = read(text, columns="1,3")
    assert (edges_in(settled), settled.report.warnings) == (edge_set(NAMED), ())
    assert "BIND" in read(text, format="sif").labels


def test_the_keys_of_a_link_s_ends_can_be_chosen():
    text = json.dumps({"links": [{"n1": u, "n2": v, "w": 1} for u, v in NAMED]})
    assert edges_in(read(text, columns="n2,n1", directed=True)) == {(v, u) for u, v in NAMED}


def test_labels_in_brackets_are_no_json_if_the_format_says_edges():
    assert edges_in(read("[[a]] [[b]]\n", format="edges")) == edge_set([("[[a]]", "[[b]]")])


def test_the_columns_of_json_lines_can_be_chosen():
    text = "".join(json.dumps({"at": 9, "b": v, "a": u}) + "\n" for u, v in NAMED)
    assert edges_in(read(text, columns="a,b", directed=True)) == set(NAMED)


def test_a_json_table_is_read_as_the_format_option_says():
    text = json.dumps(np.eye(3, dtype=int)[[1, 2, 0]].tolist())
    assert edges_in(read(text, format="matrix")) == {(0, 1), (1, 2), (2, 0)}
    assert edges_in(read(text, format="edges")) == edge_set([(0, 1)])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Dy", {"filename": "a.g6"}, "has 1 characters"),
        (">>graph6<<D y", {}, "not graph6"),
        (":Fa@x^\n;b\n", {"part": 2}, "copyg"),
        ("DyG\n\nDyG\n", {}, "second graph"),
        ("[[1, 2], [0, 2, 3, 4], [0, 1], [1, 4], [1, 3]]", {}, "differ in length"),
        ('{"id": 1, "near": [2]}\n{"id": 2, "near": [1]}', {}, "hold lists"),
        ('```json\n{"edges": [[1, 2]]}\n```\n', {}, "Markdown"),
        ("5 1\n2\n", {}, "Line 2"),
        ("a 2\nb {}\n", {}, "1 neighbour short"),
        ("a 1\nb {}\nc {}\n", {}, "number of its neighbours"),
        ("t 3 2\nv 0 1\nv 1 1\nv 2 1\ne 0 1\n", {}, "declares 3 vertices and 2 edges"),
        ("t # 0\nv 0 1\nx 0 1\n", {}, "t, v or e"),
        (DL + "format=blockmatrix data:", {}, "'blockmatrix' is not read"),
        (DL + "datafile=other.txt", {}, "another file"),
        (DL + "data:\n" + "0 1 0\n" * 6, {}, "Check NM"),
        (DL + "format=el1 data:\na b\n", {}, "labels embedded"),
        (DL + "format=el1 labels embedded data:\na b\nc d\n", {}, "declares 3 labels"),
        (DL + "format=el1 labels embedded data:\nAl Lee Bo\n", {}, "in quotes"),
        (DL + "labels: a b\ndata:\n0 0 0 0 0 0 0 0 0", {}, "lists 2"),
        ('[{"metaData": []}, {"status": [{"success": false, "error": "x"}]}]', {}, "failed"),
        ('{"from": 1, "to": 2}\n{"from": 1, "to"', {}, "Line 2"),
        ('{"from": 1, "to": 2}\n[1, 2]', {}, "Line 2"),
        (written("cx"), {"columns": "1,2"}, "option columns"),
    ],
    ids=lambda value: value[:14] if isinstance(value, str) else "",
)
def test_a_malformed_file_names_the_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
