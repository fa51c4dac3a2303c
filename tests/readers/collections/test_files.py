import gzip
import io
import os
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import subcensus
from subcensus import InputError, read_graphs
from subcensus.readers.files.listing import files_of, pack
from tests.shared_data import SHARED, needs_shared

PATH, TRIANGLE, STAR = "a b\nb c\n", "1 2\n2 3\n3 1\n", "0 1\n0 2\n0 3\n0 4\n"
# A path, a graph without vertices, a single vertex and a triangle.
TU = {
    "SET_A.txt": "1, 2\n2, 1\n2, 3\n3, 2\n5, 6\n6, 5\n6, 7\n7, 6\n7, 5\n5, 7\n",
    "SET_graph_indicator.txt": "1\n1\n1\n3\n4\n4\n4\n",
    "SET_graph_labels.txt": "1\n-1\n1\n-1\n",
    "SET_node_labels.txt": "0\n1\n0\n2\n1\n1\n1\n",
    "SET_edge_labels.txt": "0\n0\n1\n1\n0\n0\n0\n0\n0\n0\n",
    "README.txt": "A set.",
}


def sizes(graphs):
    return {name: (one.vertices, one.edges) for name, one in zip(graphs.names, graphs, strict=True)}


def as_folder(files, folder):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def as_zip(files, _folder=None):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(f"top/{name}", text)
    return content.getvalue()


def as_tar(files, folder):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        archive.add(as_folder(files, folder), "top")
    return content.getvalue()


def as_sent(files, folder):
    """As the command sends a folder to a server."""
    listed, _ = files_of([as_folder(files, folder)])
    pack(((name, io.BytesIO(path.read_bytes())) for name, path in listed), content := io.BytesIO())
    return content


HOLDERS = pytest.mark.parametrize("holder", [as_folder, as_zip, as_tar, as_sent])


@HOLDERS
def test_files_are_named_without_suffixes_and_ordered_by_number(holder, tmp_path):
    files = {"g10.txt": STAR, "g2.txt.gz": gzip.compress(TRIANGLE.encode()), "g1.edges": PATH}
    files |= {"g3.txt": "", "README.md": "# Graphs", ".hidden": "x", ".git/HEAD": "a b"}
    graphs = read_graphs(holder(files, tmp_path))
    assert [*sizes(graphs).items()] == [
        ("g1", (3, 2)),
        ("g2", (3, 3)),
        ("g3", (0, 0)),
        ("g10", (5, 4)),
    ]
    assert list(graphs[0].labels) == ["a", "b", "c"]


@HOLDERS
def test_files_of_one_name_keep_their_folders(holder, tmp_path):
    graphs = read_graphs(holder({"sick/a.txt": PATH, "well/a.txt": STAR}, tmp_path))
    assert [name.removeprefix("top/") for name in graphs.names] == ["sick/a", "well/a"]


def test_files_that_are_given_keep_their_order(tmp_path):
    as_folder({"b.txt": PATH, "a.txt": STAR, "index.txt": TRIANGLE}, tmp_path)
    paths = [tmp_path / "b.txt", str(tmp_path / "index.txt"), tmp_path / "a.txt"]
    assert read_graphs(paths).names == ["b", "index", "a"]


@pytest.mark.parametrize("holder", [as_folder, as_zip])
def test_a_table_about_the_graphs_is_not_read_as_one(holder, tmp_path):
    graphs = read_graphs(
        holder({"a.txt": PATH, "b.txt": STAR, "labels.csv": "a,1\nb,2\n"}, tmp_path)
    )
    assert graphs.names == ["a", "b"]
    assert "labels.csv" in graphs.report.warnings[0]


def test_an_archive_of_one_graph_with_its_side_files_is_one_member(tmp_path):
    konect = as_zip({"out.net": "% sym\n1 2\n2 3\n", "meta.net": "name: x", "other.txt": "5 6"})
    as_folder({"konect.zip": konect, "two.zip": as_zip({"x.txt": PATH, "y.txt": STAR})}, tmp_path)
    assert sizes(read_graphs(tmp_path)) == {"konect": (3, 2), "two/x": (3, 2), "two/y": (5, 4)}


@HOLDERS
def test_a_file_that_cannot_be_read_is_named(holder, tmp_path):
    with pytest.raises(InputError, match=r"In the file '(top/)?bad.gml': "):
        read_graphs(holder({"a.txt": PATH, "bad.gml": "graph [ node [ id 1 ] edge ["}, tmp_path))


