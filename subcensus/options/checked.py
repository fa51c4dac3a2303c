"""What a user asks of a census, checked once, wherever it came from."""

import math
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any, ClassVar, Self

from subcensus.classes.codes import MIN_K, max_k
from subcensus.classes.parse import parse_classes
from subcensus.errors import InputError
from subcensus.options.quantities import deadline_seconds, duration, number, share, whole
from subcensus.options.table import DEFAULT_CONFIDENCE, DEFAULT_DEADLINE, METHOD_CHOICES, SCHEMES
from subcensus.records import Record, require_version, with_tuples

_VERSION = 1
_MAX_SEED = 2**63 - 1
_DRAWN_SEEDS = 2**31  # short enough to copy, and whole in JavaScript
_MAX_TASKS = 10**9
_MOST_CONFIDENCE = 0.999999999
_MAX_FACTOR = 1e12
_SMALLEST_FRACTION = 1e-18  # positions have 62 bits


@dataclass(frozen=True, kw_only=True)
class Options:
    """Other kinds of job subclass this, and extend `_check` and `has_stop_rule`."""

    kind: ClassVar[str] = "census"
    k: int
    seed: int
    deadline: float | None = None
    precision: float | None = None
    exact: bool = False
    max_tasks: int | None = None
    method: str = "auto"
    classes: tuple[int, ...] | None = None  # canonical codes
    confidence: float = DEFAULT_CONFIDENCE
    scheme: str | None = None
    fraction: float | None = None
    sweet_spot: tuple[float, float] | None = None
    initial_fraction: float | None = None
    initial_factor: float | None = None

    @classmethod
    def parse(cls, given: Mapping[str, Any], directed: bool) -> Self:
        """Check options as users write them, text included. None stands for the default."""
        names = [field.name for field in fields(cls)]
        for name in given.keys() - names:
            close = get_close_matches(name, names, 1)
            remedy = f"did you mean {close[0]}?" if close else f"the options are {', '.join(names)}"
            raise InputError(f"{name!r} is not an option of a {cls.kind}; {remedy}", field=name)
        checked = cls._check(
            {n: value for n, value in given.items() if value is not None}, directed
        )
        if not cls(**checked).has_stop_rule():
            checked["deadline"] = DEFAULT_DEADLINE
        return cls(**checked)

    @classmethod
    def _check(cls, given: Record, directed: bool) -> Record:
        """The same with this class's own fields checked and converted."""
        checked = given | {name: _CHECKS[name](given[name]) for name in _CHECKS if name in given}
        checked["k"] = _size(given.get("k"), directed)
        checked.setdefault("seed", secrets.randbelow(_DRAWN_SEEDS))
        if "classes" in given:
            classes = parse_classes(given["classes"], checked["k"], directed)
            checked["classes"] = tuple(sorted({one.code for one in classes}))
        if checked.get("exact") and "precision" in checked:
            raise InputError("exact and precision exclude each other; drop one", field="precision")
        return checked

    def has_stop_rule(self) -> bool:
        return bool(self.deadline or self.precision or self.exact or self.max_tasks)

    def steers_search(self) -> bool:
        """Whether any of the search's own options is set."""
        searching = (self.sweet_spot, self.initial_fraction, self.initial_factor)
        return any((self.scheme, self.fraction, *searching))

    def to_record(self) -> Record:
        return vars(self) | {"version": _VERSION, "kind": self.kind}

    @classmethod
    def from_record(cls, record: Record) -> Self:
        require_version(record, "job", _VERSION)
        stored = {name: value for name, value in record.items() if name not in ("version", "kind")}
        return cls(**with_tuples(stored))


def flag(value: object, field: str) -> bool:
    word = str(value).lower()
    if word not in ("true", "false", "1", "0"):
        raise InputError(f"{field} is {value!r}; give true or false", field=field)
    return word in ("true", "1")


def _size(k: object, directed: bool) -> int:
    try:
        return whole(k, "k", MIN_K, max_k(directed))
    except InputError:
        raise InputError(
            f"k is {'missing' if k is None else repr(k)}; give the number of vertices in a class, "
            f"from {MIN_K} to {max_k(directed)} for {'a ' if directed else 'an un'}directed graph",
            field="k",
        ) from None


def _choice(value: object, field: str, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{field} is {value!r}; choose from {', '.join(choices)}", field=field)
    return value


def _fraction(value: object, field: str) -> float:
    fraction = share(value, field, up_to_one=True)
    if fraction < _SMALLEST_FRACTION:
        raise InputError(f"{field} is {value!r}; the least is {_SMALLEST_FRACTION}", field=field)
    return fraction


def _confidence(value: object) -> float:
    if share(value, "confidence") > _MOST_CONFIDENCE:
        raise InputError(
            f"confidence is {value!r}; the most is {_MOST_CONFIDENCE}", field="confidence"
        )
    return share(value, "confidence")


def _factor(value: object) -> float:
    if not 1 < number(value) <= _MAX_FACTOR:
        raise InputError(
            f"initial_factor is {value!r}; give a number above 1 and up to {_MAX_FACTOR:g}",
            field="initial_factor",
        )
    return number(value)


def _band(value: object) -> tuple[float, float]:
    ends = value.strip("[] ").split(",") if isinstance(value, str) else value
    times = [duration(end, "sweet_spot") for end in ends] if isinstance(ends, Iterable) else []
    if len(times) != 2 or not times[0] < times[1] < math.inf:
        raise InputError(
            f"sweet_spot is {value!r}; give the least and then the most seconds that a task "
            "should take, such as 0.1,0.2",
            field="sweet_spot",
        )
    return times[0], times[1]


_CHECKS: dict[str, Any] = {
    "deadline": deadline_seconds,
    "precision": lambda value: share(value, "precision"),
    "exact": lambda value: flag(value, "exact"),
    "max_tasks": lambda value: whole(value, "max_tasks", 1, _MAX_TASKS),
    "method": lambda value: _choice(value, "method", METHOD_CHOICES),
    "confidence": _confidence,
    "seed": lambda value: whole(value, "seed", 0, _MAX_SEED),
    "scheme": lambda value: _choice(value, "scheme", SCHEMES),
    "fraction": lambda value: _fraction(value, "fraction"),
    "sweet_spot": _band,
    "initial_fraction": lambda value: _fraction(value, "initial_fraction"),
    "initial_factor": _factor,
}
