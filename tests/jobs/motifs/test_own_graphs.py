"""The user's own random graphs, in Python, in the command and over HTTP."""

import json
from itertools import count

import networkx as nx
import numpy as np
import pytest

from benchmarks.data import TypedEdges, typed_graph
from subcensus import InputError, motifs
from subcensus.cli.main import main
from subcensus.errors import TooLargeError
from tests.app.service import edge_text, serving
from tests.brute_force import brute_census, brute_typed_census
from tests.graphs import graph_of, hub_edges, random_edges, with_random_types
from tests.jobs.motifs.test_typed import key_of
from tests.jobs.motifs.typed_listing import written

REAL = hub_edges(14, 30, 1)
# They have fewer and more vertices than the real graph, and one has no class at all.
OTHERS = [random_edges(vertices, 30, vertices) for vertices in (14, 9, 3000, 20)] + [[(0, 1)]]


def assert_counts_are_those_of(rows, others, k, directed=False):
    for index, edges in enumerate(others):
        found = {row["id"]: row["null_counts"][index] for row in rows}
        assert {name: n for name, n in found.items() if n} == brute_census(edges, k, directed)
    assert {len(row["null_counts"]) for row in rows} == {len(others)}


@pytest.mark.parametrize(
    ("k", "directed", "method"),
    [(3, True, "auto"), (4, False, "formula"), (5, False, "esu"), (4, True, "gtrie")],
)
def test_null_counts_are_the_censuses_of_the_graphs_given(k, directed, method):
    given = {"null_counts": True, "exact": True, "method": method, "directed": directed}
    result = motifs(REAL, k, null=iter(OTHERS), **given)
    assert_counts_are_those_of(result.to_dict()["classes"], OTHERS, k, directed)
    described = [result.null_model[name] for name in ("model", "edges_moved", "keep_mutual")]
    assert (described, result.stop_reason) == (["given", None, None], "limit")
    assert "Give more graphs" in result.warnings[-1]


def test_a_graph_far_larger_than_the_real_one_is_counted_and_told():
    ring = [(v, (v + 1) % 200_000) for v in range(200_000)]
    result = motifs(REAL, 5, null=[ring], exact=True)
    assert result["5-path"].null_mean == 200_000
    assert any("200,000 edges on average" in warning for warning in result.warnings)


def test_they_may_be_anything_that_can_be_read(tmp_path):
    (path := tmp_path / "edges.txt").write_bytes(edge_text(OTHERS[0]))
    edges = OTHERS[0]
    sources = [path, edge_text(edges), np.array(edges), nx.Graph(edges), graph_of(edges)]
    result = motifs(REAL, 4, null=sources, null_counts=True)
    assert_counts_are_those_of(result.to_dict()["classes"], [edges] * 5, 4)


def test_random_takes_the_first_of_an_endless_stream():
    result = motifs(REAL, 3, null=(random_edges(14, 30, seed) for seed in count()), random=50)
    assert result.null_model["graphs"] == 50


def test_an_endless_stream_meets_the_limit_on_edges(monkeypatch):
    monkeypatch.setenv("SUBCENSUS_MAX_EDGES", "1000")
    with pytest.raises(TooLargeError, match="set random to 100 or less"):
        motifs(REAL, 3, null=([(0, v) for v in range(1, 11)] for _ in count()))


@pytest.mark.parametrize("directed", [False, True])
def test_their_types_are_matched_by_name(directed):
    real = typed_graph(with_random_types(random_edges(9, 120, 1), 4, 3, 1), directed)
    others = []
    for seed in range(4):
        edges = [*{(u, v) for u, v in random_edges(9, 30, seed) if directed or u < v}]
        draw = np.random.default_rng(seed).choice
        vertex_types = draw(real.vertex_types[seed:], 9).tolist()
        others.append(
            TypedEdges(edges, vertex_types, draw(real.edge_types[-1 - seed :], len(edges)).tolist())
        )
    graphs = [typed_graph(other, directed) for other in others]
    result = motifs(real, 3, null=graphs, null_counts=True, exact=True)
    for index, other in enumerate(others):
        found = {key_of(row): row.null_counts[index] for row in result if row.null_counts[index]}
        assert found == brute_typed_census(*other, 3, directed)


@pytest.mark.parametrize(
    ("real", "null", "message"),
    [
        (REAL, [], "null holds no graphs"),
        (REAL, nx.Graph(REAL), "or give a list of your own random graphs"),
        (REAL, "folder", "or give a list of your own random graphs"),
        (REAL, [REAL, "missing.txt"], "random graph 2: Cannot read missing.txt"),
        (nx.DiGraph(REAL), [nx.Graph(REAL)], "it is undirected, and the real graph is directed"),
        (REAL, [nx.DiGraph(REAL)], "it is directed, and the real graph is undirected"),
        (written("01+ 12-"), [REAL], "it has no edge types"),
        (REAL, [written("01 12", "aab")], "it has vertex types, and the real graph has none"),
        (written("01 12", "aab"), [written("01 12", "abc")], "type 'c', and .* only 'a', 'b'"),
        (written("01+ 12-"), [written("01+ 01- 12-")], "'\\+&-'.* link no pair twice"),
    ],
)
def test_graphs_that_do_not_match_are_refused(real, null, message):
    with pytest.raises(InputError, match=message) as caught:
        motifs(real, 3, null=null)
    assert caught.value.field == "null"


