import json
import random
from itertools import combinations, pairwise, permutations
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subcensus import InputError, find
from subcensus.engine.master import Job, Master
from subcensus.engine.threads import ThreadExecutor
from subcensus.errors import TooLargeError
from subcensus.jobs.find import plan
from subcensus.jobs.kinds import answer_from_record, new_job, options_from_record, parse_options
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.gtrie import matrix, walker
from subcensus.records import pack, unpack
from tests.brute_force import arcs_of, induced_id, occurrences
from tests.graphs import graph_of, hub_edges, small_edge_lists
from tests.shared_data import edges_of, needs_shared, real_graph

K12 = list(combinations(range(12), 2))


@pytest.fixture
def constant_reports(monkeypatch):
    monkeypatch.setattr("subcensus.engine.master._REPORT_INTERVAL", 1e-9)
    monkeypatch.setattr("subcensus.engine.master.SIDE_SHARE", 1e9)


def is_laid_out_as_its_class(found, arcs):
    wanted = arcs_of(found.graph_class.edges, found.directed)
    pairs = list(permutations(range(found.k), 2))
    return all({(i, j) for i, j in pairs if (row[i], row[j]) in arcs} == wanted for row in found)


def master_of(graph, given, executor, revived=None):
    options = parse_options("find", given, graph.directed)
    options = options_from_record(unpack(pack(options.to_record())))
    return Master(revived or new_job(options, graph.summary()), executor)


@pytest.mark.parametrize(
    ("k", "directed"), [(3, False), (4, False), (6, False), (3, True), (5, True)]
)
@settings(max_examples=15)
@given(edges=small_edge_lists(10), seed=st.integers(0, 2**32))
def test_each_occurrence_is_listed_once_in_the_order_of_the_class(k, directed, edges, seed):
    arcs, rng, by_class = arcs_of(edges, directed), random.Random(seed), {}
    for vertices in occurrences(edges, k):
        by_class.setdefault(induced_id(sorted(vertices), arcs, directed), set()).add(vertices)
    for one in rng.sample(sorted(by_class), min(len(by_class), 2)):
        with (
            patch.object(matrix, "MOST_MEMBERS", rng.choice([0, 5, 1023])),
            patch.object(walker, "STEP_WORK", rng.choice([1, 10_000])),
            patch.object(plan, "_LABELS_PER_TASK", rng.choice([3 * k, 10_000])),
        ):
            found = find(graph_of(edges, directed), one, exact=True, seed=seed, workers=2)
        assert len(found) == len(by_class[one])
        assert {*map(frozenset, found)} == by_class[one]
        assert is_laid_out_as_its_class(found, arcs)
        assert (found.more, found.exact, found.stop_reason) == (False, True, "exact")


@needs_shared
def test_ecoli_has_exactly_42_feed_forward_loops():
    found = find(real_graph("ecoli", True), "feed-forward-loop", exact=True)
    assert len(found) == len({*map(frozenset, found)}) == 42
    assert is_laid_out_as_its_class(found, arcs_of(edges_of("ecoli").tolist(), True))
    assert found.more is False


@pytest.mark.parametrize(("limit", "more"), [(1, True), (219, True), (220, False), (221, False)])
def test_the_limit_is_kept_and_more_is_true_only_if_there_are_more(limit, more):
    found = find(K12, "triangle", limit=limit, exact=True)
    assert len(found) == len(set(found)) == min(limit, 220)
    assert (found.more, found.exact) == (more, not more)
    assert found.stop_reason == ("limit" if more else "exact")


@pytest.mark.parametrize("edges", [[], [(0, 1)], [(0, 1), (1, 2), (2, 3)]])
def test_an_absent_class_has_no_occurrences_and_no_more(edges):
    found = find(graph_of(edges), "4-clique", exact=True)
    assert (list(found), found.more, found.to_dict()["occurrences"]) == ([], False, [])


def test_the_list_depends_on_neither_workers_nor_limit_nor_where_tasks_stop():
    graph = graph_of(hub_edges(60, 400, 1))
    whole = list(find(graph, "4-cycle", limit=10**5, exact=True, workers=1))
    assert len(whole) > 500
    with patch.object(plan, "_LABELS_PER_TASK", 28):
        assert list(find(graph, "4-cycle", limit=500, exact=True, workers=3)) == whole[:500]


