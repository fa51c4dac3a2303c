import igraph
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.data import typed_graph
from subcensus import InputError, census, features, read_graphs
from subcensus.classes.parse import parse_class
from subcensus.jobs.features import columns, walk
from tests.brute_force import (
    brute_census,
    brute_non_induced,
    brute_typed_census,
    brute_typed_non_induced,
)
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists, with_random_types
from tests.shared_data import SHARED, needs_shared
from tests.simulation import SimulatedExecutor, master_of, real_work

MEMBERS = st.lists(st.one_of(small_edge_lists(8), st.just([])), min_size=1, max_size=6)


def seen(result):
    """By graph, the counts that are not 0."""
    assert result.exact
    rows = result.counts.tolist()
    return [{id: n for id, n in zip(result.columns, row, strict=True) if n} for row in rows]


def by_brute_force(brute, lists, k, directed):
    sizes = range(3, k + 1)
    return [
        {i: n for size in sizes for i, n in brute(one, size, directed).items()} for one in lists
    ]


def of_edges(lists, k, directed=False, **options):
    return features([graph_of(edges, directed) for edges in lists], k, **options)


@pytest.mark.parametrize(("k", "directed"), [(3, False), (6, False), (3, True), (5, True)])
@settings(max_examples=25)
@given(lists=MEMBERS)
def test_rows_equal_brute_force(k, directed, lists):
    assert seen(of_edges(lists, k, directed)) == by_brute_force(brute_census, lists, k, directed)


@pytest.mark.parametrize(("k", "directed"), [(5, False), (3, True)])
@settings(max_examples=15)
@given(lists=MEMBERS)
def test_non_induced_rows_equal_brute_force(k, directed, lists):
    expected = by_brute_force(brute_non_induced, lists, k, directed)
    assert seen(of_edges(lists, k, directed, induced=False)) == expected


@pytest.mark.parametrize("most_work", [walk.MOST_WORK, 150])
@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize("directed", [False, True])
def test_typed_rows_equal_brute_force(directed, induced, most_work, monkeypatch):
    monkeypatch.setattr(walk, "MOST_WORK", most_work)  # which gives some their own census
    kinds = [(2, 2), (3, 1), (1, 2), (2, 1)]
    typed = [with_random_types(random_edges(7, 4 * n + 3, n), *kinds[n], n) for n in range(4)]
    result = features([typed_graph(one, directed) for one in typed], 4, induced=induced)
    brute = brute_typed_census if induced else brute_typed_non_induced
    for one, row in zip(typed, seen(result), strict=True):
        classes = {parse_class(id): n for id, n in row.items()}
        found = {(c.shape, c.vertex_types, c.edge_types): n for c, n in classes.items()}
        assert found == {**brute(*one, 3, directed), **brute(*one, 4, directed)}


@pytest.mark.parametrize("most_work", [walk.MOST_WORK, 8000, 1])
def test_steps_that_end_anywhere_and_members_that_are_left_lose_nothing(
    short_steps, most_work, monkeypatch
):
    monkeypatch.setattr(walk, "MOST_WORK", most_work)
    lists = [hub_edges(3 + 7 * n % 23, 11 * n % 70, n) for n in range(40)]
    union = read_graphs([graph_of(edges) for edges in lists])._union
    executor = SimulatedExecutor(real_work(union, 0.01, longest=0.03), workers=3)
    result = master_of(executor, union, "features", k=5).run()
    assert seen(result) == by_brute_force(brute_census, lists, 5, False)
    on_members = {task.member for _, task, _ in executor.started} - {None}
    assert bool(on_members) == (most_work < 10_000)
    assert any(outcome.findings.cursor for *_, outcome in executor.started) or most_work == 1


