"""Exact non-induced counts, against counts by the definition."""

from itertools import combinations, permutations
from math import comb, factorial

import networkx as nx
import numpy as np
import pytest

from benchmarks.data import typed_graph
from subcensus import InputError, census, find, motifs
from subcensus.classes.catalog import all_classes
from subcensus.classes.parse import parse_class
from subcensus.classes.spanning import copies_among
from subcensus.jobs.census.result import Result
from subcensus.jobs.census.views import descent
from subcensus.stats.estimates import Estimates
from subcensus.stats.estimator import Estimator
from subcensus.stats.tally import Tally
from tests.brute_force import brute_non_induced, brute_typed_non_induced, spanning_edge_sets
from tests.graphs import graph_of, random_edges, typed_counts, with_random_types
from tests.simulation import simulated


def exactly(graph, k, **options):
    result = census(graph, k, induced=False, exact=True, workers=1, **options)
    assert (result.exact, result.stop_reason, result.induced) == (True, "exact", False)
    return result


def counts_of(result):
    return {one.id: one.exact_count for one in result if one.estimate}


def copies_by_networkx(edges, pattern, directed):
    kind = nx.DiGraph if directed else nx.Graph
    matcher = nx.isomorphism.DiGraphMatcher if directed else nx.isomorphism.GraphMatcher
    host, guest = kind((u, v) for u, v in edges if u != v), kind(pattern)
    embeddings = sum(1 for _ in matcher(host, guest).subgraph_monomorphisms_iter())
    return embeddings // sum(1 for _ in matcher(guest, guest).isomorphisms_iter())


def test_the_karate_club_has_154_four_cycles_of_which_36_are_induced():
    club = nx.Graph(nx.karate_club_graph().edges)
    assert exactly(club, 4)["4-cycle"].exact_count == 154
    assert exactly(club, 4, classes=["4-cycle"]).total == (154, 154, 154)
    assert census(club, 4)["4-cycle"].exact_count == 36


