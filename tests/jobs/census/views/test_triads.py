from collections import Counter
from itertools import combinations
from math import comb

import networkx as nx
import numpy as np
import pytest

from subcensus import InputError, census
from subcensus.classes.drawing import class_svg
from subcensus.classes.parse import parse_class
from subcensus.graph.graph import build_graph
from subcensus.output.page import html_report
from subcensus.output.text import census_lines
from tests.graphs import graph_of, hub_edges, random_edges

ORDER = [
    *("003", "012", "102", "021D", "021U", "021C", "111D", "111U"),
    *("030T", "030C", "201", "120D", "120U", "120C", "210", "300"),
]


def network(vertices, edges, kind=nx.DiGraph):
    graph = kind((u, v) for u, v in edges if u != v)
    graph.add_nodes_from(range(vertices))
    return graph


def triads(graph, **options):
    return census(graph, 3, connected=False, workers=1, **options)


@pytest.mark.parametrize("method", ["auto", "esu", "gtrie"])
@pytest.mark.parametrize(
    ("vertices", "edges"),
    [
        *((20, random_edges(17, 130, seed=1)), (5, []), (2, [(0, 1)]), (1, [])),
        *((3, [(0, 1)]), (4, [(0, 1), (1, 0)]), (6, [(0, 1), (2, 3), (3, 2)])),
    ],
)
def test_all_16_triads_are_those_of_networkx_in_its_order(vertices, edges, method):
    graph = network(vertices, edges)
    result, truth = triads(graph, method=method), nx.triadic_census(graph)
    assert [(one.aliases["triad"], one.exact_count) for one in result] == [*truth.items()]
    assert [result[code].exact_count for code in ORDER] == [*truth.values()]
    assert (result.exact, result.total.estimate) == (True, comb(vertices, 3))
    assert [result[one.id] for one in result] == [result[one.name] for one in result] == [*result]


def test_an_undirected_graph_has_four_triads_by_their_number_of_edges():
    graph = network(15, random_edges(13, 40, seed=2), nx.Graph)
    truth = Counter(graph.subgraph(three).size() for three in combinations(graph, 3))
    result = triads(graph)
    assert [(len(one.edges), one.exact_count) for one in result] == sorted(truth.items())
    assert [result[code] for code in ("003", "102", "201", "300")] == [*result]


@pytest.mark.parametrize("induced", [True, False])
@pytest.mark.parametrize("named", [["003"], ["102", "030T"], ["300", "012"], ["021C"]])
def test_named_triads_have_the_counts_that_they_have_among_all(named, induced):
    graph = network(20, random_edges(17, 130, seed=1))
    every, some = triads(graph, induced=induced), triads(graph, induced=induced, classes=named)
    expected = [(code, every[code].exact_count) for code in ORDER if code in named]
    assert [(one.aliases["triad"], one.exact_count) for one in some] == expected
    assert some.total.estimate == sum(count for _, count in expected)
    with pytest.raises(InputError, match="not among `classes`"):
        some["210"]


def test_non_induced_triads_are_all_sets_of_arcs_among_three_vertices():
    graph, truth = network(7, random_edges(6, 22, seed=3)), Counter()
    for three in combinations(graph, 3):
        arcs = [*graph.subgraph(three).edges]
        for chosen in (one for size in range(7) for one in combinations(arcs, size)):
            triad = nx.DiGraph(chosen)
            triad.add_nodes_from(three)
            truth[nx.triad_type(triad)] += 1
    result = triads(graph, induced=False)
    assert [one.exact_count for one in result] == [truth[code] for code in ORDER]
    assert result.total.estimate == truth.total()


def test_the_empty_triads_stay_exact_past_64_bits():
    vertices = 5_000_000
    graph = build_graph(np.array([0, 1]), np.array([1, 2]), range(vertices), directed=True)
    result, single = triads(graph), 2 * (vertices - 3)
    assert result["012"].exact_count == single
    assert result["003"].exact_count == comb(vertices, 3) - single - 1 > 2**64


@pytest.mark.parametrize("method", ["esu", "trees"])
def test_estimates_of_the_disconnected_triads_have_honest_intervals(method):
    """Honest intervals miss over 10 of 60 times with a chance of 2 in 10,000, for each triad."""
    graph = graph_of(hub_edges(400, 3000, seed=1), directed=True)
    truth, misses = triads(graph), Counter()
    for seed in range(60):
        result = triads(graph, method=method, fraction=0.01, max_tasks=12, seed=seed)
        assert result.total == (comb(400, 3),) * 3
        assert sum(one.estimate for one in result) == pytest.approx(comb(400, 3))
        for code in ORDER[:3]:
            row = result[code]
            assert row.exact_count is None
            assert 0 < row.high - row.low < 2 * row.estimate
            misses[code] += not row.low <= truth[code].exact_count <= row.high
    assert max(misses.values()) <= 10


def test_what_is_no_triad_census_is_refused_with_a_remedy():
    path = [(0, 1), (1, 2), (2, 3)]
    with pytest.raises(InputError, match=r"only at k=3.*k is 4; use k=3") as refusal:
        census(path, 4, connected=False)
    assert refusal.value.field == "connected"
    with pytest.raises(InputError, match="read the graph without its types"):
        triads(path, vertex_types={0: "a", 1: "b", 2: "a", 3: "b"})
    with pytest.raises(InputError, match=r"disconnected.*connected=False"):
        census(path, 3, directed=True, classes=["003"])
    with pytest.raises(InputError, match="is directed, and the graph is undirected"):
        triads(path, classes=["012"])


def test_every_form_of_the_answer_shows_the_triads_in_order():
    result = triads(network(20, random_edges(17, 130, seed=1)))
    assert [row[-1] for row in result.table()] == ["triad", *ORDER]
    assert [row[-1] for row in result.table(limit=3, offset=1)][1:] == ORDER[1:4]
    assert [line.split()[0] for line in census_lines(result.to_dict()) if line][3:] == ORDER
    page = html_report(result.to_dict())
    places = [page.index(f"triad {code}") for code in ORDER]
    assert places == sorted(places)
    assert "Disconnected triads count too" in page
    for row in result.classes[:3]:
        drawing = class_svg(parse_class(row.id, connected=False))
        assert (drawing.count("<circle"), drawing.count("z")) == (3, len(row.edges))
