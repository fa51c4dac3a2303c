"""A result as a notebook shows it. It brings no style sheet, so it takes the notebook's theme."""

from collections.abc import Callable
from html import escape

from subcensus.output import wording
from subcensus.output.html_table import class_table, summary
from subcensus.output.legend import legend
from subcensus.records import Record

_MOST_ROWS = 30  # every undirected class of up to five vertices, and all triads


def notebook_table(to_dict: Callable[..., Record]) -> str:
    result = to_dict(limit=_MOST_ROWS)
    rows, (number, trust) = result["classes"], wording.total(result)
    lines = [f"{summary(result)} Occurrences: {number} ({trust}).", *result["warnings"]]
    if len(rows) < result["class_count"]:
        lines.append(f"These are the {len(rows)} most frequent of {result['class_count']:,}.")
    text = "".join(f"<p>{escape(line)}</p>" for line in lines)
    return f"<div>{text}{legend(result, rows)}{class_table(result, rows) if rows else ''}</div>"
