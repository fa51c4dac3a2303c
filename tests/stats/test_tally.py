from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from subcensus.engine.task import Findings, Outcome, Role, Task
from subcensus.records import pack, unpack
from subcensus.stats.class_index import ABSENT, ClassIndex
from subcensus.stats.tally import Tally

counts = st.dictionaries(st.integers(1, 30), st.integers(1, 2**62) | st.integers(1, 2**100))


@given(st.lists(counts, max_size=6))
def test_merging_adds_counts_of_any_size(parts):
    merged = Tally.merge([Tally.of(part) for part in parts])
    expected = sum(map(Counter, parts), Counter())
    assert merged.to_dict() == expected
    assert merged.total() == expected.total()


@given(st.lists(st.lists(st.integers(0, 2**56) | st.integers(0, 40))), st.integers(1, 50))
def test_an_index_numbers_codes_as_first_met_up_to_its_limit(batches, limit):
    index, places = ClassIndex(limit), {}
    for batch in batches:
        for code in batch:
            if len(places) < limit:
                places.setdefault(code, len(places))
        expected = [places.get(code, ABSENT) for code in batch]
        assert index.add(np.array(batch, np.int64)).tolist() == expected
    assert index.find(np.array([-5, *places])).tolist() == [ABSENT, *range(len(places))]
    assert index.codes.tolist() == list(places)


def test_a_task_and_an_outcome_survive_the_trip_to_a_worker():
    task = Task(
        routine="esu", k=4, seed=1, allowance=1.0, expected=0.5, role=Role.REMAINDER,
        windows=((1, 2**62), (3, 4)), cursor=(5, 6), classes=(7,), options={"a": [1]},
    )  # fmt: skip
    assert Task.from_json(unpack(pack(task.to_json()))) == task
    outcome = Outcome(task.id, Findings(Tally.of({3: 2**70}), (1, 2), {"n": 1}), 0.25, 0.5)
    back = Outcome.from_record(unpack(pack(outcome.to_record())))
    assert back.findings.tally.to_dict() == {3: 2**70}
    assert (back.findings.cursor, back.findings.data, back.seconds) == ((1, 2), {"n": 1}, 0.25)