@pytest.mark.parametrize(("k", "directed"), [(3, True), (4, False)])
def test_dense_members_beside_sparse_ones_equal_esu(k, directed):
    """Their rows of bits take several words, and the densest is not the last."""
    lists = [random_edges(n, n * n // 2, n) for n in (140, 5, 70)] + [hub_edges(400, 900, 1)]
    union = read_graphs([graph_of(edges, directed) for edges in lists])._union
    executor = SimulatedExecutor(real_work(union, 0.001))
    result = master_of(executor, union, "features", k=k).run()
    assert {task.member for _, task, _ in executor.started} == {None}
    for edges, row in zip(lists, seen(result), strict=True):
        by_esu = (
            census(graph_of(edges, directed), size, method="esu", exact=True) for size in {3, k}
        )
        assert row == {one.id: one.exact_count for own in by_esu for one in own if one.exact_count}


def test_a_count_past_two_to_the_64_is_whole():
    star = np.stack([np.zeros(200_000, int), np.arange(1, 200_001)], axis=1)
    result = features({"path": [(0, 1), (1, 2)], "star": star}, 5, exact=True)
    five_star = parse_class("5-star").id
    assert result["star"][five_star] == result.counts[1].max() == 66_664_666_684_999_950_000
    assert "66664666684999950000" in "".join(result.csv())


def test_columns_do_not_depend_on_the_graphs():
    one, other = of_edges([[(0, 1)]], 5), of_edges([random_edges(9, 25, 1)], 5)
    assert one.columns == other.columns
    assert [parse_class(id).k for id in one.columns] == [3] * 2 + [4] * 6 + [5] * 21
    assert len(of_edges([[]], 4, directed=True).columns) == 13 + 199


def test_typed_columns_are_all_that_the_types_allow():
    sparse = with_random_types([(0, 1), (2, 3), (4, 5), (6, 7)], 2, 2, 1)
    dense = with_random_types(random_edges(40, 400, 1), 2, 2, 1)._replace(edge_types=None)
    dense = dense._replace(edge_types=[f"t{9 + (u + v) % 7 % 2}" for u, v in dense.edges])
    one, other = (features([typed_graph(typed)], 3) for typed in (sparse, dense))
    assert one.columns == other.columns
    assert other.counts.all()


def test_named_columns_are_kept_in_order_whatever_types_the_graphs_have():
    def of_types(*types):
        path = [(0, 1), (1, 2), (2, 3)]
        return [typed_graph(with_random_types(path, 0, 0, 0)._replace(vertex_types=types))]

    trained = features(of_types(*"abca"), 4)
    wanted = trained.columns[::-1]
    tested = features(of_types(*"zbca"), 4, classes=wanted)
    assert tested.columns == wanted
    assert features([[]], 4, classes=wanted).counts.tolist() == [[0] * len(wanted)]
    assert seen(tested) == [{"u3-78:c.a.b:": 1}]
    assert features(of_types(*"abca"), 4, classes=["triangle:a.a.*"]).columns == [
        f"u3-238:a.a.{third}:" for third in "abc"
    ]


def test_where_the_possible_classes_are_too_many_the_columns_are_those_that_occur():
    lists = [random_edges(11, 16, seed) for seed in range(3)]
    result = of_edges(lists, 9)
    assert result.counts.any(axis=0).all()
    assert 0 < len(result.columns) < columns.MOST_LISTED
    assert "pass these as `classes`" in result.warnings[0]
    nines = {one.id: one.exact_count for one in census(graph_of(lists[0]), 9, exact=True)}
    assert {i: n for i, n in seen(result)[0].items() if i.startswith("u9")} == nines != {}
    again = of_edges(lists[1:], 9, classes=result.columns)
    assert (again.counts.tolist(), again.warnings) == (result.counts[1:].tolist(), [])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 2}, "k is 2"),
        ({"k": 3, "classes": ["claw"]}, "raise k"),
        ({"k": 3, "classes": ["triangle:a.a.a"]}, "has vertex types, and the graph has none"),
        ({"k": 3, "edge_types": ["a"]}, "values for one graph"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        features([[(0, 1)]], **options)


@needs_shared
@pytest.mark.parametrize("k", [4, 5])
def test_enzymes_equals_igraph(k):
    from benchmarks.many import counts_by_igraph, enzymes

    graphs = enzymes()
    assert {type(one) for one in graphs} == {igraph.Graph}
    result = features(graphs, k)
    own = [place for place, id in enumerate(result.columns) if parse_class(id).k == k]
    numbers = [parse_class(result.columns[place]).aliases["igraph"] for place in own]
    assert np.array_equal(result.counts[:, own], counts_by_igraph(graphs, k)[:, numbers])


@needs_shared
def test_strongly_regular_graphs_are_alike_at_three_vertices_and_not_at_four():
    result = features(SHARED / "collections" / "sr251256.g6", 4)
    assert result.counts[:, :2].tolist() == [[900, 250]] * 15
    assert len(np.unique(result.counts, axis=0)) > 1
