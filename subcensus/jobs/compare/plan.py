"""The plan of `compare`: the job that counts for its measure, and then the distances."""

from dataclasses import replace

import numpy as np

from subcensus.arrays import Array, Floats, Ints
from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.master import SECONDS_PER_ROW
from subcensus.engine.plan import JobPlan, Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import MARGIN
from subcensus.graph.graph import Summary
from subcensus.jobs.cell_limit import check_cells
from subcensus.jobs.compare.answer import Comparison
from subcensus.jobs.compare.correlations import NON_REDUNDANT, correlation_distances
from subcensus.jobs.compare.distributions import distribution_distances
from subcensus.jobs.compare.frequencies import frequency_distances, frequency_intervals
from subcensus.jobs.compare.options import CompareOptions
from subcensus.jobs.features.answer import Features
from subcensus.jobs.features.options import FeatureOptions
from subcensus.jobs.features.plan import FeaturePlan
from subcensus.jobs.orbits.answer import OrbitCounts
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.plan import OrbitPlan

# The seconds that the master takes at the end: for each vertex, each graph and each two graphs.
_SECONDS = {
    "gcd11": (1e-6, 5e-5, 1e-7),
    "gcd73": (8e-6, 1e-4, 2e-7),
    "gdda": (5e-6, 1e-5, 7e-7),
    "rgf": (0.0, 2e-5, 3e-8),
}
_MOST_FOR_END = 0.5  # of the deadline
_TYPES_IGNORED = "The graphs have types, and only the measure rgf takes account of them."


class ComparePlan(JobPlan):
    def __init__(self, options: CompareOptions, summary: Summary) -> None:
        self._options, self._is_typed = options, summary.type_names.is_typed
        graphs, shared = summary.graphs or 1, ("k", "seed", "deadline", "exact", "confidence")
        check_cells(graphs, "graphs", graphs, "graphs", "give fewer graphs", "graph")
        asked = {name: getattr(options, name) for name in shared}
        self._counting: OrbitPlan | FeaturePlan
        if options.uses_orbits:
            orbits = len(columns_of(options.k, False, None))
            remedy = "use the measure rgf, give fewer graphs"
            check_cells(summary.vertices, "vertices", orbits, "orbits", remedy, "measure")
            self._counting = OrbitPlan(OrbitOptions(**asked), summary)
        else:
            self._counting = FeaturePlan(FeatureOptions(**asked), summary)
        sizes = summary.vertices, graphs, graphs**2
        # Where the guess is longer, a late answer is better than none.
        most = _MOST_FOR_END * (options.deadline or 0.0) / MARGIN
        self._seconds_at_end = min(float(np.dot(_SECONDS[options.measure], sizes)), most)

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
                starts = counting.members["starts"]
                distances, is_exact = _by_orbits(counting.answer(own), starts, options.measure)
            elif counting.members and isinstance(counting, FeaturePlan):
                rows = counting.answer(own)
                distances, is_exact, ends = _by_frequencies(rows, counting.has_fixed_columns)
            warnings += _warnings(distances, is_exact, ends is not None)
        return Comparison(
            **vars(replace(header, warnings=warnings)),
            exact=distances is not None and bool(is_exact.all()),
            measure=options.measure,
            _members=counting.members,
            _distances=distances,
            _inexact=np.flatnonzero(~is_exact),
            _ends=ends,
        )


def _by_orbits(rows: OrbitCounts, starts: Ints, measure: str) -> tuple[Floats, Array]:
    """The distances, and for each graph whether its counts are exact."""

    def in_all_rows(holds: Array) -> Array:
        return np.diff(np.append(0, np.cumsum(~holds))[starts]) == 0

    counts = rows.counts if rows.exact else np.rint(np.nan_to_num(rows.counts))
    counts = counts[:, NON_REDUNDANT] if measure == "gcd11" else counts
    distances = (distribution_distances if measure == "gdda" else correlation_distances)(
        counts, starts
    )
    return _only_known(distances, in_all_rows(rows.known_rows)), in_all_rows(rows.exact_rows)


def _by_frequencies(rows: Features, has_all_classes: bool) -> tuple[Floats, Array, Floats]:
    """The same, and the ends of the intervals of each graph that is not exact."""
    distances = frequency_distances(rows.counts if rows.exact else np.nan_to_num(rows.counts))
    inexact = np.flatnonzero(~rows.exact_rows).tolist()
    ends = np.zeros((2, len(inexact), len(rows)))
    for place, row in enumerate(inexact):
        ends[:, place] = frequency_intervals(rows.low, rows.high, row)
    if not has_all_classes:  # one that no sample met could add to any distance
        ends[1] = np.inf
    return _only_known(distances, rows.known_rows), rows.exact_rows, ends


def _only_known(distances: Floats, is_known: Array) -> Floats:
    distances[~is_known] = distances[:, ~is_known] = np.nan
    return distances


def _warnings(distances: Floats | None, is_exact: Array, has_intervals: bool) -> list[str]:
    if distances is None:
        return ["No task finished in time, so there are no distances. Allow more time."]
    unknown, graphs = int(np.isnan(distances.diagonal()).sum()), len(distances)
    estimated = int(np.count_nonzero(~is_exact)) - unknown
    trust = "lies between its low and its high"
    if not has_intervals:
        trust = "may be far off, and has no interval, as one by rgf would"
    texts = {
        f"The counts of {estimated:,} of the {graphs:,} graphs are estimates, so a distance to one "
        f"of those {trust}. Ask for exact, with no deadline, to have all counted.": estimated,
        f"{unknown:,} of the {graphs:,} graphs were not counted in time, and have no distances. "
        "Allow more time.": unknown,
    }
    return [text for text, applies in texts.items() if applies]
