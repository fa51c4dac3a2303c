import json
import re
import signal
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from subcensus.cli import kinds, remote
from tests.app.service import free_port, serving
from tests.cli.processes import Terminal, finished, started


def without_times(text):
    return re.sub(r"(after|in) [\d.]+ m?s", "", text)


@pytest.mark.parametrize(
    "command",
    [
        "count -k 6 --exact --method esu",
        "count -k 6 --exact --method esu --csv",
        "count -k 3 --directed --classes ffl,030C --exact",
        "motifs -k 3 --directed --random 50 --no-keep-mutual --seed 1",
        "orbits -k 4 --exact",
        "orbits -k 4 --exact --csv",
        "orbits -k 4 --exact --edges --non-induced",
        "orbits -k 4 --edges --draws 20 --seed 1 --csv",
        "find --class 4-cycle --exact",
        "find --class 3-path --limit 7 --exact --csv",
    ],
)
def test_a_servers_answer_prints_as_a_local_one(subcensus, service, small, command):
    name, *options = command.split()
    here = subcensus(name, small, *options)
    there = subcensus(name, small, *options, "--server", service.url)
    assert there.status == 0
    assert without_times(there.out) == without_times(here.out)


def test_a_reader_that_leaves_leaves_no_search_running(service, large):
    find = ["find", large, "--class", "8-path", "--limit", 10**6, "--exact"]
    with started(*find, "--server", service.url) as process:
        assert len(process.stdout.readline().split("\t")) == 8
        process.stdout.close()
        assert process.wait() == 0
    newest = service.get("/census")["jobs"][0]
    assert service.status(newest)["status"] in ("cancelled", "done")


def test_every_page_of_rows_is_fetched(subcensus, service, small, monkeypatch):
    count = ["count", small, "-k", 5, "--directed", "--exact", "--method", "esu", "--json"]
    here = subcensus(*count).json()
    monkeypatch.setitem(kinds.COMMANDS, "count", kinds.CENSUS._replace(rows_per_page=100))
    monkeypatch.setenv("SUBCENSUS_SERVER", f"{service.url}/")
    there = subcensus(*count).json()
    assert there["id"]
    assert len(there["classes"]) > 200
    assert there["classes"] == here["classes"]


def test_standard_input_is_uploaded(service):
    count = ["count", "-", "-k", 3, "--json", "--server", service.url]
    status, out, _ = finished(*count, text="a b\nb c\nc a\n")
    assert status == 0
    assert json.loads(out)["classes"][0]["name"] == "triangle"


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("1 2\n2 3\n", "-k 11", "from 3 to 10"),
        ("1 2\n2 3\n", "-k 3 --deadline 0", "above zero"),
        ("1 2\n2 3\n", "-k 3 --classes triangel", "did you mean triangle"),
        ("1 2\n2 3\n3 4\n5\n6 7\n", "-k 3", "line 4"),
    ],
)
def test_a_problem_document_becomes_a_message(subcensus, service, tmp_path, text, options, cause):
    (tmp_path / "g.txt").write_text(text)
    run = subcensus("count", tmp_path / "g.txt", *options.split(), "--server", service.url)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err.lower()


def test_ctrl_c_cancels_the_job_and_prints_the_answer_so_far(service, large):
    options = ["-k", 7, "--deadline", "10m", "--json"]
    count = ["count", large, *options, "--server", service.url]
    with Terminal() as terminal, started(*count, stderr=terminal.device) as process:
        terminal.wait_for(r"left  total \d")
        process.send_signal(signal.SIGINT)
        job = json.loads(process.communicate()[0])
    assert process.returncode == 130
    assert job["total"]["estimate"] > 0
    assert service.status(job)["status"] == "cancelled"


def test_the_token_comes_from_the_environment(subcensus, paw, tmp_path, monkeypatch):
    token = "a-token-long-enough-for-any-rule"
    with serving(tmp_path, api_token=token, workers=1) as guarded:
        count = ["count", paw, "-k", 3, "--server", guarded.url]
        refused = subcensus(*count)
        monkeypatch.setenv("SUBCENSUS_API_TOKEN", token)
        assert subcensus(*count).status == 0
    assert refused.status == 1
    assert "needs a token" in refused.err


def test_a_server_that_is_not_there_is_a_failure_that_names_it(subcensus, paw):
    address = f"127.0.0.1:{free_port()}"
    run = subcensus("count", paw, "-k", 3, "--server", address)
    assert run.status == 1
    assert f"no answer from http://{address}" in run.err


@contextmanager
def scripted(*replies):
    """The address of a server that gives these statuses and bodies in turn, then the last."""
    waiting = list(replies)

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, body, *missing = waiting.pop(0) if len(waiting) > 1 else waiting[0]
            data = (body if isinstance(body, str) else json.dumps(body)).encode()
            self.send_response(status)
            self.send_header("Content-Length", str(len(data) + sum(missing)))
            self.end_headers()
            self.wfile.write(data)

        do_GET = do_POST = answer

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


STARTED = [(201, {"id": "graph"}), (202, {"id": "job", "status": "running"})]
TOTAL = {"estimate": 3, "low": 3, "high": 3}
DONE = {"id": "job", "status": "done", "total": TOTAL, "warnings": [], "classes": []}


@pytest.mark.parametrize(
    ("replies", "message"),
    [
        ([(200, "<html>")], "does not answer as a subcensus server"),
        ([(500, "<html>")], "answered 500"),
        ([*STARTED, (200, {"id": "job", "status": "failed", "error": "why"})], "server: why"),
        ([*STARTED, (503, "")], "/census/job"),
        ([*STARTED, (200, DONE), (200, "id,name\r\n", 100)], "no answer from"),
    ],
)
def test_a_server_that_fails_gives_status_1_and_no_file(
    subcensus, paw, tmp_path, monkeypatch, replies, message
):
    monkeypatch.setattr(remote, "_OUTAGE", 0)
    with scripted(*replies) as url:
        run = subcensus("count", paw, "-k", 3, "--server", url, "-o", tmp_path / "r.csv")
    assert run.status == 1
    assert message in run.err
    assert list(tmp_path.iterdir()) == [paw]


def test_a_job_is_followed_through_a_short_outage(subcensus, paw):
    with scripted(*STARTED, (502, "<html>"), (200, DONE)) as url:
        run = subcensus("count", paw, "-k", 3, "--server", url, "--json")
    assert (run.status, run.json()) == (0, DONE)


def test_a_table_of_types_is_sent_with_the_graph(subcensus, service, paw, tmp_path):
    (table := tmp_path / "kinds").write_text("ann,x\nbo,y\ncy,y\ndi,x")
    count = ["count", paw, "-k", 3, "--exact", "--vertex-types", table, "--json"]
    here, there = subcensus(*count).json(), subcensus(*count, "--server", service.url).json()
    assert here["vertex_types"] == ["x", "y"]
    assert [row["id"] for row in there["classes"]] == [row["id"] for row in here["classes"]]
    absent = subcensus(*count, "--vertex-types", "absent.csv", "--server", service.url)
    assert "cannot read absent.csv" in absent.err
