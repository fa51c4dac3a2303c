"""The types that a graph's vertices and edges have, and the bits that a code gives to each."""

from collections.abc import Sequence
from typing import NamedTuple

# The reading options that give a graph each sort of type, as messages name them.
TYPE_OPTIONS = {"vertex": "vertex_types or two_mode", "edge": "edge_types or signs"}


class TypeNames(NamedTuple):
    """The names of a graph's vertex types and edge types. A plain graph has none.

    Both lists are sorted as text, and a type's number is its place in its list.
    """

    vertex: tuple[str, ...] = ()
    edge: tuple[str, ...] = ()

    @classmethod
    def of(cls, stored: Sequence[Sequence[str]]) -> "TypeNames":
        return cls(*map(tuple, stored))

    @property
    def is_typed(self) -> bool:
        return bool(self.vertex or self.edge)

    @property
    def vertex_bits(self) -> int:
        return max(len(self.vertex) - 1, 0).bit_length()

    @property
    def arc_bits(self) -> int:
        """An arc is 1 more than its type's number, since 0 is no arc."""
        return max(len(self.edge), 1).bit_length()

    def describe(self) -> dict[str, list[str] | None]:
        return {"vertex_types": [*self.vertex] or None, "edge_types": [*self.edge] or None}


NO_TYPES = TypeNames()
