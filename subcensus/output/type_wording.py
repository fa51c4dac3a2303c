"""How types are worded, and how typed classes are grouped under their shapes.

The dashboard's `type_wording.js` is the twin of this module, and a test holds the two together.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence

from subcensus.classes.looks import PARTS, Part
from subcensus.output import wording
from subcensus.output.text_table import visible
from subcensus.output.wording import Json
from subcensus.readers.wording import counted

ANY = "any"  # a type that a pattern leaves open
_LONGEST_LABEL = 32
_KEPT_SIGNS = 24  # of a longer one
_MOST_NAMED = 8


def type_label(name: str | None, names: Sequence[str]) -> str:
    """A type as short, harmless text. One that is cut ends in its number among `names`."""
    if name is None:
        return ANY
    text = visible(name)
    if len(text) > _LONGEST_LABEL:
        return f"{text[:_KEPT_SIGNS]}…#{bisect_left(names, name) + 1}"
    is_unclear = text in ("", ANY) or text != text.strip(" ") or "," in text or "  " in text
    return f'"{text}"' if is_unclear else text


def type_list(names: Sequence[str]) -> str:
    named = ", ".join(type_label(name, names) for name in names[:_MOST_NAMED])
    return f"{named} and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else named


def graph_types(graph: Json) -> list[str]:
    """A phrase for each of the vertices and the edges, if they have types."""
    return [
        f"{counted(len(names), f'{part} type')}: {type_list(names)}"
        for part in PARTS
        if (names := graph.get(f"{part}_types"))
    ]


def placed_types(result: Json, row: Json) -> list[tuple[Part, str, str | None]]:
    """Each vertex and edge that has a type in this graph: where it is, and its type in the row."""
    places = {
        "vertex": [f"v{vertex}" for vertex in range(result["k"])],
        "edge": [f"{u}{'>' if result['directed'] else '-'}{v}" for u, v in row["edges"]],
    }
    return [
        (part, place, row[f"{part}_types"][index] if row.get(f"{part}_types") else None)
        for part in PARTS
        if result.get(f"{part}_types")
        for index, place in enumerate(places[part])
    ]


def class_types(result: Json, row: Json) -> str:
    """As in `v0: plant, v1: bee, v2: any`."""
    return ", ".join(
        f"{place}: {type_label(name, result[f'{part}_types'])}"
        for part, place, name in placed_types(result, row)
    )


def by_shape(rows: Iterable[Json]) -> list[list[Json]]:
    """The shapes come in the order of their first rows, and a shape's rows keep theirs."""
    groups: dict[str, list[Json]] = {}
    for row in rows:
        groups.setdefault(row["shape"], []).append(row)
    return [*groups.values()]


def shape_total(result: Json, rows: Sequence[Json]) -> str:
    """What all the listed classes of a shape add up to, though only `rows` are shown."""
    total = result.get("shapes", {}).get(rows[0]["shape"])
    if total is None:
        return f"{counted(len(rows), 'typed class', 'typed classes')} shown"
    number = wording.estimate(total)
    remarks = [] if wording.is_exact(total) else [wording.margin(total)]
    if total["concentration"] is not None:
        remarks.append(f"{wording.percent(total['concentration'])} of all")
    text = f"{number} occurrence{'' if number == '1' else 's'}"
    text += f" ({', '.join(remarks)})" if remarks else ""
    text += f" in {counted(total['class_count'], 'typed class', 'typed classes')}"
    text += f", {len(rows):,} shown" if len(rows) < total["class_count"] else ""
    return text if total["complete"] else f"{text}; the shape may have others"
