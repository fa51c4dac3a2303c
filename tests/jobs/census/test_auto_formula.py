"""Auto's choices where there is a formula, on a simulated clock."""

from dataclasses import replace

import pytest

from subcensus import census
from subcensus.engine.task import Outcome
from subcensus.methods.formula.method import given_up
from tests.graphs import graph_of, hub_edges
from tests.jobs.census.test_auto import priced, run

GRAPH = graph_of(hub_edges(20_000, 150_000, 3))


@pytest.fixture(scope="module")
def truth():
    return census(GRAPH, 5, exact=True)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_a_formula_is_used_where_there_is_one(k):
    result, seconds = run(GRAPH, priced(GRAPH), k=k)
    assert result.exact
    assert set(seconds) == {one.method for one in result} == {"formula"}


def test_a_formula_that_fits_gets_nearly_all_the_time():
    result, seconds = run(GRAPH, priced(GRAPH, formula=0.6, esu=3000.0), k=5, deadline=1)
    assert result.exact
    assert seconds["formula"] > 0.9 * seconds.total()


@pytest.mark.parametrize("whole", [1.2, 3.0, 300.0])
def test_a_formula_that_does_not_fit_leaves_an_estimate_by_trees(whole, truth):
    work = priced(GRAPH, formula=whole, esu=3000.0, gtrie=3000.0)
    result, seconds = run(GRAPH, work, k=5, deadline=1)
    assert (result.stop_reason, result["5-star"].method) == ("deadline", "trees")
    assert result.total.estimate == pytest.approx(truth.total.estimate, rel=0.05)
    assert seconds["trees"] > 0.4
    assert seconds["esu"] < 0.02


def test_a_preparation_that_does_not_fit_leaves_an_estimate_by_trees(truth):
    others = priced(GRAPH, esu=3000.0, gtrie=3000.0)

    def work(task):
        if task.routine != "formula":
            return others(task)
        seconds = task.options["give_up_after"]
        return replace(Outcome(task.id, given_up(task), seconds), setup=seconds)

    result, seconds = run(GRAPH, work, k=5, deadline=1)
    assert result.total.estimate == pytest.approx(truth.total.estimate, rel=0.05)
    assert seconds["trees"] > 0.4
