"""A round of estimates: each of some vertices gets a row, from as many draws as time allows."""

from subcensus.engine.plan import Budget
from subcensus.engine.ranges import Run, Shares
from subcensus.engine.task import Outcome, Task
from subcensus.jobs.orbits.options import MOST_DRAWS, OrbitOptions

ROUTINE = "orbit-draws"

_SECONDS_PER_DRAW = 5e-7  # until it has been measured
_MOST_UNTIMED_DRAWS = 64  # so that a wrong guess costs little
_CELLS_PER_DRAW = 50  # handing over this many cells takes as long as a draw
_MEMORY = 0.7  # of the timings, from one task to the next


class DrawTimer:
    """How long a row takes, going by the latest tasks."""

    def __init__(self, orbits: int) -> None:
        self._fixed = orbits / _CELLS_PER_DRAW
        self._seconds, self._draws = _SECONDS_PER_DRAW, 1.0
        self._most = _MOST_UNTIMED_DRAWS

    def add(self, rows: int, draws: int, seconds: float) -> None:
        self._seconds = _MEMORY * self._seconds + seconds
        self._draws = _MEMORY * self._draws + rows * (draws + self._fixed)
        self._most = MOST_DRAWS

    def seconds(self, draws: int) -> float:
        return (draws + self._fixed) * self._seconds / self._draws

    def draws(self, seconds: float) -> int:
        return int(min(max(seconds * self._draws / self._seconds - self._fixed, 1), self._most))


class Round:
    """A row's draws are fixed before any is made, and no other row bears on its estimate."""

    def __init__(self, runs: list[Run], seed: int, timer: DrawTimer, most_turns: int) -> None:
        self.shares = Shares(runs, 0.0, most_turns)
        self._seed = seed
        self._timer = timer
        self._draws = 0

    def mean_draws(self) -> float:
        return self._draws / max(self.shares.done, 1)

    def draws_within(self, seconds: float) -> int:
        """For each waiting vertex, if all together may take this much work."""
        return self._timer.draws(seconds / max(self.shares.waiting(), 1))

    def next_task(self, budget: Budget, options: OrbitOptions, draws: int) -> Task | None:
        return self.shares.next_task(
            budget,
            self._timer.seconds(draws),
            routine=ROUTINE,
            k=options.k,
            seed=self._seed,
            classes=options.classes,
            options={"draws": draws},
        )

    def accept(self, task: Task, outcome: Outcome) -> None:
        first, end = self.shares.accept(task, outcome)
        self._timer.add(end - first, task.options["draws"], outcome.seconds)
        self._draws += (end - first) * task.options["draws"]
