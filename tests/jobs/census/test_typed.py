"""Censuses of graphs with types."""

import csv
import io
import json
import math
from collections import Counter

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import subcensus
from benchmarks.data import TypedEdges, typed_edges, typed_graph, typed_reference
from subcensus.classes.coding import CODE_BITS, Coding
from subcensus.errors import InputError
from subcensus.jobs.kinds import answer_from_record
from subcensus.records import pack, unpack
from tests.brute_force import brute_typed_census
from tests.graphs import (
    graph_of,
    hub_edges,
    random_edges,
    small_typed_edges,
    typed_counts,
    with_random_types,
)
from tests.shared_data import needs_shared

SIGNED = TypedEdges([(0, 1), (1, 2), (0, 2), (2, 3), (1, 3), (3, 4)], None, [*"++--+-"])


def exact(typed, k, directed=False, **options):
    return subcensus.census(typed_graph(typed, directed), k, exact=True, workers=1, **options)


def fits(graph, k):
    return Coding.of(graph.type_names, graph.directed).row_offset(k) <= CODE_BITS


@pytest.mark.parametrize("method", ["esu", "gtrie"])
@given(small_typed_edges(), st.integers(3, 5), st.booleans())
@settings(max_examples=80)
def test_counts_equal_the_brute_force(method, typed, k, directed):
    assume(fits(typed_graph(typed, directed), k))
    counts = typed_counts(exact(typed, k, directed, method=method))
    assert counts == brute_typed_census(*typed, k, directed)


@pytest.mark.parametrize(
    ("k", "directed", "vertex_types", "edge_types"),
    [(7, False, 64, 0), (7, False, 0, 7), (7, False, 4, 3), (8, False, 0, 3), (7, True, 8, 0),
     (6, True, 0, 3), (3, True, 30, 200)],
)  # fmt: skip
def test_the_widest_codes_equal_the_brute_force(k, directed, vertex_types, edge_types):
    pairs = [(v, v + 1) for v in range(8)] + random_edges(9, 14, k)
    pairs += [(9 + 2 * v, 10 + 2 * v) for v in range(400)]  # which have all the types
    edges = [*{pair if directed else tuple(sorted(pair)) for pair in pairs}]
    typed = with_random_types(edges, vertex_types, edge_types, k)
    assert Coding.of(typed_graph(typed).type_names, directed).row_offset(k) >= 56
    assert typed_counts(exact(typed, k, directed)) == brute_typed_census(*typed, k, directed)


@pytest.mark.parametrize(("k", "directed"), [(4, True), (5, False), (9, False), (10, False)])
def test_typed_counts_sum_to_those_of_their_shape(k, directed):
    edges = hub_edges(300, 900, k) if k < 6 else random_edges(18, 30, k)
    result = exact(with_random_types(edges, 2, 2 * (k < 6), k), k, directed)
    sums = Counter()
    for one in result:
        sums[one.shape] += one.exact_count
    plain = subcensus.census(graph_of(edges, directed), k, exact=True)
    assert sums == {one.id: one.exact_count for one in plain if one.estimate}
    assert all(result[shape].exact_count == count for shape, count in sums.most_common(5))


@needs_shared
@pytest.mark.parametrize(
    "case",
    ["bitcoin-alpha-u3", "bitcoin-alpha-u4", "enzymes-u4", "enzymes-u5", "hprd-u3", "trrust-d3",
     "trrust-d4"],
)  # fmt: skip
def test_every_row_equals_the_reference(case):
    name, k, directed = case[:-3], int(case[-1]), case[-2] == "d"
    known = typed_reference(name, k, directed)
    result = exact(typed_edges(name), k, directed)
    rows = {(s, tuple(v or ()), tuple(e or ())): count for s, v, e, count in known["rows"]}
    assert (typed_counts(result), result.total.estimate) == (rows, known["total"])


def test_a_hub_of_two_signs_is_counted_in_bulk():
    leaves = range(1, 300_001)
    star = TypedEdges([(0, v) for v in leaves], None, ["+-"[v % 3 == 0] for v in leaves])
    result = exact(star, 4)
    assert result["claw::+.+.-"].exact_count == math.comb(200_000, 2) * 100_000
    assert result.total.estimate == float(math.comb(300_000, 3))


@pytest.mark.parametrize("method", ["esu", "gtrie"])
@given(small_typed_edges(), st.integers(3, 4), st.booleans(), st.randoms(use_true_random=False))
def test_a_pattern_selects_the_classes_that_it_fits(method, typed, k, directed, random):
    whole = exact(typed, k, directed)
    assume(whole.total.estimate)
    row = random.choice([one for one in whole if one.estimate])
    lists = row.vertex_types, row.edge_types
    lists = [types and [random.choice([one, one, None]) for one in types] for types in lists]
    pattern = {"shape": row.shape, "vertex_types": lists[0], "edge_types": lists[1]}
    named = exact(typed, k, directed, classes=[pattern], method=method)
    assert typed_counts(named) == typed_counts(whole.matching(pattern))
    assert named[row.id].exact_count == row.exact_count
    assert named.total.estimate == named[pattern].exact_count == whole[pattern].exact_count


