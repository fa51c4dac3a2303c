from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest, chisquare

from subcensus.engine.timer import TaskTimer
from subcensus.jobs.motifs import shuffle as shuffling
from subcensus.jobs.motifs.chain import count_kept
from subcensus.jobs.motifs.shuffle import Start, finish, prepare, seed_of, shuffle, walked
from subcensus.jobs.motifs.strata import HEAD_BITS
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.jobs.motifs.listing import all_graphs, arcs_of, degrees, random_graph, shuffled_arcs

FALSE_ALARM = 1e-4  # of each statistical check
DRAWS_PER_GRAPH = 40


def arcs_in(text):
    """`01` is an arc, and `0=1` a mutual pair."""
    words = text.split()
    return [(int(w[0]), int(w[-1])) for w in words] + [
        (int(w[-1]), int(w[0])) for w in words if "=" in w
    ]


def draw(graph, start, draws):
    found = Counter()
    for index in range(draws):
        edges = finish(walked(start, seed_of(1, index, "test")), TaskTimer()).edges.tolist()
        arcs = [divmod(edge, 1 << HEAD_BITS) for edge in edges]
        found[frozenset(arcs + [(v, u) for u, v in arcs[start.listing.arcs :]])] += 1
    return found


def assert_uniform(graph, keep_mutual, **changes):
    listed = all_graphs(arcs_of(graph), graph.vertices, keep_mutual)
    start = Start(**prepare(graph, keep_mutual, TaskTimer()))._replace(**changes)
    found = draw(graph, start, DRAWS_PER_GRAPH * len(listed))
    assert found.keys() == set(listed)
    assert len(listed) == 1 or chisquare(list(found.values())).pvalue > FALSE_ALARM
    return len(listed)


@pytest.mark.parametrize(
    ("text", "directed", "keep_mutual", "graphs"),
    [
        pytest.param("01 12 23 34 45 50", False, True, 70, id="rings"),
        pytest.param("01 02 03 04 12 35 45", False, True, 30, id="hub"),
        pytest.param("01 12 23 30", True, False, 9, id="derangements"),
        pytest.param("0=1 02 12 23 34 40", True, False, 53, id="mutual pairs not kept"),
        pytest.param("01 12 20 03 13 23", True, False, 2, id="triangle that no switch reaches"),
        pytest.param("01 12 20 0=3 1=3 2=3", True, True, 2, id="triangle among mutual pairs"),
        pytest.param("01 12 23", True, True, 2, id="middle of a path"),
        pytest.param("0=1 2=3 03 21", True, True, 4, id="arcs and pairs in each other's way"),
        pytest.param("01 12 23 34 40 02 13 24 30 41", True, True, 24, id="tournament"),
        pytest.param("0=1 2=3 02 14 45 53 50", True, True, 35, id="mixed"),
    ],
)
def test_the_chain_alone_is_uniform(text, directed, keep_mutual, graphs):
    assert assert_uniform(graph_of(arcs_in(text), directed), keep_mutual, afresh=False) == graphs


@pytest.mark.parametrize(
    ("text", "by_moves", "graphs"),
    [("01 12 23 30 0=2 1=3", 2, 6), ("01 12 23 34 40 0=2 1=3 2=4 3=0 4=1", 1, 24)],
)
def test_small_graphs_that_no_move_joins_are_still_all_drawn(text, by_moves, graphs):
    graph = graph_of(arcs_in(text), directed=True)
    start = Start(**prepare(graph, True, TaskTimer()))
    assert len(draw(graph, start._replace(afresh=False), 40)) == by_moves
    assert assert_uniform(graph, True) == graphs


@pytest.mark.parametrize("seed", range(24))
def test_any_small_directed_graph_is_shuffled_uniformly(seed):
    assert_uniform(graph_of(random_edges(5, 8 + seed, seed), directed=True), seed % 3 > 0)


@pytest.mark.parametrize("text", ["01 12 23 34 40", "0=1 2=3 02 14 45 53 50"])
def test_pairing_alone_is_uniform(text):
    assert assert_uniform(graph_of(arcs_in(text), directed=True), True, steps=0) > 20


@pytest.mark.parametrize("keep_mutual", [True, False])
def test_a_directed_triangle_comes_out_each_way_half_the_time(keep_mutual):
    graph = graph_of(arcs_in("01 12 20"), directed=True)
    start = Start(**prepare(graph, keep_mutual, TaskTimer()))._replace(afresh=False)
    found = draw(graph, start, 2000)
    assert len(found) == 2
    assert binomtest(found[arcs_of(graph)], 2000).pvalue > FALSE_ALARM


def assert_same_degrees(graph, keep_mutual):
    other, moved = random_graph(graph, 5, keep_mutual)
    before, after = arcs_of(graph), shuffled_arcs(other)
    assert degrees(after, keep_mutual) == degrees(before, keep_mutual)
    assert other.edges == graph.edges
    assert (np.diff(np.diff(other.csr.offsets).astype(int)) >= 0).all()
    assert (moved == 0) == (before == after)
    return moved, 1 - len(before & after) / max(len(before), 1)


@given(small_edge_lists(24), st.booleans(), st.booleans())
def test_a_random_graph_has_the_same_degrees(edges, directed, keep_mutual):
    assert_same_degrees(graph_of(edges, directed), keep_mutual or not directed)


@pytest.mark.parametrize(("directed", "keep_mutual"), [(False, True), (True, False), (True, True)])
def test_so_has_one_that_takes_many_steps_to_build(directed, keep_mutual, monkeypatch):
    monkeypatch.setattr("subcensus.graph.csr._STEP", 500)
    monkeypatch.setattr(shuffling, "_STEP", 700)
    monkeypatch.setattr("subcensus.jobs.motifs.assembly._STEP", 700)
    moved, lost = assert_same_degrees(graph_of(hub_edges(900, 6000, 1), directed), keep_mutual)
    assert moved > 0.7
    assert moved == pytest.approx(lost) or (directed and keep_mutual)


def test_the_table_holds_just_the_edges_after_a_long_walk():
    graph = graph_of(hub_edges(20_000, 60_000, 2), directed=True)
    chain = finish(walked(Start(**prepare(graph, True, TaskTimer())), 3), TaskTimer())
    edges, buckets = chain.edges.copy(), chain.table.reshape(-1, 8)
    edges.flags.writeable = False
    assert count_kept(chain, edges, 0, len(edges)) == len(edges)
    assert np.count_nonzero(buckets[:, :-1]) == len(edges)
    assert 0 < buckets[:, -1].sum() < len(edges) / 50
    assert buckets[:, -1].min() == 0


def test_the_seed_alone_fixes_the_graph(monkeypatch):
    graph = graph_of(hub_edges(200, 900, 3), directed=True)
    first, other = (shuffled_arcs(random_graph(graph, seed).graph) for seed in (1, 2))
    monkeypatch.setattr(shuffling, "_STEP", 37)
    assert shuffled_arcs(random_graph(graph, 1).graph) == first != other


def test_a_large_graph_is_shuffled_in_many_steps_whose_number_follows_its_edges():
    graph = graph_of(random_edges(50_000, 200_000, 4))
    start = Start(**prepare(graph, True, TaskTimer()))
    assert 5 * graph.edges < start.steps < 10 * graph.edges
    assert sum(1 for _ in shuffle(graph, start, 1)) > start.steps / 50_000
