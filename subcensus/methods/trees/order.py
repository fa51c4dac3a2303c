"""What a task of `trees` asks for, and its form in the task's options."""

import base64
from typing import NamedTuple

import numpy as np

from subcensus.arrays import Array, Ints
from subcensus.records import Record

FIRST_HALVINGS = 6  # of a parent that the order does not name
NEVER = 64


class Order(NamedTuple):
    draws: Ints  # [layer, drawn shape], for each fold
    parents: Ints  # canonical codes
    halvings: Array  # uint8, by parent: a draw of it is extended with the chance 2^-halvings
    scouting: Array  # the same, for the chance that an extension sends out a scout

    def to_options(self) -> Record:
        return {
            "draws": self.draws.tolist(),
            "parents": _to_text(self.parents),
            "halvings": _to_text(self.halvings),
            "scouting": _to_text(self.scouting),
        }

    @classmethod
    def from_options(cls, options: Record) -> "Order":
        return cls(
            np.array(options["draws"], np.int64),
            _from_text(options["parents"], np.int64),
            halvings_in(options),
            _from_text(options["scouting"], np.uint8),
        )


def halvings_in(options: Record) -> Array:
    return _from_text(options["halvings"], np.uint8)


def _to_text(numbers: Array) -> str:
    """There can be 100,000 parents, which as JSON numbers would take longer than a short task."""
    return base64.b64encode(numbers.tobytes()).decode()


def _from_text(text: str, dtype: type) -> Array:
    return np.frombuffer(base64.b64decode(text), dtype)
