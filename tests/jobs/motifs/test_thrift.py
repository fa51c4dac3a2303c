import math

import pytest

from subcensus.engine.executor import Capacity
from subcensus.engine.plan import Budget
from subcensus.jobs.motifs.batch import Batch, Counts
from subcensus.jobs.motifs.options import MotifOptions
from subcensus.jobs.motifs.thrift import Thrift
from subcensus.stats.tally import Tally
from tests.graphs import graph_of, random_edges

SUMMARY = graph_of(random_edges(30, 60, 1)).summary()
EXACT = Counts.counted("esu", Tally())
SAMPLED = EXACT._replace(exact=False, method="trees")


def budget(deadline=10.0, elapsed=0.0):
    return Budget(elapsed, deadline, deadline - elapsed, Capacity(1), 0)


def thrift(real=EXACT, work=0.01, each=None, **given):
    made = Thrift(MotifOptions.parse({"k": 6} | given, False), SUMMARY, real, work)
    if each:
        made.observe(Batch.of(0, [(real, 1.0, 0.001, each)] * 10))
    return made


def test_graphs_are_exact_while_enough_of_them_fit():
    assert thrift(each=0.15).fineness(budget()).exact_by == "esu"
    assert thrift(each=0.3).fineness(budget()).exact_by is None
    assert thrift(work=3.0).fineness(budget()).exact_by is None


def test_exact_has_no_time_limit():
    assert thrift(each=50.0, exact=True).fineness(budget()) == ("esu", None, "auto", None)


def test_more_time_gives_both_more_and_finer_graphs():
    short, long = (thrift(SAMPLED).fineness(budget(time)) for time in (10.0, 160.0))
    assert (short.method, short.seconds, long.seconds) == ("trees", 0.1, 0.4)


def test_a_given_number_of_graphs_is_fitted_to_the_deadline():
    assert 0.02 < thrift(SAMPLED, random=300, deadline=10).fineness(budget()).seconds < 10 / 300
    assert thrift(SAMPLED, random=300).fineness(budget(math.inf)).seconds == 1.0


@pytest.mark.parametrize(("left", "widths"), [(5.0, range(10, 21)), (0.015, [1]), (0.005, [0])])
def test_a_task_fills_the_band_and_fits_the_deadline(left, widths):
    assert thrift(each=0.009).width(budget(elapsed=10 - left), top=0.2) in widths
