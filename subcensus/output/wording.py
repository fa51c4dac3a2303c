"""How the command, the report and a notebook word an answer, and how they rank motifs.

The dashboard's `wording.js` is the twin of this module, and a test holds the two together. The
command imports this before it reads its arguments, so it needs only the standard library.
"""

import heapq
import math
import re
from collections.abc import Iterable, Mapping
from decimal import ROUND_HALF_UP, Context
from typing import Any, TypeAlias

from subcensus.readers.wording import counted

Json: TypeAlias = Mapping[str, Any]

UNKNOWN = "–"
SIGNIFICANT = 0.05  # the false-discovery rate under which a class is marked
_PLAIN_EXPONENTS = range(-4, 12)  # other numbers are written with a power of ten
_USUAL_DIGITS = 4
_MOST_DIGITS = 12
_RAISED, _LEVEL = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"
_ENDINGS = {
    "deadline": "stopped at the deadline",
    "precision": "reached the precision",
    "too_rare": "stopped looking for rare classes",
    "max_tasks": "ran the tasks asked for",
    "limit": "reached the limit",
    "cancelled": "interrupted",
}
_RANDOM_GRAPHS = {
    "degrees": "with the same degrees",
    "vertex-types": "with the same edges and shuffled vertex types",
    "edge-types": "with the same edges and shuffled edge types",
    "gnm": "with the same numbers of vertices and edges",
}
_FEW = 4  # added to both counts of a ratio that ranks, so that 1 against 0.001 does not lead


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans(_LEVEL, _RAISED))


def for_terminal(text: str) -> str:
    """The one way in which a terminal differs: `1.2 × 10¹⁸` is `1.2e18`, and UNKNOWN is blank."""
    plain = text.replace(" × 10", "e").replace(UNKNOWN, "")
    return plain.translate(str.maketrans(_RAISED, _LEVEL))


def _exponent(value: float) -> int:
    return int(f"{value:e}".partition("e")[2])


def _rounded(value: float, digits: int) -> str:
    """Write this many significant digits, zeros too. A half is rounded up, as in JavaScript."""
    near = float(Context(digits, ROUND_HALF_UP).create_decimal(float(value)))
    mantissa, power = f"{near:.{digits - 1}e}".split("e")
    if int(power) not in _PLAIN_EXPONENTS:
        return f"{mantissa} × {power_of_ten(int(power))}"
    return f"{near:,.{max(digits - 1 - int(power), 0)}f}" if near else "0"


def amount(value: float | None, digits: int = _USUAL_DIGITS) -> str:
    """A number without digits that mean nothing: `1,235,000`, `12.5`, `1.235 × 10¹⁸`."""
    return (
        UNKNOWN
        if value is None
        else re.sub(r"(\.\d*[1-9])0+$|\.0+$", r"\1", _rounded(value, digits))
    )


def percent(share: float | None, digits: int = 3) -> str:
    return UNKNOWN if share is None else f"{_rounded(100 * share, digits)}%"


def confidence(result: Json) -> str:
    return f"{amount(100 * result['confidence'], _MOST_DIGITS)}%"


def z_score(z: float | None) -> str:
    return UNKNOWN if z is None else f"{'-' if z < 0 else '+'}{_rounded(abs(z), 3)}"


def p_value(p: float | None) -> str:
    return amount(p, 3)


def enrichment(row: Json) -> str:
    return UNKNOWN if row.get("enrichment") is None else _rounded(row["enrichment"], 3)


