"""The plan of `orbits`: exact rows while they are expected to fit the deadline, else estimates.

If exactness is in doubt, a *rough* round first gives every vertex an estimate. If it is ruled out,
a *fine* round spends the rest of the time on the vertices that have no exact row. A row comes from
one task alone, which replaces an earlier one whatever either found, so every row is unbiased.
"""

import math
from dataclasses import replace

import numpy as np

from subcensus.engine.answer import Header, Status, StopReason
from subcensus.engine.plan import Budget, Plan
from subcensus.engine.ranges import Shares
from subcensus.engine.task import Outcome, Task
from subcensus.graph.graph import Summary
from subcensus.jobs.orbits.answer import OrbitCounts
from subcensus.jobs.orbits.catalog import MAX_K_DIRECTED, MAX_K_UNDIRECTED
from subcensus.jobs.orbits.options import OrbitOptions, columns_of
from subcensus.jobs.orbits.rounds import ROUTINE as DRAWS
from subcensus.jobs.orbits.rounds import DrawTimer, Round
from subcensus.jobs.orbits.rows import row_count
from subcensus.methods.formula.effort import Effort
from subcensus.records import Record

_ROSTER = "orbit-roster"
_MOST_CELLS_PER_TASK = 1 << 21
_BYTES_PER_ANSWER_ROW = 128  # take as long to store as a class of a census

# Guesses at the exact count's seconds, until tasks have been timed.
_SECONDS_PER_PREPARED_ENTRY = 2e-8
_SECONDS_PER_WALK = 5e-8
_SECONDS_PER_CELL = 2e-8
_GUESS_ERROR = 5  # preparation is tried even if the guess says it is this many times too slow

# Shares of the time that is left.
_SAFE = 0.5  # an exact count that needs less goes without a rough round
_ROUGH = 0.08
_FINE = 0.9
_PATIENCE = 0.6  # after which a task gives up on one row, or on preparing, if nothing else is known
_TRIAL = 0.05  # of exact work, before its pace is believed
_BENEFIT_OF_DOUBT = 1.2  # a prediction must be this far over to rule exactness out
_LEAST_GAIN = 2  # in draws, of a fine row over a rough one


