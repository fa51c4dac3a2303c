import json
import os
from typing import NamedTuple

import numpy as np
import pytest

from subcensus.cli.main import main
from tests.graphs import hub_edges


class Run(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _no_settings(monkeypatch):
    for name in list(os.environ):
        if name.startswith("SUBCENSUS_") and name != "SUBCENSUS_CACHE_DIR":
            monkeypatch.delenv(name)


@pytest.fixture
def subcensus(capsys):
    """Runs the command in this process, which spares each test the import of Numba."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def paw(tmp_path):
    """One triangle and two 3-paths, with a self-loop and a repeated edge."""
    path = tmp_path / "paw.txt"
    path.write_text("ann bo\nbo cy\ncy ann\ncy di\ndi di\nann bo\n")
    return path


def written(folder, edges):
    path = folder.mktemp("graph") / "edges.txt"
    np.savetxt(path, edges, fmt="%d")
    return path


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    return written(tmp_path_factory, hub_edges(25, 90, seed=1))


@pytest.fixture(scope="session")
def large(tmp_path_factory):
    """At k=8 no machine counts it exactly while a test waits."""
    return written(tmp_path_factory, hub_edges(2000, 12_000, seed=1))
