import csv
import json
import math
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import binom, norm

import subcensus
from subcensus import InputError, motifs
from subcensus.jobs.kinds import options_from_record, parse_options
from subcensus.jobs.motifs import options
from subcensus.jobs.motifs.shuffle import seed_of
from tests.brute_force import brute_census
from tests.graphs import graph_of, hub_edges, random_edges
from tests.jobs.motifs.listing import random_graph, shuffled_arcs
from tests.shared_data import needs_shared, real_graph
from tests.simulation import simulated

FALSE_ALARM = 1e-4  # of each statistical check
SCORE = norm.isf(FALSE_ALARM / 2)
SMALL = graph_of(hub_edges(40, 110, 1), directed=True)


@needs_shared
@pytest.mark.parametrize(
    ("name", "shape", "count", "mean", "sd"),
    [("ecoli", "feed-forward-loop", 42, 7.7, 3.1), ("s420", "3-cycle", 20, 1.07, 1.05)],
)
def test_the_null_agrees_with_igraphs(name, shape, count, mean, sd):
    row = motifs(real_graph(name, True), 3, random=1000, seed=1)[shape]
    assert row.exact_count == count
    # Both sides rest on 1,000 graphs. Counts this small have a kurtosis of up to 4.
    rounding = 0.05 if name == "ecoli" else 0.005
    assert row.null_mean == pytest.approx(mean, abs=SCORE * sd * math.sqrt(2 / 1000) + rounding)
    assert row.null_sd == pytest.approx(sd, abs=SCORE * sd * math.sqrt(1.5 / 1000) + rounding)
    assert row.p_over == 1 / 1001
    assert row.q < 0.01


@pytest.mark.parametrize("directed", [False, True])
def test_a_complete_graph_has_p_of_one_no_z_and_a_warning(directed):
    result = motifs(list(combinations(range(7), 2)), 4, random=50, directed=directed)
    assert {(row.p_over, row.p_under, row.q, row.z, row.null_sd) for row in result} == {
        (1, 1, 1, None, 0)
    }
    assert ["hardly be shuffled" in warning for warning in result.warnings] == [True]


def test_graphs_from_the_null_itself_are_seldom_significant():
    graph, graphs = graph_of(hub_edges(30, 90, 2), directed=True), 150
    shapes = [row.id for row in subcensus.census(graph, 3, exact=True)][:6]
    small = np.zeros((len(shapes), 2), int)
    for seed in range(graphs):
        result = motifs(random_graph(graph, seed).graph, 3, random=39, seed=seed, workers=1)
        small += [(result[s].p_over <= 0.05, result[s].p_under <= 0.05) for s in shapes]
    assert small.max() <= binom.isf(FALSE_ALARM / small.size, graphs, 0.05)
    assert small.sum() > 0


@pytest.mark.parametrize(
    ("k", "directed", "given"),
    [
        (3, True, {}),
        (4, True, {"keep_mutual": False}),
        (6, True, {}),
        (5, False, {}),
        (4, False, {"method": "formula"}),
        (3, True, {"method": "formula", "keep_mutual": False}),
        (4, False, {"method": "gtrie", "classes": ["4-cycle", "paw"]}),
        (4, False, {"classes": ["4-cycle", "paw"]}),
    ],
)
def test_null_counts_are_the_censuses_of_the_random_graphs(k, directed, given):
    graph = graph_of(random_edges(10, 26, k), directed)
    result = motifs(graph, k, random=3, seed=7, null_counts=True, exact=True, **given)
    for index in range(3):
        other = random_graph(graph, seed_of(7, index, "shuffle"), given.get("keep_mutual", True))
        truth = brute_census(shuffled_arcs(other.graph), k, directed)
        found = {row.id: row.null_counts[index] for row in result}
        assert found == {name: truth.get(name, 0) for name in found}
        assert "classes" in given or truth.keys() <= found.keys()


