"""A job with a precision ends, on a simulated clock, whatever its classes do."""

import numpy as np
import pytest

from subcensus.engine.task import Outcome
from subcensus.jobs.census.precision import PATIENCE, PrecisionRule
from subcensus.jobs.kinds import parse_options
from subcensus.methods.plan import MethodPlan
from subcensus.output.text import census_lines
from subcensus.stats.estimates import Columns, Estimates, Total
from tests.graphs import graph_of, hub_edges
from tests.jobs.census.zeros.test_check import TWO_SIDES_EDGES
from tests.simulation import SimulatedExecutor, master_of, real_work

# No quick argument rules the 7-cycle out, though the only odd cycle is a triangle on a stalk.
ALMOST_EDGES = [*TWO_SIDES_EDGES, (0, 5000), (5000, 5001), (5000, 5002), (5001, 5002)]
ALMOST_TWO_SIDES = graph_of(ALMOST_EDGES)
HUBS = graph_of(hub_edges(300, 3000, 1))


def run(graph, work, report=None, **options):
    executor = SimulatedExecutor(work)
    return master_of(executor, graph, seed=1, **{"precision": 0.05} | options).run(report)


def run_blind(whole=1e9, **options):
    """Slices of 0.1 s that find nothing, of a census that takes `whole` seconds."""
    done = []

    def work(task):
        done.append(task)
        return Outcome(task.id, seconds=0.1)

    options = {"k": 5, "method": "esu", "fraction": 0.1 / whole} | options
    return run(HUBS, work, **options), 0.1 * len(done)


@pytest.mark.parametrize("method", ["auto", "trees", "esu", "gtrie"])
def test_an_unseen_class_ends_the_job_which_says_why(method):
    reports, work = [], real_work(ALMOST_TWO_SIDES, 0.1)
    result = run(ALMOST_TWO_SIDES, work, reports.append, k=7, classes=["7-cycle"], method=method)
    cycle, (warning,) = result["7-cycle"], result.warnings
    assert (result.stop_reason, cycle.estimate, cycle.exact_count) == ("too_rare", 0, None)
    assert PATIENCE / 2 <= result.elapsed < PATIENCE
    assert "1 class was never seen" in warning
    assert "set a deadline" in warning
    if method in ("auto", "trees"):
        assert cycle.high > 0
        assert "it occurs at most" in warning
    else:
        assert cycle.high is None
        assert "no upper bound" in warning
    assert "stopped looking for rare classes" in "".join(census_lines(result.to_dict()))
    for report in reports[-5:]:
        assert report.elapsed + report.time_left == pytest.approx(result.elapsed, rel=0.3)


def test_a_bound_below_one_occurrence_needs_no_more_patience():
    ring = graph_of([(v, (v + 1) % 9) for v in range(9)])
    options = {"k": 3, "classes": ["triangle"], "method": "trees", "fraction": 1}
    result = run(ring, real_work(ring, 0.001), **options)
    assert (result.stop_reason, result["triangle"].high < 1) == ("too_rare", True)
    assert result.elapsed < PATIENCE / 100
    assert "deadline" not in result.warnings[0]


class Sightings(MethodPlan):
    """Tasks of 0.1 s. The nth adds `finds(n)` to the hits of the classes 1, 2, 3 and so on."""

    def __init__(self, finds):
        self.tasks, self.hits, self.off, self._finds = 0, 0, [], finds

    def run(self, **options):
        options = parse_options("census", {"k": 5, "precision": 0.05} | options, False)
        rule = PrecisionRule(options, options.precision, self, options.classes is not None)
        while not rule.reason:
            self.tasks += 1
            self.hits += np.array(self._finds(self.tasks), float)
            if rule.is_due():
                rule.check(self.estimates())
        return rule.reason, rule.warnings(self.estimates())

    def estimates(self):
        hits, spread = self.hits, np.sqrt(self.hits)
        interval = np.maximum(hits - 2 * spread, 0), hits + 2 * spread + 2
        columns = Columns.estimated(
            "trees", np.arange(len(hits)) + 1, hits, interval, spread, spread
        )
        return Estimates("trees", columns, Total())

    def samples(self):
        return self.tasks

    def seconds_spent(self):
        return self.tasks / 10

    def switch_off(self, codes):
        self.off.append(codes)

    next_task = stop_reason = None


@pytest.mark.parametrize("classes", [None, ["5-star", "5-cycle"]])
@pytest.mark.parametrize("sightings", [{20}, {3, 70}])
def test_a_class_that_is_seen_once_or_twice_does_not_hold_the_job_for_hours(classes, sightings):
    sampler = Sightings(lambda n: [1000, n in sightings])
    reason, (warning,) = sampler.run(classes=classes)
    assert (reason, sampler.seconds_spent()) == ("too_rare", pytest.approx(PATIENCE, rel=0.05))
    assert warning.startswith("1 class was seen too seldom")


def test_a_slow_class_gets_the_time_that_it_needs_and_a_hopeless_one_takes_none_of_it():
    sampler = Sightings(lambda n: [n % 5 == 0, n == 1])
    reason, (warning,) = sampler.run()
    assert sampler.estimates().columns.relative_error()[0] <= 0.05
    assert (reason, warning[:11]) == ("too_rare", "1 class was")
    assert (sampler.off[0], sampler.off[-2]) == ([], [2])


def test_ever_rarer_classes_cannot_keep_a_job_going():
    draw, rates = np.random.default_rng(1), 100 * np.arange(1.0, 3000) ** -2
    sampler = Sightings(lambda n: draw.poisson(rates))
    assert sampler.run(precision=0.2)[0] == "too_rare"
    assert PATIENCE <= sampler.seconds_spent() <= 1.1 * PATIENCE / 0.2**2


@pytest.mark.parametrize("k", [5, 9])
def test_a_job_that_sees_no_class_at_all_ends(k):
    result, work = run_blind(k=k)
    assert (result.stop_reason, work) == ("too_rare", pytest.approx(PATIENCE, rel=0.1))
    assert "No class was seen" in result.warnings[0]


def test_slices_that_will_soon_be_exact_are_waited_for():
    result, _ = run_blind(whole=3 * PATIENCE, classes=["5-cycle"])
    assert (result.stop_reason, result["5-cycle"].exact_count) == ("exact", 0)


@pytest.mark.parametrize("rule", [{"deadline": 2 * PATIENCE}, {"max_tasks": 300}])
def test_another_stop_rule_takes_the_place_of_the_patience(rule):
    result, work = run_blind(classes=["5-cycle"], **rule)
    assert (result.stop_reason, work > 2 * PATIENCE) == (*rule, True)
