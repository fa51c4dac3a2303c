import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.data import typed_graph
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.typed import class_of
from subcensus.engine.task import EVERYTHING
from subcensus.engine.timer import Signal, TaskTimer, WithdrawnError
from subcensus.graph.graph import build_graph
from subcensus.methods.esu import counter
from subcensus.methods.esu.counter import Counter, levels
from subcensus.methods.slices.grid import divide
from subcensus.methods.typed_graph import kernel_view
from subcensus.stats.tally import Tally
from tests.brute_force import brute_census, brute_typed_census
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists, with_random_types


def by_id(tally, k, directed):
    return {GraphClass(k, directed, code).id: count for code, count in tally.to_dict().items()}


def count_all(graph, k, tool=None):
    tool = tool or Counter(graph.csr, k, graph.directed)
    return tool.count(graph.csr, 0, (EVERYTHING,) * levels(k), None, TaskTimer()).tally


def count_in_pieces(csr, k, workers, seed):
    """Each task's tally. A task stops as soon as it can, and its rest is divided at random."""
    choose = random.Random(seed)
    work, tallies = [((EVERYTHING,) * levels(k), None)], []
    while work:
        windows, cursor = work.pop()
        found = choose.choice(workers).count(csr, seed, windows, cursor, TaskTimer(0))
        tallies.append(found.tally)
        if found.cursor:
            parts = choose.choice([1, 1, 2, 3]) if len(tallies) < 40 else 1
            pieces = divide(windows, choose.randrange(levels(k)), parts)
            work += [(piece, found.cursor) for piece in pieces]
    return tallies


@given(small_edge_lists(), st.integers(3, 6), st.booleans())
@settings(max_examples=150)
def test_counts_equal_the_brute_force(edges, k, directed):
    tally = count_all(graph_of(edges, directed), k)
    assert by_id(tally, k, directed) == brute_census(edges, k, directed)


@pytest.mark.parametrize(
    ("k", "directed", "vertices", "edges"),
    [(7, False, 11, 25), (8, False, 10, 26), (9, False, 10, 24), (10, False, 10, 17),
     (7, True, 10, 35), (8, True, 10, 30)],
)  # fmt: skip
def test_the_largest_classes_equal_the_brute_force(k, directed, vertices, edges):
    edges = random_edges(vertices, edges, k) + [(v, v + 1) for v in range(vertices - 1)]
    expected = brute_census(edges, k, directed)
    assert expected
    assert by_id(count_all(graph_of(edges, directed), k), k, directed) == expected


@given(st.integers(0, 2**32), st.integers(3, 7), st.booleans())
def test_any_way_of_stopping_and_dividing_counts_each_occurrence_once(seed, k, directed):
    graph = graph_of(hub_edges(24, 50, seed), directed)
    expected = count_all(graph, k).to_dict()
    with pytest.MonkeyPatch.context() as patch:
        for name in ("_FIRST_QUOTA", "_LEAST_QUOTA"):
            patch.setattr(counter, name, 200 * 3 ** (k - 3))
        patch.setattr(counter, "_STEP_SECONDS", 0.0)
        workers = [Counter(graph.csr, k, directed) for _ in range(2)]
        tallies = count_in_pieces(graph.csr, k, workers, seed)
    assert len(tallies) > 1
    assert Tally.merge(tallies).to_dict() == expected


def test_a_task_stops_inside_a_hub(short_steps):
    graph = graph_of([(0, leaf) for leaf in range(1, 5000)])
    found = Counter(graph.csr, 4, False).count(graph.csr, 0, (EVERYTHING,) * 2, None, TaskTimer(0))
    tool = Counter(graph.csr, 4, False)
    while not found.tally.total():
        found = tool.count(graph.csr, 0, (EVERYTHING,) * 2, found.cursor, TaskTimer(0))
    assert found.cursor[0] == 4999
    assert found.tally.total() < math.comb(4999, 3) / 2


def test_a_withdrawn_task_leaves_nothing_behind(short_steps):
    graph = graph_of(hub_edges(60, 250, 1))
    tool = Counter(graph.csr, 5, False)
    with pytest.raises(WithdrawnError):
        tool.count(graph.csr, 0, (EVERYTHING,) * 3, None, TaskTimer(signal=lambda: Signal.WITHDRAW))
    assert count_all(graph, 5, tool).to_dict() == count_all(graph, 5).to_dict()


def test_a_floor_probe_counts_nothing():
    graph = graph_of(hub_edges(60, 250, 1))
    tool = Counter(graph.csr, 6, False)
    for level in range(4):
        windows = tuple((0, 0) if at == level else EVERYTHING for at in range(4))
        found = tool.count(graph.csr, 0, windows, None, TaskTimer())
        assert (len(found.tally), found.cursor) == (0, None)
    assert count_all(graph, 6, tool).to_dict() == count_all(graph, 6).to_dict()


def test_tables_grow_for_an_extension_set_of_many_masks(monkeypatch):
    monkeypatch.setattr(counter, "_FIRST_GROUPS", 1)
    edges = random_edges(11, 70, 3)
    assert by_id(count_all(graph_of(edges, True), 6), 6, True) == brute_census(edges, 6, True)


def test_counts_stay_exact_past_two_to_the_64():
    leaves = np.arange(1, 5_000_001)
    star = build_graph(leaves * 0, leaves, range(len(leaves) + 1), directed=False)
    assert [*count_all(star, 4).to_dict().values()] == [20_833_320_833_335_000_000]


@given(st.integers(0, 2**32), st.integers(3, 5), st.booleans(), st.sampled_from([2, 40]))
@settings(max_examples=25)
def test_typed_tasks_can_be_stopped_and_divided_while_their_tables_grow(seed, k, directed, types):
    typed = with_random_types(hub_edges(16, 36, seed), types, 2 * (types == 2), seed)
    graph = typed_graph(typed, directed)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"_FIRST_QUOTA": 300, "_LEAST_QUOTA": 300, "_FIRST_GROUPS": 1}.items():
            patch.setattr(counter, name, value)
        patch.setattr(counter, "_KEYS_PER_GROUP", 1)
        patch.setattr(counter, "_STEP_SECONDS", 0.0)
        tool = Counter(graph.csr, k, directed, graph.type_names)
        tallies = count_in_pieces(kernel_view(graph), k, [tool], seed)
    assert len(tallies) > 1
    assert all((tally.counts > 0).all() for tally in tallies)
    counts = Tally.merge(tallies).to_dict().items()
    classes = ((class_of(code, k, directed, graph.type_names), count) for code, count in counts)
    found = {(one.shape, one.vertex_types, one.edge_types or ()): count for one, count in classes}
    assert found == brute_typed_census(*typed, k, directed)
