import pytest

from tests.app.service import serving
from tests.app.workloads import HUBS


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
