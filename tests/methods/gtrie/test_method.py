import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subcensus.classes.canonical import canonical_code
from subcensus.classes.codes import encode
from subcensus.classes.graph_class import GraphClass
from subcensus.engine.task import EVERYTHING, WHOLE
from subcensus.engine.timer import Signal, TaskTimer, WithdrawnError
from subcensus.engine.workspace import Workspace
from subcensus.methods.gtrie import matrix, method, walker
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.methods.gtrie.walks import codes_of, count, one_step, task_for
from tests.shared_data import needs_shared, real_graph, reference

SIZES = [(3, False), (4, False), (5, False), (6, False), (3, True), (4, True), (5, True)]
SEEDS = st.integers(0, 2**62)


def most_members(number):
    """0 leaves only marks, and a few makes the walk change between marks and the matrix."""
    return patch.object(matrix, "MOST_MEMBERS", number)


def halves(window, rng):
    start, width = window
    cut = rng.randint(0, width)
    return (start, cut), ((start + cut) % WHOLE, width - cut)


def some_of(truth, rng):
    return rng.sample(sorted(truth), min(len(truth), rng.choice([1, 1, 2, 5])))


@pytest.mark.parametrize(("k", "directed"), SIZES)
@settings(max_examples=20)
@given(edges=small_edge_lists(10))
def test_all_classes_equal_the_brute_force(k, directed, edges):
    counts = count(Workspace(graph_of(edges, directed)), task_for(k))
    assert counts == brute_census(edges, k, directed)


@pytest.mark.parametrize(("k", "directed"), [*SIZES, (7, False), (6, True), (7, True)])
@settings(max_examples=15)
@given(edges=small_edge_lists(10), seed=SEEDS)
def test_chosen_classes_equal_the_brute_force_by_marks_and_by_matrix(k, directed, edges, seed):
    truth, rng = brute_census(edges, k, directed), random.Random(seed)
    for members in (0, 5, 1023):
        wanted = some_of(truth, rng)
        with most_members(members):
            counts = count(
                Workspace(graph_of(edges, directed)), task_for(k, classes=codes_of(wanted))
            )
        assert counts == {one: truth[one] for one in wanted}


@pytest.mark.parametrize(("k", "directed"), [(8, False), (9, False), (10, False), (8, True)])
@pytest.mark.parametrize("pairs", [22, 60, 400])
def test_the_largest_classes_equal_a_census_of_all_vertex_sets(k, directed, pairs):
    edges = [(u, v) for u, v in random_edges(13, pairs, k) if u != v]
    truth = Counter()
    for chosen in combinations(range(13), k):
        inside = [(chosen.index(u), chosen.index(v)) for u, v in edges if {u, v} <= {*chosen}]
        reached = {0}
        for _ in range(k):
            reached |= {end for edge in inside if reached & {*edge} for end in edge}
        if len(reached) == k:
            code = canonical_code(encode(inside, directed), k, directed)
            truth[GraphClass(k, directed, code).id] += 1
    workspace = Workspace(graph_of(edges, directed))
    assert truth
    assert count(workspace, task_for(k, classes=codes_of(truth))) == truth
    for one in sorted(truth)[:20]:
        assert count(workspace, task_for(k, classes=codes_of([one]))) == {one: truth[one]}


@pytest.mark.parametrize(("k", "directed"), [(4, False), (5, False), (4, True)])
def test_a_matrix_of_many_words_counts_as_marks_do(k, directed):
    graph = graph_of(hub_edges(300, 3000, 5), directed)
    with most_members(0):
        truth = count(Workspace(graph), task_for(k))
    workspace = Workspace(graph)
    assert graph.summary().degrees[-1] > 128
    for one in truth:
        assert count(workspace, task_for(k, classes=codes_of([one]))) == {one: truth[one]}


