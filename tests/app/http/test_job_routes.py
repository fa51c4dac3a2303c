import csv
import gzip
import io
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

import subcensus
from subcensus_app.http import responses
from tests.app.service import edge_text, exact_counts, until
from tests.app.workloads import ENDLESS, HUBS, SAMPLED
from tests.brute_force import brute_census
from tests.graphs import random_edges
from tests.shared_data import graph_path, needs_shared, reference

TRIANGLE = {"edges": [["a", "b"], ["b", "c"], ["c", "a"]]}


def conforms(model, document):
    """The model has every field of the document, and the document every field of the model."""
    return model.model_validate(document, extra="forbid")


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("way", ["json", "form", "stored"])
def test_exact_counts_equal_a_brute_force_however_the_graph_is_sent(service, way, directed):
    edges, options = random_edges(14, 40, seed=3), {"k": 5, "exact": True}
    if way == "json":
        job = service.start(graph={"edges": edges, "directed": directed}, **options)
    elif way == "stored":
        job = service.start(graph_id=service.upload(edges, directed=directed), **options)
    else:
        files = {"graph": ("edges.txt.gz", gzip.compress(edge_text(edges)))}
        fields = options | {"directed": directed, "deadline": ""}
        job = service.http.post("/census", files=files, data=fields).json()
    job = service.finish(job)
    assert (job["status"], job["stop_reason"], job["exact"]) == ("done", "exact", True)
    assert exact_counts(job) == brute_census(edges, 5, directed)


@needs_shared
def test_a_posted_file_gives_all_classes_near_the_truth(service):
    with graph_path("brightkite").open("rb") as file:
        fields = {"k": 5, "method": "trees", "precision": "5%", "seed": 1}
        job = service.finish(
            service.http.post("/census", files={"graph": file}, data=fields).json()
        )
    truth = reference("brightkite", 5)["counts"]
    assert (job["filename"], job["class_count"]) == ("brightkite.txt.gz", 21)
    # Twice the 95% interval is four standard errors: a false alarm in under 1 run in 100.
    assert all(abs(c["estimate"] / int(truth[c["id"]]) - 1) < 0.1 for c in job["classes"])


def test_posting_answers_202_with_the_job_and_where_to_find_it(service):
    response = service.http.post("/census", json={"graph": TRIANGLE, "k": 3, "classes": "triangle"})
    job = conforms(responses.Census, response.json())
    assert (response.status_code, response.headers["Location"]) == (202, f"/census/{job.id}")
    assert job.options["classes"] == ["u3-238"]
    assert (job.deadline_at - job.created_at).total_seconds() == pytest.approx(10, abs=0.002)
    ended = service.finish(response.json())
    conforms(responses.Census, ended)
    status = conforms(responses.CensusStatus, service.status(ended))
    assert status.total.estimate == 1


def test_the_same_seed_gives_the_numbers_of_the_library(service, hubs):
    options = {"k": 5, "method": "esu", "scheme": "medium", "fraction": 0.01}
    options |= {"max_tasks": 12, "seed": 5}
    job = service.run(graph_id=hubs, **options)
    assert job["stop_reason"] == "max_tasks"
    assert (
        job["classes"]
        == subcensus.census(edge_text(HUBS), workers=1, **options).to_dict()["classes"]
    )


@pytest.mark.parametrize("edges", [[], [[1, 1]], [[1, 2], [2, 3]]])
def test_a_graph_with_fewer_than_k_vertices_is_an_exact_census_of_zeros(service, edges):
    job = service.run(graph={"edges": edges}, k=4)
    assert job["exact"]
    assert [one["exact_count"] for one in job["classes"]] == ["0"] * 6


def test_a_deadline_too_short_for_any_task_says_so_and_invents_nothing(service, hubs):
    job = service.run(graph_id=hubs, k=6, deadline=1e-6)
    assert (job["status"], job["total"]["estimate"], job["classes"]) == ("done", None, [])
    assert "No task finished" in job["warnings"][0]


def test_a_deadline_may_be_a_time_of_day(service, hubs):
    moment = datetime.now(UTC) + timedelta(seconds=2)
    job = service.run(graph_id=hubs, **ENDLESS | {"deadline": moment.isoformat()})
    assert job["stop_reason"] == "deadline"
    assert abs(datetime.fromisoformat(job["deadline_at"]) - moment) < timedelta(seconds=1)


