"""What a user asks of `orbits`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from subcensus.classes.codes import MIN_K
from subcensus.classes.graph_class import GraphClass
from subcensus.errors import InputError
from subcensus.jobs.orbits.catalog import MAX_K_DIRECTED, MAX_K_UNDIRECTED, orbits_up_to
from subcensus.options.checked import Options
from subcensus.options.quantities import whole
from subcensus.options.table import DEFAULT_CONFIDENCE
from subcensus.records import Record

MOST_DRAWS = 10**12
_ACCEPTED = ("k", "deadline", "exact", "draws", "classes", "seed")
# Clients that share one form among all kinds of job send these.
_HARMLESS = {"method": "auto", "confidence": DEFAULT_CONFIDENCE}


@dataclass(frozen=True, kw_only=True)
class OrbitOptions(Options):
    kind: ClassVar[str] = "orbits"
    draws: int | None = None  # for each vertex; asks for estimates

    @classmethod
    def _check(cls, given: Record, directed: bool) -> Record:
        for name, value in given.items():
            if name not in _ACCEPTED and _HARMLESS.get(name) != value:
                raise InputError(
                    f"{name} does not apply to orbits; the options are {', '.join(_ACCEPTED)}",
                    field=name,
                )
        checked = super()._check(given | {"k": _size(given.get("k"), directed)}, directed)
        if "draws" in given:
            checked["draws"] = whole(given["draws"], "draws", 1, MOST_DRAWS)
            if checked.get("exact"):
                raise InputError("exact and draws exclude each other; drop one", field="draws")
        return checked

    def has_stop_rule(self) -> bool:
        return super().has_stop_rule() or self.draws is not None


def columns_of(k: int, directed: bool, classes: Sequence[int] | None) -> list[int]:
    """The orbits that an answer has: all up to size k, or those of the given codes."""
    ids = classes and {GraphClass(k, directed, code).id for code in classes}
    orbits = orbits_up_to(k, directed)
    return [column for column, orbit in enumerate(orbits) if not ids or orbit.class_id in ids]


def _size(k: object, directed: bool) -> int:
    most = MAX_K_DIRECTED if directed else MAX_K_UNDIRECTED
    try:
        return whole(k, "k", MIN_K, most)
    except InputError:
        raise InputError(
            f"k is {'missing' if k is None else repr(k)}; orbits are counted in classes of {MIN_K} "
            f"to {most} vertices in {'a ' if directed else 'an un'}directed graph",
            field="k",
        ) from None
