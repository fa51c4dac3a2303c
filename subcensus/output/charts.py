"""The report's charts. Each class has a line, headed by its drawing."""

import math
import textwrap
from collections.abc import Callable
from html import escape
from typing import NamedTuple

from subcensus.output import type_wording, wording
from subcensus.output.legend import drawing
from subcensus.output.text_table import cells_taken
from subcensus.output.wording import Json

MOST_LINES = 30
_WIDTH = 900
_RIGHT, _TOP = 870, 26
_GAP = 4  # between two drawings
_MOST_TICKS = 10
_CAP = 5

_Scale = Callable[[float], float]


class _Heads(NamedTuple):
    """The room for the drawings and labels at the left."""

    width: int
    drawing_size: int
    longest_label: int


def _heads(result: Json) -> _Heads:
    return _Heads(400, 60, 44) if wording.is_typed(result) else _Heads(250, 30, 28)


def counts_chart(result: Json) -> str:
    """The most frequent classes with their intervals, on a log scale. Empty if none was seen."""
    rows = [row for row in result["classes"] if row["estimate"]][:MOST_LINES]
    if not rows:
        return ""
    values = [row["estimate"] for row in rows]
    values += [row[end] for row in rows for end in ("low", "high") if row[end] and row["high"]]
    least = math.floor(math.log10(min(values)))
    most = max(math.ceil(math.log10(max(values))), least + 1)
    place = _scale(result, least, most)

    def mark(row: Json) -> str:
        dot = f'<circle class="dot" cx="{place(math.log10(row["estimate"])):.1f}" r="4"/>'
        if wording.is_exact(row) or row["high"] is None:
            return dot
        low, high = (place(math.log10(row[end]) if row[end] else least) for end in ("low", "high"))
        cap = f"v{_CAP}v{-2 * _CAP}v{_CAP}"
        return f'<path class="bar" d="M{low:.1f} 0{cap}H{high:.1f}{cap}"/>{dot}'

    return _chart("Counts on a log scale", result, rows, _powers(least, most, place), mark)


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
    place = _scale(result, steps[0] * step, steps[-1] * step)

    def mark(row: Json) -> str:
        kind = ("over" if row["z"] > 0 else "under") if wording.is_significant(row) else "chance"
        return _bar(kind, place(0), place(row["z"]))

    ticks = {place(index * step): wording.amount(index * step) for index in steps}
    return _chart("z-scores", result, rows, ticks, mark)


def enrichment_chart(result: Json) -> str:
    """The enrichment of the most surprising classes, on a log scale. Empty if none has one."""
    scored = (row for row in result["classes"] if row.get("enrichment"))
    rows = sorted(wording.most_surprising(scored, MOST_LINES), key=lambda row: -row["enrichment"])
    if not rows:
        return ""
    least = min(math.floor(math.log10(rows[-1]["enrichment"])), 0)
    most = max(math.ceil(math.log10(rows[0]["enrichment"])), 0, least + 1)
    place = _scale(result, least, most)

    def mark(row: Json) -> str:
        exponent = math.log10(row["enrichment"])
        return _bar("over" if exponent > 0 else "under", place(0), place(exponent))

    return _chart("Enrichment on a log scale", result, rows, _powers(least, most, place), mark)


def _bar(kind: str, *ends: float) -> str:
    start, end = sorted(ends)
    return f'<rect class="{kind}" x="{start:.1f}" y="-8" width="{end - start:.1f}" height="16"/>'


def _powers(least: int, most: int, place: _Scale) -> dict[float, str]:
    exponents = range(least, most + 1, math.ceil((most - least) / _MOST_TICKS))
    return {place(exponent): wording.power_of_ten(exponent) for exponent in exponents}


def _scale(result: Json, least: float, most: float) -> _Scale:
    left = _heads(result).width
    return lambda value: left + (_RIGHT - left) * (value - least) / (most - least)


def _label(result: Json, row: Json) -> str:
    """The class's name, and under it its types."""
    _, size, longest = _heads(result)
    lines = {4: row["name"] or row["id"]}
    if wording.is_typed(result):
        # A place stays on one line with its type.
        types = type_wording.class_types(result, row).replace(": ", ":\N{NO-BREAK SPACE}")
        first, *others = textwrap.wrap(types, longest, break_on_hyphens=False)
        lines = {-11: row["name"] or row["shape"], 4: first, 19: " ".join(others)}
    return "".join(
        f'<text x="{size + 10}" y="{y}">{escape(_cut(line, longest))}</text>'
        for y, line in lines.items()
        if line
    )


def _cut(text: str, longest: int) -> str:
    if cells_taken(text) <= longest:
        return text
    ends = (end for end in range(longest, 0, -1) if cells_taken(text[:end]) < longest)
    return f"{text[: next(ends)]}…"


def _chart(
    title: str,
    result: Json,
    rows: list[Json],
    ticks: dict[float, str],
    mark: Callable[[Json], str],
) -> str:
    left, size, _ = _heads(result)
    height = _TOP + (size + _GAP) * len(rows)
    parts = [
        f'<path class="grid" d="M{x:.1f} {_TOP - _CAP}V{height}"/>'
        f'<text x="{x:.1f}" y="{_TOP / 2}" text-anchor="middle">{label}</text>'
        for x, label in ticks.items()
    ]
    for index, row in enumerate(rows):
        parts.append(
            f'<g transform="translate(0 {_TOP + (size + _GAP) * (index + 0.5)})">'
            f'<g transform="translate(0 {-size / 2})">'
            f"{drawing(result, row, size)}</g>{_label(result, row)}"
            f'<path class="grid" d="M{left} 0H{_RIGHT}"/>{mark(row)}</g>'
        )
    return (
        f'<svg class="chart" viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{title}">'
        f"{''.join(parts)}</svg>"
    )
