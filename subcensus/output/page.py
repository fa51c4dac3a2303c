"""One HTML page for a result. It loads nothing and runs nothing, so it can be mailed or kept."""

from html import escape
from importlib.resources import files

from subcensus import __version__
from subcensus.errors import InputError
from subcensus.output import wording
from subcensus.output.charts import MOST_LINES, counts_chart, enrichment_chart, z_chart
from subcensus.output.html_table import class_table, has_significance, summary
from subcensus.output.legend import legend
from subcensus.records import Record

_MOST_ROWS = 1000  # a drawing takes some milliseconds and half a kilobyte
_MOST_SURPRISING_ROWS = 100
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def html_report(result: Record, *, title: str | None = None) -> str:
    """The page for `to_dict()` of a census or motif result. `title` may name the graph."""
    if "classes" not in result:
        raise InputError("only a census or motifs can be written as HTML; write JSON or CSV")
    heading = escape(title or ("Motifs" if has_significance(result) else "Subgraph census"))
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    remarks = [*filter(None, [result.get("error")]), *result["warnings"]]
    rows = _listed(result)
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
<p>{escape(summary(result))}</p>
{"".join(f'<p class="warning">{escape(remark)}</p>' for remark in remarks)}
<dl>{_figures(result)}</dl>
{_legend(result, rows)}{_charts(result)}
{_table(result, rows)}
<footer>{_provenance(result)}</footer>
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
