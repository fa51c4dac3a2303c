"""Numbers as a person reads them."""

from collections.abc import Mapping
from typing import Any

from subcensus.output.margins import SMALLEST_PLAIN_SHARE, margin_text, plain_percent

_DIGITS = 4  # significant, in an estimate
_LONGEST_PLAIN = 1e15


def amount(value: float) -> str:
    """An estimate, without digits that mean nothing: `1,235,000`, `12.35`, `1.235e+18`."""
    if abs(value) >= _LONGEST_PLAIN:
        return f"{value:.{_DIGITS - 1}e}"
    rounded = float(f"{value:.{_DIGITS}g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 ** (_DIGITS - 1) else f"{rounded:g}"


def percent(share: float | None, digits: int = 3) -> str:
    if share is None:
        return ""
    if 0 < share < SMALLEST_PLAIN_SHARE:
        return f"{share * 100:.{digits - 1}e}%"
    return plain_percent(share, digits)


def margin(interval: Mapping[str, Any]) -> str:
    return margin_text(interval, amount, percent)


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds * 1000:.0f} ms"
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, hours, days = (int(seconds // unit) for unit in (60, 3600, 86400))
    if not hours:
        return f"{minutes} min {int(seconds % 60)} s"
    return f"{days:,} d {hours % 24} h" if days else f"{hours} h {minutes % 60} min"
