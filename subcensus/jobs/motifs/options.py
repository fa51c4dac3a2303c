"""What a user asks of a motif job."""

from dataclasses import dataclass, fields
from typing import ClassVar

from subcensus.classes.catalog import number_of_classes
from subcensus.errors import InputError
from subcensus.graph.graph import Summary
from subcensus.options.checked import Options
from subcensus.options.table import MOST_RANDOM, OWN_GRAPHS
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
        makes_graphs = checked["null"] not in ("direct", OWN_GRAPHS)
        if makes_graphs and "deadline" not in checked and cls(**checked).has_stop_rule():
            checked.setdefault("random", _DEFAULT_RANDOM)
        if checked["null_counts"]:
            cls(**checked)._check_size(directed)
        return checked

    def of_census(self) -> Options:
        return Options(**{field.name: getattr(self, field.name) for field in fields(Options)})

    def most_graphs(self, summary: Summary) -> int:
        at_hand = summary.random_graphs if self.null == OWN_GRAPHS else MOST_RANDOM
        return min(self.random or at_hand, at_hand)

    def most_counts(self) -> int | None:
        """The job stops when it holds so many null counts."""
        return MOST_NULL_COUNTS if self.null_counts else None

    def _check_size(self, directed: bool) -> None:
        """It goes by shapes. Of the typed classes that could occur, too few do to refuse a job."""
        classes = len(self.classes) if self.classes else number_of_classes(self.k, directed)
        graphs = self.random or FEWEST_USEFUL
        if (size := classes * graphs) > MOST_NULL_COUNTS:
            raise InputError(
                f"the null counts of {graphs:,} random graphs and up to {classes:,} classes could "
                f"be {size:,} numbers ({size * _BYTES_PER_COUNT / 1e6:,.0f} MB), and the limit is "
                f"{MOST_NULL_COUNTS:,}; name the classes that you need in classes, lower random, "
                "or drop null_counts",
                field="null_counts",
            )
