"""Installing as a user does, into an empty environment. These download the dependencies."""

import json
import subprocess
import sys

import pytest

from tests.app import service as services
from tests.app.service import ROOT, Service, environment
from tests.test_top_level_names import NAMES, top_level_names

pytestmark = [pytest.mark.slow, pytest.mark.timeout(900)]


def wheel(folder):
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT], cwd=folder, check=True
    )
    (built,) = folder.glob("*.whl")
    assert top_level_names(built) == NAMES
    return built


def git_url(_folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_count_and_serve_work_outside_the_checkout(source, tmp_path, monkeypatch):
    def outside(**settings):
        return {name: v for name, v in environment(**settings).items() if name != "PYTHONPATH"}

    def run(*command):
        return subprocess.run(command, env=outside(), check=True, stdout=subprocess.PIPE).stdout

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(services, "environment", outside)
    run(sys.executable, "-m", "venv", "venv")
    run("venv/bin/pip", "install", source(tmp_path))
    (tmp_path / "paw.txt").write_text("a b\nb c\nc a\nc d\n")

    count = ["venv/bin/subcensus", "count", "paw.txt", "-k", "3", "--exact", "--json"]
    assert json.loads(run(*count, "-o", "report.html"))["total"]["estimate"] == 3
    with Service(tmp_path, command=count[:1], workers=1) as service:
        assert json.loads(run(*count, "--server", service.url))["total"]["estimate"] == 3
        for page in ("/", "/docs"):
            assert service.http.get(page).status_code == 200
