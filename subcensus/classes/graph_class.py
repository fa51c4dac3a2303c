"""A class as users see it."""

from dataclasses import dataclass, field
from typing import TypeAlias

from subcensus.classes.aliases import aliases_by_code
from subcensus.classes.names import names_by_code
from subcensus.classes.spelling import digraph6, edges_of, graph6, number_of, types_text

TypeList: TypeAlias = tuple[str | None, ...] | None


@dataclass(frozen=True)
class GraphClass:
    """A shape, and perhaps its types. In a *pattern*, a type that is left open is None."""

    k: int
    directed: bool
    code: int  # of the shape; canonical
    vertex_types: TypeList = None  # by vertex
    edge_types: TypeList = None  # by `edges`
    _number: int = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_number", number_of(self.code, self.k, self.directed))

    @property
    def edges(self) -> list[tuple[int, int]]:
        return edges_of(self._number, self.k, self.directed)

    @property
    def shape(self) -> str:
        """The id without the types."""
        return f"{'d' if self.directed else 'u'}{self.k}-{self._number}"

    @property
    def is_typed(self) -> bool:
        return bool(self.vertex_types or self.edge_types)

    @property
    def id(self) -> str:
        if not self.is_typed:
            return self.shape
        return f"{self.shape}:{types_text(self.vertex_types)}:{types_text(self.edge_types)}"

    @property
    def name(self) -> str | None:
        """That of the shape, as are the aliases."""
        return names_by_code(self.k, self.directed).get(self.code)

    @property
    def aliases(self) -> dict[str, str | int]:
        """Those of `przulj`, `triad`, `igraph` and `atlas` that exist; `graph6` or `digraph6`."""
        numbers = aliases_by_code(self.k, self.directed).get(self.code, {})
        if self.directed:
            return numbers | {"digraph6": digraph6(self._number, self.k)}
        return numbers | {"graph6": graph6(self.code, self.k)}
