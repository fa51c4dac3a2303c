"""What a result says about its random graphs: how they were made and counted, and what to doubt."""

import numpy as np

from subcensus.engine.answer import Header, Status, StopReason, known
from subcensus.graph.graph import Summary
from subcensus.jobs.motifs.batch import ESTIMATE, NOISE, Batch
from subcensus.jobs.motifs.null import MOST_ABSENT, Null
from subcensus.jobs.motifs.options import FEWEST_USEFUL, MotifOptions
from subcensus.jobs.motifs.sides import lost_sides_warning
from subcensus.options.table import OWN_GRAPHS
from subcensus.records import Record
from subcensus.stats.estimates import METHODS

_HARDLY_MOVED = 0.2  # of the edges


class Account:
    def __init__(self, options: MotifOptions, summary: Summary) -> None:
        self._options, self._summary = options, summary
        self._has_mutual_option = summary.directed and options.null == "degrees"
        self._lost_sides = False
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
        self._lost_sides |= bool(facts["lost_sides"].any())

    def describe(self) -> Record:
        graphs, error = self._graphs, self._errors / max(self._rows, 1)
        return {
            "model": self._options.null,
            "graphs": graphs,
            "exact_graphs": self._exact,
            "methods": sorted(self._methods),
            "sampling_error": error if graphs and np.isfinite(error) else None,
            "seconds_per_graph": self._seconds / graphs if graphs else None,
            "edges_moved": known(self._moved / graphs) if graphs else None,
            "keep_mutual": self._options.keep_mutual if self._has_mutual_option else None,
        }

    def warnings(self, header: Header, null: Null | None, scores: Record) -> list[str]:
        if header.status not in (Status.DONE, Status.CANCELLED):
            return []
        if not self._graphs and header.stop_reason == StopReason.LIMIT:
            return self._of_number(header)
        if null is None or not self._graphs:
            return ["No random graph was counted in time, so there are no scores. Allow more time."]
        sides = [lost_sides_warning(self._options.null, self._summary)] * self._lost_sides
        others = *self._of_number(header), *self._of_shuffle(), *self._of_scores(null, scores)
        return [*sides, *others]

    def _of_number(self, header: Header) -> list[str]:
        graphs, asked, warnings = self._graphs, self._options.random, []
        if asked and graphs < asked and header.stop_reason == StopReason.DEADLINE:
            warnings.append(
                f"The deadline came after {graphs:,} of the {asked:,} random graphs. Allow more "
                "time, or drop the deadline."
            )
        most = self._options.most_graphs(self._summary)
        if header.stop_reason == StopReason.LIMIT and graphs < most:
            warnings.append(
                f"The job stopped at {graphs:,} random graphs, since no more null counts can be "
                "kept. Name fewer classes, or drop null_counts."
            )
        elif graphs < FEWEST_USEFUL:
            more = "Give more graphs" if self._options.null == OWN_GRAPHS else "Raise random"
            remedy = more if graphs == most else "Allow more time"
            warnings.append(
                f"With {graphs} random graph{'s' * (graphs > 1)} no p-value can be below "
                f"{1 / (graphs + 1):.2g}, and no q below 0.05; that takes {FEWEST_USEFUL} or more. "
                f"{remedy}."
            )
        return warnings

    def _of_shuffle(self) -> list[str]:
        """Permuting a rare type changes few edges, and is a fair test all the same."""
        model, moved = self._options.null, self._moved / self._graphs
        if model not in ("degrees", "gnm") or moved >= _HARDLY_MOVED:
            return []
        kept = "degrees" if model == "degrees" else "numbers of vertices and edges"
        kept += " by type" * self._summary.type_names.is_typed
        kept += " and mutual pairs" * (self._has_mutual_option and self._options.keep_mutual)
        return [
            f"The graph could hardly be shuffled: only {moved:.0%} of its edges moved. Its {kept} "
            "leave little freedom, so the random graphs are much like it, and the scores say "
            "little."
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
