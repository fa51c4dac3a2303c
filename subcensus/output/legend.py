"""Drawings in the looks of one result's types, and the legends that explain them."""

from collections.abc import Iterable
from html import escape

from subcensus.classes.codes import encode
from subcensus.classes.drawing import SIDE, class_svg
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.looks import PARTS, Look, Part
from subcensus.classes.typed_drawing import (
    SAMPLE_HEIGHT,
    SAMPLE_WIDTH,
    sample_figure,
    typed_figure,
    typed_svg,
)
from subcensus.output import wording
from subcensus.output.text_table import cells_taken
from subcensus.output.type_wording import class_types, placed_types, type_label
from subcensus.output.wording import Json

_SAMPLE_SCALE = 0.8
_MOST_UNFOLDED = 24  # types in a legend
# The legend of a drawing that stands alone, in the drawing's units.
_LINE = 16
_FONT = 9
_LABEL_LEFT = SIDE + 42
_LABEL_COLOUR = "#737e8c"  # it must do on both light and dark


def drawing(result: Json, row: Json, size: int) -> str:
    """A row's edges are in the canonical vertex order, so they give its code as they stand."""
    shape = GraphClass(result["k"], result["directed"], encode(row["edges"], result["directed"]))
    if not wording.is_typed(result):
        return class_svg(shape, size)
    label = f"{shape.name or shape.id} ({class_types(result, row)})"
    return typed_svg(shape, *_looks(result, row), size, label)


def sample_svg(look: Look, part: Part) -> str:
    """One vertex or edge, to stand in a line of text."""
    width, height = SAMPLE_WIDTH[part], SAMPLE_HEIGHT
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{_SAMPLE_SCALE * width:.0f}" height="{_SAMPLE_SCALE * height:.0f}" '
        f'aria-hidden="true">{sample_figure(look, part)}</svg>'
    )


def key(result: Json, part: Part, name: str | None, place: str = "") -> str:
    """A type's sample and name as HTML, after its place in a class if that is given."""
    names = result[f"{part}_types"]
    label = escape(type_label(name, names)).replace("&amp;", "&amp;<wbr>")  # a union may break
    return (
        '<span style="display:inline-flex;align-items:center;vertical-align:middle;gap:0.3em;'
        'margin-right:1em">'
        f"{place and f'<small>{escape(place)}</small> '}"
        f"{sample_svg(Look.of(name, names, part), part)}"
        f"<bdi>{label}</bdi></span> "
    )


def legend(result: Json, rows: Iterable[Json]) -> str:
    """The graph's types, as HTML. Of many it has only those of these rows, and is folded."""
    used = {(part, name) for row in rows for part, _, name in placed_types(result, row)}
    text = ""
    for part in PARTS:
        names = result.get(f"{part}_types") or []
        if len(names) > _MOST_UNFOLDED:
            names = [name for name in names if (part, name) in used]
        keys, title = "".join(key(result, part, name) for name in names), f"{part.title()} types"
        if len(names) > _MOST_UNFOLDED:
            text += f"<details><summary>{title} ({len(names):,} drawn)</summary>{keys}</details>"
        elif names:
            text += (
                f'<div><b style="margin-right:1em;vertical-align:middle">{title}</b> {keys}</div>'
            )
    return text


def drawing_with_legend(named: GraphClass) -> str:
    """A typed class without its graph: its own types take the first looks, and stand beside it."""
    row = {"edges": named.edges, "vertex_types": named.vertex_types, "edge_types": named.edge_types}
    result: dict[str, object] = {"k": named.k, "directed": named.directed}
    own = {
        "vertex": sorted({name for name in named.vertex_types or () if name is not None}),
        "edge": sorted({name for name in named.edge_types or () if name is not None}),
    }
    result |= {f"{part}_types": own[part] for part in PARTS}
    entries = [*dict.fromkeys((part, name) for part, _, name in placed_types(result, row))]
    height, width, lines = max(SIDE, _LINE * len(entries)), 0.0, ""
    for index, (part, name) in enumerate(entries):
        top, label = (
            (height - _LINE * len(entries)) / 2 + _LINE * index,
            type_label(name, own[part]),
        )
        left = (SIDE + _LABEL_LEFT - SAMPLE_WIDTH[part] / 2) / 2
        width = max(width, _LABEL_LEFT + 0.62 * _FONT * (cells_taken(label) + 1))
        lines += (
            f'<g transform="translate({left} {top}) scale(0.5)">'
            f"{sample_figure(Look.of(name, own[part], part), part)}</g>"
            f'<text x="{_LABEL_LEFT}" y="{top + _FONT + 1}" font-size="{_FONT}" '
            f'font-family="monospace" fill="{_LABEL_COLOUR}">{escape(label)}</text>'
        )
    label = f"{named.name or named.shape} ({class_types(result, row)})"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height}" '
        f'width="{2 * width:.0f}" height="{2 * height}" role="img" aria-label="{escape(label)}">'
        f"{typed_figure(named, *_looks(result, row))}{lines}</svg>"
    )


def _looks(result: Json, row: Json) -> tuple[list[Look], list[Look]]:
    looks: dict[Part, list[Look]] = {part: [] for part in PARTS}
    for part, _, name in placed_types(result, row):
        looks[part].append(Look.of(name, result[f"{part}_types"], part))
    return looks["vertex"], looks["edge"]
