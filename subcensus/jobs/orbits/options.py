"""What a user asks of `orbits`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from subcensus.classes.graph_class import GraphClass
from subcensus.jobs.orbits.catalog import orbits_up_to
from subcensus.options.checked import Options
from subcensus.options.table import DEFAULT_CONFIDENCE
from subcensus.options.table import MOST_DRAWS as MOST_DRAWS

# Clients that share one form among all kinds of job send these, so they are ignored.
_HARMLESS = (("method", "auto"), ("confidence", DEFAULT_CONFIDENCE))


@dataclass(frozen=True, kw_only=True)
class OrbitOptions(Options):
    kind: ClassVar[str] = "orbits"
    draws: int | None = None  # for each vertex; asks for estimates
    of: str = "vertices"  # or "edges"

    @classmethod
    def parse(cls, given: Mapping[str, Any], directed: bool) -> Self:
        return super().parse(dict(one for one in given.items() if one not in _HARMLESS), directed)


def columns_of(
    k: int, directed: bool, classes: Sequence[int] | None, of: str = "vertices"
) -> list[int]:
    """The orbits that an answer has: all up to size k, or those of the given codes."""
    ids = classes and {GraphClass(k, directed, code).id for code in classes}
    orbits = orbits_up_to(k, directed, of)
    return [column for column, orbit in enumerate(orbits) if not ids or orbit.class_id in ids]
