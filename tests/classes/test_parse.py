from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subcensus import InputError
from subcensus.classes.catalog import all_classes
from subcensus.classes.codes import max_k, mfinder_number
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.names import named_edges
from subcensus.classes.parse import parse_class, parse_classes


@pytest.mark.parametrize(
    "spec",
    [
        *("u3-238", "U3-238", " triangle ", "Triangle", "3-clique", "3 cycle", "clique", "G2"),
        *("238", 238, "igraph:3", "atlas:7", "Bw", "0-1 1-2 2-0", "a-b-c-a", "x -- y; y-z; z-x"),
        *("ann-bo bo-cy cy-ann", "0-1,1-2,0-2", "[[0, 1], [1, 2], [2, 0]]", {"id": "u3-238"}),
        [(0, 1), (1, 2), (2, 0), (0, 2)],
        np.array([[7, 8], [8, 9], [9, 7]]),
    ],
    ids=str,
)
def test_the_triangle_can_be_written_in_many_ways(spec):
    assert parse_class(spec, 3, False).id == "u3-238"
    assert [one.id for one in parse_classes(spec, 3, False)] == ["u3-238"]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("feed-forward-loop", "d3-38"),
        ("Feedforward loop", "d3-38"),
        ("030t", "d3-38"),
        ("a>b b>c a>c", "d3-38"),
        ("a->b->c<-a", "d3-38"),
        ("a>b>c>a", "d3-98"),
        ("a<>b b>c", "d3-14"),
        ("a-b c>b", "d3-74"),
        ("201", "d3-78"),
        ("bi-fan", "d4-204"),
        ("bi-parallel", "d4-904"),
    ],
)
def test_a_directed_class_tells_its_own_size_and_direction(spec, expected):
    assert parse_class(spec).id == expected


def test_the_direction_of_the_graph_settles_pairs_and_shared_names():
    assert parse_class("3-cycle").id == parse_class([(0, 1), (1, 2), (2, 0)]).id == "u3-238"
    assert parse_class("3-cycle", directed=True).id == "d3-98"
    assert parse_class([(0, 1), (1, 2), (2, 0)], directed=True).id == "d3-98"


def test_the_number_of_any_vertex_order_is_accepted():
    edges = parse_class("bi-parallel").edges
    for order in permutations(range(4)):
        number = mfinder_number([(order[u], order[v]) for u, v in edges], 4, True)
        assert parse_class(f"d4-{number}").name == "bi-parallel"


@pytest.mark.parametrize("size", [(3, False), (5, False), (6, False), (3, True), (4, True)])
def test_whatever_a_class_shows_leads_back_to_it(size):
    for code in all_classes(*size).tolist():
        one = GraphClass(*size, code)
        aliases = [f"{n}:{v}" if isinstance(v, int) else v for n, v in one.aliases.items()]
        for spec in [one, one.id, one.name or one.id, one.edges, *aliases]:
            assert parse_class(spec, *size) == one


@pytest.mark.parametrize("directed", [False, True])
def test_no_two_classes_answer_to_one_name(directed):
    for k in range(3, max_k(directed) + 1):
        for name, edges in named_edges(k, directed).items():
            assert parse_class(name, directed=directed) == parse_class(edges, k, directed)


@pytest.mark.parametrize(
    "specs",
    [
        "4-clique, paw,G5,u4-31710,",
        "clique,0-1,1-2,2-0,0-3,a-b-c-d-a",
        '["4-clique", "paw", [[0, 1], [1, 2], [2, 3], [3, 0]]]',
        iter(["G8", parse_class("paw"), [(0, 1), (1, 2), (2, 3), (3, 0)]]),
    ],
)
def test_lists_keep_their_order_and_drop_repeats(specs):
    assert [one.name for one in parse_classes(specs, 4, False)] == ["4-clique", "paw", "4-cycle"]


@pytest.mark.parametrize(
    ("specs", "k", "directed", "message"),
    [
        ("triangel", 3, False, "unknown; did you mean triangle"),
        ("4-cliqe,4-stra", 4, False, "unknown; did you mean 4-clique"),
        ("feed-foward-loop", 3, True, "unknown; did you mean feed-forward-loop"),
        ("3-clique 3-path", 3, False, "put commas between"),
        ("G30", 5, False, "unknown; give a name"),
        ("u3-9999", 3, False, "unknown: its number has more bits"),
        ("u3-239", 3, False, "self-loop"),
        ("u3-38", 3, False, "one-way arc"),
        ("0-1 1-1 1-2", 3, False, "self-loop"),
        ("0-1 2-3", 4, False, "disconnected"),
        ("u4-2", 4, False, "one-way arc"),
        ("u4-18", 4, False, "disconnected"),
        ("012", 3, True, "disconnected"),
        ("5-clique", 4, False, "has 5 vertices, and k is 4"),
        ("G0", 3, False, "has 2 vertices"),
        ("-".join(map(str, range(12))), 4, False, "has 12 vertices"),
        ("030T", 3, False, "is directed, and the graph is undirected"),
        ("a>b b>c", 3, False, "is directed, and the graph is undirected"),
        ("triangle", 3, True, "is undirected, and the graph is directed"),
        ("0-1 1-2", 3, True, "is undirected, and the graph is directed"),
        ("[[0, 1]", 3, False, "not valid JSON"),
        ([[(0, 1, 2)]], 3, False, "unknown"),
        ([None], 3, False, "unknown"),
        (" , ", 3, False, "empty"),
        ([], 3, False, "empty"),
    ],
)
def test_a_bad_class_is_refused_with_the_cause(specs, k, directed, message):
    with pytest.raises(InputError, match=message) as raised:
        parse_classes(specs, k, directed)
    assert raised.value.field == "classes"


@settings(max_examples=200)
@given(
    st.recursive(
        st.text("ud3401-<>, ;[]&BCw~G²") | st.integers() | st.floats() | st.none(), st.lists
    ),
    st.booleans(),
)
def test_any_input_gives_classes_or_an_input_error(specs, directed):
    try:
        classes = parse_classes(specs, 3, directed)
    except InputError:
        return
    assert {one.code for one in classes} <= set(all_classes(3, directed).tolist())
