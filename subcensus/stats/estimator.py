"""Streaming estimates from the tallies of slices, in constant memory for each class.

A slice of fraction f that finds x occurrences estimates the count as x / f. With the fractions as
weights, the mean of these is Σx / Σf. Their weighted variance is kept by West's update, over only
the slices that saw a class; the zeros of the others are added when it is asked for. Slices never
overlap, so the mean's variance takes the factor 1 − Σf.

Counts are skewed: most slices find a little less than their share and a few find far more, so a
symmetric interval is too low just when it is too narrow. The interval is therefore the gamma
interval of Fay and Feuer, whose upper end allows for one more slice like the most extreme so far.
Its lower end allows for the luck of a class that is listed only because a slice or two met it.

No spread tells of a heavy node that no slice has met. The caller says what one could weigh, and the
upper end allows for that instead if it is more. Where it dwarfs the estimate, the end is unknown.
"""

import numpy as np

from subcensus.arrays import Floats, Ints, frozen
from subcensus.jit.compile import kernel
from subcensus.stats.class_index import ABSENT, ClassIndex, padded
from subcensus.stats.estimates import UNKNOWN, Columns, Estimates, Total
from subcensus.stats.quantiles import gamma_at_score, t_quantile, truncation
from subcensus.stats.tally import Tally

MOST_CLASSES = 1 << 21  # about 170 MB

FEWEST_FOR_INTERVAL = 5
# One slice that outweighs many others that saw the class is the mark of a heavy tail. The next
# extreme slice may then be this many times larger again.
_HEAVY_TAIL = 2
# An unmet node of this many times the estimate would put the upper end at 40 times the estimate.
_MOST_UNMET = 10
_UNBOUNDED = (
    "Some classes have no upper end, because a spot that no slice has met could hold far more of "
    "them than was estimated. Allow more time, or use the method trees, as auto does where it is "
    "better."
)
_WEIGHT, _MEAN, _SQUARES, _PEAK_COUNT, _PEAK_FRACTION = range(5)
_MOMENTS = 5


