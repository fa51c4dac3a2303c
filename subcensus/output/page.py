"""One HTML page for a result. It loads nothing and runs nothing, so it can be mailed or kept."""

from html import escape
from importlib.resources import files

from subcensus import __version__
from subcensus.errors import InputError
from subcensus.output import wording
from subcensus.output.charts import MOST_LINES, counts_chart, enrichment_chart, z_chart
from subcensus.output.graph_tables import measure
from subcensus.output.heat_map import HeatMap
from subcensus.output.html_table import class_table, has_significance, summary
from subcensus.output.legend import legend
from subcensus.output.text import graph_line
from subcensus.records import Record

_MOST_ROWS = 1000  # a drawing takes some milliseconds and half a kilobyte
_MOST_SURPRISING_ROWS = 100
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def html_report(result: Record, *, title: str | None = None) -> str:
    """The page for `to_dict()` of a census, motifs or a comparison. `title` may name the graph."""
    if "distances" in result:
        return _comparison(result, title or "Distances between graphs")
    if "classes" not in result:
        raise InputError(
            "only a census, motifs or compare can be written as HTML; write JSON or CSV"
        )
    rows = _listed(result)
    body = f"<dl>{_figures(result)}</dl>\n{_legend(result, rows)}{_charts(result)}\n"
    heading = title or ("Motifs" if has_significance(result) else "Subgraph census")
    return _page(result, heading, summary(result), body + _table(result, rows), _provenance(result))


def _comparison(result: Record, heading: str) -> str:
    if len(result["names"]) < result["graph_count"]:
        raise InputError("the report needs all rows of the distances; ask for them without a limit")
    heat_map, some = HeatMap(result), result["graph_count"] > _MOST_ROWS
    body = _section(
        "Distances",
        "Darker is more alike. The tree at the left clusters the graphs by average linkage.",
        heat_map.svg(),
    ) + _section(
        "Nearest neighbours",
        "In the order of the map." + f" These are the first {_MOST_ROWS:,}." * some,
        heat_map.neighbour_table(_MOST_ROWS),
    )
    trust = "exact" if result["exact"] else f"exact between {result['exact_graphs']:,} of them"
    lead = f"{graph_line(result)}. By {measure(result)}, {trust}."
    return _page(result, heading, lead, body, f"Made by subcensus {__version__}.")


def _page(result: Record, title: str, lead: str, body: str, footer: str) -> str:
    """`title` and `lead` are text."""
    heading, style = escape(title), files(__package__).joinpath("page.css").read_text("utf-8")
    remarks = [*filter(None, [result.get("error")]), *result["warnings"]]
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,">
<title>{heading} · subcensus</title>
<style>{style}</style>
</head>
<body>
<h1>{heading}</h1>
<p>{escape(lead)}</p>
{"".join(f'<p class="warning">{escape(remark)}</p>' for remark in remarks)}
{body}
<footer>{footer}</footer>
</body>
</html>
"""


def _figures(result: Record) -> str:
    number, trust = wording.total(result)
    figures = {
        f"{wording.unit(result).capitalize()}s": f"{number} <small>{trust}</small>",
        "Classes listed": f"{result['class_count']:,}",
        "Tasks": f"{result['tasks']['done']:,}",
    }
    if "null_model" in result and not wording.is_direct(result):
        figures["Random graphs"] = f"{result['null_model']['graphs']:,}"
    return "".join(f"<div><dt>{name}</dt><dd>{text}</dd></div>" for name, text in figures.items())


def _legend(result: Record, rows: list[Record]) -> str:
    keys = legend(result, rows)
    return keys and f'<section class="legend">{keys}</section>'


def _scores(result: Record) -> str:
    some = f" of the {MOST_LINES} most surprising classes" * (result["class_count"] > MOST_LINES)
    if wording.is_direct(result):
        return _section(
            "Against the expected counts",
            f"The enrichment{some}: the count over the expected count, on a log scale. A class "
            "that was not seen has no bar. Without random graphs there is no test of significance.",
            enrichment_chart(result),
        )
    return _section(
        "Against random graphs",
        f"z-scores{some}. A bar is coloured where q is under {wording.SIGNIFICANT}.",
        z_chart(result),
    )


def _charts(result: Record) -> str:
    some = result["class_count"] > MOST_LINES
    bars = "" if result["exact"] else f" Bars are {wording.confidence(result)} intervals."
    return _scores(result) + _section(
        "Counts",
        f"{f'The {MOST_LINES} most frequent classes' if some else 'The classes that were seen'}, "
        f"on a log scale.{bars}",
        counts_chart(result),
    )


def _listed(result: Record) -> list[Record]:
    """The rows of the table."""
    score = "null_mean" if wording.is_direct(result) else "p_over"
    scored = (row for row in result["classes"] if row.get(score) is not None)
    surprising = {row["id"] for row in wording.most_surprising(scored, _MOST_SURPRISING_ROWS)}
    return [
        row
        for rank, row in enumerate(result["classes"])
        if rank < _MOST_ROWS or row["id"] in surprising
    ]


def _table(result: Record, rows: list[Record]) -> str:
    is_typed = wording.is_typed(result)
    caption = "Grouped by shape, most frequent first." if is_typed else "Most frequent first."
    if wording.has_all_triads(result):
        caption = "In the standard order of the triads."
    if len(rows) < result["class_count"]:
        caption += f" These are {len(rows):,} of {result['class_count']:,}; JSON and CSV hold all."
    if result["directed"]:
        line = "A line" if is_typed else "An orange line"
        caption += f" {line} with two heads is a mutual pair of edges."
    return _section("Classes", caption, class_table(result, rows) if rows else "")


def _section(title: str, caption: str, content: str) -> str:
    return content and (
        f'<section><h2>{title}</h2><p>{caption}</p><div class="wide" tabindex="0">{content}</div>'
        "</section>"
    )


def _provenance(result: Record) -> str:
    methods = escape(", ".join(sorted({row["method"] for row in result["classes"]})) or "none")
    kinds = ["connected"] * (not wording.has_all_triads(result))
    kinds.append("induced" if wording.is_induced(result) else "non-induced")
    return (
        f"Counts are of {', '.join(kinds)} occurrences. Dropped from the graph: "
        f"{wording.dropped(result['graph']) or 'nothing'}. Method: {methods}. "
        f"Seed: {result['seed']}. Made by subcensus {__version__}."
    )
