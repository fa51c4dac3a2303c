"""Checks of single values, as people write them: `90s`, `2m`, `1%`, a time of day."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from numbers import Integral, Real
from pathlib import Path

from subcensus.errors import InputError

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".xlsx", ".parquet", ".json", ".clu")
_UNITS = {"ms": 0.001, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_PART = re.compile(r"(\d+\.?\d*|\.\d+)\s*(ms|sec|min|s|m|h|d)\s*")
_DATE = re.compile(r"\d{4}-\d\d-\d\d[Tt ]")
_MOST_CONFIDENCE = 0.999999999
_MAX_FACTOR = 1e12
_SMALLEST_FRACTION = 1e-18  # positions have 62 bits


def refusal(value: object, field: str, remedy: str) -> InputError:
    shown = "missing" if value is None else repr(value)
    return InputError(f"{field} is {shown}; {remedy}", field=field)


def number(value: object) -> float:
    """The value as a float; NaN if it is no number, so that every range check refuses it."""
    if isinstance(value, bool) or not isinstance(value, Real | str):
        return math.nan
    try:
        return float(value)
    except (ValueError, OverflowError):
        return math.nan


def whole(value: object, field: str, least: int, most: int, remedy: str = "") -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[+-]?\d{1,30}\s*", value):
        value = int(value)
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise refusal(value, field, remedy or f"give a whole number from {least:,} to {most:,}")
    return int(value)


def share(
    value: object, field: str, *, up_to_one: bool = False, example: str = "0.01 or 1%"
) -> float:
    """A share above 0 and below 1, written `0.01` or `1%`."""
    percent = isinstance(value, str) and value.rstrip().endswith("%")
    result = number(str(value).rstrip()[:-1]) / 100 if percent else number(value)
    if not (0 < result < 1 or (up_to_one and result == 1)):
        end = "up to" if up_to_one else "below"
        raise refusal(value, field, f"give a share above 0 and {end} 1, such as {example}")
    return result


def duration(value: object, field: str) -> float:
    """Seconds, from a number, a `timedelta` or text such as `500ms` or `1h30m`."""
    seconds = value.total_seconds() if isinstance(value, timedelta) else number(value)
    if isinstance(value, str) and not _PART.sub("", text := value.strip().lower()):
        seconds = sum(float(amount) * _UNITS[unit] for amount, unit in _PART.findall(text))
    if not 0 < seconds < math.inf:
        raise refusal(value, field, "give a time above zero, such as 10, 500ms, 90s or 2m")
    return seconds


def deadline_seconds(value: object, field: str) -> float:
    """Seconds from now, from a duration, a `datetime` or an RFC 3339 time."""
    if not (isinstance(value, datetime) or (isinstance(value, str) and _DATE.match(value))):
        return duration(value, field)
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value.upper())
        if isinstance(value, str) and moment.tzinfo is None:
            raise ValueError("it has no offset")
        seconds = (moment.astimezone(UTC) - datetime.now(UTC)).total_seconds()
    except (ValueError, OverflowError) as error:
        raise InputError(
            f"{field} {value!r} is not an RFC 3339 time ({error}); write it as "
            "2031-05-17T14:30:00Z, or give a duration such as 10s",
            field=field,
        ) from None
    if seconds <= 0:
        raise InputError(
            f"{field} {value} passed {-seconds:,.1f} s ago; give a later time, or a duration "
            "such as 10s",
            field=field,
        )
    return seconds


def band(value: object, field: str) -> tuple[float, float]:
    ends = value.strip("[] ").split(",") if isinstance(value, str) else value
    times = [duration(end, field) for end in ends] if isinstance(ends, Iterable) else []
    if len(times) != 2 or times[0] >= times[1]:
        remedy = "give the least and then the most seconds that a task should take, such as 0.1,0.2"
        raise refusal(value, field, remedy)
    return times[0], times[1]


def fraction(value: object, field: str) -> float:
    if (result := share(value, field, up_to_one=True)) < _SMALLEST_FRACTION:
        raise refusal(value, field, f"the least is {_SMALLEST_FRACTION}")
    return result


def confidence(value: object, field: str) -> float:
    if (result := share(value, field, example="0.95 or 95%")) > _MOST_CONFIDENCE:
        raise refusal(value, field, f"the most is {_MOST_CONFIDENCE}")
    return result


def factor(value: object, field: str) -> float:
    if not 1 < number(value) <= _MAX_FACTOR:
        raise refusal(value, field, f"give a number above 1 and up to {_MAX_FACTOR:g}")
    return number(value)


def finite(value: object, field: str) -> float:
    if not math.isfinite(number(value)):
        raise refusal(value, field, "give a number, such as 5 or 0.7")
    return number(value)


def name_or_number(value: object, field: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Integral) or not str(value).strip():
        raise refusal(value, field, "give a name, or a number from 1")
    return str(value).strip()


def names_a_file(text: str) -> bool:
    """Whether a value that may be a name or a path is a path: it exists, or ends as tables do."""
    try:
        path = Path(text).expanduser()
        return path.suffix.lower() in _TABLE_SUFFIXES or (path.exists() and not path.is_dir())
    except (OSError, ValueError, RuntimeError):
        return False


def flag(value: object, field: str) -> bool:
    word = str(value).lower()
    if word not in ("true", "false", "1", "0"):
        raise refusal(value, field, "give true or false")
    return word in ("true", "1")


def choice(value: object, field: str, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise refusal(value, field, f"choose from {', '.join(choices)}")
    return value
