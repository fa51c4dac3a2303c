"""Deadlines, cancelling and recovery, with real kernels on a simulated clock."""

import numpy as np
import pytest

from subcensus import features, read_graphs
from subcensus.engine.master import Job, Master
from subcensus.graph.collection import union_of
from subcensus.jobs.kinds import answer_from_record
from subcensus.records import pack, unpack
from tests.graphs import graph_of, hub_edges, random_edges
from tests.jobs.census.test_auto import priced
from tests.simulation import SimulatedExecutor, master_of, real_work

SMALL = [graph_of(random_edges(12, 25, seed)) for seed in range(60)]
HUGE = graph_of(hub_edges(20_000, 150_000, 3))
UNION, AT = union_of(read_graphs([*SMALL[:20], HUGE, *SMALL[20:]])), 20


@pytest.fixture(scope="module")
def truth():
    return features(read_graphs([*SMALL[:20], HUGE, *SMALL[20:]]), 5, exact=True).counts


def slow_at_five(union):
    """The exact count of five vertices would take minutes."""
    quick, slow = real_work(union, 0.005), priced(union, formula=300.0, esu=3000.0, gtrie=3000.0)
    return lambda task: (slow if task.k == 5 else quick)(task)


def run(union=UNION, kind="features", workers=2, report=None, **options):
    executor = SimulatedExecutor(slow_at_five(union), workers)
    return master_of(executor, union, kind, seed=1, **options).run(report), executor


@pytest.fixture(scope="module")
def estimated():
    return run(k=5, deadline=2)


def test_a_huge_graph_among_small_ones_is_estimated_on_time_and_alone(estimated, truth):
    result, _ = estimated
    assert (result.stop_reason, result.exact, result.elapsed <= 2.001) == ("deadline", False, True)
    assert np.flatnonzero(~result.exact_rows).tolist() == [AT]
    assert result.known_rows.all()
    assert "The rows of 1 of the 61 graphs are estimates" in result.warnings[0]
    for cells in (result.counts, result.low, result.high):
        assert np.array_equal(cells[result.exact_rows], truth[result.exact_rows])
        assert np.array_equal(cells[AT, :8], truth[AT, :8])  # the smaller sizes did fit
    low, high = result.low[AT, 8:], result.high[AT, 8:]
    assert np.isfinite(high).all()
    # Honest intervals miss more than 4 of 21 once in 300 runs.
    assert np.count_nonzero((truth[AT, 8:] < low) | (high < truth[AT, 8:])) <= 4
    assert np.median((high - low) / truth[AT, 8:]) < 0.2


def test_it_keeps_both_workers_busy(estimated):
    _, executor = estimated
    assert sum(outcome.seconds for *_, outcome in executor.started) > 0.9 * 2 * 2


def test_an_estimated_row_is_marked_and_bounded_in_every_output(estimated, truth):
    result = answer_from_record(unpack(pack(estimated[0].to_record())))
    page = result.to_dict(offset=AT - 1, limit=2)
    assert (page["names"], page["exact_graphs"], page["low"][0]) == ([AT - 1, AT], 60, None)
    assert page["counts"][1][:8] == page["high"][1][:8] == truth[AT, :8].tolist()
    assert {type(count) for count in page["counts"][1][:8]} == {int}
    assert page["low"][1] == result.low[AT].tolist()
    titles, exact, guessed = result.table(offset=AT - 1, limit=2)
    assert (exact[1], guessed[1], titles[-1]) == ("true", "false", f"{result.columns[-1]}_high")
    assert guessed[2:] == page["counts"][1] + page["low"][1] + page["high"][1]
    assert exact[2:] == 3 * page["counts"][0]


@pytest.mark.parametrize("deadline", [3, None])
def test_several_large_graphs_share_the_time(deadline):
    large = [graph_of(hub_edges(10_000, 80_000, seed)) for seed in range(3)]
    result, executor = run(union_of(read_graphs([*large, *SMALL])), k=5, deadline=deadline)
    seconds = np.zeros(3)
    for _, task, outcome in executor.started:
        if task.member is not None:
            seconds[task.member] += outcome.seconds
    assert np.isfinite(result.high).all()
    assert seconds.min() > 0.2 * seconds.sum()
    assert result.elapsed == pytest.approx(deadline or 10, rel=0.1)


def test_where_time_is_short_the_smaller_graphs_still_get_whole_rows():
    middling = [graph_of(hub_edges(2000, 30_000, seed)) for seed in range(3)]
    union = union_of(read_graphs([HUGE, *middling]))
    executor = SimulatedExecutor(real_work(union, 0.005))
    result = master_of(executor, union, "features", k=6, deadline=0.55, seed=1).run()
    assert result.known_rows[1:].all()


def test_without_a_deadline_every_small_graph_is_counted_however_long_that_takes(
    short_steps, truth
):
    union = union_of(read_graphs(SMALL))
    result = master_of(SimulatedExecutor(real_work(union, 2.0)), union, "features", k=5).run()
    assert (result.exact, result.elapsed > 30) == (True, True)
    assert np.array_equal(result.counts, np.delete(truth, AT, axis=0))


def test_a_cancelled_job_keeps_its_rows_and_never_gives_0_for_a_missing_count(short_steps, truth):
    master = master_of(SimulatedExecutor(real_work(UNION, 0.1)), UNION, "features", k=5)
    result = master.run(lambda answer: answer.exact_rows.sum() > 5 and master.cancel())
    known = result.known_rows
    assert (result.status, 5 < known.sum() < 60) == ("cancelled", True)
    assert np.array_equal(result.counts[known], truth[known])
    assert np.isnan(result.counts[~known]).any(axis=1).all()
    assert ((result.low <= truth) & (truth <= result.high)).all()
    assert None in result.to_dict()["counts"][np.flatnonzero(~known)[0]]
    assert "have no whole row" in result.warnings[0]


@pytest.mark.parametrize(
    ("kind", "options"), [("features", {"k": 5}), ("compare", {"measure": "rgf"})]
)
def test_a_job_goes_on_from_a_checkpoint_at_any_stage(kind, options):
    work, saved = real_work(UNION, 0.05), []
    master = master_of(SimulatedExecutor(work), UNION, kind, exact=True, **options)
    whole = master.run(lambda answer: saved.append((answer.elapsed, pack(master.checkpoint()))))
    assert len(saved) > 5
    for elapsed, packed in saved[:: len(saved) // 5]:
        executor, job = SimulatedExecutor(work, workers=3), Job.from_checkpoint(unpack(packed))
        result = Master(job, executor, elapsed=elapsed, clock=lambda e=executor: e.now).run()
        assert (result.exact, np.array_equal(result, whole)) == (True, True)


def test_distances_from_estimates_have_intervals_that_hold():
    members = [SMALL[0], HUGE, SMALL[1]]
    result, _ = run(union_of(read_graphs(members)), "compare", measure="rgf", deadline=2)
    executor = SimulatedExecutor(real_work(union := union_of(read_graphs(members)), 0.001))
    true = master_of(executor, union, "compare", measure="rgf", exact=True).run().distances
    assert (result.exact, result.exact_rows.tolist()) == (False, [True, False, True])
    assert ((result.low <= true) & (true <= result.high)).all()
    assert result.low[0, 2] == result.high[2, 0] == true[0, 2]
    assert 0 < result.high[0, 1] - result.low[1, 0] < 0.2 * true[0, 1]
    assert result.to_dict(offset=2)["high"] == result.high[2:].tolist()