@pytest.mark.parametrize(
    ("directed", "keep_mutual", "counts"),
    [
        (False, True, [17, 17, 21, 10, 21, 15, 15, 21]),
        (True, True, [10, 9, 4, 9, 12, 8, 9, 7]),
        (True, False, [6, 9, 13, 13, 14, 8, 9, 16]),
    ],
)
def test_a_seed_gives_the_random_graphs_that_it_gave_in_the_release(directed, keep_mutual, counts):
    edges = [(v, (v * v + step) % 23) for v in range(23) for step in (1, 2, 5)]
    given = {"random": 8, "seed": 1, "exact": True, "null_counts": True}
    result = motifs(edges, 3, directed=directed, keep_mutual=keep_mutual, **given)
    assert result["ffl" if directed else "triangle"].null_counts == counts


def test_the_numbers_are_the_same_on_any_number_of_workers():
    one, three = (motifs(SMALL, 4, random=200, seed=5, exact=True, workers=n) for n in (1, 3))
    assert one.classes == three.classes != motifs(SMALL, 4, random=200, seed=6).classes
    assert one.null_model["exact_graphs"] == 200


def test_classes_that_the_real_graph_lacks_are_kept():
    result = motifs(graph_of(random_edges(25, 50, 3), directed=True), 5, random=40, seed=1)
    absent = [row for row in result if row.exact_count == 0]
    assert len(absent) > 20
    assert all(row.null_mean > 0 and row.p_over == 1 and row.z < 0 for row in absent)
    nowhere = result["5-clique"]
    assert (nowhere.estimate, nowhere.null_mean, nowhere.z, nowhere.q) == (0, 0, None, 1)


@pytest.mark.parametrize(
    "sampling",
    [
        {"method": "esu", "fraction": 0.02, "max_tasks": 20},
        {"method": "trees", "fraction": 0.001, "max_tasks": 5},
    ],
)
def test_sampled_graphs_give_the_exact_null_within_their_noise(sampling):
    graph, graphs = graph_of(hub_edges(150, 600, 4)), 80
    given = {"random": graphs, "seed": 2, "null_counts": True}
    exact, sampled = motifs(graph, 4, exact=True, **given), motifs(graph, 4, **sampling, **given)
    assert sampled.null_model["exact_graphs"] == 0 < sampled.null_model["sampling_error"]
    ratios = []
    for row in sampled:
        errors = np.array(row.null_counts) - exact[row.id].null_counts
        assert abs(errors.mean()) < SCORE * errors.std() / math.sqrt(graphs)
        taken_off = np.var(row.null_counts, ddof=1) - (row.null_sd or 0) ** 2
        ratios.append(taken_off / np.mean(errors**2))
    # A variance of 80 values has a standard error of a sixth, or a quarter if they are skewed.
    assert math.exp(-SCORE / 6) < np.median(ratios) < math.exp(SCORE / 6)


def test_the_deadline_decides_how_many_graphs():
    result = simulated("motifs", SMALL, k=3, deadline=1.0)
    assert result.stop_reason == "deadline"
    assert result.null_model["graphs"] > 1
    assert result.classes[0].null_counts is None
    assert "null_counts" not in result.to_dict()["classes"][0]


def test_graphs_too_large_to_count_in_time_are_sampled():
    result = simulated("motifs", graph_of(hub_edges(2000, 10_000, 5)), k=6, deadline=1.0)
    assert result.null_model["graphs"] > result.null_model["exact_graphs"] == 0
    assert result["6-star"].null_mean == pytest.approx(result["6-star"].estimate, rel=0.5)


def test_a_deadline_that_comes_first_and_too_few_graphs_are_told():
    cut_short = simulated("motifs", SMALL, k=3, random=10**6, deadline=1.0)
    assert "of the 1,000,000" in cut_short.warnings[0]
    assert "no p-value can be below 0.1," in motifs(SMALL, 3, random=9).warnings[0]
    assert motifs(SMALL, 3, random=40).warnings == []


