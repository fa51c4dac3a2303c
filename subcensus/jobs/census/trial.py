"""The trial of the samplers: each gets a little of the time, and the best gets the rest.

The choice is made once, for all classes together, and then stands. So nearly all of the data behind
an estimate had no say in the choice, and no class can pick the method that happened to flatter it.
"""

import numpy as np

from subcensus.engine.plan import Budget
from subcensus.engine.task import Task
from subcensus.jobs.census.lane import Lane

_SHARE = 0.04  # of the work, for each sampler
_SAMPLES = 8
_MOST_OVERTIME = 2.5  # for a sampler that is short of samples
_TASK_SCALE = 0.15  # of the usual size, so that a search and some samples fit
_UNSEEN_ERROR = 6.0  # a little more than the upper arm of a class that was seen once
# A rival must promise this much of the favourite's error: a few slices tend to miss the heavy tail.
_MARGIN = 0.8
_MOST_SHORTFALL = 1.05


class Trial:
    """The favourite wins when in doubt. With `in_turn`, no lane starts before the last is done."""

    def __init__(
        self, lanes: list[Lane], favourite: Lane, seconds: float, *, in_turn: bool = False
    ) -> None:
        self._lanes = lanes
        self._in_turn = in_turn
        self._favourite = favourite
        self._seconds = _SHARE * seconds

    @property
    def over(self) -> bool:
        return len(self._lanes) == 1 or all(self._has_had(lane, lane.work) for lane in self._lanes)

    def next_task(self, budget: Budget) -> Task | None:
        """A worker that no trial can use goes on with a sampler whose trial is done."""
        small = budget.scaled(_TASK_SCALE)
        due = [lane for lane in self._lanes if not self._has_had(lane, lane.given)]
        done = [lane for lane in (self._favourite, *self._lanes) if lane not in due]
        turns = [(lane, small) for lane in due[: 1 if self._in_turn else None]]
        turns += [(lane, budget if self._has_had(lane, lane.work) else small) for lane in done]
        return next(filter(None, (lane.next_task(share) for lane, share in turns)), None)

    def winner(self, seconds: float) -> Lane:
        return best_lane(self._lanes, self._favourite, seconds)

    def _has_had(self, lane: Lane, work: float) -> bool:
        enough = lane.track.samples() >= _SAMPLES and work >= self._seconds
        return enough or work >= _MOST_OVERTIME * self._seconds


def best_lane(lanes: list[Lane], favourite: Lane | None, seconds: float) -> Lane:
    """The one whose mean relative error would be least after `seconds` more of work."""
    if len(lanes) == 1:
        return lanes[0]
    found = {lane: estimates for lane in lanes if (estimates := lane.track.estimates())}
    if favourite in found:  # a sampler that has missed a hub is too sure of too little
        least = found[favourite].total.low / _MOST_SHORTFALL
        found = {lane: one for lane, one in found.items() if not one.total.high < least}
    if len(found) < 2:
        return next(iter(found), favourite or lanes[0])
    seen = {lane: one.columns.select(one.columns.estimate > 0) for lane, one in found.items()}
    classes = len(np.unique(np.concatenate([columns.codes for columns in seen.values()])))

    def promise(lane: Lane) -> tuple[float, bool]:
        errors = np.full(max(classes, 1), _UNSEEN_ERROR)
        errors[: len(seen[lane].codes)] = np.minimum(seen[lane].relative_error(), _UNSEEN_ERROR)
        # The square root keeps a few hopeless classes from outvoting all the others.
        error = np.sqrt(errors).mean() ** 2 * lane.error_scale(seconds)
        return error * (_MARGIN if lane is favourite else 1), lane is not favourite

    return min(found, key=promise)
