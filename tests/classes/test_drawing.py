import re
from xml.etree import ElementTree

import pytest

from subcensus.classes.drawing import class_svg
from tests.classes.test_layout import every_class, random_classes


def read_back(svg):
    """The lines and the arrowheads of a drawing, as pairs of the vertices nearest their ends."""
    root = ElementTree.fromstring(svg)
    dots = [complex(float(c.get("cx")), float(c.get("cy"))) for c in root.findall(".//{*}circle")]
    lines, heads = set(), set()
    for path in root.findall("{*}path"):
        for figure in path.get("d").split("M")[1:]:
            points = [complex(*map(float, p)) for p in re.findall(r"([\d.]+) ([\d.]+)", figure)]
            if len(points) == 2:
                lines.add(frozenset(nearest(dots, point) for point in points))
            else:
                target, way = nearest(dots, points[0]), points[0] - (points[1] + points[2]) / 2
                heads.add((behind(dots, target, way), target))
    return dots, lines, heads


def nearest(dots, point):
    return min(range(len(dots)), key=lambda v: abs(dots[v] - point))


def behind(dots, target, way):
    def bearing(v):
        along = dots[target] - dots[v]
        return abs(along / abs(along) - way / abs(way)) > 0.05, abs(along)

    return min(set(range(len(dots))) - {target}, key=bearing)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_an_undirected_drawing_shows_exactly_the_edges_of_its_class(k):
    for one in every_class(k, False):
        dots, lines, heads = read_back(class_svg(one))
        assert (len(dots), lines, heads) == (k, set(map(frozenset, one.edges)), set())


def test_every_arc_has_one_arrowhead_at_its_target():
    for one in [*every_class(3, True), *every_class(4, True), *random_classes(8, True, 15)]:
        assert read_back(class_svg(one))[2] == set(one.edges), one.id


def test_a_drawing_is_labelled_and_as_large_as_asked():
    one = every_class(4, False)[0]
    root = ElementTree.fromstring(class_svg(one, 40))
    assert (root.get("width"), root.get("height")) == ("40", "40")
    assert root.get("aria-label") == (one.name or one.id)
