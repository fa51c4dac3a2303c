"""Choosing a grid and a fraction by probes, which are timed and then discarded as a group.

First come the *floors*: a probe of width zero at a level walks all above it and counts nothing. The
cut is the deepest level whose floor is small beside a task. Then the search finds the fraction.

Hubs call for a cut below the roots even if its floor is not small. Tasks are then made longer, as a
search for a time that is all floor would only shrink the fraction to nothing.
"""

import random
from dataclasses import replace

from subcensus.engine.sizer import SMALLEST_FRACTION, Search
from subcensus.engine.task import EVERYTHING, Outcome, Role, Task, Window, new_task_id
from subcensus.graph.graph import Summary
from subcensus.methods.slices.grid import Grid, Slices, nodes_at
from subcensus.options.checked import Options
from subcensus.stats.estimator import Estimator

_FLOOR_SHARE = 0.15  # of the band's top, for a cut of our own choice
_SECONDS_PER_ROOT = (1.5e-9, 4e-9)  # the floors of levels 0 and 1, where they are not probed
_MOST_SECONDS_PER_ROOT = 1e-7  # for level 1; it is probed if this much would matter
_HUB_FLOOR_SHARE = 5  # of the band's top: the highest floor that is borne for the sake of hubs
_STOP_AT = 2  # times the band's top
_FIRST_NODES = 10  # of the last level, in the first probe
_LARGEST_START = 1e-6


def cut_of(scheme: str, levels: int) -> int:
    return max({"high": levels - 1, "medium": levels - 2, "low": 0}[scheme], 0)


class Probing:
    def __init__(
        self, template: Task, options: Options, summary: Summary, levels: int, least_cut: int
    ) -> None:
        self._cut = 0 if options.scheme else least_cut  # the deepest level with a small floor
        self.floor = _SECONDS_PER_ROOT[self._cut] * summary.vertices
        self.estimator: Estimator | None = None  # of the largest probe that finished
        self._template = template
        self._options, self._summary, self._levels = options, summary, levels
        self._beyond = cut_of(options.scheme or "high", levels) + 1  # the first known not to
        self._floors: dict[str, int] = {}
        self._rungs: dict[str, float] = {}
        self._search = self._new_search()
        self._issued = 0
        self._hurried: int | None = (
            None  # a level whose probe was cut short once, and is tried again
        )

    @property
    def phase(self) -> str:
        probing_the_cut = self._cut in self._floors.values()
        return "floor" if probing_the_cut or self._cut + 1 < self._beyond else "search"

    @property
    def found(self) -> tuple[float, float] | None:
        """The fraction and the seconds that it takes."""
        return (self._search.found, self._search.seconds) if self._search.found else None

    def grid(self, fraction: float) -> Grid:
        if self._options.scheme:
            return Grid.even(self._cut, self._levels, fraction)
        return Grid.thinned(self._cut, self._levels, fraction, self._summary)

    def wanted(self) -> set[str]:
        floors = {task for task, level in self._floors.items() if self._cut <= level < self._beyond}
        return floors | {task for task, rung in self._rungs.items() if self._search.wants(rung)}

    def next_task(self, workers: int, band: tuple[float, float]) -> Task | None:
        wanted = self.wanted()
        if self._cut and not self._issued and self._floor_may_matter(band):
            share = _FLOOR_SHARE if self._options.sweet_spot else _HUB_FLOOR_SHARE
            return self._floor_probe(self._cut, share * band[1])
        if self.phase == "floor":
            level = max([self._cut, *(self._floors[task] for task in wanted)]) + 1
            if level >= self._beyond or len(wanted) >= workers:
                return None
            return self._floor_probe(level, self._floor_limit(band))
        if (rung := self._search.next_fraction(workers)) is None:
            return None
        task = self._probe(_STOP_AT * band[1], *Slices(self.grid(rung), self._issued).take(rung))
        self._rungs[task.id] = rung
        return task

    def accept(self, task: Task, outcome: Outcome, band: tuple[float, float]) -> None:
        whole = outcome.findings.cursor is None
        if task.id in self._floors:
            self._accept_floor(task, outcome, band)
            return
        if whole and task.fraction > (self.estimator.fraction if self.estimator else 0):
            self.estimator = Estimator(task.routine)
            self.estimator.add(outcome.findings.tally, task.fraction)
        self._search.record(self._rungs.pop(task.id), outcome.seconds, whole, band)
        if self._search.hopeless and self._cut:
            self._step_down()

    def conclude(self, band: tuple[float, float]) -> None:
        self._beyond = self._cut + 1
        self._search.conclude(band)

    def above_floor(self, band: tuple[float, float]) -> tuple[float, float]:
        """The band, raised if the floor would take most of a task."""
        scale = max(self.floor / (2 * _FLOOR_SHARE * band[1]), 1.0)
        return scale * band[0], scale * band[1]

    def _accept_floor(self, task: Task, outcome: Outcome, band: tuple[float, float]) -> None:
        level, overran = self._floors.pop(task.id), outcome.seconds >= task.allowance
        if level == self._cut and overran:
            self._step_down()
        elif level == self._cut:
            self.floor = max(self.floor, outcome.seconds)
            if self.floor > self._floor_limit(band):  # a deeper one is higher still
                self._beyond = level + 1
        elif outcome.findings.cursor is None and not overran:
            self._cut, self.floor = level, outcome.seconds
        elif overran or level == self._hurried:
            self._beyond = level
        else:
            self._hurried = level

    def _step_down(self) -> None:
        self._cut, self._beyond = self._cut - 1, self._cut
        self.floor = min(self.floor, _SECONDS_PER_ROOT[min(self._cut, 1)] * self._summary.vertices)
        self._search, self._rungs = self._new_search(), {}

    def _floor_may_matter(self, band: tuple[float, float]) -> bool:
        return _MOST_SECONDS_PER_ROOT * self._summary.vertices > self._floor_limit(band)

    def _floor_probe(self, level: int, allowance: float) -> Task:
        windows = [EVERYTHING] * self._levels
        windows[level] = (0, 0)
        task = self._probe(allowance, tuple(windows), 0.0)
        self._floors[task.id] = level
        return task

    def _floor_limit(self, band: tuple[float, float]) -> float:
        """A cut that the user chose is worth longer tasks."""
        return band[1] * (1 if self._options.scheme else _FLOOR_SHARE)

    def _new_search(self) -> Search:
        start = min(_FIRST_NODES / nodes_at(self._summary, self._levels - 1), _LARGEST_START)
        start = self._options.initial_fraction or max(start, SMALLEST_FRACTION)
        return Search(start, self._options.initial_factor)

    def _probe(self, allowance: float, windows: tuple[Window, ...], fraction: float) -> Task:
        """Each has a seed of its own, so that the samples owe nothing to what the probes met."""
        self._issued += 1
        return replace(
            self._template,
            role=Role.PROBE,
            seed=random.Random(f"probe {self._template.seed} {self._issued}").getrandbits(62),
            windows=windows,
            fraction=fraction,
            allowance=allowance,
            expected=allowance / 4,
            id=new_task_id(),
        )
