"""The library as its users meet it."""

import csv
import json
import threading
import time

import pytest

import subcensus
from subcensus import InputError, census
from subcensus.jobs.kinds import answer_from_record
from subcensus.records import pack, unpack
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges

EDGES = hub_edges(30, 70, 1)
LARGE = graph_of(hub_edges(3000, 20_000, 1))


@pytest.mark.parametrize("method", ["auto", "esu", "gtrie"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("k", [3, 4, 5])
def test_a_small_graph_is_counted_exactly_with_no_options(method, directed, k):
    result = census(EDGES, k, directed=directed, method=method, deadline=200)
    assert (result.status, result.stop_reason, result.exact) == ("done", "exact", True)
    found = {one.id: one.exact_count for one in result if one.exact_count}
    assert found == brute_census(EDGES, k, directed)
    assert sum(one.concentration for one in result) == pytest.approx(1)


@pytest.mark.parametrize("method", ["auto", "esu", "gtrie", "trees", "formula"])
@pytest.mark.parametrize("edges", [[], [(1, 1)], [(1, 2), (2, 3)]])
def test_too_small_a_graph_is_an_exact_census_of_zeros(method, edges):
    result = census(edges, 4, method=method, deadline=1e-6)
    assert result.exact
    assert [one.exact_count for one in result] == [0] * 6
    assert result.total == (0, 0, 0)
    assert any("no edges" in warning for warning in result.warnings) == (len(edges) < 2)


def test_the_result_has_the_documented_shape():
    result = census([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("d", "d")], 3, seed=1)
    shown = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert shown["graph"] == {
        "vertices": 4, "edges": 4, "self_loops_dropped": 1, "duplicates_dropped": 0
    }  # fmt: skip
    assert (shown["k"], shown["seed"], shown["class_count"]) == (3, 1, 2)
    assert shown["total"] == {"estimate": 3, "low": 3, "high": 3}
    assert [one["exact_count"] for one in shown["classes"]] == ["2", "1"]
    assert shown["classes"][1]["id"] == result["triangle"].id == "u3-238"
    assert set(shown["tasks"]) == {"done", "retried", "stopped"}


def test_pages_are_parts_of_the_whole_most_frequent_first():
    result = census(EDGES, 6, exact=True)
    rows = result.to_dict()["classes"]
    assert len(rows) == 112
    assert [row["estimate"] for row in rows] == sorted((r["estimate"] for r in rows), reverse=True)
    pages = [result.to_dict(limit=25, offset=at)["classes"] for at in range(0, 150, 25)]
    assert [row for page in pages for row in page] == rows
    assert result.to_dict(limit=0)["classes"] == []
    table = list(csv.DictReader("".join(result.csv()).splitlines()))
    assert [row["exact_count"] for row in table] == [row["exact_count"] for row in rows]


def test_a_result_survives_being_stored():
    result = census(LARGE, 5, method="esu", fraction=1e-5, max_tasks=6)
    assert answer_from_record(unpack(pack(result.to_record()))).to_dict() == result.to_dict()


def test_an_unlisted_class_is_an_exact_zero_or_has_no_bound():
    assert census(EDGES, 8, exact=True)["8-clique"].exact_count == 0
    sampled = census(LARGE, 9, fraction=1e-14, scheme="low", max_tasks=6)["9-clique"]
    assert (sampled.estimate, sampled.low, sampled.high) == (0, 0, None)
    assert sampled.exact_count is None


@pytest.mark.parametrize("method", ["auto", "esu", "gtrie", "formula"])
def test_only_the_classes_asked_for_are_listed(method):
    result = census(EDGES, 4, classes=iter(["4-clique", "4-cycle"]), method=method, exact=True)
    truth = brute_census(EDGES, 4, False)
    assert {one.id: one.exact_count for one in result} == {
        one.id: truth.get(one.id, 0) for one in (result["4-clique"], result["4-cycle"])
    }
    with pytest.raises(InputError, match="not among"):
        result["claw"]


@pytest.mark.parametrize("method", ["auto", "esu", "trees"])
def test_a_precision_is_met_by_every_class(method):
    result = census(LARGE, 5, precision="25%", method=method, seed=1)
    assert result.stop_reason in ("precision", "exact")
    for one in result:
        assert max(one.high - one.estimate, one.estimate - one.low) <= 0.25 * one.estimate


def test_an_exact_count_that_is_cut_short_says_so():
    result = census(LARGE, 7, exact=True, deadline=0.5)
    assert (result.exact, result.stop_reason) == (False, "deadline")
    assert "Allow more time" in result.warnings[-1]


def test_progress_is_reported_and_an_error_there_ends_the_threads():
    def look(result):
        if result.total.estimate:
            assert result.status == "running"
            assert 0 < result.progress < 1
            raise KeyError

    with pytest.raises(KeyError):
        census(LARGE, 8, deadline=200, on_progress=look)
    while any(thread.name == "subcensus" for thread in threading.enumerate()):
        time.sleep(0.01)  # pytest's timeout fails the test if they never end


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError):
        subcensus.count  # noqa: B018
