"""An answer as lines for a terminal. They are made from its JSON, so a server's prints alike."""

from collections.abc import Callable, Iterator

from subcensus.output import wording
from subcensus.output.text_table import Column, table_lines, visible
from subcensus.output.wording import Json
from subcensus.readers.wording import counted

_MOST_ORBITS_SHOWN = 15  # all of an undirected k=4
_SCORES: dict[str, Callable[[float], str]] = {
    **dict.fromkeys(("null_mean", "null_sd"), wording.amount),
    "z": wording.z_score,
    **dict.fromkeys(("p_over", "p_under", "q"), wording.p_value),
}


def census_lines(result: Json) -> Iterator[str]:
    yield from _heading(result)
    share = Column("share", [wording.percent(row["concentration"]) for row in result["classes"]])
    yield from _class_table(result, [share], "frequent")


def motif_lines(result: Json) -> Iterator[str]:
    yield from _heading(result)
    random_graphs = counted(result["null_model"]["graphs"], "random graph")
    yield f"Against {random_graphs} with the same degrees; the most surprising class is first"
    scores = [
        Column(key.replace("_", " "), [word(row[key]) for row in result["classes"]])
        for key, word in _SCORES.items()
    ]
    yield from _class_table(result, scores, "surprising")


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
        return f"{int(count):,}" if row["exact"] else f"~{wording.amount(count)}"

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
    link = " -> " if described["directed"] else " -- "
    first_edges = [link.join(edge) for edge in described["first_edges"]]
    facts = [
        ("format", described["format"]),
        ("direction", f"{direction} ({described['direction_reason']})"),
        ("vertices", f"{described['vertices']:,}"),
        ("arcs" if described["directed"] else "edges", f"{described['edges']:,}"),
        ("dropped", wording.dropped(described) or "nothing"),
        *(("" if place else "first", edge) for place, edge in enumerate(first_edges)),
        *(("note", note) for note in described["notes"]),
    ]
    names, values = zip(*facts, strict=True)
    _, *lines = table_lines([Column("", names, is_text=True), Column("", values, is_text=True)])
    yield from lines


def _heading(result: Json) -> Iterator[str]:
    yield _graph_line(result)
    number, trust = map(wording.for_terminal, wording.total(result))
    found = f"{number} occurrence{'' if number == '1' else 's'}"
    if not number:
        found = trust
    elif trust == "exact":
        found = f"exactly {found}"
    else:
        found = f"{found} ({trust})"
    yield f"k={result['k']}: {found}; {_ending(result)}"


def _graph_line(result: Json) -> str:
    graph, directed = result["graph"], result["directed"]
    line = (
        f"{'Directed' if directed else 'Undirected'} graph: "
        f"{counted(graph['vertices'], 'vertex', 'vertices')}, "
        f"{counted(graph['edges'], 'arc' if directed else 'edge')}"
    )
    return f"{line} (dropped {dropped})" if (dropped := wording.dropped(graph)) else line


def _ending(result: Json) -> str:
    ending = wording.for_terminal(wording.timed_ending(result))
    return ending if result["exact"] else f"{ending} (seed {result['seed']})"


def _class_table(result: Json, figures: list[Column], order: str) -> Iterator[str]:
    rows = result["classes"]
    if not rows:
        return
    exact = all(map(wording.is_exact, rows))
    margins = ["" if exact else wording.margin(row) for row in rows]
    # An id alone does not tell a reader what the shape is.
    edges = ["" if row["name"] else _edge_text(row, result["directed"]) for row in rows]
    yield ""
    yield from table_lines(
        [
            Column("name", [row["name"] or "" for row in rows], is_text=True),
            Column("id", [row["id"] for row in rows], is_text=True),
            Column("count" if exact else "estimate", [*map(wording.estimate, rows)]),
            Column(f"{wording.confidence(result)} interval", margins),
            *figures,
            Column("edges", edges, is_text=True),
        ]
    )
    if len(rows) < result["class_count"]:
        shown = f"{len(rows):,} most {order} of {result['class_count']:,} classes"
        yield from _cut_notice(shown, "--top all, ")


def _edge_text(shape: Json, directed: bool) -> str:
    return " ".join(f"{u}{'>' if directed else '-'}{v}" for u, v in shape["edges"])


def _cut_notice(shown: str, remedy: str) -> Iterator[str]:
    yield ""
    yield f"Shown: the {shown}. For all, add {remedy}--json, --csv or -o FILE."
