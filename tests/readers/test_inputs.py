"""The small files of shared/inputs, each of which once misled the readers."""

import csv
import re

import pandas as pd
import pytest

import subcensus
from tests.readers.advice import attempt, settled
from tests.shared_data import SHARED, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "inputs"
# Where the index allows a warning, what it must be about. Its option then gives the right graph.
DOUBTS = {
    "02-case-regulators.tsv": {"ignore_case": True},
    "04-two-mode-ratings.csv": {"two_mode": True},
    "08-zero-weights-melted.csv": {"weight": "Freq"},
    "11-advice-time-first.dat": {"columns": "2,3"},
    "13-matrix-below-headings.xlsx": {"directed": True},
}
MISSING_ENDS = {"09-missing-end-dash.txt": "'-'", "error-cells.xlsx": "'#N/A'"}


def index():
    if not FOLDER.is_dir():
        return []
    with (FOLDER / "index.tsv").open() as file:
        return [*csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]


@pytest.mark.parametrize("row", index(), ids=lambda row: row["file"])
def test_a_file_gives_what_its_index_says(row):
    name, given = row["file"], row["options"]
    source = FOLDER / name
    if given.startswith("python:"):
        source = pd.read_csv(source, index_col=0 if "index_col" in given else None)
    options = {key: value or True for key, value in re.findall(r"--(\w+) ?([\d,]*)", given)}

    def is_right(graph):
        sizes = (graph.vertices, graph.edges) == (int(row["vertices"]), int(row["edges"]))
        return sizes and row["directed"] in ("", "yes" if graph.directed else "no")

    if name in MISSING_ENDS:
        (warning,) = attempt(source)[1]
        assert f"{MISSING_ENDS[name]}, which looks like a missing value" in warning
    elif name == "03-pajek-relations.net":
        graph, (warning,) = attempt(source)
        assert is_right(graph)
        assert "2 relations" in warning
        assert settled(source, is_right, part=1) == {"part": 1}
    elif name == "11-advice-time-first.dat":
        assert settled(source, is_right, directed=False) == {"directed": False} | DOUBTS[name]
        assert "1,2" not in " ".join(attempt(source)[1])
    else:
        assert settled(source, is_right, **options) == options | DOUBTS.get(name, {})


@pytest.mark.parametrize(
    ("name", "rows", "columns", "edges", "paths", "cycles"),
    [("M_PL_001", 101, 84, 361, 1700 + 1388, 842), ("M_PL_065", 21, 5, 44, 35 + 224, 72)],
)
def test_a_published_web_has_its_known_counts(name, rows, columns, edges, paths, cycles):
    path = SHARED / "typed" / f"{name}.csv"
    for source in (path, pd.read_csv(path), pd.read_csv(path, index_col=0)):
        graph = subcensus.read_graph(source)
        assert (graph.vertices, graph.edges, graph.report.warnings) == (rows + columns, edges, ())
    assert subcensus.census(graph, 3, exact=True).total.estimate == paths
    assert subcensus.census(graph, 4, exact=True)["4-cycle"].exact_count == cycles
