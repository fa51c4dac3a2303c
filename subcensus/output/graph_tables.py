"""The answers of `features` and `compare` as lines for a terminal."""

from collections.abc import Callable, Iterator

from subcensus.output import wording
from subcensus.output.orbit_wording import ESTIMATED, UNKNOWN, estimated_cell
from subcensus.output.text import cut_notice, ending, graph_line
from subcensus.output.text_table import Column, table_lines
from subcensus.output.type_wording import graph_types
from subcensus.output.wording import Json
from subcensus.readers.wording import counted

BESIDE = ("names", "graph_labels", "low", "high")  # the lists that go row by row with the values
_MOST_COLUMNS = 8  # all of an undirected k=4


def feature_lines(result: Json) -> Iterator[str]:
    kind = "" if result["induced"] else "non-induced "
    classes = counted(result["column_count"], f"{kind}class", f"{kind}classes")
    yield from _lines(result, f"k={result['k']}: {classes}", "counts", _count)


def distance_lines(result: Json) -> Iterator[str]:
    yield from _lines(result, f"{measure(result)}: the distances", "distances", _distance)


def measure(result: Json) -> str:
    return result["measure"] + f" at k={result['k']}" * (result["measure"] == "rgf")


def distance(value: float | None) -> str:
    return UNKNOWN if value is None else f"{value:.4f}"


def _lines(result: Json, what: str, values: str, cell: Callable[[Json], str]) -> Iterator[str]:
    graphs, titles = result["graph_count"], result["columns"][:_MOST_COLUMNS]
    rows = [*zip(result[values], result["low"], result["high"], strict=True)]
    columns = [
        Column(str(title), [cell(_cell_at(row, place)) for row in rows])
        for place, title in enumerate(titles)
    ]
    marks = {text[0] for column in columns for text in column.cells}
    parts = [
        f"{what} of {counted(graphs, 'graph')}",
        "exact" if result["exact"] else f"exact for {result['exact_graphs']:,}",
        f"~ is estimated ({wording.confidence(result)} interval)" * (ESTIMATED in marks),
        "? is unknown" * (UNKNOWN in marks),
    ]
    yield graph_line(result)
    yield from graph_types(result)
    yield f"{', '.join(filter(None, parts))}; {ending(result)}"
    if rows:
        yield ""
        yield from table_lines([Column("graph", [*map(str, result["names"])], True), *columns])
    if rows and (len(rows), len(titles)) != (graphs, len(result["columns"])):
        shown = f"first {len(rows):,} of {graphs:,} rows and {len(titles)} of"
        yield from cut_notice(f"{shown} {len(result['columns']):,} columns", "")


def _cell_at(row: tuple[list[float], ...], place: int) -> Json:
    value, low, high = ((one or row[0])[place] for one in row)
    return {"estimate": value, "low": low, "high": high}


def _count(cell: Json) -> str:
    if cell["estimate"] is None:
        return UNKNOWN
    return f"{int(cell['estimate']):,}" if cell["low"] == cell["high"] else estimated_cell(cell)


def _distance(cell: Json) -> str:
    text = distance(cell["estimate"])
    if cell["estimate"] is None or cell["low"] == cell["high"]:
        return text
    ends = "no interval" if cell["high"] is None else f"{cell['low']:.3f} to {cell['high']:.3f}"
    return f"{ESTIMATED}{text} ({ends})"
