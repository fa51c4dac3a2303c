"""What the user asked of the reading of a graph. Every reader is handed this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from subcensus.readers.limits import Limits
from subcensus.readers.parsed import Parsed

Column: TypeAlias = str | int  # a name, or a place from 0
Choice: TypeAlias = tuple[Column, Column]


@dataclass(frozen=True)
class Reading:
    limits: Limits
    format: str | None = None
    choice: Choice | None = None  # the source's and the target's column
    header: bool | None = None  # whether a table's first row names its columns
    # For these two, False is the default's graph without its warning.
    two_mode: bool | None = None
    ignore_case: bool | None = None
    weight: str | None = None  # an attribute's or a column's name; in a table also a number from 1
    min_weight: float | None = None
    part: str | None = None  # which of a file's several graphs: a name, or a number from 1
    # These name attributes or columns. Types that are given beside the graph reach no reader.
    vertex_types: str | None = None
    edge_types: str | None = None
    signs: str | None = None
    # For a collection. It is given each of a file's several graphs and its name, as they are read.
    each: Callable[[Parsed, str], None] | None = None

    @property
    def is_free(self) -> bool:
        """Whether the user has left it to the reader how a table is laid out."""
        return self.format is None and self.choice is None

    @property
    def weighs(self) -> bool:
        """Whether the weights decide which edges are kept."""
        return self.weight is not None or self.min_weight is not None

    @property
    def edge_attribute(self) -> str | None:
        """The attribute or column that gives the edges' types."""
        return self.edge_types or self.signs

    @property
    def edge_option(self) -> str:
        return "edge_types" if self.signs is None else "signs"

    @property
    def needs_weights(self) -> bool:
        """Whether the weights may be used, to keep edges or to type them."""
        return self.weighs or self.edge_attribute is not None


@dataclass(frozen=True)
class AttributeName:
    """A value of `vertex_types` that is never taken for a path, as a client's text must not be."""

    name: str
