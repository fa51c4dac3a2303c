from dataclasses import replace
from itertools import pairwise

import subcensus
from subcensus_app.jobs.history import LEADING_CLASSES, MOST_POINTS, History
from tests.graphs import random_edges


def test_a_long_history_is_bounded_even_and_reaches_from_the_first_answer_to_the_last():
    answer, history = subcensus.census(random_edges(20, 70, seed=1), k=6, exact=True), History()
    for tick in range(1, 3001):
        history.add(replace(answer, elapsed=tick / 10, tasks={"done": tick}), final=tick == 3000)
    points = history.to_record()["estimates"]
    times = [point["elapsed"] for point in points]
    assert MOST_POINTS / 2 <= len(points) <= MOST_POINTS
    assert (times[0], times[-1]) == (0.1, 300)
    assert max(later - earlier for earlier, later in pairwise(times)) < 300 / 25
    assert [*points[-1]["classes"]] == [one.id for one in answer][:LEADING_CLASSES]
