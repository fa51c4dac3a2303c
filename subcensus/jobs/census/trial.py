"""The trial of the samplers: each gets a little of the time, and the best gets the rest.

The choice is made once, for all classes together, and then stands. So nearly all of the data behind
an estimate had no say in the choice, and no class can pick the method that happened to flatter it.
"""

import math

import numpy as np

from subcensus.engine.budget import Budget
from subcensus.engine.queue import Assignment
from subcensus.engine.shares import SIDE_SHARE, SMALL_SHARE
from subcensus.methods.plan import MethodPlan
from subcensus.stats.class_index import ClassIndex
from subcensus.stats.estimator import FEWEST_FOR_INTERVAL

_UNSEEN_ERROR = 6.0  # a little more than the upper arm of a class that was seen once
# A rival must promise this much of the favourite's error: a few slices tend to miss the heavy tail.
_MARGIN = 0.8


class Trial:
    """The samplers get their shares in order. The favourite wins when in doubt."""

    def __init__(self, samplers: list[MethodPlan], favourite: MethodPlan, seconds: float) -> None:
        self._samplers = samplers
        self._favourite = favourite
        self._seconds = seconds

    @property
    def over(self) -> bool:
        return len(self._samplers) == 1 or all(map(self._has_had_its_share, self._samplers))

    def next_task(self, budget: Budget) -> Assignment | None:
        """A worker that the trial cannot use goes on with a sampler that has had its share."""
        waiting = [one for one in self._samplers if not self._has_had_its_share(one)]
        others = [one for one in (self._favourite, *self._samplers) if one not in waiting]
        if budget.capacity.workers == 1:  # its second task would only hold up the first sampler
            waiting, others = waiting[:1], []
        small = budget.scaled(SIDE_SHARE)  # so that a search and some samples fit
        return next(filter(None, (one.next_task(small) for one in waiting + others)), None)

    def winner(self, seconds: float) -> MethodPlan:
        return most_promising(self._samplers, self._favourite, seconds)

    def _has_had_its_share(self, sampler: MethodPlan) -> bool:
        """That is the time of two usual tasks, or more if it has no intervals by then."""
        share = 2 * SMALL_SHARE if sampler.samples() >= FEWEST_FOR_INTERVAL else SIDE_SHARE
        return sampler.seconds_spent() >= share * self._seconds


def most_promising(
    plans: list[MethodPlan], favourite: MethodPlan | None, seconds: float
) -> MethodPlan:
    """The one whose mean relative error would be least after `seconds` more of work."""
    if len(plans) == 1:
        return plans[0]
    found = {plan: estimates for plan in plans if (estimates := plan.estimates())}
    if favourite in found:  # a rival whose total is surely lower has missed a hub
        least = found[favourite].total.low
        found = {plan: one for plan, one in found.items() if not one.total.high < least}
    if len(found) < 2:
        return next(iter(found), favourite or plans[0])
    seen = {plan: one.columns.select(one.columns.estimate > 0) for plan, one in found.items()}
    index = ClassIndex()  # since np.unique takes seconds for millions
    index.add(np.concatenate([columns.codes for columns in seen.values()]))
    classes = len(index)
    if favourite and not classes:
        return favourite  # only trees bound a class that they have not seen

    def promise(plan: MethodPlan) -> tuple[float, bool]:
        errors = np.full(max(classes, 1), _UNSEEN_ERROR)
        errors[: len(seen[plan].codes)] = np.minimum(seen[plan].relative_error(), _UNSEEN_ERROR)
        # The square root keeps a few hopeless classes from outvoting all the others.
        error = np.sqrt(errors).mean() ** 2 * _shrinkage(plan, seconds)
        return error * (_MARGIN if plan is favourite else 1), plan is not favourite

    return min(found, key=promise)


def _shrinkage(plan: MethodPlan, seconds: float) -> float:
    """The factor by which its errors would shrink with so much more work."""
    tiny, covered = np.finfo(float).eps, plan.covered()
    growth = 1 + seconds / max(plan.seconds_spent(), tiny)
    return math.sqrt(max(1 - covered * growth, 0) / max(1 - covered, tiny) / growth)
