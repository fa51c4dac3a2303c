import pytest

from tests.app.service import serving


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("service"), workers=1) as service:
        yield service
