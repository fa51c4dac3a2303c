"""The answer whose rows are edges."""

import csv

import numpy as np
import pytest

import subcensus
from subcensus.engine.answer import Answer
from subcensus.errors import InputError, TooLargeError
from subcensus.jobs.kinds import answer_from_record
from subcensus.records import pack, unpack
from tests.graphs import graph_of, hub_edges
from tests.jobs.orbits.brute_force import brute_edge_orbits
from tests.jobs.orbits.test_answer import LABELS, paw


def test_rows_go_by_the_places_of_the_ends_and_the_earlier_end_is_the_source():
    result = subcensus.orbits([("z", "y"), ("x", "y"), ("w", "x"), ("x", "z")], 3, of="edges")
    assert list(result.labels) == list(result) == [("z", "y"), ("z", "x"), ("y", "x"), ("x", "w")]
    assert result.labels[-1] == ("x", "w")
    assert (result.of, result.columns) == ("edges", ["e0", "e1"])
    assert result.counts.tolist() == [[0, 1], [1, 1], [1, 1], [2, 0]]
    assert "4 edges by 2 orbits" in repr(result)


def test_an_edge_is_found_by_its_ends_in_either_order():
    edges = hub_edges(25, 70, seed=1)
    result = subcensus.orbits(graph_of(edges), 4, of="edges")
    for (u, v), row in zip(result.labels, brute_edge_orbits(edges, 4).tolist(), strict=True):
        assert [*result[u, v].values()] == [*result[v, u].values()] == row


@pytest.mark.parametrize(
    ("key", "message"),
    [
        (("=1+1", LABELS[3]), "there is no edge"),
        ((LABELS[3], LABELS[3]), "there is no edge"),
        (("007", 7), "no vertex 7"),
        ("007", "give its two ends"),
    ],
)
def test_what_is_no_edge_is_refused(key, message):
    with pytest.raises(InputError, match=message):
        subcensus.orbits(paw(), 3, of="edges")[key]


def test_both_ends_stay_text():
    result = subcensus.orbits(paw(LABELS[::-1]), 3, of="edges")
    rows = list(csv.reader("".join(result.csv()).splitlines()))
    assert rows[0] == ["source", "target", "exact", "e0", "e1"]
    assert (rows[1][:2], rows[4]) == ([LABELS[3], "007"], ["<b>", "'=1+1", "true", "2", "0"])
    assert result.to_dict()["edges"][3]["target"] == "=1+1"


def test_python_callers_get_their_own_objects_back():
    result = subcensus.orbits(paw([(0, 0), (0, 1), frozenset(), 2.5]), 3, of="edges")
    assert result[2.5, frozenset()] == {"e0": 2, "e1": 0}
    assert result.labels[0] == ((0, 0), (0, 1))


@pytest.mark.parametrize("options", [{"exact": True}, {"draws": 10, "induced": False}])
def test_a_stored_answer_pages_the_same(options):
    graph = graph_of(hub_edges(2000, 4500, seed=6))  # more rows than one span holds
    result = subcensus.orbits(graph, 5, of="edges", **options)
    stored = answer_from_record(unpack(pack(result.to_record())))
    whole = stored.to_dict()
    assert (whole["of"], whole["induced"]) == ("edges", "exact" in options)
    assert (whole["edge_count"], whole["exact_edges"]) == (graph.edges, graph.edges * result.exact)
    assert np.allclose([row["counts"] for row in whole["edges"]], result.counts, rtol=1e-5)
    assert result.to_dict(limit=7, offset=496)["edges"] == whole["edges"][496:503]
    assert "".join(stored.csv(limit=50, offset=9)) == "".join(
        Answer.csv(stored, limit=50, offset=9)
    )


def test_the_limit_counts_the_cells_of_edges(monkeypatch):
    monkeypatch.setenv("SUBCENSUS_MAX_ORBIT_CELLS", "19")
    clique = [(u, v) for u in range(5) for v in range(u)]
    with pytest.raises(TooLargeError, match=r"20 counts \(10 edges by 2 orbits"):
        subcensus.orbits(clique, 3, of="edges")


def test_a_directed_graph_is_refused_with_a_remedy():
    with pytest.raises(InputError, match="directed=False") as caught:
        subcensus.orbits(paw(directed=True), 3, of="edges")
    assert caught.value.field == "of"
