"""An answer as lines for a terminal. They are made from its JSON, so a server's prints alike."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from subcensus.output import orbit_wording, type_wording, wording
from subcensus.output.text_table import Column, table_lines, visible
from subcensus.output.wording import Json
from subcensus.readers.wording import counted

_LONGEST_ID = 64  # typed ids repeat the types, so longer ones would only make the lines wrap

_Figures = Mapping[str, Callable[[Json], str]]  # by title: the cell of a row
_SCORES: _Figures = {
    "null mean": lambda row: wording.amount(row["null_mean"]),
    "null sd": lambda row: wording.amount(row["null_sd"]),
    "z": lambda row: wording.z_score(row["z"]),
    "p over": lambda row: wording.p_value(row["p_over"]),
    "p under": lambda row: wording.p_value(row["p_under"]),
    "q": lambda row: wording.p_value(row["q"]),
    "enrichment": wording.enrichment,
}


def census_lines(result: Json) -> Iterator[str]:
    yield from _heading(result)
    share = {"share": lambda row: wording.percent(row["concentration"])}
    yield from _class_table(result, share, "frequent")


def motif_lines(result: Json) -> Iterator[str]:
    yield from _heading(result)
    yield f"Against {wording.null_model(result)}; the most surprising class is first"
    yield from _class_table(result, _SCORES, "surprising")


def orbit_lines(result: Json) -> Iterator[str]:
    yield graph_line(result)
    yield f"k={result['k']}: {orbit_wording.extent(result)}; {ending(result)}"
    if columns := orbit_wording.columns(result):
        yield ""
        yield from table_lines(columns)
        if shown := orbit_wording.part_shown(result):
            yield from cut_notice(shown, "")


def occurrence_lines(result: Json) -> Iterator[str]:
    """Tabs between the labels, which may hold spaces. A tab within a label is spelled out."""
    for labels in result["occurrences"]:
        yield "\t".join(visible(str(label)) for label in labels)


def occurrence_summary(overview: Json) -> str:
    shape, more = overview["class"], overview["more"]
    name = shape["name"] or shape.get("shape", shape["id"])
    if shape.get("vertex_types") or shape.get("edge_types"):
        name += f" ({type_wording.class_types(overview, shape)})"
    found = f"{counted(overview['occurrence_count'], 'occurrence')} of {name}"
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
        *([("graphs", f"{described['graphs']:,}")] if "graphs" in described else []),
        ("vertices", f"{described['vertices']:,}"),
        ("arcs" if described["directed"] else "edges", f"{described['edges']:,}"),
        *(("types", phrase) for phrase in type_wording.graph_types(described)),
        ("dropped", wording.dropped(described) or "nothing"),
        *(("" if place else "first", edge) for place, edge in enumerate(first_edges)),
        *(("note", note) for note in described["notes"]),
    ]
    names, values = zip(*facts, strict=True)
    _, *lines = table_lines([Column("", names, is_text=True), Column("", values, is_text=True)])
    yield from lines


def _heading(result: Json) -> Iterator[str]:
    yield graph_line(result)
    yield from type_wording.graph_types(result)
    number, trust = map(wording.for_terminal, wording.total(result))
    found = f"{number} {wording.unit(result)}{'' if number == '1' else 's'}"
    if not number:
        found = trust
    elif trust == "exact":
        found = f"exactly {found}"
    else:
        found = f"{found} ({trust})"
    yield f"k={result['k']}: {found}; {ending(result)}"


def graph_line(result: Json) -> str:
    graph, directed = result["graph"], result["directed"]
    direction = "directed" if directed else "undirected"
    what = f"{direction.capitalize()} graph"
    if "graphs" in graph:
        what = f"{counted(graph['graphs'], f'{direction} graph')}, in all"
    line = (
        f"{what}: "
        f"{counted(graph['vertices'], 'vertex', 'vertices')}, "
        f"{counted(graph['edges'], 'arc' if directed else 'edge')}"
    )
    return f"{line} (dropped {dropped})" if (dropped := wording.dropped(graph)) else line


def ending(result: Json) -> str:
    text = wording.for_terminal(wording.timed_ending(result))
    return text if result["exact"] else f"{text} (seed {result['seed']})"


def _class_table(result: Json, figures: _Figures, order: str) -> Iterator[str]:
    rows = result["classes"]
    if not rows:
        return
    if all(map(wording.is_exact, rows)):
        figures = {"count": wording.estimate, **figures}
    else:
        interval = f"{wording.confidence(result)} interval"
        figures = {"estimate": wording.estimate, interval: wording.margin, **figures}
    yield from (_typed_tables if wording.is_typed(result) else _plain_table)(result, figures)
    if len(rows) < result["class_count"]:
        shown = f"{len(rows):,} most {order} of {result['class_count']:,} classes"
        if wording.has_all_triads(result):
            shown = f"first {len(rows):,} of {result['class_count']:,} triads"
        yield from cut_notice(shown, "--top all, ")


def _plain_table(result: Json, figures: _Figures) -> Iterator[str]:
    rows = result["classes"]
    # An id alone does not tell a reader what the shape is.
    edges = ["" if row["name"] else _edge_text(row, result["directed"]) for row in rows]
    triads = [row["aliases"].get("triad", "") * wording.has_all_triads(result) for row in rows]
    yield ""
    yield from table_lines(
        [
            Column("triad", triads, is_text=True),
            Column("name", [row["name"] or "" for row in rows], is_text=True),
            Column("id", [row["id"] for row in rows], is_text=True),
            *_columns(figures, rows),
            Column("edges", edges, is_text=True),
        ]
    )


def _typed_tables(result: Json, figures: _Figures) -> Iterator[str]:
    """A table for each shape, with a column for the type of each vertex and edge."""
    has_ids = all(len(row["id"]) <= _LONGEST_ID for row in result["classes"])
    for rows in type_wording.by_shape(result["classes"]):
        first = rows[0]
        names = " ".join(filter(None, [first["name"], first["shape"]]))
        total = wording.for_terminal(type_wording.shape_total(result, rows))
        yield ""
        yield f"{names} ({_edge_text(first, result['directed'])}): {total}"
        columns = []
        for cells in zip(*(type_wording.placed_types(result, row) for row in rows), strict=True):
            part, place, _ = cells[0]
            labels = [type_wording.type_label(name, result[f"{part}_types"]) for *_, name in cells]
            columns.append(Column(place, labels, is_text=True))
        columns += _columns(figures, rows)
        columns.append(Column("id", [row["id"] * has_ids for row in rows], is_text=True))
        yield from (f"  {line}" for line in table_lines(columns))
    if not has_ids:
        yield ""
        yield "The ids are too long for this table; --csv and --json have them."


def _columns(figures: _Figures, rows: Sequence[Json]) -> list[Column]:
    return [Column(title, [*map(cell, rows)]) for title, cell in figures.items()]


def _edge_text(shape: Json, directed: bool) -> str:
    return " ".join(f"{u}{'>' if directed else '-'}{v}" for u, v in shape["edges"])


def cut_notice(shown: str, remedy: str) -> Iterator[str]:
    yield ""
    yield f"Shown: the {shown}. For all, add {remedy}--json, --csv or -o FILE."
