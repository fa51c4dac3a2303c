import io
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from subcensus.errors import InputError, TooLargeError
from subcensus.readers.load import read_graph
from tests.readers.samples import EDGES, NAMED, edge_set, edges_in, rows

ARRAY = np.array(EDGES)
MATRIX = np.zeros((8, 8))
MATRIX[tuple(ARRAY.T)] = 2.5
SOURCES, TARGETS = zip(*NAMED, strict=True)

OBJECTS = {
    "pairs": (lambda: NAMED, NAMED),
    "generator of triples": (lambda: ([u, v, 0.5] for u, v in EDGES), EDGES),
    "records": (lambda: [{"target": v, "source": u} for u, v in NAMED], NAMED),
    "tuples as labels": (lambda: [((0, 0), (0, 1))], [((0, 0), (0, 1))]),
    "neighbours": (lambda: nx.to_dict_of_lists(nx.DiGraph(NAMED)), NAMED),
    "array": (lambda: ARRAY.astype(np.uint8), EDGES),
    "floats with weights": (lambda: np.c_[ARRAY, np.full(9, 0.5)], EDGES),
    "array of two rows": (lambda: ARRAY.T, EDGES),
    "array of text": (lambda: np.array(NAMED), NAMED),
    "array past 63 bits": (lambda: np.array([[2**63 + 1, 1]], np.uint64), [(2**63 + 1, 1)]),
    "record array": (lambda: np.rec.fromarrays(ARRAY.T[::-1], names="to,from"), EDGES),
    "dense": (lambda: MATRIX, EDGES),
    "nested lists": (lambda: MATRIX.tolist(), EDGES),
    "sparse": (lambda: sparse.csc_array(MATRIX), EDGES),
    "old sparse": (lambda: sparse.lil_matrix(MATRIX), EDGES),
    "frame": (lambda: pd.DataFrame(EDGES), EDGES),
    "frame by names": (lambda: pd.DataFrame({"read": 1, "To": TARGETS, "From": SOURCES}), NAMED),
    "frame as a matrix": (lambda: nx.to_pandas_adjacency(nx.DiGraph(NAMED)).iloc[::-1], NAMED),
    "networkx": (lambda: nx.MultiDiGraph(NAMED * 2), NAMED),
    "networkx edge view": (lambda: nx.DiGraph(NAMED).edges, NAMED),
    "igraph": (lambda: igraph.Graph(EDGES, directed=True), EDGES),
    "igraph with names": (lambda: igraph.Graph.TupleList(NAMED, directed=True), NAMED),
    "text file": (lambda: io.StringIO(rows("{} {}")), EDGES),
}


@pytest.mark.parametrize("name", OBJECTS)
def test_an_object_gives_its_edges_within_the_limit(name):
    make, edges = OBJECTS[name]
    assert edges_in(read_graph(make(), directed=True)) == edge_set(edges, True)
    with pytest.raises(TooLargeError):
        read_graph(make(), max_edges=len(edges) - 1)


@pytest.mark.parametrize("directed", [False, True])
def test_a_library_graph_keeps_its_direction_and_isolated_vertices(directed):
    graph = nx.DiGraph(EDGES) if directed else nx.Graph(EDGES)
    graph.add_node(0)
    for source in (graph, igraph.Graph(EDGES, directed=directed), nx.to_scipy_sparse_array(graph)):
        read = read_graph(source)
        assert (read.directed, read.vertices, read.edges) == (directed, 8, 9)
        assert read.report.duplicates_dropped == 0


def test_a_stored_zero_is_no_edge():
    assert read_graph(sparse.coo_array(([1, 0], ([0, 1], [1, 2])), (3, 3))).edges == 1


def test_columns_choose_from_a_frame_an_array_and_rows():
    frame = pd.DataFrame({"w": 0, "x": ARRAY[:, 0], "y": ARRAY[:, 1]})
    for source, columns in [(frame, "x,y"), (frame.values, "2,3"), (frame.values.tolist(), [2, 3])]:
        assert edges_in(read_graph(source, columns=columns)) == edge_set(EDGES)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "no graph"),
        ([1, 2], "Edge 1 is 1"),
        (["ab", "bc"], "Edge 1 is 'ab'"),
        ([(1, 2), (3,)], "Edge 2"),
        ([([1], 2)], "pair of labels"),
        ([(1, 2), (2, None)], "Edge 2 has the missing value"),
        (np.array([[1, 2], [np.nan, 3], [3, 4]]), "missing value"),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}, dtype="string"), "missing value"),
        ([(1, 2), (2, float("inf"))], "missing value"),
        (pd.DataFrame({"a": [1]}), "two columns"),
        (np.arange(4), "shape"),
        (np.arange(6).reshape(2, 3), "transpose"),
        ({"a": "b"}, "neighbours"),
        ("no/such/file", "Cannot read no/such/file"),
        (".", "Cannot read"),
        ("a b\nb c\n", "as bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_graph_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        read_graph(source)


def test_a_number_and_its_text_get_a_warning():
    assert "two vertices" in read_graph([(1, 2), ("2", 3)]).report.warnings[0]


def test_no_other_graph_library_is_imported():
    libraries = {"igraph", "networkx", "pandas", "openpyxl"}
    program = (
        "import sys, subcensus.options.table; assert 'numpy' not in sys.modules;"
        f"import subcensus.readers.load; assert not {libraries} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
