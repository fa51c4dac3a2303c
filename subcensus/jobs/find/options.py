"""What a user asks of `find`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from subcensus.classes.parse import parse_class
from subcensus.errors import InputError, TooLargeError
from subcensus.options.checked import Options
from subcensus.options.quantities import whole
from subcensus.records import Record

DEFAULT_LIMIT = 1000
# An answer is held in memory, and in the service it is stored whole.
MOST_LABELS = 10_000_000

_NAMES = ("class", "limit", "deadline", "exact", "seed", "k")
_DEFAULT_SEED = 0  # not drawn, so that the same request lists the same occurrences
_LARGEST_NUMBER = 10**30


@dataclass(frozen=True, kw_only=True)
class FindOptions(Options):
    """`classes` holds the one class, which users give as `class`."""

    kind: ClassVar[str] = "find"
    limit: int = DEFAULT_LIMIT

    @classmethod
    def parse(cls, given: Mapping[str, Any], directed: bool) -> Self:
        stated = {name: value for name, value in given.items() if value is not None}
        for name in stated.keys() - _NAMES:
            raise InputError(
                f"{name!r} is not an option of find; the options are {', '.join(_NAMES)}",
                field=name,
            )
        if "class" not in stated:
            raise InputError(
                "class is missing; give the class to find, such as "
                f"{'feed-forward-loop' if directed else 'triangle'}",
                field="class",
            )
        k = whole(stated["k"], "k", 1, _LARGEST_NUMBER) if "k" in stated else None
        try:
            wanted = parse_class(stated.pop("class"), k, directed)
        except InputError as error:
            raise InputError(str(error), field="class") from None
        implied = {"k": wanted.k, "classes": [wanted.id]}
        return super().parse({"seed": _DEFAULT_SEED} | stated | implied, directed)

    @classmethod
    def _check(cls, given: Record, directed: bool) -> Record:
        checked = super()._check(given, directed)
        k, limit = checked["k"], given.get("limit", DEFAULT_LIMIT)
        try:
            limit = whole(limit, "limit", 1, _LARGEST_NUMBER)
        except InputError:
            raise InputError(
                f"limit is {limit!r}; give a whole number from 1 to {MOST_LABELS // k:,}",
                field="limit",
            ) from None
        if limit * k > MOST_LABELS:
            raise TooLargeError(
                f"{limit:,} occurrences of {k} vertices are {limit * k:,} labels, and an answer "
                f"holds {MOST_LABELS:,}; give a limit of {MOST_LABELS // k:,} or less",
                field="limit",
            )
        return checked | {"limit": limit}
