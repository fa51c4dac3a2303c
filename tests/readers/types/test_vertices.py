"""Tables of vertex and type, and the types that two modes give."""

import gzip
import io
import json
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import subcensus
from tests.readers.types.decoding import edge_types, read, refusal, vertex_types
from tests.readers.writers import saved
from tests.shared_data import SHARED, needs_shared

PATH = "2 1\n1 0\n0 3\n"
TYPES = {"0": "007", "1": "1", "2": "a b", "3": "1"}
SERIES = pd.Series({int(label): kind for label, kind in TYPES.items()}, name="kind")
FRAME = SERIES.rename_axis("id").reset_index()


def workbook():
    file = io.BytesIO()
    with pd.ExcelWriter(file) as writer:
        pd.DataFrame({"source": [1], "target": [2]}).to_excel(writer, sheet_name="A", index=False)
        FRAME.to_excel(writer, sheet_name="B", index=False)
    return file.getvalue()


TABLES = {
    "mapping": TYPES,
    "mapping of numbers": SERIES.to_dict(),
    "mapping of floats": {float(label): kind for label, kind in TYPES.items()},
    "mapping of attributes": {label: {"x": 1, "type": kind} for label, kind in TYPES.items()},
    "series": SERIES,
    "frame": FRAME,
    "indexed frame": FRAME.set_index("id"),
    "pairs": [*TYPES.items()],
    "list": [*TYPES.values()],
    "csv": FRAME.to_csv(index=False).encode(),
    "csv with an index": FRAME[::-1].reset_index(drop=True).to_csv().encode(),
    "csv of a series": SERIES.rename(None).to_csv().encode(),
    "csv by its index": SERIES.to_frame().assign(x=1).to_csv().encode(),
    "under 0,1": FRAME.to_csv(index=False, header=["0", "1"]).encode(),
    "type first": FRAME[["kind", "id"]].to_csv(index=False).encode(),
    "no header": FRAME.to_csv(index=False, header=False, sep="\t").encode(),
    "spaces": b'# id type\n0.0 007\n1.0 1\n2.0 "a b"\n03 1\n',
    "gephi": b"Id;Label;Group\n0;w;007\n1;x;1\n2;y;a b\n3;z;1\n3;z;1\n",
    "r": b'"id" "kind"\n"1" 3 "1"\n"2" 2 "a b"\n"3" 1 "1"\n"4" 0 "007"\n',
    "packed": gzip.compress(FRAME.to_csv(index=False).encode("utf-16")),
    "json": json.dumps(TYPES).encode(),
    "json records": FRAME.to_json(orient="records").encode(),
    "parquet": saved(FRAME.to_parquet),
    "workbook": workbook(),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_in_any_form_types_the_vertices(name):
    graph = read(PATH, vertex_types=TABLES[name])
    assert (vertex_types(graph), graph.report.warnings) == (TYPES, ())


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("order", [["id", "kind"], ["kind", "id"]])
def test_a_long_table_is_read_whole(order, header):
    random = np.random.default_rng(1)
    frame = pd.DataFrame(
        {"id": random.permutation(30_000), "kind": random.integers(9, size=30_000)}
    )
    table = frame[order].to_csv(index=False, header=header).encode()
    graph = read(np.arange(30_000).reshape(-1, 2), vertex_types=table)
    assert vertex_types(graph) == dict(frame.astype(str).to_numpy())


def test_a_string_is_a_file_if_there_is_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kinds").write_bytes(TABLES["csv"])
    with (tmp_path / "kinds").open() as file:
        for given in ("kinds", tmp_path / "kinds", file):
            assert vertex_types(read(PATH, vertex_types=given)) == TYPES
    assert "Cannot read absent.csv" in refusal(PATH, vertex_types="absent.csv")
    assert "Give a file" in refusal(PATH, vertex_types="absent")


def test_labels_match_whether_they_were_read_as_numbers_or_as_text():
    table = b"7,x\n007,y\na,z\n"
    assert vertex_types(read("a 7\n7 007\n", vertex_types=table)) == {
        "7": "x",
        "007": "y",
        "a": "z",
    }
    graph = read([(7, "a")], vertex_types=table)
    assert vertex_types(graph) == {"7": "x", "a": "z"}
    assert "1 vertex that the graph lacks ('007')" in graph.report.warnings[0]
    grid = read([((0, 0), (0, 1))], vertex_types={(0, 0): 1.0, (0, 1): np.int64(2)})
    assert grid.vertex_types == ("1", "2")


def test_ignoring_case_reaches_the_table_and_merged_vertices():
    edges, table = "source,target\nAraC,b\naraC,c\n", {"ARAC": "x", "B": "y", "c": "y"}
    assert "ignore_case" in refusal(edges, vertex_types=table)
    expected = {"AraC": "x", "b": "y", "c": "y"}
    assert vertex_types(read(edges, vertex_types=table, ignore_case=True)) == expected
    listed = "graph { AraC [t=x]; araC -- b; b [t=y]; c [t=y] }"
    assert vertex_types(read(listed, vertex_types="t", ignore_case=True)) == expected
    clash = listed.replace("}", "araC [t=z] }")
    assert "two types, 'x' and 'z'" in refusal(clash, vertex_types="t", ignore_case=True)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({0: "a", 1: "a", 2: None}, "2 of the 4 vertices have no type: 2, 3."),
        (b"0,a\n1,a\n2,a\n3,\n", "1 of the 4 vertices has no type: 3."),
        (b"0,a\n1,a\n2,a\nn3,a\n", "the graph lacks: 'n3'"),
        (b"0,a\n1,a\n2,a\n3,a\n0,b\n", "The vertex 0 is given two types, 'a' and 'b'"),
        (b"id,x,y\n0,a,b\n1,a,b\n", "'x', 'y'. Set the option type_column"),
        (b"0 a\n1 a\n2 a b\n3 a\n", "table of types cannot be read. Line 3"),
        (b"source,target,type\n0,1,a\n", "a table of edges"),
        (b"", "empty"),
        ([[[0], "a"], [1, "a"], [2, "a"], [[9], "a"]], "1 of the 4 vertices has no type: 3."),
        (["a", "b"], "2 types without labels"),
        (3.5, "Give an attribute's name"),
    ],
)
def test_a_faulty_table_is_refused_with_its_fault(table, message):
    assert message in refusal(PATH, vertex_types=table)


