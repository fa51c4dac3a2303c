import shutil

import pytest

from tests.app.dashboard.visit import PATIENCE_MS, Visit
from tests.app.service import PATIENCE, until

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")


# Playwright runs an event loop in this thread, which tests elsewhere must not find there.
@pytest.fixture(scope="package")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if program is None:
        pytest.skip(f"there is no browser on PATH: install one of {', '.join(_BROWSERS)}")
    playwright.expect.set_options(timeout=PATIENCE_MS)
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, service):
    """A fresh tab on the shared service. A test fails if it logs an error or asks another site."""
    until(service.workers, PATIENCE, "a worker")
    with Visit(browser, service) as visit:
        yield visit
