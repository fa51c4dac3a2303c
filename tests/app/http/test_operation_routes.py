from prometheus_client.parser import text_string_to_metric_families

from subcensus_app.http import responses
from tests.app.service import until
from tests.app.workloads import ENDLESS


def samples(service):
    families = text_string_to_metric_families(service.http.get("/metrics").text)
    rows = (sample for family in families for sample in family.samples)
    return {(row.name, *sorted(row.labels.values())): row.value for row in rows}


def test_a_service_with_workers_is_alive_and_ready(service):
    until(lambda: service.http.get("/readyz").is_success)
    assert service.get("/healthz")["status"] == "ok"


def test_a_job_alone_is_seen_on_every_worker(service, hubs):
    job = service.start(graph_id=hubs, **ENDLESS)
    until(lambda: [one["job_id"] for one in service.workers("busy")] == [job["id"]] * 2)
    responses.WorkerList.model_validate(service.get("/workers"), extra="forbid")
    assert samples(service)["subcensus_jobs_live",] == 1


def test_metrics_count_jobs_and_name_routes_not_ids(service, hubs):
    ended = ("subcensus_jobs_ended_total", "census", "done")
    before = samples(service).get(ended, 0)
    job = service.run(graph_id=hubs, k=3)
    until(lambda: samples(service).get(ended) == before + 1)
    assert samples(service)["subcensus_http_request_seconds_count", "/census/{id}", "200", "GET"]
    assert job["id"] not in service.http.get("/metrics").text