@pytest.mark.usefixtures("constant_reports")
def test_interim_answers_only_append():
    graph, answers = graph_of(hub_edges(60, 400, 1)), []
    with patch.object(plan, "_LABELS_PER_TASK", 40):
        last = find(graph, "4-cycle", limit=500, exact=True, workers=3, on_progress=answers.append)
    lists = [list(answer) for answer in (*answers, last)]
    assert len({*map(len, lists)}) > 3
    assert all(later[: len(earlier)] == earlier for earlier, later in pairwise(lists))


@pytest.mark.usefixtures("constant_reports")
def test_a_cancelled_job_keeps_its_rows_and_a_checkpoint_completes_them():
    graph, saved = graph_of(hub_edges(60, 400, 1)), []
    given = {"class": "4-cycle", "limit": "100000", "exact": "true"}

    def run(report=None, revived=None):
        executor = ThreadExecutor(graph, 2, ROUTINES)
        try:
            master = master_of(graph, given, executor, revived)
            return master.run(report and (lambda answer: report(master, answer)))
        finally:
            executor.close()

    def stop(master, answer):
        if len(answer) and not saved:
            saved.append(pack(master.checkpoint()))
            master.cancel()

    whole, cut = run(), run(stop)
    assert (cut.status, cut.more, cut.exact) == ("cancelled", None, False)
    assert set() < set(cut) < set(whole)
    assert list(run(revived=Job.from_checkpoint(unpack(saved[0])))) == list(whole)


def test_a_deadline_ends_a_long_search_and_says_so():
    bipartite = [(u, 300 + v) for u, v in hub_edges(300, 6000, 1)]
    found = find(bipartite, "9-cycle", deadline=0.2)
    assert (len(found), found.more, found.stop_reason) == (0, None, "deadline")
    assert "there may be more" in found.warnings[0]


def test_time_is_kept_back_to_store_a_long_list():
    graph = graph_of(list(combinations(range(40), 2)))
    executor = ThreadExecutor(graph, 1, ROUTINES)
    try:
        masters = [
            master_of(graph, {"class": "4-clique", "limit": limit, "exact": True}, executor)
            for limit in (1, 10**5)
        ]
        assert [len(master.run()) for master in masters] == [1, 91_390]
    finally:
        executor.close()
    short, long = (master.job.plan.answer_rows() for master in masters)
    assert short < 10
    assert long > 10_000


def test_pages_of_a_stored_answer_join_up():
    found = find([(f"é{u}", f"é{v}") for u, v in K12], "triangle", limit=200, exact=True)
    stored = answer_from_record(unpack(pack(found.to_record())))
    pages = [stored.to_dict(limit=7, offset=offset) for offset in range(0, 220, 7)]
    assert [tuple(row) for page in pages for row in page["occurrences"]] == list(found)
    assert json.loads(json.dumps(stored.to_dict())) == found.to_dict()
    assert {page["occurrence_count"] for page in pages} == {200}


def test_python_objects_stay_labels_and_become_text_only_in_json():
    labels = [(0, 0), 7, "x"]
    found = find(list(combinations(labels, 2)), "triangle", exact=True)
    assert [set(row) for row in found] == [set(labels)]
    assert set(found.to_dict()["occurrences"][0]) == {"(0, 0)", 7, "x"}


def test_a_label_that_a_spreadsheet_would_run_stays_text():
    found = find(list(combinations(["=1+1", "<b>", "c"], 2)), "triangle", exact=True)
    head, row = "".join(found.csv()).split()
    assert (head, set(row.split(","))) == ("v0,v1,v2", {"'=1+1", "<b>", "c"})


def test_too_high_a_limit_is_refused_with_the_size():
    with pytest.raises(TooLargeError, match=r"50,000,000 labels.*2,000,000 or less"):
        find(K12, "5-clique", limit=10**7)


@pytest.mark.parametrize(
    ("given", "field", "cause"),
    [
        ({}, "class", "missing"),
        ({"class": "blob"}, "class", "unknown"),
        ({"class": "feed-forward-loop"}, "class", "is directed"),
        ({"class": [[0, 1], [2, 3]]}, "class", "disconnected"),
        ({"class": "triangle", "k": 4}, "class", "k is 4"),
        ({"class": "triangle", "limit": 0}, "limit", "from 1 to 3,333,333"),
        ({"class": "triangle", "precision": 0.1}, "precision", "not an option of find"),
    ],
)
def test_bad_options_are_refused_with_the_cause(given, field, cause):
    with pytest.raises(InputError, match=cause) as raised:
        parse_options("find", given, False)
    assert raised.value.field == field