class Estimator:
    def __init__(self, method: str) -> None:
        self.samples = 0
        self.fraction = 0.0
        self._method = method
        self._index = ClassIndex(MOST_CLASSES)
        self._counts, self._carries = np.zeros((2, 0), np.int64)
        self._moments = np.zeros((0, _MOMENTS))
        self._total = 0
        self._total_moments = np.zeros((1, _MOMENTS))
        self._left_out = 0  # occurrences

    def __len__(self) -> int:
        return len(self._index)

    @property
    def codes(self) -> Ints:
        """In the order in which they were first met."""
        return self._index.codes

    def places(self, codes: Ints) -> Ints:
        """Where `codes` has each of these, or ABSENT."""
        return self._index.find(codes)

    def add(self, tally: Tally, fraction: float) -> None:
        total = tally.total()
        places = self._index.add(tally.codes)
        if len(self._index) == MOST_CLASSES:
            tally, places = tally.where(places != ABSENT), places[places != ABSENT]
            self._left_out += total - tally.total()
        self._counts, self._carries, self._moments = (
            padded(column, len(self)) for column in (self._counts, self._carries, self._moments)
        )
        self.samples += 1
        self.fraction += fraction
        self._total += total
        tally.add_to(self._counts, self._carries, places)
        _update(self._moments, frozen(places), tally.floats(), fraction, self.fraction)
        whole = frozen(np.zeros(1, np.int64)), np.array([float(total)])
        _update(self._total_moments, *whole, fraction, self.fraction)

    def tally(self) -> Tally:
        size = len(self)
        return Tally(self._index.codes, self._counts[:size].copy(), self._carries[:size].copy())

    def exact(self) -> Estimates:
        """For when the slices have covered everything."""
        total = float(self._total)
        columns = Columns.counted(self._method, self.tally())
        unseen = UNKNOWN if self._left_out else 0.0
        exact = Total(total, total, total), True, unseen
        return Estimates(self._method, columns, *exact, self._warnings(), not self._left_out)

    def estimates(self, confidence: float | None, unmet: Floats | float = 0.0) -> Estimates:
        """Without a confidence, or with too few slices, only what was seen bounds a count.

        `unmet` is the weight of the heaviest unmet node: in each of `codes`, and last in the total.
        """
        tally = self.tally()
        seen = np.append(tally.floats(), float(self._total))
        moments = np.concatenate([self._moments[: len(self)], self._total_moments])
        estimate = seen / min(self.fraction, 1.0)
        if confidence is None or self.samples < FEWEST_FOR_INTERVAL:
            low, (high, error, cv) = seen, np.full((3, len(seen)), UNKNOWN)
        else:
            low, high, error, cv = self._spread(estimate, moments, confidence, unmet)
            low = np.maximum(low, seen)
        interval = low[:-1], high[:-1]
        columns = Columns.estimated(
            self._method, tally.codes, estimate[:-1], interval, error[:-1], cv[:-1]
        )
        total = Total(float(estimate[-1]), float(low[-1]), float(high[-1]))
        if not self._total:
            total = Total(0.0, 0.0)
        # Where the total has no upper end either, the census says that too little was sampled.
        unbounded = [_UNBOUNDED] if np.isnan(columns.high).any() and total.high > 0 else []
        warnings, whole = self._warnings() + unbounded, not self._left_out
        return Estimates(self._method, columns, total, warnings=warnings, has_all_seen=whole)

    def _spread(
        self, estimate: Floats, moments: Floats, confidence: float, unmet: Floats | float
    ) -> tuple[Floats, ...]:
        """The ends of the interval, the standard error and the coefficient of variation."""
        weight, mean, squares, peak_count, peak_fraction = moments.T
        unseen = np.maximum(self.fraction - weight, 0)
        squares = squares + weight * (mean - estimate) ** 2 + unseen * estimate**2
        rest = max(1 - self.fraction, np.finfo(float).eps)
        one = np.sqrt(rest) / self.fraction  # what one occurrence more would add, in effect
        # Equal slices show no spread, but the next could still differ by an occurrence.
        variance = np.maximum(squares / (self.samples - 1) / self.fraction * rest, one**2 / 4)
        error = np.sqrt(variance)
        # The peak is measured against the other slices, as far as they hold half of the sample.
        others = np.maximum(1 - peak_fraction / self.fraction, 0.5)
        peak = np.maximum(peak_count - peak_fraction * estimate, 0) / others
        # By its weight a large slice stands for many, but what it alone saw may be one lucky find.
        variance = np.maximum(variance, (peak * one) ** 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            cv = np.sqrt(squares / self.fraction) / estimate
            # A class that only just has an upper end may owe that to a lucky estimate.
            doubt = unmet / (_MOST_UNMET * estimate)
        low, high = np.zeros(len(estimate)), np.full(len(estimate), UNKNOWN)
        rows = np.flatnonzero(doubt < 1)  # of a million rare classes, these are few
        jump, variance = np.maximum(peak[rows], 1) * one, variance[rows]
        # The more of the spread one slice makes, the more the next extreme one may exceed it.
        heavy_tail = 1 + _HEAVY_TAIL * weight[rows] / self.fraction
        jump *= 1 + np.minimum(jump**2 / variance, 1) * heavy_tail
        unmet = np.broadcast_to(unmet, len(estimate))[rows]
        low[rows], high[rows] = self._ends(estimate[rows], variance, jump, unmet, confidence)
        low[rows] *= 1 - doubt[rows] ** 2
        return np.minimum(low, estimate), np.maximum(high, estimate), error, cv

    def _ends(
        self, estimate: Floats, variance: Floats, jump: Floats, unmet: Floats, confidence: float
    ) -> tuple[Floats, Floats]:
        score = t_quantile((1 + confidence) / 2, self.samples - 1)
        # An upper end that an unmet node sets hardly ever misses, so the lower takes all the risk.
        one_sided = t_quantile(max(confidence, 0.5), self.samples - 1)
        low_score, jump = np.where(unmet > jump, one_sided, score), np.maximum(jump, unmet)
        with np.errstate(divide="ignore", invalid="ignore"):
            hits = estimate**2 / variance  # of equal weight, that would spread as much
            low = estimate / hits * gamma_at_score(-low_score, hits - truncation(hits))
            return low, _gamma_bound(estimate + jump, variance + jump**2, score)

    def _warnings(self) -> list[str]:
        if not self._left_out:
            return []
        return [
            f"Only the first {MOST_CLASSES:,} classes that were met are listed. The others hold "
            f"{self._left_out / self._total:.2g} of all occurrences, and the total includes them. "
            "Name the ones you need in `classes`."
        ]


def _gamma_bound(mean: Floats, variance: Floats, score: float) -> Floats:
    scale = variance / mean
    return scale * gamma_at_score(score, mean / scale)


@kernel
def _update(moments: Floats, places: Ints, counts: Floats, fraction: float, covered: float) -> None:
    """Add one slice. The peak is the slice that most exceeds its share of the estimate."""
    for index in range(len(places)):
        row = places[index]
        value = counts[index] / fraction
        weight, deviation = moments[row, _WEIGHT] + fraction, value - moments[row, _MEAN]
        mean = moments[row, _MEAN] + deviation * (fraction / weight)
        moments[row, _SQUARES] += fraction * deviation * deviation * moments[row, _WEIGHT] / weight
        moments[row, _WEIGHT], moments[row, _MEAN] = weight, mean
        estimate = mean * weight / covered
        peak = moments[row, _PEAK_COUNT] - moments[row, _PEAK_FRACTION] * estimate
        if not moments[row, _PEAK_FRACTION] or counts[index] - fraction * estimate > peak:
            moments[row, _PEAK_COUNT], moments[row, _PEAK_FRACTION] = counts[index], fraction
