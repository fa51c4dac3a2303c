"""What a user asks of a job, checked against the table in the same way wherever it came from."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, ClassVar, Self

from subcensus.classes.codes import MIN_K
from subcensus.classes.graph_class import GraphClass
from subcensus.classes.parse import parse_classes
from subcensus.classes.triads import TRIAD_SIZE
from subcensus.classes.typed import named_classes
from subcensus.errors import InputError
from subcensus.options.quantities import whole
from subcensus.options.table import (
    DEFAULT_CONFIDENCE,
    DEFAULT_DEADLINE,
    OPTIONS,
    Value,
    options_of,
    stop_rules,
)
from subcensus.records import Record, require_version, with_tuples

_VERSION = 2  # which added the patterns, the null models, `induced` and `connected`
_SEED_BITS = 31  # of one that is drawn: short enough to copy, and whole in JavaScript


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of a census. Another kind of job subclasses this and sets `kind`.

    A kind that the table does not name takes k, deadline, exact and seed.
    """

    kind: ClassVar[str] = "census"
    takes_collections: ClassVar[bool] = False
    k: int
    seed: int
    deadline: float | None = None
    precision: float | None = None
    exact: bool = False
    max_tasks: int | None = None
    method: str = "auto"
    classes: tuple[int, ...] | None = None  # the canonical codes of their shapes
    patterns: tuple[str, ...] | None = None  # the ids of the classes, if any names a type
    induced: bool = True
    connected: bool = True
    confidence: float = DEFAULT_CONFIDENCE
    scheme: str | None = None
    fraction: float | None = None
    sweet_spot: tuple[float, float] | None = None
    initial_fraction: float | None = None
    initial_factor: float | None = None

    @classmethod
    def parse(cls, given: Mapping[str, Any], directed: bool) -> Self:
        """Check options as users write them, text included. None stands for the default."""
        checked = check_values(cls.kind, given, directed)
        checked.setdefault("seed", secrets.randbits(_SEED_BITS))
        options = cls(**cls._complete(checked, directed))
        return options if options.has_stop_rule() else replace(options, deadline=DEFAULT_DEADLINE)

    @classmethod
    def _complete(cls, checked: Record, directed: bool) -> Record:
        """Make the fields from the checked values. A kind adds its rules on several at once."""
        connected = checked.get("connected", True)
        if not connected and checked["k"] != TRIAD_SIZE:
            raise InputError(
                f"disconnected classes are counted only at k={TRIAD_SIZE}, as triads, and k is "
                f"{checked['k']}; use k={TRIAD_SIZE}, or count only the connected classes",
                field="connected",
            )
        if "classes" in checked:
            named = parse_classes(checked["classes"], checked["k"], directed, connected=connected)
            checked |= fields_for(named)
        return checked

    def named_classes(self, directed: bool) -> list[GraphClass]:
        """The classes and patterns that were asked for; none if all are."""
        return named_classes(self.classes or (), self.patterns, self.k, directed)

    def sizes(self) -> range:
        """Those that its tasks may have as their k."""
        return range(self.k, self.k + 1)

    def has_stop_rule(self) -> bool:
        return any(getattr(self, name) for name in stop_rules(self.kind))

    def sums_classes(self) -> bool:
        """Whether the counts that it asks for are sums of the induced, connected ones."""
        return not (self.induced and self.connected)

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


def fields_for(classes: list[GraphClass]) -> Record:
    """The `classes` and `patterns` that stand for these."""
    patterns = tuple(one.id for one in classes) if any(one.is_typed for one in classes) else None
    return {"classes": tuple(sorted({one.code for one in classes})), "patterns": patterns}


def check_values(kind: str, given: Mapping[str, Any], directed: bool) -> Record:
    """Convert each value as its row in the table says, and fill in the defaults."""
    options = options_of(kind)
    checked = {name: one.default for name, one in options.items() if one.default is not None}
    for name, value in given.items():
        if value is None:
            continue
        if name not in options:
            raise _not_an_option(name, kind)
        check = options[name].value.check
        checked[name] = check(value, name) if check else value
    if options["k"].required or "k" in checked:
        checked["k"] = _size(checked.get("k"), options["k"].value, directed)
    for name in checked:
        if checked["exact"] and options[name].excludes_exact:
            raise InputError(f"exact and {name} exclude each other; drop one", field=name)
    return checked


def _not_an_option(name: str, kind: str) -> InputError:
    names = [*options_of(kind)]
    cause, remedy = repr(name), f"the options are {', '.join(names)}"
    if any(option.name == name for option in OPTIONS):
        cause = f"{name} does not apply, since it"
    elif close := get_close_matches(name, names, 1):
        remedy = f"did you mean {close[0]}?"
    return InputError(f"{cause} is not an option of {kind}; {remedy}", field=name)


def _size(k: object, sizes: Value, directed: bool) -> int:
    most = sizes.most_directed if directed else sizes.bounds["le"]
    graph = "a directed graph" if directed else "an undirected graph"
    remedy = f"give the size of a class, from {MIN_K} to {most} vertices for {graph}"
    return whole(k, "k", MIN_K, most, remedy)
