"""Records leave the process, so their arrays must hold nothing that it had in memory before."""

import numpy as np
import pytest

import subcensus
from subcensus.engine.master import Master
from subcensus.jobs.kinds import new_job, parse_options
from subcensus.jobs.routines import ROUTINES
from subcensus.records import pack
from tests.graphs import graph_of, hub_edges
from tests.simulation import SimulatedExecutor, real_work

STALE = b"\xa5" * 8
EDGES = hub_edges(40, 90, 5)
SAMPLED = {"max_tasks": 4, "fraction": 0.01}


def stain_new_arrays(monkeypatch):
    """Kernels must be compiled by now, since Numba would not know this `np.empty`."""

    def stained(*arguments, **options):
        array = np.zeros(*arguments, **options)
        array.reshape(-1).view(np.uint8)[:] = STALE[0]
        return array

    monkeypatch.setattr(np, "empty", stained)
    assert STALE in pack({"unset": np.empty(1)})


def records_of_a_job(kind, graph, options):
    """Its checkpoints, answers and outcomes, each packed at once."""
    packed, work = [], real_work(graph, 0.05, longest=0.1)

    def noting_work(task):
        outcome = work(task)
        packed.append(pack(outcome.to_record()))
        return outcome

    def report(answer):
        packed.extend([pack(answer.to_record()), pack(master.checkpoint())])

    executor = SimulatedExecutor(noting_work)
    job = new_job(parse_options(kind, {"seed": 1} | options, graph.directed), graph.summary())
    master = Master(job, executor, clock=lambda: executor.now)
    answer = master.run(report)
    assert answer.status == "done"
    assert answer.tasks["done"]
    report(answer)
    return packed


@pytest.mark.parametrize(
    ("kind", "directed", "options"),
    [
        ("census", False, {"k": 4, "method": "formula"}),
        ("census", False, {"k": 5, "deadline": 5}),
        ("census", False, {"k": 5, "method": "esu", **SAMPLED}),
        ("census", True, {"k": 4, "method": "gtrie", **SAMPLED}),
        ("census", False, {"k": 5, "method": "trees", **SAMPLED}),
        ("census", True, {"k": 7, "method": "trees", "max_tasks": 2, "fraction": 1e-4}),
        ("motifs", True, {"k": 3, "exact": True, "random": 20, "null_counts": True}),
        ("orbits", False, {"k": 4, "exact": True}),
        ("orbits", True, {"k": 3, "exact": True}),
        ("orbits", False, {"k": 4, "draws": 50}),
        ("orbits", False, {"k": 5, "draws": 50, "of": "edges", "induced": False}),
        ("find", False, {"class": "4-cycle", "exact": True}),
    ],
)
def test_a_job_sends_and_stores_no_unset_memory(monkeypatch, kind, directed, options):
    graph = graph_of(EDGES, directed)
    for name in new_job(parse_options(kind, options, directed), graph.summary()).plan.routines():
        ROUTINES[name].warm(options.get("k", 4), directed)
    stain_new_arrays(monkeypatch)
    assert not any(STALE in record for record in records_of_a_job(kind, graph, options))


@pytest.mark.parametrize("spelling", ["{}", "gene-{}"])
def test_a_stored_graph_holds_no_unset_memory(monkeypatch, tmp_path, spelling):
    path = tmp_path / "graph.txt"
    path.write_text("".join(f"{spelling} {spelling}\n".format(*edge) for edge in EDGES))
    clean = pack(subcensus.read_graph(path).to_record())
    stain_new_arrays(monkeypatch)
    assert pack(subcensus.read_graph(path).to_record()) == clean
