"""The queue, the sizer and the exact attempt, on work that is nothing but seconds."""

import math
import random
import re
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from subcensus import engine
from subcensus.engine.answer import Answer
from subcensus.engine.budget import Budget
from subcensus.engine.exact import ExactAttempt
from subcensus.engine.executor import Capacity
from subcensus.engine.master import Job, Master
from subcensus.engine.plan import JobPlan
from subcensus.engine.ranges import RangeQueue, range_of
from subcensus.engine.sizer import TaskSizer
from subcensus.engine.task import Findings, Outcome, Task
from subcensus.jobs.kinds import KINDS
from subcensus.options.checked import Options
from subcensus.options.table import METHOD_CHOICES
from tests import simulation
from tests.graphs import graph_of
from tests.methods.slices.test_search import GRAPH, timed
from tests.simulation import SimulatedExecutor, drive

SUMMARY = graph_of([(0, 1)]).summary()


@dataclass(frozen=True, kw_only=True, eq=False)
class Nothing(Answer):
    to_dict = table = None


class Items(RangeQueue, JobPlan):
    def __init__(self, items):
        super().__init__(Task(routine="items", k=3), [(0, items)])
        self.collected, self.committed = [], []

    def collect(self, piece, task, findings):
        piece.held += range_of(task, findings)
        self.collected += range_of(task, findings)

    def commit(self, piece):
        self.committed += sorted(piece.held)

    def answer(self, header):
        return Nothing(**vars(header), exact=self.finished)


class OrderedItems(Items):
    in_order = True


def costing(costs):
    """Each item takes its seconds, and a task stops after the item at which it is due."""

    def work(task):
        seconds = 0.0
        for item in (items := range_of(task)):
            seconds += costs[item]
            if seconds >= task.allowance:
                break
        cursor = (item + 1,) if item + 1 in items else None
        return Outcome(task.id, Findings(cursor=cursor), seconds)

    return work


def master_of(queue, costs, workers, deadline=None):
    executor = SimulatedExecutor(costing(costs), workers)
    job = Job(Options(k=3, seed=0, deadline=deadline), SUMMARY, queue)
    return Master(job, executor, clock=lambda: executor.now), executor


def heavy_tailed(items, seed):
    choose = random.Random(seed)
    return [1e-4 * choose.paretovariate(1.1) for _ in range(items)]


@given(st.sampled_from([Items, OrderedItems]), st.integers(0, 3000), st.integers(1, 9))
def test_every_item_is_done_exactly_once(kind, items, workers):
    queue = kind(items)
    answer = master_of(queue, heavy_tailed(items, workers), workers)[0].run()
    assert answer.stop_reason == "exact"
    assert sorted(queue.collected) == list(range(items))
    assert queue.committed == (list(range(items)) if queue.in_order else [])


@given(st.integers(0, 100), st.integers(1, 9))
def test_at_a_deadline_the_committed_items_are_the_first_ones(seed, workers):
    queue = OrderedItems(100_000)
    answer = master_of(queue, heavy_tailed(100_000, seed), workers, deadline=0.5)[0].run()
    assert (answer.stop_reason, answer.elapsed <= 0.501) == ("deadline", True)
    assert queue.committed == list(range(len(queue.committed))) != []


@pytest.mark.parametrize("workers", [2, 8])
@pytest.mark.parametrize("seconds", [0.2, 5])
def test_the_workers_finish_together(workers, seconds):
    costs = [seconds / 10_000] * 10_000
    answer = master_of(Items(len(costs)), costs, workers)[0].run()
    assert answer.elapsed < 1.15 * seconds / workers


def test_tasks_reach_the_sweet_spot_and_the_last_ones_fit_the_deadline():
    costs = [1e-4] * 10**6
    master, executor = master_of(Items(len(costs)), costs, 2, deadline=10)
    assert 9.99 < master.run().elapsed <= 10
    times = [outcome.seconds for at, _, outcome in executor.started if 0.5 < at < 9]
    assert 0.1 <= min(times) <= max(times) <= 0.2
    assert max(at + outcome.seconds for at, _, outcome in executor.started) <= 10


