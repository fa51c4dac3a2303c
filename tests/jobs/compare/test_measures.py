"""The measures, against their definitions written out plainly, and against the reference."""

import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import rankdata

from subcensus import InputError, compare, read_graphs
from subcensus.graph.collection import union_of
from subcensus.jobs.compare import distributions
from subcensus.jobs.compare.euclidean import squared_distances
from subcensus.options.table import MEASURES
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges, random_edges, small_edge_lists
from tests.jobs.census.test_auto import priced
from tests.jobs.orbits.brute_force import brute_orbits
from tests.shared_data import SHARED, graph_path, needs_shared
from tests.simulation import SimulatedExecutor, master_of, real_work


def orbit_rows(edges):
    return np.array(brute_orbits(edges, 5, False), float).reshape(-1, 73)


def gcd(columns):
    def signature(edges):
        ranks = rankdata(np.vstack([orbit_rows(edges), np.ones(73)])[:, columns], axis=0)
        with np.errstate(all="ignore"):
            ranks = (ranks - ranks.mean(axis=0)) / ranks.std(axis=0)
        return np.nan_to_num(ranks.T @ ranks / len(ranks))[np.triu_indices(len(columns), 1)]

    return signature, math.dist


def distributions_of(edges):
    shares = [{j: n / j for j, n in Counter(one).items() if j} for one in orbit_rows(edges).T]
    return [Counter({j: share / sum(one.values()) for j, share in one.items()}) for one in shares]


def gdda(first, second):
    pairs = zip(first, second, strict=True)
    return sum(math.hypot(*(a[j] - b[j] for j in a | b)) for a, b in pairs) / math.sqrt(2) / 73


def classes_of(edges):
    return sum((Counter(brute_census(edges, k, False)) for k in (3, 4, 5)), Counter())


def rgf(*both):
    def rarity(counts, one):
        return -math.log((counts[one] or 0.5) / (counts.total() or 1))

    return sum(abs(rarity(both[0], one) - rarity(both[1], one)) for one in both[0] | both[1])


DEFINITIONS = {
    "gcd11": gcd([0, 1, 2, *range(4, 12)]),
    "gcd73": gcd([*range(73)]),
    "gdda": (distributions_of, gdda),
    "rgf": (classes_of, rgf),
}
# Some have constant columns, and some have no class at all.
ODD = [[], [(0, 1)], [(0, 1), (2, 3)], [(v, (v + 1) % 6) for v in range(6)], [(0, 0), (3, 3)]]


@pytest.mark.parametrize("measure", MEASURES)
@settings(max_examples=8)
@given(lists=st.lists(small_edge_lists(8), max_size=3))
def test_distances_equal_their_definition(measure, lists):
    signature, distance = DEFINITIONS[measure]
    signatures = [*map(signature, lists + ODD)]
    expected = [[distance(one, other) for one in signatures] for other in signatures]
    result = compare([*map(graph_of, lists + ODD)], measure)
    assert result.exact
    np.testing.assert_allclose(result.distances, expected, rtol=0, atol=1e-10, equal_nan=False)
    assert np.array_equal(result.distances, result.distances.T)


@needs_shared
@pytest.mark.parametrize("measure", ["gcd11", "gcd73", "gdda"])
def test_distances_equal_the_reference(measure):
    reference = json.loads((SHARED / "reference" / "distances.json").read_text())
    result = compare([*map(graph_path, reference["names"])], measure)
    expected = np.array(reference[measure])
    assert result.names == reference["names"]
    expected = 1 - expected if measure == "gdda" else expected
    np.testing.assert_allclose(result.distances, expected, rtol=0, atol=1e-8)


@pytest.mark.parametrize("measure", MEASURES)
def test_a_relabelled_graph_is_at_distance_0_from_itself(measure):
    edges, random = np.array(hub_edges(300, 1500, 1)), np.random.default_rng(1)
    others = [random.permutation(300)[random.permutation(edges)], edges[1:]]
    distances = compare([edges, *others], measure).distances
    assert distances[0, 1] == 0 < distances[0, 2] == distances[1, 2]


