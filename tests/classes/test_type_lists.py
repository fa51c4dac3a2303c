"""The ways to name types with a class."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_class, parse_classes
from subcensus.errors import InputError


@pytest.mark.parametrize(
    ("spec", "class_id"),
    [
        ("ffl::Activation.Activation.Repression", "d3-38::Activation.Activation.Repression"),
        ("y>z x>y x>z::yz.xy.xz", "d3-38::xy.xz.yz"),
        ("y>z x>y x>z:Y.Z.X", "d3-38:X.Y.Z:"),
        ("2>0 1>2 1>0:zero.one.two", "d3-38:one.two.zero:"),
        ("a-b b-c:end.middle.end:+.*", "u3-78:middle.end.end:+.*"),
        ("atlas:7:a.b.*", "u3-238:a.b.*:"),
        ("triangle:*.*.*:*.*.*", "u3-238"),
        ("triangle::%2B.a&b.%2A", "u3-238::+.a%26b.%2A"),
        ({"shape": "wedge", "vertex_types": [1, None, 2]}, "u3-78:1.*.2:"),
        ('{"edges": [[0, 1], [1, 2]], "vertex_types": ["a", "m", "a"]}', "u3-78:m.a.a:"),
    ],
)
def test_types_follow_their_vertices_and_edges(spec, class_id):
    assert parse_class(spec).id == class_id


def test_each_arc_of_a_mutual_pair_has_its_own_type():
    named = parse_class("a<>b b>c:A.B.C:ab.ba.bc")
    assert named.edge_types == tuple(
        (named.vertex_types[u] + named.vertex_types[v]).lower() for u, v in named.edges
    )


@given(st.lists(st.text(min_size=1), min_size=3, max_size=3))
def test_any_text_comes_back_from_an_id(names):
    named = GraphClass(3, False, 0b111, tuple(names), tuple(reversed(names)))
    assert parse_classes(f"{named.id},wedge", 3, False)[0] == named


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("triangle:a.b", "has 3 vertices and 2 vertex types"),
        ("wedge::+", "has 2 edges and 1 edge type;"),
        ("wedge:a.b.c:+.+:x", "too many colons"),
        ("wedge::%ff.a", "write a percent sign as %25"),
        ({"shape": "wedge", "edge_types": "++"}, "needs a list"),
        ({"shape": "wedge", "edge_type": ["+", "+"]}, "has the key 'edge_type'"),
        ({"shape": "wedge", "edges": "a-b b-c c-a"}, "both a shape and edges"),
    ],
)
def test_bad_types_are_refused(spec, message):
    with pytest.raises(InputError, match=message):
        parse_class(spec)
