"""How the command words an answer of `orbits`. An older server's has fewer fields."""

from subcensus.output import wording
from subcensus.output.text_table import Column
from subcensus.output.wording import Json
from subcensus.readers.wording import counted

_MOST_ORBITS_SHOWN = 15  # all of an undirected k=4
UNKNOWN, ESTIMATED = "?", "~"
_LABELS = {"vertices": {"vertex": "label"}, "edges": {"source": "source", "target": "target"}}


def row_count(overview: Json) -> int:
    return overview["edge_count" if _of(overview) == "edges" else "vertex_count"]


def extent(result: Json) -> str:
    """What the answer holds, and how much of it is exact."""
    marks = {cell[0] for column in columns(result) if not column.is_text for cell in column.cells}
    parts = [
        f"{_all_orbits(result)} of {_all_rows(result)}",
        "exact" if result["exact"] else f"exact for {result[f'exact_{_of(result)}']:,}",
        f"~ is estimated ({wording.confidence(result)} interval)" * (ESTIMATED in marks),
        "? is unknown" * (UNKNOWN in marks),
    ]
    return ", ".join(filter(None, parts))


def columns(result: Json) -> list[Column]:
    """No column if there is no row."""
    if not (rows := result[_of(result)]):
        return []
    labels = [("graph", "graph")] * ("graph" in rows[0]) + [*_LABELS[_of(result)].items()]
    orbits = enumerate(result["orbits"][:_MOST_ORBITS_SHOWN])
    return [
        *(Column(title, [str(row[key]) for row in rows], is_text=True) for title, key in labels),
        *(Column(one["name"], [_cell(row, place) for row in rows]) for place, one in orbits),
    ]


def part_shown(result: Json) -> str:
    """Empty if the table has everything."""
    rows, orbits = len(result[_of(result)]), min(result["orbit_count"], _MOST_ORBITS_SHOWN)
    if (rows, orbits) == (row_count(result), result["orbit_count"]):
        return ""
    return f"first {rows:,} of {_all_rows(result)} and {orbits} of {_all_orbits(result)}"


def _of(result: Json) -> str:
    return result.get("of", "vertices")


def _all_rows(result: Json) -> str:
    return counted(row_count(result), "edge" if _of(result) == "edges" else "vertex", _of(result))


def _all_orbits(result: Json) -> str:
    orbit = "orbit" if result.get("induced", True) else "non-induced orbit"
    return counted(result["orbit_count"], orbit)


def _cell(row: Json, place: int) -> str:
    if row["exact"]:
        return f"{int(row['counts'][place]):,}"
    low, high = (row["low"][place], row["high"][place]) if row.get("low") else (0, None)
    if low == high:
        return f"{low:,}"
    if row["counts"] is None:
        return UNKNOWN
    return estimated_cell({"estimate": row["counts"][place], "low": low, "high": high})


def estimated_cell(cell: Json) -> str:
    ends = wording.interval(cell) if cell["estimate"] and cell["high"] else wording.margin(cell)
    return f"{ESTIMATED}{wording.estimate(cell)} ({ends})"