def test_rows_that_are_nearly_equal_keep_their_digits():
    rows = np.random.default_rng(1).random((1, 2000)).repeat(3, axis=0)
    rows[1, 0] += 1e-7
    assert np.sqrt(squared_distances(rows))[0].tolist() == pytest.approx([0, 1e-7, 0], abs=1e-15)


def test_distributions_that_are_compared_in_parts_give_the_same(monkeypatch):
    graphs = [hub_edges(40, 150, seed) for seed in range(4)]
    whole = compare(graphs, "gdda").distances
    monkeypatch.setattr(distributions, "_CELLS_AT_ONCE", 8)
    np.testing.assert_allclose(compare(graphs, "gdda").distances, whole, atol=1e-12)


def test_only_rgf_tells_directions_and_types_apart():
    cycle, chain = [(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (0, 2)]
    directed = compare([cycle, chain], "rgf", directed=True)
    assert (directed.k, directed.distances[0, 1]) == (4, pytest.approx(2 * math.log(2)))
    with pytest.raises(InputError, match="use the measure rgf"):
        compare([cycle, chain], directed=True)
    with pytest.raises(InputError, match="defined for k=4"):
        compare([cycle, chain], k=5)
    graphs = [[(0, 1), (1, 2)], [(1, 0), (0, 2)]]
    typed = read_graphs(graphs, vertex_types={0: "a", 1: "b", 2: "b"})
    assert compare(typed, "rgf", k=3).distances[0, 1] > 0 == compare(typed).distances[0, 1]
    assert "only the measure rgf" in compare(typed).warnings[0]


def test_orbits_that_do_not_fit_give_no_distances_and_name_the_measure_that_would():
    union = union_of(read_graphs([hub_edges(900, 40_000, 1), random_edges(300, 1500, 1)]))
    work, interim = priced(union, **{"orbit-credits": 10.0}), []
    master = master_of(SimulatedExecutor(work), union, "compare", measure="gcd73", deadline=1)
    result = master.run(interim.append)
    assert (result.exact, result.elapsed <= 1, result.stop_reason) == (False, True, "deadline")
    assert (result.low[0, 1], result.high[0, 1]) == (0, np.inf)
    assert "use the measure rgf" in result.warnings[-1]
    for answer in (result, interim[-1]):
        assert answer.to_dict()["distances"] == [[None, None]] * 2


@pytest.mark.parametrize(("measure", "deadline"), [("gcd11", 0.03), ("gdda", 0.1)])
def test_a_graph_with_too_many_rows_to_compare_in_time_is_sampled_and_marked(measure, deadline):
    """The error that is allowed is twice the largest of 40 seeds."""
    graphs = read_graphs([hub_edges(90, 400, 1), hub_edges(30_000, 90_000, 1), ODD[3]])
    executor, union = SimulatedExecutor(real_work(union_of(graphs), 1e-5)), union_of(graphs)
    result = master_of(executor, union, "compare", measure=measure, deadline=deadline, seed=1).run()
    true = compare(graphs, measure).distances
    assert (result.exact_rows.tolist(), result.stop_reason) == ([True, False, True], "deadline")
    assert result.low[0, 2] == result.high[0, 2] == pytest.approx(true[0, 2], abs=1e-12)
    assert (result.low[0, 1], result.high[0, 1]) == (0, np.inf)
    assert 0 < abs(result.distances - true).max() < 0.04
    assert "a sample of the vertices" in result.warnings[-1]


def test_a_deadline_that_the_distances_alone_might_fill_still_has_counts():
    union = union_of(read_graphs([graph_of(random_edges(6, 9, seed % 9)) for seed in range(900)]))
    executor = SimulatedExecutor(real_work(union, 1e-5))
    assert master_of(executor, union, "compare", measure="gdda", deadline=0.1).run().exact
