from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import cycle
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings

import subcensus
from subcensus.engine.budget import Budget
from subcensus.engine.checkpoint import revive, save
from subcensus.engine.executor import Capacity
from subcensus.engine.task import Outcome
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import build_graph
from subcensus.jobs.orbits.catalog import orbits_up_to, spanning_copies
from subcensus.jobs.orbits.counted import CountedRows
from subcensus.jobs.orbits.equations import Equations, solve
from subcensus.jobs.orbits.options import OrbitOptions
from subcensus.jobs.orbits.order import edge_ends, vertices_at
from subcensus.jobs.orbits.rows import row_count, row_starts, unpack_rows
from subcensus.jobs.orbits.undirected.crediting import all_credits
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.formula import blocks, stepping
from subcensus.methods.formula.five.credits import VERTICES, credited_orbits
from subcensus.methods.formula.sums import LOW, new_sums
from subcensus.records import pack, unpack
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.jobs.orbits.brute_force import brute_edge_orbits, brute_orbits
from tests.shared_data import SHARED, needs_shared, real_graph, reference
from tests.simulation import drive

BUDGET = Budget(0.0, 100.0, 100.0, Capacity(1), 0)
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


def new_queue(graph, k, **options):
    return CountedRows(OrbitOptions(k=k, seed=0, **options), graph.summary())


def queue_rows(graph, k, of="vertices", induced=True, perform=ROUTINES.perform):
    """The rows of the queue alone, by vertex or by the pair of ends, and how many tasks it took."""
    queue, workspace, tasks = new_queue(graph, k, of=of, induced=induced), Workspace(graph), 0

    def work(task):
        outcome = perform(workspace, task, TaskTimer())
        return Outcome.from_record(unpack(pack(outcome.to_record())))

    while not queue.finished:
        drive(queue, BUDGET, work)
        tasks += 1
        if perform != ROUTINES.perform:
            queue = revive(unpack(pack(save(queue))))
    counts = np.zeros((queue.items, len(orbits_up_to(k, graph.directed, of))), object)
    for block in queue.blocks:
        packed = block["rows"]
        rows = np.arange(row_count(packed))
        items = vertices_at(queue.items, block["first"], block["first"] + len(rows))
        counts[items] = unpack_rows(packed, row_starts(packed), rows, counts.shape[1])
        for row, column, wide in block["wide"]:
            counts[items[row], column] = wide
    ends = edge_ends(graph) if of == "edges" else [np.arange(graph.vertices)]
    return counts[np.lexsort(np.sort(graph.origin[np.array(ends)], axis=0)[::-1])], tasks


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


@pytest.mark.parametrize("k", [3, 4, 5])
@settings(max_examples=30)
@given(edges=small_edge_lists())
def test_counts_of_edges_equal_brute_force(k, edges):
    assert np.array_equal(queue_rows(graph_of(edges), k, "edges")[0], brute_edge_orbits(edges, k))


@needs_shared
@pytest.mark.parametrize(("k", "columns"), [(3, 2), (4, 12), (5, 68)])
def test_counts_of_edges_equal_orcas(k, columns):
    lines = np.loadtxt(SHARED / "reference" / "orbits" / "dolphins-edge-orbits.txt", np.int64)
    expected = lines[np.lexsort(np.sort(lines[:, :2]).T[::-1]), 2 : 2 + columns]
    assert np.array_equal(queue_rows(real_graph("dolphins"), k, "edges")[0], expected)


@needs_shared
def test_the_edge_orbits_of_a_class_sum_to_its_edges_times_its_count():
    counts, totals = queue_rows(real_graph("jazz"), 5, "edges")[0], Counter()
    for orbit, total in zip(orbits_up_to(5, False, "edges"), counts.sum(axis=0), strict=True):
        if orbit.size == 5:
            totals[orbit.class_id] += Fraction(total, len(orbit.edges))
    assert totals == {i: int(n) for i, n in reference("jazz", 5)["counts"].items()}


