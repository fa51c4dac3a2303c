"""The track of `auto`. Each task goes to the first of these that applies:

1. An exact count, by formula or by a dash, while its own pace says that it fits. A long one lets a
   sampler have a sliver of the time, for an interim answer.
2. The trial of the samplers.
3. A g-trie for the worst classes of the winner.
4. The winner.
"""

import math
from dataclasses import replace

from subcensus.engine.answer import StopReason
from subcensus.engine.executor import Capacity
from subcensus.engine.plan import Budget
from subcensus.engine.task import Outcome, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.census.lane import Lane
from subcensus.jobs.census.rare import RareClasses
from subcensus.jobs.census.trial import Trial, best_lane
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.formula.method import covers
from subcensus.methods.plan import Track
from subcensus.methods.trees.family import is_listed
from subcensus.methods.trees.shapes import MAX_K as MAX_K_TREES
from subcensus.options.checked import Options
from subcensus.records import Record
from subcensus.stats.estimates import Columns, Estimates

_OPEN_HORIZON = 0.5  # seconds; a job that may end any time plans for this and twice its age
_RACE_SECONDS = 0.02  # that each exact count gets before the slower ones are set aside
_SCARCE = 2.0  # seconds of work; a job with less, among others, samples as much as it counts
_INTERIM_FROM = 0.3  # seconds of exact work, done or ahead
_INTERIM_SHARE = 0.04
_INTERIM_TASK_SCALE = 0.15
_RARE_FROM = 0.08  # of the work, spent by the winner, so that it knows its worst classes
_SAMPLES_FOR_RARE = 8
_MOST_CLASSES_FOR_RARE = 20_000
# With an exact count this many times the work at hand, slices are not worth a trial. Trees are
# strongest where they know every class, and slices where only a few are wanted.
_HOPELESS = {True: 8, False: 300}
# Preparing `trees` takes about this long for each edge at k=3, times the growth for each k above.
_TREES_SECONDS_PER_EDGE = 5e-8
_TREES_GROWTH = 1.8
_TREES_CHEAP, _TREES_TOO_DEAR = 0.25, 1.5  # that time as a share of the time at hand


