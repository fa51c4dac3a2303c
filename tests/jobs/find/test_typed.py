"""Finding the occurrences of patterns."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import subcensus
from benchmarks.data import typed_graph
from subcensus.errors import InputError
from tests.brute_force import arc_types, layings, occurrences, types_in_order
from tests.graphs import hub_edges, small_typed_edges, with_random_types


@given(small_typed_edges(), st.integers(3, 4), st.booleans(), st.randoms(use_true_random=False))
@settings(max_examples=100)
def test_each_match_is_listed_once_in_the_order_of_the_pattern(typed, k, directed, random):
    arcs = arc_types(typed.edges, typed.edge_types, directed)
    laid = [
        layings(one, arcs, directed) for one in sorted(map(sorted, occurrences(typed.edges, k)))
    ]
    assume(laid)
    shape, pairs, orders = random.choice(laid)
    types = types_in_order(random.choice(orders), pairs, typed.vertex_types, arcs)
    chance = random.choice([0.5, 1])
    named = [[one if random.random() < chance else None for one in some] for some in types]

    def fits(order):
        own = types_in_order(order, pairs, typed.vertex_types, arcs)
        both = zip([*named[0], *named[1]], [*own[0], *own[1]], strict=True)
        return all(wanted in (None, had) for wanted, had in both)

    matches = {order for one in laid if one[0] == shape for order in one[2] if fits(order)}
    pattern = {"shape": shape, "vertex_types": named[0] or None, "edge_types": named[1] or None}
    found = [*subcensus.find(typed_graph(typed, directed), pattern, exact=True, workers=1)]
    assert set(found) <= matches
    assert sorted(map(sorted, found)) == sorted(map(sorted, {*map(frozenset, matches)}))


def test_a_lower_limit_lists_the_start_of_a_higher_one():
    graph = typed_graph(with_random_types(hub_edges(400, 2500, 1), 3, 2, 1))
    pattern = "claw:t9.t10.*.*:t9.*.*"
    count = subcensus.census(graph, 4, exact=True)[pattern].exact_count
    few, every = (subcensus.find(graph, pattern, limit=n, exact=True) for n in (70, count))
    assert (len(every), every.more, few.more) == (count, False, True)
    assert [*few] == [*every.rows(limit=70)]
    assert every.to_dict(limit=0)["class"]["vertex_types"] == ["t9", "t10", None, None]


def test_a_type_that_the_graph_lacks_is_refused():
    graph = typed_graph(with_random_types(hub_edges(40, 200, 1), 20, 0, 1))
    with pytest.raises(
        InputError, match=r"type 't1', and the graph has only 16 types, such as 't"
    ) as bad:
        subcensus.find(graph, "triangle:t1.*.*")
    assert bad.value.field == "class"
