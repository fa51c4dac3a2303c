"""How a type looks in a drawing. Colour is never the only thing that tells two types apart.

A few types differ in their outlines or their dashes. Where a graph has more, each has a mark.
"""

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from subcensus.errors import InputError

Part: TypeAlias = Literal["vertex", "edge"]
PARTS: tuple[Part, ...] = ("vertex", "edge")

MOST_UNMARKED = {"vertex": 6, "edge": 8}  # as many as there are outlines, and kinds of line
# Each has a contrast of 3:1 or more on near-black, and of 4.5:1 with white, as a mark needs.
COLOURS = ("#2b74d4", "#c25508", "#17854a", "#a04fd0", "#d6336c", "#0f8291", "#85750a", "#96694a")
NEUTRAL = "#6c7785"

_OWN_MARK = re.compile(r"(?![#*])[!-~]{1,4}")  # a name that fits, and is not like another mark
_LOOK = re.compile(r"([1-9][0-9]{0,8})(?::([!-~]{1,10}))?")


class Look(NamedTuple):
    number: int  # from 1, in the graph's sorted list of types; 0 if the type is left open
    mark: str = ""

    @classmethod
    def of(cls, name: str | None, names: Sequence[str], part: Part) -> "Look":
        """`names` are the graph's types, so that a type looks alike in all its classes."""
        if name is None:
            return OPEN
        number = bisect_left(names, name) + 1
        if len(names) <= MOST_UNMARKED[part]:
            return cls(number)
        return cls(number, name if _OWN_MARK.fullmatch(name) else f"#{number}")

    @classmethod
    def parse(cls, text: str, part: Part, field: str) -> "Look":
        """From `3`, `12:Ca` or `*`."""
        if text == OPEN.mark:
            return OPEN
        if not (match := _LOOK.fullmatch(text)):
            raise InputError(
                f"{text[:20]!r} is no type's look; give its number from 1, with a short mark if "
                "you like, as in 3 or 12:Ca, or * for any type",
                field=field,
            )
        number = int(match[1])
        return cls(number, match[2] or f"#{number}" * (number > MOST_UNMARKED[part]))

    @property
    def colour(self) -> str:
        return COLOURS[(self.number - 1) % len(COLOURS)] if self.number else NEUTRAL


OPEN = Look(0, "*")
UNTYPED = Look(0)  # of the vertices where only edges have types, and the reverse
