"""What a result of `direct` says about its expected counts, and which of them to doubt."""

import numpy as np

from subcensus.arrays import Array
from subcensus.classes.typed import class_of
from subcensus.engine.answer import Header, Status, StopReason
from subcensus.graph.graph import Summary
from subcensus.jobs.motifs.direct.expectations import MOST_ERROR, Expectations
from subcensus.jobs.motifs.direct.queues import Listing
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.sides import lost_sides_warning
from subcensus.records import Record

# Up to this strain, no class that benchmarks/direct.py can judge is off by more than 5%.
MOST_STRAIN = 0.1
_EXAMPLES = 3


class Account:
    def __init__(self, options: MotifOptions, summary: Summary) -> None:
        self._options, self._summary = options, summary

    def describe(self, expected: Expectations | None) -> Record:
        errors = expected.relative_errors()[expected.matter()] if expected else np.zeros(0)
        errors = errors[~np.isnan(errors)]
        return {
            "model": self._options.null,
            "graphs": 0,
            "exact_graphs": 0,
            "methods": [],
            "sampling_error": float(errors.max()) if len(errors) else None,
            "seconds_per_graph": None,
            "edges_moved": None,
            "keep_mutual": self._options.keep_mutual if self._summary.directed else None,
        }

    def warnings(
        self, header: Header, expected: Expectations | None, listing: Listing
    ) -> list[str]:
        if header.status not in (Status.DONE, Status.CANCELLED):
            return []
        if expected is None:
            return ["No expected count was worked out in time. Allow more time."]
        warnings = [lost_sides_warning(self._options.null, self._summary)] * listing.lost_sides
        matter = expected.matter()
        if (strained := matter & (expected.strains > MOST_STRAIN)).any():
            warnings.append(
                f"null_mean may be off by more than 5% for {self._some(expected, strained)}. The "
                "null model direct fails where the edges of a kind are few or dense, or a hub has "
                "many of them, and the more so at larger k. Use the null model degrees."
            )
        if (missed := np.isnan(expected.means())).any():
            warnings.append(
                f"The job stopped before null_mean was known for {self._some(expected, missed)}. "
                "Allow more time, or name fewer classes."
            )
        errors = np.where(matter, expected.relative_errors(), 0.0)
        if (rough := errors > MOST_ERROR).any():
            ended = header.stop_reason == StopReason.LIMIT
            warnings.append(
                f"null_mean has a sampling error of over {MOST_ERROR:.0%}, and up to "
                f"{errors[rough].max():.1%}, for {self._some(expected, rough)}. "
                f"{'Use the null model degrees' if ended else 'Allow more time'}."
            )
        if listing.codes is None:
            warnings.append(
                "The classes that the graph lacks are too many to list. Name the ones that you "
                "need in classes."
            )
        return warnings

    def _some(self, expected: Expectations, chosen: Array) -> str:
        """How many classes are chosen, and the most frequent of them."""
        count, summary = np.count_nonzero(chosen), self._summary
        if count > _EXAMPLES and not (expected.matter() & ~chosen).any():
            return "every class that is found or expected"
        codes = expected.codes[chosen][:_EXAMPLES].tolist()
        named = [
            class_of(one, self._options.k, summary.directed, summary.type_names) for one in codes
        ]
        examples = ", ".join(one.id if one.is_typed else one.name or one.id for one in named)
        return f"{count:,} classes, such as {examples}" if count > _EXAMPLES else examples
