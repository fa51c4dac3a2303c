import pytest

from subcensus.errors import InputError
from subcensus.readers.load import read_graph
from tests.readers.samples import EDGES, edge_set, edges_in, read, rows, written

MIRRORED = EDGES + [(v, u) for u, v in EDGES]
SNAP = "# Directed graph (each unordered pair of nodes is saved once)\n"


@pytest.mark.parametrize(
    ("text", "directed", "reason", "warned"),
    [
        (rows("{} {}"), False, "default", False),
        (rows("{} {}", MIRRORED), False, "both ways", False),
        (rows("{} {}", MIRRORED[:-1]), False, "default", True),
        (SNAP + rows("{} {}"), True, "comment", False),
        (SNAP + rows("{} {}", MIRRORED), False, "mirrored", False),
        ("# Undirected graph\n" + rows("{} {}", MIRRORED[:-1]), False, "comment", False),
        ("# directed: false\n" + rows("{} {}"), False, "default", False),
        ("% asym unweighted\n" + rows("{} {}", MIRRORED), True, "KONECT", False),
        ("% sym unweighted\n" + rows("{} {}"), False, "KONECT", False),
        (rows("{} {} 1"), True, "mfinder", True),
        (rows("{} {} 1", map(sorted, EDGES)), False, "default", False),
        (rows("{} {} 1") + "1 7 2\n", False, "default", False),
        ("0 1 1\n1 0 0\n1 0 0\n", False, "symmetric", False),
        ("0 1 1\n0 0 1\n0 0 0\n", True, "not symmetric", True),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else None,
)
def test_the_file_decides_unless_the_user_does(text, directed, reason, warned):
    graph = read(text)
    assert (graph.directed, bool(graph.report.warnings)) == (directed, warned)
    assert reason in graph.report.direction_reason
    for asked in (False, True):
        graph = read(text, directed=asked)
        assert (graph.directed, graph.report.warnings) == (asked, ())


def test_an_edge_among_arcs_is_two_arcs_and_no_duplicate():
    text = "Source,Target,Type\na,b,Directed\nb,c,Undirected\n"
    assert edges_in(read(text)) == {("a", "b"), ("b", "c"), ("c", "b")}
    assert read(text, directed=False).report.duplicates_dropped == 0


def test_asking_for_arcs_takes_them_as_written_but_mirrors_a_symmetric_matrix():
    assert edges_in(read(written("dot"), directed=True)) == edge_set(EDGES, True)
    assert edges_in(read(written("mtx"), directed=True)) == edge_set(MIRRORED, True)


@pytest.mark.parametrize(("directed", "edges", "duplicates"), [(False, 2, 2), (True, 3, 1)])
def test_every_line_is_an_edge_a_loop_or_a_duplicate(directed, edges, duplicates):
    graph = read("a b\nb a\na b\nc c\nb c\n", directed=directed)
    report = graph.report
    assert (graph.edges, report.self_loops_dropped, report.duplicates_dropped) == (
        edges,
        1,
        duplicates,
    )


def test_a_graph_is_returned_as_it_is_unless_the_direction_differs():
    arcs = read_graph(EDGES, directed=True)
    assert read_graph(arcs) is read_graph(arcs, directed=True) is arcs
    edges = read_graph(arcs, directed=False)
    assert (edges_in(edges), edges.edges) == (edge_set(EDGES), 9)
    assert edges_in(read_graph(edges, directed=True)) == edge_set(MIRRORED, True)


def test_a_direction_that_is_text_is_refused():
    with pytest.raises(InputError, match="True, False or None"):
        read_graph(EDGES, directed="false")