def test_they_are_read_with_the_types_of_the_call():
    real, other = b"a,b,w\n0,1,5\n1,2,-1\n", b"a,b,w\n0,1,-2\n1,2,-1\n"
    given = {"signs": "w", "vertex_types": {0: "x", 1: "y", 2: "x"}}
    result = motifs(real, 3, null=[other], **given)
    found = {(*sorted(row.vertex_types), *row.edge_types): row.null_mean for row in result}
    assert found == {("x", "x", "y", "+", "-"): 0, ("x", "x", "y", "-", "-"): 1}
    with pytest.raises(InputError, match="signs gives the types of the real graph's own edges"):
        motifs([(0, 1), (1, 2)], 3, null=[[(1, 2), (0, 2)]], signs=[1, -1])


def test_more_than_were_given_cannot_be_asked_for():
    with pytest.raises(InputError, match="random is 6, and null holds only 5 graphs"):
        motifs(REAL, 3, null=OTHERS, random=6)


def test_a_doubt_about_how_they_were_read_is_passed_on():
    result = motifs([(0, 1), (1, 2), (2, 0)], 3, null=[[(0, 1), (1, 0), (1, 2), (2, 0)]] * 2)
    assert "Of random graph 1: The graph was read as undirected" in result.warnings[0]
    assert "In all, 2 random graphs" in result.warnings[0]


@pytest.fixture
def folder(tmp_path):
    """Their names sort wrongly as text, and the real graph lies among them."""
    for name, edges in zip(("real", 1, 2, 10, 11, 20), [REAL, *OTHERS], strict=True):
        (tmp_path / f"{name}.txt").write_bytes(edge_text(edges))
    (tmp_path / ".hidden").write_text("no graph")
    return tmp_path


@pytest.mark.parametrize("remote", [False, True])
def test_the_command_reads_files_or_a_folder_as_it_reads_the_graph(folder, remote, request, capsys):
    common = ["-k", "3", "--directed", "--null-counts", "--json"]
    common += ["--server", request.getfixturevalue("service").url] if remote else []
    real, files = str(folder / "real.txt"), [str(folder / "10.txt"), str(folder / "1.txt")]
    for words, others in (
        (["--null", str(folder), real], OTHERS),
        ([real, "--null", *files], [OTHERS[2], OTHERS[0]]),
    ):
        assert main(["motifs", *words, *common]) == 0
        assert_counts_are_those_of(json.loads(capsys.readouterr().out)["classes"], others, 3, True)
    assert main(["motifs", "--null", "gnm", real, "--random", "3", *common]) == 0
    assert json.loads(capsys.readouterr().out)["null_model"]["model"] == "gnm"


def test_the_command_names_what_it_cannot_read(folder, capsys):
    (folder / "3.txt").write_text("<graphml><graph")
    (empty := folder / "empty").mkdir()
    for null, message in (
        ("gnp", "no file or folder; give those of your random graphs, or one of degrees"),
        (empty, "holds no random graphs"),
        (folder, f"random graph 3 ({folder / '3.txt'}): "),
    ):
        assert main(["motifs", str(folder / "real.txt"), "-k", "3", "--null", str(null)]) == 2
        assert message in capsys.readouterr().err


def test_the_service_takes_the_ids_of_stored_graphs(service):
    ids = [service.upload(edges) for edges in OTHERS]
    job = service.run("motifs", graph_id=service.upload(REAL), k=4, null=ids, null_counts=True)
    assert_counts_are_those_of(job["classes"], OTHERS, 4)
    form = {"k": "4", "null": ",".join(ids), "null_counts": "true"}
    posted = service.http.post("/motifs", data=form, files={"graph": edge_text(REAL)})
    assert service.finish(posted.json())["classes"] == job["classes"]


def test_the_service_names_an_id_that_it_cannot_use(service):
    real, directed = service.upload(REAL), service.upload(REAL, directed=True)
    for null, status, message in (
        ([real, "0" * 32], 404, "random graph 2"),
        ([directed], 422, "it is directed"),
        ([1], 422, "must list the ids"),
        ([], 422, "holds no graphs"),
        ({"a": 1}, 422, "choose from"),
    ):
        response = service.http.post("/motifs", json={"graph_id": real, "k": 3, "null": null})
        assert (response.status_code, message in response.json()["detail"]) == (status, True)


@pytest.mark.slow
def test_a_job_outlives_its_master_and_the_graphs_that_it_was_given(tmp_path):
    others = [hub_edges(60, 200, seed) for seed in range(6)]
    given = {"k": 5, "exact": True, "method": "esu", "null_counts": True}
    with serving(tmp_path, workers=0) as first:
        ids = [first.upload(edges) for edges in others]
        job = first.start("motifs", graph_id=ids[0], null=ids[1:], **given)
        assert all(first.http.delete(f"/graphs/{one}").is_success for one in ids)
    with serving(tmp_path) as second:
        served = second.finish(job)
    here = motifs(others[0], null=others[1:], **given)
    assert served["classes"] == here.to_dict()["classes"]


def test_a_graph_without_edges_needs_no_edge_types():
    ties = [(0, 1, 1), (1, 2, -1)]
    result = motifs(ties, 3, signs="weight", null=[ties, []], null_counts=True)
    assert result["wedge::+.-"].null_counts == [1, 0]
