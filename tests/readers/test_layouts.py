"""Random graphs in random layouts: each is read rightly, warned about or refused."""

import io
from collections import Counter

import pandas as pd
import pytest

from tests.readers.advice import attempt, settled
from tests.readers.layouts import case_of


def outcome(seed):
    """How the file fares. It must not be wrong in silence, nor must the frame made from it."""
    case = case_of(seed)
    graph, messages = attempt(case.text, directed=False)
    right = graph is not None and case.is_right(graph)
    assert right or messages, f"seed {seed} is misread in silence:\n{case.text[:500]}"
    if case.plain:
        header = 0 if case.has_header else None
        frame = pd.read_csv(io.StringIO(case.text), sep=case.separator, header=header)
        other, said = attempt(frame, directed=False)
        assert (other is not None and case.is_right(other)) or (said and not right), seed
    if not messages:
        return "right"
    return "settled" if settled(case.text, case.is_right, directed=False) is not None else "named"


def test_no_random_layout_is_wrong_in_silence_and_the_advice_settles_each_doubt():
    outcomes = Counter(map(outcome, range(500)))
    assert outcomes["named"] == 0
    assert outcomes["right"] > 5 * outcomes["settled"] > 0


@pytest.mark.slow
def test_nor_is_any_of_many_more():
    outcomes = Counter(map(outcome, range(500, 6000)))
    assert outcomes["right"] > 5 * outcomes["settled"] > 500 * outcomes["named"]
