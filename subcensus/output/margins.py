"""Shares and margins of error in words, the same in a terminal and in a report.

The command imports this before it has read its arguments, so it needs only the standard library.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

SMALLEST_PLAIN_SHARE = 1e-6  # below this, a share is written with a power of ten
_MARGIN_DIGITS = 2


def plain_percent(share: float, digits: int) -> str:
    """With `digits` significant digits, or all of those before the point."""
    if share == 0:
        return "0%"
    rounded = float(f"{share * 100:.{digits}g}")
    decimals = digits - 1 - math.floor(math.log10(rounded))
    return f"{share * 100:,.{max(decimals, 0)}f}%"


def relative_error(interval: Mapping[str, Any]) -> float | None:
    """How far the interval reaches on its longer side, as a share of the estimate."""
    estimate, low, high = interval["estimate"], interval["low"], interval["high"]
    if not estimate or low is None or high is None:
        return None
    return max(high - estimate, estimate - low) / estimate


def margin_text(
    interval: Mapping[str, Any],
    amount: Callable[[float], str],
    percent: Callable[[float, int], str],
) -> str:
    """How far the truth may lie from an estimate. The two functions write the numbers."""
    if interval["estimate"] == 0:
        high = interval["high"]
        return "bound unknown" if high is None else f"at most {amount(high)}"
    error = relative_error(interval)
    return "error unknown" if error is None else f"±{percent(error, _MARGIN_DIGITS)}"
