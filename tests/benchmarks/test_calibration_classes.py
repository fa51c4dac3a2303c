"""The verdicts on single classes: they must catch a false interval, and spare an honest one."""

import numpy as np

from benchmarks import calibration, calibration_classes
from benchmarks.calibration_scores import Ends
from benchmarks.calibration_verdicts import Coverage, failing, fewest_misses_that_fail, threshold

HOLDS, TOO_LOW = (100, 90, 110, False), (50, 40, 60, False)
UNSEEN, UNBOUNDED, WRONG_LOW = (0, 0, None, False), (50, 5, None, False), (500, 200, None, False)
EXACT, WRONG_EXACT = (100, 100, 100, True), (99, 99, 99, True)


def coverage_of(*classes):
    """Each class is a list of answers, and its true count is 100."""
    tables = np.array(classes, float).transpose(1, 2, 0)
    runs = [Ends(*table[:3], table[3] > 0) for table in tables]
    return Coverage.of({str(place): 100 for place in range(len(classes))}, runs)


def test_only_classes_whose_statements_are_false_fail():
    coverage = coverage_of(
        [HOLDS] * 93 + [TOO_LOW] * 7,
        [HOLDS] * 75 + [TOO_LOW] * 25,
        [UNSEEN] * 60 + [UNBOUNDED] * 36 + [TOO_LOW] * 4,
        [UNBOUNDED] * 97 + [WRONG_LOW] * 3,
        [UNBOUNDED] * 80 + [WRONG_LOW] * 20,
        [EXACT] * 100,
        [EXACT] * 99 + [WRONG_EXACT],
    )
    assert sorted(failing(coverage, threshold([coverage]))) == [1, 2, 4, 6]
    assert coverage.intervals.tolist() == [100, 100, 4, 0, 0, 0, 0]
    assert (coverage.unknown[2], coverage.unseen[2]) == (96, 60)


def test_many_honest_classes_raise_no_alarm():
    misses = np.random.default_rng(1).random((2000, 100, 1)) < 0.05
    coverage = coverage_of(*np.where(misses, TOO_LOW, HOLDS))
    assert failing(coverage, 0.05)
    assert not failing(coverage, threshold([coverage]))


def test_the_stated_number_of_misses_is_the_least_that_fails():
    fewest = fewest_misses_that_fail(100, 1e-5)
    coverage = coverage_of(*([TOO_LOW] * n + [HOLDS] * (100 - n) for n in (fewest - 1, fewest)))
    assert failing(coverage, 1e-5) == [1]


def test_the_benchmark_lists_a_class_that_always_misses(monkeypatch, capsys):
    def halved(result, ids):
        truth = np.array([case.census()[one] for one in ids], float)
        high = np.where(np.isin(ids, list(case.counts())), 0.5, 2.0) * truth
        return Ends(0.4 * truth, 0.3 * truth, high, np.zeros(len(ids), bool))

    case = next(one for one in calibration_classes.known_cases() if one.name == "twins-u5")
    monkeypatch.setattr(calibration_classes, "ends_of", halved)
    given = "classes --graphs=twins-u5 --methods=esu --seeds=5 --deadline=0.02"
    calibration.main(given.split())
    text, tested = capsys.readouterr().out, next(iter(case.counts()))
    assert "| **all** | esu |  |  |  | 75.0% of 40 | 0.0% | 0.0% |" in text
    assert "2 of 8 classes fail" in text
    assert f"| esu | 0.02 s | all | {tested} | 0 of 5 | 0 | 0 | 0.5 | 0.5 | 5 of 5 |" in text
