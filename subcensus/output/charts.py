"""The report's charts. Each class has a line, headed by its drawing."""

import math
from collections.abc import Callable
from html import escape

from subcensus.output import wording
from subcensus.output.html_table import drawing
from subcensus.output.wording import Json

MOST_LINES = 30
_WIDTH = 900
_LEFT, _RIGHT, _TOP = 250, 870, 26
_LINE = 34
_DRAWING_SIZE = 30
_LONGEST_LABEL = 28
_MOST_TICKS = 10
_CAP = 5

_Scale = Callable[[float], float]


def counts_chart(result: Json) -> str:
    """The most frequent classes with their intervals, on a log scale. Empty if none was seen."""
    rows = [row for row in result["classes"] if row["estimate"]][:MOST_LINES]
    if not rows:
        return ""
    values = [row["estimate"] for row in rows]
    values += [row[end] for row in rows for end in ("low", "high") if row[end] and row["high"]]
    least = math.floor(math.log10(min(values)))
    most = max(math.ceil(math.log10(max(values))), least + 1)
    place = _scale(least, most)

    def mark(row: Json) -> str:
        dot = f'<circle class="dot" cx="{place(math.log10(row["estimate"])):.1f}" r="4"/>'
        if wording.is_exact(row) or row["high"] is None:
            return dot
        low, high = (place(math.log10(row[end]) if row[end] else least) for end in ("low", "high"))
        cap = f"v{_CAP}v{-2 * _CAP}v{_CAP}"
        return f'<path class="bar" d="M{low:.1f} 0{cap}H{high:.1f}{cap}"/>{dot}'

    exponents = range(least, most + 1, math.ceil((most - least) / _MOST_TICKS))
    ticks = {place(exponent): wording.power_of_ten(exponent) for exponent in exponents}
    return _chart("Counts on a log scale", result, rows, ticks, mark)


def z_chart(result: Json) -> str:
    """The z-scores of the most surprising classes. Empty if no class has a z-score."""
    scored = (row for row in result["classes"] if row.get("z") is not None)
    rows = sorted(wording.most_surprising(scored, MOST_LINES), key=lambda row: -row["z"])
    if not rows:
        return ""
    least, most = min(rows[-1]["z"], -1), max(rows[0]["z"], 1)
    rough = (most - least) / _MOST_TICKS
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough)
    steps = range(math.floor(least / step), math.ceil(most / step) + 1)
    place = _scale(steps[0] * step, steps[-1] * step)

    def mark(row: Json) -> str:
        start, end = sorted((place(0), place(row["z"])))
        kind = ("over" if row["z"] > 0 else "under") if wording.is_significant(row) else "chance"
        return (
            f'<rect class="{kind}" x="{start:.1f}" y="-8" width="{end - start:.1f}" height="16"/>'
        )

    ticks = {place(index * step): wording.amount(index * step) for index in steps}
    return _chart("z-scores", result, rows, ticks, mark)


def _scale(least: float, most: float) -> _Scale:
    return lambda value: _LEFT + (_RIGHT - _LEFT) * (value - least) / (most - least)


def _chart(
    title: str,
    result: Json,
    rows: list[Json],
    ticks: dict[float, str],
    mark: Callable[[Json], str],
) -> str:
    height = _TOP + _LINE * len(rows)
    parts = [
        f'<path class="grid" d="M{x:.1f} {_TOP - _CAP}V{height}"/>'
        f'<text x="{x:.1f}" y="{_TOP / 2}" text-anchor="middle">{label}</text>'
        for x, label in ticks.items()
    ]
    for index, row in enumerate(rows):
        label = row["name"] or row["id"]
        if len(label) > _LONGEST_LABEL:
            label = f"{label[: _LONGEST_LABEL - 1]}…"
        parts.append(
            f'<g transform="translate(0 {_TOP + _LINE * (index + 0.5)})">'
            f'<g transform="translate(0 {-_DRAWING_SIZE / 2})">'
            f"{drawing(result, row, _DRAWING_SIZE)}</g>"
            f'<text x="{_DRAWING_SIZE + 10}" y="4">{escape(label)}</text>'
            f'<path class="grid" d="M{_LEFT} 0H{_RIGHT}"/>{mark(row)}</g>'
        )
    return (
        f'<svg class="chart" viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{title}">'
        f"{''.join(parts)}</svg>"
    )
