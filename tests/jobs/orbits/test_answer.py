import csv
import json

import numpy as np
import pytest

import subcensus
from subcensus.engine.answer import Answer
from subcensus.errors import InputError, TooLargeError
from subcensus.graph.graph import build_graph
from subcensus.jobs.kinds import answer_from_record, options_from_record, parse_options
from subcensus.records import pack, unpack
from tests.graphs import graph_of, random_edges

LABELS = ["=1+1", "<b>", "007", 'é,"x"']


def paw(labels=LABELS, directed=False):
    return build_graph(np.array([0, 1, 0, 2]), np.array([1, 2, 2, 3]), labels, directed=directed)


def test_the_function_is_still_there_after_use():
    first = subcensus.orbits(paw(), 3)
    assert isinstance(first, subcensus.OrbitCounts)
    assert np.array_equal(subcensus.orbits(paw(), 3), first)


def test_rows_are_in_the_order_of_the_labels():
    result = subcensus.orbits(paw(), 3)
    assert list(result.labels) == list(result) == LABELS
    assert result.columns == ["o0", "o1", "o2", "o3"]
    assert result.counts.tolist() == [[2, 1, 0, 1], [2, 1, 0, 1], [3, 0, 2, 1], [1, 2, 0, 0]]
    assert result["007"] == {"o0": 3, "o1": 0, "o2": 2, "o3": 1}
    with pytest.raises(InputError, match="no vertex 7"):
        result[7]


def test_labels_stay_text():
    result = subcensus.orbits(paw(), 3)
    assert [row["label"] for row in json.loads(json.dumps(result.to_dict()))["vertices"]] == LABELS
    rows = list(csv.reader("".join(result.csv()).splitlines()))
    assert rows[0] == ["vertex", "exact", "o0", "o1", "o2", "o3"]
    assert rows[1] == ["'=1+1", "true", "2", "1", "0", "1"]
    assert [row[0] for row in rows[2:]] == LABELS[1:]


def test_python_callers_get_their_own_objects_back():
    labels = [(0, 0), (0, 1), frozenset(), 2.5]
    result = subcensus.orbits(paw(labels), 3)
    assert list(result.labels) == labels
    assert result[0, 1]["o3"] == 1


def test_classes_choose_the_columns():
    result = subcensus.orbits(paw(directed=True), 3, classes=["feed-forward-loop"])
    roles = {label: [name for name, n in result[label].items() if n] for label in result}
    assert [*roles.values()] == [
        ["feed-forward-loop:source"],
        ["feed-forward-loop:relay"],
        ["feed-forward-loop:sink"],
        [],
    ]
    assert len(result.columns) == 3


@pytest.mark.parametrize("options", [{"exact": True}, {"draws": 10}])
def test_a_stored_answer_pages_the_same(options):
    result = subcensus.orbits(graph_of(random_edges(500, 900, seed=6), True), 4, **options)
    stored = answer_from_record(unpack(pack(result.to_record() | {"kind": "orbits"})))
    whole = result.to_dict()
    assert stored.to_dict() == whole
    assert np.allclose([row["counts"] for row in whole["vertices"]], result.counts, rtol=1e-5)
    assert stored.to_dict(limit=7, offset=496)["vertices"] == whole["vertices"][496:]
    assert stored.to_dict(limit=0)["vertices"] == stored.to_dict(offset=900)["vertices"] == []
    assert "".join(stored.csv()) == "".join(Answer.csv(stored))
    assert [row[0] for row in stored.table(limit=2, offset=3)] == ["vertex", 3, 4]


def test_options_survive_storage():
    options = parse_options("orbits", {"k": "4", "draws": "10", "classes": "paw"}, False)
    assert options_from_record(unpack(pack(options.to_record()))) == options
    assert options.deadline is None


def test_an_answer_that_would_be_too_large_is_refused_with_its_size(monkeypatch):
    with pytest.raises(TooLargeError, match=r"146,000,000 counts \(200,000 vertices by 730"):
        subcensus.orbits(graph_of([(0, 199_999)], True), 4)
    monkeypatch.setenv("SUBCENSUS_MAX_ORBIT_CELLS", "15")
    with pytest.raises(TooLargeError, match="16 counts"):
        subcensus.orbits(paw(), 3)


@pytest.mark.parametrize(
    ("given", "directed", "message"),
    [
        ({"k": 6}, False, "3 to 5 vertices"),
        ({"k": 5}, True, "3 to 4 vertices"),
        ({"k": 3, "precision": 0.1}, False, "precision does not apply"),
        ({"k": 3, "method": "esu"}, False, "method does not apply"),
        ({"k": 3, "draws": 0}, False, "draws is 0"),
        ({"k": 3, "draws": 5, "exact": True}, False, "drop one"),
    ],
)
def test_bad_options_are_refused(given, directed, message):
    with pytest.raises(InputError, match=message):
        parse_options("orbits", given, directed)
