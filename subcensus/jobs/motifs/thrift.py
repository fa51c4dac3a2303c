"""How the time is divided: how finely each random graph is counted, and how many make a task.

Exact counts come first, as long as enough graphs can have one. Sampled graphs are as many as the
p-values need, and all further time goes into making each of them finer.
"""

import math

from subcensus.engine.plan import Budget
from subcensus.graph.graph import Summary
from subcensus.jobs.motifs.batch import Batch, Counts
from subcensus.jobs.motifs.counting import Fineness
from subcensus.jobs.motifs.options import FEWEST_USEFUL, MotifOptions
from subcensus.methods.formula.method import covers
from subcensus.methods.slices.grid import stars

# Sampled graphs: 100 for ten seconds of work, and twice as many for four times that.
_GRAPHS_SQUARED_PER_SECOND = 1000
_FEWEST_AIMED_AT, _MOST_AIMED_AT = 2 * FEWEST_USEFUL, 1000
_WORTH_OF_EXACT = 2  # exact counts are taken even if they make the graphs this many times fewer
_OPEN_SECONDS = 1.0  # for a graph, where there is no deadline
_LEAST_SECONDS = 0.02  # a census needs this to find its bearings
_LEAST_BESIDE_SHUFFLE = 0.25  # a count is cut no further, since the graphs would hardly be more
_SPARE = 0.8  # of the time left is planned, so that the last graphs are not lost
_PATIENCE = 2  # an exact count is given up after this many times what it should take at most
_FIRST_MEETING = 4  # the real graph's count is slower by labelling codes, and by its many tasks
_WORTH_TRIALS = 0.5  # seconds
_NEARLY_EXACT = 10  # slices do well if an exact count takes at most this many times their time
_FEW_WEDGES = 50_000  # up to here ESU is done before the formula has been planned
_GRAPHS_TO_JUDGE = 4
_MOST_GROWTH = 8
_MEMORY = 0.7  # of the time per graph, from batch to batch
_LAST_TASK_MARGIN = 0.7


def shortcut(options: MotifOptions, summary: Summary) -> str | None:
    """The quickest exact method for the sizes that have a formula, if the choice is free."""
    if options.method != "auto" or not covers(options.k, summary.directed):
        return None
    return "esu" if stars(summary, 2) <= _FEW_WEDGES else "formula"


class Thrift:
    """Goes first by the real graph's census and the work that it took, then by its own graphs."""

    def __init__(self, options: MotifOptions, summary: Summary, real: Counts, work: float) -> None:
        self._options = options
        self._real_method, self._real_exact, self._real_work = real.method, real.exact, work
        self._exact_by: str | None = None
        if real.exact and real.method != "trees" and not (options.max_tasks or options.fraction):
            self._exact_by = shortcut(options, summary) or real.method
        self._work: float | None = None  # that there was time for at the start
        self._graphs = self._misses = 0
        self._shuffling = self._counting = self._weight = 0.0

    def observe(self, batch: Batch) -> None:
        facts = batch.facts
        self._graphs += len(facts)
        self._misses += int((facts["exact"] == 0).sum())
        self._shuffling = _MEMORY * self._shuffling + float(facts["shuffling"].sum())
        self._counting = _MEMORY * self._counting + float(facts["counting"].sum())
        self._weight = _MEMORY * self._weight + len(facts)

    def seconds_per_graph(self) -> float:
        """0 until one has been counted."""
        return (self._shuffling + self._counting) / (self._weight or 1.0)

    def fineness(self, budget: Budget) -> Fineness:
        options = self._options
        if options.exact or options.max_tasks:
            return Fineness(self._exact_by, None, options.method, None)
        shuffling = self._shuffling / (self._weight or 1.0)
        each = self._seconds_each(budget)
        seconds = max(each - shuffling, _LEAST_BESIDE_SHUFFLE * shuffling, _LEAST_SECONDS)
        affordable = max(seconds * (1 if options.random else _WORTH_OF_EXACT), shuffling)
        if self._exact_by and not self._exact_fits(affordable):
            self._exact_by = None
        limit = _PATIENCE * affordable
        if not self._graphs:
            limit = max(limit, _PATIENCE * self._real_work)
        return Fineness(self._exact_by, limit, self._method(seconds), seconds)

    def width(self, budget: Budget, top: float) -> int:
        """How many graphs the next task should have; 0 if none would be finished in time."""
        each = self.seconds_per_graph()
        if not each:
            return 1
        aim = min(math.sqrt(0.5) * top, _LAST_TASK_MARGIN * budget.left)
        if self._options.random:
            aim = min(aim, each * (self._options.random - self._graphs) / budget.capacity.workers)
        return min(max(int(aim / each), int(each < budget.left)), _MOST_GROWTH * self._graphs)

    def _method(self, seconds: float) -> str:
        """A short census has no time for the trials of `auto`: the real graph's outcome stands."""
        options = self._options
        if options.method != "auto" or options.classes or seconds >= _WORTH_TRIALS:
            return options.method
        if self._real_exact:
            return "esu" if self._real_work <= _NEARLY_EXACT * seconds else "auto"
        return self._real_method

    def _seconds_each(self, budget: Budget) -> float:
        if math.isinf(budget.deadline):
            return _OPEN_SECONDS
        workers = budget.own_workers
        work = max(budget.work_to_deadline, 0.0)
        if self._options.random:
            return _SPARE * work / max(self._options.random - self._graphs, workers)
        self._work = self._work or work
        graphs = math.sqrt(_GRAPHS_SQUARED_PER_SECOND * self._work)
        return self._work / min(max(graphs, _FEWEST_AIMED_AT), _MOST_AIMED_AT)

    def _exact_fits(self, affordable: float) -> bool:
        """One slow graph decides nothing: the first labels codes, and any may be held up."""
        if not self._graphs:
            return self._exact_by == "formula" or self._real_work <= _FIRST_MEETING * affordable
        if self._graphs < _GRAPHS_TO_JUDGE:
            return self._misses < 2
        return 2 * self._misses < self._graphs and self._counting / self._weight <= affordable
