"""The benchmark's own arithmetic, on which every published figure of accuracy rests."""

import numpy as np
import pytest

from benchmarks import calibration
from benchmarks.calibration_scores import Case, Run, coverage, errors_of, run_method, truth
from tests.shared_data import needs_shared


def test_coverage_counts_only_estimated_classes_and_takes_the_rarest_first():
    bounded, held = (
        np.array([1, 0, 1, 1, 1, 1, 1, 1], bool),
        np.array([0, 0, 1, 1, 1, 1, 1, 0], bool),
    )
    runs = [Run(np.zeros(8), 1.0, bounded, held), Run(np.ones(8), 1.0)]
    assert coverage(runs) == (5, 7)
    assert coverage(runs, 0.25) == (0, 1)


@needs_shared
def test_a_missing_estimate_is_wholly_wrong_and_an_exact_count_is_no_interval():
    case = Case.parse("dolphins-u4")
    rarest, count = next(iter(truth(case).items()))
    assert errors_of(case, {rarest: 1.1 * count}) == pytest.approx([0.1, 1, 1, 1, 1, 1])
    run = run_method(case, "formula", 60, 1)
    assert run.exact
    assert not run.errors.any()
    assert coverage([run]) == (0, 0)


@needs_shared
def test_the_table_has_a_row_for_each_case_and_method(capsys):
    calibration.main(["--graphs=dolphins-u4", "--methods=formula", "--seeds=2", "--deadline=60"])
    assert "| dolphins-u4 | formula | 0% | 0% | 0% |  |  | 2 of 2 |" in capsys.readouterr().out
