"""Choosing a method for each task of a census. A task goes to the first of these that applies:

1. An exact attempt, while it is expected to fit. A long one lets a sampler have a sliver of the
   time, for an interim answer.
2. The trial of the samplers.
3. A g-trie for the worst classes of the trial's winner.
4. The winner.

A method that the user names is the same with only that method's attempt and sampler.
"""

import math

from subcensus.engine.answer import StopReason
from subcensus.engine.budget import Budget
from subcensus.engine.executor import LONGEST_TASK
from subcensus.engine.plan import Plan
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import (
    BRIEF_TASK,
    RISKED_SHARE,
    SHORT_WAIT,
    SIDE_SHARE,
    SMALL_SHARE,
    WARM_UP,
)
from subcensus.graph.graph import Summary
from subcensus.jobs.census.rare import RareClasses
from subcensus.jobs.census.trial import Trial, most_promising
from subcensus.methods.plan import Attempt, MethodPlan
from subcensus.methods.trees.costs import seconds_to_prepare
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates

# Slices are not worth a trial if the exact count needs this many times the work at hand. Trees are
# strongest where every class is wanted, and slices where only a few are wanted.
_HOPELESS_BESIDE_STRONG_TREES, _HOPELESS = 8, 300


class MethodChoice(MethodPlan):
    """`attempts` and `samplers` are by method, with the favourite first."""

    def __init__(
        self,
        options: Options,
        summary: Summary,
        attempts: dict[str, Attempt],
        samplers: dict[str, MethodPlan],
    ) -> None:
        self._options = options
        self._attempts, self._samplers = attempts, samplers
        self._may_sample = bool(samplers) and not (options.exact and options.deadline is None)
        self._trees = samplers.get("trees")
        self._trees_setup = seconds_to_prepare(summary, options.k)
        self._trees_are_strong = options.classes is None
        self._rare = RareClasses(options, summary, self._may_sample and options.method == "auto")
        self._attempt: Attempt | None = next(iter(attempts.values()))  # the one that is going on
        self._trial: Trial | None = None
        self._winner: MethodPlan | None = None

    def parts(self) -> list[Plan]:
        return [*self._attempts.values(), *self._samplers.values(), self._rare]

    def next_task(self, budget: Budget) -> Assignment | None:
        seconds = budget.work_to_deadline
        if math.isinf(budget.deadline) or self._options.precision:
            seconds = min(seconds, budget.horizon * budget.own_workers)
        for_exact = seconds if self._may_sample else math.inf
        attempt = self._attempt = self._best_attempt(for_exact, budget)
        if attempt:
            if len(self._attempts) > 1 and attempt.seconds_spent() < WARM_UP:
                budget = budget.with_longest(BRIEF_TASK)
            return self._interim_task(attempt, budget) or attempt.next_task(budget, for_exact)
        if self._winner is None:
            self._trial = self._trial or self._new_trial(seconds, budget)
            if not self._trial.over:
                return self._trial.next_task(budget)
            self._winner = self._trial.winner(seconds)
        self._rare.consider(self._winner, seconds)
        return self._rare.next_task(budget) or self._winner.next_task(budget)

    def stop_reason(self) -> StopReason | None:
        ended = self._ended()
        return self._rare.stop_reason() or (ended.stop_reason() if ended else None)

    def samples(self) -> int:
        """Precision is not judged while an exact count is on its way."""
        return self._winner.samples() if self._winner and not self._attempt else 0

    def covered(self) -> float:
        return self._current().covered()

    def progress(self) -> float:
        return self._current().progress()

    def answer_rows(self) -> int:
        return sum(plan.answer_rows() for plan in self._candidates())

    def search(self) -> Record | None:
        return (self._ended() or self._current()).search()

    def switch_off(self, codes: list[int]) -> None:
        if self._winner:
            self._winner.switch_off(codes)

    def estimates(self) -> Estimates | None:
        best = self._ended() or most_promising(self._candidates(), self._trees, 0.0)
        estimates, counted = best.estimates(), self._rare.counted()
        if estimates is None or estimates.exact or not counted:
            return estimates
        estimates = estimates.with_rows(Columns.join(counted))
        return estimates.summed() if self._rare.stop_reason() else estimates

    def _current(self) -> MethodPlan:
        if self._attempt:
            return self._attempt.queue
        return self._winner or next(iter(self._samplers.values()))

    def _candidates(self) -> list[MethodPlan]:
        """Those whose estimates the answer may show. Once the winner has samples, it stands."""
        if self._winner and self._winner.samples():
            return [self._winner, self._attempt.queue] if self._attempt else [self._winner]
        return [*self._samplers.values(), *(one.queue for one in self._attempts.values())]

    def _ended(self) -> MethodPlan | None:
        """A method that has ended the job. `max_tasks` does not cut an exact count short."""
        plans = [*(one.queue for one in self._attempts.values()), *self._samplers.values()]
        reasons = {plan.stop_reason(): plan for plan in plans}
        if StopReason.EXACT in reasons or self._attempt:
            return reasons.get(StopReason.EXACT)
        return next((plan for reason, plan in reasons.items() if reason), None)

    def _best_attempt(self, seconds: float, budget: Budget) -> Attempt | None:
        """Where several fit, each gets a moment to show its speed, and the quickest goes on."""
        if self._winner and self._options.method != "auto":
            return None  # a method that the user named keeps to its samples, which also end exact
        fitting = [one for one in self._attempts.values() if one.fits(seconds)]
        untried = [one for one in fitting if one.seconds_spent() < WARM_UP]
        if fitting:
            return untried[0] if untried else min(fitting, key=lambda one: one.seconds_left())
        # An attempt that has covered much of the graph is a good sample, so it continues unless a
        # better sampler is at hand and has the time to warm up.
        in_time = budget.deadline - budget.elapsed > WARM_UP
        if in_time and self._trees_are_strong and self._trees_are_cheap(budget):
            return None
        far = (one for one in self._attempts.values() if one.progress() >= RISKED_SHARE)
        return next((one for one in far if one.queue.gives_intervals()), None)

    def _trees_are_cheap(self, budget: Budget, share: float = SIDE_SHARE) -> bool:
        """Whether preparing them fits this share of the time left, whatever other jobs run."""
        seconds = min(share * (budget.deadline - budget.elapsed), SHORT_WAIT)
        return bool(self._trees and (self._trees.samples() or self._trees_setup < seconds))

    def _interim_task(self, attempt: Attempt, budget: Budget) -> Assignment | None:
        trees, spent = self._trees, attempt.seconds_spent()
        if trees and budget.capacity.share < 1 and self._trees_are_cheap(budget):
            # Among many jobs this one may get only a few tasks, and the attempt could use them all.
            behind = trees.seconds_spent() <= spent and budget.work_to_deadline < LONGEST_TASK
            if not trees.is_busy() and (behind or not trees.samples()):
                return trees.next_task(budget)
        sampler = trees if trees and self._trees_setup < SMALL_SHARE * spent else None
        if sampler is None and not attempt.queue.samples():  # so it has no estimate of its own
            sampler = next((one for one in self._samplers.values() if one is not trees), None)
        if not sampler or sampler.is_busy() or sampler.seconds_spent() >= SMALL_SHARE * spent:
            return None
        if attempt.fits(SHORT_WAIT):
            return None
        return sampler.next_task(budget.with_longest(SMALL_SHARE * max(spent, SHORT_WAIT)))

    def _new_trial(self, seconds: float, budget: Budget) -> Trial:
        trees = self._trees
        walkers = {name: one for name, one in self._samplers.items() if one is not trees}
        alone = budget.capacity.workers == 1
        if trees is None or (alone and self._trees_setup > budget.deadline):
            return Trial([*walkers.values()], next(iter(walkers.values())), seconds)
        if self._trees_are_cheap(budget, RISKED_SHARE):
            walkers = {name: one for name, one in walkers.items() if self._may_win(name, seconds)}
        # The walkers answer while the trees are prepared, or before that if there is one worker.
        plans = [*walkers.values(), trees] if alone else [trees, *walkers.values()]
        return Trial(plans, trees, seconds)

    def _may_win(self, method: str, seconds: float) -> bool:
        """Whether its slices could beat the trees. ESU's cannot where even a formula is slow."""
        if (attempt := self._attempts.get(method)) is None:
            return False
        if self._trees_are_strong:
            return attempt.seconds_left() <= _HOPELESS_BESIDE_STRONG_TREES * seconds
        return attempt.fits(_HOPELESS * seconds)