class OrbitPlan(Plan):
    def __init__(self, options: OrbitOptions, summary: Summary) -> None:
        self._options = options
        self._routine = "roles" if summary.directed else "orbits"
        self._columns = columns_of(options.k, summary.directed, options.classes)
        self._vertices = summary.vertices
        self._most_turns = _MOST_CELLS_PER_TASK // len(self._columns)
        orbits = len(columns_of(options.k, summary.directed, None))
        self._preparation, self._guess = _guess_seconds(options.k, summary, orbits)
        per_turn = self._guess / max(self._vertices, 1)
        self._exact = Shares([(0, self._vertices)], per_turn, self._most_turns)
        # A row's work goes roughly by its vertex's degree, plus one.
        self._weight = self._vertices + int(summary.degrees @ summary.degree_counts)
        self._weight_done = 0
        self._ruled_out = options.draws is not None
        self._timer = DrawTimer(orbits)
        self._rough: Round | None = None
        self._fine: Round | None = None
        self._roster: Record | None = None
        self._roster_asked = False
        self._pieces: dict[str, list[Record]] = {"rough": [], "fine": [], "exact": []}
        self._bytes = 0  # of all the rows that have come

    def routines(self) -> set[str]:
        exact = [] if self._options.draws else [self._routine]
        drawn = [DRAWS] if self._options.draws or self._options.deadline else []
        return {_ROSTER, *exact, *drawn}

    def next_task(self, budget: Budget) -> Task | None:
        if not self._roster_asked:
            self._roster_asked = True
            return Task(routine=_ROSTER, k=self._options.k, seed=0, allowance=0.0, expected=0.0)
        if self._options.draws:
            self._fine = self._fine or self._new_round(0)
            return self._fine.next_task(budget, self._options, self._options.draws)
        if not math.isfinite(budget.deadline):
            return self._exact_task(budget)

        least, most = self._seconds_needed(budget)
        left = budget.left + self._exact_queued(budget)
        believed = not self._exact.done or self._exact.seconds > _TRIAL * left
        if believed and least > _BENEFIT_OF_DOUBT * left:
            self._ruled_out = True
        if self._rough is None and (self._ruled_out or most > _SAFE * left):
            self._rough = self._new_round(1)
        if self._rough and self._rough.shares.waiting():
            share = self._rough.shares.waiting() / self._rough.shares.turns
            draws = self._rough.draws_within(_ROUGH * share * budget.work_left)
            return self._rough.next_task(budget, self._options, draws)
        return self._fine_task(budget) if self._ruled_out else self._exact_task(budget)

    def _seconds_needed(self, budget: Budget) -> tuple[float, float]:
        """The least and most, as a row's cost may follow its degree, or hardly depend on it."""
        workers, exact = max(budget.capacity.workers, 1), self._exact
        if not exact.done:
            return self._preparation / _GUESS_ERROR, self._preparation + self._guess / workers
        shares = exact.done / exact.turns, self._weight_done / self._weight
        least, most = sorted(exact.seconds * (1 / share - 1) / workers for share in shares)
        return least, most

    def _exact_queued(self, budget: Budget) -> float:
        """The exact work in flight is part of the need, and the budget has taken it off as well."""
        running = sum(task.expected for task in self._exact.running.values())
        return running / max(budget.capacity.workers, 1)

    def _exact_task(self, budget: Budget) -> Task | None:
        uninsured = self._rough is None and math.isfinite(budget.deadline)
        return self._exact.next_task(
            budget,
            routine=self._routine,
            k=self._options.k,
            seed=0,
            classes=self._options.classes,
            options={"patience": _PATIENCE * budget.left} if uninsured else {},
        )

    def _fine_task(self, budget: Budget) -> Task | None:
        self._fine = self._fine or self._new_round(2)
        draws = self._fine.draws_within(_FINE * budget.work_left)
        if self._rough:  # better to improve some rows than to replace all with worse ones
            draws = max(draws, math.ceil(_LEAST_GAIN * self._rough.mean_draws()))
        return self._fine.next_task(budget, self._options, draws)

    def _new_round(self, number: int) -> Round:
        seed = self._options.seed ^ number
        return Round(self._exact.unfinished(), seed, self._timer, self._most_turns)

    def accept(self, task: Task, outcome: Outcome) -> None:
        found = outcome.findings.data
        if task.routine == _ROSTER:
            self._roster = found
            return
        piece = {"first": task.windows[0][0], "rows": found["rows"], "wide": found.get("wide", [])}
        piece["draws"] = task.options.get("draws")
        self._bytes += sum(array.nbytes for array in found["rows"].values())
        if task.routine == self._routine:
            self._exact.accept(task, outcome)
            self._weight_done += row_count(found["rows"]) + found["entries"]
            self._ruled_out |= found["gave_up"]
            self._pieces["exact"].append(piece)
        for name, round_ in (("rough", self._rough), ("fine", self._fine)):
            if round_ and task.id in round_.shares.running:
                round_.accept(task, outcome)
                self._pieces[name].append(piece)
        if self._exact.finished():
            self._pieces["fine"] = []
        if self._exact.finished() or (self._fine and self._fine.shares.finished()):
            self._pieces["rough"] = []

    def unwanted(self) -> set[str]:
        return set(self._exact.running) if self._ruled_out else set()

    def shareable(self, budget: Budget) -> set[str]:
        if self._fine:
            return self._fine.shares.shareable(budget)
        return self._exact.shareable(budget)

    def stop_reason(self) -> StopReason | None:
        if self._roster is None:
            return None
        if self._exact.finished():
            return StopReason.EXACT
        if self._fine and self._fine.shares.finished():
            return StopReason.LIMIT if self._options.draws else StopReason.DEADLINE
        return None

    def progress(self) -> float:
        if self._options.draws:
            return self._fine.shares.done / max(self._vertices, 1) if self._fine else 0.0
        return 0.0 if self._ruled_out else self._weight_done / max(self._weight, 1)

    def size(self) -> int:
        return self._bytes // _BYTES_PER_ANSWER_ROW

    def answer(self, header: Header) -> OrbitCounts:
        exact = self._roster is not None and self._exact.finished()
        answer = OrbitCounts(
            **vars(replace(header, warnings=list(header.warnings))),
            exact=exact,
            _columns=self._columns,
            _roster=self._roster,
            _pieces=[piece for pieces in self._pieces.values() for piece in pieces],
            _exact_vertices=self._exact.done if self._roster else 0,
        )
        if not exact and header.status in (Status.DONE, Status.CANCELLED):
            answer.warnings.extend(self._warnings(answer))
        return answer

    def _warnings(self, answer: OrbitCounts) -> list[str]:
        if self._roster is None:
            return ["No task finished in time, so there are no rows. Allow more time."]
        unknown = int(np.count_nonzero(~answer.known_rows))
        estimated = self._vertices - self._exact.done - unknown
        total = f"{self._vertices:,} vertices"
        texts = {
            f"The rows of {estimated:,} of the {total} are estimates, without "
            "error bars: a 0 there means not seen. Ask for exact, with no deadline, to have them "
            "counted.": estimated,
            f"{unknown:,} of the {total} have no row. Allow more time.": unknown,
        }
        return [text for text, vertices in texts.items() if vertices]


def _guess_seconds(k: int, summary: Summary, orbits: int) -> tuple[float, float]:
    """For the preparation, which one worker does, and for the rows."""
    effort = Effort(summary, 3 if summary.directed else min(k, 4))
    preparation = effort.total * _SECONDS_PER_PREPARED_ENTRY
    rows = summary.vertices * orbits * _SECONDS_PER_CELL
    if k == (MAX_K_DIRECTED if summary.directed else MAX_K_UNDIRECTED):  # the sizes with a survey
        rows += (
            float(summary.degrees.astype(float) ** 2 @ summary.degree_counts) * _SECONDS_PER_WALK
        )
    return preparation, rows
