"""What a user asks of `orbits`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from subcensus.classes.graph_class import GraphClass
from subcensus.errors import InputError
from subcensus.jobs.orbits.catalog import orbits_up_to
from subcensus.options.checked import Options
from subcensus.options.table import MOST_DRAWS as MOST_DRAWS

# Clients that share one form among all kinds of job send this, so it is ignored.
_HARMLESS = ("method", "auto")


@dataclass(frozen=True, kw_only=True)
class OrbitOptions(Options):
    kind: ClassVar[str] = "orbits"
    takes_collections: ClassVar[bool] = True
    draws: int | None = None  # for each row; asks for estimates
    of: str = "vertices"  # or "edges"

    @classmethod
    def parse(cls, given: Mapping[str, Any], directed: bool) -> Self:
        options = super().parse(dict(one for one in given.items() if one != _HARMLESS), directed)
        if directed and options.of == "edges":
            raise InputError(
                "edge orbits are defined for undirected graphs, and this one is directed; read it "
                "as undirected (--undirected, or directed=False), or count the orbits of vertices",
                field="of",
            )
        return options


def columns_of(
    k: int, directed: bool, classes: Sequence[int] | None, of: str = "vertices", above: int = 0
) -> list[int]:
    """The orbits that an answer has: all up to size k, or those of the given codes.

    Those of the classes of up to `above` vertices are left out.
    """
    ids = classes and {GraphClass(k, directed, code).id for code in classes}
    orbits = orbits_up_to(k, directed, of)
    columns = range(above and len(orbits_up_to(above, directed, of)), len(orbits))
    return [column for column in columns if not ids or orbits[column].class_id in ids]
