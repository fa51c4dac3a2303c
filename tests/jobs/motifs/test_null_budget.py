import math

from subcensus.engine.budget import Budget
from subcensus.engine.executor import Capacity
from subcensus.jobs.motifs.batch import Batch, Counts
from subcensus.jobs.motifs.null_budget import NullBudget
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.stats.tally import Tally
from tests.graphs import graph_of, random_edges

SUMMARY = graph_of(random_edges(30, 60, 1)).summary()
EXACT = Counts.counted("esu", Tally())
SAMPLED = EXACT._replace(exact=False, method="trees")


def budget(deadline=10.0, elapsed=0.0):
    return Budget(elapsed, deadline, deadline - elapsed, Capacity(1), 0)


def null_budget(real=EXACT, work=0.01, each=None, **given):
    made = NullBudget(MotifOptions.parse({"k": 6} | given, False), SUMMARY, real, work)
    if each:
        for first in (0, 5):
            made.observe(Batch.of(first, [(real, 1.0, False, 0.001, each)] * 5))
    return made


def test_graphs_are_exact_while_enough_of_them_fit():
    assert null_budget(each=0.15).settings(budget()).exact_by == "esu"
    assert null_budget(each=0.3).settings(budget()).exact_by is None
    assert null_budget(work=3.0).settings(budget()).exact_by is None


def test_exact_has_no_time_limit():
    assert null_budget(each=50.0, exact=True).settings(budget()) == ("esu", None, "auto", None)


def test_more_time_gives_both_more_and_finer_graphs():
    short, long = (null_budget(SAMPLED).settings(budget(time)) for time in (10.0, 160.0))
    assert (short.method, short.seconds, long.seconds) == ("trees", 0.1, 0.4)


def test_a_given_number_of_graphs_is_fitted_to_the_deadline():
    assert (
        0.02 < null_budget(SAMPLED, random=300, deadline=10).settings(budget()).seconds < 10 / 300
    )
    assert null_budget(SAMPLED, random=300).settings(budget(math.inf)).seconds == 1.0


def test_one_slow_graph_does_not_end_the_exact_counts():
    made = null_budget(each=0.05)
    made.observe(Batch.of(10, [(EXACT, 1.0, False, 0.001, 30.0)]))
    assert made.settings(budget()).exact_by == "esu"
