"""A class as an SVG picture. It has no ids, styles or scripts, so any page can hold many."""

from html import escape

from subcensus.classes.graph_class import GraphClass
from subcensus.classes.layout import layout

# Each has a contrast of 3:1 or more on both white and near-black.
_EDGE = "#7d8896"
_MUTUAL = "#d2691e"
_VERTEX = "#2f7de1"

SIDE = 100
_MARGIN = 2
RADIUS = {3: 9.0, 4: 8.0, 5: 7.0, 6: 6.2, 7: 5.6, 8: 5.1, 9: 4.7, 10: 4.4}
# In vertex radii.
_STROKE = 0.38
_HEAD_LENGTH = 1.9
_HEAD_HALF_WIDTH = 0.8
_HEAD_GAP = 1.1
_SHORTEST_ARC = 7.0  # two heads and some line between them


def class_svg(shape: GraphClass, size: int = SIDE) -> str:
    """The drawing, `size` pixels square. A mutual pair is one orange line with two heads."""
    radius = RADIUS[shape.k]
    places = placed(shape, radius)
    arcs = shape.edges
    if shape.directed and arcs:
        radius = min(radius, min(abs(places[u] - places[v]) for u, v in arcs) / _SHORTEST_ARC)
    single = [(places[u], places[v]) for u, v in arcs if (v, u) not in arcs]
    mutual = [(places[u], places[v]) for u, v in arcs if (v, u) in arcs and u < v]
    dots = "".join(
        f'<circle cx="{z.real:.1f}" cy="{z.imag:.1f}" r="{radius:.1f}"/>' for z in places
    )
    links = _links(single, int(shape.directed), radius, _EDGE) + _links(mutual, 2, radius, _MUTUAL)
    return framed(f'{links}<g fill="{_VERTEX}">{dots}</g>', size, shape.name or shape.id)


def placed(shape: GraphClass, radius: float) -> list[complex]:
    """The middles of the vertices, such that vertices of this radius stay in the picture."""
    middle = SIDE / 2
    reach = middle - radius - _MARGIN
    return [complex(middle, middle) + reach * place for place in layout(shape)]


def framed(figure: str, size: int, label: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SIDE} {SIDE}" width="{size}" '
        f'height="{size}" role="img" aria-label="{escape(label)}">{figure}</svg>'
    )


def arrow(tip: complex, way: complex) -> tuple[str, complex]:
    """The outline of an arrowhead, and where its line ends. `way` also gives its size."""
    base, wing = tip - _HEAD_LENGTH * way, 1j * _HEAD_HALF_WIDTH * way
    # A line that reached the tip would blunt it.
    return f"{outline(tip, base + wing, base - wing)}z", (base + tip) / 2


def _links(pairs: list[tuple[complex, complex]], heads: int, radius: float, colour: str) -> str:
    """Lines with no arrowhead, one at the end, or one at each end."""
    if not pairs:
        return ""
    lines = arrows = ""
    for pair in pairs:
        ends = list(pair)
        forward = (pair[1] - pair[0]) / abs(pair[1] - pair[0]) * radius
        for end, way in [(1, forward), (0, -forward)][:heads]:
            head, ends[end] = arrow(pair[end] - _HEAD_GAP * way, way)
            arrows += head
        lines += outline(*ends)
    stroke = f'<path d="{lines}" stroke="{colour}" stroke-width="{_STROKE * radius:.1f}"/>'
    return stroke + (f'<path d="{arrows}" fill="{colour}"/>' if arrows else "")


def outline(*points: complex) -> str:
    return "M" + "L".join(f"{point.real:.1f} {point.imag:.1f}" for point in points)
