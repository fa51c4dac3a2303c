"""Today's service, started on the data folder of each stored format, has lost nothing."""

import json
import shutil

import pytest

from subcensus.records import MAGIC, unpack
from subcensus_app.http.kinds import KINDS
from subcensus_app.store.layout import VERSION
from subcensus_workers.keys import PREFIX
from tests.app.service import exact_counts, serving
from tests.brute_force import arcs_of, brute_census, brute_typed_census, induced_id, occurrences
from tests.jobs.orbits.brute_force import brute_orbits
from tests.stored.contents import (
    ARC_LABELS,
    ARCS,
    EFFECTS,
    FIXTURES,
    GRAPHS,
    JOBS,
    RING,
    ROLES,
    post,
    upload,
)


@pytest.fixture(scope="module", params=FIXTURES, ids=lambda path: path.name)
def fixture(request):
    return request.param


@pytest.fixture(scope="module")
def said(fixture):
    """What the service that wrote the fixture answered."""
    return json.loads((fixture / "answers.json").read_text())


@pytest.fixture(scope="module")
def service(fixture, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    shutil.copytree(fixture / "data", folder / "data")
    with serving(folder, workers=1) as service:
        yield service


def known_to(then, now):
    """`now` without the fields that have been added since `then`."""
    if isinstance(then, dict) and isinstance(now, dict):
        return {name: known_to(then[name], value) for name, value in now.items() if name in then}
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [*map(known_to, then, now)]
    return now


def test_the_present_format_has_a_fixture_with_every_kind_of_job():
    (present,) = (path for path in FIXTURES if path.name == f"version-{VERSION}")
    jobs = json.loads((present / "answers.json").read_text())["jobs"].values()
    assert {job["kind"] for job in jobs if job["status"] == "done"} == set(KINDS)


def test_every_finished_job_reads_as_it_did(service, said):
    assert len(said["jobs"]) >= len(KINDS)
    for name, job in said["jobs"].items():
        history = said["histories"][name]
        assert known_to(job, service.get(job["url"])) == job, name
        assert known_to(history, service.get(f"{job['url']}/history")) == history, name
        assert service.http.get(job["url"], params={"format": "csv"}).text == said["csv"][name]


def test_a_graph_that_is_uploaded_again_has_the_id_that_it_had(service, said):
    assert {name: upload(service, name) for name in said["graphs"]} == {
        name: graph["id"] for name, graph in said["graphs"].items()
    }


def test_stored_and_new_counts_of_a_typed_graph_are_the_true_ones(service, said):
    graph_id = said["graphs"].get("typed", {}).get("id") or upload(service, "typed")
    jobs = [service.run(graph_id=graph_id, k=3, exact=True)]
    jobs += [
        service.get(job["url"]) for name, job in said["jobs"].items() if name == "typed census"
    ]
    for job in jobs:
        assert brute_typed_census(ARCS, ROLES, EFFECTS, 3, True) == {
            (row["shape"], (*row["vertex_types"],), (*row["edge_types"],)): int(row["exact_count"])
            for row in job["classes"]
        }


def test_every_job_is_listed(service, said):
    listed = {job["url"] for job in service.get("/census")["jobs"]}
    assert listed >= {said["waiting"], *(job["url"] for job in said["jobs"].values())}


@pytest.mark.parametrize("name", ["census", "directed census", "motifs"])
def test_stored_counts_are_the_true_ones(service, said, name):
    job, graph = service.get(said["jobs"][name]["url"]), GRAPHS[JOBS[name][1]]
    assert exact_counts(job) == brute_census(graph["edges"], job["k"], graph["directed"])


@pytest.mark.parametrize("name", ["orbits", "directed orbits"])
def test_stored_orbit_counts_are_the_true_ones(service, said, name):
    job, graph = service.get(said["jobs"][name]["url"]), GRAPHS[JOBS[name][1]]
    truth = brute_orbits(graph["edges"], job["k"], graph["directed"]).tolist()
    rows = {row["label"]: row["counts"] for row in job["vertices"]}
    assert rows == dict(zip(graph["labels"], truth, strict=True))


def test_stored_and_new_occurrences_have_the_labels_that_were_uploaded(service, said):
    arcs = arcs_of(ARCS, True)
    loops = [one for one in occurrences(ARCS, 3) if induced_id(one, arcs, True) == "d3-38"]
    truth = sorted(sorted(ARC_LABELS[vertex] for vertex in one) for one in loops)
    assert truth
    new = service.run("find", graph_id=said["graphs"]["arcs"]["id"], **JOBS["find"][2])
    for job in (service.get(said["jobs"]["find"]["url"]), new):
        assert sorted(map(sorted, job["occurrences"])) == truth


def test_a_stored_graph_is_described_as_it_was_and_can_be_counted(service, said):
    for graph in said["graphs"].values():
        assert known_to(graph, service.get(f"/graphs/{graph['id']}")) == graph
    job = service.run(graph_id=said["graphs"]["ring"]["id"], k=5, exact=True)
    assert exact_counts(job) == brute_census(RING, 5, False)


def test_a_job_that_was_waiting_for_a_worker_is_finished(service, said):
    assert exact_counts(service.finish({"url": said["waiting"]})) == brute_census(ARCS, 4, True)


def test_a_repeated_request_still_gives_its_job(service, said):
    graph_ids = {name: graph["id"] for name, graph in said["graphs"].items()}
    assert post(service, graph_ids, "census")["id"] == said["jobs"]["census"]["id"]


def test_every_stored_record_has_a_version(service, said):
    """Both the fixture's records, and those of a job that today's code has finished."""
    service.finish({"url": said["waiting"]})
    records = []
    with service.redis() as redis:
        for key in redis.keys(f"{PREFIX}job:*") + redis.keys(f"{PREFIX}graph:*"):
            if (kind := redis.type(key)) == b"hash":
                description, history = map(json.loads, redis.hmget(key, "description", "history"))
                records += [description, description["options"], history]
            else:
                packed = b"".join(redis.lrange(key, 0, -1)) if kind == b"list" else redis.get(key)
                assert packed.startswith(MAGIC), key
                records.append(unpack(packed))
    assert len(records) >= 4 * len(said["jobs"]) + 2 * len(said["graphs"])
    assert [record for record in records if type(record.get("version")) is not int] == []
