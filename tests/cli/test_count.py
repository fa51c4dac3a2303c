import csv
import dataclasses
import io

import numpy as np
import pytest

import subcensus as library
from subcensus.cli import kinds
from subcensus.options.checked import Options
from tests.brute_force import brute_census


def counts(result):
    found = {row["id"]: int(row["exact_count"]) for row in result["classes"]}
    return {class_id: count for class_id, count in found.items() if count}


@pytest.mark.parametrize("directed", [False, True])
def test_exact_counts_equal_the_brute_force(subcensus, small, directed):
    direction = "--directed" if directed else "--undirected"
    run = subcensus("count", small, "-k", 4, "--exact", direction, "--json")
    assert run.status == 0
    assert counts(run.json()) == brute_census(np.loadtxt(small, int).tolist(), 4, directed)


def test_json_is_the_librarys_result_however_it_is_paged(subcensus, small, monkeypatch):
    monkeypatch.setitem(kinds.COMMANDS, "count", kinds.CENSUS._replace(rows_per_page=4))
    printed = subcensus("count", small, "-k", 5, "--exact", "--seed", 1, "--json").json()
    expected = library.census(small, 5, exact=True, seed=1).to_dict()
    assert printed.keys() == expected.keys()
    for name in ("classes", "total", "graph", "class_count", "seed"):
        assert printed[name] == expected[name]


def test_the_table_names_the_classes_and_what_was_dropped(subcensus, paw):
    run = subcensus("count", paw, "-k", 3)
    graph, total, *table = run.out.splitlines()
    assert (
        graph == "Undirected graph: 4 vertices, 4 edges (dropped 1 self-loop and 1 repeated edge)"
    )
    assert total.startswith("k=3: exactly 3 occurrences; done after ")
    assert table == [
        "",
        "name      id      count  share",
        "3-path    u3-78       2  66.7%",
        "triangle  u3-238      1  33.3%",
    ]
    assert "\r" not in run.err


def test_a_long_table_is_cut_and_says_how_to_get_the_rest(subcensus, small):
    def rows(run):
        return sum(" u6-" in line for line in run.out.splitlines())

    cut = subcensus("count", small, "-k", 6, "--exact")
    assert rows(cut) == 30
    assert "30 most frequent of 112 classes. For all, add --top all" in cut.out
    whole = subcensus("count", small, "-k", 6, "--exact", "--top", "all")
    assert rows(whole) == 112
    assert "For all" not in whole.out


def test_csv_has_a_row_for_each_class_asked_for(subcensus, paw):
    run = subcensus("count", paw, "-k", 4, "--classes", "paw,G8", "--csv")
    rows = csv.DictReader(io.StringIO(run.out))
    assert [(row["name"], row["exact_count"]) for row in rows] == [("paw", "1"), ("4-clique", "0")]


def test_a_graph_smaller_than_k_is_an_exact_census_of_zeros(subcensus, paw):
    run = subcensus("count", paw, "-k", 5)
    assert run.status == 0
    assert "exactly 0 occurrences" in run.out


def test_every_option_of_a_census_has_a_flag(subcensus):
    usage = subcensus("count", "--help").out
    for field in dataclasses.fields(Options):
        name = "classes" if field.name == "patterns" else field.name  # which holds its typed part
        name = "disconnected" if name == "connected" else name
        assert f"-{name.replace('_', '-')} " in usage


def test_a_seed_and_a_fixed_fraction_give_the_same_numbers_on_any_workers(subcensus, large):
    sampled = ["--method", "esu", "--scheme", "high", "--fraction", "1%", "--max-tasks", 5]
    one, two = (
        subcensus("count", large, "-k", 4, *sampled, "--seed", 7, "--workers", n, "--json").json()
        for n in (1, 2)
    )
    assert one["stop_reason"] == "max_tasks"
    assert not one["exact"]
    for first, second in zip(one["classes"], two["classes"], strict=True):
        assert first["estimate"] == pytest.approx(second["estimate"])


def test_settings_come_from_the_environment_unless_a_flag_is_given(subcensus, paw, monkeypatch):
    monkeypatch.setenv("SUBCENSUS_SEED", "5")
    monkeypatch.setenv("SUBCENSUS_CONFIDENCE", "90%")
    result = subcensus("count", paw, "-k", 3, "--seed", 6, "--json").json()
    assert (result["seed"], result["confidence"]) == (6, 0.9)


def test_a_stop_rule_on_the_command_line_replaces_those_of_the_environment(
    subcensus, small, monkeypatch
):
    monkeypatch.setenv("SUBCENSUS_DEADLINE", "1e-9")
    assert subcensus("count", small, "-k", 5).status == 1
    assert subcensus("count", small, "-k", 5, "--exact").status == 0


