"""An answer for a person to read, made from its JSON form, so a server's prints as a local one."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from app.cli.figures import amount, counted, duration, margin, percent
from app.cli.layout import Column, table_lines

Json: TypeAlias = Mapping[str, Any]

_ENDINGS = {
    "deadline": "stopped at the deadline",
    "precision": "reached the precision",
    "max_tasks": "ran the tasks asked for",
    "cancelled": "interrupted",
}


def census_lines(result: Json) -> Iterator[str]:
    rows = result["classes"]
    yield from _heading(result)
    if not rows:
        return
    yield ""
    yield from table_lines(
        [
            *_identity(rows),
            *_counts(result),
            Column("share", [percent(row["concentration"]) for row in rows]),
            _unnamed_edges(result),
        ]
    )
    yield from _cut_notice(len(rows), result["class_count"], "most frequent", "classes")


def graph_lines(described: Json) -> Iterator[str]:
    """What `info` says of a graph."""
    direction = "directed" if described["directed"] else "undirected"
    facts = [
        ("format", described["format"]),
        ("direction", f"{direction} ({described['direction_reason']})"),
        ("vertices", f"{described['vertices']:,}"),
        ("arcs" if described["directed"] else "edges", f"{described['edges']:,}"),
        ("dropped", _dropped(described) or "nothing"),
        *(("note", note) for note in described["notes"]),
    ]
    names, values = zip(*facts, strict=True)
    _, *lines = table_lines([Column("", names, is_text=True), Column("", values, is_text=True)])
    yield from lines


def _heading(result: Json) -> Iterator[str]:
    yield _graph_line(result)
    total, rows = result["total"], result["classes"]
    if total["estimate"] is None:
        found = "no estimate"
    elif not result["exact"]:
        found = f"{amount(total['estimate'])} occurrences ({margin(total)})"
    elif len(rows) == result["class_count"]:
        found = "exactly " + counted(sum(int(row["exact_count"]) for row in rows), "occurrence")
    elif total["estimate"] <= 2**53:  # a float holds every whole number up to here
        found = "exactly " + counted(int(total["estimate"]), "occurrence")
    else:
        found = f"exact counts, about {amount(total['estimate'])} occurrences"
    yield f"k={result['k']}: {found}; {_ending(result)}"


def _graph_line(result: Json) -> str:
    graph, directed = result["graph"], result["directed"]
    line = (
        f"{'Directed' if directed else 'Undirected'} graph: "
        f"{counted(graph['vertices'], 'vertex', 'vertices')}, "
        f"{counted(graph['edges'], 'arc' if directed else 'edge')}"
    )
    return f"{line} (dropped {dropped})" if (dropped := _dropped(graph)) else line


def _dropped(graph: Json) -> str:
    kinds = {"self-loop": graph["self_loops_dropped"], "repeated edge": graph["duplicates_dropped"]}
    return " and ".join(counted(number, kind) for kind, number in kinds.items() if number)


def _ending(result: Json) -> str:
    ending = f"{_ENDINGS.get(result['stop_reason'], 'done')} after {duration(result['elapsed'])}"
    return ending if result["exact"] else f"{ending} (seed {result['seed']})"


def _identity(rows: Sequence[Json]) -> list[Column]:
    return [
        Column("name", [row["name"] or "" for row in rows], is_text=True),
        Column("id", [row["id"] for row in rows], is_text=True),
    ]


def _counts(result: Json) -> list[Column]:
    rows = result["classes"]
    counts = [
        amount(row["estimate"]) if row["exact_count"] is None else f"{int(row['exact_count']):,}"
        for row in rows
    ]
    if all(row["exact_count"] is not None for row in rows):
        return [Column("count", counts)]
    margins = [margin(row) if row["exact_count"] is None else "exact" for row in rows]
    return [
        Column("estimate", counts),
        Column(f"{result['confidence'] * 100:g}% interval", margins),
    ]


def _unnamed_edges(result: Json) -> Column:
    """An id alone does not tell a reader what the shape is."""
    link = ">" if result["directed"] else "-"
    cells = [
        "" if row["name"] else " ".join(f"{u}{link}{v}" for u, v in row["edges"])
        for row in result["classes"]
    ]
    return Column("edges", cells, is_text=True)


def _cut_notice(shown: int, total: int, which: str, things: str) -> Iterator[str]:
    if shown < total:
        yield ""
        yield (
            f"These are the {shown:,} {which} of {total:,} {things}. "
            "For all, add --top all, --json, --csv or -o FILE."
        )
