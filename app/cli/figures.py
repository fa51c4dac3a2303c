"""Numbers as a person reads them."""

import math
from collections.abc import Mapping
from typing import Any

_DIGITS = 4  # significant, in an estimate
_LONGEST_PLAIN = 1e15
_SMALLEST_PLAIN_SHARE = 1e-6


def amount(value: float) -> str:
    """An estimate, without digits that mean nothing: `1,235,000`, `12.35`, `1.235e+18`."""
    if abs(value) >= _LONGEST_PLAIN:
        return f"{value:.{_DIGITS - 1}e}"
    rounded = float(f"{value:.{_DIGITS}g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 ** (_DIGITS - 1) else f"{rounded:g}"


def percent(share: float | None, digits: int = 3) -> str:
    if share is None:
        return ""
    if share == 0:
        return "0%"
    if share < _SMALLEST_PLAIN_SHARE:
        return f"{share * 100:.{digits - 1}e}%"
    decimals = digits - 1 - math.floor(math.log10(float(f"{share * 100:.{digits}g}")))
    return f"{share * 100:,.{max(decimals, 0)}f}%"


def margin(interval: Mapping[str, Any]) -> str:
    """How far the truth may lie from an estimate, on the wider side of its interval."""
    estimate, low, high = interval["estimate"], interval["low"], interval["high"]
    if not estimate:
        return "bound unknown" if high is None else f"at most {amount(high)}"
    if low is None or high is None:
        return "error unknown"
    return "±" + percent(max(high - estimate, estimate - low) / estimate, 2)


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, hours, days = (int(seconds // unit) for unit in (60, 3600, 86400))
    if not hours:
        return f"{minutes} min {int(seconds % 60)} s"
    return f"{days:,} d {hours % 24} h" if days else f"{hours} h {minutes % 60} min"


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
