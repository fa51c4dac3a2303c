"""A typed class or a pattern as an SVG picture, and the samples of types that a legend shows."""

import cmath
import math
from collections.abc import Sequence
from html import escape
from itertools import combinations

import numpy as np

from subcensus.classes.drawing import RADIUS, arrow, framed, outline, placed
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.layout_search import incidence, offsets_from_edges
from subcensus.classes.looks import OPEN, UNTYPED, Look, Part

SAMPLE_HEIGHT = 28
SAMPLE_WIDTH = {"vertex": 28, "edge": 56}
_SAMPLE_RADIUS = 10.0

# A vertex is larger than a plain one, so that its outline or its four signs can be made out.
_GROWTH, _MARKED_GROWTH = 1.2, 1.6
_CORNER = 1.25  # the farthest that an outline reaches, in radii
_SHARE_OF_CLEARANCE = 0.8  # the most that a vertex takes of the way to another's edge
_SHARE_OF_SPACING = {False: 0.36, True: 0.25}  # and to another vertex; arrowheads need room
_MARK_PLACES = (0.45, 0.35, 0.55, 0.25, 0.65, 0.18)  # along a line; the earlier is better
_SIGN_WIDTH = 0.6  # in the font's size
# In widths of a line.
_HEAD_UNIT = 2.2
_APART = 1.7  # each arc of a mutual pair from the middle, where their types differ
_WAVE = 1.5
_EDGE_FONT = 3.3
_WIDEST_LINE = 2.8

_Box = tuple[complex, complex]  # its middle, and its width and height


def _polygon(corners: int, turn: float, *radii: float) -> list[complex]:
    angles = (2 * math.pi * (turn + corner / corners) for corner in range(corners))
    return [cmath.rect(radii[n % len(radii)], angle) for n, angle in enumerate(angles)]


_CROSS = [1j**n * corner for n in range(4) for corner in (1.05 - 0.4j, 1.05 + 0.4j, 0.4 + 0.4j)]
# A disc, a square, a triangle, a diamond, a star and a cross.
_OUTLINES = (
    None,
    _polygon(4, 1 / 8, 1.2),
    _polygon(3, -1 / 4, 1.25),
    _polygon(4, 1 / 4, 1.2, 0.85),
    _polygon(10, -1 / 4, 1.25, 0.55),
    _CROSS,
)
# A kind of line is strokes, each with its width, its dashes and its distance from the middle.
_SOLID = [(1.0, (), 0.0)]
_ZIGZAG = [(0.55, (), 0.0)]
_LINES = (
    _SOLID,
    [(1.0, (2.4, 1.5), 0.0)],
    [(1.0, (0.0, 1.7), 0.0)],
    [(0.42, (), -0.6), (0.42, (), 0.6)],
    [(0.5, (), 0.0), (2.4, (0.5, 1.6), 0.0)],
    _ZIGZAG,
    [(0.4, (), 0.0), (1.8, (0.0, 3.2), 0.0)],
    [(0.6, (3.2, 0.9, 0.6, 0.9), 0.0)],
)


def typed_svg(
    shape: GraphClass, vertices: Sequence[Look], edges: Sequence[Look], size: int, label: str
) -> str:
    """The drawing, `size` pixels square. Either list of looks may be empty."""
    return framed(typed_figure(shape, vertices, edges), size, label)


def typed_figure(shape: GraphClass, vertices: Sequence[Look], edges: Sequence[Look]) -> str:
    """A mutual pair is one line with two heads, or two arrows if their types differ."""
    vertices = vertices or [UNTYPED] * shape.k
    has_marks = any(look.mark for look in vertices if look != OPEN)
    radius = RADIUS[shape.k] * (_MARKED_GROWTH if has_marks else _GROWTH)
    places = placed(shape, radius if has_marks else _CORNER * radius)
    radius = min(radius, _room(shape, places))
    if vertices[0] == UNTYPED:
        radius = min(radius, RADIUS[shape.k] * _SHARE_OF_CLEARANCE)
    width = min(_WIDEST_LINE, radius / _HEAD_UNIT, RADIUS[shape.k] / _HEAD_UNIT)
    arcs = dict(zip(shape.edges, edges or [UNTYPED] * len(shape.edges), strict=True))
    lines = marks = ""
    font, boxes = _EDGE_FONT * width, [(place, 2 * radius * (1 + 1j)) for place in places]
    for (source, target), look in arcs.items():
        back = arcs.get((target, source))
        if back == look and source > target:
            continue
        way = (places[target] - places[source]) / abs(places[target] - places[source])
        aside = 1j * way * _APART * width * (back not in (None, look))
        # Under a hollow vertex a line would show, and under another it leaves no gap.
        ends = [
            places[end] + aside + inwards * radius * (vertices[end] == OPEN)
            for end, inwards in ((source, way), (target, -way))
        ]
        heads = ""
        for end, vertex, towards in [(1, target, way), (0, source, -way)][
            : shape.directed + (back == look)
        ]:
            tip = places[vertex] + aside - towards * (radius + width / 2)
            head, ends[end] = arrow(tip, towards * _HEAD_UNIT * width)
            heads += head
        lines += _line(ends[0], ends[1], look, width, heads)
        if look.mark:
            along = places[target] - places[source]
            choices = (places[source] + aside + share * along for share in _MARK_PLACES)
            size = _mark_size(look, font)
            boxes.append(min(((at, size) for at in choices), key=lambda box: _hidden(box, boxes)))
            marks += _edge_mark(boxes[-1][0], look, font)
    dots = (_vertex(place, look, radius) for place, look in zip(places, vertices, strict=True))
    return lines + "".join(dots) + marks


