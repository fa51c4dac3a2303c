import re
from itertools import combinations
from xml.etree import ElementTree

import pytest

from subcensus.classes.looks import COLOURS, NEUTRAL, OPEN, UNTYPED, Look
from subcensus.classes.parse import parse_class
from subcensus.classes.typed_drawing import sample_figure, typed_svg
from tests.classes.test_drawing import behind, nearest
from tests.classes.test_layout import every_class, random_classes


def drawn(shape, vertices=(), edges=()):
    return ElementTree.fromstring(typed_svg(shape, vertices, edges, 100, ""))


def circles(root):
    found = root.findall("{*}circle")
    return [(complex(float(c.get("cx")), float(c.get("cy"))), float(c.get("r"))) for c in found]


@pytest.mark.parametrize("part", ["vertex", "edge"])
@pytest.mark.parametrize("count", [2, 6, 7, 8, 9, 307])
def test_all_types_of_a_graph_differ_without_their_colours(part, count):
    names = sorted(["#1", "*", *(f"t{n}" + "long" * (n % 2) for n in range(count - 2))])
    looks = [UNTYPED] * (count > 8) + [Look.of(name, names, part) for name in [None, *names]]
    grey = {re.sub(r'"#[0-9a-f]{6}"', "", sample_figure(look, part)) for look in looks}
    assert len(grey) == len(looks)


def luminance(colour):
    shares = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
    linear = [s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05


@pytest.mark.parametrize("colour", [*COLOURS, NEUTRAL])
def test_a_colour_shows_on_the_dark_page_and_under_a_white_mark(colour):
    assert luminance(colour) / luminance("#171c24") >= 3
    assert luminance("#ffffff") / luminance(colour) >= 4.5


def test_each_arc_has_a_head_of_its_own_type_at_its_target():
    for shape in every_class(3, True):
        looks = [Look(n + 1) for n in range(len(shape.edges))]
        root = drawn(shape, (), looks)
        dots, heads = [middle for middle, _ in circles(root)], {}
        for path in root.findall("{*}path"):
            if path.get("fill") != "none":
                numbers = re.findall(r"([\d.]+) ([\d.]+)", path.get("d"))
                tip, *wings = (complex(*map(float, pair)) for pair in numbers)
                target = nearest(dots, tip)
                heads[behind(dots, target, tip - sum(wings) / 2), target] = path.get("fill")
        assert heads == {edge: look.colour for edge, look in zip(shape.edges, looks, strict=True)}


def test_a_mutual_pair_is_one_line_only_if_its_arcs_are_alike():
    shape = parse_class("a<>b b<>c")
    pair = {(0, 1), (1, 0)} if (0, 1) in shape.edges else {(0, 2), (2, 0)}

    def lines(looks):
        return [one.get("d") for one in drawn(shape, (), looks) if one.get("fill") == "none"]

    assert len(lines([Look(1)] * 4)) == 2
    ends = [
        frozenset(re.findall(r"[\d.]+ [\d.]+", line))
        for line in lines([Look(1 + (edge == min(pair))) for edge in shape.edges])
    ]
    assert len(ends) == 3
    assert all(one.isdisjoint(other) for one, other in combinations(ends, 2))


def test_marked_vertices_stay_apart_in_order_and_inside_the_picture():
    for shape in [*every_class(5, False), *every_class(4, True), *random_classes(8, False, 10)]:
        root = drawn(shape, [Look(n + 1, f"t{n}") for n in range(shape.k)])
        assert [one.text for one in root.findall("{*}text")] == [f"t{n}" for n in range(shape.k)]
        dots = circles(root)
        assert all(abs(a - b) > 2 * r for (a, r), (b, _) in combinations(dots, 2)), shape.id
        assert all(r <= at <= 100 - r for z, r in dots for at in (z.real, z.imag))


def test_an_open_vertex_is_hollow_and_an_open_edge_has_a_star():
    root = drawn(parse_class("triangle"), [Look(1), OPEN, Look(1)], [OPEN, Look(1), Look(2)])
    assert [one.get("fill") for one in root.findall("{*}circle")] == [
        COLOURS[0],
        "none",
        COLOURS[0],
    ]
    assert [one.text for one in root.findall("{*}text")] == ["*"]