def test_a_missing_file_and_an_empty_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="holds no graph file"):
        read_graphs(tmp_path)
    with pytest.raises(InputError, match=r"Cannot read .*gone.txt"):
        read_graphs([as_folder({"a.txt": PATH}, tmp_path) / "a.txt", tmp_path / "gone.txt"])


SEVERAL = [nx.path_graph(3), nx.complete_graph(4), nx.empty_graph(2), nx.star_graph(4)]


def stacked(graphs):
    stack = np.zeros((len(graphs), 5, 5), np.int8)
    for matrix, graph in zip(stack, graphs, strict=True):
        matrix[: len(graph), : len(graph)] = nx.to_numpy_array(graph)
    np.save(content := io.BytesIO(), stack)
    return content.getvalue()


WRITERS = {
    "g6": lambda graphs: b"".join(nx.to_graph6_bytes(one, header=False) for one in graphs),
    "gml": lambda graphs: "\n".join("\n".join(nx.generate_gml(one)) for one in graphs).encode(),
    "tve": lambda graphs: "".join(
        f"t # {number}\n"
        + "".join(f"v {v} 0\n" for v in one)
        + "".join(f"e {u} {v} 0\n" for u, v in one.edges)
        for number, one in enumerate(graphs)
    ).encode(),
    "npy": stacked,
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_file_of_several_graphs_gives_them_all(suffix, tmp_path):
    content = WRITERS[suffix](SEVERAL)
    graphs = read_graphs(content, filename=f"many.{suffix}")
    assert [one.edges for one in graphs] == [2, 6, 0, 4]
    assert (graphs.names, graphs.directed) == ([1, 2, 3, 4], False)
    among_others = read_graphs(as_folder({f"many.{suffix}": content, "z.txt": PATH}, tmp_path))
    assert among_others.names == ["many:1", "many:2", "many:3", "many:4", "z"]
    assert sizes(read_graphs(content, part=2, filename=f"many.{suffix}"))["many"][1] == 6


def test_a_bad_graph_in_a_file_is_named_by_its_number_and_line():
    with pytest.raises(InputError, match=r"In the graph 3 of the file 'x.g6': Line 3") as caught:
        read_graphs(b"Bw\nC~\nD?\nBw\n", filename="x.g6")
    assert caught.value.line == 3


def test_graphs_with_names_in_their_file_keep_them():
    assert read_graphs(b"graph first { a -- b }\ngraph second { a -- b -- c }").names == [
        "first",
        "second",
    ]


@HOLDERS
def test_a_tu_data_set(holder, tmp_path):
    graphs = read_graphs(holder(TU, tmp_path))
    assert sizes(graphs) == {1: (3, 2), 2: (0, 0), 3: (1, 0), 4: (3, 3)}
    assert (graphs.graph_labels, graphs.directed) == ([1, -1, 1, -1], False)
    assert (list(graphs[3].labels), graphs.report.warnings) == ([5, 6, 7], ())
    typed = subcensus.features(holder(TU, tmp_path), 3, vertex_types="label", edge_types="label")
    found = [{id: n for id, n in typed[name].items() if n} for name in typed]
    assert found == [{"u3-78:1.0.0:0.1": 1}, {}, {}, {"u3-238:1.1.1:0.0.0": 1}]


def test_the_edges_of_a_tu_data_set_stand_for_the_set(tmp_path):
    assert len(read_graphs(as_folder(TU, tmp_path) / "SET_A.txt")) == 4


def test_a_tu_data_set_need_not_list_its_graphs_in_order(tmp_path):
    files = {"S_A.txt": "1,3\n2,4\n4,5\n", "S_graph_indicator.txt": "2\n1\n2\n1\n1\n"}
    graphs = read_graphs(as_folder(files, tmp_path))
    assert [(list(one.labels), one.edges) for one in graphs] == [([2, 4, 5], 2), ([1, 3], 1)]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"SET_A.txt": "1, 2\n3, 5\n"}, {}, "joins the graphs 1 and 4"),
        ({"SET_A.txt": "1, 2\n3, 9\n"}, {}, "vertex 9"),
        ({"SET_A.txt": "1, 2\n0, 1\n"}, {}, "Line 2 of its file _A.txt"),
        ({"SET_A.txt": "1, 2\n2\n"}, {}, "Line 2 of its file _A.txt"),
        ({"SET_graph_indicator.txt": "1\nx\n"}, {}, "Line 2 of its file _graph_indicator"),
        ({"SET_graph_indicator.txt": "1\n" * 6 + "9" * 15}, {}, "past the limit"),
        ({"SET_graph_labels.txt": "1\n"}, {}, "1 line for 4 graphs"),
        ({"SET_node_labels.txt": "1\n"}, {"vertex_types": "label"}, "1 line for 7 vertices"),
        ({}, {"vertex_types": "colour"}, "only 'node_labels'"),
        ({}, {"edge_types": "colour"}, "only 'edge_labels'"),
        ({}, {"two_mode": True}, "does not apply"),
    ],
)
def test_a_bad_tu_data_set_is_refused_with_its_cause(change, options, message, tmp_path):
    with pytest.raises(InputError, match=f"In the TU data set 'SET': .*{message}"):
        read_graphs(as_folder(TU | change, tmp_path), **options)


