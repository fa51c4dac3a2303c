import subcensus
from subcensus.output.wording import z_score
from tests.graphs import hub_edges
from tests.output.results import Page


def test_a_result_shows_as_a_table_with_a_drawing_for_each_class():
    result = subcensus.census(hub_edges(40, 120, 1), k=4, exact=True)
    page = Page(result._repr_html_())
    assert page.column("Count") == [f"{one.exact_count:,}" for one in result]
    drawn = [attrs["aria-label"] for tag, attrs in page.tags if tag == "svg"]
    assert drawn == [one.name for one in result]


def test_a_motif_result_shows_its_z_scores():
    result = subcensus.motifs(hub_edges(40, 120, 1), k=3, random=20, seed=1)
    assert Page(result._repr_html_()).column("z") == [z_score(one.z) for one in result]


def test_a_long_result_shows_its_head_and_says_so():
    page = Page(subcensus.census(hub_edges(20, 50, 1), k=6, exact=True)._repr_html_())
    assert len(page.column("Count")) == 30
    assert "30 most frequent of 112" in page.text
