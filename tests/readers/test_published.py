import csv

import pandas as pd
import pytest

from subcensus.readers.load import read_graph
from tests.readers.samples import edges_in
from tests.shared_data import SHARED, edges_of, graph_path, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "formats"


def index():
    if not FOLDER.is_dir():
        return []
    with (FOLDER / "index.tsv").open() as file:
        return [*csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]


@pytest.mark.parametrize("named", [True, False], ids=["by-path", "nameless"])
@pytest.mark.parametrize("row", index(), ids=lambda row: row["file"])
def test_a_published_file_reads_as_its_index_says_without_options(row, named):
    path = FOLDER / row["file"]
    graph = read_graph(path if named else path.read_bytes())
    assert (graph.vertices, graph.edges) == (int(row["vertices"]), int(row["edges"]))
    assert graph.directed == (row["directed"] == "yes")
    assert graph.report.self_loops_dropped == int(row["self_loops"])
    assert read_graph(path, directed=False).edges == int(row["undirected_edges"])
    assert len(set(graph.labels)) == graph.vertices
    # The one doubt: mfinder's lists do not say that they are directed.
    doubts = ["mfinder" in warning for warning in graph.report.warnings]
    assert doubts == [True] * row["format"].startswith("mfinder")


@pytest.mark.parametrize("name", ["dolphins", "ecoli", "power", "polblogs", "road-us"])
def test_a_real_graph_keeps_every_edge(name):
    graph = read_graph(graph_path(name), directed=True)
    assert (graph.vertices, graph.edges) == (edges_of(name).max() + 1, len(edges_of(name)))
    assert graph.report.warnings == ()


@pytest.mark.parametrize(
    ("name", "how"),
    [
        ("adjacency_matrix.csv", {}),
        ("adjacency_matrix.csv", {"index_col": 0}),
        ("asoiaf-book1-edges.csv", {}),
        ("string2.tsv", {"sep": " "}),
        ("graph.in", {"sep": " ", "header": None}),
    ],
)
def test_a_published_table_gives_the_same_graph_as_a_data_frame(name, how):
    by_path, by_frame = read_graph(FOLDER / name), read_graph(pd.read_csv(FOLDER / name, **how))
    assert (edges_in(by_frame), by_frame.vertices) == (edges_in(by_path), by_path.vertices)
    assert by_frame.report.warnings == ()
