import csv
import re

from subcensus.cli import kinds
from subcensus.output.text import orbit_lines


def test_the_table_has_a_row_for_each_label(subcensus, paw):
    run = subcensus("orbits", paw, "-k", 3)
    assert "4 orbits of 4 vertices, exact" in run.out
    assert [line.split() for line in run.out.splitlines()[4:]] == [
        ["ann", "2", "1", "0", "1"],
        ["bo", "2", "1", "0", "1"],
        ["cy", "3", "0", "2", "1"],
        ["di", "1", "2", "0", "0"],
    ]


def test_the_table_is_cut_and_the_file_is_not(subcensus, small, tmp_path):
    run = subcensus("orbits", small, "-k", 5, "--top", 3, "-o", tmp_path / "o.csv")
    assert "first 3 of 24 vertices and 15 of 73 orbits" in run.out
    titles, *rows = csv.reader((tmp_path / "o.csv").read_text().splitlines())
    assert (len(titles), len(rows)) == (2 + 73, 24)


def test_json_describes_the_orbits_and_has_every_page(subcensus, small, monkeypatch):
    monkeypatch.setitem(kinds.COMMANDS, "orbits", kinds.ORBITS._replace(rows_per_page=7))
    result = subcensus("orbits", small, "-k", 4, "--json").json()
    assert len(result["orbits"]) == 15
    assert len({vertex["label"] for vertex in result["vertices"]}) == 24


def test_estimates_are_marked(subcensus, small):
    run = subcensus("orbits", small, "-k", 4, "--draws", 50, "--seed", 1)
    assert run.status == 0
    assert "~ is estimated (95% interval)" in run.out
    assert all("~" in line for line in run.out.splitlines()[4:])


def test_an_estimate_is_shown_with_its_interval_and_a_certain_count_without(subcensus, paw):
    result = subcensus("orbits", paw, "-k", 3, "--json").json()
    row = {"exact": False, "draws": 9, "counts": [2, 1234.5, 0, 7]}
    result["vertices"][0] |= row | {"low": [2, 900, 0, 0], "high": [2, 1700, 12, None]}
    line = [*orbit_lines(result)][4]
    cells = ["ann", "2", "~1,230 (900 to 1,700)", "~0 (at most 12)", "~7 (error unknown)"]
    assert re.split(r"\s{2,}", line) == cells


def test_the_confidence_sets_the_intervals_of_a_csv(subcensus, small):
    def widths(confidence):
        given = f"-k 4 --draws 50 --seed 1 --csv --confidence {confidence}".split()
        rows = csv.DictReader(subcensus("orbits", small, *given).out.splitlines())
        return sum(int(row["o4_high"]) - int(row["o4_low"]) for row in rows)

    assert 0 < widths(0.5) < widths(0.99)


def test_edges_have_a_row_each(subcensus, paw):
    run = subcensus("orbits", paw, "-k", 3, "--edges")
    assert "2 orbits of 4 edges, exact" in run.out
    assert [line.split() for line in run.out.splitlines()[3:]] == [
        ["source", "target", "e0", "e1"],
        ["ann", "bo", "0", "1"],
        ["ann", "cy", "1", "1"],
        ["bo", "cy", "1", "1"],
        ["cy", "di", "2", "0"],
    ]


def test_json_has_every_page_of_edges(subcensus, small, monkeypatch):
    monkeypatch.setitem(kinds.COMMANDS, "orbits", kinds.ORBITS._replace(rows_per_page=7))
    result = subcensus("orbits", small, "-k", 4, "--edges", "--json").json()
    pairs = {(edge["source"], edge["target"]) for edge in result["edges"]}
    assert len(pairs) == result["edge_count"] == result["graph"]["edges"] > 7


def test_edges_of_a_directed_graph_are_refused_with_a_remedy(subcensus, paw):
    run = subcensus("orbits", paw, "-k", 3, "--edges", "--directed")
    assert run.status == 2
    assert "--undirected" in run.err


def test_non_induced_counts_say_so(subcensus, paw):
    run = subcensus("orbits", paw, "-k", 3, "--non-induced")
    assert "4 non-induced orbits of 4 vertices, exact" in run.out
    assert run.out.splitlines()[6].split() == ["cy", "3", "2", "3", "1"]


def test_rows_that_were_never_reached_are_not_called_estimates(subcensus, paw):
    result = subcensus("orbits", paw, "-k", 3, "--json").json()
    result |= {"exact": False, "exact_vertices": 3}
    result["vertices"][-1] |= {"exact": False, "draws": 0, "counts": None}
    text = "\n".join(orbit_lines(result))
    assert "exact for 3, ? is unknown" in text
    assert "~" not in text


def test_a_size_without_orbits_is_bad_input(subcensus, paw):
    run = subcensus("orbits", paw, "-k", 11)
    assert run.status == 2
    assert "3 to 5" in run.err