def test_a_class_is_found_in_any_order_of_its_types():
    result = exact(SIGNED, 3)
    assert [(one.id, one.exact_count) for one in result.matching("triangle")] == [
        ("u3-238::+.+.-", 2)
    ]
    assert result["triangle::-.+.+"].id == "u3-238::+.+.-"
    assert result["triangle::-.-.-"].exact_count == 0
    assert (result["wedge::-.*"].id, result["wedge::-.*"].exact_count) == ("u3-78::-.*", 3)


def test_named_classes_are_listed_even_if_they_do_not_occur():
    result = exact(SIGNED, 3, classes="triangle::-.-.-, wedge::+.+")
    assert {one.id: one.exact_count for one in result} == {"u3-238::-.-.-": 0, "u3-78::+.+": 1}
    for other in ("triangle", "triangle::+.+.-", "wedge::+.*"):
        with pytest.raises(InputError, match="not among `classes`"):
            result[other]


def test_a_shape_that_two_modes_cannot_hold_is_ruled_out():
    edges = [(2 * u, 2 * v + 1) for u, v in hub_edges(2000, 20_000, 1)]
    graph = typed_graph(TypedEdges(edges, ["plant", "bee"] * 2000, None))
    result = subcensus.census(graph, 7, classes=["7-cycle"], method="trees", max_tasks=50)
    assert (result.exact, result["7-cycle"].exact_count) == (True, 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"k": 3, "classes": ["triangle::+.+.0"]},
            "edge type '0', and the graph has only '+', '-'",
        ),
        ({"k": 3, "classes": ["triangle:a.*.*"]}, "has vertex types, and the graph has none"),
        ({"k": 3, "method": "formula"}, "no formula for typed classes"),
        ({"k": 9}, "2 edge types needs 72 bits, and a code has 63; use k=8 or less, or leave out"),
    ],
)
def test_what_cannot_be_counted_is_refused_with_a_remedy(options, message):
    with pytest.raises(InputError) as raised:
        subcensus.census(typed_graph(SIGNED), **options)
    assert message in str(raised.value)


def test_too_many_types_for_k_says_how_many_would_fit():
    path = [(v, v + 1) for v in range(306)]
    with pytest.raises(InputError, match="use k=5 or less, or merge the vertex types into 256 or"):
        exact(TypedEdges(path, [*map(str, range(307))], None), 6)
    assert exact(TypedEdges(path, [str(v % 256) for v in range(307)], None), 6).exact


def test_a_plain_graph_refuses_a_pattern_and_orbits_ignore_types():
    with pytest.raises(InputError, match="has edge types, and the graph has none"):
        subcensus.census(SIGNED.edges, 3, classes=["triangle::+.+.-"])
    orbits = subcensus.orbits(typed_graph(SIGNED), 3)
    assert orbits.warnings == ["The graph has types, and orbits take no account of them."]
    assert [*orbits.table()] == [*subcensus.orbits(graph_of(SIGNED.edges), 3).table()]


def test_types_stay_text_in_ids_tables_and_stored_results():
    names = ["=SUM(A1)", "a.b:c,d", "*", "é 100%", '"\n']
    result = exact(TypedEdges(SIGNED.edges, names, SIGNED.edge_types), 3)
    stored = answer_from_record(unpack(pack(result.to_record())))
    assert stored.to_dict() == result.to_dict()
    rows = [*csv.DictReader(io.StringIO("".join(stored.csv())))]
    assert {name for row in rows for name in json.loads(row["vertex_types"])} == set(names)
    for row in rows:
        assert row["id"].isascii()
        assert stored[row["id"]].vertex_types == json.loads(row["vertex_types"])


def test_a_pattern_within_a_named_one_can_be_asked_for_in_any_order():
    whole, named = exact(SIGNED, 3), exact(SIGNED, 3, classes="wedge::-.*")
    for pattern in ("wedge::*.-", "wedge::+.-", "wedge::-.-"):
        assert named[pattern].exact_count == whole[pattern].exact_count
    arcs = exact(SIGNED, 3, directed=True, classes="cascade::-.*")
    with pytest.raises(InputError, match="not among `classes`"):
        arcs["cascade::*.-"]


def test_a_class_of_another_graph_with_other_types_is_an_exact_zero():
    friends = exact(SIGNED._replace(edge_types=["+"] * 6), 3)
    for row in exact(SIGNED, 3).matching("triangle"):
        assert (friends[row].id, friends[row.id].exact_count) == (row.id, 0)
    with pytest.raises(InputError, match="the graph has only"):
        friends["triangle::+.+.-"]
