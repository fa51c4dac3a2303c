"""What a user asks of a motif job."""

from dataclasses import dataclass, fields
from typing import ClassVar

from subcensus.classes.catalog import number_of_classes
from subcensus.errors import InputError
from subcensus.options.checked import Options
from subcensus.options.table import MOST_RANDOM as MOST_RANDOM
from subcensus.records import Record

MOST_NULL_COUNTS = 5_000_000  # numbers
# With fewer, no two-sided p-value, and so no q, can be under 0.05.
FEWEST_USEFUL = 40
_DEFAULT_RANDOM = 1000  # for a job with no deadline, whose stop rule ends only each census
_BYTES_PER_COUNT = 8


@dataclass(frozen=True, kw_only=True)
class MotifOptions(Options):
    kind: ClassVar[str] = "motifs"
    null: str = "degrees"
    random: int | None = None
    keep_mutual: bool = True
    null_counts: bool = False

    @classmethod
    def _complete(cls, checked: Record, directed: bool) -> Record:
        checked = super()._complete(checked, directed)
        if "deadline" not in checked and cls(**checked).has_stop_rule():
            checked.setdefault("random", _DEFAULT_RANDOM)
        if checked["null_counts"]:
            cls(**checked)._check_size(directed)
        return checked

    def of_census(self) -> Options:
        return Options(**{field.name: getattr(self, field.name) for field in fields(Options)})

    def most_graphs(self, directed: bool) -> int:
        room = MOST_NULL_COUNTS // self._most_classes(directed) if self.null_counts else MOST_RANDOM
        return self.random or min(room, MOST_RANDOM)

    def _most_classes(self, directed: bool) -> int:
        return len(self.classes) if self.classes else number_of_classes(self.k, directed)

    def _check_size(self, directed: bool) -> None:
        classes, graphs = self._most_classes(directed), self.random or FEWEST_USEFUL
        if (size := classes * graphs) > MOST_NULL_COUNTS:
            raise InputError(
                f"the null counts of {graphs:,} random graphs and up to {classes:,} classes could "
                f"be {size:,} numbers ({size * _BYTES_PER_COUNT / 1e6:,.0f} MB), and the limit is "
                f"{MOST_NULL_COUNTS:,}; name the classes that you need in classes, lower random, "
                "or drop null_counts",
                field="null_counts",
            )
