from collections import Counter
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings

import subcensus
from subcensus.engine.task import Task
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import build_graph
from subcensus.jobs.orbits import exact, stepping
from subcensus.jobs.orbits.order import positions_by_label
from subcensus.jobs.orbits.rows import join_rows, row_count, row_starts, unpack_rows
from subcensus.jobs.routines import ROUTINES
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.jobs.orbits.brute_force import brute_orbits
from tests.shared_data import SHARED, needs_shared, real_graph, reference

SIZES = [(3, False), (4, False), (5, False), (3, True), (4, True)]


def count(graph, k, **options):
    result = subcensus.orbits(graph, k, exact=True, workers=2, **options)
    assert result.exact
    return result


def class_totals(result, k):
    totals = Counter()
    for orbit, total in zip(result.orbits, result.counts.sum(axis=0).tolist(), strict=True):
        if orbit.size == k and total:
            totals[orbit.class_id] += total
    return totals


def rows_task(graph, k, first=0, **options):
    routine, windows = "roles" if graph.directed else "orbits", ((first, graph.vertices - first),)
    return Task(
        routine=routine, k=k, seed=0, allowance=1, expected=1, windows=windows, options=options
    )


@pytest.mark.parametrize(("k", "directed"), SIZES)
@settings(max_examples=30)
@given(edges=small_edge_lists())
def test_counts_equal_brute_force(k, directed, edges):
    counts = count(graph_of(edges, directed), k).counts
    assert counts.dtype == np.int64
    assert np.array_equal(counts, brute_orbits(edges, k, directed))


@needs_shared
@pytest.mark.parametrize("name", ["dolphins", "jazz"])
@pytest.mark.parametrize(("k", "columns"), [(3, 4), (4, 15), (5, 73)])
def test_counts_equal_orcas(name, k, columns):
    expected = np.loadtxt(SHARED / "reference" / "orbits" / f"{name}-orbits.txt", np.int64)
    assert np.array_equal(count(real_graph(name), k).counts, expected[:, :columns])


@needs_shared
@pytest.mark.parametrize(
    ("name", "k", "directed"),
    [
        *[(name, 5, False) for name in ("email", "power", "as-caida")],
        *[(name, 4, False) for name in ("facebook", "brightkite")],
        *[(name, 4, True) for name in ("ecoli", "celegans", "polblogs")],
        ("slashdot", 3, True),
        *[pytest.param(name, 5, False, marks=pytest.mark.slow) for name in ("facebook", "dblp")],
    ],
)
def test_the_orbits_of_a_class_sum_to_k_times_its_count(name, k, directed):
    expected = {i: k * int(n) for i, n in reference(name, k, directed)["counts"].items()}
    assert class_totals(count(real_graph(name, directed), k), k) == expected


def test_rows_of_bits_wider_than_a_word_are_counted():
    n = 70
    edges = [(u, v) for u in range(n) for v in range(u) if (u, v) != (1, 0)]
    result = count(graph_of(edges), 5)
    assert (result[0]["o70"], result[0]["o72"]) == (comb(n - 2, 3), comb(n - 2, 4))
    assert result[9]["o71"] == comb(n - 3, 2)
    assert result[9]["o72"] == comb(n - 1, 4) - comb(n - 3, 2)


def test_counts_past_two_to_the_64_do_not_wrap():
    leaves = 150_000
    star = build_graph(np.zeros(leaves), np.arange(leaves) + 1, range(leaves + 1), directed=False)
    result = count(star, 5, classes=["5-star"])
    assert comb(leaves, 4) > 2**64
    assert result.counts[:2].tolist() == [[0, comb(leaves, 4)], [comb(leaves - 1, 3), 0]]
    assert result.to_dict(limit=1)["vertices"][0]["counts"] == [0, comb(leaves, 4)]


def test_every_column_of_a_row_with_a_wide_count_is_right():
    leaves, kite = 130_000, [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)]
    edges = [*kite, *((0, leaf) for leaf in range(5, 5 + leaves))]
    # With n leaves, each of the hub's counts is a polynomial in n of degree 4 at most.
    few = [brute_orbits(edges[: len(kite) + n], 5, False)[0].astype(object) for n in range(5)]
    expected = sum(comb(leaves, order) * np.diff(few, order, axis=0)[0] for order in range(5))
    assert max(expected) > 2**63
    assert list(count(graph_of(edges), 5)[0].values()) == expected.tolist()


@pytest.mark.parametrize(("k", "directed"), [(5, False), (4, True)])
def test_tasks_that_are_hurried_or_withdrawn_inside_a_row_lose_nothing(k, directed, monkeypatch):
    edges = hub_edges(16, 70, seed=1)
    graph = graph_of(edges, directed)
    ROUTINES.perform(Workspace(graph), rows_task(graph, k), TaskTimer())
    monkeypatch.setattr(exact, "STEP_QUOTA", 40)
    monkeypatch.setattr(stepping, "STEP_QUOTA", 40)
    workspace, parts, done = Workspace(graph), [], 0
    while done < graph.vertices:
        task = rows_task(graph, k, done)
        signals = iter([Signal.GO_ON] * (3 + done % 5) + [Signal.WITHDRAW])
        ROUTINES.perform(workspace, task, TaskTimer(signal=signals.__next__))
        parts.append(
            ROUTINES.perform(workspace, task, TaskTimer(allowance=0)).findings.data["rows"]
        )
        done += row_count(parts[-1])
    assert len(parts) > 5
    packed, expected = join_rows(parts), brute_orbits(edges, k, directed)
    rows = unpack_rows(packed, row_starts(packed), positions_by_label(graph), expected.shape[1])
    assert np.array_equal(rows, expected)


def test_a_task_that_must_give_up_gives_its_vertices_back():
    graph = graph_of(random_edges(20, 60, seed=2))
    findings = ROUTINES.perform(
        Workspace(graph), rows_task(graph, 5, give_up_after=-1), TaskTimer()
    ).findings
    assert (findings.cursor, row_count(findings.data["rows"])) == ((0,), 0)
    assert findings.data["gave_up"]
