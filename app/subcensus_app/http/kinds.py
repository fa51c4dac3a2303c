"""How each kind of job appears over HTTP. All kinds share the same routes."""

from typing import NamedTuple

from pydantic import BaseModel

from subcensus.output.graph_tables import BESIDE
from subcensus.records import Record
from subcensus_app.http import responses

_KITE = [["a", "b"], ["b", "c"], ["c", "a"], ["c", "d"], ["d", "b"], ["d", "e"]]
_TWO = {"kite": {"edges": _KITE}, "paw": {"edges": _KITE[:4]}}


class Kind(NamedTuple):
    name: str
    summary: str
    status: type[BaseModel]
    answer: type[BaseModel]
    rows: str  # the field of the answer that is paged, unless the answer's `of` names another
    example: Record
    beside: tuple[str, ...] = ()  # further lists that have an item for each row
    # How its file is read, if the request does not say: as one graph, as a collection, or either.
    collection: bool | None = False


KINDS = {
    kind.name: kind
    for kind in [
        Kind(
            "census",
            "Count every class",
            responses.CensusStatus,
            responses.Census,
            "classes",
            {"graph": {"edges": _KITE}, "k": 3, "deadline": 10},
        ),
        Kind(
            "motifs",
            "Score every class against random graphs",
            responses.MotifStatus,
            responses.Motifs,
            "classes",
            {"graph": {"edges": _KITE}, "k": 3, "random": 100},
        ),
        Kind(
            "orbits",
            "Count each vertex's or edge's positions in the classes",
            responses.OrbitStatus,
            responses.Orbits,
            "vertices",
            {"graph": {"edges": _KITE}, "k": 4, "deadline": 10},
            collection=None,
        ),
        Kind(
            "find",
            "List the occurrences of one class",
            responses.FindStatus,
            responses.Occurrences,
            "occurrences",
            {"graph": {"edges": _KITE}, "class": "triangle", "limit": 10},
        ),
        Kind(
            "features",
            "Count every class in each of many graphs",
            responses.FeatureStatus,
            responses.Features,
            "counts",
            {"graphs": _TWO, "k": 4},
            BESIDE,
            collection=True,
        ),
        Kind(
            "compare",
            "Measure how unlike each two of several graphs are",
            responses.ComparisonStatus,
            responses.Comparison,
            "distances",
            {"graphs": _TWO, "measure": "gcd11"},
            BESIDE,
            collection=True,
        ),
    ]
}
