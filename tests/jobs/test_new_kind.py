"""The kind of job that docs/contributing.md shows, registered as that page says."""

import os
from math import comb

import pytest

from subcensus import jobs
from subcensus.jobs.kinds import KINDS, run_on_threads
from subcensus.jobs.routines import ROUTINES
from subcensus_app.jobs.admission import admit
from subcensus_app.service import Service
from subcensus_app.settings import Settings
from subcensus_app.store.graphs import Upload
from tests.app.service import COMMAND, PATIENCE, ROOT, RedisServer, until, worker
from tests.graphs import graph_of, hub_edges
from tests.simulation import simulated
from tests.test_docs import blocks

EDGES = {tuple(sorted(edge)) for edge in hub_edges(3000, 9000, 1) if edge[0] != edge[1]}
GRAPH = graph_of(sorted(EDGES))
WORKER = """
import subcensus.jobs
subcensus.jobs.__path__.append({folder!r})
from subcensus.jobs.routines import ROUTINES
ROUTINES.modules["stars"] = "subcensus.jobs.stars"
from subcensus.cli.main import main
main()
"""


@pytest.fixture(scope="module")
def truth():
    ends = [end for edge in EDGES for end in edge]
    return sum(comb(ends.count(vertex), 3) for vertex in set(ends))


@pytest.fixture(autouse=True)
def _registered(tmp_path, monkeypatch):
    (text,) = blocks(ROOT / "docs" / "contributing.md", "python")
    (tmp_path / "stars.py").write_text(text)
    monkeypatch.setattr(jobs, "__path__", [*jobs.__path__, os.fspath(tmp_path)])
    monkeypatch.setitem(KINDS, "stars", "subcensus.jobs.stars")
    monkeypatch.setitem(ROUTINES.modules, "stars", "subcensus.jobs.stars")


def test_it_runs_on_threads(truth):
    answer = run_on_threads("stars", GRAPH, {"k": 4, "exact": True}, workers=3)
    assert (answer.stop_reason, answer.to_dict()["stars"]) == ("exact", truth)
    assert "".join(answer.csv()).split() == ["stars", str(truth)]


def test_it_keeps_a_deadline(truth):
    answer = simulated("stars", GRAPH, k=4, deadline=1)
    assert (answer.stop_reason, answer.exact, answer.elapsed <= 1.001) == ("deadline", False, True)
    assert 0 < answer.stars < truth


def test_it_runs_on_rq_and_its_answer_is_stored(tmp_path, truth):
    command = [COMMAND[0], "-c", WORKER.format(folder=os.fspath(tmp_path))]
    with RedisServer(tmp_path) as redis, worker(tmp_path, redis.url, 2, command):
        service = Service(Settings.read({}), redis.url)
        service.runner.start()
        try:
            upload = Upload.of(GRAPH, None)
            job_id = admit(service, "stars", upload, {"k": 4, "exact": True}, None).state.id
            until(lambda: service.jobs.state(job_id).finished, PATIENCE)
            _, answer = service.jobs.answer(job_id)
        finally:
            service.runner.stop()
            service.redis.close()
    assert (answer.status, answer.exact, answer.stars) == ("done", True, truth)
    assert answer.tasks["done"] > 1
