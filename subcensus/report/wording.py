"""The numbers and the state of a result, in words."""

import math

from subcensus.records import Record

UNKNOWN = "–"
SIGNIFICANT = 0.05  # the false-discovery rate under which a class is marked
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST_WHOLE = 1e15  # beyond it a double's last digits mean nothing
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


def count(value: float | None) -> str:
    if value is None:
        return UNKNOWN
    if value >= _LONGEST_WHOLE:
        digits, exponent = f"{value:.3e}".split("e")
        return f"{digits} × {power_of_ten(int(exponent))}"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def percent(share: float | None, digits: int = 3) -> str:
    if share is None:
        return UNKNOWN
    if 0 < share < 1e-6:
        mantissa, exponent = f"{100 * share:.1e}".split("e")
        return f"{mantissa} × {power_of_ten(int(exponent))}%"
    decimals = max(digits - 1 - math.floor(math.log10(100 * share)), 0) if share else 0
    return f"{100 * share:,.{decimals}f}%"


def estimate(row: Record) -> str:
    exact = row.get("exact_count")
    return count(row["estimate"]) if exact is None else f"{int(exact):,}"


def margin(row: Record) -> str:
    """How far the interval reaches from the estimate, on its longer side."""
    if row.get("exact_count") is not None:
        return "exact"
    if row["estimate"] == 0:
        return "not seen"
    if row["low"] is None or row["high"] is None:
        return UNKNOWN
    reach = max(row["high"] - row["estimate"], row["estimate"] - row["low"])
    return f"±{percent(reach / row['estimate'], 2)}"


def interval(row: Record) -> str:
    if row.get("exact_count") is not None:
        return ""
    if row["high"] is None:
        return "bound unknown"
    if not row["estimate"]:
        return f"at most {count(row['high'])}"
    return f"{count(row['low'])} to {count(row['high'])}"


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
