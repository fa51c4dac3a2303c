"""The examples of the manual and of the docstrings run. The command's are in tests/cli."""

import doctest
import gzip
import json
import re
import subprocess
from importlib import import_module
from pathlib import Path

import pytest

import subcensus
from tests.app.service import PATIENCE, edge_text, environment, exact_counts, serving
from tests.brute_force import brute_census
from tests.graphs import random_edges

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
EDGES = random_edges(12, 30, seed=1)
ADDRESS = "http://127.0.0.1:8000"


def blocks(page, *languages):
    found = FENCE.findall(page.read_text(encoding="utf-8"))
    return [text for language, text in found if language in languages]


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


def modules_with_examples():
    return [
        ".".join(path.relative_to(package.parent).with_suffix("").parts)
        for package in (ROOT / "subcensus", *ROOT.glob("*/subcensus_*"))
        for path in sorted(package.rglob("*.py"))
        if ">>> " in path.read_text(encoding="utf-8")
    ]


def check(tests, text):
    """Run the doctests, which must hold every example that `text` shows."""
    runner, report = doctest.DocTestRunner(verbose=False), []
    for test in tests:
        runner.run(test, out=report.append)
    assert not runner.failures, "".join(report)
    assert runner.tries == text.count(">>> ") > 0
    assert "doctest: +SKIP" not in text


@pytest.fixture
def files(tmp_path, monkeypatch):
    """The working folder has the files that the examples name."""
    monkeypatch.chdir(tmp_path)
    Path("edges.txt").write_bytes(edge_text(EDGES))
    Path("edges.txt.gz").write_bytes(gzip.compress(edge_text(EDGES)))


@pytest.mark.parametrize("page", pages_with("pycon"))
@pytest.mark.usefixtures("files")
def test_python_prints_what_the_page_shows(page):
    shown = "\n".join(blocks(page, "pycon"))
    check([doctest.DocTestParser().get_doctest(shown, {}, page.name, str(page), 0)], shown)


@pytest.mark.parametrize("page", pages_with("python"))
@pytest.mark.usefixtures("files")
def test_the_scripts_of_the_page_run(page):
    exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), {})


def test_no_python_example_is_in_a_block_that_is_not_run():
    for page in PAGES:
        for language, text in FENCE.findall(page.read_text(encoding="utf-8")):
            if ">>> " in text:
                assert language == "pycon", page
            elif re.search(r"^import |\bsubcensus\.\w+\(", text, re.MULTILINE):
                assert language == "python", page


@pytest.mark.parametrize("name", modules_with_examples())
def test_python_prints_what_the_docstrings_show(name):
    module = import_module(name)
    check(doctest.DocTestFinder().find(module), Path(module.__file__).read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "name", [name for name in subcensus.__all__ if name.islower() and name != "html_report"]
)
def test_a_public_function_has_an_example(name):
    assert ">>> " in getattr(subcensus, name).__doc__


@pytest.mark.usefixtures("files")
def test_the_requests_of_the_http_page_are_answered(tmp_path):
    commands = "".join(blocks(ROOT / "docs" / "http.md", "sh")).replace("\\\n", "").splitlines()
    (tmp_path / "edges.csv").write_text("from,to,score\na,b,2\nb,c,-1\n")
    (tmp_path / "roles.csv").write_text("a,x\nb,y\nc,x\n")
    answers = []
    with serving(tmp_path, workers=1) as service:
        for command in commands:
            assert command.startswith("curl ")
            assert ADDRESS in command
            command = command.replace(ADDRESS, service.url)
            if answers:
                command = command.replace("/ID", f"/{answers[0]['id']}")
            printed = subprocess.run(
                f"{command} --silent --show-error --fail --noproxy '*'",
                shell=True,
                check=True,
                stdout=subprocess.PIPE,
                env=environment(),
                timeout=PATIENCE,
            ).stdout
            answers.append(json.loads((re.findall(rb"data: (.*)", printed) or [printed])[-1]))
    started, finished, graph, typed, last_event = answers
    assert (typed["vertex_types"], typed["edge_types"]) == (["x", "y"], ["+", "-"])
    assert started["id"] == finished["id"] == last_event["id"]
    assert exact_counts(finished) == brute_census(EDGES, 5, False)
    assert (graph["directed"], graph["filename"]) == (True, "edges.txt.gz")
    assert (last_event["status"], last_event["classes"]) == ("done", finished["classes"][:10])
