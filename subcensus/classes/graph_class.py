"""A class as users see it."""

from dataclasses import dataclass

from subcensus.classes.aliases import aliases_by_code
from subcensus.classes.names import names_by_code
from subcensus.classes.spelling import digraph6, edges_of, graph6, number_of


@dataclass(frozen=True)
class GraphClass:
    k: int
    directed: bool
    code: int  # canonical

    @property
    def edges(self) -> list[tuple[int, int]]:
        return edges_of(self._number(), self.k, self.directed)

    @property
    def id(self) -> str:
        return f"{'d' if self.directed else 'u'}{self.k}-{self._number()}"

    @property
    def name(self) -> str | None:
        return names_by_code(self.k, self.directed).get(self.code)

    @property
    def aliases(self) -> dict[str, str | int]:
        """Those of `przulj`, `triad`, `igraph` and `atlas` that exist; `graph6` or `digraph6`."""
        numbers = aliases_by_code(self.k, self.directed).get(self.code, {})
        if self.directed:
            return numbers | {"digraph6": digraph6(self._number(), self.k)}
        return numbers | {"graph6": graph6(self.code, self.k)}

    def _number(self) -> int:
        return number_of(self.code, self.k, self.directed)