def test_the_limits_apply_to_all_graphs_together(tmp_path):
    as_folder({f"{number}.txt": STAR for number in range(5)}, tmp_path)
    assert len(read_graphs(tmp_path, max_edges=20, max_bytes=5 * len(STAR))) == 5
    for limit in ({"max_edges": 19}, {"max_bytes": 4 * len(STAR)}):
        with pytest.raises(InputError, match="limit"):
            read_graphs(tmp_path, **limit)


def test_an_archive_may_hold_more_graphs_than_one_with_a_single_graph_may_hold_files():
    content = as_zip({f"{number}.txt": TRIANGLE for number in range(1100)})
    assert len(read_graphs(content)) == len(subcensus.orbits(content, 3).names) == 1100


@needs_shared
def test_the_published_collections():
    enzymes = read_graphs(SHARED / "collections" / "ENZYMES", vertex_types="label")
    assert (len(enzymes), sum(one.edges for one in enzymes)) == (600, 37_282)
    assert (np.bincount(enzymes.graph_labels)[1:] == 100).all()
    assert (enzymes[0].vertex_types, enzymes.report.warnings) == (("1", "2", "3"), ())
    regular = read_graphs(SHARED / "collections" / "sr251256.g6")
    assert [(one.vertices, one.edges) for one in regular] == [(25, 150)] * 15


@pytest.mark.parametrize("holder", [as_folder, as_zip])
def test_no_file_that_could_be_a_graph_is_left_out_in_silence(holder, tmp_path):
    graphs = ["10_nodes.txt", "citations.edges", "drug-target.txt", "in.txt", "licensees.txt"]
    graphs += ["meta.edges", "out.txt", "x_edges.csv"]
    doubtful = ["citation.txt", "labels_train.csv", "node_features.csv", "x_nodes.csv", "y.csv"]
    others = ["LICENSE", "desktop.ini", "plot.png"]
    found = read_graphs(holder(dict.fromkeys(graphs + doubtful + others, PATH), tmp_path))
    assert found.names == [name.partition(".")[0] for name in graphs]
    assert "citation.txt', '" in found.report.warnings[0]
    assert "and 2 more" in found.report.warnings[0]


def test_linked_folders_are_read_once_and_a_generator_s_files_keep_apart(tmp_path):
    as_folder({"in/a/g.txt": PATH, "away/g.txt": STAR}, tmp_path)
    (tmp_path / "in" / "b").symlink_to(tmp_path / "away")
    (tmp_path / "in" / "loop").symlink_to(tmp_path / "in")
    assert read_graphs(tmp_path / "in").names == ["a/g", "b/g"]
    generated = read_graphs(tmp_path / name / "g.txt" for name in ("in/a", "away"))
    assert (generated.names, generated["away/g"].edges) == (["in/a/g", "away/g"], 4)


def test_a_pipe_of_graphs_loses_none_to_the_first_try_as_one_graph(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as writer:
        writer.submit(pipe.write_bytes, b"Bg\nBw\nBw\n")
        assert subcensus.orbits(pipe, 3).names == [1, 2, 3]


def test_the_graphs_of_a_graph6_file_pay_for_its_lines(monkeypatch):
    monkeypatch.setattr("subcensus.readers.files.effort._FEWEST_FREE_STEPS", 10)
    assert len(read_graphs(b"Bw\n" * 100, max_edges=1000)) == 100


def test_every_square_matrix_of_a_file_is_a_graph():
    np.savez(content := io.BytesIO(), a=1 - np.eye(3), b=1 - np.eye(4))
    assert sizes(read_graphs(content.getvalue())) == {"a": (3, 3), "b": (4, 6)}


def test_lists_of_two_edges_that_pass_for_edges_get_a_warning():
    graphs = read_graphs(b"[[[0,1],[1,2]],[[0,1],[0,2]]]", filename="x.json")
    assert "whose vertices are lists" in graphs.report.warnings[0]
