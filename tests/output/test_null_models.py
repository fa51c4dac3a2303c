"""Enrichment, and what the output says that a graph was compared with."""

import pytest

import subcensus
from subcensus.cli.kinds import MOTIFS
from subcensus.output import wording
from subcensus.output.text import motif_lines
from tests.graphs import hub_edges
from tests.output.results import Page, sampled, with_significance

# Count and expected count, the most surprising first.
RANKED = [(0, 900), (4000, 100), (42, 7), (1000, 2000), (1, 0.001), (10**6, 1.01 * 10**6)]


def direct():
    result = sampled(null_model={"model": "direct", "graphs": 0}, stop_reason="limit")
    for row, (count, expected) in zip(result["classes"], RANKED, strict=True):
        row |= dict.fromkeys(("null_sd", "z", "p_over", "p_under", "q"))
        row |= {"estimate": count, "low": count, "high": count, "exact_count": str(count)}
        row |= {"null_mean": expected, "enrichment": count / expected}
    return result


def test_every_table_has_the_enrichment():
    result = subcensus.motifs(hub_edges(40, 120, 1), k=3, random=20, seed=1)
    ratios = [f"{one.estimate / one.null_mean:#.3g}" for one in result]
    assert Page(result._repr_html_()).column("Enrichment") == ratios
    last = [line.split()[-1] for line in motif_lines(result.to_dict()) if line]
    assert last[-3:] == ["enrichment", *ratios]


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("vertex-types", "shuffled vertex types"),
        ("edge-types", "shuffled edge types"),
        ("gnm", "the same numbers of vertices and edges"),
        ("given", "of your own"),
    ],
)
def test_only_the_model_degrees_is_said_to_keep_the_degrees(model, words):
    result = with_significance(sampled(null_model={"model": model, "graphs": 9}))
    for text in "\n".join(motif_lines(result)), Page(subcensus.html_report(result)).text:
        assert words in text
        assert "degrees" not in text


def test_without_p_values_a_large_ratio_leads_unless_its_counts_are_tiny():
    rows = direct()["classes"]
    assert wording.most_surprising(rows[::-1]) == rows


def test_direct_shows_no_random_graphs_and_no_test():
    result = direct()
    lines = [*motif_lines(result)]
    assert lines[4].split()[:6] == ["name", "id", "count", "null", "mean", "enrichment"]
    page = Page(subcensus.html_report(result))
    assert page.rows[0][2:] == ["Count", "Share", "Expected", "Enrichment"]
    assert [bar["class"] for bar in page.marks("over", "under")] == ["over"] * 3 + ["under"] * 2
    for text in "\n".join(lines), page.text:
        assert "estimated without random graphs" in text
        assert "0 random graphs" not in text
        assert "z-score" not in text
    assert not MOTIFS.is_empty(result)
