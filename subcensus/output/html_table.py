"""What the report and a notebook share: a summary, and the classes as a table with drawings."""

from collections.abc import Callable
from html import escape

from subcensus.classes.codes import encode
from subcensus.classes.drawing import class_svg
from subcensus.classes.graph_class import GraphClass
from subcensus.output import wording
from subcensus.output.wording import Json

_DRAWING_SIZE = 52


def summary(result: Json) -> str:
    graph = result["graph"]
    return (
        f"Classes of {result['k']} vertices in {'a ' if result['directed'] else 'an un'}directed "
        f"graph of {graph['vertices']:,} vertices and {graph['edges']:,} edges. "
        f"{wording.timed_ending(result).capitalize()}."
    )


def drawing(result: Json, row: Json, size: int) -> str:
    """A row's edges are in the canonical vertex order, so they give its code as they stand."""
    code = encode(row["edges"], result["directed"])
    return class_svg(GraphClass(result["k"], result["directed"], code), size)


def has_significance(result: Json) -> bool:
    return any("z" in row for row in result["classes"][:1])


def class_table(result: Json, rows: list[Json]) -> str:
    columns = _columns(result)
    head = "".join(f'<th scope="col">{title}</th>' for title in ["Shape", "Class", *columns])
    body = "\n".join(
        f"<tr><td>{drawing(result, row, _DRAWING_SIZE)}</td>{_names(row)}"
        f"{''.join(f'<td>{cell(row)}</td>' for cell in columns.values())}</tr>"
        for row in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"


def _names(row: Json) -> str:
    others = [row["id"]] if row["name"] else []
    others += [f"{tool} {alias}" for tool, alias in row["aliases"].items()]
    return (
        f'<td style="text-align:left"><b>{escape(row["name"] or row["id"])}</b><br>'
        f"<small>{escape(' · '.join(others))}</small></td>"
    )


def _columns(result: Json) -> dict[str, Callable[[Json], str]]:
    columns: dict[str, Callable[[Json], str]] = {"Count": wording.estimate}
    if not all(map(wording.is_exact, result["classes"])):
        columns["Margin"] = wording.margin
        if not has_significance(result):  # the scores need the room
            columns[f"{wording.confidence(result)} interval"] = wording.interval
    columns["Share"] = lambda row: wording.percent(row["concentration"])
    if has_significance(result):
        columns |= {
            "In random graphs": lambda row: wording.mean_and_spread(
                row["null_mean"], row["null_sd"]
            ),
            "z": _z,
            "p over": lambda row: wording.p_value(row["p_over"]),
            "p under": lambda row: wording.p_value(row["p_under"]),
            "q": lambda row: wording.p_value(row["q"]),
        }
    return columns


def _z(row: Json) -> str:
    text = wording.z_score(row["z"])
    return f"<b>{text}</b>" if wording.is_significant(row) else text
