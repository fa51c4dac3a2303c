"""How the time is divided among the random graphs, and so how finely each is counted.

Exact counts come first, as long as enough graphs can have one. Sampled graphs are as many as the
p-values need, and all further time goes into making each of them finer.
"""

import math

from subcensus.engine.budget import OPEN_DEADLINE, Budget
from subcensus.engine.shares import BRIEF_TASK, MARGIN, OVERRUN, WARM_UP
from subcensus.engine.timings import Timings
from subcensus.graph.graph import Summary
from subcensus.jobs.motifs.batch import Batch, Counts
from subcensus.jobs.motifs.counting import CountingSettings
from subcensus.jobs.motifs.options import FEWEST_USEFUL, MotifOptions
from subcensus.methods.esu import method as esu
from subcensus.methods.formula.method import covers

# Sampled graphs: 100 for ten seconds of work, twice as many for four times that, and at most this.
_GRAPHS_AIMED_AT = 1000
_WORTH_OF_EXACT = 2  # exact counts are taken even if they make the graphs this many times fewer
_LEAST_BESIDE_SHUFFLE = 0.25  # a count is cut no further, since the graphs would hardly be more
_REAL_IS_SLOWER = 4  # the real graph has more occurrences, and its workers' memos were empty


def quickest_exact(options: MotifOptions, summary: Summary) -> str | None:
    """The quickest exact method for the sizes that have a formula, if the choice is free."""
    if options.method != "auto" or not covers(options.k, summary.directed, summary.type_names):
        return None
    # On a tiny graph, ESU is done before the formula has been planned.
    return "esu" if esu.exact(options, summary).guess <= BRIEF_TASK else "formula"


class NullBudget:
    """It goes first by the real graph's census and the seconds that it took, then by its own."""

    def __init__(
        self, options: MotifOptions, summary: Summary, real: Counts, real_seconds: float
    ) -> None:
        self._options = options
        self._real_seconds = real_seconds
        self._sampler = "auto" if real.exact else real.method
        self._exact_by: str | None = None
        if real.exact and real.method != "trees" and not (options.max_tasks or options.fraction):
            walker = real.method
            # A graph that holds no wanted occurrence is said to be counted by formula, at any k.
            if walker == "formula" and options.method == "auto":
                walker = "gtrie" if options.classes else "esu"
            self._exact_by = quickest_exact(options, summary) or walker
        self._work: float | None = None  # that there was time for at the start
        self._graphs = 0
        self._shuffling = 0.0
        self._counting = Timings()

    def observe(self, batch: Batch) -> None:
        facts = batch.facts
        self._graphs += len(facts)
        self._shuffling += float(facts["shuffling"].sum())
        self._counting.add(len(facts), float(facts["counting"].sum()))

    def settings(self, budget: Budget) -> CountingSettings:
        options = self._options
        if options.exact or options.max_tasks:
            return CountingSettings(self._exact_by, None, options.method, None)
        shuffling = self._shuffling / max(self._graphs, 1)
        seconds = self._seconds_for_each(budget) - shuffling
        seconds = max(seconds, _LEAST_BESIDE_SHUFFLE * shuffling, WARM_UP)
        affordable = max(seconds * (1 if options.random else _WORTH_OF_EXACT), shuffling)
        needed = self._counting.hopeful_rate()
        if not self._graphs and self._exact_by != "formula":
            needed = self._real_seconds / _REAL_IS_SLOWER
        if needed > affordable:
            self._exact_by = None
        limit = OVERRUN * (affordable if self._graphs else max(affordable, self._real_seconds))
        # A short census has no time for a trial, so the outcome of the real graph's stands.
        is_free = options.method == "auto" and not options.classes
        method = self._sampler if is_free and seconds < OPEN_DEADLINE else options.method
        return CountingSettings(self._exact_by, limit, method, seconds)

    def _seconds_for_each(self, budget: Budget) -> float:
        if math.isinf(budget.deadline):
            return OPEN_DEADLINE
        work = max(budget.work_to_deadline, 0.0)
        if wanted := self._options.random:
            return work / MARGIN / max(wanted - self._graphs, budget.own_workers)
        self._work = self._work or work
        graphs = math.sqrt(_GRAPHS_AIMED_AT * self._work)
        return self._work / min(max(graphs, 2 * FEWEST_USEFUL), _GRAPHS_AIMED_AT)
