import pytest

from tests.shared_data import graph_path, needs_shared


@needs_shared
def test_the_table_leads_with_the_most_surprising_classes(subcensus):
    command = ["motifs", graph_path("ecoli"), "--directed", "-k", 3, "--random", 100, "--seed", 1]
    lines = subcensus(*command, "--top", 4).out.splitlines()
    assert "; counted 100 random graphs in " in lines[1]
    assert lines[2].startswith("Against 100 random graphs")
    assert lines[4].split()[:5] == ["name", "id", "count", "null", "mean"]
    # The three open triads fall by one for each loop, so all four are as far from their null.
    assert any(line.split()[:3] == ["feed-forward-loop", "d3-38", "42"] for line in lines[5:9])
    assert "4 most surprising of 13 classes" in lines[-1]


def test_the_options_of_the_null_model_reach_the_job(subcensus, small):
    options = ["--random", 7, "--no-keep-mutual", "--null-counts", "--json"]
    result = subcensus("motifs", small, "--directed", "-k", 3, *options).json()
    assert result["null_model"]["keep_mutual"] is False
    assert [len(row["null_counts"]) for row in result["classes"]] == [7] * 13


@pytest.mark.parametrize(("name", "title"), [("r.csv", "null_mean"), ("r.html", ">z<")])
def test_files_hold_the_scores(subcensus, small, tmp_path, name, title):
    assert subcensus("motifs", small, "-k", 3, "--random", 5, "-o", tmp_path / name).status == 0
    assert title in (tmp_path / name).read_text()


def test_no_random_graph_in_time_is_a_failure(subcensus, small):
    run = subcensus("motifs", small, "-k", 4, "--deadline", "1e-9")
    assert run.status == 1
    assert "Allow more time" in run.err
