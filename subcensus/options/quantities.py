"""Numbers as people write them: `90s`, `2m`, `1%`, a time of day."""

import math
import re
from datetime import UTC, datetime, timedelta
from numbers import Integral, Real

from subcensus.errors import InputError

_UNITS = {"ms": 0.001, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_PART = re.compile(r"(\d+\.?\d*|\.\d+)\s*(ms|sec|min|s|m|h|d)\s*")
_DATE = re.compile(r"\d{4}-\d\d-\d\d[Tt ]")


def number(value: object) -> float:
    """The value as a float; NaN if it is no number, so that every range check refuses it."""
    if isinstance(value, bool) or not isinstance(value, Real | str):
        return math.nan
    try:
        return float(value)
    except (ValueError, OverflowError):
        return math.nan


def whole(value: object, field: str, least: int, most: int) -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[+-]?\d{1,30}\s*", value):
        value = int(value)
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(
            f"{field} is {value!r}; give a whole number from {least:,} to {most:,}", field=field
        )
    return int(value)


def share(value: object, field: str, *, up_to_one: bool = False) -> float:
    """A share above 0 and below 1, written `0.01` or `1%`."""
    percent = isinstance(value, str) and value.rstrip().endswith("%")
    result = number(str(value).rstrip()[:-1]) / 100 if percent else number(value)
    if not (0 < result < 1 or (up_to_one and result == 1)):
        raise InputError(
            f"{field} is {value!r}; give a share above 0 and {'up to' if up_to_one else 'below'} "
            f"1, such as {'0.95 or 95%' if field == 'confidence' else '0.01 or 1%'}",
            field=field,
        )
    return result


def duration(value: object, field: str) -> float:
    """Seconds, from a number, a `timedelta` or text such as `500ms` or `1h30m`."""
    seconds = value.total_seconds() if isinstance(value, timedelta) else number(value)
    if isinstance(value, str) and not _PART.sub("", text := value.strip().lower()):
        seconds = sum(float(amount) * _UNITS[unit] for amount, unit in _PART.findall(text))
    if not 0 < seconds < math.inf:
        raise InputError(
            f"{field} is {value!r}; give a time above zero, such as 10, 500ms, 90s or 2m",
            field=field,
        )
    return seconds


def deadline_seconds(value: object) -> float:
    """Seconds from now, from a duration, a `datetime` or an RFC 3339 time."""
    if not (isinstance(value, datetime) or (isinstance(value, str) and _DATE.match(value))):
        return duration(value, "deadline")
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value.upper())
        if isinstance(value, str) and moment.tzinfo is None:
            raise ValueError("it has no offset")
        seconds = (moment.astimezone(UTC) - datetime.now(UTC)).total_seconds()
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"deadline {value!r} is not an RFC 3339 time ({error}); write it as "
            "2031-05-17T14:30:00Z, or give a duration such as 10s",
            field="deadline",
        ) from None
    if seconds <= 0:
        raise InputError(
            f"deadline {value} passed {-seconds:,.1f} s ago; give a later time, or a duration "
            "such as 10s",
            field="deadline",
        )
    return seconds
