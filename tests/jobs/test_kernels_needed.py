"""A job has its kernels ready before its clock starts, and a short one asks for few."""

import json
import subprocess
import sys

import pytest

from subcensus.jobs.kinds import new_job, parse_options
from tests.app.service import ROOT, environment
from tests.graphs import graph_of, hub_edges

# A new process has no kernel yet. It prints those that the job loaded after its clock had started.
PROGRAM = """
import json, sys
from subcensus.engine.master import Master
from subcensus.jobs.kinds import run_on_threads
from benchmarks.data import typed_graph
from tests.graphs import hub_edges, with_random_types

def loaded():
    modules = [one for name, one in sys.modules.items() if name.startswith("subcensus.")]
    things = [(one.__name__, *item) for one in modules for item in vars(one).items()]
    kernels = [one for one in things if type(one[2]).__name__ == "CPUDispatcher"]
    return {f"{module}.{name} {types}" for module, name, one in kernels for types in one.signatures}

def watched(master, report):
    before = loaded()
    assert before
    answer = run(master, lambda interim: None)
    print(*loaded() - before, sep="\\n", end="")
    return answer

run, Master.run = Master.run, watched
kind, vertices, directed, options, *types = json.loads(sys.argv[1])
edges = with_random_types(hub_edges(vertices, 4 * vertices, 1), *types or (0, 0), 1)
run_on_threads(kind, typed_graph(edges, directed), options, workers=1)
"""


@pytest.mark.parametrize(
    "job",
    [
        ("census", 30, True, {"k": 3}),
        ("census", 30, False, {"k": 5}),
        ("census", 3000, False, {"k": 7, "deadline": 0.5}),
        ("census", 3000, True, {"k": 6, "deadline": 0.5}),
        ("census", 3000, False, {"k": 6, "method": "gtrie", "max_tasks": 3}),
        ("census", 3000, True, {"k": 5, "classes": ["5-cycle"], "max_tasks": 1}),
        ("census", 3000, False, {"k": 9, "induced": False, "deadline": 0.5}, 2, 0),
        ("motifs", 30, True, {"k": 4, "random": 3}),
        ("motifs", 3000, False, {"k": 6, "max_tasks": 1, "random": 2}),
        ("census", 3000, False, {"k": 5, "induced": False}),
        ("orbits", 300, False, {"k": 4}),
        ("orbits", 300, False, {"k": 5}),
        ("orbits", 300, False, {"k": 5, "of": "edges", "induced": False, "draws": 20}),
        ("orbits", 300, True, {"k": 4, "draws": 20}),
        ("find", 30, True, {"class": "feed-forward-loop"}),
        ("features", 30, True, {"k": 4, "induced": False}, 2, 2),
        ("features", 30, False, {"k": 4, "induced": False}),
        ("features", 30, True, {"k": 6, "induced": False}),
        ("features", 3000, False, {"k": 6, "deadline": 1}),
        ("compare", 300, False, {"measure": "gcd73"}),
        ("census", 3000, False, {"k": 6, "deadline": 0.5}, 2, 2),
        ("census", 3000, True, {"k": 5, "classes": ["5-cycle:t9.*.*.*.*"], "deadline": 0.5}, 2, 0),
        ("motifs", 30, True, {"k": 4, "random": 3}, 2, 2),
        ("find", 30, True, {"class": "feed-forward-loop::t9.t9.t9"}, 0, 2),
    ],
    ids=str,
)
def test_no_kernel_is_loaded_on_a_jobs_clock(job):
    command = [sys.executable, "-c", PROGRAM, json.dumps(job)]
    done = subprocess.run(command, cwd=ROOT, env=environment(), capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


@pytest.mark.parametrize(
    ("vertices", "options", "routines"),
    [
        (100, {"k": 3}, {"formula"}),
        (100, {"k": 5}, {"formula"}),
        (30, {"k": 6}, {"esu"}),
        (3000, {"k": 6, "exact": True}, {"esu"}),
        (3000, {"k": 6}, {"esu", "trees", "gtrie", "zeros"}),
        (100, {"k": 4, "classes": ["claw"]}, {"formula", "gtrie"}),
    ],
)
def test_a_census_that_is_surely_exact_needs_no_sampler(vertices, options, routines):
    summary = graph_of(hub_edges(vertices, 4 * vertices, 1)).summary()
    assert new_job(parse_options("census", options, False), summary).plan.routines() == routines
