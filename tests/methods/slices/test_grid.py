import math
import random
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from subcensus.engine.task import WHOLE
from subcensus.methods.slices import grid as grid_module
from subcensus.methods.slices.grid import Grid, Slices


def volume(windows):
    return math.prod(Fraction(width, WHOLE) for _, width in windows)


def overlap(one, other):
    return all(a < b + v and b < a + w for (a, w), (b, v) in zip(one, other, strict=True))


@given(st.integers(0, 2), st.lists(st.integers(1, 5), max_size=3), st.integers(0, 1000))
def test_slices_of_any_sizes_tile_the_grid(cut, windows, seed):
    slices, choose, taken = Slices(Grid(cut, tuple(windows)), seed), random.Random(seed), []
    while slices.free:
        taken.append(slices.take(choose.choice([1e-9, 0.013, 0.1, 0.37, 1])))
    assert sum(volume(one.windows) for one in taken) == 1
    assert not any(overlap(a.windows, b.windows) for a, b in combinations(taken, 2))
    assert all(one.fraction == pytest.approx(float(volume(one.windows))) for one in taken)


def test_a_fixed_fraction_leaves_no_sliver():
    slices = Slices(Grid.plain(0, 1), 3)
    assert [slices.take(0.1).fraction for _ in range(10)] == pytest.approx([0.1] * 10)
    assert not slices.free


def test_slices_come_in_random_order():
    slices = Slices(Grid.plain(0, 1), 3)
    starts = [slices.take(0.001).windows[0][0] / WHOLE for _ in range(200)]
    assert 0.4 < sum(starts) / 200 < 0.6  # five standard errors
    assert starts != sorted(starts)


def test_a_long_job_keeps_a_bounded_state(monkeypatch):
    monkeypatch.setattr(grid_module, "_MOST_GAPS", 8)
    slices = Slices(Grid.plain(0, 1), 3)
    while slices.free:
        slices.take(0.002)
        assert len(slices._gaps) <= 8
    assert slices.taken == 500


@pytest.mark.parametrize("levels", [2, 3, 8])
def test_the_low_scheme_multiplies_to_its_fraction_on_all_levels(levels):
    taken = Slices(Grid.even(0, levels, 1e-9), 1).take(1e-9)
    assert taken.fraction == pytest.approx(1e-9)
    shares = [width / WHOLE for _, width in taken.windows]
    assert shares == pytest.approx([1e-9 ** (1 / levels)] * levels, rel=0.15)
