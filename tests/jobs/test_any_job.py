"""Whatever is asked of whatever graph, the job gives a whole answer or an InputError."""

import json
from itertools import combinations
from unittest.mock import patch

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import subcensus
from benchmarks.data import typed_graph
from subcensus import InputError, Result
from subcensus.graph.collection import union_of
from subcensus.jobs.kinds import answer_from_record
from subcensus.options.table import MEASURES, METHOD_CHOICES, NULL_MODELS
from subcensus.records import pack, unpack
from tests.brute_force import brute_census, brute_typed_census
from tests.graphs import graph_of, hub_edges, typed_counts, with_random_types
from tests.simulation import simulated

GRAPHS = {
    "empty": [],
    "loop": [(0, 0)],
    "edge": [(0, 1)],
    "path": [(0, 1), (1, 2), (2, 3), (3, 4)],
    "matching": [(2 * v, 2 * v + 1) for v in range(8)],
    "star": [(0, leaf) for leaf in range(1, 10)],
    "clique": list(combinations(range(6), 2)),
    "hubs": hub_edges(12, 24, 1),
}
DEADLINES = [{"deadline": seconds} for seconds in (1e-9, 1e-4, 0.003, 0.02, 0.2)]
EXACT = [{"exact": True}, {"exact": True, "deadline": 0.005}]
# Without a deadline, a precision would wait for an absent class for seconds of work.
SAMPLED = [{"max_tasks": 1}, {"max_tasks": 6}, {"precision": 0.3, "deadline": 0.3}]
KNOBS = [{}, {}, {"fraction": 0.2}, {"scheme": "low"}, {"initial_fraction": 0.5}]


@st.composite
def requests(draw, kind):
    k = draw(st.integers(3, 6))
    rules = DEADLINES + EXACT
    if kind == "find":
        shape = draw(st.sampled_from([[(0, v) for v in range(1, k)], [*combinations(range(k), 2)]]))
        return {"class": shape, "limit": draw(st.sampled_from([1, 50]))} | draw(
            st.sampled_from(rules)
        )
    if kind == "orbits":
        what = {"of": draw(st.sampled_from(["vertices", "edges"])), "induced": draw(st.booleans())}
        return {"k": k} | what | draw(st.sampled_from([*rules, {"draws": 3}]))
    if kind == "features":
        classes = draw(st.sampled_from([None, None, ["triangle", f"{k}-path"]]))
        what = {"k": k, "induced": draw(st.booleans()), "classes": classes}
        return what | draw(st.sampled_from([*rules, {}]))
    if kind == "compare":
        return {"measure": draw(st.sampled_from(MEASURES))} | draw(st.sampled_from([*rules, {}]))
    options = {"k": k, "method": draw(st.sampled_from(METHOD_CHOICES))}
    options |= draw(st.sampled_from(rules + SAMPLED)) | draw(st.sampled_from(KNOBS))
    options |= draw(st.sampled_from([{}, {}, {"classes": [[(0, v) for v in range(1, k)]]}]))
    if kind == "motifs" and ("deadline" not in options or draw(st.booleans())):
        options["random"] = 2
    return options


def assert_whole(answer):
    """It can be shown in every way, and stored."""
    shown = json.loads(json.dumps(answer.to_dict(limit=20), allow_nan=False))
    stored = answer_from_record(unpack(pack(answer.to_record())))
    assert json.loads(json.dumps(stored.to_dict(limit=20))) == shown
    assert "".join(answer.csv(limit=20))
    assert type(answer).__name__ in repr(answer)
    if isinstance(answer, Result):
        assert "<html" in subcensus.html_report(answer.to_dict(limit=3))
        assert answer._repr_html_()


def check(kind, name, directed, workers, options, typed=None):
    graph = typed_graph(typed, directed) if typed else graph_of(GRAPHS[name], directed)
    try:
        answer = simulated(kind, graph, workers=workers, report=assert_whole, seed=1, **options)
    except InputError:
        return
    assert (answer.status, answer.error) == ("done", None)
    assert answer.stop_reason != "deadline" or "deadline" in options
    assert answer.elapsed <= options.get("deadline", 1e9) + 0.01
    assert_whole(answer)
    if options.get("exact") and "deadline" not in options:
        assert answer.exact or answer.stop_reason == "limit"
    if not (isinstance(answer, Result) and answer.exact and "classes" not in options):
        return
    if graph.types:
        assert typed_counts(answer) == brute_typed_census(*typed, options["k"], directed)
    else:
        found = {one.id: one.exact_count for one in answer if one.exact_count}
        assert found == brute_census(GRAPHS[name], options["k"], directed)


@pytest.mark.parametrize("kind", ["census", "motifs", "orbits", "find"])
@settings(max_examples=150)
@given(
    data=st.data(),
    name=st.sampled_from(sorted(GRAPHS)),
    directed=st.booleans(),
    workers=st.sampled_from([1, 2, 5]),
)
def test_every_job_gives_a_whole_answer_or_an_input_error(kind, data, name, directed, workers):
    check(kind, name, directed, workers, data.draw(requests(kind)))


@pytest.mark.parametrize("kind", ["features", "orbits", "compare"])
@settings(max_examples=100)
@given(
    data=st.data(),
    names=st.lists(st.sampled_from(sorted(GRAPHS)), min_size=1, max_size=4),
    directed=st.booleans(),
    most_work=st.sampled_from([1, 300, 1 << 21]),  # so that some members get a census of their own
)
def test_so_does_every_job_on_a_collection(kind, data, names, directed, most_work):
    graphs = subcensus.read_graphs([graph_of(GRAPHS[name], directed) for name in names])
    options = data.draw(requests(kind))
    try:
        with patch("subcensus.jobs.features.walk.MOST_WORK", most_work):
            answer = simulated(kind, union_of(graphs), report=assert_whole, seed=1, **options)
    except InputError:
        return
    assert (answer.status, answer.error) == ("done", None)
    assert answer.elapsed <= options.get("deadline", 1e9) + 0.01
    assert answer.exact or options.keys() & {"deadline", "draws"}
    assert_whole(answer)


@pytest.mark.parametrize("kind", ["census", "motifs", "find"])
@settings(max_examples=150)
@given(
    data=st.data(),
    name=st.sampled_from(sorted(GRAPHS.keys() - {"empty"})),
    directed=st.booleans(),
    types=st.sampled_from([(1, 0), (2, 0), (0, 2), (3, 2)]),
)
def test_so_does_every_job_on_a_typed_graph(kind, data, name, directed, types):
    options = data.draw(requests(kind))
    if kind == "motifs":
        options["null"] = data.draw(st.sampled_from(NULL_MODELS))
        options["random"] = None if options["null"] == "direct" else options.get("random")
    if (star := options.get("class") or options.get("classes", [None])[0]) and types[0]:
        named = ["t9"] * data.draw(st.integers(0, size := len({*sum(star, ())})))
        pattern = {"edges": star, "vertex_types": named + [None] * (size - len(named))}
        options |= {"class": pattern} if kind == "find" else {"classes": [pattern]}
    check(kind, name, directed, 2, options, with_random_types(GRAPHS[name], *types, 1))


@given(k=st.integers(3, 8), directed=st.booleans())
@example(k=6, directed=False)
@settings(max_examples=8)
def test_motifs_of_a_graph_with_too_few_vertices_are_all_zero(k, directed):
    result = subcensus.motifs(GRAPHS["path"][: k - 2], k, directed=directed, random=3)
    assert (result.exact, result.total.estimate, result.null_model["graphs"]) == (True, 0, 3)