def sample_figure(look: Look, part: Part) -> str:
    """One vertex or edge, in a box of SAMPLE_WIDTH by SAMPLE_HEIGHT."""
    middle = complex(SAMPLE_WIDTH[part], SAMPLE_HEIGHT) / 2
    if part == "vertex":
        return _vertex(middle, look, middle.imag if look.number and look.mark else _SAMPLE_RADIUS)
    reach = middle.real - _WIDEST_LINE
    line = _line(middle - reach, middle + reach, look, _WIDEST_LINE, "")
    return line + _edge_mark(middle, look, SAMPLE_HEIGHT / 2)


def _room(shape: GraphClass, places: list[complex]) -> float:
    """The largest radius at which no vertex touches another, or another's edge."""
    ends = np.array(shape.edges).T
    offsets, _ = offsets_from_edges(np.array([places]), ends)
    clearance = np.abs(offsets[0][~incidence(ends, shape.k)]).min()
    spacing = min(abs(one - other) for one, other in combinations(places, 2))
    return min(_SHARE_OF_CLEARANCE * clearance, _SHARE_OF_SPACING[shape.directed] * spacing)


def _vertex(place: complex, look: Look, radius: float) -> str:
    corners = _OUTLINES[look.number - 1] if look.number and not look.mark else None
    if corners:
        points = (place + radius * corner for corner in corners)
        return f'<path d="{outline(*points)}z" fill="{look.colour}"/>'
    circle = f'<circle cx="{place.real:.1f}" cy="{place.imag:.1f}" r="{radius:.1f}"'
    if look == OPEN:
        return f'{circle} fill="none" stroke="{look.colour}" stroke-width="{radius / 6:.1f}"/>'
    font = min(1.2 * radius, 1.8 * radius / _SIGN_WIDTH / max(len(look.mark), 1))
    return f'{circle} fill="{look.colour}"/>{_mark(place, look, font)}'


def _line(start: complex, end: complex, look: Look, width: float, heads: str) -> str:
    strokes = _LINES[look.number - 1] if look.number and not look.mark else _SOLID
    across = 1j * (end - start) / abs(end - start) * width
    points = [start, end]
    if strokes is _ZIGZAG:
        steps = max(round(abs(end - start) / (_WAVE * width)), 2)
        points[1:1] = (
            start + (end - start) * (step + 0.5) / steps + across * 0.8 * (-1) ** step
            for step in range(steps)
        )
    drawn = ""
    for weight, dashes, aside in strokes:
        drawn += (
            f'<path d="{outline(*(point + aside * across for point in points))}" fill="none" '
            f'stroke="{look.colour}" stroke-width="{weight * width / (1 + bool(look.mark)):.1f}"'
        )
        if dashes:
            drawn += f' stroke-dasharray="{" ".join(f"{n * width:.1f}" for n in dashes)}"'
            drawn += ' stroke-linecap="round"' * (dashes[0] == 0)  # which makes it a dot
        drawn += "/>"
    return drawn + (f'<path d="{heads}" fill="{look.colour}"/>' if heads else "")


def _hidden(box: _Box, others: list[_Box]) -> float:
    """The area that this box shares with the others."""
    area = 0.0
    for middle, size in others:
        reach, apart = (size + box[1]) / 2, middle - box[0]
        area += max(reach.real - abs(apart.real), 0) * max(reach.imag - abs(apart.imag), 0)
    return area


def _mark_size(look: Look, font: float) -> complex:
    return complex(max(_SIGN_WIDTH * len(look.mark) + 0.3, 1.2), 1.2) * font


def _edge_mark(place: complex, look: Look, font: float) -> str:
    if not look.mark:
        return ""
    size = _mark_size(look, font)
    corner = place - size / 2
    return (
        f'<rect x="{corner.real:.1f}" y="{corner.imag:.1f}" width="{size.real:.1f}" '
        f'height="{size.imag:.1f}" rx="{font / 3:.1f}" fill="{look.colour}"/>'
        f"{_mark(place, look, font)}"
    )


def _mark(place: complex, look: Look, font: float) -> str:
    return look.mark and (
        f'<text x="{place.real:.1f}" y="{place.imag + 0.35 * font:.1f}" font-size="{font:.1f}" '
        'font-family="monospace" font-weight="bold" text-anchor="middle" fill="#fff">'
        f"{escape(look.mark)}</text>"
    )
