import errno
import json
import os

import pytest

from subcensus.cli import local, running


@pytest.mark.parametrize(
    ("name", "start"), [("r.json", "{"), ("r.CSV", "id,name,"), ("r.html", "<!doctype html")]
)
def test_the_suffix_chooses_what_is_written(subcensus, paw, tmp_path, name, start):
    run = subcensus("count", paw, "-k", 3, "-o", tmp_path / name)
    text = (tmp_path / name).read_text()
    assert run.status == 0
    assert text.lower().startswith(start)
    assert "triangle" in text
    assert "triangle" in run.out
    assert {path.name for path in tmp_path.iterdir()} == {name, paw.name}


def test_the_file_has_every_row_though_the_table_is_cut(subcensus, small, tmp_path):
    subcensus("count", small, "-k", 6, "--exact", "--top", 1, "-o", tmp_path / "r.json")
    assert len(json.loads((tmp_path / "r.json").read_text())["classes"]) == 112


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("absent/r.json", "No such file"),
        ("r.xlsx", "must end in one of .json"),
        ("folder.json", "is a folder"),
        ("graph.csv", "is the graph"),
        ("link.csv", "is the graph"),
    ],
)
def test_a_file_that_cannot_be_written_is_refused_before_any_work(
    subcensus, tmp_path, monkeypatch, name, cause
):
    monkeypatch.setattr(local, "read", lambda *_: pytest.fail("the graph was read"))
    (tmp_path / "folder.json").mkdir()
    (tmp_path / "graph.csv").write_text("1,2\n2,3\n")
    (tmp_path / "link.csv").symlink_to("graph.csv")
    run = subcensus("count", tmp_path / "graph.csv", "-k", 3, "-o", tmp_path / name)
    assert run.status == 2
    assert cause in run.err


@pytest.mark.parametrize(("options", "status"), [("--classes nothing", 2), ("--deadline 1e-9", 1)])
def test_a_run_without_an_answer_leaves_the_old_file(subcensus, small, tmp_path, options, status):
    (tmp_path / "r.json").write_text("earlier")
    run = subcensus("count", small, "-k", 5, *options.split(), "-o", tmp_path / "r.json")
    assert run.status == status
    assert (tmp_path / "r.json").read_text() == "earlier"


def test_a_disk_that_fills_loses_neither_the_old_file_nor_the_answer(
    subcensus, paw, tmp_path, monkeypatch
):
    render = running.render

    def fills_on_csv(kind, reply, suffix, title):
        yield from render(kind, reply, suffix, title)
        if suffix == ".csv":
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(running, "render", fills_on_csv)
    (tmp_path / "r.csv").write_text("earlier")
    run = subcensus("count", paw, "-k", 3, "-o", tmp_path / "r.csv")
    assert run.status == 1
    assert "No space left" in run.err
    assert run.json()["total"]["estimate"] == 3
    assert (tmp_path / "r.csv").read_text() == "earlier"
    assert {path.name for path in tmp_path.iterdir()} == {"r.csv", paw.name}


def test_replacing_a_file_keeps_its_mode_and_the_links_to_it(subcensus, paw, tmp_path):
    (tmp_path / "private.json").touch(0o600)
    (tmp_path / "latest.json").symlink_to("private.json")
    subcensus("count", paw, "-k", 3, "-o", tmp_path / "latest.json")
    assert (tmp_path / "latest.json").is_symlink()
    assert (tmp_path / "private.json").stat().st_mode & 0o777 == 0o600
    assert json.loads((tmp_path / "private.json").read_text())["k"] == 3
