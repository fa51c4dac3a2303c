"""Columns of types and signs, and values that are given beside the edges."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tests.readers.types.decoding import edge_types, read, refusal, united
from tests.shared_data import SHARED, needs_shared

PAIRS = [("a", "b"), ("b", "c"), ("c", "b")]


def test_types_are_the_text_that_was_written():
    kinds = ["1", "1.0", "007", "-0", "a,b", "=A1", "12345678901234567890"]
    text = "from,to,type\n" + "".join(f'n{at},m,"{kind}"\n' for at, kind in enumerate(kinds))
    assert read(text, edge_types="type").edge_types == tuple(sorted(kinds))
    frame = pd.DataFrame({"from": [1, 2], "to": [2, 3], "type": np.array([1, 0.1], np.float32)})
    assert read(frame, edge_types="type").edge_types == ("0.1", "1")


def test_a_long_list_keeps_each_type_with_its_row():
    random = np.random.default_rng(2)
    frame = pd.DataFrame(random.integers(3000, size=(40_000, 2)), columns=["source", "target"])
    frame["type"] = [f"kind {number}" for number in random.integers(5, size=len(frame))]
    frame["score"] = random.normal(size=len(frame))
    signed = frame[["source", "target"]].assign(sign=np.where(frame.score > 0, "+", "-"))
    for source in (frame, frame.to_csv(index=False)):
        graph = read(source, edge_types="type", directed=True)
        assert edge_types(graph) == united(frame.to_numpy()[:, :3], True)
        graph = read(source, signs="score", directed=False)
        assert edge_types(graph) == united(signed.to_numpy(), False)
        message = refusal(source, edge_types="score")
        assert all(word in message for word in ("different numbers", "signs", "min_weight"))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Ann Bob friend\nCy Di foe\n", 3),
        ("Ann friend Bob\nCy foe Di\n", 2),
        ("friend,Ann,Bob\nfoe,Cy,Di\n", 1),
        ("Boss,How,Staff\nAnn,friend,Bob\nCy,foe,Di\n", "how"),
    ],
)
def test_the_column_of_types_is_never_taken_for_an_end(text, column):
    graph = read(text, edge_types=column)
    assert edge_types(graph) == {("Ann", "Bob"): "friend", ("Cy", "Di"): "foe"}


def test_numbered_types_are_neither_weights_nor_a_matrix():
    graph = read("0 1 0\n1 2 1\n2 3 0\n", edge_types=3)
    assert edge_types(graph) == {("0", "1"): "0", ("1", "2"): "1", ("2", "3"): "0"}
    assert graph.report.warnings == ()


def test_signs_may_be_numbers_or_marks():
    marks = ["+", "+1", "2e3", "0.5", "positive", "-", "−", "-1", "-0,5", "−2"]
    text = "from;to;s\n" + "".join(f"n{at};z;{mark}\n" for at, mark in enumerate(marks))
    assert [*dict(sorted(edge_types(read(text, signs="s")).items())).values()] == [*"+++++-----"]


@pytest.mark.parametrize(
    ("last", "options", "message"),
    [
        ("", {"edge_types": "x"}, "The edge from 'b' to 'c' has no type"),
        ("", {"signs": "x"}, "The edge from 'b' to 'c' has no sign"),
        ("NaN", {"signs": "x"}, "finds 'NaN'"),
        ("0.0", {"signs": "x"}, "If 0 means no edge, set the option weight to x"),
        ("1", {"edge_types": "y"}, "the edges have only 'x'"),
        ("1", {"edge_types": "to"}, "holds one end"),
        ("1", {"edge_types": "x", "signs": "x"}, "exclude each other"),
        ("1", {"edge_types": ["p"]}, "1 value for 2 edges"),
        ("1", {"edge_types": {"a": "p"}}, "pairs of labels"),
        ("1", {"signs": 0.5}, "Give the name of a column"),
    ],
)
def test_faulty_types_are_refused_with_their_fault(last, options, message):
    assert message in refusal(f"from,to,x\na,b,1\nb,c,{last}\n", **options)


def test_edges_that_are_dropped_need_no_type():
    graph = read("from,to,x\na,b,-1\nb,c,0\nc,c,\n", signs="x", weight="x")
    assert edge_types(graph) == {("a", "b"): "-"}
    count_line = read("4 3\n0 1 x\n1 2 y\n2 3 x\n", edge_types=3, format="orca")
    assert edge_types(count_line) == {("0", "1"): "x", ("1", "2"): "y", ("2", "3"): "x"}


def test_a_type_that_looks_missing_gets_a_warning():
    (warning,) = read("from,to,x\na,b,NA\nb,c,-\n", edge_types="x").report.warnings
    assert "gives 'NA', which" in warning


def test_pairs_with_another_type_each_way_raise_a_doubt_of_direction():
    assert read("a b x\nb a x\n", edge_types=3).report.warnings == ()
    assert "may be directed" in read("a b x\nb a y\n", edge_types=3).report.warnings[0]


@pytest.mark.parametrize(
    "given",
    [
        ["x", "y", "z"],
        np.array(["x", "y", "z"]),
        pd.Series(["x", "y", "z"], [5, 3, 1], "category"),
        dict(zip(PAIRS[::-1], "zyx", strict=True)),
        pd.Series([*"zyx"], pd.MultiIndex.from_tuples(PAIRS[::-1])),
    ],
    ids=lambda given: type(given).__name__,
)
def test_types_may_be_given_beside_the_edges(given):
    graph = read(PAIRS, edge_types=given, directed=True)
    assert edge_types(graph) == dict(zip(PAIRS, "xyz", strict=True))
    assert read(PAIRS, edge_types=given, directed=False).edge_types == ("x", "y&z")


def test_a_mapping_names_an_edge_either_way_but_an_arc_its_own_way():
    assert read([(1, 2)], signs={("2", "1"): -3}).edge_types == ("-",)
    assert "no sign" in refusal([(1, 2)], signs={(2, 1): -3}, directed=True)
    graph = read(
        nx.MultiGraph([(1, 2), (1, 2)]), edge_types={(1, 2, 0): "x", (1, 2, 1): "y", (1, 9): "z"}
    )
    assert graph.edge_types == ("x&y",)
    assert "1 value for edges that the graph lacks" in graph.report.warnings[0]
    assert "no order of edges" in refusal(1 - np.eye(4), edge_types=["x"] * 12)


@needs_shared
@pytest.mark.parametrize(
    ("name", "option", "directed"),
    [
        ("trrust", "edge_types", True),
        ("bitcoin-alpha", "edge_types", False),
        ("bitcoin-alpha", "signs", False),
    ],
)
def test_published_lists_with_types(name, option, directed):
    path = SHARED / "typed" / f"{name}.csv.gz"
    graph = read(path, directed=directed, **{option: "type"})
    assert edge_types(graph) == united(pd.read_csv(path, dtype=str).to_numpy(), directed)
    assert graph.report.warnings == ()


def test_a_series_goes_with_a_frame_by_its_index():
    frame = pd.DataFrame({"source": [0, 1, 0, 2], "target": [1, 2, 2, 3], "kind": [*"aaab"]})
    for rows in (frame, frame[::-1], frame[1:]):
        expected = edge_types(read(rows, edge_types="kind"))
        assert edge_types(read(rows[["source", "target"]], edge_types=frame["kind"])) == expected
    assert "index does not match" in str(refusal(frame, edge_types=frame["kind"][1:]))
