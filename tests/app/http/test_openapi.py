import dataclasses
import re
import subprocess
import sys

import pytest

from subcensus import InputError
from subcensus.jobs import kinds as jobs
from subcensus_app.http.kinds import KINDS
from subcensus_app.http.openapi import job_body
from tests.app.service import serving


def test_every_kind_of_job_has_routes():
    assert KINDS.keys() == jobs.KINDS.keys()


@pytest.mark.parametrize("kind", KINDS)
def test_the_described_options_are_those_that_the_library_takes(kind):
    example = {name: value for name, value in KINDS[kind].example.items() if "graph" not in name}
    stored = [field.name for field in dataclasses.fields(jobs.parse_options(kind, example, False))]

    described = job_body(KINDS[kind])["requestBody"]["content"]["application/json"]["schema"]
    described = described["properties"]

    def takes(name):
        try:
            jobs.parse_options(kind, example | {name: "?"}, False)
        except InputError as error:
            return "the options are" not in str(error) and "not an option" not in str(error)

    sources = {"graph", "graph_id", "graphs", "graph_ids"}
    assert described.keys() - sources == set(filter(takes, [*stored, "class"]))


@pytest.mark.parametrize("kind", KINDS)
def test_the_example_of_each_kind_runs_and_its_answer_is_as_described(service, kind):
    body = service.get("/openapi.json")["paths"][f"/{kind}"]["post"]["requestBody"]
    job = service.run(kind, **body["content"]["application/json"]["example"])
    assert job["status"] == "done"
    assert job[KINDS[kind].rows]
    KINDS[kind].answer.model_validate(job, extra="forbid")
    KINDS[kind].status.model_validate(service.status(job), extra="forbid")


def test_every_reference_in_the_document_leads_somewhere(service):
    response = service.http.get("/openapi.json")
    named = set(re.findall(r"#/components/schemas/(\w+)", response.text))
    assert "Problem" in named
    assert named <= response.json()["components"]["schemas"].keys()


def test_the_docs_page_loads_everything_from_the_service(service):
    links = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    files = [link for link in links if not link.startswith("data:")]
    assert len(files) == 2
    assert all(link.startswith("/") and service.http.get(link).is_success for link in files)


@pytest.mark.parametrize("examples", [3, pytest.param(100, marks=pytest.mark.slow)])
@pytest.mark.timeout(1800)
def test_schemathesis_finds_no_server_error_and_no_undescribed_answer(tmp_path, examples):
    pytest.importorskip("schemathesis")
    checks = "not_a_server_error,response_schema_conformance,content_type_conformance"
    with serving(tmp_path, workers=1, max_jobs=4, result_retention=60) as service:
        # A stream lasts as long as its job, and a generated job may have a deadline of years.
        options = ["--checks", checks, "--exclude-path-regex", "/events$", "--no-color"]
        options += ["--max-examples", str(examples), "--seed", "1", "--request-timeout", "120"]
        options += ["--suppress-health-check", "all", "--generation-database", "none"]
        options += ["--phases", "examples,fuzzing,stateful" + ",coverage" * (examples > 3)]
        (tmp_path / "schemathesis.toml").write_text('[parameters]\n"query.wait" = 0.01\n')
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"]
        run = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        assert "Traceback" not in service.log()
        print(run.stdout[-1500:])
