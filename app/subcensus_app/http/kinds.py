"""How each kind of job appears over HTTP. All kinds share the same routes."""

from typing import NamedTuple

from pydantic import BaseModel

from subcensus.records import Record
from subcensus_app.http import requests, responses

_KITE = [["a", "b"], ["b", "c"], ["c", "a"], ["c", "d"], ["d", "b"], ["d", "e"]]


class Kind(NamedTuple):
    name: str
    summary: str
    options: type[BaseModel]
    status: type[BaseModel]
    answer: type[BaseModel]
    rows: str  # the field of the answer that is paged
    example: Record

    @property
    def option_names(self) -> list[str]:
        return [field.alias or name for name, field in self.options.model_fields.items()]


KINDS = {
    kind.name: kind
    for kind in [
        Kind(
            "census",
            "Count every class",
            requests.CensusOptions,
            responses.CensusStatus,
            responses.Census,
            "classes",
            {"graph": {"edges": _KITE}, "k": 3, "deadline": 10},
        ),
        Kind(
            "motifs",
            "Score every class against random graphs",
            requests.MotifOptions,
            responses.MotifStatus,
            responses.Motifs,
            "classes",
            {"graph": {"edges": _KITE}, "k": 3, "random": 100},
        ),
        Kind(
            "orbits",
            "Count each vertex's positions in the classes",
            requests.OrbitOptions,
            responses.OrbitStatus,
            responses.Orbits,
            "vertices",
            {"graph": {"edges": _KITE}, "k": 4, "deadline": 10},
        ),
        Kind(
            "find",
            "List the occurrences of one class",
            requests.FindOptions,
            responses.FindStatus,
            responses.Occurrences,
            "occurrences",
            {"graph": {"edges": _KITE}, "class": "triangle", "limit": 10},
        ),
    ]
}