def test_tables_and_json_hold_the_scores_and_raw_counts():
    result = motifs(SMALL, 3, random=4, null_counts=True)
    rows = json.loads(json.dumps(result.to_dict(limit=3, offset=2), allow_nan=False))["classes"]
    table = list(csv.DictReader("".join(result.csv(limit=3, offset=2)).splitlines()))
    assert len(rows) == 3
    for row, line in zip(rows, table, strict=True):
        for name in (
            "null_mean",
            "null_sd",
            "z",
            "p_over",
            "p_under",
            "q",
            "profile",
            "enrichment",
        ):
            assert row[name] == getattr(result[row["id"]], name)
            assert line[name] == ("" if row[name] is None else str(row[name]))
        assert [int(line[f"null_{n}"]) for n in (1, 2, 3, 4)] == row["null_counts"]
        assert row["enrichment"] == row["estimate"] / row["null_mean"]
    assert [*table[0]][-6:] == ["edges", "null_1", "null_2", "null_3", "null_4", "enrichment"]
    assert result.overview()["null_model"]["graphs"] == 4
    assert result.null_model["model"] == "degrees"


def test_null_counts_that_would_be_too_many_are_refused_with_their_size():
    with pytest.raises(InputError, match=r"9,364,000 numbers \(75 MB\)"):
        motifs(SMALL, 5, random=1000, null_counts=True)


def test_null_counts_end_a_job_when_there_is_no_more_room(monkeypatch):
    monkeypatch.setattr(options, "MOST_NULL_COUNTS", 13 * 50)
    result = motifs(SMALL, 3, deadline=200, null_counts=True)
    assert (result.stop_reason, result.null_model["graphs"]) == ("limit", 50)
    assert "no more null counts" in result.warnings[0]


@pytest.mark.parametrize(
    ("given", "stop"),
    [
        ({}, (10.0, None)),
        ({"random": "50"}, (None, 50)),
        ({"deadline": "2m", "keep_mutual": "false"}, (120.0, None)),
        ({"exact": True}, (None, 1000)),
    ],
)
def test_every_job_has_a_stop_rule(given, stop):
    parsed = parse_options("motifs", {"k": 3} | given, True)
    assert (parsed.deadline, parsed.random) == stop
    assert options_from_record(parsed.to_record()) == parsed


@pytest.mark.parametrize(
    "given", [{"random": 0}, {"random": 1.5}, {"keep_mutual": "maybe"}, {"randon": 5}]
)
def test_a_bad_option_is_named(given):
    with pytest.raises(InputError) as caught:
        motifs(SMALL, 3, **given)
    assert caught.value.field in given


@pytest.mark.parametrize("edges", [[(0, 0)], [(0, 1)], [(0, 1), (2, 3)]])
@pytest.mark.parametrize("directed", [False, True])
def test_a_graph_without_any_class_has_nothing_significant(edges, directed):
    result = motifs(graph_of(edges, directed), 3, random=5)
    assert {(row.estimate, row.null_mean, row.q) for row in result} == {(0, 0, 1)}


@pytest.mark.slow
@pytest.mark.parametrize(
    "sampling",
    [
        {"method": "esu", "fraction": 0.01, "max_tasks": 10},
        {"method": "trees", "fraction": 1e-4, "max_tasks": 5},
    ],
)
def test_sampled_graphs_from_the_null_itself_are_seldom_significant(sampling):
    graph, graphs = graph_of(hub_edges(150, 500, 6)), 30
    alarms = 0
    for seed in range(graphs):
        result = motifs(random_graph(graph, seed).graph, 5, random=39, seed=seed, **sampling)
        alarms += np.array(
            [
                (row.p_over <= 0.05, row.p_under <= 0.05, abs(row.z or 0) > 2)
                for row in sorted(result, key=lambda row: row.id)
            ]
        )
    assert alarms.max() <= binom.isf(FALSE_ALARM / alarms.size, graphs, 0.05)
    assert (alarms.mean(axis=0) / graphs < 0.1).all()