def test_type_column_picks_among_a_tables_columns():
    table = b"id,x,y\n0,a,c\n1,a,d\n"
    for column in ("y", 3):
        assert read("0 1\n", vertex_types=table, type_column=column).vertex_types == ("c", "d")
    assert "only 'id', 'x', 'y'" in refusal("0 1\n", vertex_types=table, type_column="z")
    assert "gives no table" in refusal("0 1\n", type_column="y")


def test_types_without_labels_need_an_order_that_is_beyond_doubt():
    pajek = '*Vertices 3\n1 "c"\n2 "a"\n3 "b"\n*Edges\n1 2\n'
    graph = read(pajek, vertex_types=b"*Vertices 3\n5\n6\n5\n")
    assert vertex_types(graph) == {"c": "5", "a": "6", "b": "5"}
    assert vertex_types(read("2 1\n", vertex_types=["x", "y"])) == {"1": "x", "2": "y"}
    assert "without labels" in refusal(nx.Graph([(1, 0)]), vertex_types=["x", "y"])
    assert "without labels" in refusal("b a\n", vertex_types=["x", "y"])


def test_thousands_of_numbers_are_no_types():
    ring = nx.cycle_graph(2000)
    assert "2,000 different numbers" in refusal(ring, vertex_types={v: v / 7 for v in ring})
    (warning,) = read(ring, vertex_types={v: f"v{v}" for v in ring}).report.warnings
    assert "2,000 different values" in warning


def test_a_graph_that_has_been_read_takes_a_table_and_keeps_its_edge_types():
    graph = read("a b x\nb c y\nc b z\n", edge_types=3, directed=True)
    table = {"a": "p", "b": "q", "c": "p"}
    typed = read(graph, vertex_types=table)
    assert (vertex_types(typed), edge_types(typed)) == (table, edge_types(graph))
    assert read(typed, directed=False).edge_types == ("x", "y&z")
    for option in ({"vertex_types": "role"}, {"edge_types": "x"}, {"signs": [1, 1, 1]}):
        assert "read already" in refusal(graph, **option)


def test_the_jobs_take_the_options():
    edges, table = [("a", "b", -1), ("b", "c", 2)], {"a": "p", "b": "q", "c": "p"}
    options = {"vertex_types": table, "signs": 3}
    (row,) = subcensus.census(edges, 3, **options).classes
    assert (sorted(row.vertex_types), sorted(row.edge_types)) == (["p", "p", "q"], ["+", "-"])
    assert len(subcensus.find(edges, row.id, **options)) == 1


WEB = np.array([[1, 0, 1, 0], [1, 1, 0, 0], [0, 0, 0, 0]])
_ROWS = "1 0 1 0\n1 1 0 0\n0 0 0 0\n"


