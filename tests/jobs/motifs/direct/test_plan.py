import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import subcensus
from benchmarks.data import typed_graph
from subcensus.engine.master import Job, Master
from subcensus.jobs.motifs.direct import candidates, degrees, demands, draws, model, urns
from subcensus.records import pack, unpack
from tests.app.service import serving
from tests.graphs import graph_of, hub_edges, with_random_types
from tests.jobs.motifs.test_plan import Unruly, master_of
from tests.jobs.test_any_job import DEADLINES, EXACT, GRAPHS, SAMPLED, assert_whole
from tests.simulation import simulated

DIRECT = {"null": "direct", "k": 3, "random": None, "null_counts": False}


@pytest.fixture(scope="module")
def expected():
    return master_of(Unruly(1), **DIRECT).run().to_dict()["classes"]


def test_workers_that_are_hurried_or_out_of_order_change_no_digit(expected):
    executor = Unruly(4, hurrying=0.5, dying=0.3, repeating=0.3)
    assert master_of(executor, **DIRECT).run().to_dict()["classes"] == expected
    assert all(one["null_mean"] > 0 for one in expected if one["estimate"])


def test_a_job_can_be_revived_after_any_step(expected):
    master = master_of(Unruly(2), **DIRECT)
    while master.step():
        master = Master(Job.from_checkpoint(unpack(pack(master.checkpoint()))), Unruly(2))
    assert master.run().to_dict()["classes"] == expected


def test_a_deadline_leaves_out_the_rarest_classes_and_says_so():
    graph = graph_of(hub_edges(100, 400, 1), directed=True)
    result = simulated("motifs", graph, k=5, null="direct", deadline=2, seed=1)
    known = [one.null_mean is not None for one in result]
    assert result.stop_reason == "deadline"
    assert known[0]
    assert not known[-1]
    assert any("stopped before null_mean was known" in warning for warning in result.warnings)


@settings(max_examples=60)
@given(
    name=st.sampled_from(sorted(GRAPHS)),
    directed=st.booleans(),
    types=st.sampled_from([(0, 0), (0, 0), (1, 0), (2, 0), (0, 2), (2, 2)]),
    k=st.integers(3, 4),
    keep_mutual=st.booleans(),
    rule=st.sampled_from(DEADLINES + EXACT + SAMPLED),
)
def test_any_job_gives_a_whole_answer(name, directed, types, k, keep_mutual, rule):
    graph = graph_of(GRAPHS[name], directed)
    if GRAPHS[name]:
        graph = typed_graph(with_random_types(GRAPHS[name], *types, 1), directed)
    options = {"k": k, "null": "direct", "keep_mutual": keep_mutual, "seed": 1} | rule
    answer = simulated("motifs", graph, **options)
    assert (answer.status, answer.error) == ("done", None)
    assert answer.stop_reason == "limit" or "deadline" in rule
    assert_whole(answer)
    if answer.stop_reason == "limit":
        assert all(one.null_mean > 0 for one in answer if one.exact_count)
    kernels = (degrees._hash_ends, degrees._find_partners, model._sum_chances)
    kernels += (demands.read_class, candidates.list_candidates, urns.fill_urns, draws.draw)
    assert all(len(one.signatures) <= 1 for one in kernels), "warm compiles only one"


def test_worker_processes_give_the_numbers_of_threads(tmp_path):
    given = {"k": 4, "null": "direct", "exact": True, "seed": 1}
    edges = hub_edges(2000, 6000, 1)
    with serving(tmp_path) as service:
        job = service.finish(service.start("motifs", graph_id=service.upload(edges), **given))
    here = json.loads(json.dumps(subcensus.motifs(edges, **given).to_dict()))
    assert job["stop_reason"] == "limit"
    assert job["null_model"]["sampling_error"] == here["null_model"]["sampling_error"]
    assert [one["null_mean"] for one in job["classes"]] == [
        one["null_mean"] for one in here["classes"]
    ]