@pytest.mark.parametrize(
    ("k", "directed", "vertices", "edges", "method"),
    [
        *((3, False, 9, 25, "formula"), (4, False, 9, 25, "auto"), (5, False, 8, 22, "gtrie")),
        *((6, False, 8, 16, "esu"), (7, False, 8, 14, "auto"), (3, True, 8, 35, "auto")),
        *((4, True, 7, 22, "gtrie"), (5, True, 7, 16, "auto"), (6, True, 7, 13, "esu")),
    ],
)
def test_every_class_has_the_count_of_the_brute_force(k, directed, vertices, edges, method):
    edges = random_edges(vertices, edges, seed=k)
    truth = brute_non_induced(edges, k, directed)
    result = exactly(graph_of(edges, directed), k, method=method)
    assert counts_of(result) == truth
    assert result.total.estimate == sum(truth.values()) > 40
    assert sum(one.concentration for one in result) == pytest.approx(1)
    named = [*truth][:: len(truth) // 3 + 1]
    some = exactly(graph_of(edges, directed), k, classes=named)
    assert counts_of(some) == {one: truth[one] for one in named}


@pytest.mark.parametrize(
    ("k", "directed"), [(8, False), (9, False), (10, False), (7, True), (8, True)]
)
def test_at_large_k_every_class_with_a_copy_is_listed(k, directed):
    ring = [(vertex, (vertex + 1) % (k + 1)) for vertex in range(k + 1)]
    edges = [*ring, (2, 0), (1, 5), (6, 3), (4, 3 if directed else 7), (0, 4)]
    result = exactly(graph_of(edges, directed), k)
    assert not result.warnings
    assert sum(counts_of(result).values()) == sum(1 for _ in spanning_edge_sets(edges, k, directed))
    some = result.classes[:: len(result) // 6]
    truth = {one.id: copies_by_networkx(edges, one.edges, directed) for one in some}
    assert {one.id: one.exact_count for one in some} == truth
    assert counts_of(exactly(graph_of(edges, directed), k, classes=[*truth])) == truth
    assert result[f"{k}-clique"].exact_count == 0


def test_classes_that_never_occur_induced_are_counted_and_not_ruled_out():
    clique = graph_of([*combinations(range(11), 2)])
    result = exactly(clique, 9, classes=["9-cycle", "9-star", "near-9-clique"])
    by_set = {"9-cycle": factorial(8) // 2, "9-star": 9, "near-9-clique": 36}
    assert {one.name: one.exact_count for one in result} == {
        name: comb(11, 9) * copies for name, copies in by_set.items()
    }
    mutual = graph_of([*permutations(range(6), 2)], directed=True)
    assert exactly(mutual, 3)["feed-forward-loop"].exact_count == 6 * comb(6, 3)
    assert exactly(mutual, 5)["5-cycle"].exact_count == 24 * comb(6, 5)


def test_where_too_many_classes_have_a_copy_the_answer_says_which_it_lacks(monkeypatch):
    monkeypatch.setattr(descent, "MOST_CLASSES", 1000)
    result = exactly(graph_of([*combinations(range(9), 2)]), 8)
    assert result["8-path"].exact_count == 9 * factorial(8) // 2
    assert result.total.estimate == 9 * (8**6 + 1)  # Cayley's trees, and the clique
    assert result["8-path"].concentration is None
    assert "Only 24 are listed" in result.warnings[0]
    for answer in (result, Result.from_record(result.to_record())):
        with pytest.raises(InputError, match=r"no count of 8-cycle.*name it in `classes`"):
            answer["8-cycle"]


@pytest.mark.parametrize("k", [5, 8])
def test_counts_stay_exact_past_64_bits(k, monkeypatch):
    """No small graph has such counts, so the methods are made to find them."""
    counts = {"star": 10**25 + 7, "clique": 2**70 + 1, "book": 3**50}
    tally = Tally.of({parse_class(name, k).code: count for name, count in counts.items()})
    monkeypatch.setattr(Estimator, "exact", lambda _: Estimates.counted("esu", tally))
    monkeypatch.setattr("subcensus.jobs.census.views.shown.most_shown", lambda k: 5)
    for classes in (None, ["star", "cycle"]):
        result = exactly(graph_of([*combinations(range(k), 2)]), k, method="esu", classes=classes)
        stars = counts["star"] + k * counts["clique"] + 2 * counts["book"]
        assert result["star"].exact_count == stars
        assert result["cycle"].exact_count == counts["clique"] * factorial(k - 1) // 2


def test_the_table_of_copies_has_the_known_sums():
    """Connected labelled graphs (OEIS A001187) and digraphs (A003027) are the clique's copies."""
    for k, directed, labelled in [(7, False, 1_866_256), (4, True, 3834)]:
        classes = all_classes(k, directed)
        copies = copies_among(classes, classes, k, directed)
        assert copies[-1].sum() == labelled
        assert np.array_equal(copies, copies.round())


@pytest.mark.parametrize(
    ("k", "directed", "vertex_types", "edge_types"),
    [(3, True, 2, 2), (4, False, 3, 0), (4, True, 0, 2), (5, False, 2, 2)],
)
def test_typed_classes_keep_the_types_of_their_own_edges(k, directed, vertex_types, edge_types):
    typed = with_random_types(random_edges(7, 17, seed=k), vertex_types, edge_types, seed=1)
    graph, truth = typed_graph(typed, directed), brute_typed_non_induced(*typed, k, directed)
    result = exactly(graph, k)
    assert typed_counts(result) == truth
    first = result.classes[0]
    of_shape = {key: count for key, count in truth.items() if key[0] == first.shape}
    assert result[first.shape].exact_count == sum(of_shape.values())
    assert typed_counts(exactly(graph, k, classes=[first.shape])) == of_shape
    assert counts_of(exactly(graph, k, classes=[first.id])) == {first.id: first.exact_count}


def test_typed_classes_that_are_too_many_to_seek_one_by_one_are_all_counted(monkeypatch):
    monkeypatch.setattr("subcensus.jobs.census.views.shown.most_shown", lambda k: 5)
    typed = with_random_types(random_edges(7, 17, seed=4), 2, 2, seed=1)
    result = exactly(typed_graph(typed, True), 4)
    assert typed_counts(result) == brute_typed_non_induced(*typed, 4, True)


@pytest.mark.parametrize("k", [4, 9])
@pytest.mark.parametrize("classes", [None, ["path"]])
def test_a_graph_that_is_too_small_has_exact_zeros(k, classes):
    result = exactly([(0, 1), (1, 2)], k, classes=classes)
    assert (result.total, result["path"].exact_count) == ((0, 0, 0), 0)


@pytest.mark.parametrize("k", [7, 9])
def test_a_class_with_no_copy_at_all_is_ruled_out(k):
    two_sides = graph_of([(u, 2000 + v) for u, v in random_edges(2000, 30_000, seed=1)])
    options = {"k": k, "classes": ["cycle"], "induced": False, "deadline": 5, "method": "trees"}
    result = simulated("census", two_sides, **options)
    assert (result.stop_reason, result["cycle"].exact_count) == ("exact", 0)


def test_what_cannot_be_counted_is_refused_with_a_remedy():
    ring = [(vertex, (vertex + 1) % 12) for vertex in range(12)]
    with pytest.raises(InputError, match="gtrie cannot count so many; use the method auto"):
        census(ring, 9, induced=False, classes=["9-path"], method="gtrie")
    assert exactly(ring, 9, classes=["near-9-clique"], method="gtrie").total.high == 0
    for job in (lambda: motifs(ring, 3, induced=False), lambda: find(ring, "G1", induced=False)):
        with pytest.raises((InputError, TypeError), match="induced"):
            job()