@pytest.mark.parametrize(
    "source",
    [
        WEB,
        scipy.sparse.csr_array(WEB),
        pd.DataFrame(WEB, [*"abc"], [*"wxyz"]).to_csv(),
        saved(scipy.io.mmwrite, scipy.sparse.coo_array(WEB)),
        saved(scipy.io.savemat, {"A": WEB}),
        f"dl nr=3 nc=4\ndata:\n{_ROWS}",
        f"*Vertices 7 3\n*Matrix\n{_ROWS}",
        "*Vertices 7 3\n*Edges\n4 1\n1 6\n2 4\n5 2\n",
        nx.bipartite.from_biadjacency_matrix(scipy.sparse.csr_array(WEB)),
        igraph.Graph.Biadjacency(WEB.tolist()),
    ],
    ids=lambda source: type(source).__name__,
)
def test_two_modes_are_rows_and_columns_even_without_edges(source):
    format = "matrix" if source is WEB else None
    graph = read(source, two_mode=True, format=format)
    assert [vertex_types(graph)[str(v)] for v in graph.labels] == ["row"] * 3 + ["column"] * 4
    assert (graph.edges, graph.report.warnings) == (4, ())
    assert read(source, format=format).types is None


def test_a_matrix_that_is_only_found_to_have_two_modes_says_how_to_get_types():
    text = pd.DataFrame(WEB, [*"abc"], [*"wxyz"]).to_csv()
    assert "--two-mode" in " ".join(read(text).report.notes)
    assert "--two-mode" not in " ".join(read(text, two_mode=True).report.notes)


def test_two_modes_of_an_edge_list_have_their_columns_names():
    graph = read("user,item,r\n1,2,5\n2,2,-1\n", two_mode=True, signs="r")
    assert vertex_types(graph) == {"user 1": "user", "user 2": "user", "item 2": "item"}
    assert edge_types(graph) == {("item 2", "user 1"): "+", ("item 2", "user 2"): "-"}
    assert vertex_types(read([("a", "x")], two_mode=True)) == {"a": "row", "x": "column"}


def test_two_modes_take_finer_types_that_keep_them_apart():
    text = "user,item,u,i\n1,1,old,book\n2,1,new,book\n"
    graph = read(text, two_mode=True, vertex_types="u,i")
    assert vertex_types(graph) == {"user 1": "old", "user 2": "new", "item 1": "book"}
    assert "both kinds" in refusal(text.replace("book", "old"), two_mode=True, vertex_types="u,i")
    assert "of one kind" in refusal("*Vertices 3 2\n*Edges\n1 2\n", two_mode=True)


def test_sides_that_are_guessed_for_several_components_get_a_warning():
    graph = read(nx.path_graph(4), two_mode=True)
    assert vertex_types(graph) == {"0": "row", "1": "column", "2": "row", "3": "column"}
    assert graph.report.warnings == ()
    assert "2 components" in read(nx.Graph([(0, 1), (2, 3)]), two_mode=True).report.warnings[0]


@needs_shared
@pytest.mark.parametrize("name", ["enzymes", "hprd"])
def test_published_tables_of_types(name):
    table = SHARED / "typed" / f"{name}-vertices.csv.gz"
    graph = read(SHARED / "typed" / f"{name}.csv.gz", vertex_types=table)
    assert vertex_types(graph) == dict(pd.read_csv(table, dtype=str).to_numpy())
    assert graph.report.warnings == ()


@needs_shared
@pytest.mark.parametrize(
    ("name", "sizes", "counts"),
    [("M_PL_001", (101, 84, 361), (1700, 1388)), ("M_PL_065", (21, 5, 44), (35, 224))],
)
def test_published_webs_have_two_modes(name, sizes, counts):
    graph = read(SHARED / "typed" / f"{name}.csv", two_mode=True)
    kinds = Counter(vertex_types(graph).values())
    assert (kinds["row"], kinds["column"], graph.edges) == sizes
    rows = subcensus.census(graph, 3, exact=True).classes
    by_rows = {row.vertex_types.count("row"): row.exact_count for row in rows}
    assert (by_rows[1], by_rows[2]) == counts


@pytest.mark.parametrize("header", ["row,vertex,type", "index,node,type", "rank,id,class"])
@pytest.mark.parametrize("size", [4, 2000])
def test_a_counter_is_not_taken_for_the_vertices(header, size):
    rows = "".join(f"\n{row},{size + 1 - row},{'ab'[row == 1]}" for row in range(1, size + 1))
    path = [(vertex, vertex + 1) for vertex in range(1, size)]
    types = vertex_types(read(path, vertex_types=(header + rows).encode()))
    assert [label for label, name in types.items() if name == "b"] == [str(size)]
    for doubtful in ("id,node,type", "x,y,type"):
        assert "could hold the vertices" in str(
            refusal(path, vertex_types=(doubtful + rows).encode())
        )
