"""The quantiles that intervals need. Importing SciPy would take longer than a small job."""

import functools
import math
from statistics import NormalDist

import numpy as np

from subcensus.arrays import Floats

_SERIES_FROM = 30  # degrees of freedom; from here on the series is good to five digits
_BISECTIONS = 60
_TRUNCATION_FADES = 3.2  # hits


def normal_quantile(p: float) -> float:
    return NormalDist().inv_cdf(p)


def gamma_quantile(p: float, shapes: Floats) -> Floats:
    """Of gamma distributions with scale 1. Within 3% of the spread for shapes of 1 or more."""
    return gamma_at_score(normal_quantile(p), shapes)


def gamma_at_score(score: Floats | float, shapes: Floats) -> Floats:
    """The gamma quantile at a normal score, as its cube root is near normal (Wilson, Hilferty)."""
    spread = 1 / (9 * np.maximum(shapes, np.finfo(float).eps))
    root = np.maximum(1 - spread + score * np.sqrt(spread), 0)
    return shapes * root * root * root


def beta_odds_at_score(score: float, first: Floats, second: Floats) -> Floats:
    """p / (1 − p), for the quantile p of beta distributions at a normal score above 0.

    The odds are a ratio of two gamma variables, whose cube roots are near normal (Paulson). They
    are infinite where the second shape is too small for that to bound them.
    """
    second = np.maximum(second, 1 / 9)
    above, below = 1 / (9 * first), 1 / (9 * second)
    room = (1 - below) ** 2 - score**2 * below
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = np.sqrt(above * room + below * (1 - above) ** 2)
        root = ((1 - above) * (1 - below) + score * spread) / room
    return np.where(room > 0, first / second * root * root * root, np.inf)


def truncation(hits: Floats) -> Floats:
    """The hits to take off a lower end, as a class with none would have had no interval.

    The end then follows the Poisson distribution without its 0: one hit bounds nothing.
    """
    return np.exp(-(hits - 1) / _TRUNCATION_FADES)


@functools.lru_cache(maxsize=256)
def t_quantile(p: float, freedom: int) -> float:
    """Of Student's t, for p above a half."""
    if freedom >= _SERIES_FROM:  # Fisher's expansion
        z = normal_quantile(p)
        first = (z**3 + z) / 4
        second = (5 * z**5 + 16 * z**3 + 3 * z) / 96
        third = (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
        return z + first / freedom + second / freedom**2 + third / freedom**3
    low, high = 0.0, math.pi / 2
    for _ in range(_BISECTIONS):
        angle = (low + high) / 2
        low, high = (angle, high) if _t_within(angle, freedom) < 2 * p - 1 else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _t_within(angle: float, freedom: int) -> float:
    """The chance that |t| is below √freedom · tan(angle), by the finite cosine series."""
    odd = freedom % 2
    term, series = math.cos(angle) ** odd, 0.0
    for power in range(odd, freedom - 1, 2):
        series += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + math.sin(angle) * series) / (math.pi / 2) if odd else math.sin(angle) * series
