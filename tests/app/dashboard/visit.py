"""A browser tab on the dashboard, and what a user does there."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.app.service import edge_text

expect = pytest.importorskip("playwright.sync_api").expect

PATIENCE_MS = 60_000
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class Visit:
    def __init__(self, browser, service):
        self.service = service
        self.context = browser.new_context(viewport={"width": 1280, "height": 900}, locale="en-GB")
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()
        self._errors, self._requests, self._expected = [], [], []
        self.page.on("console", lambda line: self._errors.append(line.text))
        self.page.on("pageerror", lambda error: self._errors.append(str(error)))
        self.page.on("request", lambda request: self._requests.append(request.url))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()
        for job in self.service.get("/census")["jobs"]:
            if not job["finished_at"]:
                self.service.http.post(f"{job['url']}/cancel")
        refusals = [f"Failed to load resource: .*{cause}" for cause in self._expected]
        assert [e for e in self._errors if not any(re.match(r, e) for r in refusals)] == []
        own = (f"{self.service.url}/", f"blob:{self.service.url}/", "file:")
        assert [url for url in self._requests if not url.startswith(own)] == []

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def allow_failed_requests(self, *causes):
        """Chromium itself logs every request that fails; no page can keep it from that."""
        self._expected += causes

    def open(self, job=None):
        self.page.goto(f"{self.service.url}/" + (f"#job={job['id']}" if job else ""))
        if job:
            expect(self["#job"]).to_be_visible()

    def choose(self, graph, name="edges.txt"):
        content = graph if isinstance(graph, bytes) else edge_text(graph)
        self["#file"].set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def start(self, k, **fields):
        self.page.get_by_role("radio", name=str(k), exact=True).check()
        for name, value in fields.items():
            self[f"#{name}"].fill(value)
        self["#start"].click()

    def await_status(self, status):
        """The open job, as the API gives it."""
        expect(self["#job-status"]).to_have_text(status)
        (job_id,) = parse_qs(urlsplit(self.page.url).fragment)["job"]
        return self.service.get(f"/census/{job_id}", limit=10**6)

    def column(self, name):
        """The text of each cell, by the id of its class."""
        read = "cells => cells.map(cell => [cell.parentNode.dataset.id, cell.textContent])"
        return dict(self[f"#table-body [data-id={name}]"].evaluate_all(read))

    def figure(self, name):
        return self[f"#figures [data-id='{name}'] dd"].first

    def await_drawings(self):
        self["img:visible"].evaluate_all("images => Promise.all(images.map(one => one.decode()))")

    def download(self, button):
        with self.page.expect_download() as download:
            self[button].click()
        return download.value.path().read_bytes()


def number(text):
    """The value of `1,200`, `±3.5%`, `-4` or `2.5 × 10¹²`."""
    plain = re.sub("[,±%]", "", text).replace(" × 10", "e")
    return float(plain.translate(_SUPERSCRIPTS)) / (100 if text.endswith("%") else 1)
