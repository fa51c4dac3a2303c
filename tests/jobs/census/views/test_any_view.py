"""Whatever view is asked of whatever graph, the job gives a whole answer or an InputError."""

from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.data import typed_graph
from subcensus import InputError, census
from tests.graphs import graph_of, with_random_types
from tests.jobs.test_any_job import GRAPHS, assert_whole, requests
from tests.simulation import simulated

VIEWS = [
    {"induced": False},
    {"induced": False, "k": 8, "classes": None},
    {"induced": False, "k": 8, "classes": ["8-cycle"]},
    {"connected": False, "k": 3, "classes": None},
    {"connected": False, "k": 3, "classes": ["003", "300"]},
    {"connected": False, "induced": False, "k": 3, "classes": None},
    {"connected": False, "induced": False, "k": 3, "classes": ["102"]},
]


@settings(max_examples=80)
@given(
    st.sampled_from([*GRAPHS]),
    st.booleans(),
    st.sampled_from([False, False, True]),
    requests("census"),
    st.sampled_from(VIEWS),
)
def test_a_view_gives_a_whole_answer_whose_exact_counts_are_right(name, directed, typed, job, view):
    edges, options = GRAPHS[name], job | view | {"seed": 1}
    graph = graph_of(edges, directed)
    if typed and edges:
        graph = typed_graph(with_random_types(edges, 2, 0, 1), directed)
    try:
        result = simulated("census", graph, **options)
    except InputError:
        return
    assert result.status == "done"
    assert_whole(result)
    rows = result.to_dict(limit=16)["classes"]
    for row in rows:
        assert 0 <= row["low"] <= row["estimate"] <= (row["high"] or row["estimate"])
    if exact := {row["id"]: int(row["exact_count"]) for row in rows if row["exact_count"]}:
        shared = {one: options.get(one, True) for one in ("k", "induced", "connected")}
        truth = census(graph, exact=True, classes=[*exact], workers=1, **shared)
        assert exact == {one: truth[one].exact_count for one in exact}