def test_a_deadline_too_short_for_any_task_fails_and_invents_nothing(subcensus, large):
    run = subcensus("count", large, "-k", 6, "--deadline", "1e-9", "--json")
    assert run.status == 1
    assert run.json()["total"]["estimate"] is None
    assert "Allow more time" in run.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "required: -k"),
        ("-k 2", "from 3 to 10"),
        ("-k 9 --directed", "from 3 to 8"),
        ("-k five", "k is 'five'"),
        ("-k 3 --deadline 0", "above zero"),
        ("-k 3 --deadline -5", "above zero"),
        ("-k 3 --deadline nan", "above zero"),
        ("-k 3 --deadline 2001-01-01T00:00:00Z", "passed"),
        ("-k 3 --precision 150%", "below 1"),
        ("-k 3 --exact --precision 1%", "exclude each other"),
        ("-k 3 --method guess", "choose from auto"),
        ("-k 3 --classes triangel", "did you mean triangle"),
        ("-k 3 --workers 0", "workers is 0"),
        ("-k 3 --top 0", "1 or more"),
        ("-k 3 --directed --undirected", "not allowed with"),
        ("-k 3 --dead 5", "unrecognized arguments: --dead"),
        ("-k 3 --server ftp://127.0.0.1", "needs an address"),
    ],
)
def test_a_bad_option_exits_with_2_and_the_cause(subcensus, paw, options, cause):
    run = subcensus("count", paw, *options.split())
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_a_bad_option_is_refused_before_the_graph_is_read(subcensus, tmp_path):
    assert "deadline" in subcensus("count", tmp_path / "absent", "-k", 3, "--deadline", 0).err


def test_a_malformed_line_is_named_by_its_number(subcensus, tmp_path):
    (tmp_path / "bad.txt").write_text("1 2\n2 3\n3 4\n5\n6 7\n")
    run = subcensus("count", tmp_path / "bad.txt", "-k", 3)
    assert run.status == 2
    assert "line 4" in run.err.lower()


def test_a_missing_file_is_named_with_its_escapes_spelled_out(subcensus, tmp_path):
    run = subcensus("count", tmp_path / "no\x1b[2Jne.txt", "-k", 3)
    assert run.status == 2
    assert "no\\x1b[2Jne.txt" in run.err
    assert "\x1b" not in run.err


def test_info_shows_how_the_file_was_read(subcensus, paw):
    lines = subcensus("info", paw, "--directed").out.splitlines()
    assert lines[0] == "format     edges"
    assert lines[1].startswith("direction  directed (")
    assert lines[2:5] == [
        "vertices   4",
        "arcs       4",
        "dropped    1 self-loop and 1 repeated edge",
    ]
    assert subcensus("info", paw, "--json").json() == library.read_graph(paw).summary().describe()


def test_format_and_columns_reach_the_reader(subcensus, tmp_path):
    (tmp_path / "log.txt").write_text("day,from,to\n1,a,b\n1,b,c\n2,c,a\n")
    options = ["--format", "edges", "--columns", "from,to"]
    result = subcensus("count", tmp_path / "log.txt", "-k", 3, *options, "--json").json()
    assert counts(result) == {"u3-238": 1}
    assert subcensus("info", tmp_path / "log.txt", "--format", "graphml").status == 2


def test_the_flags_that_warnings_name_settle_them_and_info_shows_the_first_edges(
    subcensus, tmp_path
):
    path = tmp_path / "ratings.csv"
    path.write_text("user,item,score\n1,2,5\n1,x,0\n2,X,1\n2,2,4\n")
    doubts = subcensus("info", path).err
    for named in ("--two-mode", "--ignore-case", "weight to score"):
        assert named in doubts
    flags = ["--two-mode", "--ignore-case", "--weight", "score", "--min-weight", "1", "--header"]
    info = subcensus("info", path, *flags)
    assert "first      user 1 -- item 2\n           user 2 -- item x\n" in info.out
    assert "warning" not in info.err
    assert counts(subcensus("count", path, "-k", 3, *flags, "--json").json()) == {
        "u3-78:item.user.user:": 1,
        "u3-78:user.item.item:": 1,
    }
    assert subcensus("info", path, "--min-weight", "much").status == 2


def test_non_induced_counts_and_all_triads_say_what_they_are(subcensus, paw):
    assert (
        "exactly 6 non-induced occurrences" in subcensus("count", paw, "-k", 3, "--non-induced").out
    )
    rows = subcensus("count", paw, "-k", 3, "--disconnected", "--csv").out
    counts = [(row["name"], row["exact_count"]) for row in csv.DictReader(io.StringIO(rows))]
    assert counts == [("empty", "0"), ("single-edge", "1"), ("3-path", "2"), ("triangle", "1")]