@pytest.mark.parametrize(("k", "directed"), SIZES)
@settings(max_examples=8)
@given(edges=small_edge_lists(7))
def test_non_induced_counts_equal_brute_force(k, directed, edges):
    graph = graph_of(edges, directed)
    counts, _ = queue_rows(graph, k, induced=False)
    assert np.array_equal(counts, brute_orbits(edges, k, directed, induced=False))
    if not directed:
        counts, _ = queue_rows(graph, k, "edges", induced=False)
        assert np.array_equal(counts, brute_edge_orbits(edges, k, induced=False))


def test_a_non_induced_count_can_be_wide_where_no_induced_one_is():
    copies = spanning_copies(3, True)
    sums = new_sums(1, len(copies))
    sums[0, -1, LOW] = 2**62  # in the class of three mutual pairs
    plain = Equations.of(np.eye(len(copies), dtype=np.int64), np.arange(len(copies)))
    counts, wide = solve(sums, plain, (3, True, "vertices"))
    found = dict(enumerate(counts[0].tolist())) | {orbit: count for _, orbit, count in wide}
    assert wide
    assert [*found.values()] == [2**62 * ways for ways in copies[-1].tolist()]


def test_credits_past_two_to_the_63_do_not_wrap():
    middles = 3_900_000
    ends = np.repeat([0, 1], middles), np.tile(np.arange(middles) + 2, 2)
    graph = build_graph(*ends, range(middles + 2), directed=False)
    credits, (orbits, units) = all_credits(graph, "vertices"), credited_orbits(VERTICES)
    pole = credits[-1].astype(object) * units
    assert comb(middles, 3) > 2**63
    assert pole[orbits == 50].sum() == 3 * comb(middles, 3)
    assert pole[orbits == 36].sum() == comb(middles, 2) * middles


@pytest.mark.parametrize("of", ["vertices", "edges"])
def test_twins_around_three_hubs_are_counted(of):
    twins = 30_000
    edges = [(0, 1), *((hub, 3 + twin) for twin in range(twins) for hub in range(3))]
    brute = brute_edge_orbits if of == "edges" else partial(brute_orbits, directed=False)
    # With n twins, each count in the first rows is a polynomial in n of degree 4 at most.
    few = np.array([brute(edges[: 4 + 3 * n], 5)[:2] for n in range(5)], object)
    expected = sum(comb(twins - 1, order) * np.diff(few, order, axis=0)[0] for order in range(5))
    assert queue_rows(graph_of(edges), 5, of)[0][:2].tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("k", "directed", "of"), [(5, False, "vertices"), (5, False, "edges"), (4, True, "vertices")]
)
def test_tasks_that_are_hurried_or_withdrawn_lose_nothing(k, directed, of, monkeypatch):
    edges = hub_edges(16, 70, seed=1)
    graph, delays = graph_of(edges, directed), cycle(range(3, 9))
    queue_rows(graph, k, of)  # so that the equations are not found in tiny steps
    monkeypatch.setattr(stepping, "STEP_QUOTA", 40)
    monkeypatch.setattr(blocks, "_ENTRIES_PER_BLOCK", 16)

    def interrupted(workspace, task, _timer):
        signals = iter([Signal.GO_ON] * next(delays) + [Signal.WITHDRAW])
        ROUTINES.perform(workspace, task, TaskTimer(signal=signals.__next__))
        return ROUTINES.perform(workspace, task, TaskTimer(allowance=0))

    counts, tasks = queue_rows(graph, k, of, perform=interrupted)
    assert tasks > 5
    expected = brute_edge_orbits(edges, k) if of == "edges" else brute_orbits(edges, k, directed)
    assert np.array_equal(counts, expected)


@pytest.mark.parametrize("k", [4, 5])
def test_a_task_that_must_give_up_gives_its_work_back(k):
    graph = graph_of(random_edges(20, 60, seed=2))
    queue, workspace = new_queue(graph, k), Workspace(graph)
    queue.template, work = replace(queue.template, options={"give_up_after": -1}), queue.unissued()
    drive(queue, BUDGET, lambda task: ROUTINES.perform(workspace, task, TaskTimer()))
    assert (queue.gave_up, queue.rows, queue.unissued()) == (True, 0, work)
