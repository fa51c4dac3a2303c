"""An answer for a person to read, made from its JSON form, so a server's prints as a local one."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from subcensus.cli.figures import amount, duration, margin, percent
from subcensus.cli.layout import Column, table_lines
from subcensus.cli.terminal import visible
from subcensus.readers.wording import counted

Json: TypeAlias = Mapping[str, Any]

_ENDINGS = {
    "deadline": "stopped at the deadline",
    "precision": "reached the precision",
    "max_tasks": "ran the tasks asked for",
    "cancelled": "interrupted",
}
_MOST_ORBITS_SHOWN = 15  # all of an undirected k=4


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
    if len(rows) < result["class_count"]:
        yield from _cut_notice(
            f"{len(rows):,} most frequent of {result['class_count']:,} classes", "--top all, "
        )


def motif_lines(result: Json) -> Iterator[str]:
    rows = result["classes"]
    yield from _heading(result)
    random_graphs = counted(result["null_model"]["graphs"], "random graph")
    yield f"Against {random_graphs} with the same degrees; the most surprising class is first"
    if not rows:
        return

    def column(title: str, key: str, show: Callable[[float], str]) -> Column:
        return Column(title, ["" if row[key] is None else show(row[key]) for row in rows])

    yield ""
    yield from table_lines(
        [
            *_identity(rows),
            *_counts(result),
            column("null mean", "null_mean", amount),
            column("null sd", "null_sd", amount),
            column("z", "z", "{:+,.2f}".format),
            column("p over", "p_over", "{:.3g}".format),
            column("p under", "p_under", "{:.3g}".format),
            column("q", "q", "{:.3g}".format),
            _unnamed_edges(result),
        ]
    )
    if len(rows) < result["class_count"]:
        yield from _cut_notice(
            f"{len(rows):,} most surprising of {result['class_count']:,} classes", "--top all, "
        )


def surprise(row: Json) -> tuple[float, float]:
    """The lesser p-value decides, then z. A class that differs from a null without spread leads."""
    if row["p_over"] is None or row["p_under"] is None:
        return -math.inf, 0.0
    beyond = math.inf if row["estimate"] != row["null_mean"] else 0.0
    return -min(row["p_over"], row["p_under"]), beyond if row["z"] is None else abs(row["z"])


def orbit_lines(result: Json) -> Iterator[str]:
    rows, orbits = result["vertices"], result["orbits"][:_MOST_ORBITS_SHOWN]
    vertices = counted(result["vertex_count"], "vertex", "vertices")
    all_orbits = counted(result["orbit_count"], "orbit")
    exact = "exact" if result["exact"] else f"exact for {result['exact_vertices']:,}"
    if any(row["counts"] is not None and not row["exact"] for row in rows):
        exact += ", ~ is estimated"
    if any(row["counts"] is None for row in rows):
        exact += ", ? is unknown"
    yield _graph_line(result)
    yield f"k={result['k']}: {all_orbits} of {vertices}, {exact}; {_ending(result)}"
    if not rows:
        return

    def cell(row: Json, place: int) -> str:
        if row["counts"] is None:
            return "?"
        count = row["counts"][place]
        return f"{int(count):,}" if row["exact"] else f"~{amount(count)}"

    yield ""
    yield from table_lines(
        [
            Column("vertex", [str(row["label"]) for row in rows], is_text=True),
            *(Column(one["name"], [cell(row, n) for row in rows]) for n, one in enumerate(orbits)),
        ]
    )
    if len(rows) < result["vertex_count"] or len(orbits) < result["orbit_count"]:
        yield from _cut_notice(
            f"first {len(rows):,} of {vertices} and {len(orbits)} of {all_orbits}", ""
        )


def occurrence_lines(result: Json) -> Iterator[str]:
    """Tabs between the labels, which may hold spaces. A tab within a label is spelled out."""
    for labels in result["occurrences"]:
        yield "\t".join(visible(str(label)) for label in labels)


def occurrence_summary(overview: Json) -> str:
    shape, more = overview["class"], overview["more"]
    found = (
        f"{counted(overview['occurrence_count'], 'occurrence')} of {shape['name'] or shape['id']}"
    )
    if more is False:
        extent = "That is all."
    elif overview["stop_reason"] == "limit":
        extent = "There are more; raise --limit for them."
    else:
        cause = "interrupted" if overview["status"] == "cancelled" else "out of time; add --exact"
        extent = f"There {'are' if more else 'may be'} more ({cause})."
    columns = _edge_text(shape, overview["directed"])
    return f"{found}, with the columns linked as {columns}. {extent}"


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
    cells = [
        "" if row["name"] else _edge_text(row, result["directed"]) for row in result["classes"]
    ]
    return Column("edges", cells, is_text=True)


def _edge_text(shape: Json, directed: bool) -> str:
    return " ".join(f"{u}{'>' if directed else '-'}{v}" for u, v in shape["edges"])


def _cut_notice(shown: str, remedy: str) -> Iterator[str]:
    yield ""
    yield f"Shown: the {shown}. For all, add {remedy}--json, --csv or -o FILE."
