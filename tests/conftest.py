import pytest
from hypothesis import HealthCheck, settings

from tests.app.service import serving
from tests.app.workloads import HUBS

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def short_steps(monkeypatch):
    """ESU's steps end after a fixed and tiny amount of work, so that small graphs overrun."""
    monkeypatch.setattr("subcensus.methods.esu.counter._STEP_SECONDS", 0.0)
    monkeypatch.setattr("subcensus.methods.esu.counter._FIRST_QUOTA", 3000)
    monkeypatch.setattr("subcensus.methods.esu.counter._LEAST_QUOTA", 3000)


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One service with two workers. Tests that share it leave no job running."""
    with serving(tmp_path_factory.mktemp("service")) as service:
        yield service


@pytest.fixture
def hubs(service):
    """The id of the graph HUBS. Jobs that are still running on it afterwards are deleted."""
    graph_id = service.upload(HUBS, filename="hubs.txt")
    yield graph_id
    for job in service.get("/census", limit=100)["jobs"]:
        if not job["finished_at"]:
            service.http.delete(job["url"])


@pytest.fixture
def without_formulas(monkeypatch):
    """So k=5, which is quick to test, stands for the sizes that have none."""
    monkeypatch.setattr("subcensus.jobs.census.methods.covers", lambda *_: False)
