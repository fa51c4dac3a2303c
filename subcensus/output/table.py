"""The classes of a result as an HTML table with drawings."""

from collections.abc import Callable
from html import escape

from subcensus.classes.codes import encode
from subcensus.classes.drawing import class_svg
from subcensus.classes.graph_class import GraphClass
from subcensus.output import wording
from subcensus.records import Record

_DRAWING_SIZE = 52


def drawing(result: Record, row: Record, size: int) -> str:
    """A row's edges are in the canonical vertex order, so they give its code as they stand."""
    code = encode(row["edges"], result["directed"])
    return class_svg(GraphClass(result["k"], result["directed"], code), size)


def has_significance(result: Record) -> bool:
    return any("z" in row for row in result["classes"][:1])


def class_table(result: Record, rows: list[Record]) -> str:
    columns = _columns(result)
    head = "".join(f'<th scope="col">{title}</th>' for title in ["Shape", "Class", *columns])
    body = "\n".join(
        f"<tr><td>{drawing(result, row, _DRAWING_SIZE)}</td>{_names(row)}"
        f"{''.join(f'<td>{cell(row)}</td>' for cell in columns.values())}</tr>"
        for row in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table>"


def _names(row: Record) -> str:
    others = [row["id"]] if row["name"] else []
    others += [f"{tool} {alias}" for tool, alias in row["aliases"].items()]
    return (
        f'<td style="text-align:left"><b>{escape(row["name"] or row["id"])}</b><br>'
        f"<small>{escape(' · '.join(others))}</small></td>"
    )


def _columns(result: Record) -> dict[str, Callable[[Record], str]]:
    columns: dict[str, Callable[[Record], str]] = {"Count": wording.estimate}
    if any(row["exact_count"] is None for row in result["classes"]):
        columns["Margin"] = wording.margin
        if not has_significance(result):  # which needs the room
            columns[f"{100 * result['confidence']:g}% interval"] = wording.interval
    columns["Share"] = lambda row: wording.percent(row["concentration"])
    if has_significance(result):
        columns |= {
            "In random graphs": lambda row: wording.mean_and_spread(
                row["null_mean"], row["null_sd"]
            ),
            "z": _z,
            "p over": lambda row: _figure(row["p_over"], ".2g"),
            "p under": lambda row: _figure(row["p_under"], ".2g"),
            "q": lambda row: _figure(row["q"], ".2g"),
        }
    return columns


def _figure(value: float | None, style: str) -> str:
    return wording.UNKNOWN if value is None else format(value, style)


def _z(row: Record) -> str:
    text = _figure(row["z"], "+,.1f")
    return f"<b>{text}</b>" if wording.significant(row) else text
