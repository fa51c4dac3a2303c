"""What a result says about its random graphs: how they were made and counted, and what to doubt."""

import numpy as np

from subcensus.engine.answer import Header, Status, StopReason
from subcensus.graph.graph import Summary
from subcensus.jobs.motifs.batch import ESTIMATE, NOISE, Batch
from subcensus.jobs.motifs.null import MOST_ABSENT, Null
from subcensus.jobs.motifs.options import FEWEST_USEFUL, MOST_RANDOM, MotifOptions
from subcensus.records import Record
from subcensus.stats.estimates import METHODS

_HARDLY_MOVED = 0.2  # of the edges


class Account:
    def __init__(self, options: MotifOptions, summary: Summary) -> None:
        self._options, self._directed = options, summary.directed
        self._graphs = self._exact = self._rows = 0
        self._moved = self._seconds = self._errors = 0.0
        self._methods: set[str] = set()

    def add(self, batch: Batch) -> None:
        facts, seen = batch.facts, batch.rows[batch.rows[:, ESTIMATE] > 0]
        self._graphs += len(facts)
        self._exact += int(facts["exact"].sum())
        self._moved = float(np.cumsum(np.append(self._moved, facts["moved"]))[-1])  # in order
        self._seconds += float(facts["shuffling"].sum() + facts["counting"].sum())
        self._methods |= {METHODS[place] for place in facts["method"].tolist()}
        self._errors += float((np.sqrt(seen[:, NOISE]) / seen[:, ESTIMATE]).sum())
        self._rows += len(seen)

    def describe(self) -> Record:
        graphs, error = self._graphs, self._errors / max(self._rows, 1)
        return {
            "model": self._options.null,
            "graphs": graphs,
            "exact_graphs": self._exact,
            "methods": sorted(self._methods),
            "sampling_error": error if graphs and np.isfinite(error) else None,
            "seconds_per_graph": self._seconds / graphs if graphs else None,
            "edges_moved": self._moved / graphs if graphs else None,
            "keep_mutual": self._options.keep_mutual if self._directed else None,
        }

    def warnings(self, header: Header, null: Null | None, scores: Record) -> list[str]:
        if header.status not in (Status.DONE, Status.CANCELLED):
            return []
        if null is None or not self._graphs:
            return ["No random graph was counted in time, so there are no scores. Allow more time."]
        return [*self._of_number(header), *self._of_shuffle(), *self._of_scores(null, scores)]

    def _of_number(self, header: Header) -> list[str]:
        graphs, asked, warnings = self._graphs, self._options.random, []
        if asked and graphs < asked and header.stop_reason == StopReason.DEADLINE:
            warnings.append(
                f"The deadline came after {graphs:,} of the {asked:,} random graphs. Allow more "
                "time, or drop the deadline."
            )
        if not asked and header.stop_reason == StopReason.LIMIT and graphs < MOST_RANDOM:
            warnings.append(
                f"The job stopped at {graphs:,} random graphs, since no more null counts can be "
                "kept. Name fewer classes, or drop null_counts."
            )
        if graphs < FEWEST_USEFUL:
            remedy = "Raise random" if graphs == asked else "Allow more time"
            warnings.append(
                f"With {graphs} random graph{'s' * (graphs > 1)} no p-value can be below "
                f"{1 / (graphs + 1):.2g}, and no q below 0.05; that takes {FEWEST_USEFUL} or more. "
                f"{remedy}."
            )
        return warnings

    def _of_shuffle(self) -> list[str]:
        if (moved := self._moved / self._graphs) >= _HARDLY_MOVED:
            return []
        kept = self._directed and self._options.keep_mutual
        return [
            f"The graph could hardly be shuffled: only {moved:.0%} of its edges moved. Its degrees"
            f"{' and mutual pairs' * kept} leave little freedom, so the random graphs are much "
            "like it, and the scores say little."
        ]

    def _of_scores(self, null: Null, scores: Record) -> list[str]:
        warnings, occurs = [], scores["null_mean"] > 0
        hidden = np.count_nonzero(occurs & np.isnan(scores["null_sd"]))
        if hidden and self._graphs > 1:
            warnings.append(
                f"For {hidden:,} of the {np.count_nonzero(occurs):,} classes in the random graphs, "
                "sampling noise hides the spread: null_sd is unknown, and z is too near zero. "
                "Allow more time for each graph."
            )
        if null.left_out:
            warnings.append(
                f"Of the classes that only random graphs have, the first {MOST_ABSENT:,} are "
                "listed. Name the ones that you need in classes."
            )
        return warnings
