"""The search for the sweet spot: the fraction at which a task takes a time within the band.

It climbs by a factor, a rung for each worker, and never past where the times so far point. After an
overshoot it goes on from the last good fraction with the square root of the factor.
"""

import math

SMALLEST_FRACTION = 1e-60

_ROUNDS_TO_THE_TOP = 3  # the first factor would reach 1 in this many rounds
_LEAST_FIRST_FACTOR = 4.0
_LEAST_FACTOR = 1.2  # finer steps are lost in the noise of the clock
_DESCENT = 1e6  # from a start that overshot; falling short costs far less
_PAST_THE_AIM = 1.5  # a probe this far above where the times point is withdrawn
_LONGEST_LEAP = 1e6
_MOST_ROUNDS = 40
# A probe this far below the band mostly times overhead, and misses the hubs. It points only part
# of the way.
_FAR_BELOW = 32
_SHORT_OF = 6


class Search:
    """`found` is set when it has ended; `hopeless` too, if even the least fraction overshot."""

    def __init__(self, start: float, factor: float | None = None) -> None:
        self.found: float | None = None
        self.hopeless = False
        self.seconds = 0.0  # that a task of the found fraction is thought to take
        self._start = start
        self._factor = factor
        self._good = self._good_seconds = 0.0
        self._bad = math.inf
        self._aim = 1.0
        self._leap = 1.0  # from the good fraction to the aim
        self._descent = _DESCENT
        self._pending: list[float] = []
        self._probes = 0
        self._workers = 1

    def next_fraction(self, workers: int) -> float | None:
        """The next rung, or None while the probes in flight must be waited for."""
        self._workers = workers
        if self.found or len(self._pending) >= workers:
            return None
        if self._factor is None:
            reach = min(self._bad, 1.0) / self._start
            self._factor = max(reach ** (1 / (_ROUNDS_TO_THE_TOP * workers)), _LEAST_FIRST_FACTOR)
        below = max(self._pending, default=self._good)
        rung = min(below * self._factor, self._aim) if below else self._start
        rung = min(rung, math.sqrt(below * self._bad)) if below and rung >= self._bad else rung
        if self._pending and rung < below * _LEAST_FACTOR:
            return None
        self._pending.append(rung)
        return rung

    def wants(self, fraction: float) -> bool:
        """Whether a probe in flight can still tell anything."""
        return fraction in self._pending

    def record(
        self, fraction: float, seconds: float, whole: bool, band: tuple[float, float]
    ) -> None:
        """Take in a probe. If it was stopped, it is not `whole` and would have taken longer."""
        self._pending.remove(fraction)
        self._probes += 1
        low, high = band
        if whole and (low <= seconds <= high or (seconds < low and fraction == 1)):
            self._end(fraction, seconds)
        elif whole and seconds < low:
            self._climb(fraction, seconds, math.sqrt(low * high))
        elif seconds > high:
            self._descend(fraction, seconds if whole else math.inf, math.sqrt(low * high))
        ceiling = min(self._bad, self._aim * _PAST_THE_AIM)
        self._pending = [rung for rung in self._pending if self._good < rung < ceiling]
        if self._bad < self._good * _LEAST_FACTOR or self._probes >= _MOST_ROUNDS * self._workers:
            self.conclude(band)

    def conclude(self, band: tuple[float, float]) -> None:
        """End now, with the best guess."""
        if not self.found:
            target, guess = math.sqrt(band[0] * band[1]), self._start
            if self._good:
                scaled = self._good * target / max(self._good_seconds, target / _LONGEST_LEAP)
                guess = min(scaled, math.sqrt(self._good * self._bad), 1.0)
            self._end(guess, target)

    def _end(self, fraction: float, seconds: float) -> None:
        self.found, self.seconds, self._pending = fraction, seconds, []

    def _climb(self, fraction: float, seconds: float, target: float) -> None:
        # Time is a floor plus a multiple of the fraction, so scaling by it does not overshoot.
        leap = target / max(seconds, target / _LONGEST_LEAP)
        if leap > _FAR_BELOW:
            leap /= _SHORT_OF
        if self._good and seconds < self._good_seconds * (fraction / self._good) ** 0.25:
            leap = max(leap, self._leap**2)  # the time hardly grew: it is all floor
        self._good, self._good_seconds, self._leap = fraction, seconds, min(leap, _LONGEST_LEAP)
        self._aim = min(fraction * self._leap, 1.0)

    def _descend(self, fraction: float, seconds: float, target: float) -> None:
        self._bad = fraction
        if self._good:
            self._factor = max(math.sqrt(self._factor or 1.0), _LEAST_FACTOR)
            self._leap = 1.0
            if math.isfinite(seconds):
                share = (target - self._good_seconds) / (seconds - self._good_seconds)
                self._aim = self._good + (fraction - self._good) * min(max(share, 0.1), 0.9)
                self._factor = max(self._factor, self._aim / self._good)
        elif fraction <= SMALLEST_FRACTION:
            self.hopeless = True
            self._end(fraction, target)
        else:
            step = self._descent if math.isinf(seconds) else (seconds / target) ** self._probes
            self._start = self._aim = max(fraction / step, SMALLEST_FRACTION)
            self._descent **= 2 if math.isinf(seconds) else 1
            self._factor = None  # the climb starts afresh