class AutoTrack(Track):
    def __init__(self, options: Options, summary: Summary) -> None:
        self._options = options
        self._counters: list[Lane] = []
        self._walkers: list[Lane] = []
        for name in ("esu",) if options.classes is None else ("gtrie", "esu"):
            dash = ROUTINES[name].track(replace(options, max_tasks=None), summary).take_dash()
            self._counters.append(Lane(dash))
            walker = ROUTINES[name].track(options, summary)
            walker.take_dash()
            self._walkers.append(Lane(walker))
        self._by_formula = covers(options.k, summary.directed)
        if self._by_formula:  # it takes the place of ESU's dash
            self._counters[-1] = Lane(ROUTINES["formula"].track(options, summary))
        self._must_be_exact = options.exact and options.deadline is None
        self._trees: Lane | None = None
        if options.k <= MAX_K_TREES and not self._must_be_exact:
            self._trees = Lane(
                ROUTINES["trees"].track(replace(options, exact=False), summary), prepares=True
            )
        self._trees_setup = (
            _TREES_SECONDS_PER_EDGE * summary.edges * _TREES_GROWTH ** (options.k - 3)
        )
        self._trees_at_their_best = options.classes is None and is_listed(
            options.k, summary.directed
        )
        self._rare = RareClasses(options, summary)
        self._counter: Lane | None = self._counters[0]  # the exact count that is going on
        self._trial: Trial | None = None
        self._winner: Lane | None = None
        self._issued: set[str] = set()
        self._rare_from = math.inf

    def routines(self) -> set[str]:
        names = {name for lane in self._lanes() for name in lane.track.routines()}
        return names if self._must_be_exact else names | {"gtrie"}

    def next_task(self, budget: Budget) -> Task | None:
        seconds = self._seconds_at_hand(budget)
        self._counter = self._best_counter(math.inf if self._must_be_exact else seconds)
        if self._counter:
            task = self._interim_task(self._counter, budget) or self._counter.next_task(budget)
        else:
            task = self._sampling_task(budget, seconds)
        if task:
            self._issued.add(task.id)
        return task

    def accept(self, task: Task, outcome: Outcome) -> None:
        self._issued.remove(task.id)
        next(lane for lane in self._lanes() if task.id in lane.in_flight).accept(task, outcome)
        if (codes := self._rare.collect()) and self._winner is self._trees:
            self.switch_off(codes)

    def unwanted(self) -> set[str]:
        for lane in self._lanes():
            lane.unwanted()
        unwanted = self._issued.difference(*(lane.in_flight for lane in self._lanes()))
        self._issued -= unwanted
        return unwanted

    def shareable(self, budget: Budget) -> set[str]:
        lane = self._counter or self._winner
        return lane.track.shareable(budget) if lane else set()

    def stop_reason(self) -> StopReason | None:
        if self._counted_all():
            return StopReason.EXACT
        ended = self._ended()
        return ended.track.stop_reason() if ended else None

    def samples(self) -> int:
        """Precision is not judged while an exact count is on its way."""
        return self._winner.track.samples() if self._winner and not self._counter else 0

    def covered(self) -> float:
        return self._winner.track.covered() if self._winner and not self._counter else 0.0

    def size(self) -> int:
        lanes = [self._winner] if self._winner and not self._counter else self._lanes()
        return sum(lane.track.size() for lane in lanes)

    def progress(self) -> float:
        lane = self._counter or self._winner
        return lane.track.progress() if lane else 0.0

    def search(self) -> Record | None:
        lane = self._ended() or self._counter or self._winner or self._samplers()[0]
        return lane.track.search()

    def switch_off(self, codes: list[int]) -> None:
        if self._winner:
            self._winner.track.switch_off(codes)

    def estimates(self) -> Estimates | None:
        lane = self._ended()
        if lane is None:
            samplers = [self._winner] if self._winner else self._samplers()
            counters = [self._counter] if self._counter else [] if self._winner else self._counters
            lane = best_lane(samplers + counters, self._trees, 0.0)
        estimates = lane.track.estimates()
        if estimates is None or estimates.exact or not self._rare.counted:
            return estimates
        estimates = estimates.with_rows(Columns.join(self._rare.counted))
        return estimates.summed() if self._counted_all() else estimates

    def _samplers(self) -> list[Lane]:
        return [self._trees, *self._walkers] if self._trees else self._walkers

    def _lanes(self) -> list[Lane]:
        return self._counters + self._samplers() + ([self._rare.lane] if self._rare.lane else [])

    def _ended(self) -> Lane | None:
        """A lane that has ended the job. `max_tasks` does not cut an exact count short."""
        lanes = self._counters + self._samplers()
        reasons = {lane.track.stop_reason(): lane for lane in lanes}
        if StopReason.EXACT in reasons or self._counter:
            return reasons.get(StopReason.EXACT)
        return next((lane for reason, lane in reasons.items() if reason), None)

    def _counted_all(self) -> bool:
        counted = sum(len(columns.codes) for columns in self._rare.counted)
        return self._options.classes is not None and counted == len(self._options.classes)

    def _seconds_at_hand(self, budget: Budget) -> float:
        if math.isfinite(budget.deadline) and not self._options.precision:
            return budget.work_to_deadline
        horizon = (_OPEN_HORIZON + 2 * budget.elapsed) * budget.own_workers
        return min(horizon, budget.work_to_deadline)

    def _is_crowded(self, budget: Budget) -> bool:
        """Whether other jobs leave so little that trying an exact count could use it all."""
        scarce = budget.capacity.share < 1 and budget.work_to_deadline < _SCARCE
        return scarce and self._trees_setup < _TREES_CHEAP * budget.deadline

    def _best_counter(self, seconds: float) -> Lane | None:
        # Draws that are already under way soon beat the coarse slices of a dash that falls short.
        rivalled = bool(self._trees and self._trees.work and self._trees_at_their_best)
        fitting = [lane for lane in self._counters if lane.fits(seconds, rivalled=rivalled)]
        if len(fitting) > 1 and (untried := [one for one in fitting if one.given < _RACE_SECONDS]):
            return untried[0]
        return min(fitting, key=lambda lane: lane.work_left() or math.inf, default=None)

    def _interim_task(self, counter: Lane, budget: Budget) -> Task | None:
        if self._trees and self._trees.given <= counter.given and self._is_crowded(budget):
            return self._trees.next_task(budget)
        work = counter.work + counter.work_left()
        if self._trees and self._trees_setup < _INTERIM_SHARE * work:
            lane = self._trees
        elif self._by_formula or not self._must_be_exact:
            lane = self._walkers[-1]
        else:
            return None
        if (
            work < _INTERIM_FROM
            or lane.in_flight
            or lane.work >= _INTERIM_SHARE * max(counter.work, work / 2)
        ):
            return None
        return lane.next_task(budget.scaled(_INTERIM_TASK_SCALE))

    def _sampling_task(self, budget: Budget, seconds: float) -> Task | None:
        if self._winner is None:
            self._trial = self._trial or self._new_trial(seconds, budget.capacity)
            if not self._trial.over:
                return self._trial.next_task(budget)
            self._winner = self._trial.winner(seconds)
            self._rare_from = math.inf if self._must_be_exact else _RARE_FROM * seconds
        winner = self._winner
        if (
            self._rare.idle
            and winner.work >= self._rare_from
            and winner.track.samples() >= _SAMPLES_FOR_RARE
        ):
            few = winner.track.size() <= _MOST_CLASSES_FOR_RARE
            if estimates := few and winner.track.estimates():
                self._rare.choose(estimates)
        return self._rare.next_task(budget, seconds) or winner.next_task(budget)

    def _new_trial(self, work: float, capacity: Capacity) -> Trial:
        trees, walkers, workers = self._trees, self._walkers, capacity.workers
        # Preparing is not interrupted for other jobs, so it has all the time on the clock.
        setup = self._trees_setup * workers * capacity.share / max(work, _RACE_SECONDS)
        deadline = self._options.deadline or math.inf
        if trees is None or (workers == 1 and self._trees_setup > _TREES_TOO_DEAR * deadline):
            return Trial(walkers, walkers[0], work)
        if setup > _TREES_CHEAP or self._trees_setup > _INTERIM_FROM:
            # The walkers answer while the trees are prepared, or before if there is one worker.
            lanes = [*walkers, trees] if workers == 1 else [trees, *walkers]
            return Trial(lanes, trees, work, in_turn=workers == 1)
        hopeless = _HOPELESS[self._trees_at_their_best]
        hopeful = [
            walker
            for walker, counter in zip(walkers, self._counters, strict=True)
            if counter.fits(hopeless * work)
        ]
        return Trial([trees, *hopeful], trees, work)
