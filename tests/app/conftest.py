import pytest

from tests.app.service import serving


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One service with two workers. Tests that share it leave no job running."""
    with serving(tmp_path_factory.mktemp("service")) as service:
        yield service
