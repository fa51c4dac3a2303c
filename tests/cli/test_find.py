import csv
import io
import time
from types import SimpleNamespace

import numpy as np
import pytest

from subcensus import find
from subcensus.cli.kinds import FIND
from subcensus.cli.streaming import Stream
from tests.brute_force import arcs_of, induced_id, occurrences
from tests.cli.processes import Terminal, started
from tests.shared_data import graph_path, needs_shared


def test_every_occurrence_is_printed_once_on_a_line_of_its_own(subcensus, small):
    edges = np.loadtxt(small, int).tolist()
    arcs = arcs_of(edges, False)
    cycles = [s for s in occurrences(edges, 4) if induced_id(s, arcs, False) == "u4-13260"]
    run = subcensus("find", small, "--class", "4-cycle")
    printed = [sorted(map(int, line.split("\t"))) for line in run.out.splitlines()]
    assert run.status == 0
    assert sorted(printed) == sorted(map(sorted, cycles))
    assert f"{len(cycles)} occurrences of 4-cycle" in run.err
    assert "That is all" in run.err


@needs_shared
def test_ecoli_has_42_feed_forward_loops(subcensus):
    run = subcensus("find", graph_path("ecoli"), "--directed", "--class", "feed-forward-loop")
    assert len(set(run.out.splitlines())) == 42


def test_the_limit_is_kept_and_more_are_announced(subcensus, small):
    run = subcensus("find", small, "--class", "3-path", "--limit", 5)
    assert len(run.out.splitlines()) == 5
    assert "There are more; raise --limit" in run.err
    assert subcensus("find", small, "--class", "3-path", "--limit", 5, "--json").json()["more"]


def test_finding_none_is_an_answer_and_running_out_of_time_is_not(subcensus, paw):
    assert subcensus("find", paw, "--class", "4-clique")[:2] == (0, "")
    late = subcensus("find", paw, "--class", "triangle", "--deadline", "1e-9")
    assert late.status == 1
    assert "may be more" in late.err


@pytest.fixture
def odd_labels(tmp_path):
    (tmp_path / "odd.json").write_text(
        '{"nodes": [{"id": "=1+1"}, {"id": "a\\tb"}, {"id": "\\u001b[2J"}], "links": ['
        '{"source": "=1+1", "target": "a\\tb"}, {"source": "a\\tb", "target": "\\u001b[2J"}]}'
    )
    return tmp_path / "odd.json"


def test_labels_stay_text(subcensus, odd_labels):
    command = ["find", odd_labels, "--class", "3-path"]
    assert set(subcensus(*command).out.strip().split("\t")) == {"=1+1", "a\\tb", "\\x1b[2J"}
    _, row = csv.reader(io.StringIO(subcensus(*command, "--csv").out))
    assert set(row) == {"'=1+1", "a\tb", "\x1b[2J"}
    assert set(*subcensus(*command, "--json").json()["occurrences"]) == {"=1+1", "a\tb", "\x1b[2J"}


def test_csv_on_a_terminal_has_its_escapes_spelled_out(odd_labels):
    command = ["find", odd_labels, "--class", "3-path", "--csv"]
    with Terminal() as terminal, started(*command, stdout=terminal.device):
        terminal.wait_for(r"2J")
    assert "\\x1b[2J" in terminal.shown
    assert "\x1b" not in terminal.shown


@pytest.mark.parametrize("as_csv", [False, True])
def test_rows_are_printed_as_they_come_and_add_up_to_the_answer(monkeypatch, small, as_csv):
    monkeypatch.setattr("sys.stdout", out := io.StringIO())
    found = find(small, "3-path", limit=50)
    stream = Stream(FIND, as_csv=as_csv, outlasts_reader=False)
    overview = found.overview() | {"occurrence_count": 20}
    interim = SimpleNamespace(overview=overview.copy, to_dict=found.to_dict, csv=found.csv)
    while out.getvalue().count("\n") < 20 + as_csv:
        stream.watch(interim)
        time.sleep(0.01)
    assert stream.finish(found)
    plain = "".join("\t".join(map(str, row)) + "\n" for row in found)
    assert out.getvalue() == ("".join(found.csv()) if as_csv else plain)


def test_a_reader_that_leaves_ends_the_search_quietly(large):
    with started("find", large, "--class", "8-path", "--limit", 10**6, "--exact") as process:
        assert len(process.stdout.readline().split("\t")) == 8
        process.stdout.close()
        assert "occurrences" not in process.stderr.read()
        assert process.wait() == 0
