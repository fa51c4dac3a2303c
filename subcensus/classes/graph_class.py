"""A class as users see it."""

from dataclasses import dataclass

from subcensus.classes.codes import decode, mfinder_number


@dataclass(frozen=True)
class GraphClass:
    k: int
    directed: bool
    code: int  # canonical

    @property
    def edges(self) -> list[tuple[int, int]]:
        return decode(self.code, self.k, self.directed)

    @property
    def id(self) -> str:
        number = mfinder_number(self.edges, self.k, self.directed)
        return f"{'d' if self.directed else 'u'}{self.k}-{number}"

    @property
    def name(self) -> str | None:
        return None

    @property
    def aliases(self) -> dict[str, str | int]:
        return {}
