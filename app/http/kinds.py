"""How each kind of job appears over HTTP. All kinds share the same routes."""

from typing import NamedTuple

from pydantic import BaseModel

from app.http import requests, responses
from subcensus.records import Record

_KITE = [["a", "b"], ["b", "c"], ["c", "a"], ["c", "d"], ["d", "b"], ["d", "e"]]


class Kind(NamedTuple):
    name: str
    summary: str
    options: type[BaseModel]
    status: type[BaseModel]
    answer: type[BaseModel]
    rows: str  # the field of the answer that is paged
    example: Record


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
    ]
}
