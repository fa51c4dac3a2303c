"""A column of a table's first rows, and the signs that it holds no ends of edges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap
from operator import le
from typing import NamedTuple

from subcensus.readers.tables import vocabulary
from subcensus.readers.tables.cells import (
    MISSING_LABELS,
    cell,
    counts_up,
    in_a_series,
    is_fraction,
    is_number,
    is_percentage,
    value_of,
)
from subcensus.readers.tables.fields import Row
from subcensus.readers.tables.names import plain

ARROWS = frozenset(["->", "-->", "=>", "→"])
_MARKS = ARROWS | {"-", "--", "<->", "–", "—", "+", "+-", "?", "true", "false"}
_DATE = (
    r"[0-9]{4}-[0-9]{2}(-[0-9]{2})?|[0-9]+/[0-9]+/[0-9]+"
    r"|[0-9]{1,2}(?P<mark>[.-])[0-9]{1,2}(?P=mark)[0-9]{4}"
)
_CLOCK = r"[0-9]{1,2}:[0-5][0-9](:[0-9.]+)? ?([AP]M|Z|UTC|[-+][0-9:]+)?"
_TIME = re.compile(f"({_DATE})([T ]{_CLOCK})?|{_CLOCK}")
# Seconds or milliseconds since 1970, and dates such as 20240131.
_TIME_AS_NUMBER = re.compile(
    r"([6-9]|1[0-9])[0-9]{8}([0-9]{3})?|(19|20)[0-9]{2}[01][0-9][0-3][0-9]"
)
_YEAR = re.compile(r"(19|20)[0-9]{2}")
DECISIVE = 6.0  # the points against a column that plainly holds something else


class Flaw(NamedTuple):
    points: float
    what: str  # carries on "column 1 …"


@dataclass
class Column:
    place: int
    name: str | None  # None without a header
    cells: list[str]  # by row of the sample

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def numeric(self) -> bool:
        return all(map(is_number, self.values))

    @cached_property
    def counts_rows(self) -> bool:
        return counts_up(self.cells)

    @cached_property
    def numbers(self) -> list[float]:
        return [value_of(text) for text in self.cells if is_number(text)]

    @cached_property
    def rises(self) -> bool:
        values = (value_of(text) for text in self.cells if text)
        return self.numeric and len(self.values) > 2 and all(starmap(le, pairwise(values)))

    @cached_property
    def no_end(self) -> str:
        """Why this column holds no vertices, if that is plain."""
        # One letter says little where the ends usually are: s and t, n and m. But t first is time.
        telling = len(self.name or "") > 1 or self.place > 1 or (self.name, self.place) == ("t", 0)
        values, name = self.values, (self.name or "") if telling else ""
        if not values:
            return "is empty"
        if all(value.casefold() in _MARKS for value in values):
            return "holds signs"
        if all(map(_TIME.fullmatch, values)) or vocabulary.names_a_time(name):
            return "holds times"
        if self.numeric and any(map(is_fraction, values)):
            return "holds fractions"
        if all(map(is_percentage, values)):
            return "holds fractions"
        if vocabulary.names_a_graph(name):
            return "names graphs"
        if vocabulary.names_an_attribute(name):
            return "is named for an attribute of the edges"
        return ""

    def flaws(self, partner: "Column", complete: bool) -> Iterator[Flaw]:
        """The signs that this column is no end of the edges, beside that one."""
        rows, values = len(self.cells), self.values
        if self.no_end:
            yield Flaw(DECISIVE, self.no_end)
        if blanks := self.cells.count(""):
            yield Flaw(DECISIVE * blanks / rows, "has empty cells")
        if len(values) == 1 and rows > 2:
            if points := self._against_constant(partner, complete):
                yield Flaw(points, "is constant")
        elif self.counts_rows and rows > 3:
            if len(partner.values) > 1 or not partner.numeric:  # else it holds the leaves of a star
                named = plain(self.name or "") in ("id", "no", "nr")
                points = 1 if self._like_children(partner) else 3
                yield Flaw(points * (1 + named), "numbers the rows")
        elif len(values) > 2 and all(map(_TIME_AS_NUMBER.fullmatch, values)):
            yield Flaw(5, "holds times")
        elif values and all(map(_YEAR.fullmatch, values)) and not values & partner.values:
            yield Flaw(2, "holds years")
        elif (
            self.place == 0
            and len(values) == rows > 3
            and not values & partner.values
            and 1 < len(partner.values) < rows
        ):
            yield Flaw(1.5, "has another value in every row")
        elif self.rises and not partner.numeric and self.place < partner.place:
            yield Flaw(1.5, "rises as times do")

    def is_like(self, other: "Column") -> bool:
        """Whether both hold numbers, or labels of one series such as n1, n2, n3."""
        if self.numeric or other.numeric:
            return self.numeric and other.numeric
        return all(in_a_series(text, other.values) for text in sorted(self.values)[:3])

    def _against_constant(self, partner: "Column", complete: bool) -> float:
        """A star has one hub, and so has the top of a sorted list. It is not its own neighbour."""
        repeats = len(partner.values) < len(self.cells)
        if self.is_like(partner) and not (repeats and self.values <= partner.values):
            return 1.5 * (repeats and complete)
        return 1.5 + 1.5 * repeats + 2 * (repeats and complete)

    def _like_children(self, partner: "Column") -> bool:
        """Whether this counts the vertices of a tree or a path, and the partner is next to each."""
        if not partner.numeric or len(partner.numbers) != len(self.numbers):
            return False
        steps = [other - own for own, other in zip(self.numbers, partner.numbers, strict=True)]
        return max(steps) < 0 or steps.count(1) >= len(steps) - 1


def columns_of(names: list[str], data: list[Row], most: int) -> list[Column]:
    """The first `most` columns, with missing values as empty cells."""
    width = min(max(len(names), *(len(row.cells) for row in data), 2), most)
    texts = ([cell(row, place) for row in data] for place in range(width))
    return [
        Column(
            place,
            names[place] if place < len(names) else None,
            ["" if text in MISSING_LABELS else text for text in cells],
        )
        for place, cells in enumerate(texts)
    ]