def test_pages_and_csv_hold_the_same_rows_in_the_same_order(service):
    graph = {"edges": random_edges(20, 110, seed=1), "directed": True}
    job = service.run(graph=graph, k=6, exact=True)
    count, whole = job["class_count"], service.get(job["url"], limit=10**9)
    ids = [one["id"] for one in whole["classes"]]
    assert count > 12_000, "the answer must be large enough to be sent in several parts"
    assert len(ids) == len(set(ids)) == count
    assert job["classes"] == whole["classes"][:1000]
    assert service.get(job["url"], limit=7, offset=1500)["classes"] == whole["classes"][1500:1507]
    assert service.get(job["url"], limit=0)["classes"] == []
    assert service.get(job["url"], offset=count)["classes"] == []
    table = service.http.get(job["url"], params={"format": "csv"})
    assert table.headers["Content-Type"].startswith("text/csv")
    assert [row["id"] for row in csv.DictReader(io.StringIO(table.text))] == ids


def test_events_show_the_estimates_tightening_and_end_with_the_answer(service, hubs):
    job, seen = service.start(graph_id=hubs, **SAMPLED), []
    with service.http.stream("GET", f"{job['url']}/events", params={"limit": 1}) as stream:
        assert stream.headers["Content-Type"].startswith("text/event-stream")
        for line in stream.iter_lines():
            if line.startswith("data: ") and (event := json.loads(line[6:]))["total"]["high"]:
                seen.append(event)
                widths = [one["total"]["high"] - one["total"]["low"] for one in seen]
                if len(seen) > 3 and widths[-1] < 0.8 * widths[0]:
                    service.http.post(f"{job['url']}/cancel")
    assert [one["status"] for one in seen] == ["running"] * (len(seen) - 1) + ["cancelled"]
    assert seen[-1] == service.get(job["url"], limit=1)


def test_cancelling_keeps_the_answer_and_the_history_and_frees_the_workers(service, hubs):
    job = service.start(graph_id=hubs, **SAMPLED)
    service.await_tasks(job, 6)
    assert service.get(job["url"], wait=0.05)["status"] == "running"
    stopped = service.http.post(f"{job['url']}/cancel").json()
    assert (stopped["status"], stopped["stop_reason"]) == ("cancelled", "cancelled")
    assert stopped["total"]["estimate"] > 0
    assert service.http.post(f"{job['url']}/cancel").json() == stopped
    history = conforms(responses.History, service.get(f"{job['url']}/history"))
    leader = stopped["classes"][0]
    assert history.estimates[-1].classes[leader["id"]].estimate == leader["estimate"]
    assert len(history.tasks) >= 6
    until(lambda: not service.workers("busy"))


def test_a_deleted_job_stops_and_leaves_nothing(service, hubs):
    job = service.start(graph_id=hubs, **ENDLESS)
    service.await_tasks(job, 1)
    assert service.http.delete(job["url"]).status_code == 204
    for path in ("", "/status", "/history", "/events"):
        assert service.http.get(job["url"] + path).status_code == 404
    assert service.http.delete(job["url"]).status_code == 404
    until(lambda: not service.workers("busy") and not service.redis().keys(f"*{job['id']}*"))


def test_jobs_are_listed_newest_first(service, hubs):
    jobs = [service.run(graph_id=hubs, k=3) for _ in range(3)]
    listed = service.get("/census", limit=2, offset=1)
    assert listed["jobs"] == [service.status(job) for job in jobs[1::-1]]
    assert (listed["jobs"][0]["kind"], listed["jobs"][0]["filename"]) == ("census", "hubs.txt")
    assert service.get("/census", limit=0) == {**listed, "limit": 0, "offset": 0, "jobs": []}


def test_a_repeated_request_with_one_idempotency_key_makes_one_job(service):
    def post(k):
        body = {"graph": TRIANGLE, "k": k}
        return service.http.post("/census", json=body, headers={"Idempotency-Key": "once"})

    before = service.get("/census")["total"]
    with ThreadPoolExecutor(6) as clients:
        ids = {response.json()["id"] for response in clients.map(post, [3] * 6)}
    assert len(ids) == 1
    assert service.get("/census")["total"] == before + 1
    other = post(4)
    assert (other.status_code, other.json()["field"]) == (422, "Idempotency-Key")
    service.http.delete(f"/census/{ids.pop()}")
    assert service.finish(post(4).json())["k"] == 4
