"""The exact count of one random graph, however often it is paused."""

import pytest

from subcensus.classes.codes import decode
from subcensus.engine.inline import CAPACITY
from subcensus.engine.routines import finish
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.jobs.kinds import parse_options
from subcensus.jobs.motifs import counting
from subcensus.jobs.motifs.batch import ESTIMATE
from tests.brute_force import arcs_of, brute_census, class_id
from tests.graphs import graph_of, random_edges

EDGES = random_edges(30, 400, 1)


@pytest.mark.usefixtures("short_steps")
@pytest.mark.parametrize("method", ["formula", "esu"])
@pytest.mark.parametrize(("k", "directed"), [(3, True), (4, False)])
def test_a_paused_count_equals_the_brute_force(monkeypatch, method, k, directed):
    monkeypatch.setattr(counting, "CAPACITY", CAPACITY._replace(longest=0.0))
    monkeypatch.setattr("subcensus.methods.esu.counter._FIRST_QUOTA", 1)
    monkeypatch.setattr("subcensus.methods.formula.stepping.STEP_QUOTA", 1)
    graph, options = graph_of(EDGES, directed), parse_options("census", {"k": k}, directed)
    settings = counting.CountingSettings(method, None, "auto", None)
    pauses = []
    timer = TaskTimer(signal=lambda: pauses.append(1) or Signal.GO_ON)
    counts = finish(counting.count(graph, Workspace(graph), options, settings, TaskTimer()), timer)
    found = zip(counts.codes.tolist(), counts.rows[:, ESTIMATE], strict=True)
    assert (counts.exact, counts.method, bool(pauses)) == (True, method, True)
    shapes = [(arcs_of(decode(code, k, directed), directed), n) for code, n in found if n]
    by_id = {class_id(frozenset(arcs), k, directed): n for arcs, n in shapes}
    assert by_id == brute_census(EDGES, k, directed)
