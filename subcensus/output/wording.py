"""The numbers and the state of a result, in words."""

import math

from subcensus.output.margins import (
    SMALLEST_PLAIN_SHARE,
    margin_text,
    plain_percent,
    relative_error,
)
from subcensus.records import Record

UNKNOWN = "–"
SIGNIFICANT = 0.05  # the false-discovery rate under which a class is marked
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_PLAIN = 1e12
_USUAL_DIGITS = 4
_MOST_DIGITS = 12
_ENDINGS = {
    "deadline": "Stopped at the deadline",
    "precision": "Reached the precision",
    "exact": "Counted exactly",
    "max_tasks": "Ran all its tasks",
    "limit": "Made all its random graphs",
    "cancelled": "Cancelled",
}


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


def amount(value: float | None, digits: int = _USUAL_DIGITS) -> str:
    if value is None:
        return UNKNOWN
    scientific = f"{value:.{digits - 1}e}"
    if value < _LONGEST_PLAIN:
        return f"{float(scientific):,.{_MOST_DIGITS}g}"
    mantissa, exponent = scientific.split("e")
    return f"{mantissa} × {power_of_ten(int(exponent))}"


def percent(share: float | None, digits: int = 3) -> str:
    if share is None:
        return UNKNOWN
    if 0 < share < SMALLEST_PLAIN_SHARE:
        mantissa, exponent = f"{100 * share:.1e}".split("e")
        return f"{mantissa} × {power_of_ten(int(exponent))}%"
    return plain_percent(share, digits)


def estimate(row: Record) -> str:
    exact = row.get("exact_count")
    return amount(row["estimate"], _digits(row)) if exact is None else f"{int(exact):,}"


def margin(row: Record) -> str:
    return "exact" if row.get("exact_count") is not None else margin_text(row, amount, percent)


def interval(row: Record) -> str:
    if row.get("exact_count") is not None or row["low"] is None or row["high"] is None:
        return UNKNOWN
    return f"{amount(row['low'], _digits(row))} to {amount(row['high'], _digits(row))}"


def mean_and_spread(mean: float | None, spread: float | None) -> str:
    """The mean is rounded where its spread is."""
    digits = _USUAL_DIGITS
    if mean and spread:
        digits = 2 + math.floor(math.log10(mean)) - math.floor(math.log10(spread))
    text = amount(mean, min(max(digits, 2), _MOST_DIGITS))
    return text if spread is None else f"{text} ± {amount(spread, 2)}"


def _digits(row: Record) -> int:
    """Enough digits to tell the ends of the interval apart, and no more."""
    error = relative_error(row)
    return min(max(math.ceil(-math.log10(error)) + 2, 3), _MOST_DIGITS) if error else _USUAL_DIGITS


def significant(row: Record) -> bool:
    return row.get("q") is not None and row["q"] < SIGNIFICANT


def subject(result: Record) -> str:
    graph = result["graph"]
    return (
        f"Classes of {result['k']} vertices in {'a ' if result['directed'] else 'an un'}directed "
        f"graph of {graph['vertices']:,} vertices and {graph['edges']:,} edges"
    )


def ending(result: Record) -> str:
    words = _ENDINGS.get(result["stop_reason"], result["status"].capitalize())
    return f"{words} after {result['elapsed']:,.2f} s"
