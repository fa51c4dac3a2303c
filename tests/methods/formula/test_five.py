"""The loops of k=5 on the graphs that their rarer branches are there for."""

from itertools import combinations
from math import comb

import numpy as np
import pytest

from subcensus import census, orbits
from subcensus.engine.timer import Signal, TaskTimer
from subcensus.engine.workspace import Workspace
from subcensus.graph.graph import build_graph
from subcensus.jobs.routines import ROUTINES
from subcensus.methods.formula import stepping
from subcensus.methods.formula.five import rows
from tests.graphs import graph_of, hub_edges, random_edges
from tests.methods.formula.test_method import budget, count, new_attempt, seen
from tests.simulation import drive


def hubs_sharing(hubs, neighbours):
    ends = np.indices((hubs, neighbours)).reshape(2, -1)
    return build_graph(ends[0], ends[1] + hubs, range(hubs + neighbours), directed=False)


def hubs_beyond_their_rows(seed):
    """Linked hubs, whose lowest neighbours have no row of bits and are linked among themselves."""
    size, random = rows._ROWS + 200, np.random.default_rng(seed)
    spokes = [(hub, v) for hub in range(3) for v in range(size) if random.random() < 0.93]
    cliques = [
        pair for first in range(3, 90, 3) for pair in combinations(range(first, first + 3), 2)
    ]
    return graph_of([*spokes, *cliques, *random_edges(size, 2 * size, seed)])


def test_a_star_gives_its_five_stars_past_two_to_the_64():
    result = count(hubs_sharing(1, 200_000), 5)
    assert seen(result) == {result["5-star"].id: 66_664_666_684_999_950_000}


def test_three_hubs_that_share_their_neighbours_are_counted():
    n, result = 40_000, count(hubs_sharing(3, 40_000), 5)
    expected = {"5-star": 3 * comb(n, 4), "2x3-biclique": 3 * comb(n, 3) + comb(n, 2)}
    assert seen(result) == {result[name].id: number for name, number in expected.items()}


def test_the_work_on_twins_grows_with_their_number_and_not_its_square():
    def steps(twins):
        graph, looks = hubs_sharing(3, twins), []
        attempt, workspace = new_attempt(graph, 5), Workspace(graph)
        timer = TaskTimer(signal=lambda: looks.append(1) or Signal.GO_ON)
        while not attempt.stop_reason():
            drive(attempt, budget(1, 1e6), lambda task: ROUTINES.perform(workspace, task, timer))
        return len(looks)

    assert steps(400_000) < 20 * steps(40_000)


@pytest.mark.parametrize("seed", [1, 2])
def test_hubs_with_more_neighbours_than_rows_agree_with_esu(seed):
    graph = hubs_beyond_their_rows(seed)
    walked = census(graph, 5, method="esu", exact=True)
    assert seen(count(graph, 5)) == seen(walked)
    for of in ("vertices", "edges"):
        found = orbits(graph, 5, of=of, exact=True)
        ids = np.array([orbit.class_id for orbit in found.orbits])
        for one in walked:
            places = 5 if of == "vertices" else len(one.edges)
            assert found.counts[:, ids == one.id].sum() == places * one.exact_count


def test_a_root_that_one_worker_leaves_is_finished_by_another(monkeypatch):
    graph = graph_of(hub_edges(60, 900, seed=3))
    expected, cursors = seen(census(graph, 5, method="esu", exact=True)), []
    monkeypatch.setattr(stepping, "STEP_QUOTA", 2000)
    attempt = new_attempt(graph, 5)

    def on_a_new_worker(task):
        outcome = ROUTINES.perform(Workspace(graph), task, TaskTimer(signal=lambda: Signal.HURRY))
        cursors.append(outcome.findings.cursor or ())
        return outcome

    while not attempt.stop_reason():
        drive(attempt, budget(), on_a_new_worker)
    assert sorted(attempt.queue.estimates().columns.counts.tolist()) == sorted(expected.values())
    assert any(len(cursor) == 3 and cursor[2] for cursor in cursors)


def test_a_preparation_that_is_too_slow_is_given_up_and_tried_again_with_more_time():
    graph = graph_of(hub_edges(60, 900, seed=3))
    attempt, workspace = new_attempt(graph, 5), Workspace(graph)
    assignment = attempt.next_task(budget(), seconds=1.0)
    assignment.task.options["give_up_after"] = -1
    assignment.queue.accept(assignment, ROUTINES.perform(workspace, assignment.task, TaskTimer()))
    assert (attempt.progress(), attempt.fits(1.0), attempt.fits(1000.0)) == (0, False, True)
    while not attempt.stop_reason():
        drive(attempt, budget(), lambda task: ROUTINES.perform(workspace, task, TaskTimer()))
    counts = attempt.queue.estimates().columns.counts.tolist()
    assert sorted(counts) == sorted(seen(census(graph, 5, method="esu", exact=True)).values())