def test_no_task_is_issued_that_cannot_finish_its_one_item_in_time():
    master, executor = master_of(OrderedItems(100), [3.0] * 100, 1, deadline=10)
    master.run()
    assert [round(at) for at, _, _ in executor.started] == [0, 3, 6]


def test_a_master_can_be_stepped():
    queue = Items(500)
    master, _ = master_of(queue, [0.01] * 500, 2)
    seen = []
    while master.step():
        seen.append(master.interim().progress)
    assert len(seen) > 5
    assert seen == sorted(seen, key=lambda share: share or 0)
    assert master.run().exact


def test_the_tasks_of_a_closed_queue_are_withdrawn():
    queue = Items(500)
    master, _ = master_of(queue, [100.0] * 500, 2)
    master.step()
    waiting = set(master.job.in_flight)
    queue.close()
    master.step()
    assert waiting
    assert not master.job.in_flight
    assert master.job.stopped == len(waiting)


def test_after_an_overshoot_the_search_goes_on_with_the_root_of_its_factor():
    sizer = TaskSizer(1.0, factor=100)
    sizer.observe(1.0, 1e-9)
    assert sizer.next_size((1, 2)) == 100
    sizer.overshot(100)
    assert sizer.next_size((1, 2)) == 10


def work_until_given_up(costs, seconds):
    """The seconds that an attempt takes of so many on one worker, and whether it finished."""
    attempt, spent = ExactAttempt(Items(len(costs)), guess=math.inf), 0.0
    while not attempt.stop_reason() and attempt.fits(seconds - spent):
        drive(attempt, Budget(spent, seconds, seconds - spent, Capacity(1)), costing(costs))
        spent = attempt.seconds_spent()
    return spent, attempt.queue.finished


@pytest.mark.parametrize(("needed", "most"), [(1.1, 0.4), (2, 0.15), (10, 0.05), (1000, 0.03)])
def test_an_attempt_that_cannot_fit_is_given_up_early(needed, most):
    spent, finished = work_until_given_up([needed * 1e-4] * 100_000, 10)
    assert not finished
    assert spent < most * 10


def test_an_attempt_that_barely_fits_survives_a_hub_in_its_first_task():
    assert work_until_given_up([1.0, *[8.5e-5] * 100_000], 10)[1]


def test_the_engine_names_no_method_and_no_kind_of_job():
    # `find` is also a common verb, so only its use as a name is looked for.
    names = "|".join({*METHOD_CHOICES, *KINDS, "g-trie"} - {"find"})
    for path in Path(engine.__file__).parent.glob("*.py"):
        assert not re.findall(rf"(?i)\b(?:{names})\b|[`\"]find\b", path.read_text()), path


class Shared(SimulatedExecutor):
    """`share(now)` is the part of the workers' time that other jobs leave to this one."""

    def __init__(self, work, workers, share, overhead=1e-4):
        super().__init__(work, workers, overhead)
        self._share = share

    def capacity(self):
        return super().capacity()._replace(share=self._share(self.now))


@pytest.mark.parametrize(("workers", "jobs"), [(5, 5), (8, 8), (16, 8), (64, 5)])
def test_a_remainder_is_not_divided_without_end_among_other_jobs(workers, jobs):
    executor = Shared(timed(30), workers, lambda _now: 1 / jobs)
    options = {"k": 5, "method": "esu", "exact": True, "fraction": 0.25}
    master = simulation.master_of(executor, GRAPH, **options)
    while master.step():
        assert len(executor.started) < 3000
    assert master.run().exact


def test_a_passing_crowd_of_other_jobs_does_not_end_a_job():
    work = costing([1e-4] * 10**6)
    executor = Shared(work, 2, lambda now: 0.01 if 0.2 < now < 0.6 else 1, overhead=0.008)
    job = Job(Options(k=3, seed=0, deadline=2), SUMMARY, Items(10**6))
    assert Master(job, executor, clock=lambda: executor.now).run().elapsed > 1.9
