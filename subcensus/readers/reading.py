"""What the user asked of the reading of a graph. Every reader is handed this."""

from dataclasses import dataclass
from typing import TypeAlias

from subcensus.readers.limits import Limits

Column: TypeAlias = str | int  # a name, or a place from 0
Choice: TypeAlias = tuple[Column, Column]


@dataclass(frozen=True)
class Reading:
    limits: Limits
    format: str | None = None
    choice: Choice | None = None  # the source's and the target's column
    two_mode: bool = False
    weight: str | None = None  # an attribute's or a column's name; in a table also a number from 1
    min_weight: float | None = None
    ignore_case: bool = False

    @property
    def weighs(self) -> bool:
        """Whether the weights decide which edges are kept."""
        return self.weight is not None or self.min_weight is not None
