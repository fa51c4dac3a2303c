"""What the master keeps of each class's draws, and which classes need more of them."""

import numpy as np

from subcensus.arrays import Array, Floats, Ints

# The columns of the sums that a task finds for each class.
DRAWS, TOTAL, SQUARES = range(3)

_ENOUGH_DRAWS = 256  # from which on their spread is trusted
# The error aimed at is what 400 random graphs would leave if counts were Poisson, within bounds:
# less than the least would be lost in the error of the approximation.
_GRAPHS_MATCHED = 400
_LEAST_ERROR, MOST_ERROR = 0.005, 0.02
_RARE = 0.01  # occurrences in a random graph


class Expectations:
    """The real graph has the first `occurring` of the classes."""

    def __init__(self, codes: Ints, occurring: int) -> None:
        self.codes = codes
        self.occurs = np.arange(len(codes)) < occurring
        self.sums = np.zeros((len(codes), SQUARES + 1))
        self.strains = np.zeros(len(codes))

    def means(self) -> Floats:
        """NaN where there was no draw."""
        with np.errstate(invalid="ignore"):
            return self.sums[:, TOTAL] / self.sums[:, DRAWS]

    def relative_errors(self) -> Floats:
        """The standard error over the mean; NaN where no draw was above 0."""
        draws, total, squares = self.sums.T
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.sqrt(np.maximum(squares / total * draws / total - 1, 0) / (draws - 1))

    def matter(self) -> Array:
        """Which classes occur, or are expected in more than a few random graphs."""
        return self.occurs | (self.means() >= _RARE)

    def want_draws(self) -> Array:
        draws = self.sums[:, DRAWS]
        with np.errstate(divide="ignore"):
            aims = np.clip((_GRAPHS_MATCHED * self.means()) ** -0.5, _LEAST_ERROR, MOST_ERROR)
        are_precise = (self.relative_errors() <= aims) & (draws >= _ENOUGH_DRAWS)
        return (draws == 0) | self.matter() & ~are_precise
