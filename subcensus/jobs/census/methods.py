"""Which exact attempts and which samplers a census has to choose from."""

from collections.abc import Iterable
from dataclasses import replace

from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.shares import SHORT_WAIT, SMALL_SHARE
from subcensus.graph.graph import Summary
from subcensus.jobs.census.choice import MethodChoice
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.formula.method import covers
from subcensus.methods.plan import Attempt, MethodPlan
from subcensus.methods.trees.costs import bytes_to_prepare
from subcensus.options.checked import Options
from subcensus.options.table import DEFAULT_DEADLINE
from subcensus.stats.estimates import Estimates
from subcensus.stats.tally import Tally

_MOST_BYTES_FOR_TREES = 8 << 30  # of tables that the user did not ask for


def plan_of_methods(options: Options, summary: Summary) -> MethodPlan:
    """Raises InputError for what the method that was asked for cannot do."""
    if options.method != "auto" and hasattr(method := ROUTINES[options.method], "check"):
        method.check(options, summary)
    if summary.vertices < options.k or summary.edges < options.k - 1 or options.classes == ():
        return _NothingToCount("formula" if options.method == "auto" else options.method)
    exact, sampled = _names(options, summary)
    attempts = {name: ROUTINES[name].exact(options, summary) for name in exact}
    if is_surely_short(options, attempts.values()):
        sampled = []  # the exact count is surely short, so a first run need not compile them
    sampling = replace(options, exact=False)
    samplers = {name: ROUTINES[name].sampler(sampling, summary) for name in sampled}
    if not attempts and len(samplers) == 1:
        return samplers.popitem()[1]
    return MethodChoice(options, summary, attempts, samplers)


def is_surely_short(options: Options, attempts: Iterable[Attempt]) -> bool:
    seconds = min(options.deadline or DEFAULT_DEADLINE, DEFAULT_DEADLINE)
    seconds = min(seconds, SHORT_WAIT) if options.precision else seconds
    return any(attempt.guess < SMALL_SHARE * seconds for attempt in attempts)


def _names(options: Options, summary: Summary) -> tuple[list[str], list[str]]:
    """The methods that attempt an exact count, and those that sample."""
    method, must_be_exact = options.method, options.exact and options.deadline is None
    walkers = ["esu"] if options.classes is None else ["gtrie", "esu"]
    if method == "auto" and options.steers_search():
        method = walkers[0]  # these are the papers' knobs, so the papers' methods obey them
    if method == "formula":
        return [method], []
    if method == "trees" or options.steers_search() or (method != "auto" and options.max_tasks):
        return [], [method]
    if method != "auto":
        return [method], [] if must_be_exact else [method]
    has_formula = covers(options.k, summary.directed, summary.type_names)
    exact = [*walkers[:-1], "formula"] if has_formula else walkers
    if must_be_exact:  # only the formula needs another method for its interim answers
        return exact, ["esu"] if has_formula else []
    trees_fit = bytes_to_prepare(summary, options.k) <= _MOST_BYTES_FOR_TREES
    return exact, ["trees", *walkers] if trees_fit else walkers


class _NothingToCount(MethodPlan):
    """The graph can hold no wanted occurrence, so it needs neither time nor a worker."""

    def __init__(self, method: str) -> None:
        self._method = method

    def next_task(self, budget: Budget) -> None:
        return None

    def stop_reason(self) -> StopReason:
        return StopReason.EXACT

    def estimates(self) -> Estimates:
        return Estimates.counted(self._method, Tally())
