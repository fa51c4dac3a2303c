"""Whole motif jobs on typed graphs, and under each null model."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from benchmarks.data import TypedEdges, typed_graph
from subcensus import InputError, motifs
from subcensus.jobs.kinds import answer_from_record
from subcensus.jobs.motifs import null, options
from subcensus.records import pack, unpack
from tests.brute_force import brute_typed_census
from tests.graphs import graph_of, hub_edges, random_edges, with_random_types
from tests.jobs.motifs.typed_listing import drawn, random_graphs, written
from tests.simulation import simulated

SCORE = norm.isf(1e-4 / 2)  # a false alarm for one check in 10,000
SIGNS = np.random.default_rng(1).choice(["+", "-"], 160).tolist()
SIGNED = typed_graph(TypedEdges([*{*hub_edges(40, 400, 1)}][:160], None, SIGNS), directed=True)
WEB = [(u, 30 + v) for u, v in hub_edges(30, 120, 2)]
SIDES = ["plant"] * 30 + ["pollinator"] * 30


def truth_of(other, real, k):
    arcs, vertex_types = drawn(other, real)
    edges, types = [arc[:2] for arc in arcs], [arc[2] for arc in arcs]
    of_vertices = [*vertex_types] if real.vertex_types else None
    return brute_typed_census(
        edges, of_vertices, types if real.edge_types else None, k, real.directed
    )


def key_of(row):
    return row.shape, tuple(row.vertex_types or ()), tuple(row.edge_types or ())


@pytest.mark.parametrize("model", ["degrees", "gnm", "vertex-types", "edge-types"])
@pytest.mark.parametrize(
    ("k", "directed", "given"),
    [(3, True, {}), (4, True, {"keep_mutual": False}), (4, False, {"method": "gtrie"})],
)
def test_null_counts_are_the_typed_censuses_of_the_random_graphs(model, k, directed, given):
    graph = typed_graph(with_random_types(random_edges(10, 26, k), 2, 2, k), directed)
    result = motifs(graph, k, null=model, random=3, seed=7, null_counts=True, exact=True, **given)
    assert result.null_model["model"] == model
    made = random_graphs(graph, model, 3, given.get("keep_mutual", True), seed=7)
    for index, (other, _) in enumerate(made):
        found = {key_of(row): row.null_counts[index] for row in result if row.null_counts[index]}
        assert found == truth_of(other, graph, k)


@pytest.mark.parametrize("method", ["auto", "esu", "gtrie"])
@pytest.mark.parametrize("classes", [["ffl"], ["ffl::+.*.-", "3-cycle"], ["ffl::+.+.+"]])
def test_named_patterns_have_the_scores_of_a_job_on_all_classes(classes, method):
    given = {"random": 20, "seed": 1, "exact": True, "null_counts": True}
    whole, some = (
        motifs(SIGNED, 3, **given),
        motifs(SIGNED, 3, classes=classes, method=method, **given),
    )
    expected = {row.id: row for name in classes for row in whole.matching(name)}
    assert {row.id for row in some} == expected.keys()
    for row in some:
        assert (row.null_counts, row.z) == (expected[row.id].null_counts, expected[row.id].z)


@pytest.mark.parametrize(
    "sampling",
    [
        {"method": "esu", "fraction": 0.02, "max_tasks": 20},
        {"method": "gtrie", "fraction": 0.02, "max_tasks": 20, "classes": ["paw", "4-cycle"]},
        {"method": "trees", "fraction": 0.001, "max_tasks": 5},
        {"method": "trees", "fraction": 0.001, "max_tasks": 5, "classes": ["paw:t9.*.*.*"]},
    ],
)
def test_sampled_typed_graphs_give_the_exact_null_within_their_noise(sampling):
    graph, graphs = typed_graph(with_random_types(hub_edges(150, 600, 4), 2, 0, 1)), 60
    given = {"random": graphs, "seed": 2, "null_counts": True}
    exact, sampled = motifs(graph, 4, exact=True, **given), motifs(graph, 4, **sampling, **given)
    assert sampled.null_model["exact_graphs"] == 0
    common = [row for row in sampled if exact[row.id].null_mean > 100]
    assert len(common) > 4
    for row in common:
        errors = np.array(row.null_counts) - exact[row.id].null_counts
        assert abs(errors.mean()) < SCORE * errors.std() / math.sqrt(graphs)


def test_a_deadline_samples_typed_graphs_that_are_too_large():
    graph = typed_graph(with_random_types(hub_edges(2000, 10_000, 5), 2, 0, 1))
    result = simulated("motifs", graph, k=6, deadline=1.0)
    assert result.null_model["graphs"] > result.null_model["exact_graphs"] == 0
    assert result["6-star"].enrichment == pytest.approx(1, rel=0.5)


def test_a_pattern_has_the_mean_of_its_classes_and_no_score_that_is_unknown():
    result = motifs(SIGNED, 3, random=50, seed=1, exact=True)
    rows, total = result.matching("ffl::+.*.*"), result["ffl::+.*.*"]
    assert len(rows) == 4
    assert total.null_mean == pytest.approx(sum(row.null_mean for row in rows))
    assert total.enrichment == pytest.approx(total.estimate / total.null_mean)
    assert {total.null_sd, total.z, total.p_over, total.p_under, total.q, total.profile} == {None}


def test_with_null_counts_a_shape_has_the_scores_of_the_plain_graph():
    """Permuting edge types changes no shape, and `gnm` moves all of them."""
    fixed = motifs(SIGNED, 3, null="edge-types", random=9, null_counts=True, exact=True)["ffl"]
    assert fixed.null_counts == [fixed.exact_count] * 9
    assert (fixed.enrichment, fixed.null_sd, fixed.z, fixed.p_over) == (
        pytest.approx(1),
        0,
        None,
        1,
    )
    row = motifs(SIGNED, 3, null="gnm", random=99, seed=1, null_counts=True, exact=True)["ffl"]
    counts = np.array(row.null_counts)
    assert row.z == pytest.approx((row.estimate - counts.mean()) / counts.std(ddof=1))
    assert row.p_over == (1 + (counts >= row.estimate).sum()) / 100
    assert row.p_under == (1 + (counts <= row.estimate).sum()) / 100
    assert row.q is None


def test_a_pattern_has_no_mean_if_some_of_its_classes_were_left_out(monkeypatch):
    monkeypatch.setattr(null, "MOST_ABSENT", 2)
    result = motifs(SIGNED, 4, random=5, seed=1, exact=True, null_counts=True)
    total = result[result.classes[0].shape]
    assert (total.null_mean, total.enrichment, total.null_counts) == (None, None, None)
    assert all(row.null_mean == pytest.approx(np.mean(row.null_counts)) for row in result)


@pytest.mark.parametrize("workers", [1, 3])
def test_typed_classes_end_a_job_when_its_null_counts_have_no_more_room(monkeypatch, workers):
    given = {"seed": 1, "exact": True, "null_counts": True, "workers": workers}
    most = 30 * len(motifs(SIGNED, 3, random=30, **given))
    monkeypatch.setattr(options, "MOST_NULL_COUNTS", most)
    result = motifs(SIGNED, 3, random=100, **given)
    assert (result.stop_reason, result.null_model["graphs"]) == ("limit", 30)
    assert ["no more null counts" in warning for warning in result.warnings] == [True]


@pytest.mark.parametrize("model", ["degrees", "gnm"])
def test_no_random_graph_of_a_two_mode_graph_has_a_triangle(model):
    result = motifs(hub_edges(30, 120, 2), 3, two_mode=True, null=model, random=200)
    assert (result["triangle"].null_mean, result["triangle"].z) == (0, None)
    assert {row.name for row in result} == {"3-path"}
    assert result.warnings == []


@pytest.mark.parametrize(
    ("graph", "model", "remedy"),
    [
        (graph_of(WEB), "degrees", "set the option two_mode to true (--two-mode), or give"),
        (graph_of(WEB), "gnm", "two_mode"),
        (typed_graph(TypedEdges(WEB, [*"ab" * 30], None)), "degrees", "tell the kinds apart"),
        (graph_of(WEB), [graph_of([*WEB, (0, 1)])] * 40, "random graphs that keep the kinds"),
        (graph_of(WEB, directed=True), "gnm", "two_mode"),
        (graph_of(WEB, directed=True), "degrees", None),  # every arc runs from one side
        (typed_graph(TypedEdges(WEB, SIDES, None)), "vertex-types", None),
        (graph_of([*WEB, (0, 1)]), "degrees", None),
    ],
)
def test_a_bipartite_graph_whose_null_model_is_not_is_told(graph, model, remedy):
    warnings = motifs(graph, 3, null=model, random=40, seed=1).warnings
    assert len(warnings) == bool(remedy)
    assert all("is bipartite" in warning and remedy in warning for warning in warnings)


@pytest.mark.parametrize(
    ("graph", "model", "message"),
    [
        (SIGNED, "vertex-types", "the graph has none; read it with vertex_types"),
        (graph_of(WEB), "edge-types", "the graph has none; read it with edge_types or signs"),
        (written("01+ 12+"), "edge-types", r"has only the type '\+'"),
        (SIGNED, "gnp", "choose from degrees, vertex-types, edge-types, gnm, direct, or give"),
        (SIGNED, "given", "give the random graphs themselves"),
    ],
)
def test_a_model_that_does_not_suit_the_graph_is_refused(graph, model, message):
    with pytest.raises(InputError, match=message) as caught:
        motifs(graph, 3, null=model)
    assert caught.value.field == "null"


@pytest.mark.parametrize("model", ["degrees", "gnm", "vertex-types"])
@pytest.mark.parametrize("text", ["00", "01", "01 23"])
def test_a_typed_graph_without_any_class_has_no_count(text, model):
    result = motifs(written(text, "abab"), 3, null=model, random=5)
    assert (result.total.estimate, result.null_model["graphs"]) == (0, 5)


def test_a_stored_result_of_version_1_gains_its_model_and_enrichment_but_keeps_its_table():
    result = motifs(graph_of(hub_edges(40, 110, 1)), 3, random=5)
    record = unpack(pack(result.to_record())) | {"version": 1}
    del record["_tables_enrichment"], record["null_model"]["model"]
    stored = answer_from_record(record)
    assert stored.to_dict() == result.to_dict()
    assert stored["triangle"].enrichment > 0
    assert [*stored.table()] == [row[:-1] for row in result.table()]
