"""The plan of `compare`: the job that counts for its measure, and then the distances."""

import math
from dataclasses import replace

import numpy as np

from subcensus.arrays import Array, Floats
from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.master import SECONDS_PER_ROW
from subcensus.engine.plan import JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import MARGIN, SIDE_SHARE
from subcensus.graph.graph import Summary
from subcensus.jobs.cell_limit import check_cells
from subcensus.jobs.compare.answer import Comparison
from subcensus.jobs.compare.by_orbits import FEWEST_SAMPLED, orbit_distances
from subcensus.jobs.compare.frequencies import frequency_distances, frequency_intervals
from subcensus.jobs.compare.options import CompareOptions
from subcensus.jobs.features.answer import Features
from subcensus.jobs.features.options import FeatureOptions
from subcensus.jobs.features.plan import FeaturePlan
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.plan import OrbitPlan

# The seconds that the master takes at the end: for each vertex, each graph and each two graphs.
_SECONDS = {
    "gcd11": (1.3e-6, 5e-5, 1e-7),
    "gcd73": (8e-6, 1e-4, 2e-7),
    "gdda": (5e-6, 1e-5, 7e-7),
    "rgf": (0.0, 2e-5, 3e-8),
}
_MOST_FOR_END = 0.5  # of the deadline
_TYPES_IGNORED = "The graphs have types, and only the measure rgf takes account of them."


class ComparePlan(JobPlan):
    def __init__(self, options: CompareOptions, summary: Summary) -> None:
        self._options, self._is_typed = options, summary.type_names.is_typed
        graphs = summary.graphs or 1
        check_cells(graphs, "graphs", graphs, "graphs", "give fewer graphs", "graph")
        self._counting: OrbitPlan | FeaturePlan
        if options.uses_orbits:
            orbits = len(columns_of(options.k, False, None))
            remedy = "use the measure rgf, give fewer graphs"
            check_cells(summary.vertices, "vertices", orbits, "orbits", remedy, "measure")
            # Estimated rows would be of no use: their distances err by as much as they differ.
            counted = OrbitOptions(k=options.k, seed=options.seed, exact=True)
            self._counting = OrbitPlan(counted, summary)
        else:
            shared = ("k", "seed", "deadline", "exact", "confidence")
            asked = {name: getattr(options, name) for name in shared}
            self._counting = FeaturePlan(FeatureOptions(**asked), summary)
        self._per_vertex, per_graph, per_pair = _SECONDS[options.measure]
        self._for_graphs = per_graph * graphs + per_pair * graphs**2
        deadline = options.deadline or 0.0
        # Large graphs can be sampled at the end, so little time is kept back for them.
        for_samples = max(self._per_vertex * FEWEST_SAMPLED * graphs, SIDE_SHARE * deadline)
        seconds = self._for_graphs + min(self._per_vertex * summary.vertices, for_samples)
        # Where the graphs are too many even so, a late answer is better than none.
        self._seconds_at_end = min(seconds, _MOST_FOR_END * deadline / MARGIN)

    def parts(self) -> list[Plan]:
        return [self._counting]

    def next_task(self, budget: Budget) -> Assignment | None:
        deadline = budget.deadline - MARGIN * self._seconds_at_end
        return self._counting.next_task(budget._replace(deadline=max(deadline, budget.elapsed)))

    def stop_reason(self) -> StopReason | None:
        return self._counting.stop_reason()

    def progress(self) -> float:
        return self._counting.progress()

    def answer_rows(self) -> int:
        return round(self._seconds_at_end / SECONDS_PER_ROW)

    def answer(self, header: Header) -> Comparison:
        counting, options = self._counting, self._options
        distances, is_exact, ends = None, np.ones(0, bool), None
        warnings = header.warnings + [_TYPES_IGNORED] * (self._is_typed and options.uses_orbits)
        if header.status in (Status.DONE, Status.CANCELLED):
            own = replace(header, status=Status.RUNNING)  # so that it words no warnings
            if counting.members and isinstance(counting, OrbitPlan):
                found, starts = counting.answer(own), counting.members["starts"]
                most = self._vertices_that_fit(header.elapsed)
                distances, is_exact = orbit_distances(found, starts, options.measure, most)
            elif counting.members and isinstance(counting, FeaturePlan):
                rows = counting.answer(own)
                distances, is_exact, ends = _by_frequencies(rows, counting.has_fixed_columns)
            warnings += _warnings(distances, is_exact, ends is not None)
        exact, reason = distances is not None and bool(is_exact.all()), header.stop_reason
        reason = StopReason.DEADLINE if reason == StopReason.EXACT and not exact else reason
        return Comparison(
            **vars(replace(header, warnings=warnings, stop_reason=reason)),
            exact=exact,
            measure=options.measure,
            _members=counting.members,
            _distances=distances,
            _inexact=np.flatnonzero(~is_exact),
            _ends=ends,
        )

    def _vertices_that_fit(self, elapsed: float) -> float:
        """The rows of so many can still be compared by the deadline."""
        seconds = ((self._options.deadline or math.inf) - elapsed) / MARGIN - self._for_graphs
        return seconds / self._per_vertex


def _by_frequencies(rows: Features, has_all_classes: bool) -> tuple[Floats, Array, Floats]:
    """The distances, which graphs are exact, and the ends of the intervals of the others."""
    distances = frequency_distances(rows.counts if rows.exact else np.nan_to_num(rows.counts))
    inexact = np.flatnonzero(~rows.exact_rows).tolist()
    ends = np.zeros((2, len(inexact), len(rows)))
    for place, row in enumerate(inexact):
        ends[:, place] = frequency_intervals(rows.low, rows.high, row)
    if not has_all_classes:  # one that no sample met could add to any distance
        ends[1] = np.inf
    distances[~rows.known_rows] = distances[:, ~rows.known_rows] = np.nan
    return distances, rows.exact_rows, ends


def _warnings(distances: Floats | None, is_exact: Array, has_intervals: bool) -> list[str]:
    if distances is None:
        return ["No task finished in time, so there are no distances. Allow more time."]
    unknown, graphs = int(np.isnan(distances.diagonal()).sum()), len(distances)
    estimated = int(np.count_nonzero(~is_exact)) - unknown
    doubt = "are estimates, so a distance to one of those lies between its low and its high"
    remedy = "Allow more time"
    if not has_intervals:
        doubt = (
            "were compared for a sample of the vertices, so a distance to one of those is an "
            "estimate without an interval"
        )
        remedy += ", or use the measure rgf, which can do with estimates"
    texts = {
        f"The counts of {estimated:,} of the {graphs:,} graphs {doubt}. Ask for exact, with no "
        "deadline, to have all counted.": estimated,
        f"{unknown:,} of the {graphs:,} graphs were not counted in time, and have no distances. "
        f"{remedy}.": unknown,
    }
    return [text for text, applies in texts.items() if applies]