def duration(seconds: float) -> str:
    if seconds < 0.1:
        return f"{amount(seconds * 1000, 2)} ms"
    if seconds < 60:
        return f"{_rounded(seconds, 2) if seconds < 1 else int(10 * seconds + 0.5) / 10} s"
    minutes, hours, days = (int(seconds // unit) for unit in (60, 3600, 86400))
    if not hours:
        return f"{minutes} min {int(seconds % 60)} s"
    return f"{days:,} d {hours % 24} h" if days else f"{hours} h {minutes % 60} min"


def is_exact(row: Json) -> bool:
    return row.get("exact_count") is not None


def _relative_error(row: Json) -> float | None:
    """How far the interval reaches on its longer side, as a share of the estimate."""
    if not row["estimate"] or row["low"] is None or row["high"] is None:
        return None
    return max(row["high"] - row["estimate"], row["estimate"] - row["low"]) / row["estimate"]


def _digits(row: Json) -> int:
    """Enough digits to tell the ends of the interval apart, and no more."""
    error = _relative_error(row)
    return min(max(2 - _exponent(error), 3), _MOST_DIGITS) if error else _USUAL_DIGITS


def estimate(row: Json) -> str:
    return (
        f"{int(row['exact_count']):,}" if is_exact(row) else amount(row["estimate"], _digits(row))
    )


def margin(row: Json) -> str:
    """How far the truth may lie from the estimate."""
    if is_exact(row):
        return "exact"
    if row["estimate"] == 0:
        return "bound unknown" if row["high"] is None else f"at most {amount(row['high'])}"
    error = _relative_error(row)
    return "error unknown" if error is None else f"±{percent(error, 2)}"


def interval(row: Json) -> str:
    if is_exact(row) or row["low"] is None or row["high"] is None:
        return UNKNOWN
    return f"{amount(row['low'], _digits(row))} to {amount(row['high'], _digits(row))}"


def mean_and_spread(mean: float | None, spread: float | None) -> str:
    """The mean is rounded where its spread is."""
    digits = 2 + _exponent(mean) - _exponent(spread) if mean and spread else _USUAL_DIGITS
    text = amount(mean, min(max(digits, 2), _MOST_DIGITS))
    return text if spread is None else f"{text} ± {amount(spread, 2)}"


def total(result: Json) -> tuple[str, str]:
    """The number of all occurrences, and how far it can be trusted."""
    overall, rows = result["total"], result["classes"]
    if overall["estimate"] is None:
        return UNKNOWN, "no estimate"
    if not result["exact"]:
        return estimate(overall), margin(overall)
    if len(rows) == result["class_count"]:
        return f"{sum(int(row['exact_count']) for row in rows):,}", "exact"
    if overall["estimate"] < 2**53:  # a float holds every whole number below this
        return f"{int(overall['estimate']):,}", "exact"
    return amount(overall["estimate"]), "exact, shown rounded"


def dropped(graph: Json) -> str:
    kinds = {"self-loop": graph["self_loops_dropped"], "repeated edge": graph["duplicates_dropped"]}
    return " and ".join(counted(number, kind) for kind, number in kinds.items() if number)


def is_typed(result: Json) -> bool:
    return bool(result.get("vertex_types") or result.get("edge_types"))


def is_induced(result: Json) -> bool:
    return bool(result.get("induced", True))


def unit(result: Json) -> str:
    """What is counted."""
    return "occurrence" if is_induced(result) else "non-induced occurrence"


def has_all_triads(result: Json) -> bool:
    """Whether disconnected classes count too. The rows are then in the triads' standard order."""
    return not result.get("connected", True)


def is_direct(result: Json) -> bool:
    """Whether the expected counts were estimated with no random graphs, and so with no test."""
    return result.get("null_model", {}).get("model") == "direct"


def null_model(result: Json) -> str:
    """What the graph was compared with, to follow the word "against"."""
    if is_direct(result):
        return "the counts expected with the same degrees, estimated without random graphs"
    model = result["null_model"].get("model", "degrees")
    kept = _RANDOM_GRAPHS.get(model, "of your own")
    if model == "degrees" and is_typed(result):
        kept += " toward every type"
    return f"{counted(result['null_model']['graphs'], 'random graph')} {kept}"


def ending(result: Json) -> str:
    """Why the job ended."""
    if result["stop_reason"] == "limit" and "null_model" in result:
        if is_direct(result):
            return "estimated the expected counts"
        return f"counted {counted(result['null_model']['graphs'], 'random graph')}"
    return _ENDINGS.get(result["stop_reason"]) or result["status"]


def timed_ending(result: Json) -> str:
    words = ending(result)
    link = "in" if words.startswith(("counted", "estimated")) else "after"
    return f"{words} {link} {duration(result['elapsed'])}"


def is_significant(row: Json) -> bool:
    return row.get("q") is not None and row["q"] < SIGNIFICANT


def most_surprising(rows: Iterable[Json], top: int | None = None) -> list[Json]:
    """Rank motifs by the lesser p-value, then by z. Ties keep their order.

    Without p-values, they are ranked by how many times the count is above or below the expected.
    """
    if top is None:
        return sorted(rows, key=_surprise)
    return heapq.nsmallest(top, rows, key=_surprise)


def _surprise(row: Json) -> tuple[float, float]:
    if row["p_over"] is None or row["p_under"] is None:
        if row["null_mean"] is None:
            return math.inf, 0.0
        counts = row["estimate"] + _FEW, row["null_mean"] + _FEW
        return math.inf, -max(counts) / min(counts)
    # A class has no z where the random graphs all agree. If it differs from them, it leads.
    without_z = math.inf if row["estimate"] != row["null_mean"] else 0.0
    return min(row["p_over"], row["p_under"]), -(without_z if row["z"] is None else abs(row["z"]))
