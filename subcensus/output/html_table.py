"""What the report and a notebook share: a summary, and the classes as a table with drawings."""

from collections.abc import Callable, Sequence
from html import escape

from subcensus.output import type_wording, wording
from subcensus.output.legend import drawing, key
from subcensus.output.wording import Json

_DRAWING_SIZE = 52
_TYPED_SIZE = 88  # dashes and marks need more room
_INTRICATE_K, _INTRICATE_SIZE = 5, 120
_LONGEST_ID = 200  # a longer one is left to JSON and CSV
_NON_INDUCED = "Counts are non-induced: further edges are allowed. "


def summary(result: Json) -> str:
    graph, types = result["graph"], type_wording.graph_types(result)
    model = result.get("null_model", {}).get("model")
    is_usual = model is None or (model == "degrees" and not types)
    return (
        f"Classes of {result['k']} vertices in {'a ' if result['directed'] else 'an un'}directed "
        f"graph of {graph['vertices']:,} vertices and {graph['edges']:,} edges. "
        f"{'Disconnected triads count too. ' * wording.has_all_triads(result)}"
        f"{'' if wording.is_induced(result) else _NON_INDUCED}"
        f"{''.join(f'It has {phrase}. ' for phrase in types)}"
        f"{'' if is_usual else f'It is scored against {wording.null_model(result)}. '}"
        f"{wording.timed_ending(result).capitalize()}."
    )


def has_significance(result: Json) -> bool:
    return any("z" in row for row in result["classes"][:1])


def class_table(result: Json, rows: Sequence[Json]) -> str:
    columns = _columns(result)
    head = "".join(f'<th scope="col">{title}</th>' for title in ["Shape", "Class", *columns])

    def line(row: Json, size: int, names: str) -> str:
        return (
            f'<tr><td>{drawing(result, row, size)}</td><td style="text-align:left">{names}</td>'
            f"{''.join(f'<td>{cell(row)}</td>' for cell in columns.values())}</tr>"
        )

    if not wording.is_typed(result):
        bodies = [[line(row, _DRAWING_SIZE, _names(row, row["id"])) for row in rows]]
    else:
        size = _TYPED_SIZE if result["k"] < _INTRICATE_K else _INTRICATE_SIZE
        bodies = [
            [
                _shape_heading(result, group, 2 + len(columns)),
                *(line(row, size, _types(result, row)) for row in group),
            ]
            for group in type_wording.by_shape(rows)
        ]
    body = "".join("\n".join(["<tbody>", *lines, "</tbody>"]) for lines in bodies)
    return f"<table><thead><tr>{head}</tr></thead>{body}</table>"


def _names(row: Json, class_id: str, remark: str = "") -> str:
    others = [class_id] if row["name"] else []
    others += [f"{tool} {alias}" for tool, alias in row["aliases"].items()]
    return (
        f"<b>{escape(row['name'] or class_id)}</b>{remark}<br>"
        f"<small>{escape(' · '.join(others))}</small>"
    )


def _shape_heading(result: Json, rows: list[Json], width: int) -> str:
    names = _names(rows[0], rows[0]["shape"], f": {type_wording.shape_total(result, rows)}")
    return (
        f'<tr><th scope="rowgroup" colspan="{width}" style="text-align:left;font-weight:normal">'
        f"{names}</th></tr>"
    )


def _types(result: Json, row: Json) -> str:
    placed = type_wording.placed_types(result, row)
    keys = "".join(key(result, part, name, place) for part, place, name in placed)
    return keys + (f"<br><small>{escape(row['id'])}</small>" * (len(row["id"]) <= _LONGEST_ID))


def _columns(result: Json) -> dict[str, Callable[[Json], str]]:
    columns: dict[str, Callable[[Json], str]] = {"Count": wording.estimate}
    if not all(map(wording.is_exact, result["classes"])):
        columns["Margin"] = wording.margin
        if not has_significance(result):  # the scores need the room
            columns[f"{wording.confidence(result)} interval"] = wording.interval
    columns["Share"] = lambda row: wording.percent(row["concentration"])
    if wording.is_direct(result):
        columns["Expected"] = lambda row: wording.amount(row["null_mean"])
        columns["Enrichment"] = wording.enrichment
    elif has_significance(result):
        columns |= {
            "In random graphs": lambda row: wording.mean_and_spread(
                row["null_mean"], row["null_sd"]
            ),
            "Enrichment": wording.enrichment,
            "z": _z,
            "p over": lambda row: wording.p_value(row["p_over"]),
            "p under": lambda row: wording.p_value(row["p_under"]),
            "q": lambda row: wording.p_value(row["q"]),
        }
    return columns


def _z(row: Json) -> str:
    text = wording.z_score(row["z"])
    return f"<b>{text}</b>" if wording.is_significant(row) else text
