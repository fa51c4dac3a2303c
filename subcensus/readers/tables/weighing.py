"""The choice among the ways to read a table.

Each way has *points* for the signs that speak for it, less those against. The best is taken. If
another comes close, the user is told of it and of the option that settles it, and a tie is refused.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from subcensus.errors import InputError
from subcensus.readers.parsed import Parsed
from subcensus.readers.wording import setting

# A lead of this many points leaves no doubt, and one of less than _TIE decides nothing.
CLEAR = 2.0
_TIE = 0.5


class Candidate(NamedTuple):
    points: float
    what: str  # such as "an edge list"
    option: tuple[str, str | bool]  # the option and value that ask for this reading
    read: Callable[[], Parsed]


def read_best(candidates: Sequence[Candidate], table: str) -> Parsed:
    """`table` describes it for a message, as in "The table is square"."""
    best, *others = sorted(candidates, key=lambda candidate: -candidate.points)
    close = (one for one in others if best.points - one.points < CLEAR)
    rival = next((one for one in close if one.option != best.option), None)
    if rival is None:
        return best.read()
    remedy = (
        f"If it is {best.what}, set {setting(*best.option)}; "
        f"if it is {rival.what}, set {setting(*rival.option)}."
    )
    if best.points - rival.points < _TIE:
        raise InputError(f"{table}, and can be read in two ways. {remedy}", field=best.option[0])
    parsed = best.read()
    parsed.warnings.append(f"{table}, and was read as {best.what}. {remedy}")
    return parsed
