"""What a user asks of `compare`."""

from dataclasses import dataclass
from typing import ClassVar

from subcensus.classes.codes import MIN_K
from subcensus.errors import InputError
from subcensus.options.checked import Options
from subcensus.options.table import MEASURES
from subcensus.records import Record

_K_OF_ORBITS = {"gcd11": 4, "gcd73": 5, "gdda": 5}


@dataclass(frozen=True, kw_only=True)
class CompareOptions(Options):
    kind: ClassVar[str] = "compare"
    takes_collections: ClassVar[bool] = True
    measure: str = MEASURES[0]

    @classmethod
    def _complete(cls, checked: Record, directed: bool) -> Record:
        measure = checked["measure"]
        if measure not in _K_OF_ORBITS:
            return {"k": 4 if directed else 5} | checked
        if directed:
            raise InputError(
                f"{measure} is defined for undirected graphs, and these are directed; use the "
                "measure rgf, or read them as undirected (--undirected, or directed=False)",
                field="measure",
            )
        if checked.setdefault("k", _K_OF_ORBITS[measure]) != _K_OF_ORBITS[measure]:
            raise InputError(
                f"{measure} is defined for k={_K_OF_ORBITS[measure]}; leave out k, or use the "
                "measure rgf, which takes any",
                field="k",
            )
        return checked

    @property
    def uses_orbits(self) -> bool:
        return self.measure in _K_OF_ORBITS

    def sizes(self) -> range:
        return super().sizes() if self.uses_orbits else range(MIN_K, self.k + 1)

    def has_stop_rule(self) -> bool:
        """Orbits are counted exactly unless there is a deadline, and rgf does as `features`."""
        return True
