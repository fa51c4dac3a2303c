from collections import Counter

import numpy as np

from subcensus.classes.canonical import canonical_codes
from subcensus.methods import code_table
from subcensus.methods.code_table import MOST_PER_ADD, CodeTable


def test_counts_go_to_their_classes_however_often_the_memo_fills(monkeypatch):
    monkeypatch.setattr(code_table, "_FIRST_SLOTS", 16)
    monkeypatch.setattr(code_table, "_MOST_SLOTS", 256)
    monkeypatch.setattr(code_table, "_MOST_CLASSES", 300)
    random, table = np.random.default_rng(1), CodeTable(7, False)
    for _ in range(3):
        codes = random.choice(random.integers(1, 2**21, 2000), 6000)
        counts = random.integers(1, 1000, len(codes))
        expected = Counter()
        for code, count in zip(canonical_codes(codes, 7, False), counts, strict=True):
            expected[int(code)] += int(count)
        table.add(codes, counts)
        assert table.take().to_dict() == expected


def test_sums_never_wrap():
    table = CodeTable(3, False)
    for _ in range(20):
        table.add(np.array([0b111]), np.array([MOST_PER_ADD - 1]))
    assert table.take().to_dict() == {0b111: 20 * (MOST_PER_ADD - 1)}
    assert len(table.take()) == 0