@pytest.mark.parametrize(("k", "directed"), SIZES)
@settings(max_examples=12)
@given(seed=SEEDS)
def test_stopped_tasks_split_at_random_count_each_occurrence_once(k, directed, seed):
    rng = random.Random(seed)
    graph = graph_of(hub_edges(16, rng.choice([30, 70]), seed), directed)
    workspace = Workspace(graph)
    truth = count(workspace, task_for(k))
    wanted = rng.choice([list(truth), some_of(truth, rng)])
    skipped = rng.sample(wanted, len(wanted) // 3)
    with most_members(rng.choice([0, 6])):
        workspaces = [workspace, Workspace(graph)]
        count(workspaces[1], task_for(k, classes=codes_of(wanted)))
    windows = tuple((rng.randrange(WHOLE), WHOLE) for _ in range(method.levels(k)))
    waiting = [
        task_for(k, seed=seed, windows=windows, classes=codes_of(wanted), skip=codes_of(skipped))
    ]
    total, splits = Counter(), 12
    with patch.object(walker, "STEP_WORK", rng.choice([1, 100, 3000]) if k < 5 else 3000):
        while waiting:
            counts, rest = one_step(rng.choice(workspaces), waiting.pop(0))
            total += counts
            if rest and (splits := splits - 1) > 0:
                at, windows = rng.randrange(len(rest.windows)), rest.windows
                for half in halves(windows[at], rng):
                    waiting.append(replace(rest, windows=(*windows[:at], half, *windows[at + 1 :])))
            elif rest:
                waiting.append(rest)
    assert total == {one: truth[one] for one in wanted if one not in skipped}


@pytest.mark.parametrize(("k", "directed"), SIZES)
@settings(max_examples=6)
@given(seed=SEEDS)
def test_a_grid_of_slices_tiles_the_census_whatever_else_each_slice_skips(k, directed, seed):
    rng = random.Random(seed)
    workspace = Workspace(graph_of(hub_edges(20, 70, seed), directed))
    truth = count(workspace, task_for(k))
    watched = some_of(truth, rng)
    others = sorted(truth.keys() - watched)
    sides = [halves((rng.randrange(WHOLE), WHOLE), rng) for _ in range(method.levels(k))]
    total = Counter()
    for windows in product(*sides):
        skip = codes_of(rng.sample(others, rng.choice([0, len(others) // 2, len(others)])))
        task = task_for(k, seed=seed, windows=windows, classes=codes_of(truth), skip=skip)
        total += count(workspace, task)
    assert {one: total[one] for one in watched} == {one: truth[one] for one in watched}


@pytest.mark.parametrize("shares", [(1, 1, 0.1), (1, 0.3, 0.3), (0.5, 0.4, 0.5)])
def test_a_slice_holds_each_class_in_proportion_to_its_windows(shares):
    workspace = Workspace(graph_of(hub_edges(40, 300, 2)))
    truth = count(workspace, task_for(5))
    windows = tuple((WHOLE // 3, int(WHOLE * share)) for share in shares)
    slices = [count(workspace, task_for(5, seed=seed, windows=windows)) for seed in range(400)]
    assert len(truth) == 21
    for one, expected in truth.items():
        estimates = np.array([counts[one] for counts in slices]) / math.prod(shares)
        # 63 comparisons at 4.5 standard errors raise a false alarm once in 2,000 runs.
        assert abs(estimates.mean() - expected) < 4.5 * estimates.std() / math.sqrt(len(slices))


@pytest.mark.parametrize("level", range(3))
def test_a_window_of_no_width_counts_nothing(level):
    windows = tuple((5, 0) if at == level else EVERYTHING for at in range(3))
    assert not count(Workspace(graph_of(hub_edges(30, 200, 1))), task_for(5, windows=windows))


def test_a_task_with_every_class_switched_off_counts_nothing():
    triangle = codes_of(["triangle"])
    workspace = Workspace(graph_of([(0, 1), (1, 2), (2, 0)]))
    assert not count(workspace, task_for(3, classes=triangle, skip=triangle))


def test_a_withdrawn_task_leaves_the_scratch_space_clean():
    workspace = Workspace(graph_of(hub_edges(40, 300, 3)))
    for classes in (None, codes_of(["5-clique"])):
        task = task_for(5, classes=classes)
        truth = count(workspace, task)
        for steps in (0, 3, 8):
            signals = iter([Signal.GO_ON] * steps + [Signal.WITHDRAW])
            with patch.object(walker, "STEP_WORK", 300), pytest.raises(WithdrawnError):
                method.run(workspace, task, TaskTimer(signal=signals.__next__))
            assert count(workspace, task) == truth


def test_a_step_stops_inside_a_hub_and_the_rest_completes_the_count():
    leaves = 400_000
    workspace = Workspace(graph_of([(0, leaf + 1) for leaf in range(leaves)]))
    task, parts = task_for(3), []
    while task:
        counts, task = one_step(workspace, task)
        parts.append(counts.total())
    assert max(parts) < sum(parts) == math.comb(leaves, 2)


def test_counts_carry_past_one_word():
    workspace = Workspace(graph_of([(0, leaf + 1) for leaf in range(30)]))
    step = walker.Walker.count
    steps = []

    def inflated(self, counts):
        step(self, counts)
        counts[-1] += 2**61
        steps.append(1)

    with patch.object(walker, "STEP_WORK", 100), patch.object(walker.Walker, "count", inflated):
        total = count(workspace, task_for(4, classes=codes_of(["4-star"]))).total()
    assert total == math.comb(30, 3) + len(steps) * 2**61 > 2**64


@needs_shared
@pytest.mark.parametrize(
    ("name", "k", "directed"),
    [
        ("jazz", 5, False),
        ("email", 5, False),
        ("power", 6, False),
        ("dolphins", 8, False),
        ("celegans", 4, True),
        ("ecoli", 5, True),
        ("gnutella09", 4, True),
        pytest.param("jazz", 6, False, marks=pytest.mark.slow),
        pytest.param("celegans", 5, True, marks=pytest.mark.slow),
        pytest.param("brightkite", 4, False, marks=pytest.mark.slow),
    ],
)
def test_all_classes_equal_the_reference(name, k, directed):
    counts = count(Workspace(real_graph(name, directed)), task_for(k))
    assert counts == +Counter(reference(name, k, directed)["counts"])


@needs_shared
@pytest.mark.parametrize("name", ["brightkite", "as-caida"])
def test_dense_classes_of_large_graphs_equal_the_reference(name):
    truth, workspace = reference(name, 5)["counts"], Workspace(real_graph(name))
    for one in ("G27", "G28", "G29"):
        ((found, number),) = count(workspace, task_for(5, classes=codes_of([one]))).items()
        assert number == truth[found]
